"""Running a day's plan many times over, and finding the periods that miss their target."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from queuemodels.models.framework.state import WaitingState
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.day import period_starts
from queuemodels.simulation.framework.intervals import Ratio
from queuemodels.simulation.framework.results import Estimate, SimulatedPeriod
from queuemodels.solving.solution import Period
from queuemodels.support.fields import Array

_BATCHES, _FEWEST_BATCHES = 32, 8
# A run ends here even if some quiet period is still not known to the precision asked.
_MOST_JOBS, _MOST_PERIODS = 12_000_000, 2_000_000
_MOST_NAMED = 8


class DaySimulator(ABC):
    """Jobs count for the period in which they arrive, wherever their wait ends."""

    totals_type: np.dtype[Any]  # of one period; it counts jobs "arrived" and "at_once"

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


class Target(NamedTuple):
    """One end of a limit, as the run checks it: side·(measure − bound) ≤ 0."""

    limit: str
    measure: str
    side: int
    bound: float

    def is_broken_by(self, value: float) -> bool:
        return self.side * (value - self.bound) > 0


def share_key(percentile: str) -> str:
    """The name of the share of jobs that stay within the limit on a wait percentile."""
    return f"within_{percentile}_limit"


def targets_of(scenario: Scenario) -> list[Target]:
    model, found = model_of(scenario), []
    for key, ends in scenario.limits.items():
        measure = model.measure(key)
        if measure.family is not WaitingState.percentiles:
            found += [Target(key, key, 1 if end == "max" else -1, x) for end, x in ends.items()]
        elif "max" in ends:
            found.append(Target(key, share_key(key), -1, measure.number / 100))
    return found


class Days:
    """Batches of days, which grow in rounds until each period's shares are precise enough."""

    def __init__(self, simulator: DaySimulator, precision: float) -> None:
        self.simulator, self.precision = simulator, precision
        self.totals = np.zeros((_BATCHES, len(simulator.plan)), simulator.totals_type)
        self.days = np.zeros(_BATCHES)
        self.share_done, self.finished = 0.0, False
        simulator.run(self.totals[0], 0)

    def work(self, pause: Lock) -> None:
        while not self.finished:
            days = max(int(self.days[0]) // 2, 1)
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
        return float(
            max(
                (self.precision / widest) ** 2 if widest else float(jobs.any()),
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
        verdict = _verdict(self.simulator.scenario, periods)
        return periods, (f"The whole day was run {days:,} times{cut}. {verdict}",)

    def _period(self, at: int, targets: list[Target]) -> SimulatedPeriod:
        planned, ran = self.simulator.plan[at], self.days > 0
        time = self.days[ran] * self.simulator.length
        wanted = {*planned.measures, *(target.measure for target in targets)}
        measures = {
            key: Ratio(top, bottom).estimate()
            for key, (top, bottom) in self.simulator.ratios(self.totals[ran, at], time, at).items()
            if key in wanted and bottom.any()
        }
        misses, borderline = _judge(measures, targets if planned.arrival_rate else [])
        return SimulatedPeriod(planned.arrival_rate, planned.policy, measures, misses, borderline)


def _judge(
    measures: Mapping[str, Estimate], targets: list[Target]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The limits that the whole interval breaks, and those that only the estimate does."""
    misses, borderline = [], []
    for target in targets:
        seen = measures.get(target.measure)
        if seen and target.is_broken_by(seen.low) and target.is_broken_by(seen.high):
            misses.append(target.limit)
        elif seen and target.is_broken_by(seen.mean):
            borderline.append(target.limit)
    return tuple(misses), tuple(borderline)


def _verdict(scenario: Scenario, periods: tuple[SimulatedPeriod, ...]) -> str:
    assert scenario.day is not None
    if not scenario.limits:
        return "No limit is set, so no period has a target to miss."
    starts = period_starts(scenario.day, scenario.time_unit)
    missed = [start for start, period in zip(starts, periods, strict=True) if period.misses]
    close = sum(bool(period.borderline) and not period.misses for period in periods)
    doubt = f" Too close to call: {close} more." if close else ""
    if not missed:
        if close:
            return f"No period clearly misses its target. Too close to call: {close}."
        return "Every period meets its target."
    named = "; ".join(missed[:_MOST_NAMED]) + ("; …" if len(missed) > _MOST_NAMED else "")
    count = "1 period misses its" if len(missed) == 1 else f"{len(missed)} periods miss their"
    return (
        f"{count} target (from {named}).{doubt} Work left over from a busier period is the usual "
        "cause: keep some servers on for longer after a peak."
    )
