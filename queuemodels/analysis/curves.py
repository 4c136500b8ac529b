"""The cost along each decision, and families of curves along any input."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from queuemodels.analysis.axes import along, axis, usual_range
from queuemodels.analysis.sweeps import Sweep, sweep
from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario, find_parameter, holding, is_held, model_of, units_of
from queuemodels.solving import Solution, numeric_policy, problem_of, solve
from queuemodels.support.fields import Array
from queuemodels.support.progress import Progress, part_of, silent
from queuemodels.support.text import percent

NEAR_OPTIMAL = 0.01
SLOPE = "slope"  # as a quantity: the derivative of the cost along the first axis
_STEP = 1e-4
_POINTS = 120


@dataclass(frozen=True, eq=False)
class CostCurve:
    """The cost as one decision moves and the others stay at the solution's values."""

    solution: Solution
    decision: str
    values: Array
    cost: Array
    parts: Mapping[str, Array]
    feasible: Array
    searched: Array  # whether each value is in the search range
    best: Solution  # the optimum along this curve; the solution itself unless the decision is held

    @property
    def near_optimal(self) -> Array:
        return self.feasible & self.searched & (self.cost <= self.best.cost * (1 + NEAR_OPTIMAL))


def freed(scenario: Scenario) -> Scenario:
    """The scenario with no decision held. Search ranges and limits stay."""
    return scenario.replace(
        {f"policy.{key}": None for key in scenario.policy if is_held(scenario, key)}
    )


def try_solve(scenario: Scenario, changes: Mapping[str, object] | None = None) -> Solution | None:
    """The solution after some changes, or None where there is none."""
    try:
        return solve(scenario.replace(changes) if changes else scenario)
    except InputError:
        return None


def holding_note(solution: Solution, solver: Callable[[Scenario], Solution] = solve) -> str:
    """What the held decisions cost against the optimum, in a sentence; empty if none is held."""
    scenario = solution.scenario
    if not any(is_held(scenario, key) for key in scenario.policy):
        return ""
    try:
        best = solver(freed(scenario))
    except InputError as error:
        return f"There is no optimum to compare the held values with. {error}"
    model, extra = model_of(scenario), solution.cost - best.cost
    policy = model.describe(best.policy)
    if extra < -1e-9 * best.cost:
        return f"The held values are cheaper than the best in the default search range ({policy})."
    if extra <= 1e-9 * best.cost:
        return "The held values are optimal."
    share = f" ({percent(extra / best.cost, 2)})" if best.cost else ""
    more = units_of(scenario).cost_rate(extra, model.cost_unit)
    return f"The held values cost {more}{share} more than the optimum: {policy}."


def cost_curve(solution: Solution, decision: str, also: Sequence[float] = ()) -> CostCurve:
    """``also`` lists values that the curve must reach."""
    scenario, key, best = solution.scenario, f"policy.{decision}", solution
    if is_held(scenario, decision):
        others = {name: value for name, value in solution.policy.items() if name != decision}
        best = try_solve(scenario, {"policy": others}) or solution
    parameter = find_parameter(scenario, key)
    marked = [numeric_policy(one)[decision] for one in (solution, best)] + list(also)
    ends = [*usual_range(best, key), *(x for x in marked if np.isfinite(x))]
    if scenario.limits and (free := try_solve(holding(scenario, solution.policy), {key: None})):
        # A limit is best understood with the optimum that it rules out in view.
        ends.append(
            min(numeric_policy(free)[decision] * 1.3, parameter.domain.high, 10 * max(ends))
        )
    low, high = (float(parameter.domain.clip(end)) for end in (min(ends), max(ends)))
    spaced = axis(parameter, low, high, _POINTS if high > low else 1)
    values = np.unique([*spaced, *(x for x in marked if np.isfinite(x))])
    outcome = along(solution, key, values)
    cost = outcome["cost"]
    if parameter.domain.integer and np.isnan(cost).any():  # thresholds out of order
        values = values[np.isfinite(cost)]
        outcome = along(solution, key, values)
        cost = outcome["cost"]
    parts = {name: part + 0 * cost for name, part in outcome.cost_parts().items()}
    feasible = np.isfinite(cost) & problem_of(scenario).meets_limits(outcome)
    low, high = problem_of(best.scenario).ranges[decision]
    searched = ((low <= values) & (values <= high)) | (low == high)
    return CostCurve(solution, decision, values, cost, parts, feasible, searched, best)


def family(
    scenario: Scenario,
    vary: Mapping[str, Array],
    quantities: tuple[str, ...],
    progress: Progress = silent,
) -> Sweep:
    """A sweep whose quantities may include decisions, measures and ``SLOPE``."""
    measures = [key for key in quantities if key != SLOPE and not key.startswith("policy.")]
    if SLOPE not in quantities:
        return sweep(scenario, vary, measures, progress)
    key, values = next(iter(vary.items()))
    parameter = find_parameter(scenario, key)
    step = 1 if parameter.domain.integer else _STEP * np.where(values, values, values.max())
    below, above = (parameter.domain.clip(values + side * step) for side in (-1, 1))
    middle, low, high = (
        sweep(scenario, {**vary, key: at}, measures, part_of(progress, index, 3))
        for index, at in enumerate((values, below, above))
    )
    slope = ((high.cost - low.cost).T / (above - below)).T
    return Sweep(
        scenario, middle.axes, middle.cost, middle.policy, {**middle.measures, SLOPE: slope}
    )
