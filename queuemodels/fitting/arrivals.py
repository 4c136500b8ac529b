"""A stream of arrivals: its rate, its batches and its day."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from queuemodels.distributions import BatchSize, FixedBatch, TableBatch
from queuemodels.fitting.weeks import Day
from queuemodels.support.fields import Array


@dataclass(frozen=True, eq=False)
class Arrivals:
    gaps: Array  # between batches, while open
    sizes: Array
    has_batches: bool  # more shared times than the rounding of times explains
    profile: tuple[Array, Array]  # hour of the day (or middle of a slice of time), and the rate
    is_hourly: bool
    # For counts, ``gaps`` has the periods' lengths and ``sizes`` their arrivals.
    is_counted: bool = False
    day: Day | None = None  # where one rate, or one time for a job, will not do for all periods
    usual_day: Day | None = None  # the same, wherever the log has times of day

    @property
    def busiest(self) -> "Arrivals":
        """Those of the day's busiest period."""
        if self.day is None:
            return self
        at = [int(np.argmax(self.day.arrival_rates))]
        return steady_count(self.day.observed[at], self.day.counts[at])

    def resampled(self, rng: np.random.Generator) -> "Arrivals":
        if self.is_counted:
            return replace(self, sizes=rng.poisson(self.sizes))
        gaps = rng.choice(self.gaps, len(self.gaps))
        return replace(self, gaps=gaps, sizes=rng.choice(self.sizes, len(self.sizes)))

    @property
    def batch_rate(self) -> float:
        return float(1 / self.gaps.mean()) if self.has_batches else self.rate

    @property
    def rate(self) -> float:
        """Jobs per unit time."""
        return float(self.sizes.mean() / self.gaps.mean())

    @property
    def batch(self) -> BatchSize:
        if not self.has_batches or self.sizes.min() == self.sizes.max():
            return FixedBatch(int(self.sizes[0]) if self.has_batches else 1)
        return TableBatch(tuple((np.bincount(self.sizes)[1:] / len(self.sizes)).tolist()))

    def to_dict(self) -> dict[str, Any]:
        rates = {"rate": self.rate, "batch_rate": self.batch_rate, "batch": self.batch.to_dict()}
        return rates | ({"day": self.day.to_dict()} if self.day else {})


def steady_count(lengths: Array, counts: Array) -> Arrivals:
    """So many arrivals in stretches of these lengths, at unknown times of day."""
    profile = np.array([lengths.sum() / 2]), np.array([counts.sum() / lengths.sum()])
    return Arrivals(lengths, counts, False, profile, False, True)
