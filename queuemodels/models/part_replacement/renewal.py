"""The renewal function M: the mean number of failures by a time, when each gets a new part.

Every lifetime here has a mean of 1. Lifetimes with exact values are in ``jumps.py``.

Regular lifetimes solve the renewal equation on lattices, with Richardson extrapolation; variable
ones invert its transform. The result is kept within G ≤ M ≤ G/(1 − G). Tested in
``tests/models/test_part_replacement.py``, against the Erlang, gamma and uniform renewal functions.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from scipy import fft, special

from queuemodels.distributions import Distribution, Exponential, Uniform
from queuemodels.distributions.smooth import Smooth
from queuemodels.support.fields import Array

_SETTLED = 1e-8  # this near to its asymptote, relatively, M is taken to be on it
FEWEST_LIVES = 12  # in a horizon that ends before M has settled
_MOST_STEPS = 1 << 15
_LEAST_SPREAD = 1e-5  # finer lattices would drown in rounding
_REGULAR_CV = 0.8  # above this, M has a long approach or a steep start, and no waves
_EULER_DAMPING, _EULER_TERMS, _EULER_AVERAGED = 18.4, 20, 12


class Renewals(ABC):
    """M is worked out up to ``horizon``. Beyond it, M is its asymptote, to within ``doubt``."""

    horizon: float = np.inf
    doubt: float = 0.0
    jumps: Array = np.zeros(0)
    bends: Array = np.zeros(0)  # times so close that M cannot wave between two of them

    def __init__(self, life: Distribution) -> None:
        self.life = life
        self.deviation = float(np.sqrt(max(life.second_moment - 1, 0)))

    @abstractmethod
    def _within_horizon(self, times: Array) -> Array: ...

    def asymptote(self, times: Array) -> Array:
        return times + (self.deviation**2 - 1) / 2

    def __call__(self, times: Array) -> Array:
        near = self._within_horizon(np.minimum(times, self.horizon))
        return np.where(times <= self.horizon, near, self.asymptote(times))


def smooth_renewals(life: Distribution) -> Renewals:
    if isinstance(life, Exponential):
        return _Memoryless(life)
    return _OnLattices(life) if life.second_moment <= 1 + _REGULAR_CV**2 else _Inverted(life)


def renewal_quotient(top: Array, chances: Array) -> Array:
    """The power series top/(1 − chances), by the FFT on a circle inside |z| = 1."""
    size = fft.next_fast_len(3 * len(top), real=True)
    damping = np.exp(np.arange(len(top)) * (np.log(1e-14) / size))
    above, below = fft.rfft(np.array([top, chances]) * damping, size)
    return fft.irfft(above / (1 - below), size)[: len(top)] / damping


def _failed_and_run(life: Distribution, times: Array) -> tuple[Array, Array]:
    """P(T ≤ t) and E[min(T, t)], without the slow third part of ``at_age`` where it is slow."""
    if isinstance(life, Smooth):
        return life.cdf(times), life._time_run(times)
    return life.at_age(times, 1.0)[:2]


def _possible(count: Array, failed: Array) -> Array:
    """G ≤ M ≤ G/(1 − G), which settles M at early times, where rounding would swamp it."""
    return np.minimum(np.maximum(count, failed), failed / (1 - failed))


class _Memoryless(Renewals):
    def _within_horizon(self, times: Array) -> Array:
        return times


class _OnLattices(Renewals):
    """The renewal equation with M taken as straight between lattice points, then extrapolated.

    Early times get finer lattices. A spline joins the second and later failures, M − G. Where
    lives are nearly equal, nothing happens between whole numbers of them, so every life is
    shortened by the same amount and those stretches are left out.
    """

    def __init__(self, life: Distribution) -> None:
        super().__init__(life)
        spread = max(self.deviation, _LEAST_SPREAD)
        step = spread / (64 if isinstance(life, Uniform) else 16)  # corners converge slowly
        self._kept = min(step * _MOST_STEPS / FEWEST_LIVES, 1)  # of the mean life
        # Waves in M die as exp(−2π²·variance·t).
        count = min(int((6 + 0.8 / spread**2) / step), _MOST_STEPS)
        while True:
            times, later = self._later_failures(step, count)
            last = self._lengthened(times[3 * count // 4 :])
            away = later[3 * count // 4 :] + life.cdf(last) - self.asymptote(last)
            self.horizon, self.doubt = last[-1], float(np.abs(away).max())
            if self.doubt < _SETTLED * self.horizon or count == _MOST_STEPS:
                break
            count = min(3 * count, _MOST_STEPS)
        self.bends = self._lengthened(np.arange(spread / 2, times[-1], spread / 2))
        if isinstance(life, Uniform):
            self.bends = np.append(self.bends, [2 * life.low, life.low + life.high, 2 * life.high])
        for finer in (step / 4, step / 64, step / 1024):
            if np.interp(128 * finer, times, later) < _SETTLED:
                break
            early, early_later = self._later_failures(finer, 128)
            rest = times > early[-1] + finer
            times, later = np.append(early, times[rest]), np.append(early_later, later[rest])
        self._later = _spline(times, later, check_finite=False)

    def _lengthened(self, times: Array) -> Array:
        return times + np.round(times / self._kept) * (1 - self._kept)

    def _shortened(self, times: Array) -> Array:
        lives, half = np.round(times), self._kept / 2
        return lives * self._kept + np.clip(times - lives, -half, half)

    def _later_failures(self, step: float, count: int) -> tuple[Array, Array]:
        times = np.arange(2 * count + 3) * (step / 2)
        failed, run = _failed_and_run(self.life, times + (1 - self._kept))

        def solved(stride: int) -> Array:
            # Each life is shared between its two nearest lattice points, which keeps the mean.
            outlasting = np.diff(run[::stride]) / times[stride]
            chances = -np.diff(outlasting, prepend=1)
            return renewal_quotient(failed[::stride][:-1], chances)

        extrapolated = (4 * solved(1)[::2] - solved(2)) / 3
        return times[:-1:2], extrapolated - failed[:-1:2]

    def _within_horizon(self, times: Array) -> Array:
        failed = self.life.cdf(times)
        later = self._later(self._shortened(times) if self._kept < 1 else times)
        count = _possible(failed + later, failed)
        if isinstance(self.life, Uniform):
            return np.maximum(count, times // self.life.high)
        return count


class _Inverted(Renewals):
    """Abate and Whitt's Euler inversion at times spread over 28 decades, joined by a spline."""

    def __init__(self, life: Distribution) -> None:
        super().__init__(life)
        times = 2.0 ** np.concatenate(
            [np.arange(-46, -8, 1), np.arange(-40, 80) / 5, np.arange(32, 97) / 2]
        )
        order = np.arange(_EULER_TERMS + _EULER_AVERAGED + 1)
        weights = (-1.0) ** order * special.bdtrc(order - _EULER_TERMS - 1, _EULER_AVERAGED, 0.5)
        weights[0] /= 2
        s = np.outer(1 / times, _EULER_DAMPING / 2 + 1j * np.pi * order)
        excess, failed, is_late = life.excess_transform(s), life.cdf(times), times > 1
        # What is inverted is the small part: M − t late on, and M − G early.
        first = 1 - s * excess
        small = np.where(is_late[:, None], first - excess, first**2) / (s**2 * excess)
        inverse = np.exp(_EULER_DAMPING / 2) / times * (small.real @ weights)
        count = _possible(inverse + np.where(is_late, times, failed), failed)
        logs = np.log(np.where(failed > 1e-9, count / self._rough(times), 1))
        self.horizon = times[-1]
        self._correction = _spline(np.log(times), logs)
        self._earliest = times[0]

    def _rough(self, times: Array) -> Array:
        """Something smooth that starts as G and ends as t."""
        failed, run = _failed_and_run(self.life, times)
        return failed * times / run

    def asymptote(self, times: Array) -> Array:
        return times * (self._within_horizon(np.array(self.horizon)) / self.horizon)

    def _within_horizon(self, times: Array) -> Array:
        correction = self._correction(np.log(np.maximum(times, self._earliest)))
        count = _possible(self._rough(times) * np.exp(correction), self.life.cdf(times))
        return np.maximum(count, times - 1)


def _spline(x: Array, y: Array, check_finite: bool = True) -> Callable[..., Array]:
    # Imported here: it brings most of SciPy with it, and only the block rule needs it.
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(x, y, 5, check_finite=check_finite)
