"""Families whose transforms are short closed forms."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import Any, overload

import numpy as np

from queuemodels.distributions._kernels import decay_moment
from queuemodels.distributions.base import MEAN, AtAge, Distribution, NumberOrGrid
from queuemodels.errors import InputError
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.support.fields import (
    NON_NEGATIVE,
    Number,
    Numeric,
)


@dataclass(frozen=True, init=False)
class Exponential(Distribution):
    """Memoryless times.

    Parameters
    ----------
    mean
        The average time, above 0.
    rate
        Instead of ``mean``: 1 over it.

    Examples
    --------
    >>> qm.Exponential(rate=4)
    Exponential(mean=0.25)
    """

    mean: Numeric
    family = "exponential"
    numbers = (MEAN,)
    textbook = (Number("rate", "rate", "", RATE, "1 over the mean."),)

    @overload
    def __init__(self, mean: NumberOrGrid) -> None: ...
    @overload
    def __init__(self, *, rate: float) -> None: ...
    def __init__(self, mean: NumberOrGrid | None = None, *, rate: float | None = None) -> None:
        self._accept(mean=mean, rate=rate)

    @classmethod
    def _from_textbook(cls, values: Mapping[str, float]) -> dict[str, float]:
        return {"mean": 1 / values["rate"]}

    @property
    def rate(self) -> Numeric:
        return 1 / self.mean

    @property
    def second_moment(self) -> Numeric:
        return 2 * self.mean**2

    def cdf(self, t: Numeric) -> Numeric:
        return -np.expm1(-t / self.mean)

    def excess_transform(self, s: Numeric) -> Numeric:
        return 1 / (1 + s * self.mean)

    def excess_slope(self, s: Numeric) -> Numeric:
        return -self.mean / (1 + s * self.mean) ** 2

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        failed = self.cdf(t)
        return AtAge(failed, self.mean * failed, np.exp(-t / self.mean) / (1 + rate * self.mean))

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        return np.exp(-end / self.mean) / self.mean, np.exp(-start / self.mean) / self.mean

    def _frozen(self, stats: ModuleType) -> Any:
        return stats.expon(scale=self.mean)


@dataclass(frozen=True, init=False)
class Deterministic(Distribution):
    """Always the same time.

    Parameters
    ----------
    mean
        That time. 0 means no startup, or no vacation.

    Examples
    --------
    >>> qm.Deterministic(2).second_moment
    4.0
    """

    mean: Numeric
    family = "deterministic"
    numbers = (Number("mean", "mean", "", TIME, "The fixed length.", NON_NEGATIVE),)

    def __init__(self, mean: NumberOrGrid) -> None:
        self._accept(mean=mean)

    @property
    def second_moment(self) -> Numeric:
        return self.mean**2

    def cdf(self, t: Numeric) -> Numeric:
        return np.where(t >= self.mean, 1.0, 0.0)

    def excess_transform(self, s: Numeric) -> Numeric:
        return decay_moment(0, s * self.mean)

    def excess_slope(self, s: Numeric) -> Numeric:
        return -self.mean * decay_moment(1, s * self.mean)

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        failed, run = self.cdf(t), np.minimum(t, self.mean)
        return AtAge(failed, run, (1 - failed) * np.exp(-rate * (self.mean - run)))

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        return 0.0, np.where((start < self.mean) & (self.mean <= end), np.inf, 0.0)

    def _frozen(self, stats: ModuleType) -> Any:
        return self._frozen_atoms(stats, [self.mean], [1])


@dataclass(frozen=True, init=False)
class Uniform(Distribution):
    """Any time between two ends, all equally likely.

    Parameters
    ----------
    low, high
        The shortest and the longest time.

    Examples
    --------
    >>> float(qm.Uniform(1, 3).mean)
    2.0
    """

    low: Numeric
    high: Numeric
    family = "uniform"
    numbers = (
        Number("low", "shortest", "", TIME, "The shortest possible time.", NON_NEGATIVE),
        Number("high", "longest", "", TIME, "The longest possible time."),
    )

    def __init__(self, low: NumberOrGrid, high: NumberOrGrid) -> None:
        self._accept(low=low, high=high)

    @classmethod
    def _checked(cls, raw: Mapping[str, Any], where: str) -> dict[str, Any]:
        ends = super()._checked(raw, where)
        if ends["low"] >= ends["high"]:
            raise InputError(
                f"{where}.low ({ends['low']:g}) must be below {where}.high ({ends['high']:g}). "
                "For a fixed time, use the deterministic family."
            )
        return ends

    @property
    def _width(self) -> Numeric:
        # A grid over `low` or `high` can cross them; such points have no value.
        return np.where(self.low < self.high, self.high - self.low, np.nan)[()]

    @property
    def mean(self) -> Numeric:
        return self.low + self._width / 2

    @property
    def second_moment(self) -> Numeric:
        return self.mean**2 + self._width**2 / 12

    def cdf(self, t: Numeric) -> Numeric:
        return np.clip((t - self.low) / self._width, 0, 1)

    def excess_transform(self, s: Numeric) -> Numeric:
        low, width = self.low, self._width
        ramp = decay_moment(0, s * width) - decay_moment(1, s * width)
        return (low * decay_moment(0, s * low) + np.exp(-s * low) * width * ramp) / self.mean

    def excess_slope(self, s: Numeric) -> Numeric:
        low, width = self.low, self._width
        m0, m1, m2 = (decay_moment(power, s * width) for power in range(3))
        ramp = width * (low * (m0 - m1) + width * (m1 - m2))
        return -(low**2 * decay_moment(1, s * low) + np.exp(-s * low) * ramp) / self.mean

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        failed = self.cdf(t)
        run = np.minimum(t, self.low) + self._width * failed * (1 - failed / 2)
        ahead = (1 - failed) * decay_moment(0, rate * self._width * (1 - failed))
        return AtAge(failed, run, np.exp(-rate * np.maximum(self.low - t, 0)) * ahead)

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        inside = (start >= self.low) & (end <= self.high)
        touches = (end > self.low) & (start < self.high)
        return inside / self._width, touches / self._width

    def _stretched(self, factor: float) -> Distribution:
        return self.changed(low=self.low * factor, high=self.high * factor)

    def _frozen(self, stats: ModuleType) -> Any:
        return stats.uniform(self.low, self.high - self.low)
