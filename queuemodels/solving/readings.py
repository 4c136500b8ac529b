"""A solution's figures as they are read out: "6 seconds", "one in 2.3 years", "10%"."""

import math
from dataclasses import replace
from typing import NamedTuple

from queuemodels.quantities.rounding import percent, plain
from queuemodels.quantities.units import Scale
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.display import UNITS
from queuemodels.solving.solution import Solution, policy_to_follow

_SMALLEST = 0.01
_RARE = 0.1  # events in a unit of time; rarer ones are said by the time between them


class Figure(NamedTuple):
    number: str
    unit: str

    def __str__(self) -> str:
        return f"{self.number} {self.unit}".strip()


def _measure_scale(scenario: Scenario, key: str, value: float) -> Scale:
    model = model_of(scenario)
    dimension = model.measure(key).dimension
    is_rare = dimension.has_mean_time and not dimension.of and 0 < value < _RARE
    return model.units.scale(dimension, key, value, as_time=is_rare)


def measure_figure(scenario: Scenario, key: str, value: float | None) -> Figure:
    """Rounded to what matters; but with no real time unit, as in a paper, to four digits."""
    if value is None or not math.isfinite(value):
        return Figure("–", "")
    scale = _measure_scale(scenario, key, value)
    is_rounded = scale.units.is_real
    if scale.is_mean_time and not value:
        return Figure("none", "")
    shown = scale.shown(value)
    number = plain(shown, 2 if is_rounded else 4)
    if scale.dimension.is_share:
        number = percent(value, 2 if is_rounded and value < 0.5 else 3)
    if is_rounded and 0 < shown < _SMALLEST:
        number = f"under {_SMALLEST}{'%' if scale.dimension.is_share else ''}"
    if scale.dimension.is_share:
        return Figure(number, scale.label.removeprefix("%").strip())
    return Figure(f"one in {number}" if scale.is_mean_time else number, scale.words(number))


def spoken_rows(solution: Solution) -> list[tuple[str, str, str, str]]:
    """(group, key, label, figure) for each decision, cost part and measure."""
    scenario, model = solution.scenario, model_of(solution.scenario)
    policy = policy_to_follow(solution)
    parts = [(c.key, c.label, solution.cost_parts[c.key]) for c in model.costs]
    return [
        *(
            ("policy", d.key, d.name, _decision_text(solution, d.key, policy[d.key]))
            for d in model.decisions
        ),
        *(
            ("cost", key, label, model.say_cost(cost))
            for key, label, cost in [("cost", "Total cost", solution.cost), *parts]
        ),
        *(
            ("measure", key, model.measure(key).label, str(measure_figure(scenario, key, value)))
            for key, value in solution.measures.items()
        ),
    ]


def main_figures(solution: Solution) -> list[tuple[str, str]]:
    """The policy, the cost with its parts, and the measures that lead a page or have a limit."""
    main = {*model_of(solution.scenario).headline, *solution.scenario.limits}
    return [
        (f"  {label}" if group == "cost" and key != "cost" else label, text)
        for group, key, label, text in spoken_rows(solution)
        if group != "measure" or key in main
    ]


def _decision_text(solution: Solution, key: str, value: float) -> str:
    model = model_of(solution.scenario)
    text = model.say(key, value)
    return f"one in {text}" if model.scale(key, value).is_mean_time else text


def in_steady_units(solution: Solution) -> Solution:
    """With the units that suit its figures written in, so that they outlast a change of input."""
    scenario, model = solution.scenario, model_of(solution.scenario)
    scales = {}
    for key, value in solution.policy.items():
        is_usable = not isinstance(value, str) and value
        near = value if is_usable else model.usual_size(scenario.system, f"policy.{key}")
        scales[f"policy.{key}"] = model.scale(key, near)
    for key in model.headline:
        scales[key] = _measure_scale(scenario, key, solution.measures.get(key, 0.0))
    units = {key: str(scale.unit) for key, scale in scales.items() if scale.unit}
    if not units:
        return solution
    steady = scenario.replace({f"display.{UNITS}": units | scenario.display.get(UNITS, {})})
    return replace(solution, scenario=steady)
