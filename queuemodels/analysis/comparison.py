"""Several scenarios side by side."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from queuemodels.distributions import Family
from queuemodels.models.framework.inputs import Choice, Duration
from queuemodels.quantities.dimensions import TIME
from queuemodels.quantities.rounding import plain
from queuemodels.quantities.words import capitalised
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.solving import Solution, solution_rows
from queuemodels.solving.day.tables import day_inputs, day_totals
from queuemodels.support.fields import Number

MAX_PINS = 6
ABSENT = "–"


def describe_value(value: Any, digits: int) -> str:
    if isinstance(value, Family):
        if value.family == "empirical":
            sample: Any = value
            return f"empirical: {len(sample.values):,} values, mean {plain(sample.mean, digits)}"
        return f"{value.family.replace('_', '-')}: {describe_value(value.parameters(), digits)}"
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {describe_value(part, digits)}" for key, part in value.items())
    if isinstance(value, tuple):
        return f"[{'; '.join(describe_value(part, digits) for part in value)}]"
    return plain(value, digits)


def labelled_inputs(scenario: Scenario) -> dict[str, Any]:
    """Everything that the user chose, under a label with its unit."""
    model, units = model_of(scenario), units_of(scenario)
    found: dict[str, Any] = {"Model": model.guide.title}
    for item in model.system:
        label = units.title(item.name, item.dimension) if isinstance(item, Number) else item.label
        if isinstance(item, Duration) and not item.shape_only:
            label = units.title(capitalised(item.noun), TIME)
        value = scenario.system.get(item.key)
        found[label] = item.options[value or item.default] if isinstance(item, Choice) else value
    found |= {
        units.title(cost.name, cost.dimension): scenario.costs[cost.key] for cost in model.costs
    }
    found |= dict(day_inputs(scenario).values())
    found |= {
        units.title(d.name, d.dimension): scenario.policy.get(d.key, "optimised")
        for d in model.decisions
    }
    for key, ends in scenario.limits.items():
        measure = model.measure(key)
        found[f"Limit: {units.title(measure.label, measure.dimension)}"] = ends
    return found


def side_by_side(columns: Iterable[Mapping[str, Any]]) -> dict[str, list[Any]]:
    given = list(columns)
    labels = dict.fromkeys(label for column in given for label in column)
    return {label: [column.get(label, ABSENT) for column in given] for label in labels}


def differing_inputs(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    differing = {}
    for label, values in side_by_side(map(labelled_inputs, scenarios)).items():
        if any(value != values[0] for value in values):
            short = [describe_value(value, 6) for value in values]
            differing[label] = (
                short if len(set(short)) > 1 else [describe_value(v, 17) for v in values]
            )
    return differing


def results(solutions: Sequence[Solution], group: str) -> dict[str, list[Any]]:
    """The ``"policy"``, ``"cost"`` or ``"measure"`` rows of each solution, by label and unit."""
    return side_by_side(
        {
            f"{label} ({unit})" if unit else label: value
            for kind, _, label, value, unit in rows
            if kind == group
        }
        for rows in map(solution_rows, solutions)
    )


def days(solutions: Sequence[Solution]) -> dict[str, list[Any]]:
    """The totals of each solution's day; nothing if none has one."""
    return side_by_side(day_totals(s.scenario, s.day_plan) if s.day_plan else {} for s in solutions)


def distinct(names: Iterable[str], taken: Sequence[str] = ()) -> list[str]:
    """The names, with a number added to any that is empty, repeated or taken."""
    found: list[str] = []
    for number, given in enumerate(names, 1):
        name = given.strip() or f"Scenario {number}"
        while name in found or name in taken:
            name += f" ({number})"
        found.append(name)
    return found


def distinct_names(scenarios: Sequence[Scenario]) -> list[str]:
    return distinct(scenario.name for scenario in scenarios)
