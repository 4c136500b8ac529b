"""Lognormal times."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from queuemodels.distributions.base import MEAN
from queuemodels.distributions.smooth import CV_HELP, ByQuadrature
from queuemodels.support.fields import Domain, Number, Numeric


@dataclass(frozen=True)
class Lognormal(ByQuadrature):
    """Lognormal times, by mean and coefficient of variation."""

    mean: Numeric
    cv: Numeric
    family = "lognormal"
    numbers = (MEAN, Number("cv", "variability", "CV", "", CV_HELP, Domain(0.001, 1000)))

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
