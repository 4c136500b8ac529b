"""Leaving the server on (N = 0), and choosing its speed, in the queues whose service resumes."""

import numpy as np
import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.scenario.files import opening_preset
from queuemodels.scenario.options import options, with_option
from queuemodels.solving import problem_of
from tests.cases import Dice, assert_agrees, every_policy, random_scenario, seeds

MODELS = ["startup", "batch_vacations"]
NONE = qm.Deterministic(0)
OVEN = qm.preset("startup", "realistic")


def with_both(model, seed):
    dice, scenario = Dice(seed), random_scenario(model, seed)
    return scenario.replace(
        {"costs.idle": dice.between(3, 300), "costs.speed": dice.between(0.5, 200)}
    )


@pytest.mark.parametrize("model", MODELS)
@given(seed=seeds)
def test_always_on_is_a_threshold_of_1_without_startups_or_vacations(model, seed):
    scenario = random_scenario(model, seed)
    instant = {f"system.{key}": NONE for key in ("startup", "vacation") if key in scenario.system}
    first = qm.solve(scenario.replace({**instant, "policy.N": 1}))
    left_on = qm.solve(scenario.replace({"costs.idle": 7, "policy.N": 0}))
    assert left_on.distribution(40) == pytest.approx(first.distribution(40), abs=1e-10)
    for key in ("mean_in_system", "mean_wait", "p_busy", "p_broken", "p_more_than_3"):
        assert left_on.measure(key) == pytest.approx(first.measure(key), rel=1e-8)
    assert left_on.cost_parts["idle"] == pytest.approx(7 * first.measures["p_off"])
    assert left_on.cost_parts["setup"] == left_on.measures["switch_on_rate"] == 0
    assert [key for key in left_on.measures if "cycle" in key or "period" in key] == []
    assert np.isnan(left_on.measure("mean_cycle"))


def test_the_best_speed_of_mm1_is_the_square_root_rule():
    system = {**OVEN.system, "service": qm.Exponential(1), "breakdown_rate": 0}
    costs = {**OVEN.costs, "idle": 22, "speed": 0.3}
    found = qm.solve(qm.Scenario("startup", system, costs, {"N": 0}))
    assert found.policy["service_rate"] == pytest.approx(18 + np.sqrt(18 * 0.8 / 0.3), rel=1e-9)


@pytest.mark.parametrize("model", MODELS)
@given(seed=seeds)
def test_no_pair_of_threshold_and_speed_beats_the_optimum(model, seed):
    scenario = with_both(model, seed)
    for one in scenario, with_option(scenario, "costs.idle", on=False):
        cheapest = np.nanmin(problem_of(one).outcome(every_policy(one))["cost"])
        assert qm.solve(one).cost <= cheapest * (1 + 1e-12)


@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=15)
@given(seed=seeds)
def test_no_pair_within_limits_beats_the_optimum(model, seed):
    scenario, rng = with_both(model, seed), np.random.default_rng(seed)
    outcome = problem_of(scenario).outcome(every_policy(scenario))
    cost = outcome["cost"]
    witness = tuple(rng.choice(np.argwhere(cost < 2 * np.nanmin(cost))))
    limits, feasible = {}, np.isfinite(cost)
    for key in rng.choice(["mean_wait", "switch_on_rate", "load", "p_idle"], 2, replace=False):
        values = np.broadcast_to(outcome[key], cost.shape)
        limits[str(key)] = {"max": float(values[witness] * (1 + 1e-6))}
        feasible &= values <= limits[key]["max"]
    found = qm.solve(scenario.replace({"limits": limits}))
    assert found.cost <= cost[feasible].min() * (1 + 1e-9)
    assert all(found.measures[key] <= ends["max"] * (1 + 1e-11) for key, ends in limits.items())


@pytest.mark.parametrize("model", MODELS)
def test_a_large_threshold_is_found_together_with_the_speed(model):
    dear = {"costs.idle": None, "costs.setup": 3e6, "costs.busy": 1e4}
    scenario = opening_preset(model).replace(dear)
    found = qm.solve(scenario)
    assert found.policy["N"] > 1000
    for step in (-1, 1):
        assert qm.solve(scenario.replace({"policy.N": found.policy["N"] + step})).cost > found.cost


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("key", ["costs.idle", "costs.speed", "system.arrival_rate"])
def test_a_sweep_equals_single_solves(model, key):
    scenario, values = opening_preset(model), [0.01, 1.0, 3.0, 30.0, 90.0]
    grid = qm.sweep(scenario, {key: values, "costs.setup": [5, 500]}, ["mean_cycle"])
    for row in grid.to_rows():
        one = qm.solve(scenario.replace({key: row[key], "costs.setup": row["costs.setup"]}))
        assert row["cost"] == pytest.approx(one.cost, rel=1e-12)
        assert row["policy"]["N"] == one.policy["N"]
        assert (row["mean_cycle"] is None) == (one.policy["N"] == 0)


def test_a_sweep_may_bring_its_own_idle_cost():
    assert qm.sweep(OVEN, {"costs.idle": [22, 200]}).policy["N"].tolist() == [0, 30]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("policy", [{}, {"N": 0}])
def test_the_simulators_agree(model, policy):
    assert_agrees(opening_preset(model).replace({"policy": policy}))


def test_a_note_prices_leaving_the_oven_on_and_its_offer_does_so():
    found = qm.solve(OVEN)
    assert (found.policy, round(found.cost, 2)) == ({"N": 30}, 42.99)
    assert "24.57 EUR an hour" in found.notes[0]
    assert "costs.idle" in found.notes[0]
    taken = qm.solve(OVEN.replace(found.offers[0].changes))
    assert str(taken) == (
        "Leave the server on all the time. That costs 24.57 EUR an hour, "
        "18.42 EUR (43%) less than the best "
        "way of switching it off."
    )
    assert taken.notes == ()
    assert qm.solve(OVEN.replace({"costs.busy": 200})).notes == ()


def test_limits_can_change_the_winner():
    furnace = opening_preset("startup")
    assert qm.solve(furnace).policy["N"] > 0
    assert qm.solve(furnace.replace({"limits.mean_wait": {"max": 0.5}})).policy["N"] == 0
    # A server that is never switched off has an endless on period, and no off period to limit.
    oven = OVEN.replace({"costs.idle": 22})
    assert qm.solve(oven.replace({"limits.mean_off_period": {"min": 2}})).policy["N"] == 0
    found = qm.solve(oven.replace({"limits.mean_on_period": {"max": 8}}))
    assert found.policy["N"] == 30
    assert "(75%) more than leaving it on, which would break the limits." in str(found)


def test_a_promise_shorter_than_the_warm_up_points_to_staying_on():
    promised = OVEN.replace({"limits.mean_wait": {"max": 0.1}})
    with pytest.raises(qm.InfeasibleError, match=r"Or give costs\.idle, which") as raised:
        qm.solve(promised)
    stay_on, relax = (qm.solve(promised.replace(offer.changes)) for offer in raised.value.offers)
    assert (stay_on.policy, relax.policy) == ({"N": 0}, {"N": 1})


def test_free_waiting_is_no_error_if_staying_on_is_cheaper_than_being_off():
    assert qm.solve(OVEN.replace({"costs.holding": 0, "costs.idle": 1})).policy == {"N": 0}


@pytest.mark.parametrize("model", MODELS)
def test_free_waiting_in_a_sweep_has_an_answer_only_if_idling_is_free_too(model):
    scenario = opening_preset(model)
    grid = qm.sweep(scenario, {"costs.holding": [0, 1], "costs.idle": [0, 45]})
    assert np.isnan(grid.cost[0, 1])
    for at in (0, 0), (1, 1):
        single = qm.solve(scenario.replace({"costs.holding": at[0], "costs.idle": 45 * at[1]}))
        assert grid.cost[at] == pytest.approx(single.cost, rel=1e-12)


def test_todays_speed_is_priced_at_its_own_best_threshold():
    furnace = opening_preset("startup")
    today = qm.solve(furnace.replace({"policy.service_rate": 4}))
    assert f"costs {today.cost:.2f} EUR an hour at best" in qm.solve(furnace).notes[0]
    overloaded = qm.solve(furnace.replace({"system.service.rate": 1}))
    assert overloaded.cost == pytest.approx(qm.solve(furnace).cost)
    assert "cannot keep up" in overloaded.notes[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"policy.N": 0}, "give costs.idle"),
        ({"policy.N": {"min": 0}}, "give costs.idle"),
        ({"limits.p_idle": {"max": 0.5}}, "needs costs.idle"),
        ({"policy.service_rate": 30}, "only when costs.speed is given"),
        ({"costs.speed": 0}, "speed is free.*give it a max"),
        ({"costs.speed": 1, "policy.service_rate": 18}, r"raise policy.service_rate above 18\.54"),
        ({"costs.speed": 9, "costs.holding": 0, "policy.N": 3}, "nears overload"),
    ],
)
def test_bad_input_names_the_remedy(changes, message):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(OVEN.replace(changes))


def test_free_speed_with_a_maximum_runs_at_it():
    capped = {"costs.speed": 0, "costs.idle": 5, "policy.service_rate": {"max": 70}}
    assert qm.solve(OVEN.replace(capped)).policy == {"N": 0, "service_rate": 70}


def test_switching_an_option_off_drops_what_needed_it():
    scenario = opening_preset("startup").replace(
        {"policy": {"N": {"min": 0, "max": 9}, "service_rate": 5}, "limits.p_idle": {"max": 1}}
    )
    for option in options(scenario):
        scenario = with_option(scenario, option.key, on=False)
    assert (scenario.policy, scenario.limits) == ({"N": {"max": 9}}, {})


@pytest.mark.parametrize("model", MODELS)
def test_switching_off_pays_in_the_opening_examples(model):
    found = qm.solve(opening_preset(model))
    assert found.cost < 0.9 * found.alternatives[0].cost
    assert 1 < 24 * found.measures["switch_on_rate"] < 4
