"""Durations as they were observed: exact, censored at either end or both, and left-truncated."""

from typing import NamedTuple

import numpy as np

from queuemodels.support.fields import Array


class Sample(NamedTuple):
    time: Array  # the age at failure or when found failed, or when last seen running
    failed: Array  # or else right-censored
    entry: Array  # the age at which observation began; above 0, the duration is left-truncated
    units: Array  # how many units the row stands for
    lower: Array  # the last age at which it was known to run: ``time``, unless it was found failed

    @classmethod
    def of(cls, time: Array, failed: Array, entry: Array) -> "Sample":
        """One unit to a row, with exact ages."""
        return cls(time, failed, entry, np.ones(len(time)), time)

    def take(self, rows: Array) -> "Sample":
        return Sample(*(column[rows] for column in self))

    @property
    def failures(self) -> int:
        return int(self.units[self.failed].sum())

    @property
    def running(self) -> int:
        return int(self.units[~self.failed].sum())

    @property
    def found_failed(self) -> Array:
        """Which rows are interval-censored or, with a lower end of 0, left-censored."""
        return self.lower < self.time

    @property
    def is_complete(self) -> bool:
        """Whether every duration was seen from its beginning to its very end."""
        return bool(self.failed.all() and not self.entry.any() and not self.found_failed.any())

    def resampled(self, rng: np.random.Generator) -> "Sample":
        """As many units again, drawn with replacement."""
        if (self.units == 1).all():
            return self.take(rng.integers(len(self.time), size=len(self.time)))
        total = self.units.sum()
        drawn = rng.multinomial(int(total), self.units / total).astype(float)
        return self._replace(units=drawn).take(drawn > 0)

    def resampled_by(self, groups: Array, rng: np.random.Generator) -> "Sample":
        """As many groups again, each drawn with all its rows."""
        names, group = np.unique(groups, return_inverse=True)
        drawn = np.bincount(rng.integers(len(names), size=len(names)), minlength=len(names))[group]
        return self._replace(units=self.units * drawn).take(drawn > 0)


def tally(values: Array, weights: Array) -> tuple[Array, Array]:
    """The different values in order, and the total weight of each."""
    distinct, which = np.unique(values, return_inverse=True)
    return distinct, np.bincount(which, weights, len(distinct))
