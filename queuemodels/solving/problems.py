"""A scenario as a search problem."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from queuemodels.models.framework.base import Found, Problem
from queuemodels.models.framework.outcome import Interval
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.stored import as_number


def _ends(given: Any) -> Interval:
    if isinstance(given, Mapping):
        return as_number(given.get("min", -np.inf)), as_number(given.get("max", np.inf))
    return as_number(given), as_number(given)


def problem_of(scenario: Scenario) -> Problem:
    """The search that a scenario asks for."""
    model = model_of(scenario)
    chosen = {d.key: _ends(scenario.policy.get(d.key, {})) for d in model.decisions}
    system, costs = model.completed(scenario.system, scenario.costs)
    defaults = model.default_ranges(system, chosen)
    ranges = {}
    for decision in model.decisions:
        (low, high), (usual_low, usual_high) = chosen[decision.key], defaults[decision.key]
        # A chosen end beyond the default range opens the other end as far as is valid.
        if low == -np.inf:
            low = usual_low if usual_low <= high else decision.domain.low
        if high == np.inf and not decision.may_be_never:
            high = usual_high if usual_high >= low else decision.domain.high
        ranges[decision.key] = (low, high)
    limits = {key: _ends(ends) for key, ends in scenario.limits.items()}
    capped = frozenset(key for key, (_, high) in chosen.items() if high < np.inf)
    floored = frozenset(key for key, (low, _) in chosen.items() if low > -np.inf)
    return Problem(model, system, costs, ranges, limits, capped, floored=floored)


def search(problem: Problem) -> Found | None:
    """Check and solve a problem. Points without a steady state are NaN on the way, silently."""
    with np.errstate(all="ignore"):
        problem.model.check(problem)
        return problem.model.search(problem)


def best_reachable(problem: Problem, key: str, sign: int) -> float | None:
    """The least (sign 1) or greatest (sign −1) value of a measure, within the problem's limits."""
    found = search(replace(problem, goal=key, sign=sign))
    with np.errstate(all="ignore"):
        return float(problem.outcome(found.policy)[key]) if found else None
