"""Which scenario inputs a fitted file fills in."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.errors import InputError, unknown
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.results import FitResult
from queuemodels.models import find_model
from queuemodels.scenario import Scenario
from queuemodels.support.arguments import check_type
from queuemodels.tables import vocabulary as words

ARRIVALS, PATIENCE, LIFETIME = "arrivals", "patience", "lifetime"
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
    LIFETIME: r"\b(?:lifes?|lives|lifetimes?|ages?|ttf)\b|fail|lebensdauer",
}

Fits = Mapping[str, FitResult]


def guess_role(columns: Mapping[str, str], file_name: str) -> str:
    """What a file's durations are likely to be, from the columns in use."""
    text = " ".join([columns.get("time", ""), columns.get("end", ""), file_name])
    if "wait" in columns or words.says(words.SERVICE, columns.get("time", "")):
        return "service"
    if words.says(words.GAVE_UP, columns.get("event", "")):
        return PATIENCE
    if columns.keys() & {"event", "upper", "entry"}:
        return LIFETIME
    return next((role for role, name in _NAMES.items() if words.says(name, text)), "service")


def by_role(result: FitResult, role: str) -> dict[str, FitResult]:
    """All that one file gives, where its durations have this role."""
    has = {ARRIVALS: result.arrivals, PATIENCE: result.patience}
    found = {name: result for name, part in has.items() if part}
    return found | ({role: result} if result.fits else {})


def durations_for(role: str, result: FitResult) -> FitResult:
    return result.patience if role == PATIENCE and result.patience else result


def targets(scenario: Scenario, role: str) -> list[str]:
    """The keys of ``system`` that a role fills in. They may be optional ones, not yet given."""
    if role not in ROLES:
        raise unknown("role", role, ROLES)
    inputs = {item.key for item in type(find_model(scenario.model)).system}
    if role == ARRIVALS:
        return [key for key in ("arrival_rate", "batch") if key in inputs]
    return [key for key in (role, *_RATES.get(role, ())) if key in inputs][:1]


def family_for(scenario: Scenario, role: str, families: Mapping[str, str]) -> str | None:
    return families.get(role) if role in scenario.system else "exponential"


def filled_in(scenario: Scenario, values: Mapping[str, Arrivals | Distribution]) -> Scenario:
    system: dict[str, Any] = dict(scenario.system)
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
    return scenario.replace({"system": system})


def apply_fits(
    scenario: Scenario, fits: Fits, families: Mapping[str, str] | None = None
) -> Scenario:
    """The scenario with fitted inputs. Other inputs stay, and must be in the same time unit.

    Where arrivals vary by the hour and the model plans a day, the scenario gains that ``day``.

    Parameters
    ----------
    scenario : Scenario
        Gives the model, the costs and every input that is not fitted.
    fits : mapping
        A ``FitResult`` by role: "arrivals", "service", "slow_service", "repair", "startup",
        "vacation", "uptime", "lifetime" or "patience". One result may have several roles.
    families : mapping, optional
        By role, a family to use in place of the best fit, or "empirical".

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
    units = sorted({result.unit for result in fits.values() if result.unit})
    if len(units) > 1:
        raise InputError(f"The files are in different units ({', '.join(units)}). Fit all in one.")
    values: dict[str, Arrivals | Distribution] = {}
    for role, result in fits.items():
        if role != ARRIVALS:
            family = family_for(scenario, role, families or {})
            values[role] = durations_for(role, result).distribution(family)
        elif result.arrivals:
            values[role] = result.arrivals
        else:
            raise InputError("No arrivals were fitted. Name `arrival` or `gap`.")
    return filled_in(scenario, values).replace({"time_unit": units[0]} if units else {})


def assumption_notes(scenario: Scenario, fits: Fits) -> list[str]:
    """Where the model treats as memoryless a time that the data show is not."""
    notes = []
    for role, result in fits.items():
        if role == ARRIVALS or role in scenario.system:
            continue
        found = durations_for(role, result).fits
        best = found[0].distribution
        aic = {fit.distribution.family: fit.aic for fit in found}
        cv = np.sqrt(best.second_moment / best.mean**2 - 1)
        if aic.get("exponential", np.inf) > found[0].aic + 10:
            notes.append(
                f"This model takes {ROLES[role].lower()} as memoryless (exponential, with a CV of "
                f"1), and uses only their mean. Yours fit the {best.family} family, with a CV of "
                f"{cv:.2f}, much better, so its answer is approximate."
            )
    return notes
