"""What any answer should say about its search ranges and limits."""

from dataclasses import replace

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Policy
from queuemodels.solving.problems import best_reachable


def bound_notes(problem: Problem, policy: Policy) -> list[str]:
    notes = []
    for decision in problem.model.decisions:
        value, (low, high) = policy[decision.key], problem.ranges[decision.key]
        if low == high or value not in (low, high) or np.isinf(value):
            continue
        if decision.special and value == decision.special.value:
            continue
        end = "lower" if value == low else "upper"
        is_last = value == (decision.domain.low if value == low else decision.domain.high)
        advice = "It can go no further." if is_last else "A wider range may be cheaper."
        as_text = problem.model.decision_text if decision.domain.integer else problem.model.say
        shown = as_text(decision.key, value)
        notes.append(f"{decision.name} is on the {end} bound of its search ({shown}). {advice}")
    return notes


def limit_notes(problem: Problem, cost: float) -> list[str]:
    if not problem.limits or not any(map(problem.is_free, problem.ranges)):
        return []
    try:
        free = best_reachable(replace(problem, limits={}), "cost", 1)
    except InputError:
        return ["Without the limits there is no finite optimum."]
    if free is None or cost <= free * (1 + 1e-9):
        return ["The limits cost nothing: the cheapest policy already meets them."]
    model = problem.model
    more = model.units.difference(cost, free, model.cost_dimension)
    return [f"The limits cost {more} than the free optimum of {model.say_cost(free)}."]
