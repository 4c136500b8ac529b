"""Distributions of the number of jobs X that arrive together."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType, ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from queuemodels.distributions.base import Family, NumberOrGrid
from queuemodels.quantities import dimensions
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


@dataclass(frozen=True, init=False)
class GeometricBatch(BatchSize):
    """Batches of 1, 2, 3, … jobs, each size a fixed factor less likely than the last.

    Parameters
    ----------
    mean
        The average size, 1 or more.

    Examples
    --------
    >>> float(qm.GeometricBatch(4).to_scipy().pmf(1))
    0.25
    """

    mean: Numeric
    family = "geometric"
    numbers = (
        Number(
            "mean",
            "mean size",
            "E[X]",
            dimensions.count("jobs"),
            "Average jobs in one.",
            Domain(1, MAX_BATCH),
        ),
    )

    def __init__(self, mean: NumberOrGrid) -> None:
        self._accept(mean=mean)

    @property
    def pairs(self) -> Numeric:
        return 2 * self.mean * (self.mean - 1)

    def tail_series(self, z: Numeric) -> Numeric:
        return 1 / (1 - z + z / self.mean)

    def _frozen(self, stats: ModuleType) -> Any:
        return stats.geom(1 / self.mean)


@dataclass(frozen=True, init=False)
class FixedBatch(BatchSize):
    """Batches that are all of one size.

    Parameters
    ----------
    size
        The jobs in each.

    Examples
    --------
    >>> qm.FixedBatch(3).mean
    3.0
    """

    size: Numeric
    family = "fixed"
    numbers = (
        Number(
            "size",
            "size",
            "X",
            dimensions.count("jobs"),
            "Jobs in each.",
            Domain(1, MAX_BATCH, True),
        ),
    )

    def __init__(self, size: int | Array) -> None:
        self._accept(size=size)

    @property
    def mean(self) -> Numeric:
        return 1.0 * self.size

    @property
    def pairs(self) -> Numeric:
        return self.mean * (self.mean - 1)

    def tail_series(self, z: Numeric) -> Numeric:
        return (1 - z**self.size) / (1 - z)

    def _frozen(self, stats: ModuleType) -> Any:
        return self._frozen_atoms(stats, [self.size], [1])


@dataclass(frozen=True, init=False)
class TableBatch(BatchSize):
    """Batches with a given chance of each size.

    Parameters
    ----------
    probabilities
        The chances of 1, 2, 3, … jobs. They add up to 1.

    Examples
    --------
    >>> qm.TableBatch([0.5, 0.25, 0.25]).mean
    1.75
    """

    probabilities: tuple[float, ...]
    family = "table"
    lists = MappingProxyType({"probabilities": dimensions.share()})

    def __init__(self, probabilities: ArrayLike) -> None:
        self._accept(probabilities=probabilities)

    @classmethod
    def _checked(cls, raw: Mapping[str, Any], where: str) -> dict[str, Any]:
        return {
            "probabilities": check_probabilities(
                raw["probabilities"], f"{where}.probabilities", MAX_BATCH
            )
        }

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

    def _frozen(self, stats: ModuleType) -> Any:
        return self._frozen_atoms(stats, 1 + np.arange(len(self.probabilities)), self.probabilities)
