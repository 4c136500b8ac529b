"""Branch and bound on the age limit, with a proven gap.

The cost and each limit are ratios of linear forms in a few terms, which are bounded over an
interval of ages. An interval is split until its lower bound is within the gap of the incumbent. No
interval is dropped without its bound entering the gap that is reported. Tested in
``tests/conformance/test_optima.py``: no policy of a dense grid beats the result.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.models.age_replacement.pair import LinearForms, Terms, terms_at
from queuemodels.models.framework.ages import ends_between
from queuemodels.models.framework.base import Found, Problem
from queuemodels.support.fields import Array, Numeric

_TARGET_GAP = 1e-7
_ROUNDING = 1e-9  # added to every gap; far above the error of the integrals
_CANCELLATION = 1e-14  # of the terms that are added and subtracted
_CLEARANCE = 1e-10
_FIRST_AGES = np.geomspace(1e-3, 1e2, 120)  # in mean lifetimes
_PIECES = 12
_MOST_INTERVALS = 30_000


class Intervals(NamedTuple):
    """Age intervals, with the terms (rows) at each one's two ends."""

    start: Array
    end: Array
    first: Array
    last: Array

    def where(self, keep: Array) -> "Intervals":
        return Intervals(*(values[..., keep] for values in self))


class _Limit(NamedTuple):
    form: Array  # at most 0 where the limit is met
    bottom: Array  # 0 for the stay in a state that is never entered, which counts as a stay of 0
    allows_zero: bool


class Bounds:
    """Evaluates a problem's objective at ages, and bounds it from below between them."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.system = problem, problem.system
        self.forms = LinearForms(problem.system)
        top, self.bottom = self._form(problem.goal)
        self.top = problem.sign * top
        self.limits = [self._limit(*bound) for bound in problem.bounds()]

    def _limit(self, key: str, side: int, bound: float) -> _Limit:
        top, bottom = self._form(key)
        form = side * (top - bound * bottom)
        # Near age 0 and at great ages the terms cancel, and rounding must not pass for compliance.
        return _Limit(form + _CANCELLATION * np.abs(form), bottom, side * bound >= 0)

    def _form(self, key: str) -> tuple[Numeric, Numeric]:
        model, prices = self.problem.model, self.problem.costs
        if key != "cost":
            return model.measure(key).formula(self.forms)
        return sum(prices[c.key] * self._form(c.per)[0] for c in model.costs), self.forms.total

    def split(self, ages: Array) -> tuple[Intervals, Array]:
        """The intervals between each row's ages, and the objective there (∞ if infeasible)."""
        terms = np.array(np.broadcast_arrays(*terms_at(self.system, ages)))
        values = np.tensordot(self.top, terms, 1) / np.tensordot(self.bottom, terms, 1)
        for form, bottom, allows_zero in self.limits:
            is_entered = np.tensordot(bottom, terms, 1) > _noise(bottom, terms)
            is_met = np.tensordot(form, terms, 1) <= _slack(form, terms)
            values = np.where(np.where(is_entered, is_met, allows_zero), values, np.inf)
        first, last = (part.reshape(len(terms), -1) for part in (terms[..., :-1], terms[..., 1:]))
        return Intervals(ages[..., :-1].ravel(), ages[..., 1:].ravel(), first, last), values

    def noise(self, spans: Intervals, age: float) -> float:
        """The objective's rounding error near an age that ends one of the intervals."""
        terms = spans.last[:, np.argmax(spans.end >= age)]
        return _noise(self.top, terms) / (self.bottom @ terms or np.inf)

    def lower(self, spans: Intervals, level: float, use_slopes: bool = True) -> Array:
        """A bound on the objective over each interval, tightest near ``level``; ∞ if infeasible."""
        slopes = self._slope_ranges(spans) if use_slopes else None
        shortfall = _least(self.top - level * self.bottom, spans, slopes)
        bound = level + shortfall / (self.bottom @ np.where(shortfall < 0, spans.first, spans.last))
        for form, bottom, allows_zero in self.limits:
            is_broken = _least(form, spans, slopes) > _slack(form, spans.last)
            if not allows_zero:
                is_broken |= -_least(-bottom, spans, slopes) <= _noise(bottom, spans.first)
            bound = np.where(is_broken, np.inf, bound)
        return bound

    def _slope_ranges(self, spans: Intervals) -> tuple[Array, Array]:
        """The least and greatest slope of each term: x′ = μ(1 − G), G′ = g, q′ = μ(q − G)."""
        rate = self.system["repair_rate"]
        end = np.where(np.isinf(spans.end), 2 * spans.start + 1, spans.end)
        densities = self.system["lifetime"].density_range(spans.start, end)
        first, last = Terms(*spans.first), Terms(*spans.last)
        ranges = []
        for near, far, density in zip((first, last), (last, first), densities, strict=True):
            dg = np.minimum(density, 1e100) + np.zeros_like(end)
            dx, dq = rate * (1 - far.g), rate * np.maximum(near.q - far.g, 0)
            products = (dx * near.g + near.x * dg, dg * near.q + near.g * dq)
            ranges.append(np.array([0 * dx, dx, 2 * near.x * dx, dg, dq, *products]))
        return ranges[0], ranges[1]


def _noise(form: Array, terms: Array) -> Numeric:
    return _CANCELLATION * np.tensordot(np.abs(form), terms, 1)


def _slack(limit: Array, terms: Array) -> Numeric:
    """Once every machine fails first, planned work is exactly 0, whatever the rounding says."""
    return 2 * _noise(limit, terms) * (Terms(*terms).g == 1)


def _least(form: Array, spans: Intervals, slopes: tuple[Array, Array] | None) -> Array:
    """A lower bound on a linear form of the rising terms, over each interval."""
    plus, minus = np.maximum(form, 0), np.minimum(form, 0)
    by_ends = plus @ spans.first + minus @ spans.last
    if slopes is None:
        return by_ends
    # The form lies above a line falling from the left end and a line rising to the right end.
    fall = -np.minimum(plus @ slopes[0] + minus @ slopes[1], 0)
    rise = np.maximum(plus @ slopes[1] + minus @ slopes[0], 0)
    left, right, width = form @ spans.first, form @ spans.last, spans.end - spans.start
    crossing = (left * rise + right * fall - fall * rise * width) / (fall + rise)
    by_slopes = np.fmin(crossing, np.minimum(left, right))
    return np.where(
        np.isfinite(width) & (np.maximum(fall, rise) < 1e60), np.fmax(by_ends, by_slopes), by_ends
    )


def _subdivide(spans: Intervals) -> Array:
    start, end = spans.start[:, None], spans.end[:, None]
    steps = np.linspace(0, 1, _PIECES + 1)
    ages = np.where(start > 0, start + (end - start) * steps, end * 4.0 ** ((steps - 1) * _PIECES))
    ages = np.where(np.isinf(end), start * 2.0 ** (steps * _PIECES), ages)
    ages[:, 0], ages[:, -1] = spans.start, spans.end
    return ages


def best_age(problem: Problem) -> Found | None:
    low, high = problem.ranges["age"]
    bounds = Bounds(problem)
    grid = problem.system["lifetime"].mean * _FIRST_AGES
    ages = np.array([low, *grid[(low < grid) & (grid < high)], 2 * low, high])
    ages = np.unique(np.minimum(ages, high))
    spans, values = bounds.split(ages)
    at_ends = {high: values[-1], low: values[0]}
    age, best, proven, noise = low, np.inf, np.inf, 0.0
    for _ in range(40):
        if values.min() < best:
            age, best = ages.flat[values.argmin()], values.min()
            noise = bounds.noise(spans, age)
        lower = bounds.lower(spans, best if np.isfinite(best) else 0.0)
        # No bound holds across a jump, but in the end there is no other age between the ends.
        lower[spans.end <= np.nextafter(spans.start, np.inf)] = np.inf
        in_doubt = lower < (best - _TARGET_GAP * abs(best) - noise if np.isfinite(best) else np.inf)
        # Around the best age, go on for its digits after the gap is already proven.
        beside = (spans.start <= age) & (age <= spans.end) & (spans.start > 0) & (lower < best)
        keep = in_doubt | (beside & (spans.start < spans.end * (1 - 1e-7)))
        keep[np.argsort(np.where(keep, lower, np.inf))[_MOST_INTERVALS:]] = False
        proven = min(proven, lower[~keep].min(initial=np.inf))
        if not keep.any():
            break
        ages = _subdivide(spans.where(keep))
        spans, values = bounds.split(ages)
    else:
        proven = min(proven, lower.min())
    if not np.isfinite(best):
        return None
    age, best = _clear_of_jumps(bounds, age, best)
    for end, value in at_ends.items():
        # A saving lost in rounding is no reason to prefer a huge age to "never".
        if value <= best + 1e-11 * abs(best) + noise:
            age, best = end, value
            break
    gap = max(best - proven - noise, 0) / abs(best) + _ROUNDING if abs(best) > noise else 0.0
    return Found({"age": float(age)}, float(gap))


def _clear_of_jumps(bounds: Bounds, age: float, value: float) -> tuple[float, float]:
    """An age that is not so near below a jump that rounding could carry it across."""
    earlier = age * (1 - _CLEARANCE)
    lifetime, low = bounds.system["lifetime"], bounds.problem.ranges["age"][0]
    if earlier < low or not ends_between(lifetime, age, age * (1 + _CLEARANCE)):
        return age, value
    there = bounds.split(np.array([earlier, age]))[1][0]
    return (earlier, there) if there <= value + _TARGET_GAP * abs(value) else (age, value)
