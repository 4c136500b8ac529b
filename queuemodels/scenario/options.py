"""Optional inputs, as things to switch on and off."""

from typing import NamedTuple

from queuemodels.distributions import Exponential, Family
from queuemodels.models.framework.inputs import Duration, Input
from queuemodels.models.framework.measures import Measure
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.support.fields import Number


class Option(NamedTuple):
    key: str  # dotted
    label: str  # what switching it on does
    help: str
    is_on: bool
    value: float | Family  # as given, or as it would start


def options(scenario: Scenario) -> list[Option]:
    model, found = model_of(scenario), []
    for key, item in model.optional.items():
        if key in model.given:
            value = getattr(scenario, key.partition(".")[0])[item.key]
        else:
            value = starting_value(scenario, key, item)
        found.append(Option(key, item.optional, item.help, key in model.given, value))
    return found


def starting_value(scenario: Scenario, key: str, item: Input) -> float | Family:
    """What an input that the scenario lacks is first set to."""
    model = model_of(scenario)
    start = model.starting_value(key, *model.completed(scenario.system, scenario.costs))
    rounded = float(f"{start:.3g}")
    if isinstance(item, Number):
        return float(item.domain.clip(rounded))
    return Exponential(1.0 if isinstance(item, Duration) and item.shape_only else rounded)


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
