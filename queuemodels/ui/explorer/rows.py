"""One line of the inputs panel, as data for the browser."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from queuemodels.models.framework.inputs import Choice, Decision, Random
from queuemodels.quantities.time_units import Unit
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, is_held, model_of
from queuemodels.scenario.display import ANY_TIME_UNIT, line_of
from queuemodels.scenario.examples import from_example
from queuemodels.scenario.lines import Line, line_for, lines_of, units_for
from queuemodels.scenario.stored import NEVER, as_number
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer import shapes
from queuemodels.ui.explorer.sliders import track_of

Row = dict[str, Any]


def reading(scenario: Scenario, line: Line, value: float | str) -> dict[str, Any]:
    """A stored value as a slider takes it (None for "never") and as its box shows it."""
    number = as_number(value)
    if not np.isfinite(number):
        return {"value": None, "text": NEVER, "note": ""}
    if decision := line.parameter.decision:
        text = model_of(scenario).exact_text(decision, number, line.scale)
        text = text.replace("just before ", "<").replace(",", "")
    else:
        shown = line.scale.shown(number)
        text = f"{shown:.0f}" if 1e5 <= shown < 1e12 else f"{shown:.6g}"
    return {"value": number, "text": text, "note": line.rate_note(number)}


class Rows:
    """Makes the rows of one draft. ``scenario`` is the draft's, in the units of its answer."""

    def __init__(self, draft: Draft, scenario: Scenario) -> None:
        self.draft, self.scenario = draft, scenario
        self.from_example = {line_of(key) for key in from_example(scenario)}
        self.lines: dict[str, Line] = {}  # of the rows made so far

    def number(self, line: Line, value: float | str | None = None) -> Row:
        parameter, scenario = line.parameter, self.scenario
        self.lines[parameter.key] = line
        value = parameter.value or 0 if value is None else value
        row: Row = {
            "key": parameter.key,
            "label": line.name,
            "unit": line.scale.label,
            "units": _unit_choice(line),
            "help": in_labels(parameter.help, scenario),
            "track": track_of(self.draft, line, as_number(value))._asdict(),
            "factor": None if line.scale.is_mean_time else line.scale.factor,
            "reading": reading(scenario, line, value),
            "isExample": line_of(parameter.key) in self.from_example,
        }
        if (rejected := self.draft.rejected.get(parameter.key)) and rejected.text:
            row["reading"]["text"] = rejected.text
        return row | self._problem(parameter.key)

    def _problem(self, key: str) -> Row:
        if (rejected := self.draft.rejected.get(key)) is None:
            return {}
        message = in_labels(rejected.message, self.scenario)
        return {"problem": {"text": message, "choices": rejected.choices}}

    def distribution(self, item: Random) -> Iterator[Row]:
        key, current = f"system.{item.key}", self.scenario.system[item.key]
        rows = [self.number(line) for line in lines_of(self.scenario, item)] if current.mean else []
        family, lists = shapes.family_choice(item, current), shapes.list_boxes(self.draft, item)
        if not rows:
            row = {"key": key, "group": key, "label": item.label, "help": item.help}
            yield row | {"choice": family, "lists": lists} | self._problem(key)
            return
        rows[0] |= {"group": key, "family": family, "lists": lists} | self._problem(key)
        rows[-1]["caption"] = shapes.family_name(current)
        yield from rows

    def choice(self, item: Choice) -> Row:
        key, value = f"system.{item.key}", self.scenario.system.get(item.key, item.default)
        choice = {"kind": "choose", "key": key, "label": item.label, "value": value}
        return {
            "key": key,
            "label": item.label,
            "help": in_labels(item.help, self.scenario),
            "choice": choice | {"options": list(item.options.items())},
        }

    def decision(self, decision: Decision) -> Row:
        scenario, key = self.scenario, f"policy.{decision.key}"
        held = is_held(scenario, decision.key)
        value = scenario.policy[decision.key] if held else self.draft.latest_decision(decision)
        row = self.number(line_for(scenario, key, as_number(value)), value)
        label = f"Hold {decision.in_sentence}"
        row["toggle"] = {"kind": "hold", "key": key, "label": label, "isOn": held}
        if decision.special and (
            decision.may_be_never or decision.special.value >= decision.domain.low
        ):
            word = NEVER if decision.may_be_never else f"{decision.special.value:g}"
            row["help"] += f" For “{decision.special.label}”, type {word}."
        return row


def _unit_choice(line: Line) -> Row | None:
    if not (offered := units_for(line)):
        return None
    shown = line.scale.unit or Unit(ANY_TIME_UNIT, line.parameter.dimension.time_power < 0)
    return {
        "kind": "unit",
        "key": line.parameter.key,
        "label": f"Unit of {line.name}",
        "value": str(shown),
        "options": [(str(unit), label) for unit, label in offered.items()],
    }
