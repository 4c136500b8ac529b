"""What an operator should know about a number of servers, and what else they might choose."""

from queuemodels.errors import Offer
from queuemodels.models.framework.base import Alternative, Problem
from queuemodels.models.staffing.lines import fewest_that_keep_up
from queuemodels.models.staffing.search import fewest_stable
from queuemodels.quantities.rounding import percent
from queuemodels.quantities.words import counted, uncapitalised

_MANY_LOST = 0.1
_LOSSES = (("p_abandon", "abandoned", "give up"), ("p_blocked", "blocked", "are turned away"))


def notes(problem: Problem, servers: float) -> list[str]:
    outcome, system, found = problem.outcome({"servers": servers}), problem.system, []
    lost = {key: float(outcome[key]) for key, _, _ in _LOSSES}
    if "target_wait" in system and any(lost.values()):
        who = " or ".join(verb for key, _, verb in _LOSSES if lost[key])
        found.append(f"Jobs that {who} count as missed in the service level.")
    if system.get("shrinkage"):
        found.append(
            f"With {percent(system['shrinkage'])} shrinkage, roster {outcome['rostered']:,.0f} to "
            f"have {servers:,.0f} on duty. The cost counts only those on duty."
        )
    if not problem.is_free("servers"):
        return found
    for key, cost, verb in _LOSSES:
        if lost[key] >= _MANY_LOST and not problem.costs.get(cost) and key not in problem.limits:
            found.append(
                f"{percent(lost[key])} of jobs {verb}, and losing them costs nothing here. If it "
                f"matters, give costs.{cost} or set limits.{key}.max."
            )
    prices = [price for key, price in problem.costs.items() if key != "server"]
    if not any(prices) and not problem.limits:
        found.append(
            "Only servers cost anything, so this is merely the fewest possible. Give "
            "costs.waiting a price, or set a limit on the wait."
        )
    return found + _why_not_fewer(problem, servers)


def _why_not_fewer(problem: Problem, servers: float) -> list[str]:
    if not problem.limits or servers <= fewest_stable(problem.system):
        return []
    fewer = problem.outcome({"servers": servers - 1})
    broken = [bound[0] for bound in problem.bounds() if fewer.breach(*bound) > 0]
    if not broken:
        return []
    measure, value = problem.model.measure(broken[0]), float(fewer[broken[0]])
    shown = problem.model.units.say(value, measure.dimension, measure.key, 4)
    return [f"One server fewer would break a limit ({uncapitalised(measure.label)}: {shown})."]


def alternatives(problem: Problem, servers: float) -> list[Alternative]:
    """Enough servers to keep up, where the answer has too few."""
    system = problem.system
    keeping_up = float(fewest_that_keep_up(system["arrival_rate"] / system["service_rate"]))
    if not problem.is_free("servers") or keeping_up <= servers + 1:
        return []
    policy = {"servers": keeping_up}
    outcome = problem.outcome(policy)
    cost, is_allowed = float(outcome["cost"]), bool(problem.meets_limits(outcome))
    note = (
        "This is too few for the work that arrives, and relies on losing jobs. Keeping up takes "
        f"{counted(keeping_up, 'server')}, at {problem.model.say_cost(cost)}."
    )
    offer = Offer("Staff for all the work", {"policy.servers": {"min": int(keeping_up)}})
    return [
        Alternative(
            "keep_up",
            "Enough for all the work",
            policy,
            cost,
            is_allowed,
            note=note,
            offer=offer if is_allowed else None,
        )
    ]
