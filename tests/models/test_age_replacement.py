"""Ages in words, where the cost jumps at the lifetimes observed."""

import numpy as np
import pytest
from hypothesis import given

import queuemodels as qm
from queuemodels.models.framework.ages import age_text
from queuemodels.quantities.dimensions import TIME
from queuemodels.quantities.units import Scale, Units
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from queuemodels.solving import outcome_of, problem_of
from tests.cases import DATA, Dice, random_scenario, seeds

AS_STORED = Scale(Units(), TIME)


def test_the_sentence_does_not_round_onto_the_age_to_avoid():
    pumps = qm.load(DATA / "faults" / "just_before.json")
    found = qm.solve(pumps)
    assert str(found).startswith("Replace a working machine just before 90 days. That costs 81.60")
    assert model_of(pumps).describe(found.policy) == "t = just before 90"
    assert "just before 90 days, not at it" in found.notes[0]
    assert "just before 90 days" in str(qm.solve(pumps.replace({"policy": found.policy})))
    assert "at an age of 90 days. That costs 130 USD a day" in str(
        qm.solve(pumps.replace({"policy.age": 90}))
    )


@pytest.mark.parametrize(
    ("age", "text"),
    [
        (89.999, "89.999"),
        (70.123456, "70.12"),
        (120.06 - 1e-8, "just before 120.06"),
        (1500.4, "1,500.4"),
        (np.inf, "never"),
        ("never", "never"),
        (0, "0"),
    ],
)
def test_an_age_gets_the_digits_that_it_needs(age, text):
    assert age_text(age, qm.Empirical([90, 120.06, 1500.4]), AS_STORED, 4) == text


def test_a_smooth_lifetime_is_rounded_as_usual():
    assert age_text(89.99999999, qm.Weibull(100, 3), AS_STORED, 4) == "90"


@given(seeds)
def test_the_age_as_printed_has_the_same_failures(seed):
    rng = np.random.default_rng(seed)
    lives = np.round(rng.uniform(1, 1.1, 40) * 10.0 ** rng.integers(1, 6), rng.integers(0, 12))
    lifetime = qm.Empirical(lives)
    for age in np.outer(lives[:5], [1 - 1e-5, 1 - 1e-9, 1, 1 + 1e-9]).flat:
        text = age_text(age, lifetime, AS_STORED, 4)
        read = float(text.removeprefix("just before ").replace(",", ""))
        assert read == pytest.approx(age, rel=1e-3)
        assert lifetime.cdf(read * (1 - 1e-13 if "just" in text else 1)) == lifetime.cdf(age)


def test_planned_replacement_pays_in_the_opening_example():
    compressors = opening_preset("age_replacement")
    found = qm.solve(compressors)
    assert found.notes == ()
    assert 0.3 < found.policy["age"] / compressors.system["lifetime"].mean < 0.9
    assert found.cost < 0.75 * qm.solve(compressors.replace({"policy.age": "never"})).cost


@pytest.mark.parametrize(
    ("name", "cost", "gap"),
    [
        ("gap_fixed_life", 21.59877, 1e-6),
        ("gap_observed_lives", 124.52561, 1e-6),
        ("gap_zero_cost", 0, 0),
    ],
)
def test_the_gap_is_proven_across_jumps_and_on_a_cost_of_0(name, cost, gap):
    found = qm.solve(qm.load(DATA / "faults" / f"{name}.json"))
    assert found.cost == pytest.approx(cost)
    assert 0 <= found.optimality_gap <= gap


@given(seeds)
def test_observed_lifetimes_get_a_small_gap_and_the_best_age_under_any_limit(seed):
    dice = Dice(seed)
    lives = np.round(1 + 100 * dice.rng.weibull(3, dice.rng.integers(1, 40)), 2)
    prices = [dice.between(5, 2e4) if dice.rng.random() < 0.8 else 0 for _ in range(3)]
    scenario = qm.Scenario(
        "age_replacement",
        {"lifetime": qm.Empirical(lives), "repair_rate": dice.between(0.02, 0.5)},
        dict(zip(("failure", "planned", "downtime"), prices, strict=True)),
    )
    ages = {"age": np.array([*lives, *lives * (1 - 1e-12), *np.linspace(0.1, 300, 500), np.inf])}
    key = str(dice.rng.choice(list(model_of(scenario).measures())))
    value = dice.rng.choice(problem_of(scenario).outcome(ages)[key] + 0 * np.isinf(ages["age"]))
    limit = {"max": value * 1.0001} if dice.rng.random() < 0.5 else {"min": value / 1.0001}
    scenario = scenario.replace({f"limits.{key}": limit})
    found, problem = qm.solve(scenario), problem_of(scenario)
    assert found.optimality_gap <= 1e-6
    assert problem.meets_limits(outcome_of(found))
    assert found.cost <= problem.feasible_objective(ages).min() * (1 + found.optimality_gap) + 1e-10


def test_a_state_that_is_never_entered_does_not_meet_a_minimum_stay():
    wasteful = {"costs.planned": 1e5, "limits.mean_one_planned_period": {"min": 1}}
    found = qm.solve(qm.load(DATA / "faults" / "just_before.json").replace(wasteful))
    assert found.measures["mean_one_planned_period"] >= 1
    assert found.optimality_gap <= 1e-6


def test_the_stay_after_a_very_rare_failure_keeps_its_digits():
    """The other machine then never fails, so the stay is the replacement's own time."""
    system = {"lifetime": qm.Deterministic(100), "repair_rate": 2}
    found = qm.solve(qm.preset("age_replacement").replace({"system": system, "policy.age": 50}))
    assert found.measures["mean_one_failed_period"] == pytest.approx(0.5)


def test_a_failure_too_rare_for_a_float_still_has_its_stay():
    system = {"lifetime": qm.Deterministic(100), "repair_rate": 10}
    pair = qm.preset("age_replacement").replace({"system": system})
    early = qm.solve(pair.replace({"policy.age": 20}))
    assert early.measures["mean_one_failed_period"] == pytest.approx(0.1)
    with pytest.raises(qm.InfeasibleError):
        qm.solve(pair.replace({"limits.mean_one_failed_period": {"max": 0.05}}))


@pytest.mark.parametrize("seed", [778, 839, 1820, 2767, 4208])
def test_rounding_at_extreme_ages_does_not_meet_a_limit(seed):
    """In these, the terms of the stay cancel near age 0, or where hardly a machine survives."""
    scenario, key = random_scenario("age_replacement", seed), "mean_one_planned_period"
    stays = problem_of(scenario).outcome({"age": np.geomspace(0.01, 30, 12)})[key]
    for least in stays[stays > 0] * 0.9999:
        found = qm.solve(scenario.replace({f"limits.{key}": {"min": least}}))
        assert found.measures[key] >= least * (1 - 1e-11)


def test_running_the_pair_to_failure_is_priced():
    pair = opening_preset("age_replacement")
    (never,) = qm.solve(pair).alternatives
    assert never.policy == {"age": "never"}
    assert never.cost == pytest.approx(qm.solve(pair.replace({"policy.age": "never"})).cost)
    (never,) = qm.solve(pair.replace({"limits.failure_rate": {"max": 0.002}})).alternatives
    assert not never.meets_limits
