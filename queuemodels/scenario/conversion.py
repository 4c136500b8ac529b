"""A scenario's numbers in another time unit, each converted as its dimension says."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from queuemodels.distributions import Family
from queuemodels.errors import InputError, quoted, unknown
from queuemodels.models.framework.base import Model
from queuemodels.models.framework.inputs import Choice, Duration
from queuemodels.quantities.dimensions import Dimension, Kind
from queuemodels.quantities.time_units import SECONDS_IN, converted, real_unit
from queuemodels.scenario.day import DAY_DIMENSIONS
from queuemodels.support.fields import Number


def why_not_convertible(model: Model, time_unit: str) -> str:
    """Empty if the scenario can be converted."""
    if any(isinstance(x, Number) and x.dimension.kind is Kind.CHANCE for x in model.system):
        return (
            f"In the {model.key} model, time_unit is the length of one step, so another unit "
            "would be another system. Give each input for the new step instead."
        )
    if not real_unit(time_unit):
        now = f"is {quoted(time_unit)}" if time_unit else "is not set"
        return (
            f"time_unit {now}, so there is nothing to convert from. First say what the numbers "
            'are in, such as "hour".'
        )
    return ""


class _Conversion(NamedTuple):
    """From a unit this many seconds long to another."""

    old: float
    new: float

    def __call__(self, value: Any, dimension: Dimension) -> Any:
        """A number, a list of them, or the ends of a range. "never" stays as it is."""
        if isinstance(value, Mapping):
            return {end: self(x, dimension) for end, x in value.items()}
        if isinstance(value, list | tuple | np.ndarray):
            return [self(x, dimension) for x in value]
        if isinstance(value, str):
            return value
        return converted(value, dimension.time_power, self.old, self.new)

    def of_input(self, item: Any, value: Any) -> Any:
        if isinstance(item, Choice) or (isinstance(item, Duration) and item.shape_only):
            return value
        if not isinstance(value, Family):
            return self(value, item.dimension)
        parts = {key: self(x, value.dimensions()[key]) for key, x in value.parameters().items()}
        return {"family": value.family, **parts}


def in_time_unit(model: Model, stored: Mapping[str, Any], unit: str) -> dict[str, Any]:
    """``stored`` has a scenario's fields by name, and so has the result."""
    if not isinstance(unit, str) or not real_unit(unit):
        raise unknown("time unit", unit, SECONDS_IN)
    old, new = (SECONDS_IN.get(real_unit(name) or "") for name in (stored["time_unit"], unit))
    if old == new:
        return {**stored, "time_unit": unit}
    if reason := why_not_convertible(model, stored["time_unit"]):
        raise InputError(reason)
    assert old and new

    convert = _Conversion(old, new)
    result = {**stored, "time_unit": unit}
    sections = {"system": model.system, "costs": model.costs, "policy": model.decisions}
    for section, items in sections.items():
        given = stored[section]
        result[section] = {
            x.key: convert.of_input(x, given[x.key]) for x in items if x.key in given
        }
    result["limits"] = {
        k: convert(x, model.measure(k).dimension) for k, x in stored["limits"].items()
    }
    if day := stored["day"]:
        result["day"] = day | {k: convert(day[k], x) for k, x in DAY_DIMENSIONS.items() if k in day}
    return result
