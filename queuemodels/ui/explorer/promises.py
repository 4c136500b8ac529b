"""Limits as lines of the inputs panel: offering one, adding one, and renumbering one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from queuemodels.analysis.curves import try_solve
from queuemodels.errors import InputError
from queuemodels.models.framework.measures import Measure
from queuemodels.scenario.core import Scenario, find_parameter, model_of
from queuemodels.scenario.examples import with_example_input
from queuemodels.scenario.scales import scale_of

# A new limit asks for this share of today's shortfall: the first that can be met.
_STEPS_BETTER = (0.8, 0.95)


def _declared(scenario: Scenario) -> dict[str, Measure]:
    return model_of(scenario).state.declared(Measure)


def inputs_of_promises(scenario: Scenario) -> list[str]:
    """The optional inputs that the model's usual promises need."""
    measures = [_declared(scenario).get(p.measure) for p in model_of(scenario).promises]
    return [measure.needs for measure in measures if measure and measure.needs]


def ticks(scenario: Scenario) -> list[dict[str, Any]]:
    model = model_of(scenario)
    return [
        {
            "kind": "promise",
            "key": f"limits.{promise.measure}.{promise.end}",
            "label": model.units.words(promise.label),
            "isOn": False,
            "help": "The answer is then the cheapest policy that keeps this promise.",
        }
        for promise in model.promises
        if promise.end not in scenario.limits.get(promise.measure, {})
    ]


def menu(scenario: Scenario, results: Mapping[str, Any]) -> dict[str, Any]:
    """Each measure's usual end and, once that is limited, its other end."""
    model, offered = model_of(scenario), [("", "Another limit")]
    for key in dict.fromkeys([*model.measure_keys(scenario.system, results), *scenario.limits]):
        ends = ("min", "max") if model.measure(key).higher_is_better else ("max", "min")
        if end := next((end for end in ends if end not in scenario.limits.get(key, {})), None):
            limit = find_parameter(scenario, f"limits.{key}.{end}")
            offered.append((limit.key, limit.label))
    return {"kind": "limit", "key": "", "label": "Add a limit", "value": "", "options": offered}


def with_limit(scenario: Scenario, key: str, is_promise: bool) -> Scenario:
    """A usual promise starts a little better than today, and any other limit at today's value."""
    measure, _, end = key.removeprefix("limits.").partition(".")
    declared = _declared(scenario).get(measure)
    if declared and declared.needs and declared.needs not in model_of(scenario).given:
        scenario = with_example_input(scenario, declared.needs)
    find_parameter(scenario, f"limits.{measure}.{end}")
    usual = [p.value for p in model_of(scenario).promises if (p.measure, p.end) == (measure, end)]
    if is_promise and usual and usual[0] is not None:
        return scenario.replace({key: usual[0]})
    today = try_solve(scenario) or try_solve(scenario, {"limits": {}})
    now = today.measure(measure) if today else np.nan
    if not np.isfinite(now):
        return scenario.replace({key: 1.0})
    for share in _STEPS_BETTER if is_promise else ():
        wanted = _round(scenario, key, now * share if end == "max" else 1 - (1 - now) * share, 2)
        if try_solve(scenario, {key: wanted}):
            return scenario.replace({key: wanted})
    room = 1.001 if end == "max" else 0.999
    value = find_parameter(scenario, key).domain.clip(_round(scenario, key, now * room, 4))
    return scenario.replace({key: float(value)})


def _round(scenario: Scenario, key: str, value: float, digits: int) -> float:
    scale = scale_of(scenario, key, value)
    return scale.stored(float(f"{scale.shown(value):.{digits}g}"))


def number_boxes(scenario: Scenario, key: str) -> list[dict[str, Any]]:
    """For a measure with a number in its name, such as the 95 of ``wait_p95``, a box for that."""
    measure = model_of(scenario).measure(key.split(".")[1])
    if measure.family is None:
        return []
    number = measure.family.number
    label = model_of(scenario).units.words(number.label)
    box = {"key": key, "name": "number", "label": label, "help": number.help}
    return [box | {"text": str(measure.number), "isFixed": False}]


def renumbered(scenario: Scenario, key: str, number: object) -> tuple[Scenario, str]:
    """The scenario with another number in a limit's measure, and the limit's new key."""
    _, old, end = key.split(".")
    family = model_of(scenario).measure(old).family
    if family is None:
        raise InputError(f"limits.{old} has no number in its name.")
    new = family.at(int(family.number.domain.check(number, family.number.label))).key
    if new != old and new in scenario.limits:
        raise InputError(f"There is already a limit limits.{new}. Change that one instead.")
    limits = {new if name == old else name: ends for name, ends in scenario.limits.items()}
    return scenario.replace({"limits": limits}), f"limits.{new}.{end}"
