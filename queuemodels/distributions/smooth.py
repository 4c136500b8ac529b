"""Gamma, Erlang, Weibull and lognormal: smooth densities with one peak.

Where no closed form exists, integrals are taken over y = ln(T / mean), where these densities are
analytic and fall away fast. Fixed rules then reach about 1e-12 and, unlike adaptive quadrature,
evaluate a whole grid in one call.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy import special

from queuemodels.distributions._kernels import BLOCK, atoms_slope, atoms_table, atoms_transform
from queuemodels.distributions.base import MEAN, AtAge, Distribution
from queuemodels.support.fields import Array, Domain, Number, Numeric

_NEGLIGIBLE = 36.0  # e^(−36) is below double precision
_CV_HELP = "Standard deviation divided by the mean: near 0 is regular, 1 is as exponential."


def _panel_rule() -> tuple[Array, Array]:
    """Gauss–Legendre on [0, 1], in panels that narrow towards 1, where integrands drop fastest."""
    x, w = np.polynomial.legendre.leggauss(20)
    edges = np.array([0, 0.45, 0.75, 0.9, 1])
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (x + 1)).ravel(), (half * w).ravel()


_NODES, _WEIGHTS = _panel_rule()


class _Smooth(Distribution):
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
        span = np.clip(top - first, 0, np.log1p(_NEGLIGIBLE / (rate * start)))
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


class _GammaShaped(_Smooth):
    @property
    @abstractmethod
    def _stages(self) -> Numeric: ...

    @property
    def second_moment(self) -> Numeric:
        return self.mean**2 * (1 + 1 / self._stages)

    def cdf(self, t: Numeric) -> Numeric:
        return special.gammainc(self._stages, t * self._stages / self.mean)

    def excess_transform(self, s: Numeric) -> Numeric:
        x = s * self.mean + 1e-150
        # SciPy's log1p, unlike NumPy's, keeps its digits for small complex arguments.
        return -np.expm1(-self._stages * special.log1p(x / self._stages)) / x

    def excess_slope(self, s: Numeric) -> Numeric:
        x, k = s * self.mean + 1e-100, self._stages
        # The chance of two or more Poisson(s) events in T, from whichever side is accurate.
        few = special.betainc(2, k, x / (x + k))
        many = 1 - (k / (x + k)) ** k * (1 + x * k / (x + k))
        return -self.mean * np.where(x > 1e3 * k, many, few) / x**2

    def _log_time_density(self, y: Numeric) -> Numeric:
        k = self._stages
        stirling = np.log(k / (2 * np.pi)) / 2 - 1 / (12 * k) + 1 / (360 * k**3)
        constant = np.where(k > 200, stirling, k * np.log(k) - k - special.gammaln(k))
        return np.exp(constant + k * (y - np.expm1(y)))

    @property
    def _log_time_span(self) -> tuple[Numeric, Numeric]:
        k, tail = self._stages, np.exp(-_NEGLIGIBLE)
        bottom = np.maximum(special.gammaincinv(k, tail), 1e-200)
        return np.log(bottom / k), np.log(special.gammainccinv(k + 2, tail) / k)

    @property
    def _mode(self) -> Numeric:
        return self.mean * np.maximum(1 - 1 / self._stages, 0)

    def _time_run(self, t: Numeric) -> Numeric:
        k, x = self._stages, t * self._stages / self.mean
        return self.mean * special.gammainc(k + 1, x) + t * special.gammaincc(k, x)


@dataclass(frozen=True)
class Erlang(_GammaShaped):
    """The sum of ``k`` equal exponential stages."""

    mean: Numeric
    k: Numeric
    family = "erlang"
    numbers = (
        MEAN,
        Number("k", "stages", "k", "", "More stages are more regular.", Domain(1, 1e6, True)),
    )

    @property
    def _stages(self) -> Numeric:
        return 1.0 * self.k


@dataclass(frozen=True)
class Gamma(_GammaShaped):
    """Gamma times, by mean and coefficient of variation."""

    mean: Numeric
    cv: Numeric
    family = "gamma"
    numbers = (MEAN, Number("cv", "variability", "CV", "", _CV_HELP, Domain(0.001, 20)))

    @property
    def _stages(self) -> Numeric:
        return self.cv**-2.0


class _ByQuadrature(_Smooth):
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
            group = replace(self, **{key: shapes.ravel()[octaves == octave]})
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
def _shared_rule(family: type, shape: float, turned: bool) -> tuple[Array, Array]:
    return family(1.0, shape)._rule(turned)


@dataclass(frozen=True)
class Weibull(_ByQuadrature):
    """Weibull times, by mean and shape. A shape above 1 means wear."""

    mean: Numeric
    shape: Numeric
    family = "weibull"
    numbers = (
        MEAN,
        Number(
            "shape",
            "shape",
            "",
            "",
            "Above 1 the risk rises with age; 1 is exponential; below 1 it falls.",
            Domain(0.1, 1000),
        ),
    )

    @property
    def _log_scale(self) -> Numeric:
        return -special.gammaln(1 + 1 / self.shape)

    @property
    def scale(self) -> Numeric:
        return self.mean * np.exp(self._log_scale)

    @property
    def second_moment(self) -> Numeric:
        return self.scale**2 * special.gamma(1 + 2 / self.shape)

    def _hazard_total(self, t: Numeric) -> Numeric:
        return np.minimum(t / self.scale, 1e4 ** (1 / self.shape)) ** self.shape

    def cdf(self, t: Numeric) -> Numeric:
        return -np.expm1(-self._hazard_total(t))

    def _log_time_density(self, y: Numeric) -> Numeric:
        z = self.shape * (y - self._log_scale)
        z = np.where(np.real(z) > 20, 20, z)
        return self.shape * np.exp(z - np.exp(z))

    @property
    def _log_time_span(self) -> tuple[Numeric, Numeric]:
        top = np.log(1.5 * special.gammainccinv(1 + 2 / self.shape, np.exp(-_NEGLIGIBLE)))
        return self._log_scale - 32 / self.shape, self._log_scale + top / self.shape

    @property
    def _strip(self) -> Numeric:
        return np.pi / 2 / np.maximum(self.shape, 1)

    @property
    def _mode(self) -> Numeric:
        return self.scale * np.maximum(1 - 1 / self.shape, 0) ** (1 / self.shape)

    def _time_run(self, t: Numeric) -> Numeric:
        x = self._hazard_total(t)
        return self.mean * special.gammainc(1 + 1 / self.shape, x) + t * np.exp(-x)


@dataclass(frozen=True)
class Lognormal(_ByQuadrature):
    """Lognormal times, by mean and coefficient of variation."""

    mean: Numeric
    cv: Numeric
    family = "lognormal"
    numbers = (MEAN, Number("cv", "variability", "CV", "", _CV_HELP, Domain(0.001, 1000)))

    @property
    def log_sd(self) -> Numeric:
        return np.sqrt(np.log1p(self.cv**2))

    @property
    def second_moment(self) -> Numeric:
        return self.mean**2 * (1 + self.cv**2)

    def _score(self, t: Numeric) -> Numeric:
        return np.log(np.maximum(t / self.mean, 1e-300)) / self.log_sd + self.log_sd / 2

    def cdf(self, t: Numeric) -> Numeric:
        return special.ndtr(self._score(t))

    def _log_time_density(self, y: Numeric) -> Numeric:
        sd = self.log_sd
        return np.exp(-((y / sd + sd / 2) ** 2) / 2) / (sd * np.sqrt(2 * np.pi))

    @property
    def _log_time_span(self) -> tuple[Numeric, Numeric]:
        sd = self.log_sd
        return -sd * (8 + sd / 2), sd * (8 + 1.5 * sd)

    @property
    def _strip(self) -> Numeric:
        return 1 / np.hypot(2 / np.pi, 0.45 / self.log_sd)

    @property
    def _mode(self) -> Numeric:
        return self.mean * np.exp(-1.5 * self.log_sd**2)

    def _time_run(self, t: Numeric) -> Numeric:
        score = self._score(t)
        return self.mean * special.ndtr(score - self.log_sd) + t * special.ndtr(-score)
