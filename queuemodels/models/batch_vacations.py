"""N-policy M[x]/G/1 queue with vacations, startup and breakdowns (Ke, 2004).

The paper's recursions (7) and (8) are a renewal equation. Its solution φⱼ, which is proportional
to the chance that the server ever finds exactly j jobs waiting, gives π₁ and π₂ for every N as
running sums. The mean queue length is the corrected one, not the paper's (20).
"""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.declarations import QUEUES, Guide
from queuemodels.models.framework.inputs import Batch, Duration
from queuemodels.models.framework.outcome import grid_shape
from queuemodels.models.framework.state import Values, measure
from queuemodels.models.one_server import resumed, resumed_model, switched
from queuemodels.numerics.series import coefficients, pick
from queuemodels.quantities import dimensions
from queuemodels.support.fields import Array, Numeric

_LONG_TABLE = 10_000
_MOST_NUMBERS = 2_000_000  # in one search over a grid; a larger grid is solved point by point


def _gathering(system: Values, z: Array) -> Numeric:
    batch_tail = system["batch"].tail_series(z)
    return batch_tail * system["vacation"].excess_transform(
        system["arrival_rate"] * batch_tail * (1 - z)
    )


def _while_off(system: Values) -> Values:
    return {key: system[key] for key in ("arrival_rate", "batch", "vacation")}


def _level_weights(system: Values, size: int) -> Array:
    weights = coefficients(
        lambda z: 1 / ((1 - z) * _gathering(system, z)), size, len(grid_shape(system))
    )
    # A level that cannot be found (fixed batches) must weigh exactly 0, so that ties stay ties.
    return np.where(np.abs(weights) < 1e-11 * weights[:1], 0, weights)


def _level_sums(system: Values, size: int) -> tuple[Array, Array, Array]:
    """For N = 1 … size: π₁, π₂, and half the π₂ that one more unit of π₁ at level N brings."""
    batch, vacation = system["batch"], system["vacation"]
    weights = _level_weights(system, size) * batch.mean
    residual_vacation = vacation.second_moment / (2 * np.maximum(vacation.mean, 1e-300))
    overshoot = (
        batch.pairs / (2 * batch.mean) + system["arrival_rate"] * batch.mean * residual_vacation
    )
    level = np.arange(size).reshape(-1, *[1] * (weights.ndim - 1)) + overshoot
    return np.cumsum(weights, axis=0), 2 * np.cumsum(weights * level, axis=0), level + 1


def _switch_on_moments(system: Values, size: int) -> tuple[Array, Array]:
    """π₁ and π₂. A long table is kept, because a search over prices or speeds asks for it again."""
    inputs = tuple(system.items())
    if size >= _LONG_TABLE and _is_hashable(inputs):
        return _long_table(inputs, size)
    return _level_sums(system, size)[:2]


def _is_hashable(inputs: object) -> bool:
    """False for inputs that hold a grid."""
    try:
        hash(inputs)
    except TypeError:
        return False
    return True


@lru_cache(maxsize=4)
def _long_table(inputs: tuple[tuple[str, Any], ...], size: int) -> tuple[Array, Array]:
    return _level_sums(dict(inputs), size)[:2]


class BatchState(resumed.ResumedQueue):
    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        threshold = policy["N"]
        at = np.maximum(threshold - 1, 0)
        gathered, pairs = _switch_on_moments(_while_off(system), int(np.max(at)) + 1)
        system = resumed.at_service_rate(system, policy)
        self.settle(system, threshold, pick(gathered, at), pick(pairs, at))

    def gathering(self, z: Array) -> Numeric:
        return _gathering(self.system, z)

    def level_weights(self, size: int) -> Array:
        return _level_weights(self.system, size)

    @measure("Mean number at switch-on", dimensions.count("jobs"), may_lack_value=True)
    def mean_at_switch_on(self) -> Numeric:
        return self.if_switched(self.gathered)


class BatchVacations(resumed_model.ResumedModel):
    key = "batch_vacations"
    order = 5
    nouns = ("server", "job", "batch")
    state = BatchState
    system = (
        replace(
            switched.ARRIVAL_RATE,
            dimension=dimensions.rate("batches"),
            help="How many batches arrive.",
        ),
        Batch("batch", "Batch", "How many jobs arrive together."),
        resumed_model.SERVICE,
        switched.BREAKDOWN_RATE,
        resumed_model.REPAIR,
        Duration(
            "vacation",
            "Vacation",
            "Time away between looks at the queue. With none, every arrival is seen.",
            mean_symbol="E[V]",
            may_be_zero=True,
            optional="Vacations",
            when_absent=resumed_model.NO_TIME,
        ),
        resumed_model.STARTUP,
    )
    costs = (
        switched.HOLDING_COST,
        switched.SETUP_COST,
        resumed_model.STARTUP_COST,
        switched.BUSY_COST,
        switched.BROKEN_COST,
        switched.IDLE_COST,
        resumed_model.SPEED_COST,
    )
    decisions = (switched.threshold_up_to(100_000), resumed_model.SERVICE_RATE)
    surface_axes = ("policy.N", "system.vacation.mean")
    guide = Guide(
        title="Batches and vacations",
        group=QUEUES,
        situation="Work arrives in batches, like orders of several parts. The operator does other "
        "tasks (“vacations”) and looks at the queue only between them.",
        question="How many jobs should the operator find before starting?",
        source="J.-C. Ke, “The optimal control in batch arrival queue with server vacations, "
        "startup and breakdowns”, Yugoslav Journal of Operations Research 14 (2004).",
        diagram=(("Away", "finds N"), ("Warming up", "ready"), ("Serving", "queue empty")),
        assumptions=(
            "Batches arrive at random, at a steady rate λ (a Poisson process).",
            "When the queue empties, the server takes one vacation after another until it returns "
            "to find N or more jobs. With no vacations, it looks at every arrival.",
            "It then starts up, and serves one job at a time until none is left.",
            "It breaks down at rate α, only while serving. After the repair, the service resumes.",
            "All times and batch sizes are independent, and waiting room is unlimited.",
            "With an idle cost it may be left on instead (N = 0): no vacations or startups then, "
            "and an idle server does not break.",
            "With a speed cost, the service time keeps its shape and is stretched to the rate μ.",
            "Costs and measures are long-run averages. Of equally cheap N, the smallest is given.",
        ),
        formulas=(
            (
                "Job rate, batch pairs and load, with H a service and its repairs",
                r"r=\lambda E[X],\quad X_2=E[X(X-1)],\quad \rho_H=rE[S](1+\alpha E[R])",
            ),
            (
                "Jobs present when service starts, from π₁ = E[Π] and π₂ = E[Π(Π − 1)] at "
                "switch-on",
                r"A_1=\pi_1+rE[U],\quad A_2=\pi_2+2\pi_1rE[U]+\lambda X_2E[U]+r^2E[U^2]",
            ),
            (
                "Mean number in the system (this corrects the paper)",
                r"L=\rho_H+\frac{r^2E[H^2]+\lambda X_2E[H]}{2(1-\rho_H)}+\frac{A_2}{2A_1}"
                r"-\frac{X_2}{2E[X]}",
            ),
            (
                "Mean cycle and cost",
                r"E[C]=\frac{A_1}{r(1-\rho_H)},\quad F=c_hL+\frac{c_s+c_rE[U]}{E[C]}"
                r"+c_oP_{\rm busy}+c_dP_{\rm broken}",
            ),
        ),
    )

    def memory_per_point(self, system: Values, policy: Values) -> int:
        return 2 * int(np.max(policy["N"])) + 16

    def turning_threshold(self, problem: Problem) -> Array | None:
        """Raising N pays while the new level's marginal cost is below the average so far."""
        costs, (low, high) = problem.costs, problem.ranges["N"]
        shape = problem.shape
        # Costs may span axes that the system does not; the series axis must come before them all.
        rate = problem.system["arrival_rate"] * np.ones([1] * len(shape))
        system = {**problem.system, "arrival_rate": rate}
        batch, startup = system["batch"], system["startup"]
        jobs = rate * batch.mean
        spare = np.nan_to_num(1 - resumed.completion_load(system))
        switching = jobs * spare * (costs["setup"] + costs["startup"] * startup.mean)
        during = jobs * startup.mean
        startup_pairs = rate * batch.pairs * startup.mean + jobs**2 * startup.second_moment
        never_turns = (costs["holding"] == 0) & ("N" not in problem.capped)
        size = int(min(high, low + 63))
        while True:
            if np.prod(shape) > 2 and size * np.prod(shape) > _MOST_NUMBERS:
                return None
            gathered, pairs, level = _level_sums(system, size)
            held = pairs / 2 + gathered * during + startup_pairs / 2
            average = (costs["holding"] * held + switching) / (gathered + during)
            rising = ~(costs["holding"] * (level + during) < average * (1 - 1e-13))
            rising[: int(low) - 1] = False
            if size == high or (rising.any(axis=0) | never_turns).all():
                break
            size = int(min(high, 4 * size))
        turned = rising.any(axis=0)
        turn = np.where(turned, rising.argmax(axis=0), size - 1)
        smallest = 1 + np.argmax(gathered >= pick(gathered, turn), axis=0)
        runaway = ~turned & ("N" not in problem.capped)
        return np.where(runaway, np.inf, np.maximum(smallest, low))

    def when_to_start(self, threshold: float) -> str:
        return f"Start up when at least {switched.jobs_waiting(threshold)}."


MODEL = BatchVacations()
