"""What an operator might do instead: run to failure, or follow the other rule."""

from dataclasses import replace

import numpy as np

from queuemodels.errors import Offer
from queuemodels.models.framework.ages import priced_age
from queuemodels.models.framework.base import Alternative, Problem
from queuemodels.models.part_replacement.curves import AGE, BLOCK, MINIMAL_REPAIR, curve_of
from queuemodels.models.part_replacement.part import rule_of
from queuemodels.models.part_replacement.search import best_age
from queuemodels.support.fields import SMALLEST

ANY_AGE = (SMALLEST, np.inf)


def run_to_failure(problem: Problem, age: float) -> Alternative:
    is_patched = rule_of(problem.system) == MINIMAL_REPAIR
    label = "Patch for ever" if is_patched else "Run to failure"
    words = "patching for ever" if is_patched else "running to failure"
    other = priced_age(problem, "run_to_failure", label, np.inf)
    return other if np.isinf(age) else replace(other, compared_as=words)


def other_rule(problem: Problem, answer: float) -> list[Alternative]:
    """The calendar beside the age, or the age beside the calendar, at its own best."""
    rule = BLOCK if rule_of(problem.system) == AGE else AGE
    is_unhindered = problem.ranges["age"] == ANY_AGE and not problem.limits
    if rule == BLOCK and is_unhindered and np.isinf(answer):
        return []  # the calendar never beats the best age
    system = {**problem.system, "rule": rule}
    model, is_free = problem.model.configured(system, problem.costs), problem.is_free("age")
    rival = replace(problem, model=model, system=system)
    rival = rival if is_free else rival.narrowed(age=ANY_AGE)
    age = best_age(rival) or best_age(replace(rival, limits={}))
    # "Never" would be running to failure again, and the least age means that none is best.
    if age is None or age in ANY_AGE:
        return []
    cost = float(problem.outcome({"age": answer})["cost"])
    words = "by the calendar" if rule == BLOCK else "by age"
    other = priced_age(rival, f"{rule}_rule", f"Best {words}", age)
    when = model.say("age", age, 3)
    when = when if when.startswith("just") else f"{'every' if rule == BLOCK else 'at'} {when}"
    is_same = abs(other.cost - cost) <= 1e-6 * cost
    more = "the same" if is_same else model.units.difference(other.cost, cost)
    amount = f"{model.say_cost(other.cost)}, {more}"
    needs = "needs no record" if rule == BLOCK else "needs a record"
    note = f"Replacing {words} ({when}) costs {amount}, and {needs} of each part's age."
    if not other.meets_limits:
        note += " It cannot meet the limits."
    changes = {"system.rule": rule} if is_free else {"system.rule": rule, "policy.age": None}
    can_switch = other.meets_limits and problem.costs["planned"] > 0
    offer = Offer(f"Replace {words}", changes) if can_switch else None
    return [replace(other, compared_as=f"replacing {words}", note=note, offer=offer)]


def within_experience(problem: Problem, age: float) -> list[Alternative]:
    """The best dip among ages that parts really reach, if the answer rests on greater ones."""
    life, (low, high) = problem.system["lifetime"], problem.ranges["age"]
    curve = curve_of(life, MINIMAL_REPAIR)
    ages = curve.edges[1:][curve.edges[1:] <= curve.oldest_usual_age] * life.mean
    if not ages.size or not low < ages[-1] < min(age, high):
        return []
    ages = ages[ages > low]
    costs = problem.outcome({"age": ages})["cost"]
    rising = np.flatnonzero(costs[1:] > costs[:-1] * (1 + 1e-9))
    if not rising.size:
        return []
    cap = float(f"{ages[rising[-1] + 1]:.3g}")
    dip = best_age(problem.narrowed(age=(low, cap))) if cap > low else None
    if dip is None or dip == cap:
        return []
    other = priced_age(problem, "early_dip", "Best at a usual age", dip)
    note = (
        "This answer rests on how the lifetime's family behaves at ages that hardly any part "
        f"reaches. Among usual ages the best is every {problem.model.say('age', dip, 3)}, "
        f"at {problem.model.say_cost(other.cost)}."
    )
    ends = {"min": low, "max": cap} if "age" in problem.floored else {"max": cap}
    return [replace(other, note=note, offer=Offer("Keep to usual ages", {"policy.age": ends}))]
