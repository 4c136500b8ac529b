"""The warnings that matter once a model has been chosen."""

import numpy as np

from queuemodels.fitting.results import FitResult
from queuemodels.fitting.roles import (
    ARRIVALS,
    LIFETIME,
    ROLES,
    Fits,
    durations_for,
    is_patched,
    rule_key,
    usable,
)
from queuemodels.records import wording
from queuemodels.records.options import PATCHED
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.tables.notes import Aside


def notes_for(scenario: Scenario, fits: Fits) -> list[str]:
    """What the files' warnings and the model's assumptions mean for this model's answer."""
    used, notes = usable(scenario, fits), []
    for role, result in used.items():
        has_plan = bool(result.arrivals and result.arrivals.day and model_of(scenario).plans_a_day)
        matters = {
            wording.AboutShape: role in scenario.system,
            wording.AboutOneRate: role == ARRIVALS and not has_plan,
            wording.AboutThePlan: role == ARRIVALS and has_plan,
            wording.AboutBatches: role == ARRIVALS and "batch" not in scenario.system,
            wording.AboutOpeningHours: role == ARRIVALS,
            Aside: False,
        }
        warnings = durations_for(role, result).warnings
        notes += [note for note in warnings if matters.get(type(note), True)]
    return list(dict.fromkeys([*notes, *assumption_notes(scenario, fits)]))


def assumption_notes(scenario: Scenario, fits: Fits) -> list[str]:
    """What the model leaves out, and where it assumes what the records do not bear out."""
    used = usable(scenario, fits)
    notes = [f"This model has no input for {ROLES[r].lower()}." for r in fits if r not in used]
    for role, result in used.items():
        if role != ARRIVALS and role not in scenario.system:
            notes += _not_memoryless(role, durations_for(role, result))
    history = LIFETIME in used and used[LIFETIME].history
    if history and LIFETIME in scenario.system:
        were_patched = history.after_failure == PATCHED
        if were_patched != is_patched(scenario):
            theirs, ours = ("patched", "replaces") if were_patched else ("replaced", "patches")
            remedy = "Change its rule" if rule_key(scenario) else "Choose a model that can patch"
            notes.append(
                f"These assets were {theirs} after a failure, and the model {ours} them. {remedy}, "
                "unless that is the change you want to price."
            )
    return notes


def _not_memoryless(role: str, result: FitResult) -> list[str]:
    """A period's mean says nothing of the spread."""
    aic = {fit.distribution.family: fit.aic for fit in result.fits}
    are_means = result.arrivals and result.arrivals.is_counted
    if are_means or aic.get("exponential", np.inf) <= result.fits[0].aic + 10:
        return []
    best = result.fits[0].distribution
    cv = np.sqrt(best.second_moment / best.mean**2 - 1)
    return [
        f"This model takes {ROLES[role].lower()} as memoryless (exponential, with a CV of 1), and "
        f"uses only their mean. Yours fit the {best.family} family, with a CV of {cv:.2f}, much "
        "better, so its answer is approximate."
    ]
