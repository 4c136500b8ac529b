"""Wait percentiles: the time to solve under a limit on one, and their distance from simulation."""

from contextlib import suppress
from functools import partial

import numpy as np

import queuemodels as qm
from benchmarks.timing import ms, row, seconds
from queuemodels.analysis.waits import percentile_rows

SHAPES = (
    qm.Exponential(1.0),
    qm.Deterministic(1.0),
    qm.Erlang(1.0, 3),
    qm.Gamma(1.0, 1.4),
    qm.Lognormal(1.0, 0.8),
    qm.Weibull(1.0, 2.2),
    qm.Uniform(0.4, 1.6),
    qm.Hyperexponential((0.75, 0.25), (1.5, 0.5)),
    qm.PhaseType((0.6, 0.4, 0), ((-3, 2, 0.5), (0, -2, 2), (1, 0, -4))),
    qm.Empirical([0.2, 0.5, 0.5, 0.9, 1.3, 2.6]),
)
SETTINGS = ("single jobs", "batches", "batches and vacations")
SIMULATED_SECONDS = 2


def _scenario(setting: str, shape: qm.distributions.Distribution, holding: float) -> qm.Scenario:
    """Every time has this shape, and the load is 35%."""
    times = {"service": 1.0, "repair": 1.5, "startup": 2.0}
    system: dict[str, object] = {key: shape.with_mean(mean) for key, mean in times.items()}
    system |= {"arrival_rate": 0.3, "breakdown_rate": 0.1}
    costs = {"holding": holding, "setup": 1000, "startup": 20, "busy": 60, "broken": 90}
    if setting == "single jobs":
        return qm.Scenario("startup", system, costs | {"off": 1, "idle": 90})
    vacation = qm.Deterministic(0) if setting == "batches" else shape.with_mean(4.0)
    system |= {"arrival_rate": 0.15, "batch": qm.GeometricBatch(2), "vacation": vacation}
    return qm.Scenario("batch_vacations", system, costs | {"idle": 90})


def _limited(scenario: qm.Scenario, factor: float) -> qm.Scenario:
    longest = factor * qm.solve(scenario).measure("wait_p95")
    return scenario.replace({"limits.wait_p95": {"max": longest}})


def _solve_or_refuse(scenario: qm.Scenario) -> None:
    with suppress(qm.InfeasibleError):
        qm.solve(scenario)


def _time_solves(name: str, scenarios: list[qm.Scenario], factor: float) -> None:
    """With the limit at ``factor`` times the P95 of the cheapest policy."""
    plain = np.array([seconds(partial(qm.solve, scenario), 3) for scenario in scenarios])
    limited = [_limited(scenario, factor) for scenario in scenarios]
    took = np.array([seconds(partial(_solve_or_refuse, scenario), 1) for scenario in limited])
    slowest = scenarios[int(took.argmax())].system["service"].family
    ratio = f"{np.median(took / plain):.0f}×"
    row(name, ms(float(np.median(took))), f"{ms(took.max())} ({slowest})", ratio)


def _worst_difference(setting: str, threshold: int) -> None:
    worst, jobs = (0.0, ""), []
    for shape in SHAPES:
        solution = qm.solve(_scenario(setting, shape, 1).replace({"policy.N": threshold}))
        run = qm.simulate(solution.scenario, precision=1e-6, max_seconds=SIMULATED_SECONDS)
        jobs.append(run.customers)
        for name, exact, simulated in percentile_rows(solution, run):
            assert exact is not None and simulated is not None
            apart = abs(exact - simulated) / (simulated or 1)
            worst = max(worst, (apart, f"{shape.family}, {name}"))
    row(f"{setting}, N = {threshold}", f"{worst[0]:.2%} ({worst[1]})", f"{min(jobs):,}")


def main() -> None:
    row("Solve under a P95 limit", "Median family", "Slowest family", "Median over a plain solve")
    for setting in SETTINGS:
        # The cheapest N is about 220, and the limit brings it to about 200.
        large = [_scenario(setting, shape, 0.008) for shape in SHAPES]
        _time_solves(f"{setting}, N about 200", large, 0.9)
        _time_solves(f"{setting}, refused", large, 1e-4)
        small = [_scenario(setting, shape, 1).replace({"costs.speed": 10}) for shape in SHAPES]
        _time_solves(f"{setting}, N about 15, with μ", small, 0.75)
    row("P50, P90, P95 and P99 of every family", "Furthest from simulation", "Fewest jobs run")
    for setting, threshold in zip(SETTINGS, (3, 4, 6), strict=True):
        _worst_difference(setting, threshold)
