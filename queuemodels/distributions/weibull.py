"""Weibull times."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any, overload

import numpy as np
from scipy import special

from queuemodels.distributions.base import MEAN, SCALE, NumberOrGrid
from queuemodels.distributions.smooth import NEGLIGIBLE, ByQuadrature
from queuemodels.quantities.dimensions import NUMBER
from queuemodels.support.fields import Domain, Number, Numeric


@dataclass(frozen=True, init=False, repr=False)
class Weibull(ByQuadrature):
    """Weibull times, by their mean and shape.

    The first argument is the mean, not the scale (the characteristic life η) that reliability texts
    put first. For that, write ``Weibull(scale=1000, shape=2)``.

    Parameters
    ----------
    mean
        The average time, above 0.
    shape
        Above 1 the risk rises with age, which is wear.
    scale
        Instead of ``mean``: the age by which 63.2% have ended, as ``fit`` prints it.

    Examples
    --------
    >>> qm.Weibull(1000, 2)
    Weibull(mean=1000.0, shape=2.0, scale=1128.38)
    >>> life = qm.Weibull(scale=1000, shape=2)
    >>> round(life.mean), round(life.to_scipy().ppf(0.1))
    (886, 325)
    """

    mean: Numeric
    shape: Numeric
    family = "weibull"
    numbers = (
        MEAN,
        Number(
            "shape",
            "shape",
            "",
            NUMBER,
            "Above 1 the risk rises with age; 1 is exponential; below 1 it falls.",
            Domain(0.1, 1000),
        ),
    )
    textbook = (SCALE, numbers[1])

    @overload
    def __init__(self, mean: NumberOrGrid, shape: NumberOrGrid) -> None: ...
    @overload
    def __init__(self, *, scale: float, shape: float) -> None: ...
    def __init__(
        self,
        mean: NumberOrGrid | None = None,
        shape: NumberOrGrid | None = None,
        *,
        scale: float | None = None,
    ) -> None:
        if mean is not None and isinstance(scale, float | int):
            self._accept(mean=mean, shape=shape)
            if np.allclose(scale, self.scale, rtol=1e-5, atol=0):  # all three, as in the repr
                return
        self._accept(mean=mean, shape=shape, scale=scale)

    def __repr__(self) -> str:
        scale = "" if np.ndim(self.scale) else f", scale={self.scale:.6g}"
        return f"Weibull(mean={self.mean!r}, shape={self.shape!r}{scale})"

    @classmethod
    def _from_textbook(cls, values: Mapping[str, float]) -> dict[str, float]:
        shape = values["shape"]
        return {"mean": values["scale"] * math.gamma(1 + 1 / shape), "shape": shape}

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
        top = np.log(1.5 * special.gammainccinv(1 + 2 / self.shape, np.exp(-NEGLIGIBLE)))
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

    def _frozen(self, stats: ModuleType) -> Any:
        return stats.weibull_min(self.shape, scale=self.scale)
