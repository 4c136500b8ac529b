"""Weibull times."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from queuemodels.distributions.base import MEAN
from queuemodels.distributions.smooth import NEGLIGIBLE, ByQuadrature
from queuemodels.support.fields import Domain, Number, Numeric


@dataclass(frozen=True)
class Weibull(ByQuadrature):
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
