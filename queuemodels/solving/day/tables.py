"""A day's periods, shifts, inputs and totals as tables."""

from collections.abc import Sequence
from typing import Any

from queuemodels.quantities.dimensions import RATE, TIME, Dimension, price
from queuemodels.quantities.time_units import SECONDS_IN, Unit
from queuemodels.quantities.units import Scale
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.scenario.day import method_of, period_starts, repeats
from queuemodels.solving.day.results import DayPlan, Period
from queuemodels.solving.day.stretches import day_of, starts_of
from queuemodels.solving.day.wording import (
    say_misses,
    say_money,
    say_server_time,
    say_worst,
    watched_measure,
)

Columns = dict[str, list[Any]]
_Column = tuple[str, Dimension, str, list[Any]]  # its label, dimension, key and stored values


def _staff(scenario: Scenario, periods: Sequence[Period]) -> Columns:
    columns = {"Servers": [period.policy["servers"] for period in periods]}
    if scenario.system.get("shrinkage"):
        columns["To roster"] = [int(period.measures["rostered"]) for period in periods]
    return columns


def _results(scenario: Scenario, periods: Sequence[Period], keys: Sequence[str]) -> list[_Column]:
    """A period without arrivals has no measures to show."""
    found: list[_Column] = []
    for measure in map(model_of(scenario).measure, dict.fromkeys([*scenario.limits, *keys])):
        values = [p.measures[measure.key] if p.arrival_rate else None for p in periods]
        found.append((measure.label, measure.dimension, measure.key, values))
    costs = [period.cost * day_of(scenario)["period"] for period in periods]
    return [*found, ("Cost of the period", price(), "", costs)]


def stored_columns(scenario: Scenario, periods: Sequence[Period]) -> Columns:
    """For programs: in the scenario's time unit, and under our own nouns."""
    units, length = units_of(scenario), day_of(scenario)["period"]
    results = _results(scenario, periods, model_of(scenario).headline)
    return {
        "From": starts_of(scenario),
        "Arrivals": [period.arrival_rate * length for period in periods],
        units.title("Arrival rate", RATE): [period.arrival_rate for period in periods],
        **_staff(scenario, periods),
        **{units.title(label, unit): values for label, unit, _, values in results},
    }


def plan_columns(scenario: Scenario, plan: DayPlan) -> Columns:
    """For people: in their words and units."""
    units, day, periods = units_of(scenario), day_of(scenario), plan.periods
    columns: Columns = {
        "From": starts_of(scenario),
        "Arrivals": [period.arrival_rate * plan.period for period in periods],
    }

    def add(label: str, unit: Dimension, key: str, values: list[Any]) -> None:
        scale = units.scale(unit, key, max(value or 0 for value in values))
        columns[scale.title(units.words(label))] = [x and scale.shown(x) for x in values]

    if "service_rates" in day:
        pairs = zip(day["service_rates"], periods, strict=True)
        add("Handling time", TIME, "", [1 / x if p.policy["servers"] else None for x, p in pairs])
    columns |= {units.words(name): x for name, x in _staff(scenario, periods).items()}
    for column in _results(scenario, periods, [*model_of(scenario).headline, "utilisation"]):
        add(*column)
    if missed := set(plan.missed):
        columns["Limits"] = ["MISSED" if at in missed else "" for at in range(len(periods))]
    return columns


def shift_columns(scenario: Scenario, plan: DayPlan) -> Columns:
    units, day = units_of(scenario), day_of(scenario)
    starts = [round(shift.start / plan.period) for shift in plan.shifts]
    ends = [round((shift.start + shift.length) / plan.period) for shift in plan.shifts]
    names = period_starts(day, scenario.time_unit, len(plan.periods))
    scale = units.scale(TIME, "day.shifts", plan.shifts[0].length)
    if units.is_real and min(day["shifts"]) * units.seconds >= SECONDS_IN["hour"]:
        scale = Scale(units, TIME, Unit("hour"))
    return {
        "Shift from": [names[at] for at in starts],
        "To": [names[at] for at in ends],
        scale.title("Length"): [scale.shown(shift.length) for shift in plan.shifts],
        units.words("Servers"): [shift.count for shift in plan.shifts],
    }


def day_inputs(scenario: Scenario) -> dict[str, tuple[str, Any]]:
    """By dotted key, the label and the value of all that defines the day; nothing without one."""
    if (day := scenario.day) is None:
        return {}
    units = units_of(scenario)
    lengths = [units.say(length, TIME, "day.shifts", 6) for length in day.get("shifts", ())]
    found = {
        "period": ("Period of the day", units.say(day["period"], TIME, "day.period", 6)),
        "start": ("First period from", starts_of(scenario)[0]),
        "arrival_rates": (units.title("Rate by period", RATE), tuple(day["arrival_rates"])),
        "service_rates": (
            units.title("Service rate by period", RATE),
            tuple(day.get("service_rates", ())),
        ),
        "servers": ("Roster", tuple(day.get("servers", ()))),
        "shifts": ("Shift lengths", ", ".join(lengths)),
        "method": ("Method of the day", method_of(day)),
        "repeats": ("The day repeats", "yes" if repeats(day, scenario.time_unit) else "no"),
    }
    return {f"day.{key}": (label, value) for key, (label, value) in found.items() if value}


def day_totals(scenario: Scenario, plan: DayPlan) -> dict[str, str]:
    """For setting one day beside another."""
    when, value = say_worst(scenario, plan.as_it_unfolds)
    return {
        "On duty": say_server_time(scenario, plan.server_time),
        "Cost": say_money(scenario, plan.cost),
        "Peak": f"{max(plan.servers):,}",
        "Misses its limits in": say_misses(plan.as_it_unfolds),
        f"{watched_measure(scenario).label}, at worst": f"{value} from {when}",
    }
