"""Staffing questions that have no answer, each with its remedy."""

import numpy as np

from queuemodels.errors import InfeasibleError, InputError, Offer, OverloadError
from queuemodels.models.framework.base import Problem
from queuemodels.models.staffing.inputs import MAX_SERVERS
from queuemodels.models.staffing.lines import fewest_that_keep_up
from queuemodels.models.staffing.search import fewest_stable
from queuemodels.quantities.rounding import percent, plain

_SHARES_TO_REACH = ("service_level", "p_at_once")
_AMOUNTS_TO_AVOID = ("p_wait", "p_abandon", "p_blocked", "mean_wait", "mean_waiting")


def check(problem: Problem) -> None:
    _check_load(problem)
    if problem.seeks_least_cost and problem.is_free("servers"):
        _check_servers_cost_something(problem)
        check_limits_allow_chance(problem)


def _check_load(problem: Problem) -> None:
    system, (low, high) = problem.system, problem.ranges["servers"]
    load = system["arrival_rate"] / system["service_rate"]
    if fewest_that_keep_up(load) > MAX_SERVERS:
        raise InputError(
            f"system.arrival_rate over system.service_rate is work for {plain(load)} servers, and "
            f"the limit is {MAX_SERVERS:,}. Check that both rates use the same time unit, or plan "
            "the work in smaller groups."
        )
    needed = int(fewest_stable(system))
    if high < needed:
        key = "policy.servers" if low == high else "policy.servers.max"
        raise OverloadError(
            f"The system is overloaded: with {key} = {high:,.0f}, work arrives at "
            f"{percent(load / high)} of capacity and nobody leaves, so the queue grows without "
            f"end. Raise {key} to at least {needed:,}, or give system.abandonment_rate or "
            "system.waiting_room.",
            offers=[Offer("Find the cheapest number of servers", {"policy.servers": None})],
        )


def _check_servers_cost_something(problem: Problem) -> None:
    if problem.costs["server"] == 0 and "servers" not in problem.capped:
        raise InputError(
            "costs.server is 0, so another server never costs more and no number is the cheapest. "
            "Give costs.server a price (for the fewest servers that meet a limit, 1 with every "
            "other cost 0), or hold policy.servers, or give it a max."
        )


def check_limits_allow_chance(problem: Problem) -> None:
    """Enough servers would meet these limits, but only by rounding."""
    for key, (least, most) in problem.limits.items():
        if key in _SHARES_TO_REACH and least >= 1:
            raise InfeasibleError(
                f"limits.{key}.min is {plain(least)}, but with random arrivals no number of "
                "servers is in time for every job. Give a share below 1, such as 0.8 for 80%."
            )
        if key in _AMOUNTS_TO_AVOID and most == 0:
            fewest = np.maximum(problem.ranges["servers"][0], fewest_stable(problem.system))
            if np.all(problem.outcome({"servers": fewest})[key] > 0):
                raise InfeasibleError(
                    f"limits.{key}.max is 0, but with random arrivals no number of servers brings "
                    "it to 0. Give a small value above 0."
                )
