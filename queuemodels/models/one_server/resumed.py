"""The queue behind ``startup`` and ``batch_vacations``: service resumes after each repair.

The number present is that of the plain M[x]/G/1 queue whose service is the completion time H
(service plus repairs), plus the number present at a random moment before service starts. A model
supplies only how jobs gather while its server is off. A server that is left on (N = 0) is the
plain queue alone.

Tested in ``tests/models/test_formulas.py``, against Pollaczek–Khinchine and full Markov chains.
"""

from abc import abstractmethod

import numpy as np
from scipy import fft

from queuemodels.distributions import BatchSize, FixedBatch
from queuemodels.models.framework.outcome import grid_shape
from queuemodels.models.framework.state import Values, WaitingState, measure
from queuemodels.models.one_server.queue import SwitchedQueue
from queuemodels.models.one_server.switched import (
    stable,
)
from queuemodels.models.one_server.waits.distribution import WaitDistribution
from queuemodels.numerics.series import coefficients, pick
from queuemodels.quantities.dimensions import SHARE_OF_TIME, TIME
from queuemodels.support.fields import Array, Numeric

_SINGLE = FixedBatch(1)


def batch_of(system: Values) -> BatchSize:
    return system.get("batch", _SINGLE)


def at_service_rate(system: Values, policy: Values) -> Values:
    """The system with its service stretched to the policy's rate, if the policy has one."""
    if "service_rate" not in policy:
        return system
    return {**system, "service": system["service"].with_mean(1 / policy["service_rate"])}


def slowest_rate(system: Values) -> Numeric:
    """The service rate at which service and repairs would take all the time."""
    repairs = 1 + system["breakdown_rate"] * system["repair"].mean
    return system["arrival_rate"] * batch_of(system).mean * repairs


def completion_load(system: Values) -> Numeric:
    """ρ_H: the share of time that service and repairs take."""
    return slowest_rate(system) * system["service"].mean


def crowding(system: Values) -> Numeric:
    """r²E[H²] + λX₂E[H], which over 2(1 − ρ_H) is the mean queue of a server that is always on."""
    service, repair, batch = system["service"], system["repair"], batch_of(system)
    stretch = 1 + system["breakdown_rate"] * repair.mean
    completion_square = (
        stretch**2 * service.second_moment
        + system["breakdown_rate"] * service.mean * repair.second_moment
    )
    job_rate, pair_rate = (system["arrival_rate"] * size for size in (batch.mean, batch.pairs))
    return job_rate**2 * completion_square + pair_rate * service.mean * stretch


class ResumedQueue(SwitchedQueue, WaitingState):
    share_error = 1e-7

    def settle(self, system: Values, threshold: Numeric, gathered: Numeric, pairs: Numeric) -> None:
        """Solve, given π₁ = E[Π] and π₂ = E[Π(Π − 1)] for the number Π present at switch-on.

        Where the threshold is 0, any positive π₁ will do.
        """
        self.system, self.threshold, self.gathered = system, threshold, gathered
        self.batch = batch = batch_of(system)
        self.is_switched = switched = np.greater(threshold, 0)
        service, repair, startup = system["service"], system["repair"], system["startup"]
        self.breakdown_rate = system["breakdown_rate"]
        self.job_rate = rate = system["arrival_rate"] * batch.mean
        pair_rate = system["arrival_rate"] * batch.pairs
        load = completion_load(system)
        exists = stable(load)
        self.capacity_used = self.share_serving = load = load * exists

        self.startup_jobs = rate * startup.mean
        self.cycle_jobs = gathered + self.startup_jobs
        cycle_pairs = (
            pairs
            + 2 * gathered * self.startup_jobs
            + (pair_rate * startup.mean + rate**2 * startup.second_moment)
        )
        self.mean_before_service = switched * (
            cycle_pairs / (2 * self.cycle_jobs) - batch.pairs / (2 * batch.mean)
        )
        self.mean_present = load + crowding(system) / (2 * (1 - load)) + self.mean_before_service
        self.cycle_rate = rate * (1 - load) * (switched / self.cycle_jobs)
        self.share_off = self.cycle_rate * gathered / rate
        self.share_idle = (1 - load) * ~switched
        self.share_busy = rate * service.mean * exists
        self.share_broken = self.share_busy * self.breakdown_rate * repair.mean

    def if_switched(self, value: Numeric) -> Numeric:
        """The value of something that belongs to a cycle; NaN for a server that is left on."""
        return np.where(self.is_switched, value, np.nan)

    @abstractmethod
    def gathering(self, z: Array) -> Numeric:
        """The series C for which 1 − Π(z) = (1 − z) · C(z) · Σ_{j<N} φⱼzʲ."""

    @abstractmethod
    def level_weights(self, size: int) -> Array:
        """φⱼ for j below ``size``, along the first axis: the coefficients of 1/((1 − z)·C(z))."""

    def _series(self, size: int) -> tuple[Array, Array, Array]:
        """Series A and B, free of N, with G(z) = (A(z) · Σ_{j<N} φⱼzʲ + B(z)) / jobs per cycle.

        The third series is G(z) when N = 0.
        """
        system = self.system
        service, repair, startup = system["service"], system["repair"], system["startup"]

        def all_three(z: Array) -> Array:
            # Each `*_tail` is (1 − E[z^arrivals]) / (1 − z) for the arrivals in one such time.
            stream = system["arrival_rate"] * self.batch.tail_series(z)
            s = stream * (1 - z)
            stretch = 1 + self.breakdown_rate * repair.mean * repair.excess_transform(s)
            completion_tail = (
                stream * stretch * service.mean * service.excess_transform(s * stretch)
            )
            startup_tail = stream * startup.mean * startup.excess_transform(s)
            at_departures = (1 - (1 - z) * completion_tail) / (1 - completion_tail)
            # A departing job also sees the rest of its own batch; a random moment does not.
            plain_queue = (1 - self.capacity_used) * at_departures * self.job_rate / stream
            waiting = self.gathering(z) * (1 - (1 - z) * startup_tail)
            left_on = (1 - self.capacity_used) * at_departures
            each = plain_queue * waiting, plain_queue * startup_tail, left_on
            return np.stack(np.broadcast_arrays(*each), -1)

        series = coefficients(all_three, size, len(grid_shape(system)))
        return series[..., 0], series[..., 1], series[..., 2]

    def probabilities(self, size: int) -> Array:
        spread, extra, left_on = self._series(size)
        if not self.is_switched:
            return left_on
        weights = self.level_weights(min(size, int(self.threshold)))
        length = fft.next_fast_len(2 * size)
        product = fft.irfft(fft.rfft(spread, length) * fft.rfft(weights, length), length)
        return (product[:size] + extra) / self.cycle_jobs

    def more_than(self, level: int) -> Numeric:
        spread, extra, left_on = self._series(level + 1)
        reach = np.cumsum(spread, axis=0)[::-1] * self.level_weights(level + 1)
        within = pick(np.cumsum(reach, axis=0), np.clip(self.threshold - 1, 0, level))
        within = (within + extra.sum(axis=0)) / self.cycle_jobs
        return np.clip(1 - np.where(self.is_switched, within, left_on.sum(axis=0)), 0, 1)

    @property
    def waits(self) -> WaitDistribution:
        first = np.where(self.is_switched, self.cycle_jobs, self.batch.mean)
        jobs = first / (1 - self.capacity_used)
        return WaitDistribution(self.system, self.threshold, jobs, self.mean_wait)

    def wait_within(self, time: Numeric) -> Numeric:
        return self.waits.within(time)

    def short_of(self, share: float, time: float) -> Numeric:
        return share - self.waits.within(time, compared_with=share)

    def wait_percentile(self, share: float) -> Numeric:
        return self.waits.percentile(share)

    @measure("Starting up", SHARE_OF_TIME)
    def p_startup(self) -> Numeric:
        return self.cycle_rate * self.system["startup"].mean

    @measure("Startup time per cycle", TIME, may_lack_value=True)
    def mean_startup_period(self) -> Numeric:
        return self.p_startup / self.cycle_rate

    @measure("Time busy or broken per cycle", TIME, may_lack_value=True)
    def mean_completion_period(self) -> Numeric:
        return self.share_serving / self.cycle_rate

    @measure("Time switched on per cycle", TIME, may_lack_value=True)
    def mean_on_period(self) -> Numeric:
        return (self.share_serving + self.p_startup) / self.cycle_rate

    @measure("Time off or starting per cycle", TIME, may_lack_value=True)
    def mean_idle_period(self) -> Numeric:
        return self.if_switched(self.cycle_jobs / self.job_rate)
