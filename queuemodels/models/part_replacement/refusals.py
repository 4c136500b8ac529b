"""Scenarios in which no age is the best, or none has a cost."""

import numpy as np

from queuemodels.errors import InfeasibleError, InputError, Offer
from queuemodels.models.framework.base import Problem
from queuemodels.models.part_replacement.curves import (
    LEAST_DISCOUNT,
    MINIMAL_REPAIR,
    MOST_DISCOUNT,
    is_computable,
)
from queuemodels.models.part_replacement.hazard import final_hazard, life_span
from queuemodels.models.part_replacement.part import rule_of

_FIND_THE_AGE = Offer("Find the best age", {"policy.age": None})


def check_inputs(problem: Problem) -> None:
    life, discount = problem.system["lifetime"], problem.system.get("discount_rate", 0.0)
    if not is_computable(discount * life.mean):
        raise InputError(
            f"system.discount_rate times the mean life is {discount * life.mean:.3g}, and must be "
            f"0, or from {LEAST_DISCOUNT:g} to {MOST_DISCOUNT:g}. Give the rate with its unit, "
            'such as "5% a year".'
        )
    _check_limits_allow_chance(problem)
    if rule_of(problem.system) != MINIMAL_REPAIR:
        return
    (low, high), longest = problem.ranges["age"], life_span(life)[1]
    if np.isfinite(longest) and low >= longest:
        raise InputError(
            f"No part outlives an age of {problem.model.say('age', longest)}, so from then on a "
            "patched part would fail again at once, and the cost has no bound. Put policy.age "
            "below that.",
            offers=[_FIND_THE_AGE],
        )
    if np.isinf(final_hazard(life)):
        if np.isinf(low) and not discount:
            raise InputError(
                "A part that is only ever patched fails ever more often, so the cost of never "
                "replacing it has no bound. Give policy.age a number, or leave it out.",
                offers=[_FIND_THE_AGE],
            )
        if not problem.costs["failure"] and high >= longest and low < high and problem.is_plain:
            raise InputError(
                "With costs.failure at 0 a longer interval is always cheaper, while failures grow "
                "without bound. Price a repair, or limit failure_rate."
            )


def _check_limits_allow_chance(problem: Problem) -> None:
    """An early enough age would meet these limits, but only by underflow."""
    if life_span(problem.system["lifetime"])[0]:
        return
    for key in ("failure_rate", "p_failure", "discounted_failure_rate"):
        if problem.limits.get(key, (0, 1))[1] == 0 and problem.ranges["age"][0] < np.inf:
            raise InfeasibleError(
                f"limits.{key}.max is 0, but with this lifetime a part can fail at any age. Give "
                "a small value above 0."
            )


def check_optimum(problem: Problem, age: float) -> None:
    """Free replacement of a part that wears would be done all the time."""
    if problem.costs["planned"] or not problem.seeks_least_cost or not problem.is_free("age"):
        return
    life = problem.system["lifetime"]
    if "age" not in problem.floored and not life_span(life)[0] and life.cdf(age) < 1e-12:
        raise InputError(
            "With costs.planned at 0 it always pays to replace sooner, so no age is the best. "
            "Price a planned replacement, or give policy.age a min."
        )
