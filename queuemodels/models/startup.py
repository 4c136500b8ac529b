"""N-policy M/G/1 queue with breakdowns and a startup time (Wang, Wang and Pearn, 2007)."""

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.declarations import QUEUES, Guide
from queuemodels.models.framework.outcome import grid_shape
from queuemodels.models.framework.state import Values, measure
from queuemodels.models.one_server import resumed, resumed_model, switched
from queuemodels.quantities.dimensions import PRICE_RATE
from queuemodels.support.fields import Array, Numeric


class StartupState(resumed.ResumedQueue):
    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        self.costs = costs
        n = np.maximum(policy["N"], 1)
        system = resumed.at_service_rate(system, policy)
        self.settle(system, policy["N"], gathered=n, pairs=n * (n - 1.0))

    def gathering(self, z: Array) -> Numeric:
        return 1

    def level_weights(self, size: int) -> Array:
        return np.ones((size, *[1] * len(grid_shape(self.system))))

    @measure("Part of the cost that depends on N", PRICE_RATE)
    def reduced_cost(self) -> Numeric:
        """The paper's (25), which its tables print."""
        costs = self.costs
        return (
            costs["holding"] * self.mean_before_service
            + costs["setup"] * self.cycle_rate
            + costs["off"] * self.share_off
            + costs["startup"] * self.p_startup
            + costs.get("idle", 0) * self.share_idle
        )


def square_root_term(system: Values, costs: Values) -> Numeric:
    """The argument of the square root in (26): N* = √(this) − λE[U]. It can be negative."""
    rate, startup = system["arrival_rate"], system["startup"]
    spare = 1 - resumed.completion_load(system)
    per_cycle = costs["setup"] + (costs["startup"] - costs["off"]) * startup.mean
    saving = 2 * rate * per_cycle * spare
    spread = rate * startup.mean + rate**2 * (startup.second_moment - startup.mean**2)
    # With free holding, N is as large as possible if that saves anything, and otherwise 1.
    free = np.where(saving > 0, np.inf, -np.inf)
    return np.where(costs["holding"] > 0, spread + np.divide(saving, costs["holding"]), free)


class Startup(resumed_model.ResumedModel):
    key = "startup"
    order = 4
    state = StartupState
    system = (
        switched.ARRIVAL_RATE,
        resumed_model.SERVICE,
        switched.BREAKDOWN_RATE,
        resumed_model.REPAIR,
        resumed_model.STARTUP,
    )
    costs = (
        switched.HOLDING_COST,
        switched.SETUP_COST,
        switched.OFF_COST,
        resumed_model.STARTUP_COST,
        switched.BUSY_COST,
        switched.BROKEN_COST,
        switched.IDLE_COST,
        resumed_model.SPEED_COST,
    )
    decisions = (switched.THRESHOLD, resumed_model.SERVICE_RATE)
    surface_axes = ("policy.N", "system.arrival_rate")
    guide = Guide(
        title="Startup and breakdowns",
        group=QUEUES,
        situation="One machine is dear to switch on and needs a warm-up, like an oven. Jobs come "
        "one at a time, and a breakdown stops work until it is repaired.",
        question="How many jobs should be waiting before I switch it on?",
        source="K.-H. Wang, T.-Y. Wang and W. L. Pearn, “Optimal control of the N policy M/G/1 "
        "queueing system with server breakdowns and general startup times”, Applied Mathematical "
        "Modelling 31 (2007), 2199–2212.",
        diagram=(("Off", "N waiting"), ("Warming up", "ready"), ("Serving", "queue empty")),
        assumptions=(
            "Jobs arrive one at a time, at random, at a steady rate λ (a Poisson process).",
            "The server stays off until N jobs are waiting, starts up, then serves in order of "
            "arrival until none is left.",
            "It breaks down at rate α, only while serving. After the repair, the service resumes "
            "where it stopped.",
            "Service, repair and startup times are independent, and waiting room is unlimited.",
            "With an idle cost it may be left on instead (N = 0): no startups or setups then, and "
            "an idle server does not break.",
            "With a speed cost, the service time keeps its shape and is stretched to the rate μ.",
            "Costs and measures are long-run averages.",
        ),
        formulas=(
            (
                "Completion time H: a service S and its repairs R",
                r"E[H]=E[S](1+\alpha E[R]),\quad "
                r"E[H^2]=(1+\alpha E[R])^2E[S^2]+\alpha E[S]E[R^2]",
            ),
            (
                "Load, arrivals during a startup U, and the mean cycle",
                r"\rho_H=\lambda E[H],\quad \rho_U=\lambda E[U],\quad "
                r"E[C]=\frac{N+\rho_U}{\lambda(1-\rho_H)}",
            ),
            (
                "Mean number in the system",
                r"L=\frac{N(N-1)+2N\rho_U+\lambda^2E[U^2]}{2(N+\rho_U)}+\rho_H"
                r"+\frac{\lambda^2E[H^2]}{2(1-\rho_H)}",
            ),
            (
                "Cost: holding, setup, and a price for the share of time in each state",
                r"F=C_hL+\frac{C_s}{E[C]}+C_iP_{\rm off}+C_{sp}P_{\rm startup}"
                r"+C_bP_{\rm busy}+C_dP_{\rm broken}",
            ),
            (
                "The best N is a whole number next to this, or 1 if the root is undefined",
                r"\sqrt{\rho_U+\lambda^2\sigma_U^2+\frac{2(1-\rho_H)"
                r"[C_s\lambda+(C_{sp}-C_i)\rho_U]}{C_h}}-\rho_U",
            ),
        ),
    )

    def turning_threshold(self, problem: Problem) -> Array:
        system = problem.system
        term = np.maximum(square_root_term(system, problem.costs), 0)
        # With x = N + λE[U], the cost stops falling at the first N with x(x + 1) ≥ term.
        turn = np.sqrt(term + 0.25) - 0.5
        threshold = np.ceil(turn * (1 - 1e-14) - system["arrival_rate"] * system["startup"].mean)
        low, high = problem.ranges["N"]
        runaway = (threshold >= high) & ("N" not in problem.capped)
        return np.where(runaway, np.inf, np.clip(threshold, low, high))

    def when_to_start(self, threshold: float) -> str:
        return f"Switch the server on when {switched.jobs_waiting(threshold)}."


MODEL = Startup()
