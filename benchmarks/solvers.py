"""Surfaces and optima against peers and plain methods."""

import contextlib
import itertools
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np

import queuemodels as qm
from benchmarks.timing import in_fresh_process, ms, row, seconds
from queuemodels.analysis.curves import try_solve
from queuemodels.scenario.files import opening_preset
from queuemodels.solving import solve_briefly
from queuemodels.support.fields import Array

_LOOP_SAMPLE = 200
_FAULTS = Path(__file__).parent.parent / "tests" / "data" / "faults"


def joint_scenarios() -> dict[str, qm.Scenario]:
    erlang, shape = qm.preset("working_breakdowns"), qm.Lognormal(1, 1.2)
    lognormal = erlang.replace({"system.service": shape, "system.slow_service": shape})
    return {"Erlang": erlang, "lognormal": lognormal}


def startup_surface() -> None:
    from most_queue.theory.vacations.mg1_vacations import MG1NPolicyCalc

    scenario = qm.preset("startup").replace(
        {"system.breakdown_rate": 0, "system.startup": qm.Deterministic(0)}
    )
    rates = np.linspace(0.05, 0.95, 100)
    vary = {"policy.N": np.arange(1, 101), "system.arrival_rate": rates}

    def peer() -> list[float]:
        found = []
        for threshold, rate in itertools.product(range(1, 101), rates.tolist()):
            queue = MG1NPolicyCalc(threshold)
            queue.set_sources(rate)
            queue.set_servers([1, 2])
            found.append(rate * queue.get_v(1)[0])
        return found

    ours = partial(qm.sweep, scenario, vary, ["mean_in_system"])
    np.testing.assert_allclose(ours()["mean_in_system"].ravel(), peer(), rtol=1e-9)
    mine, theirs = seconds(ours, 99), seconds(peer)
    row(
        "`startup` 100×100 surface",
        ms(mine),
        f"most-queue {ms(theirs)}",
        f"{theirs / mine:.0f}× faster",
    )


def held_surface(label: str, scenario: qm.Scenario, vary: Mapping[str, Array]) -> None:
    scenario = scenario.replace({"policy": qm.solve(scenario).policy})
    rng = np.random.default_rng(0)
    points = [{key: rng.choice(x).item() for key, x in vary.items()} for _ in range(_LOOP_SAMPLE)]
    mine = seconds(lambda: qm.sweep(scenario, vary), 5)
    loop = (
        seconds(lambda: [try_solve(scenario, point) for point in points], 3) * 10_000 / _LOOP_SAMPLE
    )
    row(label, ms(mine), f"single solves {ms(loop)}", f"{loop / mine:.0f}× faster")


def held_surfaces() -> None:
    span, whole = partial(np.linspace, num=100), np.arange(1, 101)
    working = joint_scenarios()["lognormal"]
    batch = qm.preset("batch_vacations").replace(
        {"system.vacation": qm.Lognormal(5, 1), "system.service": qm.Weibull(0.5, 1.5)}
    )
    shop = qm.preset("triadic_repair").replace(
        {"system": {"machines": 105, "failure_probability": 0.004}}
    )
    pumps = qm.preset("age_replacement", "realistic")
    rates, vacations = (
        {"policy.fast_rate": span(1, 9), "policy.slow_rate": span(0, 3)},
        {"system.vacation.mean": span(1, 10)},
    )
    held_surface("`working_breakdowns` (μ₁, μ₂), lognormal", working, rates)
    held_surface("`batch_vacations` (N, E[V]), lognormal", batch, {"policy.N": whole, **vacations})
    for name, second in (("E[V]", vacations), ("CV of V", {"system.vacation.cv": span(0.1, 3)})):
        vary = {"system.arrival_rate": span(0.1, 1), **second}
        held_surface(f"`batch_vacations` (λ, {name}), lognormal", batch, vary)
    held_surface(
        "`triadic_repair` (N, M), 105 machines",
        shop,
        {"policy.N": whole + 3, "policy.M": whole + 4},
    )
    held_surface(
        "`age_replacement` (age, μ), Weibull",
        pumps,
        {"policy.age": span(20, 300), "system.repair_rate": span(0.1, 2)},
    )


def age_optimum() -> None:
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    scenario = qm.preset("age_replacement", "realistic")
    life, costs = scenario.system["lifetime"], scenario.costs

    def peer() -> float:
        policy = AgeReplacementPolicy(Weibull(life.shape, 1 / life.scale))
        return policy.compute_optimal_ar(cf=costs["failure"], cp=costs["planned"])

    # With instant replacement the two machines do not interact, and the answers must agree.
    apart = qm.solve(scenario.replace({"system.repair_rate": 1e6}))
    np.testing.assert_allclose(apart.policy["age"], peer(), rtol=1e-4)
    mine, theirs = seconds(lambda: qm.solve(scenario)), seconds(peer)
    row(
        "Age optimum with its gap, Weibull",
        ms(mine),
        f"relife {ms(theirs)}",
        f"{theirs / mine:.1f}× faster",
    )


def dense_mean_down(size: int, failure: float, q: int, n: int, m: int, repair: float) -> float:
    """One policy by a dense solve of its whole chain, built without Python loops over states."""
    down = np.concatenate([np.arange(n), np.arange(1, m), np.arange(q + 1, size + 1)])
    crew = np.repeat([0, 1, 2], [n, m - 1, size - q])
    first_index = np.array([0, n - 1, n + m - 2 - q])
    moves, fails = -np.eye(len(down)), (size - down) * failure
    ways = np.array(
        [
            [1, 0, 0],
            [1 - repair, repair, 0],
            [(1 - repair) ** 2, 2 * repair * (1 - repair), repair**2],
        ]
    )
    for failed, finished in itertools.product((0, 1), (0, 1, 2)):
        chance = (fails if failed else 1 - fails) * ways[crew, finished]
        after = down + failed - finished
        working = np.where(
            crew == 0, after >= n, np.where(crew == 1, 1 + (after >= m), 1 + (after > q))
        )
        rows = np.flatnonzero(chance > 0)
        moves[rows, (first_index[working * (after > 0)] + after)[rows]] += chance[rows]
    moves[:, 0] = 1
    return float(np.linalg.solve(moves.T, np.eye(len(down))[0]) @ down)


def triadic_optimum() -> None:
    system = {"machines": 30, "failure_probability": 0.015}
    scenario = qm.preset("triadic_repair").replace({"system": system, "policy": {}})
    best = qm.solve(scenario)
    np.testing.assert_allclose(
        dense_mean_down(30, 0.015, *best.policy.values()), best.measures["mean_in_system"]
    )
    triples = list(itertools.combinations(range(3, 30), 3))
    # Without bounds, every triple would need 65 values of μ and then more; only the 65 are counted.
    dense = 65 * seconds(
        lambda: [dense_mean_down(30, 0.015, *triple, 0.3) for triple in triples], 3
    )
    mine = seconds(lambda: qm.solve(scenario))
    row(
        "Triadic optimum, 30 machines",
        ms(mine),
        f"dense solves {ms(dense)}",
        f"{dense / mine:.0f}× faster",
    )
    changes = {"system": {"machines": 100, "failure_probability": 0.005}, "policy": {}}
    took, peak = in_fresh_process(
        f"s = qm.preset('triadic_repair').replace({changes})", "qm.solve(s)"
    )
    row("Triadic optimum, 100 machines", ms(took), "", f"{peak:.0f} MB at most")


def joint_speed() -> None:
    """Choosing (N, μ) together should take at most 20 times as long as choosing N."""
    for model in ("startup", "batch_vacations"):
        joint = opening_preset(model)
        plain = joint.replace({"costs.speed": None, "costs.idle": None})
        both, alone = (seconds(partial(qm.solve, scenario), 51) for scenario in (joint, plain))
        row(
            f"`{model}` joint (N, μ) solve, with always on",
            ms(both),
            f"N alone {ms(alone)}",
            f"{both / alone:.1f}× as long",
        )


def opening_solves() -> None:
    for model in ("working_breakdowns", "triadic_repair", "age_replacement"):
        scenario = opening_preset(model)
        whole, brief = (
            seconds(partial(solve, scenario), 21) for solve in (qm.solve, solve_briefly)
        )
        row(f"`{model}` opening example", ms(whole), f"without notes {ms(brief)}", "")


def optimised_surfaces() -> None:
    scenario, span = opening_preset("working_breakdowns"), partial(np.linspace, num=30)
    surfaces = {
        "(λ, setup cost)": {"system.arrival_rate": span(1, 6), "costs.setup": span(10, 200)},
        "(μ₁, μ₂)": {"policy.fast_rate": span(4, 15), "policy.slow_rate": span(0, 6)},
    }
    for name, vary in surfaces.items():
        diagonal = [{key: x[i].item() for key, x in vary.items()} for i in range(30)]
        points = [scenario.replace(changes) for changes in diagonal]
        mine = seconds(partial(qm.sweep, scenario, vary), 3)
        loop = 30 * sum(seconds(partial(solve_briefly, point), 1) for point in points)
        label = f"`working_breakdowns` {name}, 30×30, optimised at each point"
        row(label, ms(mine), f"single solves {ms(loop)}", f"{loop / mine:.0f}× faster")


def hard_limits() -> None:
    def solve_or_refuse(scenario: qm.Scenario) -> None:
        with contextlib.suppress(qm.InfeasibleError):
            qm.solve(scenario)

    cases = {"slow_tail_limit": "a tail limit", "slow_infeasible": "limits that cannot be met"}
    for name, words in cases.items():
        scenario = qm.load(_FAULTS / f"{name}.json")
        took = seconds(partial(solve_or_refuse, scenario), 3)
        free = seconds(partial(qm.solve, scenario.replace({"limits": {}})), 3)
        label = f"`working_breakdowns` with {words}"
        row(label, ms(took), f"without limits {ms(free)}", f"{took / free:.0f}× as long")


def main() -> None:
    startup_surface()
    held_surfaces()
    age_optimum()
    triadic_optimum()
    joint_speed()
    opening_solves()
    optimised_surfaces()
    hard_limits()
