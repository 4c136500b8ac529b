"""Lognormal times."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any, overload

import numpy as np
from scipy import special

from queuemodels.distributions.base import MEAN, NumberOrGrid
from queuemodels.distributions.smooth import CV_HELP, ByQuadrature
from queuemodels.quantities.dimensions import NUMBER
from queuemodels.support.fields import Domain, Number, Numeric


@dataclass(frozen=True, init=False)
class Lognormal(ByQuadrature):
    """Times whose logarithm is normal.

    Parameters
    ----------
    mean
        The average time, above 0.
    cv
        The standard deviation divided by the mean.
    log_mean, log_sd
        Instead of those two: the mean and standard deviation of the logarithm, as ``fit`` prints
        them.

    Examples
    --------
    >>> round(qm.Lognormal(log_mean=0, log_sd=1).mean, 4)
    1.6487
    """

    mean: Numeric
    cv: Numeric
    family = "lognormal"
    numbers = (MEAN, Number("cv", "variability", "CV", NUMBER, CV_HELP, Domain(0.001, 1000)))
    textbook = (
        Number("log_mean", "log mean", "", NUMBER, "The mean of ln T.", Domain(-41, 41)),
        Number(
            "log_sd", "log deviation", "", NUMBER, "The deviation of ln T.", Domain(0.001, 3.716)
        ),
    )

    @overload
    def __init__(self, mean: NumberOrGrid, cv: NumberOrGrid) -> None: ...
    @overload
    def __init__(self, *, log_mean: float, log_sd: float) -> None: ...
    def __init__(
        self,
        mean: NumberOrGrid | None = None,
        cv: NumberOrGrid | None = None,
        *,
        log_mean: float | None = None,
        log_sd: float | None = None,
    ) -> None:
        self._accept(mean=mean, cv=cv, log_mean=log_mean, log_sd=log_sd)

    @classmethod
    def _from_textbook(cls, values: Mapping[str, float]) -> dict[str, float]:
        variance = values["log_sd"] ** 2
        return {
            "mean": math.exp(values["log_mean"] + variance / 2),
            "cv": math.sqrt(math.expm1(variance)),
        }

    @property
    def log_mean(self) -> Numeric:
        return np.log(self.mean) - self.log_sd**2 / 2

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

    def _frozen(self, stats: ModuleType) -> Any:
        return stats.lognorm(self.log_sd, scale=np.exp(self.log_mean))
