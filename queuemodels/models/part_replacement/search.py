"""The best age, from the whole range of ages: every panel is looked at, and every dip followed.

The cost is taken at each panel's edge, and each local minimum that could be the lowest is refined
by zooming in and a parabola's vertex. The longest allowed age wins a tie. Tested in
``tests/conformance/test_optima.py``: no policy of a dense grid beats the result.
"""

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.part_replacement.curves import (
    JUST,
    Discounted,
    Rates,
    by_curve,
    curve_of,
    flat,
    is_computable,
)
from queuemodels.models.part_replacement.part import rule_of
from queuemodels.numerics.cells import minimise_cells
from queuemodels.support.fields import Array

_TIE = 1e-10  # an age must save this share to be preferred to the longest one allowed
_FAR, _FAR_TIE = 100, 1e-4  # past this many mean lives, it must save this share to beat "never"
_NUMBERS_AT_ONCE = 1 << 19
_ZOOMS, _ZOOM = 3, np.linspace(0, 1, 33)


def cheapest_ages(problem: Problem) -> Array:
    """The least-cost age at each point of a grid, without limits; NaN where none has a cost."""
    system, shape = problem.system, problem.shape
    life, (low, high) = system["lifetime"], problem.ranges["age"]
    means = flat(life.mean, shape)
    discounts = flat(system.get("discount_rate", 0.0), shape) * means
    prices = np.array([flat(problem.costs[key], shape) for key in ("failure", "planned")])
    best = np.full(len(means), np.nan)
    for points, curve in by_curve(life, rule_of(system), is_computable(discounts).reshape(shape)):
        size = max(_NUMBERS_AT_ONCE // len(curve.edges), 1)
        for chosen, discounted in curve.blocks(discounts[points]):
            for start in range(0, len(chosen), size):
                rows = np.arange(start, min(start + size, len(chosen)))
                here = points[chosen[rows]]
                ends = np.column_stack([low / means[here], high / means[here]])
                ages = _best_of_scan(discounted, rows, prices[:, here], ends)
                inside = np.where(ages == ends[:, 1], high, ages * means[here])
                best[here] = np.where(ages == ends[:, 0], low, np.clip(inside, low, high))
    return best.reshape(shape)


def _best_of_scan(discounted: Discounted, rows: Array, prices: Array, ends: Array) -> Array:
    """Where the far tail would make patching free, a dip among usual ages is taken instead."""
    ages, curve = _Scan(discounted, rows, prices, ends).best(), discounted.curve
    if not curve.improves_for_ever:
        return ages
    (low, high), oldest = ends.T, curve.oldest_usual_age
    usual = np.column_stack([low, np.maximum(low, oldest)])
    dip = _Scan(discounted, rows, prices, usual).best()
    return np.where(np.isinf(high) & (dip < oldest), dip, ages)


class _Scan:
    """Some points that share a curve, each with its prices and the ends of its range."""

    def __init__(self, discounted: Discounted, points: Array, prices: Array, ends: Array) -> None:
        self.discounted, self.points, self.prices, self.ends = discounted, points, prices, ends
        self.everyone = np.arange(len(points))

    def _priced(self, rows: Array, rates: Rates) -> Array:
        failure, planned = self.prices[:, rows, None]
        return np.fmin(failure * rates.failures + planned * rates.planned, np.inf)

    def _costs(self, rows: Array, ages: Array) -> Array:
        return self._priced(rows, self.discounted.at(self.points[rows, None], ages))

    def best(self) -> Array:
        rows, (low, high) = self.everyone, self.ends.T[..., None]
        at_low, at_high = self._costs(rows, self.ends).T[..., None]
        edges = self.discounted.curve.edges[1:]
        inner = self._priced(rows, self.discounted.at_edges(self.points))
        inner = np.where(edges <= low, at_low, np.where(edges >= high, at_high, inner))
        ages = np.hstack([low, np.clip(edges, low, high), high])
        costs = np.hstack([at_low, inner, at_high])
        last_least = costs.shape[1] - 1 - costs[:, ::-1].argmin(axis=1)
        age, cost = ages[rows, last_least], costs[rows, last_least]
        # The greatest age stands for "never" too: the two may differ by the method's error.
        is_open = np.isinf(high[:, 0]) & np.isfinite(at_high[:, 0])
        longest = np.where(is_open, np.minimum(at_high[:, 0], inner[:, -1]), at_high[:, 0])
        to_beat = longest * (1 - _TIE)
        # Between jumps the cost only falls, so the edges just before them are all that matter.
        if not self.discounted.curve.has_jumps:
            dipping, left, right = _dips(ages, costs, np.minimum(cost * (1 + _TIE), to_beat))
            if dipping.size:
                found, found_cost = self._bottoms(dipping, left, right)
                order = np.argsort(-found_cost)
                order = order[found_cost[order] < cost[dipping[order]]]
                age[dipping[order]], cost[dipping[order]] = found[order], found_cost[order]
        to_beat = np.where(is_open & (age > _FAR), longest * (1 - _FAR_TIE), to_beat)
        age = np.where(cost < to_beat, age, high[:, 0])
        return np.where(np.isfinite(cost), age, np.nan)

    def _bottoms(self, rows: Array, left: Array, right: Array) -> tuple[Array, Array]:
        each, width = np.arange(len(rows)), right - left
        for _ in range(_ZOOMS):
            ages = left[:, None] + width[:, None] * _ZOOM
            costs = self._costs(rows, ages)
            middle = np.clip(costs.argmin(axis=1), 1, len(_ZOOM) - 2)
            left, width = ages[each, middle - 1], width * _ZOOM[2]
        before, least, after = (costs[each, middle + side] for side in (-1, 0, 1))
        # The vertex of a parabola is far sharper than the least of values so nearly equal.
        bend = before + after - 2 * least
        shift = np.clip(np.where(bend > 0, (before - after) / (2 * bend), 0), -1, 1)
        shift = np.nan_to_num(shift)
        return left + width / 2 * (1 + shift), least + shift * ((after - before) + shift * bend) / 2


def _dips(ages: Array, costs: Array, to_beat: Array) -> tuple[Array, Array, Array]:
    """The row and the two sides of each sampled dip that might, between samples, be the lowest."""
    padded = np.pad(costs, ((0, 0), (1, 1)), mode="edge")
    before, after = padded[:, :-2], padded[:, 2:]
    rise = np.maximum(before, after) - costs
    rows, at = np.nonzero(
        (costs <= before) & (costs <= after) & (rise > 0) & (costs - 4 * rise < to_beat[:, None])
    )
    left, right = ages[rows, np.maximum(at - 1, 0)], ages[rows, np.minimum(at + 1, len(ages.T) - 1)]
    is_finite = np.isfinite(right)
    return rows[is_finite], left[is_finite], right[is_finite]


def best_within_limits(problem: Problem) -> float | None:
    """The best age for any goal and any limits."""
    life, (low, high) = problem.system["lifetime"], problem.ranges["age"]
    curve = curve_of(life, rule_of(problem.system))
    edges = curve.edges * life.mean
    cuts = np.concatenate([[low], edges[(edges > low) & (edges < high)], [high]])
    cuts = cuts[np.isfinite(cuts)]
    starts, ends = cuts[:-1].copy(), cuts[1:]
    if curve.has_jumps:  # each panel then starts at its jump, not just before it
        starts[1:] = np.minimum(starts[1:] / (1 - JUST), ends[1:])

    def ages(panels: Array, positions: Array) -> Array:
        # A tie goes to the first candidate, so the longest ages come first.
        start, end = starts[::-1][panels], ends[::-1][panels]
        return np.where(positions < 1, end - (end - start) * positions, start)

    at_ends = problem.feasible_objective({"age": np.array([high, low])})
    best, value = (high, low)[at_ends.argmin()], at_ends.min()
    if starts.size and (
        found := minimise_cells(
            lambda panels, positions: problem.assess({"age": ages(panels, positions)}),
            len(starts),
            0,
            1,
            first_cells=1,
            below=value - _TIE * abs(value) if np.isfinite(value) else np.inf,
        )
    ):
        return float(ages(np.array(found[0]), np.array(found[1])))
    return best if np.isfinite(value) else None


def _best_sensible_age(problem: Problem) -> float | None:
    """``best_within_limits``, with the same distrust of great ages as the plain search."""
    life, (low, high) = problem.system["lifetime"], problem.ranges["age"]
    if np.isfinite(high):
        return best_within_limits(problem)
    curve = curve_of(life, rule_of(problem.system))
    if curve.improves_for_ever and low < (oldest := curve.oldest_usual_age * life.mean):
        dip = best_within_limits(problem.narrowed(age=(low, oldest)))
        if dip is not None and dip < oldest:
            return dip
    age = best_within_limits(problem)
    if age is None or age <= _FAR * life.mean:
        return age
    cost, never = problem.feasible_objective({"age": np.array([age, np.inf])})
    return age if cost < never * (1 - _FAR_TIE) else np.inf


def best_age(problem: Problem) -> float | None:
    low, high = problem.ranges["age"]
    if low == high:
        return low if np.isfinite(problem.feasible_objective({"age": low})) else None
    if not problem.is_plain:
        return (
            _best_sensible_age(problem) if problem.seeks_least_cost else best_within_limits(problem)
        )
    age = float(cheapest_ages(problem))
    return None if np.isnan(age) else age
