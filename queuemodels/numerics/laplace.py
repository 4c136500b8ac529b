"""Distribution functions and percentiles of many random times, from their Laplace transforms.

The Bromwich integral by the trapezoid rule is a damped Fourier series (Abate and Whitt). One set
of terms gives P(T ≤ t) for every t between a third of a *horizon* and the horizon, so finding a
percentile needs no further transforms. The last terms are tapered, which makes the series
converge fast wherever the function is smooth. Terms are doubled until two tapers agree. Known
jumps are taken out of the transform, and added back exactly.

Tested through the waits in ``tests/models/one_server/test_waits.py``, against M/M/1, M/D/1 and a
job-by-job simulation.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import special

from queuemodels.support.fields import Array

_DAMPING = 20.0  # e^(−20) of the function one period later leaks into each value
_FIRST_TERMS = 80
_ACCURACY = 1e-6  # relative, in time, with the first terms; it eases as they are doubled
_HALVINGS = 36
_ROUNDING = 1e-13
_TIE = 1e-11  # a jump at 0 that reaches a share but for rounding reaches it
_POINTS_AT_ONCE = 256
# For each move of the horizon, the least share of it at which a percentile is accepted. A half
# gives the horizon that ``within`` would use; less ends any dithering between two.
_NEAREST = [0.499] * 4 + [0.35] * 36
PERIOD = 2.0  # in horizons


class Transforms(ABC):
    """Random times of 0 or more, numbered from 0. ``points`` is an array of such numbers.

    Neighbouring points are asked for together, so those that share work should be neighbours.
    """

    mean: Array
    unit: Array  # horizons are this times a power of 2

    @abstractmethod
    def transform(self, points: Array, horizons: Array, s: Array) -> Array:
        """E[e^(−sT/horizon)], with a row for each point and a column for each s."""

    @abstractmethod
    def jumps(self, point: int, until: float) -> tuple[Array, Array]:
        """Times above 0 at which the function jumps, and by how much. Any may be left out."""

    @abstractmethod
    def may_jump(self, points: Array) -> Array:
        """Where ``jumps`` is worth asking."""

    @abstractmethod
    def terms_range(self, points: Array, horizons: Array) -> tuple[Array, Array]:
        """The fewest terms that would show the finest detail, and the most that are affordable."""

    def at_zero(self, points: Array) -> Array:
        """P(T = 0), which is the transform at infinity."""
        mass = self.transform(points, self.unit[points], np.array([1e40 + 0j]))[:, 0].real
        return np.where(mass > _TIE, mass + _TIE, 0)


def _arguments(start: int, stop: int) -> Array:
    return (_DAMPING + 2j * np.pi * np.arange(start, stop)) / PERIOD


@cache
def _weights(count: int) -> Array:
    """Columns that sum a series to the function, to its slope, and to its doubtful part."""
    s, position = _arguments(0, count), np.arange(count) / count
    kept, fewer = (special.erfc(12 * (position - middle)) / 2 for middle in (0.58, 0.42))
    weights = 2 / PERIOD * np.column_stack([kept / s, kept, (kept - fewer) / s])
    weights[0] /= 2
    return weights


def _decays(times: Array, start: int, stop: int) -> Array:
    """e^(−st), with a row for each time. Running products are much quicker than exponentials."""
    factors = np.empty((len(times), stop - start), complex)
    factors[:, 0] = np.exp(-times * _arguments(start, start + 1))
    factors[:, 1:] = np.exp(-2j * np.pi / PERIOD * times)[:, None]
    return np.cumprod(factors, axis=1, out=factors)


class _Series:
    """The series of some points. Times are in horizons."""

    def __init__(self, laws: Transforms, points: Array, horizons: Array, with_jumps: bool) -> None:
        self.laws, self.points, self.horizons = laws, points, horizons
        self.terms = np.zeros((len(points), 0), complex)
        found = {
            row: laws.jumps(int(points[row]), PERIOD * horizons[row])
            for row in np.flatnonzero(laws.may_jump(points) & with_jumps)
        }
        width = max((len(times) for times, _ in found.values()), default=0)
        self.jump_times, self.jump_sizes = np.zeros((2, len(points), width))
        for row, (times, sizes) in found.items():
            self.jump_times[row, : len(times)] = times / horizons[row]
            self.jump_sizes[row, : len(times)] = sizes

    def double(self) -> None:
        start = self.terms.shape[1]
        stop = 2 * start or _FIRST_TERMS
        more = self.laws.transform(self.points, self.horizons, _arguments(start, stop))
        for row in np.flatnonzero(self.jump_sizes.any(axis=1)):
            real = self.jump_sizes[row] > 0
            times, sizes = self.jump_times[row, real], self.jump_sizes[row, real]
            # Term 40a + b factors into a part for a and a part for b.
            fine = _decays(times, start, start + 40) * sizes[:, None]
            coarse = np.exp(-2j * np.pi / PERIOD * np.outer(np.arange(0, stop - start, 40), times))
            more[row] -= (coarse @ fine).ravel()
        self.terms = np.hstack([self.terms, more])

    def keep(self, rows: Array) -> None:
        self.points, self.horizons = self.points[rows], self.horizons[rows]
        self.terms = self.terms[rows]
        self.jump_times, self.jump_sizes = self.jump_times[rows], self.jump_sizes[rows]

    def _sums(self, times: Array) -> Array:
        count = self.terms.shape[1]
        return (self.terms * _decays(-times, 0, count)) @ _weights(count)

    def within(self, times: Array) -> Array:
        passed = self.jump_times <= times[:, None] * (1 + _ROUNDING)
        return self._sums(times)[:, 0].real + (self.jump_sizes * passed).sum(axis=1)

    def is_settled(self, times: Array) -> Array:
        """Whether more terms would change nothing that matters at these times."""
        count = self.terms.shape[1]
        _, density, doubt = self._sums(times).T
        allowed = _ACCURACY * (count / _FIRST_TERMS) ** 1.5 * (times * np.abs(density.real) + 0.01)
        fewest, most = self.laws.terms_range(self.points, self.horizons)
        return (~(np.abs(doubt) > allowed) & (count >= fewest)) | (2 * count > most)

    def worst_error(self, times: Array) -> Array:
        """Generous even with the first terms, which may be smoothing over jumps and steps."""
        _, density, doubt = self._sums(times).T
        return 20 * np.abs(doubt) + 0.05 * times * np.abs(density.real) + _ACCURACY

    def crossing(self, share: float) -> Array:
        """The first time in (0, 1] at which the function reaches ``share``; ∞ if none."""
        high, step = np.ones(len(self.points)), 1.0
        is_reached = self.within(high) >= share
        for _ in range(_HALVINGS):
            step /= 2
            high = np.where(self.within(high - step) >= share, high - step, high)
        on_jump = np.abs(self.jump_times - high[:, None]) <= 2 * step
        jump = (self.jump_times * on_jump).max(axis=1, initial=0)
        return np.where(is_reached, np.where(jump > 0, jump, high), np.inf)


def _refine(
    laws: Transforms,
    points: Array,
    times: Array,
    read: Callable[[_Series], Array],
    with_jumps: bool = True,
) -> None:
    """Double the terms of series that reach ``times``, until ``read`` says that each is done."""
    # Horizons come from a short list, so that nearby times share their transforms.
    horizons = laws.unit[points] * np.exp2(np.ceil(np.log2(times / laws.unit[points])))
    for start in range(0, len(points), _POINTS_AT_ONCE):
        part = slice(start, start + _POINTS_AT_ONCE)
        series = _Series(laws, points[part], horizons[part], with_jumps)
        while series.points.size:
            series.double()
            series.keep(~read(series))


def within(laws: Transforms, times: Array, compared_with: float | None = None) -> Array:
    """P(T ≤ time), for one time of 0 or more at each point.

    Where it is plainly above or below ``compared_with``, a value between the two may be given.
    """
    shares = np.ones(len(times))
    is_zero = times < 1e-40 * laws.unit
    if is_zero.any():
        shares[is_zero] = laws.at_zero(np.flatnonzero(is_zero))
    # Further out, by Markov's inequality, the share is 1 to within the series' own error.
    is_open = ~is_zero & (times < 1e9 * laws.mean)

    def glance(share: float, series: _Series) -> Array:
        at = times[series.points] / series.horizons
        is_exact = series.is_settled(at) & ~laws.may_jump(series.points)
        error = np.where(is_exact, 0, series.worst_error(at))
        gap = series.within(at) - share
        shares[series.points] = share + gap - np.sign(gap) * error
        is_open[series.points] = np.abs(gap) < 1.5 * error
        return np.ones(len(at), bool)

    def read(series: _Series) -> Array:
        at = times[series.points] / series.horizons
        shares[series.points] = series.within(at)
        return series.is_settled(at)

    if compared_with is not None:
        first_look = partial(glance, compared_with)
        _refine(laws, np.flatnonzero(is_open), times[is_open], first_look, with_jumps=False)
    _refine(laws, np.flatnonzero(is_open), times[is_open], read)
    return np.clip(shares, 0, 1)


def percentile(laws: Transforms, share: float) -> Array:
    """The least time t with P(T ≤ t) ≥ ``share``, at each point."""
    times = laws.mean * (0.3 + 2 * share)
    is_open = laws.at_zero(np.arange(len(times))) < share

    def read(nearest: float, series: _Series) -> Array:
        at = series.crossing(share)
        is_missed = (at < nearest) | (at > 1)
        times[series.points] = np.clip(at, 1 / 64, 1.9) * series.horizons
        is_open[series.points] = is_missed
        return is_missed | series.is_settled(np.minimum(at, 1))

    times[~is_open] = 0
    for nearest in _NEAREST:
        points = np.flatnonzero(is_open & (times > 1e-40 * laws.unit))
        if not points.size:
            break
        _refine(laws, points, times[points], partial(read, nearest))
    return times
