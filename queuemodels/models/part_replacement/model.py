"""When to replace one part: by age, by the calendar, or with minimal repair."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from queuemodels.distributions import Distribution, Empirical
from queuemodels.models.framework.ages import AgeModel
from queuemodels.models.framework.base import Alternative, Found, Problem
from queuemodels.models.framework.inputs import (
    NEVER_REPLACE,
    Choice,
    Cost,
    Decision,
    Duration,
    Promise,
)
from queuemodels.models.framework.outcome import Interval, Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.framework.watch import Tone, Watch, ages, at_the_mean_life
from queuemodels.models.part_replacement import comparisons, refusals
from queuemodels.models.part_replacement.curves import AGE, BLOCK, MINIMAL_REPAIR, curve_of
from queuemodels.models.part_replacement.guide import GUIDE
from queuemodels.models.part_replacement.hazard import life_span
from queuemodels.models.part_replacement.jumps import exact_values
from queuemodels.models.part_replacement.part import DISCOUNT, PartState, rule_of
from queuemodels.models.part_replacement.search import best_age, cheapest_ages
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import INTEREST, TIME
from queuemodels.quantities.rounding import percent, plain
from queuemodels.support.fields import NON_NEGATIVE, Array, Number

RULES = {
    AGE: "By age",
    BLOCK: "By the calendar",
    MINIMAL_REPAIR: "Patch, and by the calendar",
}
_ACCURACY = 1e-5  # a cost that may be further out than this gets a note
_TONES = {"Fitted as planned": Tone.WORKING, "After a failure": Tone.BROKEN}

_FAR_TAIL = (
    "On paper, never replacing is cheaper: with this family of lifetime, a part patched far beyond "
    "any usual age fails ever more rarely, and its long-run cost has a limit of 0. No record "
    "reaches those ages, so the answer does not rest on them."
)


class PartReplacement(AgeModel):
    key = "part_replacement"
    order = 2
    nouns = ("part",)
    state = PartState
    guide = GUIDE
    system = (
        Duration("lifetime", "Lifetime", "How long a new part would last.", mean_symbol="E[T]"),
        Choice(
            "rule",
            "Rule",
            "By age, the clock restarts with each new part. By the calendar, it does not. A patch "
            "(minimal repair) leaves the part as worn as it was.",
            RULES,
            AGE,
        ),
        Number(
            "discount_rate",
            "Discount rate",
            "δ",
            INTEREST,
            "Such as 5% a year. It is compounded continuously.",
            NON_NEGATIVE,
            optional="Discount future costs",
        ),
    )
    costs: tuple[Cost, ...] = (
        Cost(
            "failure",
            "Failure cost",
            "",
            dimensions.price("failure"),
            "The whole cost of a failure: the new part or patch, the damage and the lost output.",
            per="failure_rate",
        ),
        Cost(
            "planned",
            "Planned cost",
            "",
            dimensions.price("replacement"),
            "The cost of replacing a part that still works.",
            per="planned_rate",
        ),
    )
    decisions = (
        Decision(
            "age",
            "Replacement age",
            "t",
            TIME,
            "A working part is replaced at this age or, by the calendar, at this interval.",
            special=NEVER_REPLACE,
        ),
    )
    headline = ("p_failure", "mean_time_in_service", "mean_time_between_failures", "life_used")
    promises = (Promise("At most 5% fail in service", "p_failure", "max", 0.05),)
    surface_axes = ("policy.age", "costs.failure")
    watch = Watch(ages, at_the_mean_life, _TONES)
    no_value = "No finite cost"

    def __init__(self, given: frozenset[str] = frozenset()) -> None:
        super().__init__(given)
        self.rule = next((rule for rule in RULES if f"system.rule={rule}" in given), AGE)
        if DISCOUNT in given:
            self.costs = tuple(replace(cost, per=f"discounted_{cost.per}") for cost in self.costs)
        if self.rule != AGE:
            self.decisions = (replace(self.decisions[0], label="Replacement interval"),)

    def default_ranges(self, system: Values, chosen: Mapping[str, Interval]) -> dict[str, Interval]:
        return {"age": comparisons.ANY_AGE}

    def usual_size(self, system: Values, key: str) -> float:
        life = system["lifetime"]
        if key == DISCOUNT:
            return float(f"{0.1 / life.mean:.1g}")
        return 100.0 if key.startswith("costs.") else 1.5 * life.mean

    def memory_per_point(self, system: Values, policy: Values) -> int:
        return 40

    def check(self, problem: Problem) -> None:
        refusals.check_inputs(problem)

    def search(self, problem: Problem) -> Found | None:
        age = best_age(problem)
        if age is None:
            return None
        refusals.check_optimum(problem, age)
        return Found({"age": age})

    def search_grid(self, problem: Problem) -> dict[str, Array] | None:
        if not all(np.all(price) for price in problem.costs.values()):
            return None  # a price of 0 may have to be refused
        return {"age": cheapest_ages(problem)}

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        age = found.policy["age"]
        if _passes_over_the_far_tail(problem, age):
            return []
        if self.rule == MINIMAL_REPAIR:
            others = comparisons.within_experience(problem, age)
        else:
            others = comparisons.other_rule(problem, age)
        return [comparisons.run_to_failure(problem, age), *others]

    def notes(self, problem: Problem, policy: Policy) -> list[str]:
        age, life = policy["age"], problem.system["lifetime"]
        if np.isinf(age):
            return self._never_notes(problem)
        notes = [_FAR_TAIL] if _passes_over_the_far_tail(problem, age) else []
        if (text := self.say("age", age)).startswith("just"):
            notes.append(
                f"Replace {text}, not at it: some failures come exactly then, and would count."
            )
        if self.rule == MINIMAL_REPAIR and np.isfinite(longest := life_span(life)[1]):
            notes.append(
                f"No part outlives an age of {self.units.say(longest, TIME, 'policy.age', 4)}: "
                "from then on, patching has no finite cost."
            )
        renewals = curve_of(life, rule_of(problem.system)).renewals
        lives = age / life.mean
        if renewals and renewals.horizon < lives < renewals.doubt / _ACCURACY:
            notes.append(
                f"Past {plain(renewals.horizon)} mean lives failures are counted at their long-run "
                f"rate, so their number here may be out by {percent(renewals.doubt / lives, 1)}."
            )
        return notes

    def _never_notes(self, problem: Problem) -> list[str]:
        if self.cost_caveat(problem, {"age": np.inf}):
            return [
                "With this lifetime a patched part fails ever more rarely, so its long-run rate of "
                "failures is 0. Any real span of time has more: hold policy.age at that span to "
                "price it."
            ]
        if problem.ranges["age"] != comparisons.ANY_AGE or problem.limits:
            return []
        if self.rule != MINIMAL_REPAIR and problem.costs["failure"] <= problem.costs["planned"]:
            return ["A failure costs no more than a planned replacement, so none pays."]
        if self.rule == AGE:
            return ["Planned replacement does not pay at any age."]
        return ["Replacing by the calendar does not pay at any interval."]

    def cost_caveat(self, problem: Problem, policy: Policy) -> str:
        life = problem.system["lifetime"]
        is_free_in_the_end = curve_of(life, self.rule).improves_for_ever and np.isinf(policy["age"])
        if not is_free_in_the_end or problem.system.get("discount_rate"):
            return ""
        span = float(f"{10 * life.mean:.1g}")
        cost = problem.costs["failure"] * problem.outcome({"age": span})["failure_rate"]
        return (
            f"That costs {self.say_cost(float(cost))} over its first {self.say('age', span)}, and "
            "ever less in the end."
        )

    def jumps_near(self, age: float) -> Distribution | None:
        life = self.lifetime
        if self.rule != BLOCK or life is None or not exact_values(life).size:
            return life
        # By the calendar the cost jumps at sums of lives too. Only the nearest can be crossed.
        jumps = curve_of(life, BLOCK).jumps * life.mean
        at = int(np.searchsorted(jumps, age))
        near = np.array([float(f"{jump:.13g}") for jump in jumps[max(at - 2, 0) : at + 2]])
        near[np.abs(near - age) < 1e-12 * age] = age
        return Empirical.unchecked(values=near)

    def advice(self, policy: Policy) -> str:
        age = policy["age"]
        if np.isinf(age):
            if self.rule == MINIMAL_REPAIR:
                return "Never replace the part: patch each failure."
            return "Never replace a working part: run each one until it fails."
        if self.rule == AGE:
            return f"Replace the part {self.at_age(age)}, or when it fails."
        text = self.say("age", age)
        every = f"every {text.replace('just before ', '')}"
        every += " (just before they are up)" if text.startswith("just") else ""
        if self.rule == BLOCK:
            return f"Replace the part {every}, whatever its age, and when it fails."
        return f"Replace the part {every}, and patch failures in between."


def _passes_over_the_far_tail(problem: Problem, age: float) -> bool:
    """Whether "never" is cheaper than the answer, but only on paper."""
    if not curve_of(problem.system["lifetime"], rule_of(problem.system)).improves_for_ever:
        return False
    cost, never = problem.outcome({"age": np.array([age, np.inf])})["cost"]
    return bool(never < cost)


MODEL = PartReplacement()
