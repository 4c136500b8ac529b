"""Optima of particular scenarios. What holds for every model is in ``conformance``."""

import pytest

import queuemodels as qm
from queuemodels.solving import problem_of
from tests.cases import every_policy, random_scenario, with_random_options


def test_a_limit_says_what_it_costs():
    found = qm.solve(qm.preset("startup").replace({"limits.mean_in_system": {"max": 3}}))
    extra = found.cost - qm.solve(qm.preset("startup")).cost
    assert found.policy == {"N": 6}
    assert f"The limits cost {extra:.2f}" in found.notes[-1]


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


@pytest.mark.parametrize(
    ("model", "seed", "limits"),
    [
        ("startup", 53, {"p_more_than_5": {"max": 0.000273}}),
        ("batch_vacations", 1000227, {"mean_in_system": {"min": 34.0755}}),
    ],
)
def test_a_rate_on_the_edge_of_a_limit_is_not_lost_to_rounding(model, seed, limits):
    scenario = with_random_options(random_scenario(model, seed), seed).replace({"limits": limits})
    found = qm.solve(scenario)
    assert found.cost <= problem_of(scenario).feasible_objective(every_policy(scenario)).min()
    assert qm.solve(scenario.replace({"policy": found.policy})).cost == found.cost
