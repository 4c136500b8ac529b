"""From a scenario to its cheapest policy."""

import math
from dataclasses import replace

import numpy as np

from queuemodels.errors import Offer
from queuemodels.models.framework.base import Alternative, Found, Model, Problem
from queuemodels.models.framework.state import Values
from queuemodels.scenario.core import Scenario
from queuemodels.scenario.stored import as_decision
from queuemodels.solving.day import wording
from queuemodels.solving.notes import bound_notes, limit_notes
from queuemodels.solving.problems import problem_of, search
from queuemodels.solving.refusals import beyond_precision, no_policy
from queuemodels.solving.solution import Solution
from queuemodels.support.arguments import check_progress, check_type
from queuemodels.support.progress import Progress, silent


def as_scenario(given: Scenario | Solution, name: str = "scenario") -> Scenario:
    """A checked copy: the dictionaries in a scenario may have been changed since it was made."""
    expected = "a Scenario (see preset, load and Scenario.from_dict) or a Solution"
    check_type(given, Scenario | Solution, name, expected)
    return (given.scenario if isinstance(given, Solution) else given).replace({})


def as_solution(given: Scenario | Solution, name: str = "solution") -> Solution:
    scenario = as_scenario(given, name)
    return given if isinstance(given, Solution) else solve(scenario)


def solve(scenario: Scenario | Solution, progress: Progress = silent) -> Solution:
    """Find the cheapest policy over the decisions that are not held, within any limits.

    Parameters
    ----------
    scenario
        A scenario, or an earlier solution of one.
    progress
        Called with the share done while a day is planned. It may raise, to stop the work.

    Raises
    ------
    InputError
        Or its kinds ``OverloadError`` and ``InfeasibleError``.

    Examples
    --------
    >>> oven = qm.preset("startup")
    >>> qm.solve(oven).policy, qm.solve(oven.replace({"limits.mean_wait": {"max": 10}})).policy
    ({'N': 9}, {'N': 6})
    """
    scenario = as_scenario(scenario)
    check_progress(progress)
    problem = problem_of(scenario)
    return solution_for(scenario, problem, search(problem), progress)


def solution_for(
    scenario: Scenario, problem: Problem, found: Found | None, progress: Progress = silent
) -> Solution:
    """All that ``solve`` does after the search."""
    model, (solution, found) = problem.model, _optimum(scenario, problem, found)
    with np.errstate(all="ignore"):
        alternatives = tuple(
            _as_given(model, other) for other in model.alternatives(problem, found)
        )
    if scenario.day:
        from queuemodels.solving.day.planning import plan_day  # scipy.optimize is slow to import

        plan = plan_day(scenario, problem, progress)
        solution = replace(solution, day=plan.periods, day_plan=plan)
        notes = wording.notes(scenario, plan)
    else:
        with np.errstate(all="ignore"):
            notes = [
                *model.notes(problem, found.policy),
                *bound_notes(problem, found.policy),
                *(other.note for other in alternatives if other.note),
                *limit_notes(problem, solution.cost),
            ]
    return replace(solution, notes=tuple(map(model.units.words, notes)), alternatives=alternatives)


def solve_briefly(scenario: Scenario) -> Solution:
    """``solve`` without the notes, alternatives and day, which can take longer than the answer."""
    problem = problem_of(scenario)
    return _optimum(scenario, problem, search(problem))[0]


@np.errstate(all="ignore")
def _optimum(scenario: Scenario, problem: Problem, found: Found | None) -> tuple[Solution, Found]:
    model = problem.model
    if found is None:
        raise no_policy(scenario, problem)
    outcome = problem.outcome(found.policy)
    parts = {key: float(value) for key, value in outcome.cost_parts().items()}
    measures = {}
    for key in dict.fromkeys([*model.measures(), *problem.limits]):
        value = float(outcome[key])
        if math.isfinite(value) or not model.measure(key).may_lack_value:
            measures[key] = value
    if not np.isfinite([*parts.values(), *measures.values()]).all():
        raise beyond_precision()
    policy = _stored(model, found.policy)
    return Solution(scenario, policy, sum(parts.values()), parts, measures, (), found.gap), found


def _stored(model: Model, policy: Values) -> dict[str, float | str]:
    return {d.key: as_decision(d, policy[d.key]) for d in model.decisions}


def _as_given(model: Model, other: Alternative) -> Alternative:
    """With stored values, and in the user's words."""
    say, offer = model.units.words, other.offer
    return replace(
        other,
        policy=_stored(model, other.policy),
        cost=float(other.cost),
        label=say(other.label),
        offer=offer and Offer(say(offer.label), offer.changes),
    )
