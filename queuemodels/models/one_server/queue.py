"""The measures of any queue with one switched server."""

import numpy as np

from queuemodels.models.framework.state import CountedState, measure
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE, SHARE_OF_TIME, TIME
from queuemodels.support.fields import Numeric


class SwitchedQueue(CountedState):
    """Measures that follow from the job rate, the state shares and the cycle rate.

    A server that is left on has a cycle rate of 0, so the lengths of a cycle have no value.
    """

    job_rate: Numeric
    cycle_rate: Numeric
    mean_present: Numeric
    share_serving: Numeric
    share_off: Numeric
    share_idle: Numeric  # on, healthy and empty: only when N = 0
    share_busy: Numeric
    share_broken: Numeric
    capacity_used: Numeric
    breakdown_rate: Numeric

    @measure("Mean number in system", dimensions.count("jobs"))
    def mean_in_system(self) -> Numeric:
        return self.mean_present

    @measure("Mean number waiting", dimensions.count("jobs"))
    def mean_waiting(self) -> Numeric:
        return np.maximum(self.mean_present - self.share_serving, 0)

    @measure("Mean time in system", TIME)
    def mean_time_in_system(self) -> Numeric:
        return self.mean_present / self.job_rate

    @measure("Mean wait", TIME)
    def mean_wait(self) -> Numeric:
        return self.mean_waiting / self.job_rate

    @measure("Load", dimensions.share("capacity"))
    def load(self) -> Numeric:
        return self.capacity_used

    @measure("Switch-ons", RATE)
    def switch_on_rate(self) -> Numeric:
        return self.cycle_rate

    @measure("Mean cycle", TIME, may_lack_value=True)
    def mean_cycle(self) -> Numeric:
        return 1 / self.cycle_rate

    @measure("Off", SHARE_OF_TIME)
    def p_off(self) -> Numeric:
        return self.share_off

    @measure("Busy", SHARE_OF_TIME)
    def p_busy(self) -> Numeric:
        return self.share_busy

    @measure("Broken", SHARE_OF_TIME)
    def p_broken(self) -> Numeric:
        return self.share_broken

    @measure("On but idle", SHARE_OF_TIME, needs="costs.idle")
    def p_idle(self) -> Numeric:
        return self.share_idle

    @measure("Availability", SHARE_OF_TIME, higher_is_better=True)
    def availability(self) -> Numeric:
        return np.maximum(1 - self.share_broken, 0)

    @measure("Breakdowns", RATE)
    def failure_rate(self) -> Numeric:
        return self.breakdown_rate * self.share_busy

    @measure("Time off per cycle", TIME, may_lack_value=True)
    def mean_off_period(self) -> Numeric:
        return self.share_off / self.cycle_rate

    @measure("Time busy per cycle", TIME, may_lack_value=True)
    def mean_busy_period(self) -> Numeric:
        return self.share_busy / self.cycle_rate

    @measure("Time broken per cycle", TIME, may_lack_value=True)
    def mean_broken_period(self) -> Numeric:
        return self.share_broken / self.cycle_rate
