"""A scenario's limits as targets for each period of a simulated day, and how the periods fare."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from queuemodels.models.framework.state import WaitingState
from queuemodels.quantities.dimensions import TIME, share
from queuemodels.quantities.units import Scale
from queuemodels.quantities.words import uncapitalised
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.simulation.framework.results import Estimate, SimulatedPeriod
from queuemodels.solving import Solution
from queuemodels.solving.day.stretches import starts_of
from queuemodels.solving.day.wording import watched_measure

_MOST_NAMED = 8


class Target(NamedTuple):
    """One end of a limit, as the run checks it: side·(measure − bound) ≤ 0."""

    limit: str
    measure: str
    side: int
    bound: float

    def is_broken_by(self, value: float) -> bool:
        return self.side * (value - self.bound) > 0


class Watched(NamedTuple):
    key: str
    label: str
    scale: Scale
    bounds: list[float]


def share_key(percentile: str) -> str:
    """The name of the share of jobs that stay within the limit on a wait percentile."""
    return f"within_{percentile}_limit"


def targets_of(scenario: Scenario) -> list[Target]:
    model, found = model_of(scenario), []
    for key, ends in scenario.limits.items():
        measure = model.measure(key)
        if measure.family is WaitingState.percentiles:
            if "max" in ends:
                found.append(Target(key, share_key(key), -1, measure.number / 100))
        elif key != "rostered":  # which follows from the plan, whatever happens
            found += [Target(key, key, 1 if end == "max" else -1, x) for end, x in ends.items()]
    return found


def watched_in_run(scenario: Scenario) -> Watched:
    """What to show of each period. A limit on a percentile is watched as the share within it."""
    units, measure = units_of(scenario), watched_measure(scenario)
    targets = [target for target in targets_of(scenario) if target.limit == measure.key]
    bounds = [target.bound for target in targets]
    if targets and targets[0].measure != measure.key:
        label = f"Wait at most {units.say(scenario.limits[measure.key]['max'], TIME)}"
        return Watched(targets[0].measure, label, units.scale(share()), bounds)
    scale = units.scale(measure.dimension, measure.key, max(bounds, default=None))
    return Watched(measure.key, measure.label, scale, bounds)


def judge_period(
    measures: Mapping[str, Estimate], targets: list[Target]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The limits that the whole interval breaks, and those that only the estimate does."""
    misses, borderline = [], []
    for target in targets:
        seen = measures.get(target.measure)
        if seen and target.is_broken_by(seen.low) and target.is_broken_by(seen.high):
            misses.append(target.limit)
        elif seen and target.is_broken_by(seen.mean):
            borderline.append(target.limit)
    return tuple(misses), tuple(borderline)


def verdict(scenario: Scenario, run: Sequence[SimulatedPeriod]) -> str:
    if not targets_of(scenario):
        return "No limit is set on the service, so no period has a target to miss."
    missed = [start for start, p in zip(starts_of(scenario), run, strict=True) if p.misses]
    close = sum(bool(period.borderline) and not period.misses for period in run)
    doubt = f" {close} {'is' if close == 1 else 'are'} too close to call." if close else ""
    if not missed and not close:
        return "Every period meets its target."
    if not missed:
        return f"No period clearly misses its target.{doubt}"
    named = "; ".join(missed[:_MOST_NAMED]) + ("; …" if len(missed) > _MOST_NAMED else "")
    count = "1 period misses its" if len(missed) == 1 else f"{len(missed)} periods miss their"
    return f"{count} target (from {named}).{doubt}"


def check_columns(solution: Solution, run: Sequence[SimulatedPeriod]) -> dict[str, list[Any]]:
    """The watched measure of each period, planned and simulated, as a table."""
    scenario = solution.scenario
    watched, has_targets = watched_in_run(scenario), bool(targets_of(scenario))
    seen = [p.measures.get(watched.key) if p.arrival_rate else None for p in run]
    values = [p.measures.get(watched.key) if p.arrival_rate else None for p in solution.day]
    shown = watched.scale.shown
    planned = [value and shown(value) for value in values]
    simulated = watched.scale.title(f"Simulated: {uncapitalised(watched.label)}")
    columns: dict[str, list[Any]] = {
        "From": starts_of(scenario),
        units_of(scenario).words("Servers"): [period.policy["servers"] for period in run],
        "Planned": planned,
        simulated: [shown(one.mean) if one else None for one in seen],
        "95% from": [shown(one.low) if one else None for one in seen],
        "95% to": [shown(one.high) if one else None for one in seen],
        "Target": [_in_a_word(scenario, period) for period in run],
    }
    if all(value is None for value in planned):
        del columns["Planned"]
    if not has_targets:
        del columns["Target"]
    return columns


def _in_a_word(scenario: Scenario, period: SimulatedPeriod) -> str:
    if period.misses:
        labels = [model_of(scenario).measure(key).label.lower() for key in period.misses]
        return f"MISSED: {', '.join(labels)}"
    if period.borderline:
        return "too close to call"
    return "met" if period.arrival_rate else ""
