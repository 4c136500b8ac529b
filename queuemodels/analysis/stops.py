"""Full solutions for many values of one input, searched together where the model can.

Only the search is shared. Each value is still checked, and worded, as a single solve would, and
one that the joint search cannot vouch for is solved alone. The tests compare the two ways for
every input of every preset.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.base import Found, Problem
from queuemodels.scenario.core import Scenario, find_parameter
from queuemodels.scenario.day_scaling import replace_and_scale
from queuemodels.scenario.parameters import with_values
from queuemodels.solving import Solution, problem_of, solve
from queuemodels.solving.solver import solution_for
from queuemodels.support.progress import Progress, silent

_MOST_TOGETHER = 24


def solve_stops(
    scenario: Scenario, key: str, values: Sequence[float], progress: Progress = silent
) -> list[Solution | InputError]:
    """The solution, or why there is none, for the first few values: at least one."""
    # At 0 something is often free, which would send all the others to be solved alone too.
    batch = list(takewhile(bool, values[:_MOST_TOGETHER]))
    together, found = _search_together(scenario, key, batch)
    outcomes: list[Solution | InputError] = []
    for value, one in zip(values, found or [None], strict=False):
        progress(len(outcomes) / len(values))
        try:
            moved = replace_and_scale(scenario, {key: value})
            outcomes.append(_solve(moved, together, one, progress))
        except InputError as error:
            outcomes.append(error.with_traceback(None))
    return outcomes


@np.errstate(all="ignore")
def _search_together(
    scenario: Scenario, key: str, values: Sequence[float]
) -> tuple[Problem, list[Found | None]]:
    problem, parameter = problem_of(scenario), find_parameter(scenario, key)
    is_searched = any(map(problem.is_free, problem.ranges)) and not scenario.day
    keeps_limits = not problem.limits or problem.model.grids_keep_limits
    if len(values) < 2 or not (is_searched and keeps_limits) or key.startswith("limits."):
        return problem, []
    stops = np.array(parameter.domain.clip(np.array(values, float)))
    stops = stops.astype(int) if parameter.domain.integer else stops
    try:
        system, costs, _ = with_values(problem.system, problem.costs, {key: stops})
        return problem, problem.model.search_each(replace(problem, system=system, costs=costs))
    except InputError:
        return problem, []


@np.errstate(all="ignore")
def _solve(
    scenario: Scenario, together: Problem, found: Found | None, progress: Progress
) -> Solution:
    problem = problem_of(scenario)
    if found is None or not _is_in_range(found, problem, together):
        return solve(scenario, progress)
    problem.model.check(problem)
    if not np.isfinite(problem.feasible_objective(found.policy)):
        return solve(scenario, progress)
    return solution_for(scenario, problem, found)


def _is_in_range(found: Found, problem: Problem, together: Problem) -> bool:
    """A default search range may depend on the input, and then its ends prove nothing."""
    for policy in filter(None, [found.policy, found.runner_up]):
        for key, value in policy.items():
            (low, high), joint = problem.ranges[key], together.ranges[key]
            if not low <= value <= high or (value in joint and value not in (low, high)):
                return False
    return True
