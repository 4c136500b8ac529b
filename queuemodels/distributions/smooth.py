"""What gamma, Weibull and lognormal times share: a smooth density with one peak.

Where no closed form exists, integrals are taken over y = ln(T / mean), where these densities are
analytic and fall away fast. Fixed rules then reach about 1e-12 and, unlike adaptive quadrature,
evaluate a whole grid in one call.

Tested in ``tests/distributions/test_families.py``, against SciPy's adaptive quadrature.
"""

from abc import abstractmethod
from functools import lru_cache

import numpy as np

from queuemodels.distributions._kernels import BLOCK, atoms_slope, atoms_table, atoms_transform
from queuemodels.distributions.base import AtAge, Distribution
from queuemodels.support.fields import Array, Numeric

NEGLIGIBLE = 36.0  # e^(−36) is below double precision
CV_HELP = "Standard deviation divided by the mean: near 0 is regular, 1 is as exponential."


def _panel_rule() -> tuple[Array, Array]:
    """Gauss–Legendre on [0, 1], in panels that narrow towards 1, where integrands drop fastest."""
    x, w = np.polynomial.legendre.leggauss(20)
    edges = np.array([0, 0.45, 0.75, 0.9, 1])
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()


_NODES, _WEIGHTS = _panel_rule()


class Smooth(Distribution):
    @abstractmethod
    def _log_time_density(self, y: Numeric) -> Numeric:
        """The density of y = ln(T / mean)."""

    @property
    @abstractmethod
    def _log_time_span(self) -> tuple[Numeric, Numeric]:
        """The range of y outside which neither probability nor E[T²] has any weight."""

    @property
    @abstractmethod
    def _mode(self) -> Numeric: ...

    @abstractmethod
    def _time_run(self, t: Numeric) -> Numeric:
        """E[min(T, t)]."""

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        bottom, top = self._log_time_span
        # Before 1e-14/rate the exponential clock has not moved, so the cdf covers that part.
        start = np.maximum(t, np.maximum(self.mean * np.exp(bottom), 1e-14 / rate))
        first = np.log(start / self.mean)
        span = np.clip(top - first, 0, np.log1p(NEGLIGIBLE / (rate * start)))
        total, count = 0.0, 1 + BLOCK // np.size(span)
        for i in range(0, len(_NODES), count):
            step = np.multiply.outer(_NODES[i : i + count], span)
            waited = start - t + start * np.expm1(step)
            values = np.exp(-rate * waited) * self._log_time_density(first + step)
            total += np.tensordot(_WEIGHTS[i : i + count], values, 1)
        failed = self.cdf(t)
        return AtAge(failed, self._time_run(t), total * span + (self.cdf(start) - failed))

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        def density(t: Numeric) -> Numeric:
            return self._log_time_density(np.log(t / self.mean)) / t

        inside = np.where(start > 0, start, end)
        low = np.minimum(density(inside), density(end))
        high = density(np.clip(self._mode, inside, end))
        return np.where(start > 0, low, 0.0), np.where(start > 0, high, np.inf)


class ByQuadrature(Smooth):
    """Transforms by the trapezoid rule in y, which converges exponentially."""

    @property
    @abstractmethod
    def _strip(self) -> Numeric:
        """How far from the real axis the density of y stays small and analytic, at most π/2."""

    def _rule(self, turned: bool) -> tuple[Array, Array]:
        """Nodes and weights. For complex s the path is turned, so that nothing oscillates."""
        y = _path(*self._log_time_span, self._strip, turned)
        weights = self._log_time_density(y)
        return np.moveaxis(np.exp(y), 0, -1), np.moveaxis(weights / weights.sum(0), 0, -1)

    @property
    def _shape(self) -> Numeric:
        return getattr(self, self.numbers[1].key)

    def _unit_rule(self, turned: bool) -> tuple[Array, Array]:
        shape = self._shape
        return self._rule(turned) if np.ndim(shape) else _shared_rule(type(self), shape, turned)

    def _for_every_shape(self, x: Array) -> Array:
        """The turned rule, where each x meets each shape: similar shapes share their nodes."""
        shapes, key = np.asarray(self._shape), self.numbers[1].key
        octaves = np.floor(np.log2(self._strip)).ravel()
        table = np.empty((x.size, shapes.size), complex)
        for octave in np.unique(octaves):
            group = self.changed(**{key: shapes.ravel()[octaves == octave]})
            bottom, top = group._log_time_span
            y = _path(np.min(bottom), np.max(top), np.min(group._strip), turned=True)
            weights = group._log_time_density(y[:, None])
            table[:, octaves == octave] = atoms_table(x, np.exp(y), weights)
        return table[tuple(np.arange(a.size).reshape(a.shape) for a in (x, shapes))]

    def excess_transform(self, s: Numeric) -> Numeric:
        x = s * self.mean
        if not np.iscomplexobj(x):
            return atoms_transform(x, *self._unit_rule(False))
        mirrored, shapes = x.real + 1j * np.abs(x.imag), np.size(self._shape)
        if shapes > 1 and np.broadcast(x, self._shape).size == np.size(x) * shapes:
            upper = self._for_every_shape(mirrored)
        else:
            upper = atoms_transform(mirrored, *self._unit_rule(True))
        return np.where(x.imag < 0, np.conj(upper), upper)

    def excess_slope(self, s: Numeric) -> Numeric:
        return self.mean * atoms_slope(s * self.mean, *self._unit_rule(False))


def _path(bottom: Numeric, top: Numeric, strip: Numeric, turned: bool) -> Array:
    step = strip * (0.09 if turned else 0.2)
    count = int(np.max((top - bottom) / step)) + 2
    return np.linspace(bottom, top, count) - (0.5j * strip if turned else 0)


@lru_cache(maxsize=64)
def _shared_rule(family: type[ByQuadrature], shape: float, turned: bool) -> tuple[Array, Array]:
    return family.unchecked(mean=1.0, **{family.numbers[1].key: shape})._rule(turned)
