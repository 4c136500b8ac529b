"""Starting points for the trust-region search: the best of a grid along the edge of stability.

Arrays have the problem's flat grid of inputs along their last axis.
"""

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Interval
from queuemodels.models.working_breakdowns.queue import RATES, Speed
from queuemodels.models.working_breakdowns.trust_region import Iterates
from queuemodels.support.fields import Array, Numeric

_TABLE = np.geomspace(1e-7, 1e2, 100)[:, None]
_MOST_STARTS = 10  # of each kind
# The axes of (N, slow, fast) that a slice spans.
_SLOW_RATES = (0, 2)
_EACH_DECISION = ((1, 2), (0, 2), (0, 1))
_MOST_NUMBERS = 4_000_000  # in one evaluation of a tail probability


def promising_starts(problem: Problem, branches: list[Interval], count: int) -> Iterates:
    """Starts for each range of N at each of ``count`` points, grouped by branch, then point."""
    ladders = [_thresholds(problem, ends) + np.zeros(count) for ends in branches]
    thresholds = np.concatenate(ladders)
    parts = np.split(np.arange(len(thresholds)), np.cumsum([len(x) for x in ladders[:-1]]))
    fast, slow = _rate_grid(problem, _affordable_rates(problem, thresholds, parts), count)
    objective, violation = _assess(problem, thresholds, fast, slow[:, None])
    found = []
    for branch, (rows, ends) in enumerate(zip(parts, branches, strict=True)):
        n, j, i, point = np.nonzero(_chosen(problem, objective[rows], violation[rows]))
        least, most = (np.full(count, end, float)[point] for end in ends)
        rates = np.array([fast[j, i, point], slow[j, point]])
        place = thresholds[rows[n], point], rates, np.full(len(n), np.inf)
        found.append(Iterates(branch * count + point, point, least, most, *place))
    return found[0].joined(found[1]) if len(found) > 1 else found[0]


def _assess(problem: Problem, thresholds: Array, fast: Array, slow: Array) -> tuple[Array, Array]:
    """The objective and the limits' total violation, as (N, slow, fast, point)."""
    named = map(problem.model.measure, [problem.goal, *problem.limits])
    width = max((m.family.memory_per_point(m.number) for m in named if m.family), default=1)
    pieces = min(1 + width * fast.size // _MOST_NUMBERS, len(fast))
    objectives, totals = [], []
    for rows in np.array_split(np.arange(len(fast)), pieces):
        policy = {"N": thresholds[:, None, None], "fast_rate": fast[rows], "slow_rate": slow[rows]}
        objective, violations = problem.assess(policy)
        objectives.append(objective)
        totals.append(sum((np.log1p(np.maximum(v, 0)) for v in violations), 0 * objective))
    return np.concatenate(objectives, axis=1), np.concatenate(totals, axis=1)


def _thresholds(problem: Problem, ends: Interval) -> Array:
    low, high = ends
    if np.all(low == high):
        return np.reshape(low, (1, -1))
    ratio = 2.0 if problem.is_plain else 1.25
    steps = 2 + int(np.log(np.max(high / low)) / np.log(ratio))
    ladder = np.minimum(np.round(low * ratio ** np.arange(steps)[:, None]), high)
    if problem.is_plain:
        return ladder
    # The chance of more than K jumps once a server that is off can hold more than K.
    named = map(problem.model.measure, [problem.goal, *problem.limits])
    edges = [m.number + step for m in named if m.family for step in (0, 1, 2)]
    return np.unique(np.clip(np.append(ladder, edges), low, high))[:, None]


def _affordable_rates(problem: Problem, thresholds: Array, parts: list[Array]) -> list[Numeric]:
    """No optimum spends more on one rate than some policy within the limits costs in all."""
    system, ranges = problem.system, problem.ranges
    if not (problem.seeks_least_cost and any(map(problem.is_free, RATES))):
        return [ranges[key][1] for key in RATES]
    trial = (system["arrival_rate"] + system["breakdown_rate"]) * 2.5 ** np.arange(-2, 12)[:, None]
    fast, slow = (np.clip(trial, *ranges[key]) + 0 * thresholds[0] for key in RATES)
    objective, violation = _assess(problem, thresholds, fast[None], slow[None])
    feasible = np.where(violation > 0, np.inf, objective)
    budget = np.max([feasible[rows].min(axis=(0, 1, 2)) for rows in parts], axis=0)
    return [np.clip(np.fmin(budget / problem.costs[key], np.inf), *ranges[key]) for key in RATES]


def _rate_grid(problem: Problem, tops: list[Numeric], count: int) -> tuple[Array, Array]:
    """Fast rates as (slow, fast, point), and slow rates as (slow, point)."""
    low_fast, low_slow = (problem.ranges[key][0] + np.zeros(count) for key in RATES)
    scale = problem.system["arrival_rate"]
    decades = np.log10(np.max(np.maximum(*tops) / scale) + 1) + 1.5
    rungs = int(max(3.5 * decades, 10 if problem.is_plain else 22))
    slow = low_slow[None]
    if problem.is_free("slow_rate"):
        # One ladder suits a fast server, and the other a server that works mostly while broken.
        floors = _least_rate(problem, "slow_rate", np.array([tops[0] + 0 * low_fast, low_fast]))
        slow = _ladder(np.maximum(floors, low_slow), tops[1], scale, rungs * 3 // 4)
        slow = np.sort(slow.reshape(-1, count), axis=0)
        slow = slow[np.append(True, np.diff(slow, axis=0).any(axis=1))]
    if not problem.is_free("fast_rate"):
        return low_fast + 0 * slow[:, None], slow
    floors = np.maximum(_least_rate(problem, "fast_rate", slow), low_fast)
    return _ladder(floors, tops[0], scale, rungs).swapaxes(0, 1), slow


def _ladder(floor: Array, top: Numeric, scale: Numeric, count: int) -> Array:
    """Rates from ``floor`` to ``top``, crowded at the floor, along a new first axis."""
    floor = np.minimum(floor, top)
    room = top - floor
    first = np.minimum(0.03 * np.maximum(floor, scale), room / count) + 1e-300
    steps = first * (room / first) ** np.linspace(0, 1, count - 1)[:, None, None]
    return np.concatenate([floor[None], (floor + steps)[:-1], (top + 0 * floor)[None]])


def _least_rate(problem: Problem, key: str, other_rate: Array) -> Array:
    """Roughly the rate ``key`` at which the load is 1, given the other rate."""
    system = problem.system
    alpha, beta = system["breakdown_rate"], system["repair_rate"]
    modes = [("service", alpha, beta), ("slow_service", beta, alpha)]
    (shape, restarts, weight), (other, *other_mode) = modes if key == "fast_rate" else modes[::-1]
    supplied = other_mode[1] * Speed(system[other], other_rate).effective(other_mode[0])
    needed = (system["arrival_rate"] * (alpha + beta) - supplied) / np.where(weight, weight, np.inf)
    rates = np.maximum(needed.max(axis=0), restarts + 1e-300) * _TABLE
    effective = np.maximum(Speed(system[shape], rates).effective(restarts), 1e-300)
    table, wanted = np.log(np.maximum.accumulate(effective)), np.log(np.maximum(needed, 1e-300))
    row = np.clip((table[:, None] < wanted).sum(axis=0), 1, len(table) - 1)
    below, above = (np.take_along_axis(table, at, axis=0) for at in (row - 1, row))
    share = np.fmin(np.fmax((wanted - below) / (above - below), 0), 1)
    rate = rates[0] * (_TABLE[1] / _TABLE[0]) ** (row - 1 + share)
    return np.where(needed > 0, rate, 0)


def _chosen(problem: Problem, objective: Array, violation: Array) -> Array:
    """Which points of one branch's grid to start from."""
    if problem.is_plain:
        return _leaders(objective, 0.15, _SLOW_RATES)
    feasible = np.where(violation > 0, np.inf, objective)
    chosen = _leaders(feasible, 1.0, _SLOW_RATES)
    if problem.limits:
        # A feasible region can be thinner than the grid, so nearly feasible points start too.
        chosen |= _leaders(objective + np.abs(objective) * violation, 1.0, *_EACH_DECISION)
        if not np.isfinite(feasible).any():
            chosen |= _leaders(violation, np.inf, *_EACH_DECISION)
    return chosen


def _leaders(ranking: Array, margin: float, *slices: tuple[int, int]) -> Array:
    """The best local minima, and the best of each slice, within a margin of the least.

    The slow rate often moves the cost by less than the grid's coarseness in the other two
    decisions does, so its dips need not show as local minima.
    """
    ranking = np.fmin(ranking, np.inf)
    is_dip = np.ones(ranking.shape, bool)
    for axis in range(3):
        values, dips = ranking.swapaxes(0, axis), is_dip.swapaxes(0, axis)
        dips[1:] &= values[1:] < values[:-1]
        dips[:-1] &= values[:-1] <= values[1:]
    winners = [ranking == ranking.min(axis=axes, keepdims=True) for axes in slices]
    least = ranking.min(axis=(0, 1, 2))
    is_close = np.isfinite(ranking) & (ranking <= least + margin * np.abs(least))
    chosen = np.zeros(ranking.shape, bool)
    for kind in (is_dip, *winners):
        at = np.flatnonzero(kind & is_close)
        points = at % ranking.shape[-1]
        order = np.lexsort((ranking.flat[at], points))
        place = np.arange(len(at)) - np.searchsorted(points[order], points[order])
        chosen.flat[at[order[place < _MOST_STARTS]]] = True
    return chosen
