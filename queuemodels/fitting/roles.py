"""Which scenario inputs a fitted file fills in."""

from collections.abc import Mapping
from typing import Any

from queuemodels.distributions import Distribution
from queuemodels.errors import InputError, unknown
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.fits import FitResult
from queuemodels.scenario import Scenario

ARRIVALS = "arrivals"
ROLES = {
    ARRIVALS: "Arrivals",
    "service": "Service times",
    "slow_service": "Service times while broken",
    "repair": "Repair or replacement times",
    "startup": "Startup times",
    "vacation": "Vacation times",
    "uptime": "Operating times between breakdowns",
    "lifetime": "Lifetimes",
}
# Where a model takes such a time as memoryless, it has one of these rates in its place.
_RATES = {
    "repair": ("repair_rate",),
    "uptime": ("breakdown_rate", "failure_probability"),
    "lifetime": ("failure_probability",),
}

Fits = Mapping[str, FitResult]


def targets(scenario: Scenario, role: str) -> list[str]:
    """The keys of ``system`` that a role fills in."""
    if role not in ROLES:
        raise unknown("role", role, ROLES)
    keys = ("arrival_rate", "batch") if role == ARRIVALS else (role, *_RATES.get(role, ()))
    return [key for key in keys if key in scenario.system]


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

    ``fits`` is by role: ``arrivals``, ``service``, ``slow_service``, ``repair``, ``startup``,
    ``vacation``, ``uptime`` or ``lifetime``. ``families`` overrides the best fit for a role.
    """
    units = sorted({result.unit for result in fits.values() if result.unit})
    if len(units) > 1:
        raise InputError(f"The files are in different units ({', '.join(units)}). Fit all in one.")
    values: dict[str, Arrivals | Distribution] = {}
    for role, result in fits.items():
        if role != ARRIVALS:
            values[role] = result.distribution(family_for(scenario, role, families or {}))
        elif result.arrivals:
            values[role] = result.arrivals
        else:
            raise InputError("No arrivals were fitted. Name the column of arrival times.")
    return filled_in(scenario, values).replace({"time_unit": units[0]} if units else {})


def assumption_notes(scenario: Scenario, fits: Fits) -> list[str]:
    """Where the model treats as memoryless a time that the data show is not."""
    notes = []
    for role, result in fits.items():
        if role != ARRIVALS and role not in scenario.system:
            aic = {fit.distribution.family: fit.aic for fit in result.fits}
            if aic["exponential"] > result.fits[0].aic + 10:
                notes.append(
                    f"This model takes {ROLES[role].lower()} as memoryless (exponential), and uses "
                    f"only their mean. Yours fit the {result.fits[0].distribution.family} family "
                    "much better, so its answer is approximate."
                )
    return notes
