"""How many servers to put on one queue."""

import numpy as np

from queuemodels.models.framework.base import Alternative, Found, Model, Problem
from queuemodels.models.framework.declarations import QUEUES, Guide
from queuemodels.models.framework.inputs import Promise
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.staffing import inputs, refusals, remarks
from queuemodels.models.staffing.queue import StaffedQueue
from queuemodels.models.staffing.search import best_servers, numbers_per_point
from queuemodels.models.staffing.watch import WATCH
from queuemodels.quantities.words import counted
from queuemodels.support.fields import Array


class Staffing(Model):
    key = "staffing"
    order = 1
    nouns = ("server", "job")
    state = StaffedQueue
    system = inputs.SYSTEM
    costs = inputs.COSTS
    decisions = (inputs.SERVERS,)
    shares: tuple[str, ...] = ("p_at_once", "p_wait")
    promises = (
        Promise("Service level", "service_level", "min", 0.8),
        Promise("Occupancy", "utilisation", "max", 0.85),
    )
    surface_axes = ("policy.servers", "system.arrival_rate")
    counted = "Jobs in the system"
    watch = WATCH
    no_value = "Overloaded"
    grids_hold_decisions = True
    grids_keep_limits = True
    plans_a_day = True
    guide = Guide(
        title="How many servers",
        group=QUEUES,
        situation="Calls, customers or jobs share one queue for several agents, counters or "
        "machines. Some may give up, or find the waiting room full.",
        question="How many should be on duty, now and through the day?",
        source="The M/M/c queue with abandonment and a finite waiting room. Erlang B, C and A are "
        "its special cases.",
        diagram=(
            ("A server is free", "all c are taken"),
            ("Arrivals wait", "the line is served, or gives up"),
        ),
        assumptions=(
            "Jobs arrive one at a time, at random (a Poisson process), and are served in order.",
            "The servers are alike, and service times are exponential.",
            "Each waiting job gives up after an exponential time, if an abandonment rate is given. "
            "Jobs that give up or are turned away do not try again.",
            "The service level is a share of all arrivals: callers who give up or are turned away "
            "count as missed. Some other tools leave them out, and so report more.",
            "The mean wait and its percentiles are over all jobs admitted, served or not.",
            "A day is computed as it unfolds: work carries over, and nobody is interrupted when "
            "the number on duty falls. A day planned as steady treats each period as endless.",
        ),
        formulas=(
            (
                "The chance of n in the system, up to c + K",
                r"p_n=p_{n-1}\,\frac{\lambda}{\min(n,c)\,\mu+\max(n-c,0)\,\theta}",
            ),
            (
                "The mean number waiting, and the shares that give up and are turned away",
                r"L_q=\sum_j j\,p_{c+j},\quad P_a=\frac{\theta L_q}{\lambda},\quad P_b=p_{c+K}",
            ),
            ("Cost", r"F=C_s\,c+C_w L_q+\lambda\,(C_a P_a+C_b P_b)"),
        ),
    )

    def __init__(self, given: frozenset[str] = frozenset()) -> None:
        losses = {"system.abandonment_rate": "p_abandon", "system.waiting_room": "p_blocked"}
        lost = [measure for key, measure in losses.items() if key in given] or ["p_wait"]
        self.headline = ("service_level", "mean_wait", *lost, "utilisation", "mean_waiting")
        if "system.waiting_room" in given:
            self.shares += ("p_blocked",)
        super().__init__(given)

    def starting_value(self, key: str, system: Values, costs: Values) -> float:
        """Waiting costs as much as serving, and a lost job as much as serving three."""
        if key == "costs.waiting":
            return costs["server"] or 1
        if key.startswith("costs."):
            return 3 * (costs["server"] or 1) / system["service_rate"]
        return self.usual_size(system, key)

    def usual_size(self, system: Values, key: str) -> float:
        rate = system["service_rate"]
        sizes = {
            "system.target_wait": 0.1 / rate,
            "system.abandonment_rate": rate,
            "system.waiting_room": 5 + 2 * np.sqrt(system["arrival_rate"] / rate),
            "system.shrinkage": 0.3,
        }
        return float(sizes.get(key, 1.0))

    def memory_per_point(self, system: Values, policy: Values) -> int:
        return numbers_per_point(system)

    def check(self, problem: Problem) -> None:
        refusals.check(problem)

    def search(self, problem: Problem) -> Found | None:
        servers = float(best_servers(problem))
        return Found({"servers": servers}) if np.isfinite(servers) else None

    def search_grid(self, problem: Problem) -> dict[str, Array]:
        if problem.is_free("servers"):
            refusals.check_limits_allow_chance(problem)
        servers = best_servers(problem)
        is_refused = problem.system["arrival_rate"] >= (
            inputs.MAX_SERVERS * problem.system["service_rate"]
        )
        if problem.is_free("servers") and "servers" not in problem.capped:
            is_refused = is_refused | (problem.costs["server"] == 0)
        return {"servers": np.where(is_refused, np.inf, servers)}

    def notes(self, problem: Problem, policy: Policy) -> list[str]:
        return remarks.notes(problem, policy["servers"])

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        return remarks.alternatives(problem, found.policy["servers"])

    def advice(self, policy: Policy) -> str:
        return f"Have {counted(policy['servers'], 'server')} on duty."


MODEL = Staffing()
