"""Answers that can be acted on."""

import re

import numpy as np
import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.quantities.rounding import percent
from queuemodels.scenario.core import model_of
from queuemodels.solving import problem_of
from queuemodels.solving.solution import policy_to_follow
from tests.cases import KEYS, random_scenario, seeds, with_random_options

BEARING = qm.preset("part_replacement").replace({"words": {}})


def test_an_age_is_rounded_and_has_its_range():
    text = str(qm.solve(BEARING))
    assert text == (
        "Replace the part at an age of 260 days, or when it fails. That costs 8.89 EUR a day, "
        "8.70 EUR (49%) less than running to failure. Anything from 240 to 290 days is within 1%."
    )
    costs = qm.sweep(BEARING, {"policy.age": [230, 240, 290, 300]}).cost / qm.solve(BEARING).cost
    assert (costs <= 1.01).tolist() == [False, True, True, False]


def test_the_answer_is_in_the_units_chosen():
    units = {"policy.age": "months", "cost": "per year"}
    text = str(qm.solve(BEARING.replace({"display": {"units": units}})))
    assert "at an age of 8.5 months, or when it fails. That costs 3,247 EUR a year" in text


def test_a_chance_in_each_step_is_said_as_a_time_but_not_for_the_paper():
    assert "should take 5.7 hours on average" in str(qm.solve(qm.preset("triadic_repair", "looms")))
    assert "with probability 0.2692 per slot" in str(qm.solve(qm.preset("triadic_repair")))


@pytest.mark.parametrize("model", KEYS)
@settings(max_examples=6)
@given(seed=seeds)
def test_the_rounded_policy_keeps_to_a_limit_that_binds(model, seed):
    scenario = with_random_options(random_scenario(model, seed), seed)
    free = qm.solve(scenario.replace({"time_unit": "hour"}))
    measure = model_of(scenario).measure(model_of(scenario).headline[0])
    limit = {"min": 1.001} if measure.higher_is_better else {"max": 0.9}
    limit = {end: share * free.measures[measure.key] for end, share in limit.items()}
    try:
        found = qm.solve(free.scenario.replace({f"limits.{measure.key}": limit}))
    except qm.InfeasibleError:
        found = free
    cost = problem_of(found.scenario).feasible_objective(policy_to_follow(found))
    assert cost == pytest.approx(found.cost, rel=5e-4)


def test_the_age_as_printed_meets_the_limit():
    scenario = BEARING.replace({"limits.p_failure.max": "5%"})
    printed = re.search(r"age of (\S+ days)", str(qm.solve(scenario)))[1]
    assert qm.solve(scenario.replace({"policy.age": printed})).measures["p_failure"] <= 0.05


def test_rounding_does_not_cross_a_small_jump():
    lives = np.append(np.linspace(300, 900, 40_000), 259.9)
    part = BEARING.replace({"system.lifetime": qm.Empirical(lives), "policy.age": 259.89999})
    assert policy_to_follow(qm.solve(part))["age"] < 259.9


@pytest.mark.parametrize("failure", [1e5, 1e9, 1e17])
def test_a_positive_cost_is_never_100_per_cent_less(failure):
    for model in "part_replacement", "age_replacement":
        scenario = qm.preset(model, "realistic").replace(
            {"costs.failure": failure, "costs.planned": 1, "system.lifetime.shape": 30}
        )
        found = qm.solve(scenario)
        assert "100%" not in " ".join([str(found), *found.notes])


def test_a_share_short_of_the_whole():
    assert [percent(x, 2) for x in (0.9996, 0.999999, 1)] == ["99.96%", "over 99.99%", "100%"]
