"""What better service costs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from queuemodels.analysis.curves import try_solve
from queuemodels.analysis.sensitivity import benchmark_scenario
from queuemodels.solving import Solution, best_reachable, outcome_of, problem_of, solve_briefly
from queuemodels.support.progress import Progress, silent

_DEAREST = 3.0  # times the free optimum; beyond it the curve would show nothing else
_EVEN_STEPS, _MOST_HALVINGS = 16, 12
_VISIBLE = 0.005  # of the chart's area


class _Step(NamedTuple):
    limit: float  # the loosest for which this is known to be the cheapest policy
    reached: float
    solution: Solution


def tightening_steps(
    solution: Solution, measure: str, lower_is_better: bool, progress: Progress = silent
) -> list[Solution]:
    """The cheapest policies as a limit on ``measure`` tightens. Other limits stay."""
    scenario = benchmark_scenario(solution).replace({f"limits.{measure}": None})
    side, end = (1, "max") if lower_is_better else (-1, "min")

    def step_at(limit: float) -> _Step | None:
        found = try_solve(scenario, {f"limits.{measure}": {end: limit}})
        return _Step(limit, float(outcome_of(found)[measure]), found) if found else None

    free = solve_briefly(scenario)
    start = float(outcome_of(free)[measure])
    best, steps = best_reachable(problem_of(scenario), measure, side), [_Step(start, start, free)]
    for share in np.linspace(0, 1 - 1e-9, _EVEN_STEPS + 1)[1:]:
        progress(0.75 * share)
        limit = start + share * ((start if best is None else best) - start)
        if side * steps[-1].reached <= side * limit:
            continue
        step = step_at(limit)
        if step is None or (step.solution.cost > _DEAREST * free.cost and len(steps) > 2):
            break
        steps.append(step)
    for done in range(_MOST_HALVINGS):
        progress(0.75 + 0.25 * done / _MOST_HALVINGS)
        if not _halve_widest_gap(steps, step_at):
            break
    return [step.solution for step in steps]


def _halve_widest_gap(steps: list[_Step], step_at: Callable[[float], _Step | None]) -> bool:
    """A step is drawn at the dearer cost, so cheaper policies in it would be hidden."""
    limits, reached, costs = np.array([(*step[:2], step.solution.cost) for step in steps]).T
    untested = np.abs(limits[1:] - reached[:-1]) * np.diff(costs)
    if not untested.max(initial=0) > _VISIBLE * np.ptp(reached) * np.ptp(costs):
        return False
    dearer = int(untested.argmax()) + 1
    step = step_at((limits[dearer] + reached[dearer - 1]) / 2)
    if step is None:
        return False
    if step.solution.cost < costs[dearer] * (1 - 1e-9):
        steps.insert(dearer, step)
    else:
        steps[dearer] = steps[dearer]._replace(limit=step.limit)
    return True
