"""Optional inputs, as things to switch on and off."""

from typing import NamedTuple

from queuemodels.models.framework.measures import Measure
from queuemodels.scenario.core import Scenario, model_of


class Option(NamedTuple):
    key: str  # dotted
    label: str  # what switching it on does
    help: str
    is_on: bool
    value: float  # as given, or as it would start


def options(scenario: Scenario) -> list[Option]:
    model, found = model_of(scenario), []
    for key, item in model.optional.items():
        if key in model.given:
            value = getattr(scenario, key.partition(".")[0])[item.key]
        else:
            start = model.starting_value(key, scenario.system, scenario.costs)
            value = float(item.domain.clip(float(f"{start:.3g}")))
        found.append(Option(key, item.optional, item.help, key in model.given, value))
    return found


def with_option(scenario: Scenario, key: str, on: bool) -> Scenario:
    """The scenario with an optional input, or without it and whatever needed it."""
    if on:
        return scenario.replace({key: next(o.value for o in options(scenario) if o.key == key)})
    bare = scenario.replace({key: None, "policy": {}, "limits": {}})
    model = model_of(bare)
    lost = {name for name, m in model.state.declared(Measure).items() if m.needs == key}
    policy: dict[str, object] = {}
    for decision in model.decisions:
        given = scenario.policy.get(decision.key, {})
        if isinstance(given, dict):
            ends = {end: x for end, x in given.items() if _allows(decision.domain.low, x)}
            policy |= {decision.key: ends} if ends else {}
        elif _allows(decision.domain.low, given):
            policy[decision.key] = given
    limits = {name: ends for name, ends in scenario.limits.items() if name not in lost}
    return bare.replace({"policy": policy, "limits": limits})


def _allows(lowest: float, value: float | str) -> bool:
    return isinstance(value, str) or value >= lowest
