"""The queue behind ``startup`` and ``batch_vacations``: service resumes after each repair.

The number present is that of the plain M[x]/G/1 queue whose service is the completion time H
(service plus repairs), plus the number present at a random moment before service starts. A model
supplies only how jobs gather while its server is off.
"""

from abc import abstractmethod

import numpy as np
from scipy import fft

from queuemodels.distributions import BatchSize
from queuemodels.errors import OverloadError
from queuemodels.models.framework.base import Found
from queuemodels.models.framework.inputs import Cost, Duration
from queuemodels.models.framework.one_server.switched import (
    PER_TIME,
    SwitchedModel,
    SwitchedQueue,
    refuse_runaway_threshold,
    stable,
)
from queuemodels.models.framework.problem import Problem, grid_shape
from queuemodels.models.framework.state import SHARE, Values, measure
from queuemodels.numerics.series import coefficients, pick
from queuemodels.support.fields import Array, Numeric
from queuemodels.support.text import percent, plain

SERVICE = Duration("service", "Service", "The work one job needs, without repairs.", "μ", "E[S]")
REPAIR = Duration("repair", "Repair", "How long a breakdown lasts.", "β", "E[R]")
STARTUP = Duration(
    "startup", "Startup", "Warm-up between switching on and serving.", "γ", "E[U]", may_be_zero=True
)
STARTUP_COST = Cost(
    "startup", "Startup cost", "", PER_TIME, "Paid during warm-up.", per="p_startup"
)


def completion_load(system: Values, batch_mean: Numeric) -> Numeric:
    """ρ_H: the share of time that service and repairs take."""
    repairs = 1 + system["breakdown_rate"] * system["repair"].mean
    return system["arrival_rate"] * batch_mean * system["service"].mean * repairs


class ResumedQueue(SwitchedQueue):
    def settle(
        self,
        system: Values,
        batch: BatchSize,
        threshold: Numeric,
        gathered: Numeric,
        pairs: Numeric,
    ) -> None:
        """Solve, given π₁ = E[Π] and π₂ = E[Π(Π − 1)] for the number Π present at switch-on."""
        self.system, self.batch, self.threshold, self.gathered = system, batch, threshold, gathered
        service, repair, startup = system["service"], system["repair"], system["startup"]
        self.breakdown_rate = system["breakdown_rate"]
        self.job_rate = rate = system["arrival_rate"] * batch.mean
        pair_rate = system["arrival_rate"] * batch.pairs
        stretch = 1 + self.breakdown_rate * repair.mean
        completion_square = (
            stretch**2 * service.second_moment
            + self.breakdown_rate * service.mean * repair.second_moment
        )
        load = completion_load(system, batch.mean)
        exists = stable(load)
        self.capacity_used = self.share_serving = load = load * exists

        self.startup_jobs = rate * startup.mean
        self.cycle_jobs = gathered + self.startup_jobs
        cycle_pairs = (
            pairs
            + 2 * gathered * self.startup_jobs
            + (pair_rate * startup.mean + rate**2 * startup.second_moment)
        )
        crowding = rate**2 * completion_square + pair_rate * service.mean * stretch
        self.mean_before_service = cycle_pairs / (2 * self.cycle_jobs) - batch.pairs / (
            2 * batch.mean
        )
        self.mean_present = load + crowding / (2 * (1 - load)) + self.mean_before_service
        self.cycle_rate = rate * (1 - load) / self.cycle_jobs
        self.share_off = self.cycle_rate * gathered / rate
        self.share_busy = rate * service.mean * exists
        self.share_broken = self.share_busy * self.breakdown_rate * repair.mean

    @abstractmethod
    def gathering(self, z: Array) -> Numeric:
        """The series C for which 1 − Π(z) = (1 − z) · C(z) · Σ_{j<N} φⱼzʲ."""

    @abstractmethod
    def level_weights(self, size: int) -> Array:
        """φⱼ for j below ``size``, along the first axis: the coefficients of 1/((1 − z)·C(z))."""

    def _series(self, size: int) -> tuple[Array, Array]:
        """Series A and B, free of N, with G(z) = (A(z) · Σ_{j<N} φⱼzʲ + B(z)) / jobs per cycle."""
        system = self.system
        service, repair, startup = system["service"], system["repair"], system["startup"]

        def both(z: Array) -> Array:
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
            return np.stack(
                np.broadcast_arrays(plain_queue * waiting, plain_queue * startup_tail), -1
            )

        series = coefficients(both, size, len(grid_shape(system)))
        return series[..., 0], series[..., 1]

    def probabilities(self, size: int) -> Array:
        spread, extra = self._series(size)
        weights = self.level_weights(min(size, int(self.threshold)))
        length = fft.next_fast_len(2 * size)
        product = fft.irfft(fft.rfft(spread, length) * fft.rfft(weights, length), length)
        return (product[:size] + extra) / self.cycle_jobs

    def more_than(self, level: int) -> Numeric:
        spread, extra = self._series(level + 1)
        reach = np.cumsum(spread, axis=0)[::-1] * self.level_weights(level + 1)
        within = pick(np.cumsum(reach, axis=0), np.minimum(self.threshold - 1, level))
        return np.clip(1 - (within + extra.sum(axis=0)) / self.cycle_jobs, 0, 1)

    @measure("Starting up", SHARE)
    def p_startup(self) -> Numeric:
        return self.cycle_rate * self.system["startup"].mean

    @measure("Startup time per cycle", "{times}")
    def mean_startup_period(self) -> Numeric:
        return self.p_startup / self.cycle_rate

    @measure("Time busy or broken per cycle", "{times}")
    def mean_completion_period(self) -> Numeric:
        return self.share_serving / self.cycle_rate

    @measure("Time switched on per cycle", "{times}")
    def mean_on_period(self) -> Numeric:
        return (self.share_serving + self.p_startup) / self.cycle_rate

    @measure("Time off or starting per cycle", "{times}")
    def mean_idle_period(self) -> Numeric:
        return self.cycle_jobs / self.job_rate


class ResumedModel(SwitchedModel):
    """In these models the cost falls with N and then rises, and ``search_grid`` finds the turn."""

    shares = ("p_off", "p_startup", "p_busy", "p_broken")

    def check(self, problem: Problem) -> None:
        system = problem.system
        load = completion_load(system, system["batch"].mean if "batch" in system else 1)
        if np.isnan(stable(load)):
            raise OverloadError(
                f"The system is overloaded: its load is {percent(load, 4)} of capacity, counting "
                "repairs, so the queue grows for ever. Bring system.arrival_rate below "
                f"{plain(system['arrival_rate'] / load, 6)}, or system.service.mean below "
                f"{plain(system['service'].mean / load, 6)}."
            )

    def search(self, problem: Problem) -> Found | None:
        low, high = map(int, problem.ranges["N"])
        turn = self.search_grid(problem)
        assert turn is not None
        best = int(np.minimum(turn["N"], high))
        if not problem.is_plain:
            # Beyond the turn the cost only rises, so the first feasible N there ends the search.
            top = min(high, 2 * best + 64) if problem.goal == "cost" and problem.sign > 0 else high
            while True:
                values = problem.feasible_objective({"N": np.arange(low, top + 1)})
                if np.isfinite(values).any() or top == high:
                    break
                top = min(high, 8 * top)
            if not np.isfinite(least := values.min()):
                return None
            best = low + int(np.argmax(values <= least + 1e-14 * abs(least)))
        refuse_runaway_threshold(problem, best)
        return Found({"N": best})
