"""Branch and bound on the age limit, with a proven gap."""

from typing import NamedTuple

import numpy as np

from queuemodels.models.age_replacement.pair import LinearForms, Terms, terms_at
from queuemodels.models.framework.base import Found
from queuemodels.models.framework.problem import Problem
from queuemodels.support.fields import Array, Numeric

_TARGET_GAP = 1e-7
_ROUNDING = 1e-9  # added to every gap; far above the error of the integrals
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


class Bounds:
    """Evaluates a problem's objective at ages, and bounds it from below between them."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.system = problem, problem.system
        self.forms = LinearForms(problem.system)
        top, self.bottom = self._form(problem.goal)
        self.top = problem.sign * top
        self.limits = [
            side * (top - bound * bottom)
            for key, side, bound in problem.bounds()
            for top, bottom in [self._form(key)]
        ]

    def _form(self, key: str) -> tuple[Numeric, Numeric]:
        model, prices = self.problem.model, self.problem.costs
        if key != "cost":
            return model.measure(key).formula(self.forms)
        return sum(prices[c.key] * self._form(c.per)[0] for c in model.costs), self.forms.total

    def split(self, ages: Array) -> tuple[Intervals, Array]:
        """The intervals between each row's ages, and the objective there (∞ if infeasible)."""
        terms = np.array(np.broadcast_arrays(*terms_at(self.system, ages)))
        values = np.tensordot(self.top, terms, 1) / np.tensordot(self.bottom, terms, 1)
        for limit in self.limits:
            values = np.where(np.tensordot(limit, terms, 1) <= 0, values, np.inf)
        first, last = (part.reshape(len(terms), -1) for part in (terms[..., :-1], terms[..., 1:]))
        return Intervals(ages[..., :-1].ravel(), ages[..., 1:].ravel(), first, last), values

    def lower(self, spans: Intervals, level: float, use_slopes: bool = True) -> Array:
        """A bound on the objective over each interval, tightest near ``level``; ∞ if infeasible."""
        slopes = self._slope_ranges(spans) if use_slopes else None
        shortfall = _least(self.top - level * self.bottom, spans, slopes)
        bound = level + shortfall / (self.bottom @ np.where(shortfall < 0, spans.first, spans.last))
        for limit in self.limits:
            bound = np.where(_least(limit, spans, slopes) > 0, np.inf, bound)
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
    grid = problem.system["lifetime"].mean * np.geomspace(1e-3, 1e2, 120)
    ages = np.array([low, *grid[(low < grid) & (grid < high)], 2 * low, high])
    ages = np.unique(np.minimum(ages, high))
    spans, values = bounds.split(ages)
    at_ends = {high: values[-1], low: values[0]}
    age, best, proven = low, np.inf, np.inf
    for _ in range(40):
        if values.min() < best:
            age, best = ages.flat[values.argmin()], values.min()
        lower = bounds.lower(spans, best if np.isfinite(best) else 0.0)
        width = (spans.end - spans.start) / spans.end
        in_doubt = lower < (best - _TARGET_GAP * abs(best) if np.isfinite(best) else np.inf)
        # Around the best age, go on for its digits after the gap is already proven.
        beside = (spans.start <= age) & (age <= spans.end) & (spans.start > 0) & (lower < best)
        keep = (in_doubt & ~(width < 1e-13)) | (beside & (width > 1e-7))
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
    for end, value in at_ends.items():
        # A saving lost in rounding is no reason to prefer a huge age to "never".
        if value <= best + 1e-11 * abs(best):
            age, best = end, value
            break
    gap = max(best - proven, 0) / abs(best) + _ROUNDING if best else 0.0
    return Found({"age": float(age)}, float(gap))
