"""Whether a simulation bears out an exact solution, over all its quantities at once.

One 95% interval in twenty misses by chance, and a run has a dozen, which move together. So each is
widened by Bonferroni's correction until a right solution is inside them all in 95% of runs. If it
is not, a fresh run four times as long follows. A solution is called wrong only if a quantity that
was outside before is now outside an interval that chance breaks in one run of a thousand.

The tests count the verdicts on right solutions, and on costs that are made 3% wrong.
"""

from dataclasses import dataclass
from enum import Enum, auto
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from queuemodels.quantities.rounding import percent
from queuemodels.scenario.core import model_of
from queuemodels.simulation.framework.batches import Batches
from queuemodels.simulation.framework.results import Estimate, Simulation
from queuemodels.simulation.framework.runs import build_simulator, finish
from queuemodels.solving import Solution
from queuemodels.support.progress import Progress, part_of, silent

_DOUBT, _DISPROOF = 0.05, 0.001  # chances that a run puts any right quantity outside
_MOST_RUNS, _LENGTHENING = 3, 4
_ROUGHEST = 0.3  # a quantity known no better than this was seen only a handful of times
# A share such as 99.99% has no spread at all in a run that never saw the rest.
_NEGLIGIBLE = 1e-3


class Finding(Enum):
    AGREES = auto()
    DIFFERS = auto()
    UNDECIDED = auto()


class Comparison(NamedTuple):
    key: str
    exact: float
    estimate: Estimate  # with the interval that allows for the number of quantities

    @property
    def is_too_rare(self) -> bool:
        is_unseen = self.estimate.mean == 0 and self.exact != 0
        return is_unseen or self.estimate.precision > _ROUGHEST

    @property
    def is_outside(self) -> bool:
        is_near = abs(self.estimate.mean - self.exact) <= _NEGLIGIBLE * abs(self.exact)
        return not (self.exact in self.estimate or is_near or self.is_too_rare)


def compare(solution: Solution, run: Simulation, chance: float = _DOUBT) -> list[Comparison]:
    """The cost, then each measure, in intervals that all hold but for this ``chance``."""
    estimates, quantile = {"cost": run.cost, **run.measures}, NormalDist().inv_cdf
    factor = quantile(1 - chance / (2 * len(estimates))) / quantile(0.975)
    return [
        Comparison(key, solution.measure(key), _widened(estimate, factor))
        for key, estimate in estimates.items()
    ]


def _widened(estimate: Estimate, factor: float) -> Estimate:
    mean, low, high = estimate.mean, estimate.low, estimate.high
    return Estimate(mean, max(mean - factor * (mean - low), 0.0), mean + factor * (high - mean))


def _outside(solution: Solution, run: Simulation, chance: float) -> set[str]:
    return {row.key for row in compare(solution, run, chance) if row.is_outside}


@dataclass(frozen=True)
class Verdict:
    solution: Solution
    runs: tuple[Simulation, ...]  # independent of each other, and ever longer

    @property
    def rows(self) -> list[Comparison]:
        return compare(self.solution, self.runs[-1])

    @property
    def disproved(self) -> set[str]:
        *earlier, last = self.runs
        if not earlier or last.intervals_in_doubt:
            return set()
        suspected = _outside(self.solution, earlier[-1], _DOUBT)
        return suspected & _outside(self.solution, last, _DISPROOF)

    @property
    def finding(self) -> Finding:
        if self.disproved:
            return Finding.DIFFERS
        rows = self.rows
        is_trusted = not self.runs[-1].intervals_in_doubt and not rows[0].is_too_rare
        agrees = is_trusted and not any(row.is_outside for row in rows)
        return Finding.AGREES if agrees else Finding.UNDECIDED

    def __str__(self) -> str:
        if self.finding is Finding.DIFFERS:
            measure = model_of(self.solution.scenario).measure
            keys = [row.key for row in self.rows if row.key in self.disproved]
            names = "; ".join(measure(key).label.lower() for key in keys)
            return (
                "The simulation disagrees with the exact answer, in two runs and by more than "
                f"chance explains, on: {names}. Do not rely on this answer."
            )
        if self.finding is Finding.UNDECIDED:
            return (
                "The simulation can neither confirm nor refute the exact answer yet. Raise the "
                "time cap, or ask for more precision."
            )
        return self._agreement()

    def _agreement(self) -> str:
        cost, judged = self.rows[0], sum(not row.is_too_rare for row in self.rows)
        margin = max(cost.estimate.high - cost.exact, cost.exact - cost.estimate.low)
        share = margin / cost.exact if cost.exact else 0
        within = f"to within {percent(share, 2)}" if share > 1e-9 else "exactly"
        return (
            f"The simulation agrees with the exact answer. It confirms the cost {within}, and "
            f"none of the {judged} quantities judged differs by more than chance."
        )


def check(
    solution: Solution,
    seed: int = 0,
    precision: float = 0.01,
    max_seconds: float = 30,
    progress: Progress = silent,
) -> Verdict:
    """Simulate the solution's policy, and again for longer while the verdict is in doubt."""
    rng, customers, seconds = np.random.default_rng(seed), 0, max_seconds
    verdict = Verdict(solution, ())
    for number in range(_MOST_RUNS):
        batches = Batches(solution, build_simulator(solution, rng), precision, customers)
        spent = finish(batches, seconds, part_of(progress, number, number + 1))
        if verdict.runs and not batches.finished:
            break  # cut short by the time cap, it may be shorter than the one before
        run = batches.result(spent, max_seconds)
        verdict = Verdict(solution, (*verdict.runs, run))
        if verdict.finding is not Finding.UNDECIDED or run.time_cap_hit:
            break
        customers, seconds = _LENGTHENING * run.customers, seconds - spent
    return verdict
