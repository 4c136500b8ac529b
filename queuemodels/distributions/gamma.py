"""Gamma times, and Erlang times, which are those with a whole number of stages."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any, overload

import numpy as np
from scipy import special

from queuemodels.distributions.base import MEAN, SCALE, NumberOrGrid
from queuemodels.distributions.smooth import CV_HELP, NEGLIGIBLE, Smooth
from queuemodels.quantities.dimensions import NUMBER
from queuemodels.support.fields import Array, Domain, Number, Numeric


class _GammaShaped(Smooth):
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
        k, tail = self._stages, np.exp(-NEGLIGIBLE)
        bottom = np.maximum(special.gammaincinv(k, tail), 1e-200)
        return np.log(bottom / k), np.log(special.gammainccinv(k + 2, tail) / k)

    @property
    def _mode(self) -> Numeric:
        return self.mean * np.maximum(1 - 1 / self._stages, 0)

    def _time_run(self, t: Numeric) -> Numeric:
        k, x = self._stages, t * self._stages / self.mean
        return self.mean * special.gammainc(k + 1, x) + t * special.gammaincc(k, x)


@dataclass(frozen=True, init=False)
class Erlang(_GammaShaped):
    """The sum of equal exponential stages.

    Parameters
    ----------
    mean
        The average time, above 0.
    k
        The number of stages.

    Examples
    --------
    >>> qm.Erlang(mean=2, k=4).second_moment
    5.0
    """

    mean: Numeric
    k: Numeric
    family = "erlang"
    numbers = (
        MEAN,
        Number("k", "stages", "k", NUMBER, "More stages are more regular.", Domain(1, 1e6, True)),
    )

    def __init__(self, mean: NumberOrGrid, k: int | Array) -> None:
        self._accept(mean=mean, k=k)

    @property
    def _stages(self) -> Numeric:
        return 1.0 * self.k

    def _frozen(self, stats: ModuleType) -> Any:
        return stats.erlang(self.k, scale=self.mean / self.k)


@dataclass(frozen=True, init=False)
class Gamma(_GammaShaped):
    """Gamma times.

    Parameters
    ----------
    mean
        The average time, above 0.
    cv
        The standard deviation divided by the mean.
    shape, scale
        Instead of those two, as ``fit`` prints them.

    Examples
    --------
    >>> qm.Gamma(shape=4, scale=0.5)
    Gamma(mean=2.0, cv=0.5)
    """

    mean: Numeric
    cv: Numeric
    family = "gamma"
    numbers = (MEAN, Number("cv", "variability", "CV", NUMBER, CV_HELP, Domain(0.001, 20)))
    textbook = (Number("shape", "shape", "", NUMBER, "1 over CV².", Domain(0.0025, 1e6)), SCALE)

    @overload
    def __init__(self, mean: NumberOrGrid, cv: NumberOrGrid) -> None: ...
    @overload
    def __init__(self, *, shape: float, scale: float) -> None: ...
    def __init__(
        self,
        mean: NumberOrGrid | None = None,
        cv: NumberOrGrid | None = None,
        *,
        shape: float | None = None,
        scale: float | None = None,
    ) -> None:
        self._accept(mean=mean, cv=cv, shape=shape, scale=scale)

    @classmethod
    def _from_textbook(cls, values: Mapping[str, float]) -> dict[str, float]:
        return {"mean": values["shape"] * values["scale"], "cv": values["shape"] ** -0.5}

    @property
    def shape(self) -> Numeric:
        return self._stages

    @property
    def scale(self) -> Numeric:
        return self.mean / self._stages

    @property
    def _stages(self) -> Numeric:
        return self.cv**-2.0

    def _frozen(self, stats: ModuleType) -> Any:
        return stats.gamma(self.shape, scale=self.scale)
