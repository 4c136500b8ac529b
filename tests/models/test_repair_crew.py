import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import queuemodels as qm
from queuemodels.models.repair_crew import search
from queuemodels.solving import problem_of
from tests import chains
from tests.cases import assert_agrees, every_policy, random_scenario, seeds

DEPOT = qm.preset("repair_crew")


def fleet_chain(needed, failure, repair, repairers, spares):
    """States (running, on the shelf, broken)."""

    def moves(state):
        running, shelf, broken = state
        failed = (running, shelf - 1) if shelf else (running - 1, 0)
        mended = (running, shelf + 1) if running == needed else (running + 1, 0)
        yield (*failed, broken + 1), running * failure
        yield (*mended, broken - 1), min(broken, repairers) * repair

    return chains.stationary((needed, spares, 0), moves)


@given(seeds)
def test_the_fleet_matches_its_markov_chain(seed):
    rng, scenario = np.random.default_rng(seed), random_scenario("repair_crew", seed)
    policy = {"repairers": int(rng.integers(1, 9)), "spares": int(rng.integers(0, 9))}
    chain = fleet_chain(*scenario.system.values(), *policy.values())
    found, needed = qm.solve(scenario.replace({"policy": policy})), scenario.system["machines"]
    assert found.distribution(40) == pytest.approx(chains.marginal(chain, 2, 40), abs=1e-11)
    running = sum(p * state[0] for state, p in chain.items())
    waiting = sum(p * max(state[2] - policy["repairers"], 0) for state, p in chain.items())
    assert found.measures["availability"] == pytest.approx(running / needed)
    assert found.measures["mean_waiting"] == pytest.approx(waiting, abs=1e-10)
    assert found.measures["p_all_running"] == pytest.approx(chains.share(chain, needed), abs=1e-11)


def test_with_a_repairer_each_the_number_broken_is_binomial():
    size, down = 20_000, 0.03 / 0.63
    found = qm.solve(
        DEPOT.replace({"system.machines": size, "policy": {"repairers": size, "spares": 0}})
    )
    expected = stats.binom.pmf(np.arange(2000), size, down)
    assert found.distribution(2000) == pytest.approx(expected, abs=1e-12)
    assert found.measures["availability"] == pytest.approx(1 - down, rel=1e-10)


@pytest.mark.parametrize(("repairers", "spares"), [(1, 0), (100, 9000), (250, 20_000), (9000, 3)])
def test_failures_balance_repairs_in_a_large_fleet(repairers, spares):
    policy = {"repairers": repairers, "spares": spares}
    found = qm.solve(DEPOT.replace({"system.machines": 5000, "policy": policy})).measures
    assert found["failure_rate"] == pytest.approx(0.6 * repairers * found["utilisation"], rel=1e-9)


@given(seeds)
def test_every_measure_moves_one_way_with_each_decision(seed):
    """The search's bounds rest on this."""
    scenario = random_scenario("repair_crew", seed)
    problem = problem_of(scenario)
    outcome = problem.outcome(every_policy(scenario))
    for key in [*problem.model.measures(), "p_more_than_4"]:
        for axis in (0, 1):
            steps = np.diff(outcome[key], axis=axis) / outcome[key].max()
            assert steps.min() > -1e-12 or steps.max() < 1e-12, key


@pytest.mark.parametrize(
    "limits", [{}, {"p_all_running": {"min": 0.999}}, {"utilisation": {"min": 0.6, "max": 0.8}}]
)
def test_a_large_fleet_is_searched_in_full(limits):
    scenario = DEPOT.replace({"system.machines": 900, "limits": limits})
    grid = {"repairers": np.arange(20, 80)[:, None], "spares": np.arange(0, 160, 1)}
    cheapest = problem_of(scenario).feasible_objective(grid).min()
    assert qm.solve(scenario).cost == pytest.approx(cheapest, rel=1e-12)


@given(seeds)
def test_bounding_finds_what_trying_everything_does(seed):
    scenario = random_scenario("repair_crew", seed)
    tried = qm.solve(scenario).policy
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_ALL_AT_ONCE", 0)
        assert qm.solve(scenario).policy == tried


def test_the_answer_stands_beside_having_no_spares():
    found, bare = qm.solve(DEPOT), qm.solve(DEPOT.replace({"policy.spares": 0}))
    assert found.alternatives[0].cost == pytest.approx(bare.cost)
    assert str(found).endswith("less than having no spares.")
    assert "and keep no spares." in str(bare)


def test_free_spares_are_fine_when_only_a_limit_needs_them():
    changes = {"costs.downtime": 0, "costs.spare": 0, "limits.p_all_running": {"min": 0.99}}
    found = qm.solve(DEPOT.replace({**changes, "system.failure_rate": 0.035}))
    assert found.policy["repairers"] == 4  # the work is that of 3.5
    with pytest.raises(qm.InfeasibleError):
        fewer = {"repairers": 4, "spares": found.policy["spares"] - 1}
        qm.solve(found.scenario.replace({"policy": fewer}))


def test_a_crew_that_never_catches_up_is_pointed_out():
    found = qm.solve(DEPOT.replace({"costs.downtime": 5}))
    assert found.policy == {"repairers": 1, "spares": 0}
    assert "67% of the fleet is missing" in found.notes[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"costs.spare": 0}, "spares are free.*give it a max"),
        ({"costs.repairer": 0}, "repairers are free.*give it a max"),
        ({"system.machines": 20_001}, "from 1 to 20,000"),
        ({"policy.repairers": 0}, "from 1 to 20,000"),
        ({"policy.repairers": 1, "limits.availability": {"min": 0.9}}, "highest.*33.33"),
    ],
)
def test_bad_input_names_the_remedy(changes, message):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(DEPOT.replace(changes))


@pytest.mark.parametrize(
    "changes",
    [{"system.machines": 1}, {"system.machines": 2000}, {"policy": {"repairers": 1, "spares": 0}}],
)
def test_the_simulator_agrees_in_corners(changes):
    assert_agrees(DEPOT.replace(changes))


def test_a_run_that_was_never_short_does_not_claim_an_exact_cost():
    scenario = DEPOT.replace({"policy": {"repairers": 12, "spares": 20}})
    run = qm.simulate(scenario)
    assert run.measures["mean_missing"].mean == 0
    assert qm.solve(scenario).cost in run.cost
