"""Leaving on the server that slows down when broken, and the search for its rates."""

import numpy as np
import pytest
from hypothesis import given

import queuemodels as qm
from queuemodels.analysis.curves import try_solve
from queuemodels.models.framework.base import Problem
from queuemodels.models.working_breakdowns.bounds import least_cost_left_on
from queuemodels.scenario.files import opening_preset
from queuemodels.solving import problem_of, solve_briefly
from tests import chains
from tests.cases import DATA, Dice, assert_agrees, every_policy, random_scenario, seeds

WASHER = opening_preset("working_breakdowns")


@pytest.mark.parametrize(
    ("lam", "alpha", "beta", "fast", "slow"),
    [(1, 0.2, 0.5, 4.5, 1.25), (1, 0.2, 0.9, 2.5, 0), (1, 2, 0.3, 0, 3), (1, 0, 1, 2, 1)],
)
def test_always_on_matches_its_markov_chain(lam, alpha, beta, fast, slow):
    chain = chains.working_chain(lam, alpha, beta, 0, fast, slow)  # its "off" is now idle
    rates = {"arrival_rate": lam, "breakdown_rate": alpha, "repair_rate": beta}
    system = {**qm.preset("working_breakdowns").system, **rates}
    policy = {"N": 0, "fast_rate": fast, "slow_rate": slow}
    found = qm.solve(WASHER.replace({"system": system, "policy": policy}))
    present = chains.marginal(chain, 1, 401)
    assert found.distribution(50) == pytest.approx(present[:50], abs=1e-9)
    assert found.measure("p_more_than_3") == pytest.approx(present[4:].sum(), abs=1e-9)
    idle, busy, broken = (chains.share(chain, mode) for mode in ("off", "busy", "broken"))
    shares = [found.measures[key] for key in ("p_off", "p_idle", "p_busy", "p_broken")]
    assert shares == pytest.approx([0, idle, busy, broken], abs=1e-9)
    jobs = present @ range(401)
    spent = 0.8 * jobs + 48 * idle + 55 * busy + 75 * broken + 2 * fast + 0.5 * slow
    assert found.cost == pytest.approx(spent, rel=1e-8)
    assert found.measures["switch_on_rate"] == 0
    assert [key for key in found.measures if "cycle" in key or "period" in key] == []


@pytest.mark.parametrize("threshold", [1, 4, 30, 150])
@pytest.mark.parametrize(("beta", "slow"), [(0.9, 3), (0.9, 0.1), (5, 0), (0.05, 0.95)])
def test_tails_match_the_markov_chain_on_both_sides_of_the_threshold(threshold, beta, slow):
    present = chains.marginal(chains.working_chain(1, 0.1, beta, threshold, 4, slow), 1, 401)
    rates = {"arrival_rate": 1, "breakdown_rate": 0.1, "repair_rate": beta}
    system = {**qm.preset("working_breakdowns").system, **rates}
    policy = {"N": threshold, "fast_rate": 4, "slow_rate": slow}
    found = qm.solve(WASHER.replace({"system": system, "policy": policy}))
    for level in (0, 1, 3, 20, 40):
        tail = found.measure(f"p_more_than_{level}")
        assert tail == pytest.approx(present[level + 1 :].sum(), abs=1e-9)


@pytest.mark.parametrize("policy", [{}, {"N": 0}])
def test_the_simulator_agrees(policy):
    assert_agrees(WASHER.replace({"policy": policy}))


def test_switching_off_pays_in_the_opening_example():
    found = qm.solve(WASHER)
    assert found.notes == ()
    assert found.cost < 0.9 * found.alternatives[0].cost
    assert 1 < 24 * found.measures["switch_on_rate"] < 4
    assert 0.1 < found.policy["slow_rate"] / found.policy["fast_rate"] < 0.9


def test_each_branch_has_its_own_rates_and_a_limit_can_change_the_winner():
    left_on = qm.solve(WASHER.replace({"policy.N": 0}))
    assert str(left_on).startswith("Leave the washer on all the time. Serve 4.7 baskets")
    assert qm.solve(WASHER).alternatives[0].policy == pytest.approx(left_on.policy, rel=1e-5)
    assert qm.solve(WASHER.replace({"limits.mean_wait": {"max": 0.3}})).policy["N"] == 0


def test_a_limit_on_a_wait_percentile_is_refused_with_the_reason():
    with pytest.raises(qm.InputError, match=r"limits\.wait_p95 cannot be used.*from simulation"):
        WASHER.replace({"limits.wait_p95": {"max": 1}})


def fault(name):
    return qm.load(DATA / "faults" / f"{name}.json")


def test_an_optimum_far_from_the_free_one_is_found_under_a_tail_limit():
    found = qm.solve(fault("missed_optimum"))
    assert found.policy == pytest.approx({"N": 9, "fast_rate": 3.01628, "slow_rate": 0}, rel=1e-5)
    assert found.cost == pytest.approx(1027.8775, rel=1e-7)


@pytest.mark.parametrize("name", ["slow_tail_limit", "slow_infeasible"])
def test_hard_limits_take_few_evaluations(name, monkeypatch):
    calls, assess = [], Problem.assess
    monkeypatch.setattr(Problem, "assess", lambda *args: calls.append(1) or assess(*args))
    if name == "slow_infeasible":
        with pytest.raises(qm.InfeasibleError, match="together"):
            qm.solve(fault(name))
    else:
        assert qm.solve(fault(name)).cost == pytest.approx(59.136813, rel=1e-7)
    assert len(calls) < 250


def harsh_scenario(seed):
    """Rates of very different sizes, and shapes for which a slow speed does all or nothing."""
    dice, scenario = Dice(seed), random_scenario("working_breakdowns", seed)
    shapes = [qm.Deterministic(1), qm.Gamma(1, 3), qm.Gamma(1, 0.15), qm.Lognormal(1, 2.5)]
    return scenario.replace(
        {
            "system.breakdown_rate": dice.between(1e-3, 5),
            "system.repair_rate": dice.between(5e-3, 10),
            "system.service": shapes[dice.rng.integers(4)],
            "system.slow_service": shapes[dice.rng.integers(4)],
            "costs.holding": dice.between(0.1, 100),
        }
    )


@given(seeds)
def test_no_policy_beats_the_optimum_of_a_harsh_scenario(seed):
    scenario = harsh_scenario(seed).replace({"costs.idle": 100})
    found, problem = qm.solve(scenario), problem_of(scenario)
    nudges = np.array([0.999, 1, 1.001])
    nearby = {
        "N": np.maximum(found.policy["N"] + np.arange(-1, 2), 0)[:, None, None],
        "fast_rate": found.policy["fast_rate"] * nudges[:, None],
        "slow_rate": found.policy["slow_rate"] * nudges,
    }
    for policies in every_policy(scenario), nearby:
        assert found.cost <= np.nanmin(problem.outcome(policies)["cost"]) * (1 + 1e-12)


@given(seeds)
def test_the_quick_bound_never_hides_a_cheaper_server_left_on(seed):
    scenario = harsh_scenario(seed)
    left_on = scenario.replace({"costs.idle": scenario.costs["busy"], "policy.N": 0})
    assert least_cost_left_on(problem_of(left_on)) <= solve_briefly(left_on).cost


def test_a_note_prices_leaving_it_on_only_where_that_is_cheaper():
    cluster, paper = qm.preset("working_breakdowns", "realistic"), qm.preset("working_breakdowns")
    found = qm.solve(cluster)
    taken = qm.solve(cluster.replace(found.offers[0].changes))
    assert taken.policy["N"] == 0
    assert f"would cost less: {taken.cost:.2f} USD" in found.notes[0]
    left_on = problem_of(paper.replace({"costs.idle": 300, "policy.N": 0}))
    assert least_cost_left_on(left_on) > qm.solve(paper).cost


@pytest.mark.parametrize(
    "vary",
    [
        {"system.arrival_rate": [0.5, 3, 9], "costs.setup": [0, 70, 900]},
        {"system.breakdown_rate": [0, 0.5], "system.slow_service.cv": [0.1, 1, 3]},
        {"costs.slow_rate": [0, 0.5], "costs.holding": [0, 1]},
        {"policy.fast_rate": [1, 9], "policy.slow_rate": [0, 3]},
        {"policy.N": [0, 1, 30], "costs.idle": [1, 90]},
    ],
)
def test_a_sweep_equals_single_solves(vary):
    for row in qm.sweep(WASHER, vary).to_rows():
        one = try_solve(WASHER, {key: row[key] for key in vary})
        assert row["cost"] == (one and pytest.approx(one.cost, rel=1e-12))
        assert row["policy"] == (one and pytest.approx(one.policy, rel=1e-5))


def test_the_search_follows_a_narrow_valley_along_the_edge_of_stability():
    scenario = qm.preset("working_breakdowns").replace({"costs.setup": 1e12})
    found = solve_briefly(scenario)
    assert found.measures["load"] > 0.999
    slow = found.policy["slow_rate"]
    for held in ({"N": 2700}, {"N": 2850}, {"slow_rate": 0.99 * slow}, {"slow_rate": 1.01 * slow}):
        assert found.cost < solve_briefly(scenario.replace({"policy": held})).cost
