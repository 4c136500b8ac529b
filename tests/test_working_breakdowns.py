"""Leaving on the server that slows down when broken, and the search for its rates."""

import pytest

import queuemodels as qm
from queuemodels.scenario.files import opening_preset
from tests import chains
from tests.test_simulation import assert_agrees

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
    assert str(left_on).startswith("Leave the server on all the time. Serve at")
    assert qm.solve(WASHER).alternatives[0].policy == pytest.approx(left_on.policy, rel=1e-5)
    assert qm.solve(WASHER.replace({"limits.mean_wait": {"max": 0.3}})).policy["N"] == 0


def test_a_limit_on_a_wait_percentile_is_refused_with_the_reason():
    with pytest.raises(qm.InputError, match=r"limits\.wait_p95 cannot be used.*from simulation"):
        WASHER.replace({"limits.wait_p95": {"max": 1}})
