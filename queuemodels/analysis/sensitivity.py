"""Which inputs the answer hangs on, and how far each can move before it changes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from queuemodels.analysis.curves import NEAR_OPTIMAL, freed, try_solve
from queuemodels.scenario.core import Scenario, holding, is_held, model_of, parameters
from queuemodels.scenario.parameters import Parameter
from queuemodels.scenario.stored import NEVER
from queuemodels.solving import Solution, solve_briefly
from queuemodels.support.progress import Progress, silent

_STEP = 1e-4
FARTHEST = 1000.0  # times the current value, either way
_FACTORS = (1.02, 1.05, 1.1, 1.2, 1.3, 1.45, 1.6, 1.8, 2, 2.5, 3, 4, 6, 10, 30, 100, FARTHEST)


@dataclass(frozen=True)
class Effect:
    """What one input does to the cost. None where the changed scenario has no answer."""

    parameter: Parameter
    cost_below: float | None
    cost_above: float | None
    derivative: float | None
    elasticity: float | None


@dataclass(frozen=True)
class Reach:
    """The stretch of an input around its value. An end is None if it was not met."""

    low: float | None
    high: float | None


def inputs_of(solution: Solution) -> list[Parameter]:
    every = parameters(solution.scenario).values()
    return [parameter for parameter in every if not (parameter.decision or parameter.restates)]


def effects(solution: Solution, change: float = 0.1, progress: Progress = silent) -> list[Effect]:
    """Each input moved by ±``change``, with the free decisions re-optimised; largest first."""
    found, inputs = [], inputs_of(solution)
    for done, parameter in enumerate(inputs):
        progress(done / len(inputs))
        value = parameter.value or 0
        step = max(round(change * value), 1) if parameter.domain.integer else change * value
        below, above = (
            try_solve(solution.scenario, {parameter.key: parameter.domain.clip(value + move)})
            for move in (-step, step)
        )
        slope = derivative(solution, parameter)
        elasticity = slope * value / solution.cost if slope is not None and solution.cost else None
        costs = (below.cost if below else None, above.cost if above else None)
        found.append(Effect(parameter, *costs, slope, elasticity))

    def swing(effect: Effect) -> float:
        ends = (effect.cost_below, effect.cost_above)
        return max(np.inf if cost is None else abs(cost - solution.cost) for cost in ends)

    return sorted(found, key=swing, reverse=True)


def derivative(solution: Solution, parameter: Parameter) -> float | None:
    """The slope of the optimal cost; for a whole-number input, the change per step."""
    scenario, value, domain = solution.scenario, parameter.value or 0, parameter.domain
    if not domain.integer:
        # A whole-number decision does not move under a small change, so need not be searched.
        kept = {key: x for key, x in solution.policy.items() if isinstance(x, int)}
        scenario = scenario.replace({"policy": {**scenario.policy, **kept}})
    spare = max(1 - solution.measures.get("load", 0), 1e-6)
    step = (
        1 if domain.integer else _STEP * spare * (value or 1e-3 * _unit_size(solution, parameter))
    )
    points = {value: solution.cost}
    for moved in (float(domain.clip(value + side * step)) for side in (-1, 1)):
        if moved != value and (found := try_solve(scenario, {parameter.key: moved})):
            points[moved] = found.cost
    low, high = min(points), max(points)
    return (points[high] - points[low]) / (high - low) if high > low else None


def _unit_size(solution: Solution, parameter: Parameter) -> float:
    scenario = solution.scenario
    return model_of(scenario).usual_size(scenario.system, parameter.key)


def benchmark_scenario(solution: Solution) -> Scenario:
    """What today's policy is judged against: its own search, unless nothing was free."""
    scenario = solution.scenario
    is_all_held = all(is_held(scenario, key) for key in solution.policy)
    return freed(scenario) if is_all_held else scenario


def benchmark(solution: Solution) -> Solution:
    searched = benchmark_scenario(solution)
    return solution if searched is solution.scenario else solve_briefly(searched)


def discrete_part(solution: Solution) -> dict[str, object]:
    """The decisions that stay put over a stretch of inputs: whole numbers and "never"."""
    searched = benchmark_scenario(solution)
    return {
        key: value
        for key, value in solution.policy.items()
        if (isinstance(value, int) or value == NEVER) and not is_held(searched, key)
    }


def optimal_reach(
    solution: Solution, parameter: Parameter, precision: float = 1e-5, progress: Progress = silent
) -> Reach | None:
    """Where today's discrete decisions stay optimal; None if there are none, or they are not."""
    searched, kept = benchmark_scenario(solution), discrete_part(solution)

    def holds(value: float) -> bool:
        best = try_solve(searched, {parameter.key: value})
        return best is not None and all(best.policy[key] == x for key, x in kept.items())

    return _reach(solution, parameter, holds, precision, progress) if kept else None


def near_optimal_reach(
    solution: Solution, parameter: Parameter, precision: float = 1e-5, progress: Progress = silent
) -> Reach | None:
    """Where today's whole policy, unchanged, costs within 1% of the optimum."""
    searched = benchmark_scenario(solution)
    today = holding(solution.scenario, solution.policy).replace({"limits": searched.limits})

    def holds(value: float) -> bool:
        kept = try_solve(today, {parameter.key: value})
        best = try_solve(searched, {parameter.key: value}) if kept else None
        return bool(kept and best and kept.cost <= best.cost * (1 + NEAR_OPTIMAL))

    return _reach(solution, parameter, holds, precision, progress)


def _reach(
    solution: Solution,
    parameter: Parameter,
    holds: Callable[[float], bool],
    precision: float,
    progress: Progress,
) -> Reach | None:
    value, domain = parameter.value or 0, parameter.domain
    if not holds(value):
        return None
    if value:
        ladders = [value * np.array(_FACTORS) ** side for side in (-1, 1)]
    else:
        ladders = [np.zeros(0), _unit_size(solution, parameter) * np.geomspace(1e-4, FARTHEST, 15)]
    ends: list[float | None] = []
    for side, ladder in enumerate(ladders):
        inside, outside = value, None
        for trial in dict.fromkeys(domain.clip(ladder).tolist()):
            progress(side / 2)
            if not holds(trial):
                outside = trial
                break
            inside = trial
        while outside is not None:
            progress(side / 2 + 0.25)
            middle = float(domain.clip((inside + outside) / 2))
            close = abs(outside - inside) <= precision * max(inside, outside, ladder[0] * 1e-3)
            if close or middle in (inside, outside):
                break
            inside, outside = (middle, outside) if holds(middle) else (inside, middle)
        ends.append(None if outside is None else inside)
    return Reach(*ends)
