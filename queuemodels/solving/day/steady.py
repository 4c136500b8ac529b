"""Periods solved as if each lasted for ever, all in one search."""

from dataclasses import replace

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.solving.day.results import Period
from queuemodels.support.fields import Array

_NUMBERS_AT_ONCE = 1_000_000


def measure_keys(problem: Problem) -> list[str]:
    return list(dict.fromkeys([*problem.model.measures(), *problem.limits]))


def idle_period(problem: Problem, servers: int = 0) -> Period:
    """Nothing arrives, so nobody is let down."""
    model = problem.model
    measures = {key: float(model.measure(key).higher_is_better) for key in measure_keys(problem)}
    if servers:
        measures["rostered"] = rostered(problem, servers)
    return Period(0.0, {"servers": servers}, problem.costs["server"] * servers, measures)


def rostered(problem: Problem, servers: int) -> float:
    needed = servers / (1 - problem.system.get("shrinkage", 0.0))
    return float(np.ceil(needed * (1 - 1e-12)))  # 21 / (1 − 0.3) is 30, not 31


def _in_parts(problem: Problem, arrivals: Array, services: Array) -> list[tuple[slice, Problem]]:
    """Problems over some of the periods each, small enough to hold in memory."""
    step = max(_NUMBERS_AT_ONCE // problem.model.memory_per_point(problem.system, {}), 1)
    parts = []
    for at in range(0, len(arrivals), step):
        part = slice(at, at + step)
        rates = {"arrival_rate": arrivals[part], "service_rate": services[part]}
        parts.append((part, replace(problem, system={**problem.system, **rates})))
    return parts


@np.errstate(all="ignore")
def steady_servers(problem: Problem, arrivals: Array, services: Array) -> Array:
    """The best number for each pair of rates: 0 without arrivals, and ∞ where there is none."""
    servers, is_open = np.zeros(len(arrivals)), arrivals > 0
    pairs, places = np.unique((arrivals + 1j * services)[is_open], return_inverse=True)
    best = np.zeros(len(pairs))
    for part, together in _in_parts(problem, pairs.real, pairs.imag):
        found = problem.model.search_grid(together)
        assert found is not None
        best[part] = found["servers"]
    servers[is_open] = best[places]
    return servers


@np.errstate(all="ignore")
def steady_periods(
    problem: Problem, arrivals: Array, services: Array, roster: Array, taken_as: Array
) -> list[Period | None]:
    """Each as if its arrival rate were that in ``taken_as``; None where that is an overload."""
    keys, places = measure_keys(problem), np.flatnonzero(taken_as)
    rates, servers = arrivals.tolist(), roster.tolist()
    periods = [
        None if taken else idle_period(problem, n)
        for taken, n in zip(taken_as, servers, strict=True)
    ]
    for part, together in _in_parts(problem, taken_as[places], services[places]):
        outcome = together.outcome({"servers": roster[places[part]]})
        table = np.column_stack([outcome[key] for key in ("cost", *keys)])
        has_values = np.isfinite(table).all(axis=1)
        found = zip(places[part][has_values].tolist(), table[has_values].tolist(), strict=True)
        for at, (cost, *values) in found:
            measures = dict(zip(keys, values, strict=True))
            periods[at] = Period(rates[at], {"servers": servers[at]}, cost, measures)
    return periods


@np.errstate(all="ignore")
def steady_misses(problem: Problem, arrivals: Array, services: Array, roster: Array) -> list[int]:
    """The periods that break a limit, as one that is overloaded does."""
    places, missed = np.flatnonzero(arrivals), []
    for part, together in _in_parts(problem, arrivals[places], services[places]):
        is_met = together.meets_limits(together.outcome({"servers": roster[places[part]]}))
        missed += places[part][~np.broadcast_to(is_met, len(places[part]))].tolist()
    return missed
