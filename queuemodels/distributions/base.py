"""What every distribution offers the models."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from queuemodels.support.fields import Number, Numeric

MEAN = Number("mean", "mean", "", "{times}", "The average length.")


@dataclass(frozen=True)
class Family:
    """A distribution as a scenario stores it: a family name and its parameters."""

    family: ClassVar[str]
    # Parameters that are single numbers. Each may also be an array, to evaluate a grid at once.
    numbers: ClassVar[tuple[Number, ...]] = ()

    @classmethod
    def parameter_names(cls) -> list[str]:
        return [field.name for field in fields(cls)]

    @classmethod
    def read(cls, raw: Mapping[str, Any], where: str) -> Self:
        """Build from a mapping that has exactly this family's keys, checking each value."""
        return cls(**{n.key: n.domain.check(raw[n.key], f"{where}.{n.key}") for n in cls.numbers})

    def to_dict(self) -> dict[str, Any]:
        values = {name: np.asarray(getattr(self, name)).tolist() for name in self.parameter_names()}
        return {"family": self.family, **values}


class AtAge(NamedTuple):
    """A lifetime T seen from age t, where U is an independent exponential time."""

    failed: Numeric  # P(T ≤ t)
    time_run: Numeric  # E[min(T, t)]
    fails_soon: Numeric  # P(t < T ≤ t + U)


class Distribution(Family, ABC):
    """The distribution of a length of time T. Every method broadcasts."""

    mean: Numeric

    @property
    @abstractmethod
    def second_moment(self) -> Numeric:
        """E[T²]."""

    @abstractmethod
    def cdf(self, t: Numeric) -> Numeric:
        """P(T ≤ t)."""

    @abstractmethod
    def excess_transform(self, s: Numeric) -> Numeric:
        """∫ e^(−st) P(T > t) dt / E[T], for complex s with Re s ≥ 0.

        The usual transform is 1 − s·E[T] times this. This form keeps its digits as s → 0.
        """

    @abstractmethod
    def excess_slope(self, s: Numeric) -> Numeric:
        """The derivative of ``excess_transform`` at real s."""

    @abstractmethod
    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        """See ``AtAge``; U has the given rate and t is finite."""

    @abstractmethod
    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        """Proven lower and upper bounds on the density over (start, end]; ∞ across a jump."""

    def with_mean(self, mean: Numeric) -> "Distribution":
        """The same shape, stretched to another mean."""
        if "mean" in self.parameter_names():
            return replace(self, mean=mean)  # type: ignore[call-arg]
        factor = mean / self.mean
        return _Stretched(self, factor) if np.ndim(factor) else self._stretched(float(factor))

    def _stretched(self, factor: float) -> "Distribution":
        """Families that have no ``mean`` parameter return a member of their own family."""
        return _Stretched(self, factor)


@dataclass(frozen=True)
class _Stretched(Distribution):
    """``factor`` times a time from ``base``, for a whole grid of factors."""

    base: Distribution
    factor: Numeric

    @property
    def mean(self) -> Numeric:
        return self.base.mean * self.factor

    @property
    def second_moment(self) -> Numeric:
        return self.base.second_moment * self.factor**2

    def cdf(self, t: Numeric) -> Numeric:
        return self.base.cdf(t / self.factor)

    def excess_transform(self, s: Numeric) -> Numeric:
        return self.base.excess_transform(s * self.factor)

    def excess_slope(self, s: Numeric) -> Numeric:
        return self.base.excess_slope(s * self.factor) * self.factor

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        seen = self.base.at_age(t / self.factor, rate * self.factor)
        return seen._replace(time_run=seen.time_run * self.factor)

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        low, high = self.base.density_range(start / self.factor, end / self.factor)
        return low / self.factor, high / self.factor
