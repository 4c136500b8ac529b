"""Seeded random scenarios, and other inputs that several test files share."""

import json
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.models import MODELS

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
KEYS = list(MODELS)
seeds = st.integers(0, 2**32 - 1)

SHAPES = {
    "exponential": qm.Exponential(1.0),
    "deterministic": qm.Deterministic(1.0),
    "erlang": qm.Erlang(1.0, 3),
    "gamma": qm.Gamma(1.0, 1.4),
    "lognormal": qm.Lognormal(1.0, 0.8),
    "weibull": qm.Weibull(1.0, 2.2),
    "uniform": qm.Uniform(0.4, 1.6),
    "hyperexponential": qm.Hyperexponential((0.75, 0.25), (1.5, 0.5)),
    "phase_type": qm.PhaseType((0.6, 0.4, 0), ((-3, 2, 0.5), (0, -2, 2), (1, 0, -4))),
    "empirical": qm.Empirical([0.2, 0.5, 0.5, 0.9, 1.3, 2.6]),
}


def reference_cases():
    files = ("published.json", "beyond.json")
    return [case for name in files for case in json.loads((DATA / name).read_text())]


def random_scenario(model, seed):
    """A stable scenario with every decision free."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    def time(low, high):
        return SHAPES[rng.choice(list(SHAPES))].with_mean(between(low, high))

    costs = {cost.key: between(5, 300) for cost in MODELS[model].costs}
    if model == "triadic_repair":
        size = int(rng.integers(6, 11))
        system = {"machines": size, "failure_probability": between(0.05, 1) / size}
        return qm.Scenario(model, system, costs, {"Q": {"min": 1}})
    if model == "age_replacement":
        system = {"lifetime": time(5, 20), "repair_rate": between(0.1, 10)}
        return qm.Scenario(model, system, {**costs, "failure": between(200, 3000)})
    system = {"service": time(0.5, 2), "breakdown_rate": between(0.01, 0.5)}
    costs |= {"holding": between(1, 30), "setup": between(20, 1000)}
    if model == "working_breakdowns":
        system |= {"arrival_rate": between(0.3, 3), "repair_rate": between(0.1, 3)}
        costs |= {"fast_rate": between(3, 50), "slow_rate": between(1, 50)}
        return qm.Scenario(model, {**system, "slow_service": time(1, 2)}, costs)
    system |= {"repair": time(0.2, 2), "startup": time(0.1, 5)}
    work = system["service"].mean * (1 + system["breakdown_rate"] * system["repair"].mean)
    if model == "batch_vacations":
        batches = [qm.FixedBatch(3), qm.GeometricBatch(2.5), qm.TableBatch((0.5, 0, 0.2, 0.3))]
        system |= {"batch": batches[rng.integers(3)], "vacation": time(0.1, 10)}
        work *= system["batch"].mean
    return qm.Scenario(model, {**system, "arrival_rate": rng.uniform(0.1, 0.85) / work}, costs)
