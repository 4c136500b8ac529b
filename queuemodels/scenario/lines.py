"""A scenario's numbers as its user says them: one line for each, with a name and a unit."""

from collections.abc import Iterable
from typing import NamedTuple

from queuemodels.models.framework.inputs import Duration, Random
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.quantities.rounding import plain
from queuemodels.quantities.time_units import SECONDS_IN, Unit
from queuemodels.quantities.units import Scale
from queuemodels.quantities.words import capitalised
from queuemodels.scenario.core import Scenario, find_parameter, model_of, parameters
from queuemodels.scenario.display import ANY_TIME_UNIT, line_of
from queuemodels.scenario.parameters import Parameter, distribution_parameters
from queuemodels.scenario.scales import scale_of
from queuemodels.support.fields import Number


class Line(NamedTuple):
    """A rate and its mean time are one line, and ``parameter`` is the one that is shown."""

    parameter: Parameter
    name: str
    scale: Scale
    rate: Parameter | None  # the line as a rate, if it can be one

    def rate_note(self, value: float) -> str:
        """Beside a mean time, the rate that the papers' symbol stands for: "β = 0.33 per hour"."""
        if self.rate is None or not self.rate.symbol or not value:
            return ""
        if self.scale.is_mean_time:
            rate = value
        elif self.parameter.key != self.rate.key:
            rate = 1 / value
        else:
            return ""
        unit = self.scale.units(RATE)
        return f"{self.rate.symbol} = {plain(rate, 2)} {unit}"


def line_for(scenario: Scenario, key: str, near: float | None = None) -> Line:
    """The line of an input, a limit or a decision, by either of its keys."""
    model, parameter = model_of(scenario), find_parameter(scenario, key)
    if parameter.decision:
        scale = model.scale(parameter.decision, near)
        is_time = scale.is_mean_time and parameter.as_time
        name = parameter.as_time.label if is_time and parameter.as_time else parameter.name
        return Line(
            parameter, name, scale, parameter if parameter.dimension.has_mean_time else None
        )
    known, stem = parameters(scenario), line_of(key)
    rate = known.get(f"{stem}.rate") or known.get(stem)
    if rate is None or not rate.dimension.has_mean_time:
        return Line(parameter, _name(scenario, parameter), scale_of(scenario, key), None)
    chosen = dict(model.units.chosen).get(stem)
    is_usual = model.units.is_real and (rate.restates or rate.is_said_as_time)
    as_time = rate.value and (not chosen.is_per if chosen else is_usual)
    parameter = find_parameter(scenario, f"{stem}.mean") if as_time else rate
    return Line(parameter, _name(scenario, parameter), scale_of(scenario, parameter.key), rate)


def _name(scenario: Scenario, parameter: Parameter) -> str:
    model = model_of(scenario)
    item = next((x for x in model.system if f"system.{x.key}" == line_of(parameter.key)), None)
    name = parameter.name
    if isinstance(item, Duration) and parameter.key.endswith(".mean"):
        name = capitalised(item.noun) if item.rate_symbol else f"Mean {item.noun}"
        name = f"{name} ({item.term})" if item.term else name
    # An input that shares its symbol with a decision is what that decision is compared with.
    symbol = item.rate_symbol if isinstance(item, Duration) else parameter.symbol
    is_todays = item and symbol and any(d.symbol == symbol for d in model.decisions)
    return f"Today's {name[0].lower()}{name[1:]}" if is_todays else name


def lines_of(scenario: Scenario, item: Number | Random, section: str = "system") -> list[Line]:
    """One for a number, and for a distribution one for each of its numbers."""
    if isinstance(item, Number):
        return [line_for(scenario, f"{section}.{item.key}")]
    numbers = distribution_parameters(item, scenario.system[item.key])
    return [line_for(scenario, p.key) for p in numbers if not p.key.endswith(".rate")]


def limit_lines(scenario: Scenario) -> list[Line]:
    keys = [f"limits.{key}.{end}" for key, ends in scenario.limits.items() for end in ends]
    return [line_for(scenario, key) for key in keys]


def units_for(line: Line) -> dict[Unit, str]:
    """The units that a line can be shown in, each with its label."""
    units, dimension = line.scale.units, (line.rate or line.parameter).dimension
    if not units.is_real:
        if line.rate is None or line.parameter.decision:
            return {}
        return {Unit(ANY_TIME_UNIT, True): units(dimension), Unit(ANY_TIME_UNIT): units(TIME)}
    periods = [Unit(name, True) for name in SECONDS_IN] if dimension.time_power < 0 else []
    times = [Unit(name) for name in SECONDS_IN] if line.rate or dimension.time_power > 0 else []
    offered = [*times, *periods, *([line.scale.unit] if line.scale.unit else [])]
    return {unit: Scale(units, dimension, unit).label for unit in offered}


def input_lines(scenario: Scenario) -> list[Line]:
    """Of the system, the costs and the limits."""
    model = model_of(scenario)
    system = [x for x in model.system if isinstance(x, Number | Random)]
    lines = [line for item in system for line in lines_of(scenario, item)]
    return (
        lines + [line_for(scenario, f"costs.{c.key}") for c in model.costs] + limit_lines(scenario)
    )


def mixes_hours_and_days(scenario: Scenario, lines: Iterable[Line]) -> bool:
    """Whether a reader must know how long a day, a month or a year was taken to be."""
    model = model_of(scenario)
    scales = [model.units.scale(model.cost_dimension, "cost"), *(line.scale for line in lines)]
    lengths = [SECONDS_IN[scale.unit.name] for scale in scales if scale.unit]
    kinds = {(length >= SECONDS_IN["day"], length >= SECONDS_IN["month"]) for length in lengths}
    return len(kinds) > 1
