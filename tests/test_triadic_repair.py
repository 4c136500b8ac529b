"""Call-outs in the repair shop, and cheaper policies outside its default search."""

import pytest

import queuemodels as qm
from queuemodels.scenario.files import opening_preset
from tests import chains
from tests.test_simulation import assert_agrees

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
