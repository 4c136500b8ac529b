"""What the three single-server models share: a server that is switched on at a threshold N."""

from dataclasses import replace

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.base import Model
from queuemodels.models.framework.inputs import Cost, Decision
from queuemodels.models.framework.problem import Problem
from queuemodels.models.framework.state import SHARE, CountedState, Values, measure
from queuemodels.support.fields import NON_NEGATIVE, Domain, Number, Numeric

PER_TIME = "{currency} per {time}"

ARRIVAL_RATE = Number(
    "arrival_rate", "Arrival rate", "λ", "jobs per {time}", "How many jobs arrive, on average."
)
BREAKDOWN_RATE = Number(
    "breakdown_rate",
    "Breakdown rate",
    "α",
    "per {time}",
    "Breakdowns per unit of working time. 0 means a server that never breaks.",
    NON_NEGATIVE,
)
HOLDING_COST = Cost(
    "holding",
    "Holding cost",
    "",
    "{currency} per job per {time}",
    "What it costs to have one job present, waiting or in service.",
    per="mean_in_system",
)
SETUP_COST = Cost(
    "setup",
    "Setup cost",
    "",
    "{currency} per switch-on",
    "Paid once each time the server is switched on and off again.",
    per="switch_on_rate",
)
OFF_COST = Cost("off", "Off cost", "", PER_TIME, "Paid while the server is off.", per="p_off")
BUSY_COST = Cost("busy", "Busy cost", "", PER_TIME, "Paid while it serves normally.", per="p_busy")
BROKEN_COST = Cost(
    "broken", "Broken cost", "", PER_TIME, "Paid while it is broken.", per="p_broken"
)
THRESHOLD = Decision(
    "N",
    "Switch-on threshold",
    "N",
    "jobs",
    "The server stays off until this many jobs are waiting.",
    Domain(1, 1_000_000, integer=True),
)


def threshold_up_to(largest: int) -> Decision:
    return replace(THRESHOLD, domain=Domain(1, largest, integer=True))


def jobs_waiting(threshold: float) -> str:
    return "1 job is waiting" if threshold == 1 else f"{threshold:,.0f} jobs are waiting"


def refuse_runaway_threshold(problem: Problem, threshold: float) -> None:
    """An optimum at the size limit is no optimum: say why the cost is still falling."""
    largest = problem.model.decisions[0].domain.high
    if problem.goal != "cost" or threshold < largest or not problem.is_free("N"):
        return
    if "N" in problem.capped:
        return
    if problem.costs["holding"] == 0:
        raise InputError(
            "costs.holding is 0, so waiting is free and the cost falls for ever as N grows. "
            "Give a holding cost above 0, or hold policy.N or give it a max."
        )
    raise InputError(
        f"The cheapest policy.N is beyond the limit of {largest:,.0f}. Check costs.holding "
        "against costs.setup, or hold policy.N or give it a max."
    )


def stable(load: Numeric) -> Numeric:
    """1 where there is a steady state and NaN elsewhere. A load of 1 but for rounding has none."""
    return np.where(load < 1 - 1e-12, 1.0, np.nan)


class SwitchedModel(Model):
    counted = "Jobs in the system"
    headline = ("mean_in_system", "mean_time_in_system", "load", "switch_on_rate")

    def usual_size(self, system: Values, key: str) -> float:
        if key.startswith("costs."):
            return 100.0
        return system["arrival_rate"] ** (1 if key.endswith("rate") else -1)


class SwitchedQueue(CountedState):
    """Measures that follow from the job rate, the state shares and the cycle rate."""

    job_rate: Numeric
    cycle_rate: Numeric
    mean_present: Numeric
    share_serving: Numeric
    share_off: Numeric
    share_busy: Numeric
    share_broken: Numeric
    capacity_used: Numeric
    breakdown_rate: Numeric

    @measure("Mean number in system", "jobs")
    def mean_in_system(self) -> Numeric:
        return self.mean_present

    @measure("Mean number waiting", "jobs")
    def mean_waiting(self) -> Numeric:
        return np.maximum(self.mean_present - self.share_serving, 0)

    @measure("Mean time in system", "{times}")
    def mean_time_in_system(self) -> Numeric:
        return self.mean_present / self.job_rate

    @measure("Mean wait", "{times}")
    def mean_wait(self) -> Numeric:
        return self.mean_waiting / self.job_rate

    @measure("Load", "share of capacity")
    def load(self) -> Numeric:
        return self.capacity_used

    @measure("Switch-ons", "per {time}")
    def switch_on_rate(self) -> Numeric:
        return self.cycle_rate

    @measure("Mean cycle", "{times}")
    def mean_cycle(self) -> Numeric:
        return 1 / self.cycle_rate

    @measure("Off", SHARE)
    def p_off(self) -> Numeric:
        return self.share_off

    @measure("Busy", SHARE)
    def p_busy(self) -> Numeric:
        return self.share_busy

    @measure("Broken", SHARE)
    def p_broken(self) -> Numeric:
        return self.share_broken

    @measure("Availability", SHARE, higher_is_better=True)
    def availability(self) -> Numeric:
        return np.maximum(1 - self.share_broken, 0)

    @measure("Breakdowns", "per {time}")
    def failure_rate(self) -> Numeric:
        return self.breakdown_rate * self.share_busy

    @measure("Time off per cycle", "{times}")
    def mean_off_period(self) -> Numeric:
        return self.share_off / self.cycle_rate

    @measure("Time busy per cycle", "{times}")
    def mean_busy_period(self) -> Numeric:
        return self.share_busy / self.cycle_rate

    @measure("Time broken per cycle", "{times}")
    def mean_broken_period(self) -> Numeric:
        return self.share_broken / self.cycle_rate
