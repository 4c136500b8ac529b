"""The cost along each decision, and families of curves along any input."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from queuemodels.analysis.axes import along, axis_values, usual_range
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.analysis.sweeps import sweep
from queuemodels.errors import InputError
from queuemodels.models.framework.outcome import Interval
from queuemodels.quantities.rounding import percent
from queuemodels.scenario.core import Scenario, find_parameter, holding, is_held, model_of
from queuemodels.scenario.stored import as_number
from queuemodels.solving import Solution, numeric_policy, problem_of, solve_briefly
from queuemodels.solving.solution import policy_to_follow
from queuemodels.solving.tolerances import NEAR_OPTIMAL
from queuemodels.support.fields import Array
from queuemodels.support.progress import Progress, part_of, silent

SLOPE = "slope"  # as a quantity: the derivative of the cost along the first axis
_STEP = 1e-4
_POINTS = 120
_FEW_POINTS = 10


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
    through: Mapping[str, float | str]  # the policy whose other decisions the curve keeps
    span: Interval  # of the values to show

    @property
    def near_optimal(self) -> Array:
        return self.feasible & self.searched & (self.cost <= self.best.cost * (1 + NEAR_OPTIMAL))


def freed(scenario: Scenario) -> Scenario:
    """The scenario with no decision held. Search ranges and limits stay."""
    return scenario.replace(
        {f"policy.{key}": None for key in scenario.policy if is_held(scenario, key)}
    )


def try_solve(scenario: Scenario, changes: Mapping[str, object] | None = None) -> Solution | None:
    """The solution after some changes, without its notes, or None where there is none."""
    try:
        return solve_briefly(scenario.replace(changes) if changes else scenario)
    except InputError:
        return None


def holding_note(solution: Solution, solver: Callable[[Scenario], Solution] = solve_briefly) -> str:
    """What the held decisions cost against the optimum, in a sentence; empty if none is held."""
    scenario = solution.scenario
    if scenario.day or not any(is_held(scenario, key) for key in scenario.policy):
        return ""
    try:
        best = solver(freed(scenario))
    except InputError as error:
        return f"There is no optimum to compare the held values with. {error}"
    model, extra = model_of(scenario), solution.cost - best.cost
    policy = model.describe(policy_to_follow(best))
    if extra < -1e-9 * best.cost:
        return f"The held values are cheaper than the best in the default search range ({policy})."
    if extra <= 1e-9 * best.cost:
        return "The held values are optimal."
    share = f" ({percent(extra / best.cost, 2)})" if best.cost else ""
    return f"The held values cost {model.say_cost(extra)}{share} more than the optimum: {policy}."


def is_special(solution: Solution, decision: str, value: float | str) -> bool:
    """Whether this value is another kind of policy, such as "always on" or "never"."""
    special = next(d for d in model_of(solution.scenario).decisions if d.key == decision).special
    return special is not None and as_number(value) == special.value


def _on_the_curve(solution: Solution, decision: str) -> Solution:
    """The solution, or where its value is special, the best ordinary policy that it beat."""
    if not is_special(solution, decision, solution.policy[decision]):
        return solution
    for other in solution.alternatives:
        if np.isfinite(other.cost) and not is_special(solution, decision, other.policy[decision]):
            return replace(solution, policy=other.policy)
    return solution


def _span(best: Solution, key: str, marked: list[float]) -> Interval:
    scenario = best.scenario
    ends = [*usual_range(best, key), *marked]
    if scenario.limits and (free := try_solve(holding(scenario, best.policy), {key: None})):
        # A limit is best understood with the optimum that it rules out in view.
        ends.append(min(numeric_policy(free)[key.removeprefix("policy.")] * 1.3, 10 * max(ends)))
    return min(ends), max(ends)


def _doubled(span: Interval, marked: list[float]) -> Interval:
    """The span, grown in a few large steps, so that it seldom changes as the marks move."""
    low, high = span
    while 0 < high < max(marked, default=0):
        high *= 2
    while low > min(marked, default=low) > 0:
        low /= 2
    return min([low, *marked]), max([high, *marked])


def curve_along(
    solution: Solution, decision: str, also: Sequence[float] = (), span: Interval | None = None
) -> CostCurve:
    """``also`` lists values that the curve must reach, and ``span`` gives ends to keep to."""
    scenario, key, best = solution.scenario, f"policy.{decision}", solution
    if is_held(scenario, decision):
        others = {name: value for name, value in solution.policy.items() if name != decision}
        best = try_solve(scenario, {"policy": others}) or solution
    parameter, through = find_parameter(scenario, key), _on_the_curve(solution, decision)
    marked = [numeric_policy(one)[decision] for one in (through, best)] + list(also)
    marked = [x for x in marked if np.isfinite(x) and not is_special(solution, decision, x)]
    centre = through if is_special(solution, decision, best.policy[decision]) else best
    ends = _doubled(span, marked) if span else _span(centre, key, marked)
    low, high = (float(parameter.domain.clip(end)) for end in ends)
    spaced = axis_values(parameter, low, high, _POINTS if high > low else 1)
    ordinary = spaced[1:] if is_special(solution, decision, low) else spaced
    values = np.unique([*ordinary, *marked])
    outcome = along(through, key, values)
    cost = np.where(np.isinf(outcome["cost"]), np.nan, outcome["cost"])
    if parameter.domain.integer and np.isnan(cost).any():  # thresholds out of order
        values = values[np.isfinite(cost)]
        outcome = along(through, key, values)
        cost = outcome["cost"]
    parts = {name: part + 0 * cost for name, part in outcome.cost_parts().items()}
    feasible = np.isfinite(cost) & problem_of(scenario).meets_limits(outcome)
    low, high = problem_of(best.scenario).ranges[decision]
    searched = ((low <= values) & (values <= high)) | (low == high)
    shown = ends if span else (float(values[0]), float(values[-1]))
    return CostCurve(
        solution, decision, values, cost, parts, feasible, searched, best, through.policy, shown
    )


def cost_curves(solution: Solution) -> dict[str, CostCurve]:
    """The curve along each decision that has room to move, those with little room last."""
    curves = [curve_along(solution, key) for key in solution.policy]
    curves.sort(key=lambda curve: len(curve.values) < _FEW_POINTS)
    movable = [curve for curve in curves if len(curve.values) > 1]
    return {curve.decision: curve for curve in movable or curves[:1]}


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
