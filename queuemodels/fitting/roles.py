"""Which scenario inputs a fitted file fills in."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.errors import InputError, unknown
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.results import FitResult
from queuemodels.models.framework.inputs import Choice
from queuemodels.quantities.time_units import real_unit
from queuemodels.records import vocabulary as words
from queuemodels.records import wording
from queuemodels.records.options import PATCHED, Columns
from queuemodels.scenario.conversion import why_not_convertible
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.scenario.day import EXACT
from queuemodels.support.arguments import check_type

ARRIVALS, PATIENCE, LIFETIME = "arrivals", "patience", "lifetime"
SERVICE, REPAIR = "service", "repair"
MINIMAL_REPAIR = "minimal_repair"  # the choice, where a model has it, under which a part is patched
ROLES = {
    ARRIVALS: "Arrivals",
    "service": "Service times",
    "slow_service": "Service times while broken",
    "repair": "Repair or replacement times",
    "startup": "Startup times",
    "vacation": "Vacation times",
    "uptime": "Operating times between breakdowns",
    LIFETIME: "Lifetimes",
    PATIENCE: "Waits until giving up",
}
# Where a model takes such a time as memoryless, it has one of these rates in its place.
_RATES = {
    "service": ("service_rate",),
    "repair": ("repair_rate",),
    "uptime": ("breakdown_rate", "failure_probability", "failure_rate"),
    LIFETIME: ("failure_probability", "failure_rate"),
    PATIENCE: ("abandonment_rate",),
}
_NAMES = {
    "uptime": r"uptime|between|\bm?tbf\b",
    "repair": r"repair|repara|downtime|\bm?ttr\b",
    "startup": "start ?up|warm",
    "vacation": "vacation",
    PATIENCE: f"patience|{words.GAVE_UP}",
    LIFETIME: r"\b(?:lifes?|lives|lifetimes?|ages?|ttf)\b|fail|remov|retire|lebensdauer|cycles",
}

Fits = Mapping[str, FitResult]


def guess_role(in_use: Columns, file_name: str) -> str:
    """What a file's durations are likely to be, from the columns in use."""
    columns = {option: str(name) for option, name in in_use.items()}
    text = " ".join([columns.get("time", ""), columns.get("end", ""), file_name])
    if "asset" in columns:
        return LIFETIME
    if columns.keys() & {"wait", "plus"}:
        return "service"
    if words.says(words.GAVE_UP, columns.get("event", "")):
        return PATIENCE
    if columns.keys() & {"event", "running", "upper", "entry"}:
        return LIFETIME
    if words.says(words.SERVICE, name := columns.get("time", "")):
        return LIFETIME if words.says(f"{words.IN_USE}|life", name) else "service"
    return next((role for role, sign in _NAMES.items() if words.says(sign, text)), "service")


def by_role(result: FitResult, role: str) -> dict[str, FitResult]:
    """All that one file gives, where its durations have this role."""
    has = {ARRIVALS: result.arrivals, PATIENCE: result.patience, REPAIR: result.repairs}
    found = {name: result for name, part in has.items() if part}
    return found | ({role: result} if result.fits else {})


def durations_for(role: str, result: FitResult) -> FitResult:
    return {PATIENCE: result.patience, REPAIR: result.repairs}.get(role) or result


def arrivals_for(scenario: Scenario, result: FitResult) -> Arrivals:
    """Beside a day's plan, the one steady rate is the busiest period's: the mean suits no hour."""
    seen = result.arrivals
    if seen is None:
        raise InputError("No arrivals were fitted. Name `arrival` or `gap`.")
    return seen.busiest if model_of(scenario).plans_a_day else seen


def usable(scenario: Scenario, fits: Fits) -> Fits:
    """The fits for which the model has an input."""
    return {role: result for role, result in fits.items() if targets(scenario, role)}


def targets(scenario: Scenario, role: str) -> list[str]:
    """The keys of ``system`` that a role fills in. They may be optional ones, not yet given."""
    if role not in ROLES:
        raise unknown("role", role, ROLES)
    inputs = {item.key for item in type(model_of(scenario)).system}
    if role == ARRIVALS:
        return [key for key in ("arrival_rate", "batch") if key in inputs]
    return [key for key in (role, *_RATES.get(role, ())) if key in inputs][:1]


def family_for(scenario: Scenario, role: str, families: Mapping[str, str]) -> str | None:
    return families.get(role) if role in scenario.system else "exponential"


def rule_key(scenario: Scenario) -> str | None:
    """The input that says whether a failed part is replaced or patched, if the model has one."""
    choices = (item for item in model_of(scenario).system if isinstance(item, Choice))
    return next((item.key for item in choices if MINIMAL_REPAIR in item.options), None)


def is_patched(scenario: Scenario) -> bool:
    return scenario.system.get(rule_key(scenario) or "") == MINIMAL_REPAIR


def filled_in(scenario: Scenario, values: Mapping[str, Arrivals | Distribution]) -> Scenario:
    system: dict[str, Any] = {}
    for role, value in values.items():
        keys = targets(scenario, role)
        if not keys:
            raise InputError(f"The {scenario.model} model has no input for {ROLES[role].lower()}.")
        if not isinstance(value, Arrivals):
            system[keys[0]] = value if keys[0] == role else 1 / value.mean
        elif "batch" in keys:
            system |= {"arrival_rate": value.batch_rate, "batch": value.batch}
        else:
            system["arrival_rate"] = value.rate
    return scenario.replace({f"system.{key}": value for key, value in system.items()})


def apply_fits(
    scenario: Scenario,
    fits: Fits,
    families: Mapping[str, str] | None = None,
    *,
    convert: bool = False,
) -> Scenario:
    """The scenario with fitted inputs, in the fits' time unit. Its other inputs stay.

    Where arrivals vary by the hour or the weekday and the model plans a day, the scenario gains
    that ``day``, and its one arrival rate is that of the busiest period. The history of patched
    assets sets a rule that was left out to minimal repair.

    Parameters
    ----------
    scenario : Scenario
        Gives the model, the costs and every input that is not fitted.
    fits : mapping
        A ``FitResult`` by role: "arrivals", "service", "slow_service", "repair", "startup",
        "vacation", "uptime", "lifetime" or "patience". One result may have several roles.
    families : mapping, optional
        By role, a family to use in place of the best fit, or "empirical".
    convert : bool
        Restate the other inputs in the fits' time unit, where the scenario has another.

    Examples
    --------
    >>> repairs = qm.fit([1.5, 2.0, 0.5, 4.0])
    >>> scenario = qm.apply_fits(qm.preset("age_replacement"), {"repair": repairs})
    >>> scenario.system["repair_rate"]
    0.5
    """
    check_type(scenario, Scenario, "scenario", "a Scenario")
    check_type(fits, Mapping, "fits", 'a mapping such as {"lifetime": qm.fit(...)}')
    check_type(families, Mapping | None, "families", 'a mapping such as {"lifetime": "weibull"}')
    for role, result in fits.items():
        check_type(result, FitResult, f"fits[{role!r}]", "what qm.fit returns")
    scenario = _in_unit_of(fits, scenario, convert)
    values: dict[str, Arrivals | Distribution] = {}
    for role, result in fits.items():
        if role == ARRIVALS:
            values[role] = arrivals_for(scenario, result)
        else:
            family = family_for(scenario, role, families or {})
            values[role] = durations_for(role, result).distribution(family)
    changes: dict[str, Any] = {}
    if ARRIVALS in fits and model_of(scenario).plans_a_day:
        changes["day"] = _day(scenario, fits)
        for note in fits[ARRIVALS].warnings:
            if isinstance(note, wording.AboutOpeningHours):
                warnings.warn(str(note), stacklevel=2)
    history, key = LIFETIME in fits and fits[LIFETIME].history, rule_key(scenario)
    if history and history.after_failure == PATCHED and key and key not in scenario.system:
        changes[f"system.{key}"] = MINIMAL_REPAIR
    return filled_in(scenario, values).replace(changes)


def _in_unit_of(fits: Fits, scenario: Scenario, convert: bool) -> Scenario:
    units = sorted({result.unit for result in fits.values() if result.unit})
    if len(units) > 1:
        raise InputError(f"The files are in different units ({', '.join(units)}). Fit all in one.")
    if not units:
        return scenario
    if convert and not why_not_convertible(model_of(scenario), scenario.time_unit):
        return scenario.in_time_unit(units[0])
    if (own := real_unit(scenario.time_unit)) not in (None, units[0]):
        remedy = "fit in its unit" if convert else "fit in its unit, or pass convert=True"
        warnings.warn(
            f"The fits are in {units[0]}s and the scenario in {own}s. Its other inputs keep their "
            f"numbers: {remedy}.",
            stacklevel=3,
        )
    return scenario.replace({"time_unit": units[0]})


def _day(scenario: Scenario, fits: Fits) -> dict[str, Any] | None:
    seen = fits[ARRIVALS].arrivals
    if not (seen and seen.day):
        return None
    day = seen.day.to_dict() | {"method": EXACT}
    if fits.get(SERVICE) is not fits[ARRIVALS]:
        day.pop("service_rates", None)
    # A roster is for the old periods, but the lengths of shifts may still hold.
    lengths = np.array((scenario.day or {}).get("shifts", []))
    if lengths.size and np.allclose(lengths / day["period"], np.round(lengths / day["period"])):
        day["shifts"] = lengths.tolist()
    return day
