"""What the three single-server models share: a server that is switched on at a threshold N."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar

import numpy as np

from queuemodels.errors import InputError, Offer
from queuemodels.models.framework.base import Alternative, Found, Model, Problem
from queuemodels.models.framework.inputs import Cost, Decision, Special
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.one_server.watch import WATCH
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import PRICE_RATE, RATE
from queuemodels.support.fields import NON_NEGATIVE, AsTime, Domain, Number, Numeric

ARRIVAL_RATE = Number(
    "arrival_rate",
    "Arrival rate",
    "λ",
    dimensions.rate("jobs"),
    "How many jobs arrive, on average.",
    as_time=AsTime("Time between arrivals", is_usual=False),
)
BREAKDOWN_RATE = Number(
    "breakdown_rate",
    "Breakdown rate",
    "α",
    RATE,
    "Counted in working time: a server that is not serving does not break.",
    NON_NEGATIVE,
    as_time=AsTime("Time to breakdown (MTBF)"),
    optional="Breakdowns",
    when_absent=0.0,
)
BREAKDOWNS = "system.breakdown_rate"
HOLDING_COST = Cost(
    "holding",
    "Holding cost",
    "",
    dimensions.price_rate("job"),
    "What it costs to have one job present, waiting or in service.",
    per="mean_in_system",
)
SETUP_COST = Cost(
    "setup",
    "Setup cost",
    "",
    dimensions.price("switch-on"),
    "Paid once each time the server is switched on and off again.",
    per="switch_on_rate",
)
OFF_COST = Cost(
    "off",
    "Off cost",
    "",
    PRICE_RATE,
    "Paid while the server is off.",
    per="p_off",
    optional="Off cost",
    when_absent=0.0,
)
BUSY_COST = Cost(
    "busy",
    "Busy cost",
    "",
    PRICE_RATE,
    "Paid while it serves normally.",
    per="p_busy",
    optional="Busy cost",
    when_absent=0.0,
)
BROKEN_COST = Cost(
    "broken",
    "Broken cost",
    "",
    PRICE_RATE,
    "Paid while it is broken.",
    per="p_broken",
    optional="Broken cost",
    when_absent=0.0,
)
IDLE_COST = Cost(
    "idle",
    "Idle cost",
    "",
    PRICE_RATE,
    "Paid while the server is on with nothing to do. With it, never switching off (N = 0) "
    "competes with every threshold.",
    per="p_idle",
    optional="Allow leaving it on",
)
ALWAYS_ON = Special(0, "Always on")
THRESHOLD = Decision(
    "N",
    "Switch-on threshold",
    "N",
    dimensions.count("jobs"),
    "The server stays off until this many jobs are waiting.",
    Domain(
        1,
        1_000_000,
        integer=True,
        why_not_zero="0 means leaving the server on. For that, give costs.idle, the cost of a "
        "server that is on with nothing to do.",
    ),
)


def threshold_up_to(largest: int) -> Decision:
    return replace(THRESHOLD, domain=replace(THRESHOLD.domain, high=largest))


LEAVE_ON = "Leave the server on all the time."


def jobs_waiting(threshold: float) -> str:
    return "1 job is waiting" if threshold == 1 else f"{threshold:,.0f} jobs are waiting"


def speed_text(model: Model, key: str, rate: float) -> str:
    """ "3.4 jobs an hour" or, as a mean time, "one job in 18 minutes"."""
    text = model.say(key, rate)
    return f"one job in {text}" if model.scale(key, rate).is_mean_time else text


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
    """With ``costs.idle``, N = 0 leaves the server on. That is searched apart from N ≥ 1."""

    nouns: ClassVar[tuple[str, ...]] = ("server", "job")
    counted = "Jobs in the system"
    watch = WATCH
    headline = ("mean_in_system", "mean_time_in_system", "load", "switch_on_rate")

    def __init__(self, given: frozenset[str] = frozenset()) -> None:
        super().__init__(given)
        if "costs.idle" in given:
            threshold, *others = self.decisions
            domain = replace(threshold.domain, low=0)
            self.decisions = (replace(threshold, domain=domain, special=ALWAYS_ON), *others)

    @abstractmethod
    def search_branch(self, problem: Problem) -> Policy | None:
        """The optimum of a problem in which N is held at 0, or is at least 1."""

    def search_branches(self, problem: Problem) -> list[Policy | None]:
        """``search_branch`` for each of ``branches``; a model may search them together."""
        return [self.search_branch(branch) for branch in branches(problem)]

    def refuse_runaway(self, problem: Problem, policy: Policy) -> None:
        """Raise if the cheapest policy found is only the end of a slope."""
        refuse_runaway_threshold(problem, policy["N"])

    def search(self, problem: Problem) -> Found | None:
        found = [policy for policy in self.search_branches(problem) if policy]
        if not found:
            return None
        if len(found) > 1:
            found.sort(key=lambda policy: problem.sign * problem.outcome(policy)[problem.goal])
        if problem.goal == "cost":
            self.refuse_runaway(problem, found[0])
        return Found(found[0], runner_up=found[1] if len(found) > 1 else None)

    def search_each(self, problem: Problem) -> list[Found | None]:
        """Branch by branch, since the one that loses is the answer's rival."""
        parts = [Model.search_each(self, branch) for branch in branches(problem)]
        if len(parts) == 1:
            return parts[0]
        found: list[Found | None] = []
        for point, pair in enumerate(zip(*parts, strict=False)):
            policies = [one.policy for one in pair if one]
            costs = [np.broadcast_to(problem.outcome(p)["cost"], problem.shape) for p in policies]
            ranked = [policies[i] for i in np.argsort([c[point] for c in costs], kind="stable")]
            found.append(Found(ranked[0], runner_up=ranked[1]) if len(ranked) > 1 else None)
        return found

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        if "costs.idle" in self.given:
            return self._other_branch(problem, found)
        if "costs.idle" in self.optional:
            return self._left_on_at_the_busy_price(problem, found.policy)
        return []

    def _other_branch(self, problem: Problem, found: Found) -> list[Alternative]:
        if found.policy["N"] > 0:
            ends, names = (0.0, 0.0), ("always_on", ALWAYS_ON.label, "leaving it on")
        else:
            ends = 1.0, problem.ranges["N"][1] or self.decisions[0].domain.high
            names = "switched", "Best threshold", "the best way of switching it off"
        other = problem.narrowed(N=ends)
        is_searched = len(branches(problem)) > 1
        policy = found.runner_up if is_searched else self.search_branch(other)
        meets_limits = policy is not None
        policy = policy or self.search_branch(replace(other, limits={}))
        if policy is None:
            return []
        key, label, words = names
        cost = problem.outcome(policy)["cost"]
        return [Alternative(key, label, policy, cost, meets_limits, compared_as=words)]

    def least_cost_left_on(self, problem: Problem) -> float:
        """A quick lower bound on the cost of a problem with N = 0, to spare a slow search."""
        return 0.0

    def _left_on_at_the_busy_price(self, problem: Problem, policy: Policy) -> list[Alternative]:
        price, answer = problem.costs["busy"], problem.outcome(policy)["cost"]
        costs = {**problem.costs, "idle": price}
        model = self.configured(problem.system, costs)
        left_on = replace(problem, model=model, costs=costs).narrowed(N=(0, 0))
        best = self.search_branch(left_on) if self.least_cost_left_on(left_on) < answer else None
        if best is None or not (cost := left_on.outcome(best)["cost"]) < answer * (1 - 1e-9):
            return []
        note = (
            f"Leaving the server on would cost less: {self.say_cost(cost)}, even "
            "with idle time at the full busy price. To include that option, give costs.idle."
        )
        offer = Offer(IDLE_COST.optional, {"costs.idle": price, "policy.N": _down_to_0(problem)})
        label = f"{ALWAYS_ON.label}, at the busy price"
        return [Alternative("always_on", label, best, cost, note=note, offer=offer)]

    def starting_value(self, key: str, system: Values, costs: Values) -> float:
        if key == "costs.idle":
            return costs["busy"]
        if key == BREAKDOWNS:
            return system["arrival_rate"] / 100
        if key.startswith("costs."):
            return 5 * (costs["holding"] or 1)
        return super().starting_value(key, system, costs)

    def usual_size(self, system: Values, key: str) -> float:
        if key.startswith("costs."):
            return 100.0
        if key == "policy.N":
            return 6.0
        return system["arrival_rate"] ** (1 if key.endswith("rate") else -1)


def branches(problem: Problem) -> list[Problem]:
    """The problem left on and switched, as far as its range for N allows each."""
    low, high = problem.ranges["N"]
    if low == 0 < high:
        return [problem.narrowed(N=(0, 0)), problem.narrowed(N=(1, high))]
    return [problem]


def _down_to_0(problem: Problem) -> dict[str, float] | None:
    """A range for N that includes 0, and keeps any maximum that the user chose."""
    if "N" in problem.capped and problem.is_free("N"):
        return {"max": problem.ranges["N"][1]}
    return None
