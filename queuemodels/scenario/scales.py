"""The unit that each of a scenario's keys is shown in."""

from collections.abc import Mapping

from queuemodels.quantities.dimensions import TIME
from queuemodels.quantities.time_units import Unit, real_unit
from queuemodels.quantities.units import Scale
from queuemodels.scenario.core import Scenario, find_parameter, model_of, units_of
from queuemodels.scenario.display import UNITS, line_of, with_unit

# An input is left in the unit that it was given in, unless it is hard to read there.
_READABLE_INPUT = (0.1, 10_000)


def scale_of(scenario: Scenario, key: str, near: float | None = None) -> Scale:
    """How an input, a limit, a decision, a measure or "cost" is shown on an axis or in a table.

    It is always a multiple of the stored number: a rate is shown as a rate. Where no unit was
    chosen for the key, ``near`` is a value that should read well.
    """
    model, units = model_of(scenario), units_of(scenario)
    if "." not in key:
        dimension, given = model.measure(key).dimension, None
    else:
        parameter = find_parameter(scenario, key)
        dimension, given = parameter.dimension, parameter.value
        if parameter.decision and near is None:
            given = model.usual_size(scenario.system, key)
    near = given if near is None else near
    scale = units.scale(dimension, line_of(key), near)
    if scale.is_mean_time:
        return units.scale(dimension, near=near)
    is_chosen = dict(units.chosen).get(line_of(key)) == scale.unit
    if given and dimension == TIME and scale.unit and not is_chosen:
        low, high = _READABLE_INPUT
        if low <= given < high and (own := real_unit(units.time)):
            return Scale(units, TIME, Unit(own))
    return scale


def wait_scale(scenario: Scenario, measures: Mapping[str, float]) -> Scale:
    """For waits: the unit of the mean wait, which a model need not have."""
    return units_of(scenario).scale(TIME, "mean_wait", measures.get("mean_wait"))


def shown_in(scenario: Scenario, key: str, unit: Unit) -> Scenario:
    """The scenario with another unit for one line, a measure or "cost"."""
    units = with_unit(scenario.display.get(UNITS, {}), key, unit)
    return scenario.replace({f"display.{UNITS}": units})
