"""A day's plan in the user's words and units: its sentence, and what to know before acting."""

import math
from collections.abc import Iterator

from queuemodels.errors import Offer
from queuemodels.models.framework.measures import Measure
from queuemodels.quantities.dimensions import TIME, price
from queuemodels.quantities.rounding import percent, plain
from queuemodels.quantities.words import counted, uncapitalised
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.scenario.day import EXACT, STEADY, minutes_in, repeats
from queuemodels.solving.day.refusals import PLAN_INSTEAD
from queuemodels.solving.day.results import OFFERED_LOAD, DayPlan
from queuemodels.solving.day.stretches import day_of, starts_of

PLAN_EXACTLY = Offer("Plan the day as it unfolds", {"day.method": EXACT})
_MINUTES_A_DAY = 1440
_MANY_LOST = 0.1
_LOSSES = (("p_abandon", "abandoned", "give up"), ("p_blocked", "blocked", "are turned away"))


def span_of(scenario: Scenario) -> str:
    """What all the periods are called together: "day", "week" or "3 days"."""
    day = day_of(scenario)
    minutes = len(day["arrival_rates"]) * day["period"] * (minutes_in(scenario.time_unit) or 0)
    days = math.ceil(minutes / _MINUTES_A_DAY - 1e-3)
    return "day" if days <= 1 else "week" if days == 7 else f"{days:,} days"


def say_server_time(scenario: Scenario, time: float, digits: int = 4) -> str:
    if minutes := minutes_in(scenario.time_unit):
        return units_of(scenario).words(f"{plain(time * minutes / 60, digits)} server-hours")
    return f"{plain(time, digits)} {units_of(scenario)(TIME)} of duty"


def say_money(scenario: Scenario, amount: float) -> str:
    return units_of(scenario).scale(price()).text(amount)


def watched_measure(scenario: Scenario) -> Measure:
    """What to show of each period: what is promised, or else the model's first headline."""
    model = model_of(scenario)
    promised = [key for key in scenario.limits if key != "rostered"]
    first = [key for key in model.headline[:1] if key in promised]
    return model.measure([*first, *promised, *model.headline][0])


def say_worst(scenario: Scenario, plan: DayPlan) -> tuple[str, str]:
    """When the period with the worst value of the watched measure starts, and that value."""
    measure = watched_measure(scenario)
    limit = scenario.limits.get(measure.key, {})
    low_is_bad = "min" in limit if len(limit) == 1 else measure.higher_is_better
    values = {at: p.measures[measure.key] for at, p in enumerate(plan.periods) if p.arrival_rate}
    worst = (min if low_is_bad else max)(values, key=values.__getitem__)
    units = units_of(scenario)
    said = [units.say(values[worst], measure.dimension, measure.key, digits) for digits in (3, 5)]
    # A miss must not read as the very limit that it misses.
    limits_said = [units.say(end, measure.dimension, measure.key, 3) for end in limit.values()]
    return starts_of(scenario)[worst], said[worst in plan.missed and said[0] in limits_said]


def say_misses(plan: DayPlan) -> str:
    busy = sum(period.arrival_rate > 0 for period in plan.periods)
    return f"{len(plan.missed):,} of {counted(busy, 'period')}"


def sentence(scenario: Scenario, plan: DayPlan) -> str:
    """The hours, cost, peak and worst period."""
    units, span, true = units_of(scenario), span_of(scenario), plan.as_it_unfolds
    hours, peak = say_server_time(scenario, plan.server_time), max(plan.servers)
    if plan.shifts:
        shifts = counted(sum(shift.count for shift in plan.shifts), "shift")
        opening = f"Work {shifts}, {hours} over the {span}"
    elif plan.planned_by:
        opening = f"Staff {hours} over the {span}"
    else:
        opening = f"This roster takes {hours} over the {span}"
    peak_start = starts_of(scenario)[plan.servers.index(peak)]
    busiest = f"{units.words(counted(peak, 'server'))} from {peak_start}"
    when, value = say_worst(scenario, true)
    label = uncapitalised(units.words(watched_measure(scenario).label))
    verdict = "The worst period is"
    if true.missed:
        verdict = f"It misses its limits in {say_misses(true)}, and the worst is"
    return (
        f"{opening}, peaking at {busiest}. That costs {say_money(scenario, plan.cost)}. "
        f"{verdict} from {when} ({label}: {value})."
    )


def offers(scenario: Scenario, plan: DayPlan) -> tuple[Offer, ...]:
    if plan.scored_by == STEADY and plan.steady and (plan.steady.missed or not scenario.limits):
        return (PLAN_EXACTLY,)
    return () if plan.planned_by else (PLAN_INSTEAD,)


def notes(scenario: Scenario, plan: DayPlan) -> list[str]:
    """Those in our own nouns; the caller puts in the user's."""
    kinds = _on_method, _on_steady_plan, _on_shifts, _on_closings, _on_losses, _on_shrinkage
    return [note for kind in kinds for note in kind(scenario, plan)]


def _on_method(scenario: Scenario, plan: DayPlan) -> Iterator[str]:
    span = span_of(scenario)
    if plan.planned_by == EXACT and plan.was_cut_short:
        yield f"This is the best plan found before the search's limit, for a large {span}."
    elif plan.planned_by == EXACT:
        yield "This is the best plan found, not a proven optimum."
    elif plan.planned_by == OFFERED_LOAD:
        yield (
            f"The {span} is too large for the exact search, so each period was planned as steady "
            "for its offered load: the work in hand, with what is left from earlier periods."
        )
    if plan.scored_by == OFFERED_LOAD:
        yield (
            f"The {span} is too large, or its backlog too long, to compute as it unfolds. Its "
            "figures are estimates from the offered load, so check them by simulation."
        )
    if plan.planned_by and not scenario.limits and sum(map(bool, scenario.costs.values())) == 1:
        yield (
            "Only servers cost anything, so this is merely the fewest possible. Give "
            "costs.waiting a price, or set a limit on the wait."
        )


def _on_steady_plan(scenario: Scenario, plan: DayPlan) -> Iterator[str]:
    steady = plan.steady
    if steady is None:
        return
    if plan.scored_by != STEADY:
        when, value = say_worst(scenario, steady)
        hours, cost = (
            say_server_time(scenario, steady.server_time),
            say_money(scenario, steady.cost),
        )
        outcome = f"misses the limits in {say_misses(steady)} ({value} from {when})"
        yield (
            f"Planning each period as steady, as Erlang calculators do, takes {hours}"
            f"{' before shifts' if plan.shifts else ''} at {cost}"
            f"{f', and {outcome}' if steady.missed else ''}."
        )
        return
    opening = "Each period is treated as steady, but work carries over."
    remedy = 'Set day.method to "exact" for the true figures, and a plan that allows for that.'
    if steady.missed:
        judged = "As the day unfolds" if steady.scored_by == EXACT else "Judged by its offered load"
        yield f"{opening} {judged}, it misses its limits in {say_misses(steady)}. {remedy}"
    elif steady.scored_by == EXACT and scenario.limits:
        yield f"{opening} Even so, every period meets its limits as the day unfolds."
    else:
        yield f"{opening} {remedy}"


def _on_shifts(scenario: Scenario, plan: DayPlan) -> Iterator[str]:
    extra = plan.server_time - plan.time_before_shifts
    if plan.shifts and extra > 1e-9 * plan.server_time:
        yield (
            f"Shifts add {say_server_time(scenario, extra)} "
            f"({percent(extra / plan.time_before_shifts, 2)}) to the "
            f"{say_server_time(scenario, plan.time_before_shifts)} needed period by period."
        )


def _on_closings(scenario: Scenario, plan: DayPlan) -> Iterator[str]:
    if plan.scored_by != EXACT:
        return
    if not plan.closings and repeats(day_of(scenario), scenario.time_unit):
        yield f"The {span_of(scenario)} repeats: what is left at its end is there at its start."
        return
    which = "The closing takes" if plan.closings == 1 else f"The {plan.closings:,} closings take"
    pay = say_money(scenario, plan.overtime * scenario.costs["server"])
    yield (
        f"{which} {say_server_time(scenario, plan.overtime, 2)} of overtime to finish the work in "
        f"hand. The cost leaves that out; at the usual pay it is {pay}."
    )


def _on_losses(scenario: Scenario, plan: DayPlan) -> Iterator[str]:
    for key, cost, verb in _LOSSES:
        lost = plan.overall(key)
        if not lost:
            continue
        note = f"In all, {percent(lost, 2)} of jobs {verb}."
        if "target_wait" in scenario.system:
            note += " They count as missed in the service level."
        if lost >= _MANY_LOST and not scenario.costs.get(cost) and key not in scenario.limits:
            note += f" Losing them costs nothing here. If it matters, give costs.{cost}."
        yield note


def _on_shrinkage(scenario: Scenario, plan: DayPlan) -> Iterator[str]:
    if shrinkage := scenario.system.get("shrinkage"):
        paid = say_server_time(scenario, plan.server_time / (1 - shrinkage), 3)
        what = "shifts and the cost count" if plan.shifts else "cost counts"
        yield (
            f"With {percent(shrinkage)} shrinkage, that is {paid} to roster. The {what} only those "
            "on duty."
        )
