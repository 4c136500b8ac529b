"""Optima, free and within limits, against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.solving import problem_of
from tests.cases import KEYS, every_policy, random_scenario, seeds


def on_every_policy(scenario, *keys):
    outcome = problem_of(scenario).outcome(every_policy(scenario))
    return np.broadcast_arrays(*(outcome[key] for key in keys))


@pytest.mark.parametrize("model", KEYS)
@given(seed=seeds)
def test_no_policy_beats_the_optimum(model, seed):
    scenario = random_scenario(model, seed)
    found = qm.solve(scenario)
    assert found.cost <= np.nanmin(on_every_policy(scenario, "cost")[0]) * (1 + 1e-9)
    assert found.cost == pytest.approx(qm.solve(scenario.replace({"policy": found.policy})).cost)
    if model == "age_replacement":
        assert 0 <= found.optimality_gap <= 1e-6


def random_limits(scenario, seed):
    """One or two limits that some policy meets, and the least cost among those that do."""
    rng = np.random.default_rng(seed)
    names = [
        "mean_time_in_system",
        "mean_waiting",
        "p_more_than_1",
        "availability",
        "switch_on_rate",
    ]
    keys = rng.choice(names, rng.integers(1, 3), replace=False).tolist()
    cost, *measures = on_every_policy(scenario, "cost", *keys)
    witness = tuple(rng.choice(np.argwhere(cost < 1.6 * np.nanmin(cost))))
    limits, feasible = {}, np.isfinite(cost)
    for key, values in zip(keys, measures, strict=True):
        side = -1 if key == "availability" else 1
        bound = float(values[witness] * (1 + side * 1e-6))
        limits[key] = {"max" if side > 0 else "min": bound}
        feasible &= side * values <= side * bound
    return limits, cost[feasible].min()


@pytest.mark.parametrize("model", KEYS)
@settings(max_examples=20)
@given(seed=seeds)
def test_constrained_optimum_equals_brute_force(model, seed):
    scenario = random_scenario(model, seed)
    limits, cheapest = random_limits(scenario, seed)
    found = qm.solve(scenario.replace({"limits": limits}))
    assert found.cost <= cheapest * (1 + 1e-7)
    for key, ends in limits.items():
        value = found.measures[key]
        assert ends.get("min", 0) * (1 - 1e-11) <= value <= ends.get("max", np.inf) * (1 + 1e-11)
    if list(found.policy) == ["N"]:
        assert found.cost == pytest.approx(cheapest, rel=1e-12)


@pytest.mark.parametrize("model", KEYS)
def test_an_impossible_limit_reports_the_best_value(model):
    scenario = qm.preset(model)
    if model == "working_breakdowns":
        scenario = scenario.replace({"policy": {"fast_rate": {"max": 3}, "slow_rate": {"max": 2}}})
    with pytest.raises(qm.InfeasibleError, match=r"limits\.mean_in_system\.max") as raised:
        qm.solve(scenario.replace({"limits": {"mean_in_system": {"max": 0.001}}}))
    best = float(str(raised.value).split("reached is ")[1].split()[0].rstrip("."))
    qm.solve(scenario.replace({"limits": {"mean_in_system": {"max": best * 1.0001}}}))
    with pytest.raises(qm.InfeasibleError):
        qm.solve(scenario.replace({"limits": {"mean_in_system": {"max": best * 0.9999}}}))


def test_a_limit_says_what_it_costs():
    found = qm.solve(qm.preset("startup").replace({"limits.mean_in_system": {"max": 3}}))
    extra = found.cost - qm.solve(qm.preset("startup")).cost
    assert found.policy == {"N": 6}
    assert f"The limits add {extra:.2f}" in found.notes[-1]


@pytest.mark.parametrize(
    ("model", "changes", "least"),
    [
        ("startup", {"costs.setup": 2e11}, 100_000),
        ("batch_vacations", {"costs.setup": 2e8}, 10_000),
        (
            "working_breakdowns",
            {"costs.setup": 1e12, "policy": {"fast_rate": 3, "slow_rate": 1}},
            100_000,
        ),
    ],
)
def test_large_thresholds_are_not_capped(model, changes, least):
    scenario = qm.preset(model).replace(changes)
    found = qm.solve(scenario)
    assert found.policy["N"] > least
    for step in (-1, 1):
        assert qm.solve(scenario.replace({"policy.N": found.policy["N"] + step})).cost > found.cost


def test_full_search_for_a_hundred_machines():
    system = {"machines": 100, "failure_probability": 0.004}
    scenario = qm.preset("triadic_repair").replace({"system": system, "policy": {}})
    found = qm.solve(scenario)
    for q, n, m in [(3, 4, 5), (3, 4, 99), (10, 30, 60), (97, 98, 99)]:
        held = qm.solve(scenario.replace({"policy": {"Q": q, "N": n, "M": m}}))
        assert found.cost <= held.cost * (1 + 1e-12)


def test_an_optimum_on_a_bound_says_so():
    found = qm.solve(qm.preset("startup").replace({"policy.N": {"max": 4}}))
    assert found.policy["N"] == 4
    assert "upper bound" in found.notes[0]
    assert not any("bound" in note for note in qm.solve(qm.preset("startup")).notes)


def test_a_fixed_lifetime_is_replaced_just_before_it_ends():
    found = qm.solve(
        qm.preset("age_replacement").replace({"system.lifetime": qm.Deterministic(10)})
    )
    assert found.policy["age"] < 10
    assert found.optimality_gap <= 1e-6


@pytest.mark.parametrize("lifetime", [qm.Exponential(10), qm.Weibull(10, 0.7), qm.Gamma(10, 2)])
def test_without_wear_the_answer_is_never(lifetime):
    found = qm.solve(qm.preset("age_replacement").replace({"system.lifetime": lifetime}))
    assert found.policy == {"age": "never"}
    assert found.optimality_gap <= 1e-6
