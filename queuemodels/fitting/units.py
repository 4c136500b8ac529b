"""A scenario restated in the time unit of the user's records."""

from typing import Any

from queuemodels.distributions import Distribution
from queuemodels.models.framework.inputs import Duration
from queuemodels.quantities.dimensions import Dimension
from queuemodels.records.options import SECONDS_IN
from queuemodels.records.vocabulary import UNIT_WORDS
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.support.fields import Number


def known_unit(scenario: Scenario) -> str | None:
    """A scenario's time unit is any label, which may not be one of ours."""
    return UNIT_WORDS.get(scenario.time_unit.strip().lower())


def in_time_unit(scenario: Scenario, unit: str) -> Scenario:
    """The same system and costs in another unit; unchanged if there is no such thing."""
    own, model = known_unit(scenario), model_of(scenario)
    # Where an input is a chance per unit of time, the unit is a step of the model's own clock.
    has_steps = any(
        isinstance(item, Number) and item.domain.high <= 1 and item.unit.time_power
        for item in model.system
    )
    if own is None or own == unit or has_steps:
        return scenario
    ratio = SECONDS_IN[own] / SECONDS_IN[unit]

    def converted(value: Any, dimension: Dimension) -> Any:
        if isinstance(value, dict):
            return {end: converted(x, dimension) for end, x in value.items()}
        power = dimension.time_power
        return (
            value if isinstance(value, str) or not power else float(f"{value * ratio**power:.12g}")
        )

    changes: dict[str, Any] = {"time_unit": unit}
    sections = {"system": model.system, "costs": model.costs, "policy": model.decisions}
    for section, items in sections.items():
        values = dict(getattr(scenario, section))
        for item in (item for item in items if item.key in values):
            value = values[item.key]
            if isinstance(item, Number):
                values[item.key] = converted(value, item.unit)
            elif isinstance(item, Duration) and isinstance(value, Distribution) and value.mean:
                values[item.key] = value.with_mean(value.mean * ratio)
        changes[section] = values
    limits = scenario.limits.items()
    changes["limits"] = {key: converted(ends, model.measure(key).unit) for key, ends in limits}
    if scenario.day:
        period, rates = scenario.day["period"], scenario.day["arrival_rates"]
        changes["day"] = {"period": period * ratio, "arrival_rates": [x / ratio for x in rates]}
    return scenario.replace(changes)
