"""The totals of a run, batch by batch: when there are enough, and what they estimate."""

from collections import defaultdict
from threading import Lock

import numpy as np

from queuemodels.errors import InputError
from queuemodels.quantities.rounding import percent
from queuemodels.scenario.core import model_of
from queuemodels.simulation.framework.base import WAIT_BINS, Simulator
from queuemodels.simulation.framework.intervals import Ratio
from queuemodels.simulation.framework.results import Simulation
from queuemodels.solving import Solution

_FEWEST_BATCHES, _MOST_BATCHES = 64, 128  # at the most, neighbours merge: memory stays flat
_FEWEST_AT_CAP = 10
_FEWEST_CUSTOMERS = 200_000
_FEWEST_RARE, _FEWEST_RARE_AT_CAP = 100, 10
_QUEUE_PRECISION = 0.05  # the cost alone can look precise long before the queue has been explored
_PERCENTILES = (50, 90, 95, 99)
_WAIT_STEPS = 2_000  # in the distribution that a result keeps
_BATCH_EVENTS = 8_000


class Batches:
    def __init__(
        self, solution: Solution, simulator: Simulator, precision: float, customers: int = 0
    ) -> None:
        self.solution, self.simulator, self.precision = solution, simulator, precision
        self.fewest_customers = max(customers, _FEWEST_CUSTOMERS)
        self.batches = np.zeros(0, simulator.totals_type)
        self.wait_counts, self.wait_sums = np.zeros((2, WAIT_BINS))
        self.share_done, self.finished = 0.0, False

    def work(self, pause: Lock) -> None:
        simulator, log = self.simulator, self.simulator.log
        simulator.warm_up()
        cycles, kind = self._first_batch_size(), simulator.totals_type
        names = list(kind.names or ())
        while not self.finished:
            for name in (*names, "wait_counts", "wait_sums"):
                log[name] = 0
            with pause:
                pass
            simulator.run(cycles)
            if log["stop"]:
                return  # an unfinished batch would be biased
            self.batches = np.append(self.batches, simulator.logs[names].astype(kind))
            self.wait_counts += log["wait_counts"]
            self.wait_sums += log["wait_sums"]
            if len(self.batches) == _MOST_BATCHES:
                pairs = self.batches.view(float).reshape(_FEWEST_BATCHES, 2, -1)
                self.batches, cycles = pairs.sum(axis=1).view(kind).ravel(), 2 * cycles
            if len(self.batches) >= _FEWEST_BATCHES and len(self.batches) % 16 == 0:
                self.finished = self._is_enough()

    def _first_batch_size(self) -> int:
        """Enough cycles to outweigh the cost of a call, found by a trial that is thrown away."""
        log, cycles = self.simulator.log, 1
        while not log["stop"]:
            log["events"] = 0
            self.simulator.run(cycles)
            if log["events"] >= _BATCH_EVENTS:
                break
            cycles *= 2
        return cycles

    def _is_enough(self) -> bool:
        if self.batches["served"].sum() < self.fewest_customers:
            return False
        ratios = self.ratios()
        self.share_done = (
            min(1, self.precision / (ratios["cost"].estimate().precision or 1e-99)) ** 2
        )
        return self.share_done == 1 and not self.doubts(ratios, _FEWEST_RARE)

    def doubts(self, ratios: dict[str, Ratio], fewest_rare: int) -> list[str]:
        found = self.unseen(fewest_rare)
        queue = ratios[self.simulator.watched]
        settled = queue.estimate().precision <= _QUEUE_PRECISION and queue.looks_normal
        return (
            found
            if settled and ratios["cost"].looks_normal
            else [*found, "a few long cycles still dominate"]
        )

    def unseen(self, fewest: int) -> list[str]:
        return [
            f"only {seen:.0f} {name} were seen"
            for total, name in self.simulator.rare_events().items()
            if (seen := self.batches[total].sum()) < fewest
        ]

    def ratios(self) -> dict[str, Ratio]:
        scenario, simulator, totals = self.solution.scenario, self.simulator, self.batches
        model, elapsed = model_of(scenario), totals["time_in"].sum(axis=1)
        prices: defaultdict[str, float] = defaultdict(float)
        for cost in model.costs:
            prices[cost.per] += scenario.costs[cost.key] / model.cost_divisor(scenario.system)
        pairs = {key: (x, elapsed) for key, x in simulator.per_time(totals, elapsed).items()}
        pairs |= simulator.ratios(totals, elapsed)
        shortfalls = simulator.shortfalls(totals, elapsed)
        unpaid = sum(prices.get(key, 0) * amount for key, amount in shortfalls.items())
        return {
            "cost": Ratio(*simulator.cost_totals(totals, elapsed, prices), unpaid),
            **{
                key: Ratio(top, bottom, shortfalls.get(key, 0))
                for key, (top, bottom) in pairs.items()
                if key in self.solution.measures and bottom.any()
            },
        }

    def result(self, seconds: float, cap: float) -> Simulation:
        too_few = self.unseen(_FEWEST_RARE_AT_CAP)
        if len(self.batches) < _FEWEST_AT_CAP or not self.batches["served"].any():
            too_few = [f"only {len(self.batches)} whole cycles were run"]
        if too_few:
            raise InputError(
                f"The time cap of {cap:g} s was hit before any honest interval could be given: "
                f"{too_few[0]}. Allow more time, or avoid very rare or very short events."
            )
        ratios, notes = self.ratios(), []
        measures = {key: ratio.estimate() for key, ratio in ratios.items()}
        cost = measures.pop("cost")
        doubts = self.doubts(ratios, _FEWEST_RARE) if not self.finished else []
        if not self.finished:
            notes.append(
                f"The time cap of {cap:g} s was hit, with the cost known to "
                f"±{percent(cost.precision, 2)} (asked: ±{percent(self.precision, 2)})."
            )
        if doubts:
            notes.append(f"The intervals may be too narrow: {', and '.join(doubts)}.")
        seen = self.wait_counts > 0
        waits = self.wait_sums[seen] / self.wait_counts[seen]
        shares = np.cumsum(self.wait_counts[seen]) / max(self.wait_counts.sum(), 1)
        percentiles = _PERCENTILES if seen.any() else ()
        drawn = np.flatnonzero(np.diff(np.floor(shares * _WAIT_STEPS), prepend=-1))
        return Simulation(
            self.solution.policy,
            cost,
            measures,
            int(self.batches["served"].sum()),
            seconds,
            {f"p{p}": float(waits[np.searchsorted(shares, p / 100)]) for p in percentiles},
            tuple(zip(waits[drawn].tolist(), shares[drawn].tolist(), strict=True)),
            not self.finished,
            bool(doubts),
            tuple(notes),
            _solution=self.solution,
        )
