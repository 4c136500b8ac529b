"""Distributions of the number of jobs X that arrive together."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from queuemodels.distributions.base import Family
from queuemodels.support.fields import Array, Domain, Number, Numeric, check_probabilities

MAX_BATCH = 10_000


class BatchSize(Family, ABC):
    mean: Numeric

    @property
    @abstractmethod
    def pairs(self) -> Numeric:
        """E[X(X − 1)]."""

    @abstractmethod
    def tail_series(self, z: Numeric) -> Numeric:
        """Σ P(X > k) zᵏ, which is (1 − E[z^X]) / (1 − z), for |z| < 1."""


@dataclass(frozen=True)
class GeometricBatch(BatchSize):
    """Sizes 1, 2, 3, …, each a fixed factor less likely than the last."""

    mean: Numeric
    family = "geometric"
    numbers = (
        Number("mean", "mean", "E[X]", "jobs", "Average jobs in one.", Domain(1, MAX_BATCH)),
    )

    @property
    def pairs(self) -> Numeric:
        return 2 * self.mean * (self.mean - 1)

    def tail_series(self, z: Numeric) -> Numeric:
        return 1 / (1 - z + z / self.mean)


@dataclass(frozen=True)
class FixedBatch(BatchSize):
    """Every batch has ``size`` jobs."""

    size: Numeric
    family = "fixed"
    numbers = (Number("size", "size", "X", "jobs", "Jobs in each.", Domain(1, MAX_BATCH, True)),)

    @property
    def mean(self) -> Numeric:
        return 1.0 * self.size

    @property
    def pairs(self) -> Numeric:
        return self.mean * (self.mean - 1)

    def tail_series(self, z: Numeric) -> Numeric:
        return (1 - z**self.size) / (1 - z)


@dataclass(frozen=True)
class TableBatch(BatchSize):
    """``probabilities`` of a batch of 1, 2, 3, … jobs."""

    probabilities: tuple[float, ...]
    family = "table"

    @classmethod
    def read(cls, raw: Mapping[str, Any], where: str) -> Self:
        return cls(check_probabilities(raw["probabilities"], f"{where}.probabilities", MAX_BATCH))

    @property
    def _tail(self) -> Array:
        tail = np.cumsum(self.probabilities[::-1])[::-1]
        return tail / tail[0]

    @property
    def mean(self) -> Numeric:
        return float(self._tail.sum())

    @property
    def pairs(self) -> Numeric:
        return float(2 * np.arange(len(self.probabilities)) @ self._tail)

    def tail_series(self, z: Numeric) -> Numeric:
        return np.polyval(self._tail[::-1], z)
