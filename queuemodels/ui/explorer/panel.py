"""The inputs panel as data: its sections and their lines, all from what the model declares."""

from collections.abc import Iterable
from typing import Any

from queuemodels.models.framework.inputs import Choice, Random
from queuemodels.quantities.time_units import CALENDAR, SECONDS_IN, Unit
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, given_values, is_held, model_of
from queuemodels.scenario.examples import from_example, has_example_inputs
from queuemodels.scenario.lines import Line, limit_lines, lines_of, mixes_hours_and_days
from queuemodels.scenario.options import Option, options
from queuemodels.ui.explorer import promises
from queuemodels.ui.explorer.rows import Row, Rows

Section = dict[str, Any]


def sections(rows: Rows) -> list[Section]:
    scenario = rows.scenario
    model = model_of(scenario)
    system: list[Row] = []
    for item in model.system:
        if isinstance(item, Random):
            system += rows.distribution(item)
        elif isinstance(item, Choice):
            system.append(rows.choice(item))
        else:
            system += map(rows.number, lines_of(scenario, item))
    costs = [rows.number(lines_of(scenario, cost, "costs")[0]) for cost in model.costs]
    ticks = _with_ticks(scenario, [*system, *costs])
    promised = [_limit_row(rows, line) for line in limit_lines(scenario)]
    # What only a promise gives meaning to, such as a target wait, stands with it.
    parts = promises.inputs_of_promises(scenario)
    promised[1:1] = [row for row in system if row["key"] in parts]
    system = [row for row in system if row["key"] not in parts]
    hint = "the arrival rate scales the whole day" if scenario.day else ""
    found: list[Section] = [
        {"title": "System", "rows": system, "ticks": _under("system.", ticks, parts), "hint": hint},
        {
            "title": "Costs",
            "rows": costs,
            "ticks": _under("costs.", ticks, parts),
            "menu": _cost_period(scenario),
        },
        {
            "title": "Promise",
            "rows": promised,
            "ticks": promises.ticks(scenario),
            "menu": promises.menu(scenario, rows.draft.last_results),
        },
    ]
    # A day's policy is its roster, which has a table of its own.
    if scenario.day and not any(is_held(scenario, key) for key in scenario.policy):
        return found
    policy = [rows.decision(decision) for decision in model.decisions]
    hint = "optimised, until you move one or click the cost curve"
    return [*found, {"title": "Policy", "rows": policy, "hint": hint}]


def _tick(scenario: Scenario, option: Option) -> Row:
    tick = {"kind": "option", "key": option.key, "label": option.label, "isOn": option.is_on}
    return tick | {"help": in_labels(option.help, scenario)}


def _with_ticks(scenario: Scenario, rows: list[Row]) -> list[Row]:
    """Give each optional input's first row its tick box, and return the ticks of those left out."""
    for option in options(scenario):
        if option.is_on:
            row = next(row for row in rows if f"{row['key']}.".startswith(f"{option.key}."))
            row["toggle"] = _tick(scenario, option)
    return [_tick(scenario, option) for option in options(scenario) if not option.is_on]


def _under(section: str, ticks: list[Row], elsewhere: Iterable[str]) -> list[Row]:
    return [t for t in ticks if t["key"].startswith(section) and t["key"] not in elsewhere]


def _limit_row(rows: Rows, line: Line) -> Row:
    key = line.parameter.key
    tick = {"kind": "promise", "key": key, "label": f"Keep the promise: {line.name}", "isOn": True}
    return rows.number(line) | {"toggle": tick, "lists": promises.number_boxes(rows.scenario, key)}


def _cost_period(scenario: Scenario) -> Row | None:
    model = model_of(scenario)
    shown = model.units.scale(model.cost_dimension, "cost").unit
    if shown is None:
        return None
    periods = dict.fromkeys([*(Unit(name, True) for name in SECONDS_IN), shown])
    choice = {"kind": "unit", "key": "cost", "label": "Show the total cost", "value": str(shown)}
    return choice | {"options": [(str(unit), f"Total {unit}") for unit in periods]}


def footnotes(rows: Rows) -> dict[str, Any]:
    """What the dashed boxes mean, and what a day is where that matters."""
    scenario = rows.scenario
    is_mixed = 0 < len(from_example(scenario)) < len(given_values(scenario))
    can_leave_out = is_mixed and has_example_inputs(scenario)
    return {
        "example": "A dashed box still holds the example's value." if is_mixed else "",
        "leaveOut": "Leave out the optional ones" if can_leave_out else "",
        "calendar": CALENDAR if mixes_hours_and_days(scenario, rows.lines.values()) else "",
    }
