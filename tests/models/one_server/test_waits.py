"""The exact distribution of the wait, against references that share none of its code."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import optimize, stats

import queuemodels as qm
from queuemodels.models import MODELS
from tests.cases import SHAPES, extended_cases, random_scenario, seeds
from tests.job_by_job import simulated_waits

NONE = qm.Deterministic(0.0)
PLAIN = {
    "arrival_rate": 0.5,
    "service": qm.Exponential(1.0),
    "breakdown_rate": 0.0,
    "repair": qm.Exponential(1.0),
    "startup": NONE,
}
SINGLY = {"batch": qm.FixedBatch(1), "vacation": NONE}


@np.errstate(all="ignore")
def state(system, threshold):
    model = MODELS["batch_vacations" if "batch" in system else "startup"]
    return model.state(system, {}, {"N": threshold})


@pytest.mark.parametrize(
    "case",
    [c for c in extended_cases() if c["name"].startswith("waits")],
    ids=lambda case: case["name"],
)
def test_reference_case(case):
    found = qm.solve(qm.Scenario.from_dict(case["scenario"]))
    assert found.cost == pytest.approx(case["expected"]["cost"], rel=1e-6)
    for key, value in case["expected"]["measures"].items():
        assert found.measure(key) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize("load", [1e-7, 0.02, 0.2, 0.5, 0.99, 0.99999])
@pytest.mark.parametrize("unit", [1e-6, 1, 1e7])
def test_mm1(load, unit):
    system = PLAIN | {"arrival_rate": load / unit, "service": qm.Exponential(unit)}
    for queue in (state(system, 0), state(system, 1), state(system | SINGLY, 1)):
        for percent in (1, 50, 80, 99):
            exact = unit * max(math.log(load / (1 - percent / 100)), 0) / (1 - load)
            found = queue.wait_percentile(percent / 100)
            assert found == pytest.approx(
                exact, rel=1e-4 if load > 0.999 else 1e-6, abs=1e-14 * unit
            )
        assert queue.wait_within(0.0) == pytest.approx(1 - load, abs=1e-10)


@pytest.mark.parametrize("load", [0.1, 0.6, 0.9])
def test_md1_even_at_its_kinks(load):
    def erlang_formula(t):
        terms = ((load * (k - t), k) for k in range(int(t) + 1))
        return (1 - load) * sum(x**k * math.exp(-x) / math.factorial(k) for x, k in terms)

    queue = state(PLAIN | {"arrival_rate": load, "service": qm.Deterministic(1.0)}, 0)
    times = np.linspace(0, 6, 49)
    assert queue.wait_within(times) == pytest.approx(list(map(erlang_formula, times)), abs=1e-4)
    exact = optimize.brentq(lambda t: erlang_formula(t) - 0.95, 0, 16)
    assert queue.wait_percentile(0.95) == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("threshold", "extra"),
    [(3, {}), (200, {}), (1_000_000, {}), (300, {"batch": qm.TableBatch((1 - 1e-12, 1e-12))})],
)
def test_instant_service_waits_only_for_later_arrivals(threshold, extra):
    system = PLAIN | {"service": qm.Exponential(1e-12), "startup": qm.Deterministic(1.5)}
    queue = state(system | (SINGLY | extra if extra else {}), threshold)

    def late(time):
        """Beyond the startup, a job is late if the arrivals that it waits for are slow to come."""
        n, mean = threshold - 1, 0.5 * (time - 1.5)
        short_by = n * stats.poisson.cdf(n - 1, mean) - mean * stats.poisson.cdf(n - 2, mean)
        return short_by / (threshold + 0.75)

    exact = optimize.brentq(lambda time: late(time) - 0.01, 1.5, 1e7)
    assert queue.wait_percentile(0.99) == pytest.approx(exact, rel=1e-5)


def test_percentiles_on_jumps_are_exact():
    fixed = PLAIN | {"arrival_rate": 0.001, "service": qm.Deterministic(0.1)}
    warming = state(fixed | {"startup": qm.Deterministic(3.0)}, 1)
    assert warming.wait_percentile(0.95) == pytest.approx(3, rel=1e-14)
    first_in_cycle = (1 - 0.0001) / (1 + 0.003)
    jump = warming.wait_within(3.0) - warming.wait_within(3 - 1e-9)
    assert jump == pytest.approx(first_in_cycle, abs=1e-7)
    batches = state(fixed | {"batch": qm.FixedBatch(40), "vacation": NONE}, 0)
    for percent, ahead in ((1, 0), (4, 1), (51, 20), (96, 38)):
        assert batches.wait_percentile(percent / 100) == pytest.approx(0.1 * ahead, rel=1e-14)
    sample = state(fixed | {"startup": qm.Empirical([0, 1, math.pi, 7])}, 1)
    found = [sample.wait_percentile(share) for share in (0.2, 0.4, 0.6, 0.9)]
    assert found == pytest.approx([0, 1, math.pi, 7], rel=1e-14)


def test_a_staircase_without_true_jumps_is_resolved():
    system = PLAIN | {"arrival_rate": 1e-7, "service": qm.Deterministic(1.0)}
    queue = state(system | {"batch": qm.FixedBatch(150), "vacation": qm.Exponential(1e-3)}, 1)
    for percent in (11, 51, 95):
        assert queue.wait_percentile(percent / 100) == pytest.approx(int(1.5 * percent), rel=1e-3)


SETTINGS = {
    "always on": (0, {}),
    "singly": (3, {}),
    "fixed batches": (4, {"batch": qm.FixedBatch(3)}),
    "table, always on": (0, {"batch": qm.TableBatch((0.5, 0.2, 0.3))}),
    "vacations": (5, {"batch": qm.GeometricBatch(2.0), "vacation": 2.0}),
}


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("family", SHAPES)
def test_against_a_job_by_job_simulation(family, setting):

    shape, (threshold, extra) = SHAPES[family], SETTINGS[setting]
    system = {"arrival_rate": 0.25, "service": shape, "breakdown_rate": 0.1}
    system |= {"repair": shape.with_mean(1.5), "startup": shape.with_mean(2.0)}
    if extra:
        vacation = shape.with_mean(extra["vacation"]) if "vacation" in extra else NONE
        system |= extra | {"vacation": vacation, "arrival_rate": 0.25 / extra["batch"].mean}
    waits = np.concatenate([simulated_waits(system, threshold, 1_000_000, seed) for seed in (0, 1)])
    queue, shares = state(system, threshold), np.array([0.05, 0.3, 0.5, 0.8, 0.9, 0.95, 0.99])
    exact = np.array([queue.wait_percentile(share) for share in shares])
    # Four standard errors of the simulation, whose waits come in runs of about 6 alike.
    noise = 4 * np.sqrt(6 * shares * (1 - shares) / len(waits))
    low, high = np.quantile(waits, [shares - noise, shares + noise], method="inverted_cdf")
    assert np.all((low * 0.9995 <= exact) & (exact <= high * 1.0005))


@pytest.mark.slow
@pytest.mark.parametrize("model", ["startup", "batch_vacations"])
@settings(max_examples=12)
@given(seed=seeds)
def test_the_mean_of_the_distribution_is_the_mean_wait(model, seed):
    queue = state(dict(random_scenario(model, seed).system), seed % 12)
    last = queue.wait_percentile(1 - 1e-6)
    times = last * np.linspace(0, 1, 1500) ** 2
    within = queue.wait_within(times)
    assert np.diff(within).min() > -1e-4
    assert np.trapezoid(1 - within, times) == pytest.approx(queue.mean_wait, rel=1e-3)


@pytest.mark.parametrize("family", SHAPES)
def test_a_grid_is_its_points_and_overload_has_no_value(family):
    def system(rate, mean, size):
        shape = SHAPES[family].with_mean(mean)
        times = {"service": shape, "startup": shape, "vacation": qm.Deterministic(mean - 0.5)}
        return PLAIN | times | {"arrival_rate": rate, "batch": qm.FixedBatch(size)}

    axes = np.ix_([0.1, 0.6], [0.5, 1.0], [1, 2], [0, 1, 7])
    found = state(system(*axes[:3]), axes[3]).wait_percentile(0.9)
    assert np.isnan(found).sum() == 3
    for place in np.ndindex(found.shape):
        *inputs, threshold = (axis.flat[i].item() for axis, i in zip(axes, place, strict=True))
        alone = state(system(*inputs), threshold).wait_percentile(0.9)
        assert found[place] == pytest.approx(alone, rel=1e-4, nan_ok=True)


def test_a_threshold_too_large_for_batches_is_refused():
    scenario = qm.preset("batch_vacations").replace({"policy.N": 20_000})
    with pytest.raises(qm.InputError, match="up to 10,000"):
        qm.solve(scenario).measure("wait_p95")
