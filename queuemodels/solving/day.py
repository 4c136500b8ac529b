"""A day's plan: each period solved as a steady state, all in one search."""

from dataclasses import replace
from typing import NoReturn

import numpy as np

from queuemodels.errors import InputError, Offer
from queuemodels.models.framework.problem import Problem
from queuemodels.scenario.core import Scenario, as_decision, units_of
from queuemodels.scenario.day import REMOVE_DAY, period_starts
from queuemodels.solving.problems import problem_of, search
from queuemodels.solving.refusals import beyond_precision, no_policy
from queuemodels.solving.solution import Period
from queuemodels.support.text import money, plain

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


def _solve_rates(problem: Problem, rates: list[float]) -> dict[float, Period | None]:
    model, keys = problem.model, _measure_keys(problem)
    together = replace(problem, system={**problem.system, "arrival_rate": np.array(rates)})
    found = model.search_grid(together)
    assert found is not None
    policy = {key: np.where(np.isfinite(values), values, np.nan) for key, values in found.items()}
    outcome = together.outcome(policy)
    table = np.column_stack([outcome[key] for key in ("cost", *keys)])
    plans: dict[float, Period | None] = dict.fromkeys(rates)
    for at in np.flatnonzero(np.isfinite(table).all(axis=1)):
        cost, *measures = table[at].tolist()
        decisions = {d.key: as_decision(d, policy[d.key][at]) for d in model.decisions}
        plans[rates[at]] = Period(
            rates[at], decisions, cost, dict(zip(keys, measures, strict=True))
        )
    return plans


def _refuse(scenario: Scenario, index: int) -> NoReturn:
    """Raise what solving this period alone would, saying which period it is."""
    assert scenario.day is not None
    rate = scenario.day["arrival_rates"][index]
    alone = scenario.replace({"day": None, "system.arrival_rate": rate})
    try:
        problem = problem_of(alone)
        raise beyond_precision() if search(problem) else no_policy(alone, problem)
    except InputError as error:
        start = period_starts(scenario.day, scenario.time_unit)[index]
        offers: list[Offer] = [*error.offers, REMOVE_DAY]
        raise type(error)(
            f"In period {index + 1} of the day (from {start}, at the rate {plain(rate)}): {error}",
            offers=offers,
        ) from None


def day_summary(scenario: Scenario, day: tuple[Period, ...]) -> str:
    """The plan in a sentence."""
    assert scenario.day is not None
    length, units = scenario.day["period"], units_of(scenario)
    servers = [period.policy["servers"] for period in day]
    peak = period_starts(scenario.day, scenario.time_unit)[int(np.argmax(servers))]
    cost = f"{money(length * sum(period.cost for period in day))} {units.currency}".strip()
    return (
        f"Over the day the number on duty peaks at {max(servers):,}, from {peak}. The plan takes "
        f"{plain(length * sum(servers))} server-{units('{times}')} and costs {cost}."
    )
