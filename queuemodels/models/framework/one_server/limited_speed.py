"""The threshold and the service rate together, under limits or for a goal other than the cost."""

from dataclasses import replace
from functools import cache, partial

import numpy as np

from queuemodels.models.framework.one_server import reach
from queuemodels.models.framework.one_server.resumed import slowest_rate
from queuemodels.models.framework.one_server.speed import (
    LEAST_HEADROOM,
    MOST_HEADROOM,
    best_rate,
    rate_at,
)
from queuemodels.models.framework.one_server.thresholds import (
    best_threshold,
    is_percentile,
    split_limits,
)
from queuemodels.models.framework.problem import Policy, Problem
from queuemodels.numerics.cells import minimise_cells
from queuemodels.support.fields import Array, Numeric

_THRESHOLDS_AT_ONCE = 200
_LEAST_HEADROOM_FOR_WAITS = -11.0  # nearer to overload, waits lose too many digits
_TRIAL_HEADROOMS = (MOST_HEADROOM, 4, 2, 1, 0, -1, -2, -4, LEAST_HEADROOM)


def best_pair(problem: Problem, cheapest: Policy) -> Policy | None:
    """The optimum of one branch. ``cheapest`` is its least cost without limits."""
    if is_percentile(problem, problem.goal):
        return _best_percentile(problem, cheapest)
    low, high = map(int, problem.ranges["N"])
    turn, tried = int(cheapest["N"]), np.zeros(0, int)
    best = _first_guess(problem, cheapest)
    value = _objective(problem, best)
    top = min(high, 2 * turn + 64 if problem.sign > 0 else high)
    while True:
        thresholds = np.arange(low, top + 1)
        floors = cache(partial(_floors, problem, thresholds))  # of no use without a policy to beat
        while True:
            open_ = thresholds[floors() < value] if best else thresholds
            if not (chosen := _worth_trying(open_, tried, best)).size:
                break
            tried = np.union1d(tried, chosen)
            found = _best_among(problem, chosen, value)
            if (objective := _objective(problem, found)) < value:
                best, value = found, objective
        high = int(min(high, reach.largest_useful(problem, problem.goal, problem.sign, value)))
        # Beyond the turn the floor only rises.
        if top >= high or (best and floors()[-1] >= value):
            return best
        top = min(high, 8 * top)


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


def _floors(problem: Problem, thresholds: Array) -> Array:
    """For each threshold, a value that the objective cannot fall below."""
    if not problem.seeks_least_cost:
        return np.full(len(thresholds), -np.inf)
    policy = {"N": thresholds, "service_rate": best_rate(problem, thresholds)}
    return np.fmin(problem.outcome(policy)["cost"], np.inf)


def _worth_trying(open_: Array, tried: Array, best: Policy | None) -> Array:
    """Untried thresholds: all if they are few, or else a spread, finer around the best so far."""
    untried = open_[~np.isin(open_, tried)]
    if len(untried) <= _THRESHOLDS_AT_ONCE:
        return untried
    if not tried.size or untried[-1] > tried[-1]:
        return _spread(untried)
    if best is None:
        return untried[:0]
    below = tried[tried < best["N"]].max(initial=-1)
    above = tried[tried > best["N"]].min(initial=untried[-1] + 1)
    return _spread(untried[(below < untried) & (untried < above)])


def _spread(thresholds: Array) -> Array:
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
