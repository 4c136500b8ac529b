"""The steady state of c servers: Poisson terms below c, and the waiting line from c on.

A birth–death chain, whose two parts are weighed against each other in logarithms. Tested in
``tests/models/test_staffing.py``, against the full chain, Erlang B and M/M/1.
"""

from functools import cached_property

import numpy as np
from scipy import special

from queuemodels.models.framework.state import CountedState, Values, WaitingState, measure
from queuemodels.models.staffing.lines import line_of
from queuemodels.numerics import poisson
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import SHARE_OF_TIME, TIME
from queuemodels.support.fields import Array, Numeric

_OF_ARRIVALS = dimensions.share("arrivals")
_JOB_RATE = dimensions.rate("jobs")
_MOST_STEPS = 200  # in the search for a percentile, which takes about ten


class StaffedQueue(CountedState, WaitingState):
    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        self.system, self.servers = system, np.asarray(policy["servers"], float)
        self.arrivals = system["arrival_rate"]
        self.abandonment = system.get("abandonment_rate", 0.0)
        self.load = self.arrivals / system["service_rate"]
        self.capacity = self.servers * system["service_rate"]
        room = system.get("waiting_room")
        self.line = line_of(self.arrivals, self.capacity, self.abandonment, room)
        self.log_free = poisson.log_sum_below(self.servers, self.load)
        self.p_free = special.expit(self.log_free - self.line.log_weight)
        self.p_all_busy = special.expit(self.line.log_weight - self.log_free)

    @cached_property
    def _mean_busy(self) -> Numeric:
        p_queue = self.p_all_busy * -np.expm1(-self.line.log_weight)
        return np.minimum(self.load * self.p_free + self.servers * p_queue, self.servers)

    @cached_property
    def _p_admitted(self) -> Numeric:
        return self.p_free + self.p_wait

    @measure("Service level", _OF_ARRIVALS, higher_is_better=True, needs="system.target_wait")
    def service_level(self) -> Numeric:
        in_time = self.line.served_within(self.system["target_wait"])
        return np.minimum(self.p_free + self.p_all_busy * in_time, 1)

    @measure("Mean wait", TIME)
    def mean_wait(self) -> Numeric:
        return self.mean_waiting / (self.arrivals * self._p_admitted)

    @measure("Mean number waiting", dimensions.count("jobs"))
    def mean_waiting(self) -> Numeric:
        return self.p_all_busy * np.nan_to_num(self.line.mean_length)

    @measure("Mean number in system", dimensions.count("jobs"))
    def mean_in_system(self) -> Numeric:
        return self._mean_busy + self.mean_waiting

    @measure("Occupancy", SHARE_OF_TIME)
    def utilisation(self) -> Numeric:
        return self._mean_busy / self.servers

    @measure("Served at once", _OF_ARRIVALS, higher_is_better=True)
    def p_at_once(self) -> Numeric:
        return self.p_free

    @measure("Have to wait", _OF_ARRIVALS)
    def p_wait(self) -> Numeric:
        return self.p_all_busy * self.line.p_open

    @measure("Give up", _OF_ARRIVALS)
    def p_abandon(self) -> Numeric:
        return np.minimum(self.abandonment * self.mean_waiting / self.arrivals, 1)

    @measure("Turned away", _OF_ARRIVALS)
    def p_blocked(self) -> Numeric:
        return self.p_all_busy * self.line.p_full

    @measure("Servers to roster", dimensions.count("servers"))
    def rostered(self) -> Numeric:
        needed = self.servers / (1 - self.system.get("shrinkage", 0.0))
        return np.ceil(needed * (1 - 1e-12)) + 0 * self.p_free  # 21 / (1 − 0.3) is 30, not 31

    @measure("Rate of giving up", _JOB_RATE, needs="costs.abandoned")
    def abandoned_rate(self) -> Numeric:
        return self.arrivals * self.p_abandon

    @measure("Rate of turning away", _JOB_RATE, needs="costs.blocked")
    def blocked_rate(self) -> Numeric:
        return self.arrivals * self.p_blocked

    def probabilities(self, size: int) -> Array:
        counts = np.arange(1, size)
        waiting = np.maximum(counts - self.servers, 0)
        leaving = (counts - waiting) * self.system["service_rate"] + waiting * self.abandonment
        room = self.system.get("waiting_room", np.inf)
        steps = np.where(waiting <= room, np.log(self.arrivals / leaving), -np.inf)
        log_at_servers = self.servers * np.log(self.load) - special.gammaln(self.servers + 1)
        log_empty = -log_at_servers - np.logaddexp(self.log_free, self.line.log_weight)
        return np.exp(log_empty + np.append(0, steps.cumsum()))

    def more_than(self, level: int) -> Numeric:
        queued = self.p_all_busy * self.line.longer_than(np.maximum(level - self.servers, 0))
        # Of the time with a server free, the share with more than `level` busy.
        first, load = np.minimum(level + 1, self.servers), self.load
        upper = special.gammainc(first, load) - special.gammainc(self.servers, load)
        log_lower = (
            poisson.log_sum_below(first, load)
            - self.log_free
            + (first - self.servers) * np.log(load)
            + (special.gammaln(self.servers + 1) - special.gammaln(first + 1))
        )
        between = np.where(
            load < self.servers, upper / special.gammaincc(self.servers, load), -np.expm1(log_lower)
        )
        return np.where(level < self.servers, self.p_all_busy + self.p_free * between, queued)

    @np.errstate(all="ignore")
    def _waits_beyond(self, time: Numeric) -> Numeric:
        return self.p_all_busy * self.line.still_waiting(time) / self._p_admitted

    def wait_within(self, time: Numeric) -> Numeric:
        return 1 - self._waits_beyond(time)

    def wait_percentile(self, share: float) -> Numeric:
        """By false position on the logarithm of the tail, which is close to a straight line."""

        def surplus(time: Numeric) -> Numeric:
            return np.log(np.maximum(self._waits_beyond(time), 1e-300) / (1 - share))

        at_zero = surplus(0.0)
        waits = at_zero > 0
        # By Markov's inequality the percentile is no later than this.
        high = np.where(waits, self.mean_wait / (1 - share), 0)
        other, at_other, time, at_time = 0 * high, at_zero, high, surplus(high)
        for _ in range(_MOST_STEPS):
            is_open = waits & (abs(at_time) > 1e-13) & (abs(time - other) > 1e-13 * time)
            if not is_open.any():
                break
            step = np.where(is_open, at_time * (time - other) / (at_time - at_other), 0)
            at_next = surplus(time - step)
            crossed = at_next * at_time < 0
            other, at_other = (
                np.where(crossed, time, other),
                np.where(crossed, at_time, at_other / 2),
            )
            time, at_time = time - step, at_next
        return time + 0 * at_zero
