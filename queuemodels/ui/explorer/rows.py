"""The inputs panel as data, one line for each input, all derived from what the model declares."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from queuemodels.models.framework.inputs import Choice, Decision, Duration, Random
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import is_held, model_of, parameters, units_of
from queuemodels.scenario.options import options
from queuemodels.scenario.parameters import Parameter, distribution_parameters
from queuemodels.scenario.stored import NEVER, as_number
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer import shapes
from queuemodels.ui.explorer.sliders import track_of

Row = dict[str, Any]


def reading(value: float | str, text: str = "") -> dict[str, Any]:
    """A value as a slider takes it (None for "never") and as its box shows it."""
    number = as_number(value)
    shown = text or (value if isinstance(value, str) else f"{value:.6g}")
    return {
        "value": number if np.isfinite(number) else None,
        "text": shown.replace("just before ", "<"),
    }


def panel(draft: Draft) -> list[dict[str, Any]]:
    scenario = draft.scenario
    model, numbers = model_of(scenario), parameters(scenario)
    system: list[Row] = []
    for item in model.system:
        if isinstance(item, Random):
            system += _distribution_rows(draft, item)
        elif isinstance(item, Choice):
            system.append(_choice_row(draft, item))
        else:
            system.append(_number_row(draft, numbers[f"system.{item.key}"]))
    costs = [_number_row(draft, numbers[f"costs.{cost.key}"]) for cost in model.costs]
    for option in options(scenario):
        rows = system if option.key.startswith("system.") else costs
        toggle = {"kind": "option", "key": option.key, "label": option.label, "isOn": option.is_on}
        if not option.is_on:
            help = in_labels(option.help, scenario)
            rows.append({"key": option.key, "label": option.label, "help": help})
        next(row for row in rows if option.key in (row["key"], row.get("group")))["toggle"] = toggle
    policy = [_decision_row(draft, d, numbers[f"policy.{d.key}"]) for d in model.decisions]
    means = {"kind": "view", "key": "as_means", "label": "Mean times, not rates"}
    has_rates = any(isinstance(item, Duration) and item.rate_symbol for item in model.system)
    switch = means | {"isOn": draft.view.as_means} if has_rates else None
    return [
        {"title": "System", "rows": system, "toggle": switch},
        {"title": "Costs", "rows": costs},
        {
            "title": "Policy",
            "rows": policy,
            "hint": "optimised, until you move one or click the cost curve",
        },
    ]


def _number_row(draft: Draft, parameter: Parameter, value: float | str | None = None) -> Row:
    value = parameter.value or 0 if value is None else value
    typed = draft.shown(parameter.key, value)
    is_rejected = parameter.key in draft.rejected and not isinstance(typed, Mapping)
    # An input that shares its symbol with a decision is what that decision is compared with.
    symbols = {decision.symbol for decision in model_of(draft.scenario).decisions}
    is_todays = not parameter.decision and parameter.symbol in symbols - {""}
    return {
        "key": parameter.key,
        "label": f"Today's {parameter.in_sentence}" if is_todays else parameter.name,
        "unit": units_of(draft.scenario)(parameter.unit),
        "help": in_labels(parameter.help, draft.scenario),
        "track": track_of(draft, parameter, as_number(value))._asdict(),
        "reading": reading(value, reading(typed)["text"] if is_rejected else ""),
        "isRejected": is_rejected,
    }


def _distribution_rows(draft: Draft, item: Random) -> Iterator[Row]:
    key, current = f"system.{item.key}", draft.scenario.system[item.key]
    numbers = {p.key.removeprefix(f"{key}."): p for p in distribution_parameters(item, current)}
    if "rate" in numbers:
        del numbers["mean" if not draft.view.as_means else "rate"]
    rows = [_number_row(draft, number) for number in numbers.values()] if current.mean else []
    family, lists = shapes.family_choice(item, current), shapes.list_boxes(draft, item)
    if rows:
        unit = " · ".join(filter(None, [rows[0]["unit"], shapes.family_name(current)]))
        yield rows[0] | {"caption": unit, "group": key, "family": family, "lists": lists}
        yield from rows[1:]
    else:
        row = {"key": key, "group": key, "label": item.label, "help": item.help}
        yield row | {"choice": family, "lists": lists}


def _choice_row(draft: Draft, item: Choice) -> Row:
    key, value = f"system.{item.key}", draft.scenario.system.get(item.key, item.default)
    choice = {"kind": "choose", "key": key, "label": item.label, "value": value}
    return {
        "key": key,
        "label": item.label,
        "help": in_labels(item.help, draft.scenario),
        "choice": choice | {"options": list(item.options.items())},
    }


def _decision_row(draft: Draft, decision: Decision, parameter: Parameter) -> Row:
    scenario, held = draft.scenario, is_held(draft.scenario, decision.key)
    value = scenario.policy[decision.key] if held else draft.latest_decision(decision)
    row = _number_row(draft, parameter, value)
    if not held and not row["isRejected"]:
        row["reading"] = reading(value, model_of(scenario).decision_text(decision.key, value))
    label = f"Hold {decision.in_sentence}"
    row["toggle"] = {"kind": "hold", "key": parameter.key, "label": label, "isOn": held}
    if decision.special and (
        decision.may_be_never or decision.special.value >= decision.domain.low
    ):
        word = NEVER if decision.may_be_never else f"{decision.special.value:g}"
        row["help"] += f" For “{decision.special.label}”, type {word}."
    return row
