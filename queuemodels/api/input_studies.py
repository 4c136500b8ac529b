"""How the answer hangs on the inputs."""

import math
from collections.abc import Iterable
from typing import Any

from queuemodels.analysis import sensitivity as analysis
from queuemodels.analysis.curves import NEAR_OPTIMAL
from queuemodels.api.study import Study, by_column
from queuemodels.charts.measures import tornado_chart
from queuemodels.charts.results import ranges_chart
from queuemodels.errors import InputError
from queuemodels.quantities.rounding import percent
from queuemodels.scenario.core import Scenario, find_parameter, model_of
from queuemodels.scenario.parameters import Parameter
from queuemodels.solving import Solution, as_solution
from queuemodels.support.arguments import check_progress, names_from
from queuemodels.support.fields import Domain
from queuemodels.support.progress import Progress, part_of, silent

_CHANGE = Domain(0.001, 0.9)


def sensitivity(
    scenario: Scenario | Solution, change: float = 0.1, progress: Progress = silent
) -> Study:
    """The inputs, ranked by how far each moves the cost. Free decisions are optimised again.

    Parameters
    ----------
    scenario
        A scenario, or its solution.
    change
        The share by which each input moves, down and up. A whole number moves by at least 1.
    progress
        Called with the share done. It may raise, to stop the work.

    Examples
    --------
    >>> ranking = qm.sensitivity(qm.preset("startup")).to_frame()
    >>> ranking.set_index("key").loc["costs.setup", "elasticity"].round(2).item()
    0.22
    """
    solution = as_solution(scenario, "scenario")
    change = _CHANGE.check(change, "change")
    check_progress(progress)
    effects = analysis.effects(solution, change, progress)
    rows = [
        _about(effect.parameter)
        | {"cost_below": effect.cost_below, "cost_above": effect.cost_above}
        | {"derivative": effect.derivative, "elasticity": effect.elasticity}
        for effect in effects
    ]
    return Study(
        f"The cost with each input {percent(change)} lower and higher",
        by_column(rows),
        tornado_chart(solution, effects, change),
        ("An elasticity of 0.5 means that 1% more of the input adds 0.5% to the cost.",),
    )


def safe_ranges(
    scenario: Scenario | Solution, keys: str | Iterable[str] = (), progress: Progress = silent
) -> Study:
    """How far each input can move, alone, before the policy should change.

    From ``optimal_from`` to ``optimal_to``, the whole-number decisions stay the best. From
    ``near_optimal_from`` to ``near_optimal_to``, the whole policy costs within 1% of the best.
    An end is 0 or ∞ if the policy still holds at 1/1,000 of the value, or at 1,000 times it.

    Parameters
    ----------
    scenario
        A scenario, or its solution.
    keys
        The inputs, by dotted key. The default is all of them, which can take a minute.
    progress
        Called with the share done. It may raise, to stop the work.

    Examples
    --------
    >>> ranges = qm.safe_ranges(qm.preset("startup"), "costs.setup").to_frame()
    >>> ranges[["optimal_from", "optimal_to"]].round().values.tolist()
    [[869.0, 1087.0]]
    """
    solution, notes = as_solution(scenario, "scenario"), []
    check_progress(progress)
    best = analysis.benchmark(solution)
    if solution.cost > best.cost * (1 + NEAR_OPTIMAL):
        notes.append("These are the optimum's ranges: the held policy costs over 1% more.")
        solution = best
    named = [_input_named(solution, key) for key in names_from(keys, "keys")]
    inputs, rows = named or analysis.inputs_of(solution), []
    finders = {"optimal": analysis.optimal_reach, "near_optimal": analysis.near_optimal_reach}
    for done, parameter in enumerate(inputs):
        row = _about(parameter)
        for step, (name, find) in enumerate(finders.items()):
            share = part_of(progress, 2 * done + step, 2 * len(inputs))
            ends = _ends(find(solution, parameter, progress=share))
            row[f"{name}_from"], row[f"{name}_to"] = ends
        rows.append(row)
    title = f"Where {model_of(solution.scenario).describe(solution.policy)} stays right"
    return Study(title, by_column(rows), ranges_chart(title, rows), tuple(notes))


def _about(parameter: Parameter) -> dict[str, Any]:
    return {"key": parameter.key, "input": parameter.name, "value": parameter.value}


def _input_named(solution: Solution, key: str) -> Parameter:
    parameter = find_parameter(solution.scenario, key)
    if parameter.value is None:
        raise InputError(f"keys must name inputs that the scenario gives, and {key} is not one.")
    return parameter


def _ends(reach: analysis.Reach | None) -> tuple[float, float]:
    if reach is None:
        return math.nan, math.nan
    return reach.low or 0.0, math.inf if reach.high is None else reach.high
