"""Running a day's plan many times over."""

from abc import ABC, abstractmethod
from threading import Lock
from typing import Any

import numpy as np

from queuemodels.scenario.core import Scenario
from queuemodels.simulation.framework.intervals import Ratio
from queuemodels.simulation.framework.results import SimulatedPeriod
from queuemodels.simulation.framework.targets import Target, judge_period, targets_of, verdict
from queuemodels.solving.day.results import Period
from queuemodels.support.fields import Array

_BATCHES, _FEWEST_BATCHES = 32, 8
_BURST = 30  # jobs; so many waits may well not have come up yet
# A run ends here even if some quiet period is still not known to the precision asked.
_MOST_JOBS, _MOST_PERIODS = 12_000_000, 2_000_000


class DaySimulator(ABC):
    """Jobs count for the period in which they arrive, wherever their wait ends."""

    totals_type: np.dtype[Any]  # of one period; it counts jobs "arrived" and "at_once"
    # How many days it takes to forget the start, where the end of one runs into the next.
    days_to_forget = 0

    def __init__(
        self, scenario: Scenario, plan: tuple[Period, ...], rng: np.random.Generator
    ) -> None:
        assert scenario.day is not None
        self.scenario, self.plan, self.rng = scenario, plan, rng
        self.length = scenario.day["period"]
        self.log: Any = np.zeros(1, [("stop", bool), ("overflow", bool)])[0]
        self.prepare()

    @abstractmethod
    def prepare(self) -> None:
        """Pack the inputs for the compiled loop, and set ``totals_type``."""

    @abstractmethod
    def run(self, totals: Array, days: int) -> None:
        """Add this many days to each period's totals. With 0, only compile."""

    @abstractmethod
    def ratios(self, totals: Array, time: Array, period: int) -> dict[str, tuple[Array, Array]]:
        """For each measure of one period, the two totals of each batch of which it is the ratio."""


class Days:
    """Batches of days, which grow in rounds until each period's shares are precise enough."""

    def __init__(self, simulator: DaySimulator, precision: float) -> None:
        self.simulator, self.precision = simulator, precision
        self.totals = np.zeros((_BATCHES, len(simulator.plan)), simulator.totals_type)
        self.days = np.zeros(_BATCHES)
        self.share_done, self.finished = 0.0, False
        simulator.run(self.totals[0], 0)

    def work(self, pause: Lock) -> None:
        self.simulator.run(self.totals[0].copy(), 2 * self.simulator.days_to_forget)
        while not self.finished:
            days = max(int(self.days[0]) // 2, self.simulator.days_to_forget, 1)
            for batch in range(_BATCHES):
                with pause:
                    totals = self.totals[batch].copy()
                self.simulator.run(totals, days)
                if self.simulator.log["stop"]:
                    return
                self.totals[batch] = totals
                self.days[batch] += days
            self.share_done = self._share_done()
            self.finished = self.share_done >= 1

    def _share_done(self) -> float:
        arrived, waited = self.totals["arrived"], self.totals["arrived"] - self.totals["at_once"]
        jobs = arrived.sum(axis=0)
        residuals = waited - arrived * waited.sum(axis=0) / np.maximum(jobs, 1)
        widest = 2 * np.max(np.sqrt((residuals**2).sum(axis=0)) / np.maximum(jobs, 1))
        # Waits come in bursts, so a short run that saw few looks more precise than it is.
        fewest = min(n for n, p in zip(jobs, self.simulator.plan, strict=True) if p.arrival_rate)
        return float(
            max(
                min(
                    (self.precision / widest) ** 2 if widest else 1,
                    self.precision * fewest / _BURST,
                ),
                jobs.sum() / _MOST_JOBS,
                self.days.sum() * len(jobs) / _MOST_PERIODS,
            )
        )

    def result(self) -> tuple[tuple[SimulatedPeriod, ...], tuple[str, ...]]:
        """The periods, and notes on them."""
        days = int(self.days.sum())
        if np.count_nonzero(self.days) < _FEWEST_BATCHES:
            return (), (
                f"The time cap allowed only {days} whole days, too few to check the day's plan. "
                "Allow more time.",
            )
        targets = targets_of(self.simulator.scenario)
        periods = tuple(self._period(at, targets) for at in range(len(self.simulator.plan)))
        cut = "" if self.finished else " before the time cap"
        outcome = verdict(self.simulator.scenario, periods)
        return periods, (f"The whole day was run {days:,} times{cut}. {outcome}",)

    def _period(self, at: int, targets: list[Target]) -> SimulatedPeriod:
        planned, ran = self.simulator.plan[at], self.days > 0
        time = self.days[ran] * self.simulator.length
        wanted = {*planned.measures, *(target.measure for target in targets)}
        measures = {
            key: Ratio(top, bottom).estimate()
            for key, (top, bottom) in self.simulator.ratios(self.totals[ran, at], time, at).items()
            if key in wanted and bottom.any()
        }
        misses, borderline = judge_period(measures, targets if planned.arrival_rate else [])
        return SimulatedPeriod(planned.arrival_rate, planned.policy, measures, misses, borderline)
