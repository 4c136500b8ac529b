"""The best number of servers, for one scenario or a grid, by branch and bound.

The cost need not be convex. The bounds use only that another server never lengthens the line: pay
rises with c, every other cost falls, and most measures move one way.

Tested against brute force under random limits, in ``tests/models/test_staffing.py``.
"""

from typing import cast

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.points import at_points, flattened, whole_shape
from queuemodels.models.framework.state import Values, WaitingState
from queuemodels.models.staffing.lines import fewest_that_keep_up
from queuemodels.models.staffing.queue import StaffedQueue
from queuemodels.support.fields import Array, Numeric

_ONE_WAY = {
    "service_level",
    "mean_wait",
    "mean_waiting",
    "utilisation",
    "p_at_once",
    "p_abandon",
    "p_blocked",
    "rostered",
    "abandoned_rate",
    "blocked_rate",
}
_NEVER_ALL_BUSY = 1e-30  # from here on more servers only stand idle, and nothing turns round
_CUTS_A_ROUND, _FEWEST_CUTS, _MOST_CUTS = 600, 4, 48
_NUMBERS_AT_ONCE = 500_000


def fewest_stable(system: Values) -> Numeric:
    """The fewest servers with a steady state."""
    if "waiting_room" in system:
        return 1
    keeping_up = fewest_that_keep_up(system["arrival_rate"] / system["service_rate"])
    return np.where(system.get("abandonment_rate", 0) > 0, 1, keeping_up)


def numbers_per_point(system: Values) -> int:
    return 20 + 4 * int(np.max(system.get("waiting_room", 0)))


def best_servers(problem: Problem) -> Array:
    """At each point of the grid, the best number within the range and limits; ∞ if none."""
    shape, flat = whole_shape(problem), flattened(problem)
    size, (fewest, most) = int(np.prod(shape)), flat.ranges["servers"]
    low = np.broadcast_to(np.maximum(fewest, fewest_stable(flat.system)), size)
    high = np.broadcast_to(most, size)
    best, least = np.full((2, size), np.inf)
    points = np.flatnonzero(low <= high)
    width = numbers_per_point(flat.system)
    cuts = _first_cuts(at_points(flat, points), low[points], high[points], width)
    while len(points):
        objective, floor = _assess_in_parts(flat, points, cuts, width)
        _keep_best(best, least, points, cuts, objective)
        starts, ends = cuts[:, :-1] + 1, cuts[:, 1:] - 1
        to_beat, to_undercut = least[points, None], best[points, None]
        promising = (floor < to_beat) | ((floor == to_beat) & (starts < to_undercut))
        rows, gaps = np.nonzero((starts <= ends) & promising & (floor < np.inf))
        points, starts, ends = points[rows], starts[rows, gaps, None], ends[rows, gaps, None]
        count = min(_cuts_for(len(points), width), int(np.max(ends - starts, initial=1)) + 1)
        cuts = np.round(starts + (ends - starts) * np.linspace(0, 1, count))
    return best.reshape(shape)


def _cuts_for(stretches: int, width: int) -> int:
    """Many cuts while a call's overhead outweighs its work, and few after that."""
    affordable = _CUTS_A_ROUND * 100 // max(width, 100) // max(stretches, 1)
    return min(max(affordable, _FEWEST_CUTS), _MOST_CUTS)


def _first_cuts(flat: Problem, low: Array, high: Array, width: int) -> Array:
    """Both ends of the range, and where the answer usually is: within a few √a of the load a."""
    load = np.reshape(flat.system["arrival_rate"] / flat.system["service_rate"], (-1, 1))
    count = 1 if np.all(low == high) else _cuts_for(len(low), width)
    usual = np.round(load + (np.sqrt(load) + 1) * np.linspace(-0.5, 3.5, count))
    return np.column_stack([low, np.clip(usual, low[:, None], high[:, None]), high])


def _keep_best(best: Array, least: Array, points: Array, cuts: Array, objective: Array) -> None:
    """Among equally good numbers, the smallest is kept."""
    rows, columns = np.arange(len(points)), objective.argmin(axis=1)
    values, servers, before = objective[rows, columns], cuts[rows, columns], least[points]
    np.minimum.at(least, points, values)
    best[points[least[points] < before]] = np.inf
    wins = (values == least[points]) & (values < np.inf)
    np.minimum.at(best, points[wins], servers[wins])


def _assess_in_parts(flat: Problem, points: Array, cuts: Array, width: int) -> tuple[Array, Array]:
    step = max(_NUMBERS_AT_ONCE // (width * cuts.shape[1]), 1)
    parts = [
        _assess(at_points(flat, points[at : at + step, None]), cuts[at : at + step])
        for at in range(0, len(points), step)
    ]
    objectives, floors = zip(*parts, strict=True)
    return np.concatenate(objectives), np.concatenate(floors)


def _assess(problem: Problem, cuts: Array) -> tuple[Array, Array]:
    """The objective at each cut, ∞ outside the limits, and a floor under it between neighbours."""
    outcome = problem.outcome({"servers": cuts})
    is_settled = cast(StaffedQueue, outcome.state).p_all_busy[:, :-1] < _NEVER_ALL_BUSY
    objective = problem.sign * outcome[problem.goal] + 0 * cuts
    if problem.seeks_least_cost:
        floor = objective[:, 1:] - problem.costs["server"] * (np.diff(cuts) - 1)
    else:
        at_ends = np.minimum(objective[:, :-1], objective[:, 1:])
        floor = np.where(is_settled | _moves_one_way(problem, problem.goal), at_ends, -np.inf)
    for key, side, bound in problem.bounds():
        is_broken = ~(outcome.breach(key, side, bound) + 0 * cuts <= 0)
        objective = np.where(is_broken, np.inf, objective)
        at_both_ends = is_broken[:, :-1] & is_broken[:, 1:]
        floor = np.where(at_both_ends & (is_settled | _moves_one_way(problem, key)), np.inf, floor)
    return np.fmin(objective, np.inf), floor


def _moves_one_way(problem: Problem, key: str) -> bool:
    """Whether a measure only rises, or only falls, as servers are added."""
    if key in _ONE_WAY or problem.model.measure(key).family is WaitingState.percentiles:
        return True
    # Elsewhere, another server may keep a job that would have left, and so add to those present.
    if key == "cost" or "waiting_room" in problem.system:
        return False
    gives_up_slowly = problem.system.get("abandonment_rate", 0) <= problem.system["service_rate"]
    return key == "p_wait" or bool(np.all(gives_up_slowly))
