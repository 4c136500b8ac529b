"""What ``startup`` and ``batch_vacations`` share as models: inputs, checks and the search."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from queuemodels.distributions import Deterministic
from queuemodels.errors import InputError
from queuemodels.models.framework.base import Alternative, Found, Problem
from queuemodels.models.framework.inputs import Cost, Decision, Duration, Promise
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.one_server import reach, speed
from queuemodels.models.one_server.limited_speed import best_pair
from queuemodels.models.one_server.overload import overload_error
from queuemodels.models.one_server.resumed import (
    at_service_rate,
    batch_of,
    completion_load,
    slowest_rate,
)
from queuemodels.models.one_server.switched import (
    BREAKDOWNS,
    LEAVE_ON,
    SwitchedModel,
    branches,
    speed_text,
    stable,
)
from queuemodels.models.one_server.thresholds import best_threshold
from queuemodels.models.one_server.waits.distribution import largest_threshold
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import PRICE_RATE, TIME
from queuemodels.quantities.rounding import percent
from queuemodels.support.fields import Array, AsTime, Numeric

NO_TIME = Deterministic(0.0)
SERVICE = Duration("service", "Service", "The work one job needs, without repairs.", "μ", "E[S]")
REPAIR = Duration(
    "repair",
    "Repair",
    "How long a breakdown lasts.",
    "β",
    "E[R]",
    term="MTTR",
    needs=BREAKDOWNS,
    when_absent=NO_TIME,
)
STARTUP = Duration(
    "startup",
    "Startup",
    "Warm-up between switching on and serving.",
    "γ",
    "E[U]",
    may_be_zero=True,
    optional="Startup time",
    when_absent=NO_TIME,
)
STARTUP_COST = Cost(
    "startup",
    "Startup cost",
    "",
    PRICE_RATE,
    "Paid during warm-up.",
    per="p_startup",
    optional="Startup cost",
    when_absent=0.0,
)
SPEED_COST = Cost(
    "speed",
    "Speed cost",
    "",
    dimensions.price("job of capacity"),
    "Times the service rate. With it, the rate is chosen together with N, and the service time "
    "above stands for today's speed.",
    per="service_rate",
    optional="Choose the speed too",
)
SERVICE_RATE = Decision(
    "service_rate",
    "Chosen rate",
    "μ",
    dimensions.rate("jobs"),
    "How fast to serve. The service time keeps its shape, and is stretched to a mean of 1/μ.",
    needs="costs.speed",
    as_time=AsTime("Chosen service time", is_usual=False),
)


class ResumedModel(SwitchedModel):
    """At any speed, the cost falls with N from 1 and then rises."""

    shares = ("p_off", "p_startup", "p_busy", "p_broken", "p_idle")
    promises = (Promise("95% start in time", "wait_p95", "max"),)
    grids_hold_decisions = True

    def __init__(self, given: frozenset[str] = frozenset()) -> None:
        super().__init__(given)
        self.chooses_speed = "costs.speed" in given
        if self.chooses_speed:
            self.surface_axes = ("policy.N", "policy.service_rate")

    @abstractmethod
    def turning_threshold(self, problem: Problem) -> Array | None:
        """The cheapest N of a range from 1 or more, at the system's own speed, without limits.

        Inputs may be a grid; None if that is too large. ∞ where the cost still falls at an upper
        end that the user did not choose.
        """

    @abstractmethod
    def when_to_start(self, threshold: float) -> str:
        """A threshold of 1 or more, as a sentence."""

    def advice(self, policy: Policy) -> str:
        sentence = self.when_to_start(policy["N"]) if policy["N"] else LEAVE_ON
        if not self.chooses_speed:
            return sentence
        rate = speed_text(self, "service_rate", policy["service_rate"])
        return f"{sentence.removesuffix('.')}, and serve {rate}."

    def check(self, problem: Problem) -> None:
        system = problem.system
        if self.chooses_speed:
            speed.refuse_free_speed(problem)
            system = at_service_rate(system, {"service_rate": problem.ranges["service_rate"][1]})
        load = completion_load(system)
        if not np.isnan(stable(load)):
            return
        if self.chooses_speed:
            least = self.units.say(
                slowest_rate(system), SERVICE_RATE.dimension, "policy.service_rate", 6
            )
            faster = f"raise policy.service_rate above {least}"
        else:
            longest = self.units.say(system["service"].mean / load, TIME, "system.service", 6)
            faster = f"system.service.mean below {longest}"
        raise overload_error(
            problem,
            f"The system is overloaded: its load is {percent(load, 4)} of capacity, counting "
            "repairs, so the queue grows for ever. Bring system.arrival_rate below "
            f"{self.say_input('arrival_rate', system['arrival_rate'] / load)}, or {faster}.",
            system["arrival_rate"] * batch_of(system).mean,
            load,
        )

    def search_grid(self, problem: Problem) -> dict[str, Array] | None:
        if np.ndim(problem.ranges["N"][0]):
            return self._rates_for_held_thresholds(problem)
        if self.chooses_speed and np.ndim(problem.ranges["service_rate"][0]):
            return self._thresholds_for_held_rates(problem)
        parts = branches(problem)
        found = [policy for policy in map(self._cheapest, parts) if policy]
        if len(found) < len(parts):
            return None
        best = _cheaper(problem, *found) if len(found) > 1 else found[0]
        if self.chooses_speed:
            best["service_rate"] = speed.unless_refused(problem, best["service_rate"])
        return best

    def _rates_for_held_thresholds(self, problem: Problem) -> dict[str, Array] | None:
        thresholds = np.asarray(problem.ranges["N"][0])
        width = self.memory_per_point(problem.system, {"N": thresholds})
        if width * np.prod(problem.shape) > speed.MOST_NUMBERS:
            return None
        rates = speed.unless_refused(problem, speed.best_rate(problem, thresholds))
        return {"N": thresholds, "service_rate": rates}

    def _thresholds_for_held_rates(self, problem: Problem) -> dict[str, Array] | None:
        """At a given rate, the cost of speed is the same for every threshold."""
        rates = {"service_rate": np.asarray(problem.ranges["service_rate"][0])}
        system = at_service_rate(problem.system, rates)
        costs = {key: cost for key, cost in problem.costs.items() if key != "speed"}
        model = self.configured(system, costs)
        found = model.search_grid(replace(problem, model=model, system=system, costs=costs))
        return found and found | rates

    def _cheapest(self, branch: Problem) -> dict[str, Array] | None:
        """One branch's optimum without limits, for a grid of inputs."""
        if self.chooses_speed:
            return speed.cheapest_pair(branch, self._threshold)
        threshold = self._threshold(branch)
        return None if threshold is None else {"N": threshold}

    def _threshold(self, branch: Problem) -> Array | None:
        low, high = branch.ranges["N"]
        return np.array(float(low)) if low == high else self.turning_threshold(branch)

    def search_branches(self, problem: Problem) -> list[Policy | None]:
        first, *rest = branches(problem)
        best = self.search_branch(first)
        is_slow = rest and problem.limits and problem.seeks_least_cost
        to_beat = float(problem.outcome(best)["cost"]) if best and is_slow else np.inf
        return [best, *(self.search_branch(branch, to_beat) for branch in rest)]

    def search_branch(self, problem: Problem, to_beat: float = np.inf) -> Policy | None:
        branch = reach.within_reach(problem)
        if branch is None:
            return None
        if (simpler := reach.whatever_the_threshold(branch)) and not self.search_branch(simpler):
            return None
        cheapest = self._cheapest(branch)
        assert cheapest is not None
        best = {key: float(value) for key, value in cheapest.items()}
        best["N"] = turn = int(min(best["N"], branch.ranges["N"][1]))
        if branch.is_plain:
            return best
        # Too large a threshold for its waits to be computed may still be ruled out by the search.
        is_testable = branch.seeks_least_cost and turn <= largest_threshold(branch.system)
        if is_testable and np.isfinite(branch.feasible_objective(best)):
            return best
        if self.chooses_speed and branch.is_free("service_rate"):
            return best_pair(branch, best, can_win=not branch.outcome(best)["cost"] > to_beat)
        return best_threshold(branch, turn, {key: x for key, x in best.items() if key != "N"})

    def refuse_runaway(self, problem: Problem, policy: Policy) -> None:
        super().refuse_runaway(problem, policy)
        if self.chooses_speed:
            speed.refuse_crawling(problem, policy)

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        others = super().alternatives(problem, found)
        if self.chooses_speed and problem.is_free("service_rate"):
            others += self._at_todays_speed(problem, found.policy)
        return others

    def _at_todays_speed(self, problem: Problem, best: Policy) -> list[Alternative]:
        rate = 1 / problem.system["service"].mean
        today = problem.narrowed(service_rate=(rate, rate))
        subject = f"Today's rate of {speed_text(self, 'service_rate', rate)}"
        key, label = "todays_speed", "Today's speed"
        if np.isnan(stable(completion_load(problem.system))):
            policy, note = {**best, "service_rate": rate}, f"{subject} cannot keep up."
            return [Alternative(key, label, policy, np.inf, False, note=note)]
        try:
            within = self.search(today)
            found = within or self.search(replace(today, limits={}))
        except InputError:
            return []
        if found is None:
            return []
        cost, least = (problem.outcome(policy)["cost"] for policy in (found.policy, best))
        if within is None:
            note = f"{subject} cannot meet the limits."
        else:
            how = f"with N = {found.policy['N']:,.0f}" if found.policy["N"] else "left on"
            note = (
                f"{subject} costs {self.say_cost(cost)} at best ({how}): "
                f"{self.units.difference(cost, least)}."
            )
        words = "keeping today's speed"
        return [Alternative(key, label, found.policy, cost, within is not None, words, note)]

    def starting_value(self, key: str, system: Values, costs: Values) -> float:
        if key == "costs.speed":  # so that today's speed costs half as much as being busy
            return (costs["busy"] or costs["holding"] or 1) * system["service"].mean / 2
        return super().starting_value(key, system, costs)


def _cheaper(problem: Problem, left_on: Values, switched: Values) -> dict[str, Numeric]:
    reachable = {**switched, "N": np.minimum(switched["N"], problem.ranges["N"][1])}
    stays_on = problem.outcome(left_on)["cost"] <= problem.outcome(reachable)["cost"]
    return {key: np.where(stays_on, left_on[key], switched[key]) for key in switched}
