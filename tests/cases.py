"""Seeded random scenarios, and other inputs that several test files share."""

import importlib.util
import json
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.models import MODELS
from queuemodels.scenario.core import find_parameter
from queuemodels.scenario.options import options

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


def extended_cases():
    """True values for what the papers leave out."""
    return json.loads((DATA / "extended.json").read_text())


class Dice:
    """Seeded random inputs, for the modules in ``tests/examples``."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def between(self, low, high):
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def time(self, low, high):
        return SHAPES[self.rng.choice(list(SHAPES))].with_mean(self.between(low, high))


def examples(model):
    """The model's module in ``tests/examples``, or the one that works from any model's preset."""
    has_own = importlib.util.find_spec(f"tests.examples.{model}")
    return importlib.import_module(f"tests.examples.{model if has_own else 'any_model'}")


def random_scenario(model, seed):
    """A stable scenario with every decision free."""
    dice = Dice(seed)
    usual = [c for c in type(MODELS[model]).costs if not c.optional or c.when_absent is not None]
    costs = {cost.key: dice.between(5, 300) for cost in usual}
    return examples(model).random_scenario(model, dice, costs)


def with_random_options(scenario, seed):
    """The scenario with some of its optional inputs switched on, near their starting values."""
    dice = Dice(seed)
    for option in options(scenario):
        if not option.is_on and dice.rng.random() < 0.6:
            domain = find_parameter(scenario, option.key).domain
            value = float(domain.clip(option.value * dice.between(0.3, 2)))
            scenario = scenario.replace({option.key: value})
    return scenario


def assert_agrees(scenario, seed=0):
    """Each exact value is within 2.3 half-widths: 4.5 standard errors, for hundreds of checks."""
    exact, run = qm.solve(scenario), qm.simulate(scenario, seed, precision=0.005)
    assert not run.time_cap_hit
    assert not run.intervals_in_doubt
    assert run.cost.precision <= 0.005
    for key, estimate in {"cost": run.cost, **run.measures}.items():
        value = exact.cost if key == "cost" else exact.measure(key)
        if estimate.precision < 0.3 and estimate.mean:
            assert abs(value - estimate.mean) <= 1.15 * (estimate.high - estimate.low) + 1e-9, key
        else:  # seen a handful of times at most
            assert value < max(3 * estimate.high, 1e-4), key


def every_policy(scenario):
    """A dense grid of policies, as arrays that broadcast."""
    return examples(scenario.model).every_policy(scenario)
