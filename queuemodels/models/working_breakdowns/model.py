"""N-policy M/G/1 queue with working breakdowns (Yen, Wang and Chen, 2020)."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from queuemodels.distributions import Exponential
from queuemodels.errors import InputError, OverloadError
from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.declarations import QUEUES, Guide
from queuemodels.models.framework.inputs import Cost, Decision, Duration, Promise
from queuemodels.models.framework.outcome import Interval, Policy
from queuemodels.models.framework.state import Values
from queuemodels.models.one_server import switched
from queuemodels.models.one_server.overload import overload_error
from queuemodels.models.working_breakdowns.bounds import least_cost_left_on
from queuemodels.models.working_breakdowns.queue import (
    RATES,
    WorkingState,
    keeps_its_digits,
    load_at,
)
from queuemodels.models.working_breakdowns.search import KEYS, grid_optima, joint_optima
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE
from queuemodels.quantities.rounding import percent
from queuemodels.support.fields import NON_NEGATIVE, Array, AsTime, Number, Numeric

_RATE_UNIT = dimensions.rate("jobs")
_RATE_PRICE = dimensions.price("job of capacity")
_FASTEST = 1e7  # times the system's own rates


class WorkingBreakdowns(switched.SwitchedModel):
    key = "working_breakdowns"
    order = 6
    state = WorkingState
    system = (
        switched.ARRIVAL_RATE,
        switched.BREAKDOWN_RATE,
        Number(
            "repair_rate",
            "Repair rate",
            "β",
            RATE,
            "1 over the mean repair time.",
            as_time=AsTime("Repair time (MTTR)"),
            needs=switched.BREAKDOWNS,
            when_absent=1.0,
        ),
        Duration("service", "Normal service", "Its shape; μ₁ sets its speed.", shape_only=True),
        Duration(
            "slow_service",
            "Slow service",
            "Its shape; μ₂ sets its speed.",
            shape_only=True,
            needs=switched.BREAKDOWNS,
            when_absent=Exponential(1.0),
        ),
    )
    costs = (
        switched.HOLDING_COST,
        switched.OFF_COST,
        switched.BUSY_COST,
        switched.BROKEN_COST,
        switched.SETUP_COST,
        Cost("fast_rate", "Normal speed cost", "C₁", _RATE_PRICE, "Times μ₁.", per="fast_rate"),
        Cost(
            "slow_rate",
            "Slow speed cost",
            "C₂",
            _RATE_PRICE,
            "Times μ₂.",
            per="slow_rate",
            needs=switched.BREAKDOWNS,
            when_absent=0.0,
        ),
        switched.IDLE_COST,
    )
    decisions = (
        switched.THRESHOLD,
        Decision(
            "fast_rate",
            "Normal rate",
            "μ₁",
            _RATE_UNIT,
            "Speed when healthy.",
            NON_NEGATIVE,
            as_time=AsTime("Normal service time", is_usual=False),
        ),
        Decision(
            "slow_rate",
            "Slow rate",
            "μ₂",
            _RATE_UNIT,
            "Speed when broken.",
            NON_NEGATIVE,
            as_time=AsTime("Slow service time", is_usual=False),
        ),
    )
    shares = ("p_off", "p_busy", "p_broken", "p_idle")
    refused_measures = {  # noqa: RUF012
        "wait_p": "this model has no exact distribution of the wait, so its percentiles come only "
        "from simulation. Limit mean_wait or p_more_than_K instead."
    }
    promises = (Promise("A mean wait", "mean_wait", "max"),)
    surface_axes = ("policy.fast_rate", "policy.slow_rate")
    grids_hold_decisions = True
    guide = Guide(
        title="Working breakdowns",
        group=QUEUES,
        situation="One server keeps going at a lower speed when part of it fails, like a storage "
        "cluster that is rebuilding a disk. Speed costs money in both states.",
        question="When should I switch it on, and how much speed should I buy?",
        source="T.-C. Yen, K.-H. Wang and J.-Y. Chen, “Optimization Analysis of the N Policy M/G/1 "
        "Queue with Working Breakdowns”, Symmetry 12 (2020), 583.",
        diagram=(("Off", "N waiting"), ("Full speed", "fault"), ("Slow", "repaired and empty")),
        assumptions=(
            "Jobs arrive one at a time, at random, at a steady rate λ (a Poisson process).",
            "The server stays off until N jobs are waiting, then serves at rate μ₁.",
            "While on, it breaks at rate α, and serves at rate μ₂ until an exponential repair "
            "(rate β) ends.",
            "At each breakdown and each repair, the service in progress starts again with a fresh "
            "service time.",
            "Emptying while healthy switches it off. Emptying while broken leaves it on, until a "
            "repair finds it empty.",
            "With an idle cost it may be left on (N = 0): it then idles instead of being off, and "
            "does not break while idle. Time that is empty but broken still counts as broken.",
            "Costs and measures are long-run averages.",
        ),
        formulas=(
            (
                "Effective rates, from the service transforms B₁ and B₂, with w = 1 − z",
                r"\nu_i=\frac{s_iB_i(s_i)}{1-B_i(s_i)},\quad s_1=\alpha+\lambda w,\quad "
                r"s_2=\beta+\lambda w,\quad a_i=\lambda z-\nu_i",
            ),
            ("Stable when, at z = 1", r"\lambda(\alpha+\beta)<\beta\nu_1+\alpha\nu_2"),
            (
                "The one root of D in [0, 1) fixes P₂₀/P₀₀ (empty and broken, over empty and off)",
                r"D(z)=z(\alpha a_2+\beta a_1)+wa_1a_2,\quad \theta=1+z+\dots+z^{N-1}",
            ),
            (
                "Generating function of the number present while healthy",
                r"G_1=-z\,[\lambda\theta(wa_2+\beta z)P_{00}+\beta\nu_2P_{20}]/D",
            ),
            (
                "And while broken",
                r"G_2=-z\,[\alpha\lambda z\theta P_{00}+(\alpha\lambda z+a_1s_2)P_{20}]/D",
            ),
            (
                "Cost, with L the mean number in the system",
                r"F=C_hL+C_fP_{\rm off}+C_0P_{\rm busy}+C_bP_{\rm broken}+C_s\lambda P_{00}"
                r"+C_1\mu_1+C_2\mu_2",
            ),
        ),
    )

    def default_ranges(self, system: Values, chosen: Mapping[str, Interval]) -> dict[str, Interval]:
        fastest = _FASTEST * (system["arrival_rate"] + system["breakdown_rate"])
        slow = fastest if switched.BREAKDOWNS in self.given else 0.0
        rates = {"fast_rate": (0.0, fastest), "slow_rate": (0.0, slow)}
        return super().default_ranges(system, chosen) | rates

    def memory_per_point(self, system: Values, policy: Values) -> int:
        return 100

    def check(self, problem: Problem) -> None:
        system = problem.system
        if not keeps_its_digits(system):
            raise InputError(
                "Against system.arrival_rate, system.breakdown_rate may be at most 1e8 times as "
                "large, system.repair_rate 1e12 times, and their sum no less than 1e-9 times. "
                "Check that all three use the same time unit."
            )

        fast, slow = (problem.ranges[key][1] for key in RATES)
        load = float(load_at(system, fast, slow))
        if not np.isnan(switched.stable(load)):
            return
        least = self.units.say(_stable_fast_rate(system, slow), _RATE_UNIT, "policy.fast_rate", 6)
        remedy = f"Raise policy.fast_rate above {least}"
        if np.isinf(load):
            raise OverloadError(f"The system is overloaded: no job is ever finished. {remedy}.")
        raise overload_error(
            problem,
            f"The system is overloaded: its load is {percent(load, 4)} of capacity, so the queue "
            f"grows for ever. {remedy}, or bring system.arrival_rate below "
            f"{self.say_input('arrival_rate', system['arrival_rate'] / load)}.",
            system["arrival_rate"],
            load,
        )

    def search_branch(self, problem: Problem) -> Policy | None:
        return self.search_branches(problem)[0]

    def search_branches(self, problem: Problem) -> list[Policy | None]:
        return joint_optima(problem, [part.ranges["N"] for part in switched.branches(problem)])

    def search_grid(self, problem: Problem) -> dict[str, Array] | None:
        if np.any(problem.costs["holding"] == 0):
            return None  # only a single solve tells an optimum from a crawl towards overload
        best = grid_optima(problem)
        policy = {key: np.where(np.isinf(x), problem.ranges[key][0], x) for key, x in best.items()}
        runs_away = sum(_no_worse_at_top(problem, policy).values())
        return {key: np.where(runs_away, np.inf, values) for key, values in best.items()}

    def least_cost_left_on(self, problem: Problem) -> float:
        if problem.limits and (free := self.search_branch(replace(problem, limits={}))):
            return float(problem.outcome(free)["cost"])
        return least_cost_left_on(problem)

    def refuse_runaway(self, problem: Problem, policy: Policy) -> None:
        _refuse_runaway(problem, policy)

    def notes(self, problem: Problem, policy: Policy) -> list[str]:
        if not problem.is_free("slow_rate"):
            return []
        if policy["slow_rate"] == 0:
            return ["Slow service is not worth buying: it is cheapest to stop while broken."]
        if policy["slow_rate"] > policy["fast_rate"]:
            return [
                "The best rate while broken is above the normal rate. That is valid in this "
                "model; give the slow rate a maximum if it is not possible in practice."
            ]
        return []

    def advice(self, policy: Policy) -> str:
        fast, slow = (switched.speed_text(self, key, policy[key]) for key in RATES)
        start = f"Switch the server on when {switched.jobs_waiting(policy['N'])}."
        broken = f", and {slow if policy['slow_rate'] else 'stop'} while broken"
        broken = broken if switched.BREAKDOWNS in self.given else ""
        return f"{start if policy['N'] else switched.LEAVE_ON} Serve {fast}{broken}."


def _stable_fast_rate(system: Values, slow_rate: float) -> float:
    from scipy.optimize import brentq

    def spare(log_rate: float) -> float:
        return min(1 / load_at(system, np.exp(log_rate), slow_rate), 2) - 1 - 1e-9

    # A very skewed shape finishes jobs between restarts at almost any rate above 0.
    return np.exp(brentq(spare, -200, 200)) if spare(-200) < 0 else 0.0


def _no_worse_at_top(problem: Problem, policy: Values) -> dict[str, Numeric]:
    """For each decision without a chosen maximum, whether the end of its range is as good."""
    keys = [key for key in KEYS if key not in problem.capped and problem.is_free(key)]
    trials = [policy, *({**policy, key: end} for key in keys for end in problem.ranges[key])]
    shape = np.shape(policy["N"])
    found, *ends = problem.feasible_objective(
        {key: np.array([np.broadcast_to(one[key], shape) for one in trials]) for key in KEYS}
    )
    return {
        key: (top <= found * (1 + 1e-9)) & (found * (1 + 1e-9) < bottom)
        for key, bottom, top in zip(keys, ends[::2], ends[1::2], strict=True)
    }


def _refuse_runaway(problem: Problem, policy: Policy) -> None:
    """Refuse a policy that is only the end of a slope: there is then no finite optimum."""
    runs_away = _no_worse_at_top(problem, policy)
    for key in RATES:
        if runs_away.get(key):
            raise InputError(
                f"costs.{key} is {problem.costs[key]:g}, so speed is free and faster is always "
                f"cheaper. Raise that cost, or hold policy.{key} or give it a max."
            )
    if runs_away.get("N"):
        switched.refuse_runaway_threshold(problem, problem.ranges["N"][1])
    load = load_at(problem.system, policy["fast_rate"], policy["slow_rate"])
    if problem.costs["holding"] == 0 and load > 0.999 and any(map(problem.is_free, RATES)):
        slower = {key: max(policy[key] * (1 + load) / 2, problem.ranges[key][0]) for key in RATES}
        found = problem.feasible_objective(policy)
        if problem.feasible_objective({**policy, **slower}) < found or load > 1 - 1e-6:
            raise InputError(
                "costs.holding is 0, so waiting is free and the cost keeps falling as the server "
                "nears overload. Give a holding cost above 0, or hold the rates."
            )


MODEL = WorkingBreakdowns()
