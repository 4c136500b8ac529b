"""Valid policies that the default search, which is the paper's, leaves out."""

import math

import numpy as np

from queuemodels.errors import InputError, Offer
from queuemodels.models.framework.base import Alternative, Problem
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.triadic_repair.search import REPAIR, affordable, best_among, triples_of
from queuemodels.support.fields import SMALLEST


def cheaper_outside(problem: Problem, answer: Policy) -> list[Alternative]:
    """The cheapest policy beyond the ends that the user left open, if it beats the answer."""
    model, answer_cost = problem.model, float(problem.outcome(answer)["cost"])
    policy = _best_outside(problem, answer_cost * (1 - 1e-9))
    if policy is None:
        return []
    cost, wider = float(problem.outcome(policy)["cost"]), _ends_to_reach(problem, policy)
    remedy = " and ".join(
        f"policy.{key} a {end} of {value:g}" for key in wider for end, value in wider[key].items()
    )
    note = (
        f"A policy outside the default search is cheaper: {model.describe(policy)} costs "
        f"{model.say_cost(cost)}, {model.units.difference(cost, answer_cost)}. To include it, "
        f"give {remedy}."
    )
    changes = {f"policy.{key}": _chosen_ends(problem, key) | ends for key, ends in wider.items()}
    offer = Offer("Widen the search", changes)
    if not _can_be_searched(problem, wider):
        note += " That search is too large unless you also hold or narrow a threshold."
        offer = Offer(
            "Use this policy", {"policy": policy | {key: int(policy[key]) for key in "QNM"}}
        )
    label = "Outside the default search"
    return [Alternative("wider_search", label, policy, cost, note=note, offer=offer)]


def _widest(problem: Problem) -> Problem:
    # Far below λ, every μ just leaves the whole fleet down.
    slowest = 10.0 ** math.floor(math.log10(problem.system["failure_probability"] / 10))
    valid = {
        "Q": (1, -np.inf),
        "M": (np.inf, problem.system["machines"]),
        REPAIR: (max(slowest, SMALLEST), 1),
    }
    ranges = {}
    for key, (least, most) in valid.items():
        low, high = problem.ranges[key]
        ranges[key] = (
            low if key in problem.floored else min(low, least),
            high if key in problem.capped else max(high, most),
        )
    return problem.narrowed(**ranges)


def _best_outside(problem: Problem, below: float) -> Policy | None:
    wide, best = _widest(problem), None
    triples = triples_of(wide)
    is_new = (triples[0] < problem.ranges["Q"][0]) | (triples[2] > problem.ranges["M"][1])
    (low, high), (least, most) = problem.ranges[REPAIR], wide.ranges[REPAIR]
    parts = [(is_new, (least, most))]
    parts += [(~is_new, ends) for ends in ((least, low), (high, most)) if ends[0] < ends[1]]
    for chosen, whole in parts:
        ends = affordable(problem, whole, below) if chosen.any() else None
        if ends and (policy := best_among(wide, triples[:, chosen], ends, below)):
            best, below = policy, float(problem.outcome(policy)["cost"])
    return best


def _ends_to_reach(problem: Problem, policy: Policy) -> dict[str, dict[str, float]]:
    wider = {}
    for key, (least, most) in _widest(problem).ranges.items():
        low, high = problem.ranges[key]
        if not low <= policy[key] <= high:
            wider[key] = {"min": least} if policy[key] < low else {"max": most}
    return wider


def _chosen_ends(problem: Problem, key: str) -> dict[str, float]:
    low, high = problem.ranges[key]
    ends = {"min": low} if key in problem.floored else {}
    return ends | ({"max": high} if key in problem.capped else {})


def _can_be_searched(problem: Problem, wider: dict[str, dict[str, float]]) -> bool:
    widest = _widest(problem).ranges
    try:
        problem.model.check(problem.narrowed(**{key: widest[key] for key in wider}))
    except InputError:
        return False
    return True
