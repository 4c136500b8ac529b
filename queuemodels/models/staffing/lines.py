"""The waiting line while every server is busy.

With j waiting it grows at the rate λ and shrinks at cμ + jθ, so j has the weight
Π λ/(cμ + iθ) over i from 1 to j. Every share here is of the time that all servers are busy, which
is also that of the arrivals who find them so.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from scipy import special

from queuemodels.numerics import poisson
from queuemodels.support.fields import Array, Numeric

# A load that equals the capacity but for rounding is an overload.
LOAD_ROUNDING = 1e-11


def fewest_that_keep_up(load: Numeric) -> Numeric:
    return np.floor(load * (1 + LOAD_ROUNDING)) + 1


class WaitingLine(ABC):
    log_weight: Numeric  # of all lengths together; NaN without a steady state
    mean_length: Numeric
    p_full: Numeric = 0.0
    p_open: Numeric = 1.0

    @abstractmethod
    def longer_than(self, length: Numeric) -> Numeric:
        """P(more than ``length`` are waiting), for a length of 0 or more."""

    @abstractmethod
    def still_waiting(self, time: Numeric) -> Numeric:
        """The share of arrivals who join, and are still in the line after ``time``."""

    @abstractmethod
    def served_within(self, time: Numeric) -> Numeric:
        """The share of arrivals who join, and whose service starts within ``time``."""


class PatientLine(WaitingLine):
    """No limit, and nobody gives up: the length is geometric and the wait exponential."""

    def __init__(self, arrivals: Numeric, capacity: Numeric) -> None:
        keeps_up = arrivals * (1 + LOAD_ROUNDING) < capacity
        self.spare = np.where(keeps_up, capacity - arrivals, np.nan)
        self.load = arrivals / capacity
        self.log_weight = np.log(capacity / self.spare)
        self.mean_length = arrivals / self.spare

    def longer_than(self, length: Numeric) -> Numeric:
        return self.load ** (length + 1)

    def still_waiting(self, time: Numeric) -> Numeric:
        return np.exp(-self.spare * time)

    def served_within(self, time: Numeric) -> Numeric:
        return -np.expm1(-self.spare * time)


class ImpatientLine(WaitingLine):
    """No limit, and jobs give up: the weights are Poisson terms of mean λ/θ, from cμ/θ on."""

    def __init__(self, arrivals: Numeric, capacity: Numeric, abandonment: Numeric) -> None:
        # In a grid, a rate of 0 stands among others. One far below rounding gives the same answer.
        self.abandonment = np.where(abandonment > 0, abandonment, 1e-60 * capacity)
        self.first, self.mean = capacity / self.abandonment, arrivals / self.abandonment
        log_weight, self.mean_length = poisson.sum_from(self.first, self.mean)
        is_stable = (abandonment > 0) | (arrivals * (1 + LOAD_ROUNDING) < capacity)
        self.log_weight = np.where(is_stable, log_weight, np.nan)

    def longer_than(self, length: Numeric) -> Numeric:
        first, mean, steps = self.first, self.mean, length + 1
        # ln Π (first + i)/first, without the difference of two huge numbers.
        rise = special.gammaln(steps) - special.betaln(first + 1, steps) - steps * np.log(first)
        log_share = steps * np.log(mean / first) - rise - self.log_weight
        log_share = log_share + poisson.sum_from(first + steps, mean)[0]
        return self._tail_share(log_share, first, first + steps, mean)

    def still_waiting(self, time: Numeric) -> Numeric:
        return np.exp(-self.abandonment * time) * self._outlasts(self.first, self.log_weight, time)

    def served_within(self, time: Numeric) -> Numeric:
        # The waits of those who are served are those of a line that moves faster by θ.
        first = self.first + 1
        late = self._outlasts(first, poisson.sum_from(first, self.mean)[0], time)
        served = np.where(
            self.mean > first,
            self.first * -np.expm1(-self.log_weight) / self.mean,
            1 - self.mean_length / self.mean,
        )
        return served * (1 - late)

    def _outlasts(self, first: Numeric, log_weight: Numeric, time: Numeric) -> Numeric:
        """The chance that a job that never gave up would wait longer than ``time``."""
        decay = self.abandonment * time
        thinned = self.mean * np.exp(-decay)
        log_share = -first * decay - self.mean * np.expm1(-decay) - log_weight
        log_share = log_share + poisson.sum_from(first, thinned)[0]
        return self._tail_share(log_share, first, first, thinned)

    def _tail_share(
        self, log_share: Numeric, first: Numeric, start: Numeric, mean: Numeric
    ) -> Numeric:
        """A Poisson tail over the whole line's. In overload its logarithm has lost its digits."""
        share, is_overloaded = np.exp(np.minimum(log_share, 0)), self.log_weight > 100
        if not np.any(is_overloaded):
            return share
        direct = special.gammainc(start, mean) / special.gammainc(first, self.mean)
        return np.where(is_overloaded, direct, share)


class LimitedLine(WaitingLine):
    """A finite room: sums over its places, which run along a last axis."""

    def __init__(
        self, arrivals: Numeric, capacity: Numeric, abandonment: Numeric, room: Numeric
    ) -> None:
        self.lengths = np.arange(int(np.max(room)) + 1)
        self.capacity, self.abandonment, self.room = map(_per_place, (capacity, abandonment, room))
        self.speeds = self.capacity + self.lengths * self.abandonment
        logs = _log_products(_per_place(arrivals) / self.speeds)
        logs = np.where(self.lengths <= self.room, logs, -np.inf)
        largest = logs.max(axis=-1, keepdims=True)
        weights = np.exp(logs - largest)
        total = weights.sum(axis=-1, keepdims=True)
        self.shares = weights / total
        self.log_weight = (largest + np.log(total))[..., 0]
        self.mean_length = self.shares @ self.lengths
        self.p_full = self.shares.sum(axis=-1, where=self.lengths == self.room)
        self.p_open = self._joining.sum(axis=-1)

    @cached_property
    def _joining(self) -> Array:
        return np.where(self.lengths < self.room, self.shares, 0)

    def longer_than(self, length: Numeric) -> Numeric:
        return (self.shares * (self.lengths > _per_place(length))).sum(axis=-1)

    def still_waiting(self, time: Numeric) -> Numeric:
        late = self._outlasts(self.capacity, time) * np.exp(-self.abandonment * _per_place(time))
        return (self._joining * late).sum(axis=-1)

    def served_within(self, time: Numeric) -> Numeric:
        served = self._joining * self.capacity / (self.speeds + self.abandonment)
        return (served * (1 - self._outlasts(self.capacity + self.abandonment, time))).sum(axis=-1)

    def _outlasts(self, last_rate: Array, time: Numeric) -> Array:
        """For each j, the chance that steps at ``last_rate`` + iθ, i ≤ j, outlast ``time``."""
        time = _per_place(time)
        span = time * special.exprel(-self.abandonment * time)
        rates = last_rate + (self.lengths - 1) * self.abandonment
        terms = np.exp(_log_products(rates * span / self.lengths) - last_rate * time)
        return np.minimum(terms.cumsum(axis=-1), 1)


def _per_place(value: Numeric) -> Array:
    return np.asarray(value)[..., None]


def _log_products(factors: Array) -> Array:
    """ln of the running products along the last axis, with 1 in place of the first factor."""
    logs = np.log(factors)
    logs[..., 0] = 0
    return logs.cumsum(axis=-1)


def line_of(
    arrivals: Numeric, capacity: Numeric, abandonment: Numeric, room: Numeric | None
) -> WaitingLine:
    if room is not None:
        return LimitedLine(arrivals, capacity, abandonment, room)
    if np.any(abandonment) or np.ndim(abandonment):
        return ImpatientLine(arrivals, capacity, abandonment)
    return PatientLine(arrivals, capacity)
