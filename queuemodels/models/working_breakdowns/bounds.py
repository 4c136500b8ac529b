"""A quick lower bound on the cost of leaving the server on, whatever its rates."""

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.working_breakdowns.queue import MODES, RATES, Speed

_STEPS = np.geomspace(1e-2, 1e2, 60)


def least_cost_left_on(problem: Problem) -> float:
    """Over each cell of a grid of rates, pay for its slow corner and queue as at its fast one.

    Whichever mode it starts in, a service lasts at least (min ν + α + β)/(ν₁ν₂ + βν₁ + αν₂) on
    average, and no queue is shorter than with that as a fixed time.
    """
    system, costs = problem.system, problem.costs
    lam, alpha, beta = (system[f"{name}_rate"] for name in ("arrival", "breakdown", "repair"))
    paid, effective = [], []
    for key, (shape, restarts) in zip(RATES, MODES, strict=True):
        low, high = problem.ranges[key]
        rates = np.array([low, *np.clip(lam * _STEPS, low, high), high])
        paid.append(costs[key] * rates[:-1])
        speed = Speed(system[shape], rates[1:])
        effective.append(np.maximum(speed.effective(system[restarts]), 0))
    fast, slow = effective[0][:, None], effective[1]
    capacity = beta * fast + alpha * slow
    load = lam * (np.minimum(fast, slow) + alpha + beta) / (fast * slow + capacity)
    jobs = load + load**2 / (2 * (1 - load))
    totals = paid[0][:, None] + paid[1] + costs["holding"] * jobs
    on = (beta * costs["busy"] + alpha * costs["broken"]) / (alpha + beta)
    return min(costs["idle"], on) + totals[capacity > lam * (alpha + beta)].min(initial=np.inf)
