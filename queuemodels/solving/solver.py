"""From a scenario to its cheapest policy."""

from dataclasses import replace

import numpy as np

from queuemodels.errors import InfeasibleError, InputError
from queuemodels.models.framework.problem import Problem
from queuemodels.scenario.core import Scenario, as_decision
from queuemodels.solving.notes import bound_notes, limit_notes
from queuemodels.solving.problems import best_reachable, problem_of, search
from queuemodels.solving.solution import Solution
from queuemodels.support.text import plain


def solve(scenario: Scenario) -> Solution:
    """Find the cheapest policy over the decisions that are not held, within any limits.

    Raises ``InputError``, or its kinds ``OverloadError`` and ``InfeasibleError``.
    """
    problem = problem_of(scenario)
    model, found = problem.model, search(problem)
    with np.errstate(all="ignore"):
        if found is None:
            raise _no_policy(problem)
        outcome = problem.outcome(found.policy)
        parts = {key: float(value) for key, value in outcome.cost_parts().items()}
        measures = {key: float(outcome[key]) for key in [*model.state.measures(), *problem.limits]}
        if not np.isfinite([*parts.values(), *measures.values()]).all():
            raise _beyond_precision()
        cost = sum(parts.values())
        notes = [*model.notes(problem, found.policy), *bound_notes(problem, found.policy)]
        notes += limit_notes(problem, cost)
    policy = {d.key: as_decision(d, found.policy[d.key]) for d in model.decisions}
    return Solution(scenario, policy, cost, parts, measures, tuple(notes), found.gap)


def _beyond_precision() -> InputError:
    return InputError(
        "The rates and times in system differ too much in size to compute with. Check that they "
        "all use the same time unit."
    )


def _no_policy(problem: Problem) -> InputError:
    free = replace(problem, limits={})
    sentences, alone_fails = [], False
    for key, side, bound in problem.bounds():
        best = best_reachable(free, key, side)
        if best is None:
            break
        alone_fails |= side * (best - bound) > 0
        end, most = ("max", "lowest") if side > 0 else ("min", "highest")
        sentences.append(
            f"limits.{key}.{end} is {plain(bound, 6)}, and the {most} that can be reached is "
            f"{plain(best, 6)}."
        )
    if not sentences:
        return _beyond_precision()
    cause = "" if alone_fails else " together"
    return InfeasibleError(
        f"No policy meets the limits{cause}. {' '.join(sentences)} Relax a limit, or free a "
        "decision."
    )
