"""Searches under limits on wait percentiles, against trying every policy."""

import numpy as np
import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.analysis.trade_off import tightening_steps
from queuemodels.models.one_server import limited_speed, reach
from queuemodels.models.one_server.resumed import slowest_rate
from queuemodels.solving import best_reachable, problem_of
from tests.cases import DATA, Dice, random_scenario, seeds

MODELS = ["startup", "batch_vacations"]
pytestmark = pytest.mark.filterwarnings("error")


def scenario_and_dice(model, seed):
    scenario, dice = random_scenario(model, seed), Dice(seed + 1)
    if dice.rng.random() < 0.5:
        scenario = scenario.replace({"costs.idle": dice.between(20, 600)})
    return scenario, dice


def thresholds(scenario, below):
    return np.arange(0 if "idle" in scenario.costs else 1, below)


def random_limits(dice, solution):
    limits = {}
    for percent in dice.rng.choice([10, 50, 80, 95, 99], dice.rng.integers(1, 3), replace=False):
        end, factors = ("max", (0.5, 1.1)) if dice.rng.random() < 0.7 else ("min", (0.9, 1.6))
        key = f"wait_p{percent}"
        limits[key] = {end: solution.measure(key) * dice.between(*factors)}
    return limits


def cheapest_within(outcome, limits):
    """From the percentiles themselves, which the search never computes."""
    costs = outcome["cost"]
    for key, ends in limits.items():
        values = outcome[key]
        is_met = (ends.get("min", 0) <= values) & (values <= ends.get("max", np.inf))
        costs = np.where(is_met, costs, np.inf)
    return costs.min()


def least_cost(scenario):
    try:
        return qm.solve(scenario).cost
    except qm.InfeasibleError:
        return np.inf


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=8)
@given(seed=seeds)
def test_the_threshold_equals_brute_force(model, seed):
    scenario, dice = scenario_and_dice(model, seed)
    scenario = scenario.replace({"policy.N": {"max": 120}})
    limits = random_limits(dice, qm.solve(scenario))
    every = problem_of(scenario).outcome({"N": thresholds(scenario, 121)})
    found = least_cost(scenario.replace({"limits": limits}))
    assert found == pytest.approx(cheapest_within(every, limits), rel=1e-12)
    key = next(iter(limits))
    for sign, best in ((1, every[key].min()), (-1, every[key].max())):
        assert best_reachable(problem_of(scenario), key, sign) == pytest.approx(best, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=5)
@given(seed=seeds)
def test_no_threshold_and_rate_beat_the_pair_found(model, seed):
    scenario, dice = scenario_and_dice(model, seed)
    scenario = scenario.replace({"costs.speed": dice.between(5, 100), "policy.N": {"max": 20}})
    limits = random_limits(dice, qm.solve(scenario))
    rates = slowest_rate(scenario.system) * (1 + np.geomspace(0.03, 30, 25))
    policies = {"N": thresholds(scenario, 21)[:, None], "service_rate": rates}
    brute = cheapest_within(problem_of(scenario).outcome(policies), limits)
    limited = scenario.replace({"limits": limits})
    if np.isfinite(brute):
        found = qm.solve(limited)
        assert found.cost <= brute * (1 + 1e-7)
        for key, ends in limits.items():
            assert ends.get("min", 0) * (1 - 1e-6) <= found.measures[key]
            assert found.measures[key] <= ends.get("max", np.inf) * (1 + 1e-6)


def test_the_rate_that_just_keeps_a_promise_in_mm1():
    times = {"service": qm.Exponential(1), "repair": qm.Exponential(1)}
    system = times | {"arrival_rate": 1, "breakdown_rate": 0, "startup": qm.Deterministic(9)}
    costs = {**qm.preset("startup").costs, "idle": 50, "speed": 100}
    # At μ = 4, P(wait > t) = e^(−3t)/4.
    limits = {"wait_p95": {"max": np.log(5) / 3}}
    # Limits that are met with nothing to spare must not get in the way.
    limits |= {"wait_p50": {"min": 0}, "switch_on_rate": {"max": 0}}
    found = qm.solve(qm.Scenario("startup", system, costs, limits=limits))
    assert found.policy == {"N": 0, "service_rate": pytest.approx(4, rel=1e-5)}


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@settings(max_examples=8)
@given(seed=seeds)
def test_the_bounds_that_cut_the_search_hold(model, seed):
    problem, every = problem_of(random_scenario(model, seed)), np.arange(1, 80)
    outcome = problem.outcome({"N": every})
    keys = [*problem.model.measures(), "p_more_than_0", "p_more_than_7", "wait_p5", "wait_p95"]
    for key in keys:
        values = np.broadcast_to(outcome[key], every.shape)
        largest = [reach.largest_useful(problem, key, 1, value) for value in values]
        assert np.all(every <= np.array(largest) * (1 + 1e-9)), key
        if key in reach._FREE_OF_THRESHOLD:
            assert np.ptp(values) == 0
    late = (1 - outcome.state.wait_within(outcome["mean_wait"][20])) * outcome.state.waits.jobs
    assert np.all(np.diff(late) > -1e-4 * outcome.state.waits.jobs[1:])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("end", ["min", "max"])
def test_a_policy_meets_a_limit_set_at_its_own_percentile(model, end):
    for threshold in range(2, 40, 6):
        held = qm.preset(model).replace({"policy.N": threshold})
        limit = {end: qm.solve(held).measure("wait_p90")}
        assert qm.solve(held.replace({"limits.wait_p90": limit})).policy["N"] == threshold


def test_a_limit_on_a_jump_is_met_and_one_just_below_is_not():
    scenario = qm.preset("startup").replace(
        {"system.startup": qm.Deterministic(2), "system.arrival_rate": 0.01}
    )
    assert qm.solve(scenario.replace({"limits.wait_p90": {"max": 2}})).policy["N"] == 1
    with pytest.raises(
        qm.InfeasibleError, match=r"lowest that can be reached is 2 time units\. .*costs.idle"
    ):
        qm.solve(scenario.replace({"limits.wait_p90": {"max": 1.9999}}))


def test_a_minimum_that_needs_too_large_a_threshold_says_so():
    for shortest in (2e5, 1e9):
        with pytest.raises(qm.InputError, match=r"policy\.N up to 10,000"):
            qm.solve(qm.preset("batch_vacations").replace({"limits.wait_p90": {"min": shortest}}))


def test_a_threshold_of_many_thousands():
    scenario = qm.preset("startup").replace({"costs.holding": 1e-8})
    found = qm.solve(scenario.replace({"limits.wait_p95": {"max": 2e5}}))
    beyond = qm.solve(scenario.replace({"policy.N": found.policy["N"] + 1}))
    assert found.policy["N"] > 60_000
    assert found.measures["wait_p95"] <= 2e5 < beyond.measure("wait_p95")


@pytest.mark.parametrize("model", MODELS)
def test_sweeps_and_the_trade_off_keep_the_promise(model):
    free = qm.solve(qm.preset(model))
    limit = 0.8 * free.measure("wait_p95")
    limited = free.scenario.replace({"limits.wait_p95": {"max": limit}})
    swept = qm.sweep(limited, {"costs.setup": [300, 1000, 3000]}, ["wait_p95"])
    assert np.all(swept["wait_p95"] <= limit)
    assert swept.cost[1] == pytest.approx(qm.solve(limited).cost)
    front = tightening_steps(free, "wait_p95", lower_is_better=True)
    assert len(front) > 3
    assert np.all(np.diff([point.cost for point in front]) > 0)
    assert np.all(np.diff([point.measure("wait_p95") for point in front]) < 0)


def test_a_limit_that_does_not_bind_is_not_searched_for_the_rival(monkeypatch):
    scenario = qm.load(DATA / "faults" / "slow_idle_limit.json")
    free = qm.solve(scenario.replace({"limits": {}}))
    searches = []
    monkeypatch.setattr(limited_speed, "_best_among", lambda *given: searches.append(given))
    found = qm.solve(scenario)
    assert (found.policy, found.cost, searches) == (free.policy, free.cost, [])
    assert (found.alternatives[0].key, found.alternatives[0].meets_limits) == ("switched", False)
