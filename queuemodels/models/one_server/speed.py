"""The service rate μ as a decision, together with the threshold N.

At a fixed N the cost is A + Bρ + C/(1 − ρ) + D/ρ in the load ρ, which is convex. Only B depends
on N, and the best N for the best rate for N never falls as N rises. So alternating the two, from
the slowest and from the fastest rate, closes in on every N that can be optimal.

Tested in ``tests/models/one_server/test_switched.py``, against the square-root rule of M/M/1 and a
grid of pairs.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.one_server.resumed import at_service_rate, crowding, slowest_rate
from queuemodels.numerics.series import pick
from queuemodels.support.fields import Array, Numeric

# A rate is placed by its headroom, log(μ/slowest − 1), between these ends.
LEAST_HEADROOM, MOST_HEADROOM = -23.0, 23.0
_HALVINGS = 46
_MOST_ALTERNATIONS = 6
MOST_NUMBERS = 2_000_000  # in one search over a grid; a larger grid is solved point by point

BestThreshold = Callable[[Problem], Array | None]


def _is_speed_free(problem: Problem) -> Numeric:
    is_unbounded = problem.is_free("service_rate") and "service_rate" not in problem.capped
    return (problem.costs["speed"] == 0) & is_unbounded


def _is_crawling(problem: Problem, rate: Numeric) -> Numeric:
    """Whether a rate is only as near to overload as the search goes."""
    nearest = slowest_rate(problem.system) * (1 + 2 * np.exp(LEAST_HEADROOM))
    return (problem.ranges["service_rate"][0] < rate) & (rate < nearest)


def unless_refused(problem: Problem, rates: Numeric) -> Array:
    """A grid's best rates, with ∞ where a single solve would refuse."""
    return np.where(_is_speed_free(problem) | _is_crawling(problem, rates), np.inf, rates)


def refuse_free_speed(problem: Problem) -> None:
    if _is_speed_free(problem):
        raise InputError(
            "costs.speed is 0, so speed is free and nothing holds the rate down. Give a speed "
            "cost above 0, or hold policy.service_rate or give it a max."
        )


def refuse_crawling(problem: Problem, policy: Policy) -> None:
    if _is_crawling(problem, policy["service_rate"]):
        raise InputError(
            f"costs.holding is {problem.costs['holding']:g}, so waiting is free and the cost keeps "
            "falling as the server nears overload. Raise that cost, or hold policy.service_rate."
        )


def rate_at(problem: Problem, headroom: Numeric) -> Numeric:
    rate = slowest_rate(problem.system) * (1 + np.exp(headroom))
    return np.clip(rate, *problem.ranges["service_rate"])


def best_rate(problem: Problem, threshold: Numeric) -> Numeric:
    """The cheapest rate in range for each threshold, without limits."""
    if not problem.is_free("service_rate"):
        return problem.ranges["service_rate"][0] + 0.0 * threshold
    slowest = slowest_rate(problem.system)
    full = at_service_rate(problem.system, {"service_rate": slowest})
    c = problem.costs["holding"] * crowding(full) / 2
    d = problem.costs["speed"] * slowest
    light, heavy = (
        problem.outcome({"N": threshold, "service_rate": slowest / load})["cost"]
        - c / (1 - load)
        - d / load
        for load in (0.25, 0.75)
    )
    b = 2 * (heavy - light)
    headroom, step = np.zeros(np.shape(b)), MOST_HEADROOM + 1
    for _ in range(_HALVINGS):
        step, odds = step / 2, np.exp(headroom)
        faster_pays = b + c * (1 + 1 / odds) ** 2 > d * (1 + odds) ** 2
        headroom = headroom + np.where(faster_pays, step, -step)
    is_free_of_charge = (d == 0) & (headroom > MOST_HEADROOM)
    rate = rate_at(problem, np.maximum(headroom, LEAST_HEADROOM))
    return np.where(is_free_of_charge, problem.ranges["service_rate"][1], rate)


def cheapest_pair(problem: Problem, best_threshold: BestThreshold) -> dict[str, Array] | None:
    """The optimum of one branch without limits. Inputs may be a grid; None if it is too large."""
    low, high = problem.ranges["N"]
    if low == high:
        return {"N": np.array(float(low)), "service_rate": best_rate(problem, low)}
    grid = np.ones(problem.shape)
    rates = np.multiply.outer([LEAST_HEADROOM, MOST_HEADROOM], grid)
    rates, ends = rate_at(problem, rates), np.zeros(0)
    for _ in range(_MOST_ALTERNATIONS):
        at_rates = at_service_rate(problem.system, {"service_rate": rates})
        turns = best_threshold(replace(problem, system=at_rates))
        if turns is None:
            return None
        before, ends = ends, np.minimum(np.nan_to_num(turns, nan=low), high) * np.ones_like(rates)
        if np.ptp(ends, axis=0).max() <= 8 or np.array_equal(before, ends):
            break
        rates = best_rate(problem, ends)
    count = int(np.ptp(ends, axis=0).max()) + 1
    if grid.ndim and count * grid.size > MOST_NUMBERS:
        return None
    thresholds = np.minimum(np.add.outer(np.arange(count), ends.min(axis=0)), ends.max(axis=0))
    rates = best_rate(problem, thresholds)
    costs = np.fmin(problem.outcome({"N": thresholds, "service_rate": rates})["cost"], np.inf)
    first = np.argmax(costs <= costs.min(axis=0) * (1 + 1e-14), axis=0)
    threshold, rate = pick(thresholds, first), pick(rates, first)
    runs_away = (threshold == high) & ("N" not in problem.capped)
    return {"N": np.where(runs_away, np.inf, threshold), "service_rate": rate}
