"""What an operator should know about a number of servers, and what else they might choose."""

from dataclasses import replace

import numpy as np

from queuemodels.errors import Offer
from queuemodels.models.framework.base import Alternative
from queuemodels.models.framework.problem import Problem
from queuemodels.models.staffing.lines import fewest_that_keep_up
from queuemodels.models.staffing.search import fewest_stable
from queuemodels.support.text import Units, percent, plain

_MANY_LOST = 0.1
_LOSSES = (("p_abandon", "abandoned", "give up"), ("p_blocked", "blocked", "are turned away"))


def count_of(servers: float) -> str:
    return "1 server" if servers == 1 else f"{servers:,.0f} servers"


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
    return found


def alternatives(problem: Problem, servers: float, units: Units) -> list[Alternative]:
    """A server fewer and one more, and enough to keep up where the answer does not."""
    if not problem.is_free("servers"):
        return []
    system = problem.system
    keeping_up = float(fewest_that_keep_up(system["arrival_rate"] / system["service_rate"]))
    options = [("one_more", "One more", servers + 1)]
    if servers > fewest_stable(system):
        options.insert(0, ("one_fewer", "One fewer", servers - 1))
    if keeping_up > servers + 1:
        options.append(("keep_up", "Enough for all the work", keeping_up))
    outcome = problem.outcome({"servers": np.array([count for _, _, count in options])})
    allowed = np.broadcast_to(problem.meets_limits(outcome), len(options))
    found = {
        key: Alternative(key, label, {"servers": count}, cost, bool(is_allowed))
        for (key, label, count), cost, is_allowed in zip(
            options, outcome["cost"], allowed, strict=True
        )
    }
    if other := found.get("keep_up"):
        found["keep_up"] = replace(
            other,
            note=f"This is too few for the work that arrives, and relies on losing jobs. Keeping "
            f"up takes {count_of(keeping_up)}, at "
            f"{units.cost_rate(other.cost, problem.model.cost_unit)}.",
            offer=Offer("Staff for all the work", {"policy.servers": {"min": int(keeping_up)}})
            if other.meets_limits
            else None,
        )
    if (other := found.get("one_fewer")) and not other.meets_limits:
        key = next(bound[0] for bound in problem.bounds() if outcome.breach(*bound)[0] > 0)
        label = problem.model.measure(key).label
        found["one_fewer"] = replace(
            other,
            note=f"One server fewer would break a limit ({label.lower()}: "
            f"{plain(outcome[key][0])}).",
        )
    return list(found.values())
