"""Days that have no answer, each with its remedy."""

from queuemodels.errors import InfeasibleError, InputError, Offer, OverloadError
from queuemodels.quantities.dimensions import TIME
from queuemodels.quantities.rounding import plain
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.scenario.day import REMOVE_DAY
from queuemodels.solving.day.stretches import Stretch, day_of, service_rates, starts_of
from queuemodels.solving.problems import problem_of, search
from queuemodels.solving.refusals import beyond_precision, no_policy

PLAN_INSTEAD = Offer("Find the cheapest roster", {"day.servers": None})
_NO_SHIFTS = Offer("Plan without shifts", {"day.shifts": None})
_FREE_SERVERS = Offer("Allow any number", {"policy.servers": None})


def _period(scenario: Scenario, at: int) -> str:
    return f"period {at + 1} of the day (from {starts_of(scenario)[at]})"


def no_steady_answer(scenario: Scenario, at: int, servers: int | None = None) -> InputError:
    """What solving this period alone would raise, saying which period it is."""
    rates = day_of(scenario)["arrival_rates"][at], service_rates(scenario)[at]
    changes = {"day": None, "system.arrival_rate": rates[0], "system.service_rate": rates[1]}
    if servers is not None:
        changes |= {"policy.servers": servers, "limits": {}}
    alone = scenario.replace(changes)
    try:
        problem = problem_of(alone)
        error = beyond_precision() if search(problem) else no_policy(alone, problem)
    except InputError as raised:
        error = raised
    message, offers = str(error), [*error.offers, REMOVE_DAY]
    if servers is not None:
        message, offers = message.replace("policy.servers", f"day.servers[{at}]"), [PLAN_INSTEAD]
    return type(error)(f"In {_period(scenario, at)}: {message}", offers=offers)


def nobody_on_duty(scenario: Scenario, at: int) -> InputError:
    return InputError(
        f"day.servers has nobody on duty in {_period(scenario, at)}, when work arrives. Put at "
        "least one on duty, or give that period no arrivals.",
        offers=[PLAN_INSTEAD],
    )


def endless_backlog(scenario: Scenario, stretch: Stretch, served: float) -> OverloadError:
    is_given = "servers" in day_of(scenario)
    key = "day.servers" if is_given else "policy.servers"
    arrived = stretch.arrival_rates.sum() * stretch.period
    return OverloadError(
        units_of(scenario).words(
            f"The day repeats, and brings {plain(arrived)} jobs each time, but {key} can serve at "
            f"most {plain(served)}. The backlog grows for ever. Put more on duty, give "
            "system.abandonment_rate, or switch off day.repeats."
        ),
        offers=[
            PLAN_INSTEAD if is_given else _FREE_SERVERS,
            Offer("Start the day empty", {"day.repeats": False}),
        ],
    )


def no_roster(scenario: Scenario, at: int, key: str) -> InfeasibleError:
    model, is_bounded = model_of(scenario), "servers" in scenario.policy
    remedy = "Loosen it, or widen policy.servers." if is_bounded else "Loosen it, or remove it."
    return InfeasibleError(
        f"No roster was found that meets limits.{key} in {_period(scenario, at)}. {remedy}",
        offers=[
            *([_FREE_SERVERS] if is_bounded else []),
            Offer(f"Remove the limit on “{model.measure(key).label}”", {f"limits.{key}": None}),
        ],
    )


def no_cover(scenario: Scenario, stretch: Stretch) -> InfeasibleError:
    units, start = units_of(scenario), starts_of(scenario)[stretch.periods[0]]
    shortest, lasts = min(day_of(scenario)["shifts"]), len(stretch) * stretch.period
    if round(shortest / stretch.period) > len(stretch):
        return InfeasibleError(
            f"day.shifts cannot cover the opening from {start}: it lasts {units.say(lasts, TIME)}, "
            f"and the shortest shift {units.say(shortest, TIME)}. Allow a shorter shift. A period "
            "without arrivals counts as closed, so give a few to any in which you are open.",
            offers=[
                Offer(
                    "Allow a shift that long", {"day.shifts": [*day_of(scenario)["shifts"], lasts]}
                ),
                _NO_SHIFTS,
            ],
        )
    return InfeasibleError(
        f"day.shifts cannot cover the opening from {start} without more on duty at once than "
        "policy.servers allows. Raise that, or allow shifts of other lengths.",
        offers=[_FREE_SERVERS, _NO_SHIFTS],
    )


def too_large(scenario: Scenario, at: int) -> InputError:
    return InputError(
        f"This day is too large, or its backlog too long, to compute as it unfolds, and in "
        f"{_period(scenario, at)} too few are on duty for an estimate. Put more on duty there, or "
        "split the work into smaller groups.",
        offers=[PLAN_INSTEAD if "servers" in day_of(scenario) else _NO_SHIFTS],
    )
