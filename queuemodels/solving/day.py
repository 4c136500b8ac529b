"""A day's plan: each period solved as a steady state, all in one search."""

from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.problem import Problem
from queuemodels.models.framework.state import Values
from queuemodels.scenario.core import Scenario, is_held, model_of, units_of
from queuemodels.scenario.day import REMOVE_DAY, minutes_in, period_starts
from queuemodels.scenario.stored import as_decision
from queuemodels.solving.problems import problem_of, search
from queuemodels.solving.refusals import beyond_precision, no_policy
from queuemodels.solving.solution import Period, Solution
from queuemodels.support.text import money, plain

DAY_CAVEAT = (
    "Queues carry over between periods, so check it by simulation. The other figures are for "
    "system.arrival_rate."
)
_NUMBERS_AT_ONCE = 1_000_000


@np.errstate(all="ignore")
def plan_day(scenario: Scenario, problem: Problem) -> tuple[Period, ...]:
    if scenario.day is None:
        return ()
    model, rates = problem.model, scenario.day["arrival_rates"]
    distinct = sorted(set(rates) - {0})
    step = max(_NUMBERS_AT_ONCE // model.memory_per_point(problem.system, {}), 1)
    plans: dict[float, Period | None] = {0: _closed_period(problem)}
    for at in range(0, len(distinct), step):
        plans |= _solve_rates(problem, distinct[at : at + step])
    return tuple(plans[rate] or _refuse(scenario, index) for index, rate in enumerate(rates))


def _measure_keys(problem: Problem) -> list[str]:
    return list(dict.fromkeys([*problem.model.measures(), *problem.limits]))


def _closed_period(problem: Problem) -> Period:
    """Nobody is on duty, and nobody is let down."""
    model = problem.model
    measures = {key: float(model.measure(key).higher_is_better) for key in _measure_keys(problem)}
    return Period(0.0, {d.key: 0 for d in model.decisions}, 0.0, measures)


def _at_rates(problem: Problem, rates: list[float]) -> Problem:
    return replace(problem, system={**problem.system, "arrival_rate": np.array(rates)})


def _solve_rates(problem: Problem, rates: list[float]) -> dict[float, Period | None]:
    together = _at_rates(problem, rates)
    found = problem.model.search_grid(together)
    assert found is not None
    policy = {key: np.where(np.isfinite(values), values, np.nan) for key, values in found.items()}
    return dict(zip(rates, _periods(together, policy), strict=True))


def _periods(together: Problem, policy: Values) -> list[Period | None]:
    """One for each of the problem's rates; None where it has no answer."""
    keys, outcome = _measure_keys(together), together.outcome(policy)
    rates = together.system["arrival_rate"]
    table = np.column_stack([rates, *(outcome[key] for key in ("cost", *keys))])
    periods: list[Period | None] = [None] * len(rates)
    for at in np.flatnonzero(np.isfinite(table).all(axis=1)):
        rate, cost, *measures = table[at].tolist()
        decisions = {d.key: as_decision(d, policy[d.key][at]) for d in together.model.decisions}
        periods[at] = Period(rate, decisions, cost, dict(zip(keys, measures, strict=True)))
    return periods


def with_servers(solution: Solution, servers: list[int]) -> Solution:
    """The solution with more servers in some periods of its day."""
    problem, day = problem_of(solution.scenario), list(solution.day)
    for at, (period, count) in enumerate(zip(solution.day, servers, strict=True)):
        if count > period.policy["servers"]:
            alone = _at_rates(problem, [period.arrival_rate])
            day[at] = _periods(alone, {"servers": np.array([count])})[0] or period
    return replace(solution, day=tuple(day))


def _refuse(scenario: Scenario, index: int) -> NoReturn:
    """Raise what solving this period alone would, saying which period it is."""
    assert scenario.day is not None
    rate = scenario.day["arrival_rates"][index]
    alone = scenario.replace({"day": None, "system.arrival_rate": rate})
    try:
        problem = problem_of(alone)
        raise beyond_precision() if search(problem) else no_policy(alone, problem)
    except InputError as error:
        start = starts_of(scenario)[index]
        raise type(error)(
            f"In period {index + 1} of the day (from {start}, at the rate {plain(rate)}): {error}",
            offers=[*error.offers, REMOVE_DAY],
        ) from None


def starts_of(scenario: Scenario) -> list[str]:
    assert scenario.day is not None
    return period_starts(scenario.day, scenario.time_unit)


def plan_columns(solution: Solution) -> dict[str, list[Any]]:
    """The plan as a table. A period without arrivals has no measures to show."""
    scenario, day = solution.scenario, solution.day
    assert scenario.day is not None
    model, units, length = model_of(scenario), units_of(scenario), scenario.day["period"]
    columns: dict[str, list[Any]] = {
        "From": starts_of(scenario),
        "Arrivals": [period.arrival_rate * length for period in day],
        units.title("Arrival rate", "per {time}"): [period.arrival_rate for period in day],
        "Servers": [period.policy["servers"] for period in day],
    }
    if scenario.system.get("shrinkage"):
        columns["To roster"] = [int(period.measures["rostered"]) for period in day]
    for measure in map(model.measure, [*scenario.limits, *model.headline]):
        values = [period.measures[measure.key] if period.arrival_rate else None for period in day]
        columns[units.title(measure.label, measure.unit)] = values
    cost = units.title("Cost of the period", "{currency}" if units.currency else "")
    return columns | {cost: [period.cost * length for period in day]}


def day_summary(scenario: Scenario, day: tuple[Period, ...]) -> str:
    """The plan in a sentence or two."""
    assert scenario.day is not None
    length, units = scenario.day["period"], units_of(scenario)
    servers = [period.policy["servers"] for period in day]
    if minutes := minutes_in(scenario.time_unit):
        duty = f"{plain(sum(servers) * length * minutes / 60)} server-hours"
    else:
        duty = f"{plain(sum(servers) * length)} {units('{times}')} of duty"
    cost = f"{money(length * sum(period.cost for period in day))} {units.currency}".strip()
    if is_held(scenario, "servers"):
        shape = "The number of servers is held, so every period with arrivals has the same."
    else:
        peak = starts_of(scenario)[int(np.argmax(servers))]
        shape = f"Over the day the number on duty peaks at {max(servers):,}, from {peak}."
    return f"{shape} The day takes {duty} and costs {cost}."
