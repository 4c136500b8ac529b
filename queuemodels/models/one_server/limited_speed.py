"""The threshold and the service rate together, under limits or for a goal other than the cost.

Method. Branch and bound on N. A threshold's lower bound is its least cost without limits. Those
whose bound is below the incumbent get a global search over the rate, up to 200 at a time. Where
more survive, a geometric sample of them is searched and then refined around the incumbent,
which is a heuristic. The range of N grows until its top is bounded out.

Invariant. The incumbent meets the limits, and its objective never rises.

Tested in ``tests/conformance/test_optima.py`` against a dense grid of policies.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.one_server import reach
from queuemodels.models.one_server.resumed import slowest_rate
from queuemodels.models.one_server.speed import (
    LEAST_HEADROOM,
    MOST_HEADROOM,
    best_rate,
    rate_at,
)
from queuemodels.models.one_server.thresholds import (
    best_threshold,
    is_percentile,
    split_limits,
)
from queuemodels.numerics.cells import minimise_cells
from queuemodels.support.fields import Array, Numeric

_THRESHOLDS_AT_ONCE = 200
_LEAST_HEADROOM_FOR_WAITS = -11.0  # nearer to overload, waits lose too many digits
_TRIAL_HEADROOMS = (MOST_HEADROOM, 4, 2, 1, 0, -1, -2, -4, LEAST_HEADROOM)


def best_pair(problem: Problem, cheapest: Policy, can_win: bool = True) -> Policy | None:
    """The optimum of one branch. ``cheapest`` is its least cost without limits.

    A branch that cannot win is only the answer's rival. If a few rates show no way to meet its
    limits on waits, it is taken to have none, because proving that takes seconds.
    """
    if is_percentile(problem, problem.goal):
        return _best_percentile(problem, cheapest)
    incumbent = _first_guess(problem, cheapest)
    if incumbent is None and not can_win and split_limits(problem)[1].limits:
        return None
    return _BranchAndBound(problem, incumbent).run(int(cheapest["N"]))


class _Thresholds:
    """The thresholds up to ``top``. Their bounds are of no use until there is an incumbent."""

    def __init__(self, problem: Problem, top: int) -> None:
        self.problem = problem
        self.values = np.arange(int(problem.ranges["N"][0]), top + 1)

    @cached_property
    def lower_bounds(self) -> Array:
        if not self.problem.seeks_least_cost:
            return np.full(len(self.values), -np.inf)
        policy = {"N": self.values, "service_rate": best_rate(self.problem, self.values)}
        return np.fmin(self.problem.outcome(policy)["cost"], np.inf)


class _BranchAndBound:
    def __init__(self, problem: Problem, incumbent: Policy | None) -> None:
        self.problem = problem
        self.incumbent, self.value = incumbent, _objective(problem, incumbent)
        self.searched = np.zeros(0, int)

    def run(self, turn: int) -> Policy | None:
        """``turn`` is the cheapest threshold without limits: beyond it the bounds only rise."""
        problem, largest = self.problem, int(self.problem.ranges["N"][1])
        top = min(largest, 2 * turn + 64 if problem.sign > 0 else largest)
        while True:
            thresholds = _Thresholds(problem, top)
            while (chosen := self._next_to_search(thresholds)).size:
                self._search(chosen)
            useful = reach.largest_useful(problem, problem.goal, problem.sign, self.value)
            largest = int(min(largest, useful))
            if top >= largest or (self.incumbent and thresholds.lower_bounds[-1] >= self.value):
                return self.incumbent
            top = min(largest, 8 * top)

    def _search(self, thresholds: Array) -> None:
        self.searched = np.union1d(self.searched, thresholds)
        found = _best_among(self.problem, thresholds, self.value)
        if (value := _objective(self.problem, found)) < self.value:
            self.incumbent, self.value = found, value

    def _next_to_search(self, thresholds: _Thresholds) -> Array:
        """All that the bounds leave if they are few, or else a sample, finer near the incumbent."""
        searched, left = self.searched, thresholds.values
        if self.incumbent:
            left = left[thresholds.lower_bounds < self.value]
        left = left[~np.isin(left, searched)]
        if len(left) <= _THRESHOLDS_AT_ONCE or not searched.size or left[-1] > searched[-1]:
            return _geometric_sample(left)
        if self.incumbent is None:
            return left[:0]
        below = searched[searched < self.incumbent["N"]].max(initial=-1)
        above = searched[searched > self.incumbent["N"]].min(initial=left[-1] + 1)
        return _geometric_sample(left[(below < left) & (left < above)])


def _objective(problem: Problem, policy: Policy | None) -> float:
    return float(problem.feasible_objective(policy)) if policy else np.inf


def _first_guess(problem: Problem, cheapest: Policy) -> Policy | None:
    """Any good policy. Waits, which are slow, then need not be computed for dearer ones."""
    if not split_limits(problem)[1].limits:
        return None
    spare = cheapest["service_rate"] / slowest_rate(problem.system) - 1
    rates = np.unique(rate_at(problem, np.log(max(spare, 0.01)) + np.array([0, 1, 3])))
    for rate in rates.tolist():
        if found := best_threshold(problem, int(cheapest["N"]), {"service_rate": rate}):
            return found
    return None


def _geometric_sample(thresholds: Array) -> Array:
    if len(thresholds) <= _THRESHOLDS_AT_ONCE:
        return thresholds
    places = np.geomspace(1, len(thresholds), _THRESHOLDS_AT_ONCE)
    return thresholds[np.unique(np.round(places).astype(int)) - 1]


def _headrooms(problem: Problem, least: float) -> tuple[float, float]:
    """The ends of the range of rates."""
    spare = np.array(problem.ranges["service_rate"]) / slowest_rate(problem.system) - 1
    start, end = np.log(np.maximum(spare, np.exp(least)))
    return start, end if "service_rate" in problem.capped else max(start, min(end, MOST_HEADROOM))


def _policy(problem: Problem, threshold: Numeric, headroom: Numeric) -> dict[str, Numeric]:
    rate = rate_at(problem, headroom)
    # An end of the range is returned as the user wrote it, not rounded on the way.
    for given in problem.ranges["service_rate"]:
        rate = np.where(np.abs(rate - given) <= 1e-13 * given, given, rate)
    return {"N": threshold, "service_rate": rate}


def _best_among(problem: Problem, thresholds: Array, to_beat: float) -> Policy | None:
    if split_limits(problem)[1].limits:
        best = _search_with_waits(problem, thresholds, to_beat)
    else:
        best = minimise_cells(
            lambda at, headroom: problem.assess(_policy(problem, thresholds[at], headroom)),
            len(thresholds),
            *_headrooms(problem, LEAST_HEADROOM),
        )
    if best is None:
        return None
    return {key: x.item() for key, x in _policy(problem, thresholds[best[0]], best[1]).items()}


def _search_with_waits(
    problem: Problem, thresholds: Array, to_beat: float
) -> tuple[int, float] | None:
    """``minimise_cells``, sparing with waits: they are slow, and have fewer digits."""
    start, end = _headrooms(problem, _LEAST_HEADROOM_FOR_WAITS)
    grid = np.linspace(start, end, 257)
    outcome = problem.outcome(_policy(problem, thresholds[:, None], grid))
    # The mean wait falls as the rate rises, so beyond the last of these it is too short.
    is_hopeful = outcome["mean_wait"] >= reach.least_mean_wait(problem)
    if problem.seeks_least_cost:
        # The cost is convex in the load, so the rates that could beat the best are an interval.
        costs = np.fmin(outcome["cost"], np.inf)
        is_cheap = (costs < to_beat) | (costs == costs.min(axis=1, keepdims=True))
        is_cheap[:, :-1] |= is_cheap[:, 1:]
        is_hopeful &= is_cheap
    if not (hopeful := np.flatnonzero(is_hopeful.any(axis=0))).size:
        return None
    start, end = grid[hopeful[0]], grid[min(hopeful[-1] + 1, len(grid) - 1)]

    # A wait that only ties with its limit might break it when it is computed again.
    margins = [
        1e-300 if is_percentile(problem, key) and (side > 0 or bound > 0) else 0
        for key, side, bound in problem.bounds()
    ]

    def assess(at: Array, headroom: Array) -> tuple[Array, list[Array]]:
        objective, breaches = problem.assess(_policy(problem, thresholds[at], headroom))
        return objective, [breach + gap for breach, gap in zip(breaches, margins, strict=True)]

    cells = int(np.clip(end - start, 4, 32))
    return minimise_cells(
        assess, len(thresholds), start, end, first_cells=cells, most_pieces=4, finest=1e-7
    )


def _best_percentile(problem: Problem, cheapest: Policy) -> Policy | None:
    """Every threshold is searched at a few rates, and then the rate at the best of them."""
    start, end = _headrooms(problem, _LEAST_HEADROOM_FOR_WAITS)
    trials = np.unique(np.clip([end, *_TRIAL_HEADROOMS], start, end))
    # Other limits may leave only a sliver, and the cheapest policy within them is in it.
    best = best_pair(replace(problem, goal="cost", sign=1), cheapest) if problem.limits else None
    value = _objective(problem, best)
    for rate in _policy(problem, 0, trials)["service_rate"][:: -problem.sign].tolist():
        if found := best_threshold(problem, int(cheapest["N"]), {"service_rate": rate}, value):
            best, value = found, _objective(problem, found)
    if best is None:
        return None
    middle = np.log(best["service_rate"] / slowest_rate(problem.system) - 1)
    step = 0.5 if start + 1e-3 < middle < MOST_HEADROOM - 1e-3 or problem.limits else 0
    while step > 1e-4:
        headrooms = np.clip(middle + step * np.arange(-4, 5), start, end)
        policies = _policy(problem, best["N"], headrooms)
        values = problem.feasible_objective(policies)
        if values[at := np.argmin(values)] < value:
            best = {**best, "service_rate": float(policies["service_rate"][at])}
            middle, value = headrooms[at], values[at]
        step /= 4
    return best
