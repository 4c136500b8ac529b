"""Call-outs in the repair shop, and cheaper policies outside its default search."""

import pytest
from hypothesis import given

import queuemodels as qm
from queuemodels.models.triadic_repair.search import affordable
from queuemodels.scenario.files import opening_preset
from queuemodels.solving import problem_of
from tests import chains
from tests.cases import assert_agrees, every_policy, random_scenario, seeds, with_random_options

LOOMS = opening_preset("triadic_repair")


def test_each_call_of_either_repairer_is_paid_for():
    found = qm.solve(LOOMS)
    rules = 24, 0.01, *found.policy.values()
    moves = chains.triadic_moves(*rules)
    calls = sum(
        p * chance
        for state, p in chains.triadic_chain(*rules).items()
        for (crew, _), chance in moves(state)
        if crew > state[0]
    )
    assert found.cost_parts["call_out"] == pytest.approx(900 * calls / 24, rel=1e-9)


def test_the_simulator_charges_for_call_outs():
    assert_agrees(LOOMS.replace({"costs.call_out": 20_000, "policy": qm.solve(LOOMS).policy}))


def test_the_opening_example_uses_both_repairers():
    found = qm.solve(LOOMS)
    assert found.notes == ()
    assert found.measures["p_two"] > 0.15
    assert found.measures["availability"] > 0.8


@given(seeds)
def test_the_note_finds_the_cheapest_valid_policy_and_its_offer_reaches_it(seed):
    scenario = with_random_options(random_scenario("triadic_repair", seed), seed)
    found = qm.solve(scenario.replace({"policy": {}}))
    repairs = {"min": min(scenario.system["failure_probability"] / 10, 0.01), "max": 1}
    widest = {"Q": {"min": 1}, "M": {"max": scenario.system["machines"]}}
    best = qm.solve(scenario.replace({"policy": {**widest, "repair_probability": repairs}}))
    taken = qm.solve(found.scenario.replace(found.offers[0].changes)) if found.offers else found
    assert taken.cost <= best.cost * (1 + 1e-9)
    assert [other.cost for other in found.alternatives] in ([], [pytest.approx(taken.cost)])
    assert taken.offers == ()


def test_the_note_gives_the_policy_and_its_cost():
    found = qm.solve(LOOMS.replace({"policy": {}}))
    note = found.notes[-1]
    assert found.policy["Q"] >= 3
    assert f"Q = 2, N = 3, M = 9, 1/μ = 5.719 hours costs {qm.solve(LOOMS).cost:.2f} EUR" in note
    assert "give policy.Q a min of 1." in note


@pytest.mark.parametrize(
    ("changes", "offered"),
    [
        ({"policy.Q": {"min": 3}}, None),
        ({"policy.Q": 3}, None),
        ({"policy.Q": {"max": 5}}, {"policy.Q": {"min": 1, "max": 5}}),
        ({"costs.two_busy": 1e4}, {"policy.M": {"max": 24}}),
        ({"costs.two_busy": 1e4, "policy.M": {"max": 23}}, None),
        ({"costs.repair_speed": 0, "policy.M": 9}, {"policy.repair_probability": {"max": 1}}),
        (
            {"system.failure_probability": 2e-4, "costs.repair_speed": 25_000},
            {"policy.repair_probability": {"min": 1e-5}},
        ),
    ],
)
def test_only_the_ends_left_open_are_widened(changes, offered):
    offers = qm.solve(LOOMS.replace(changes)).offers
    assert [offer.changes for offer in offers] == ([offered] if offered else [])


@given(seeds)
def test_no_repair_probability_that_the_bound_drops_is_cheap_enough(seed):
    scenario = with_random_options(random_scenario("triadic_repair", seed), seed)
    problem, policies = problem_of(scenario), every_policy(scenario)
    costs = problem.outcome(policies)["cost"].min(axis=0)
    for repair, cost in list(zip(policies["repair_probability"], costs, strict=True))[::20]:
        low, high = affordable(problem, (0.01, 0.99), cost)
        assert low <= repair <= high
