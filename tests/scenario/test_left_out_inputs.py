"""What does not happen may be left out."""

import pytest

import queuemodels as qm
from queuemodels.scenario.core import given_values
from queuemodels.scenario.examples import from_example, with_example_input
from queuemodels.scenario.files import opening_preset
from queuemodels.scenario.options import options, with_option
from tests.cases import KEYS, assert_agrees

TEXTBOOK = qm.Scenario(
    "startup", {"arrival_rate": 3, "service": qm.Exponential(rate=4)}, {"holding": 2, "setup": 75}
)


def test_a_textbook_n_policy_needs_four_numbers():
    def cost(n):  # holding the M/M/1 queue and (N − 1)/2 more, and one setup in each cycle
        return 2 * (3 + (n - 1) / 2) + 75 * 3 * (1 - 0.75) / n

    best = qm.solve(TEXTBOOK)
    assert len(given_values(TEXTBOOK)) == 4
    assert best.policy["N"] == min(range(1, 50), key=cost)
    assert best.cost == pytest.approx(cost(best.policy["N"]), rel=1e-12)
    assert list(best.cost_parts) == ["holding", "setup"]
    assert qm.Scenario.from_dict(TEXTBOOK.to_dict()) == TEXTBOOK


def bare(model):
    """The opening example without each input that has a neutral value, and with that value."""
    left_out = zeroed = opening_preset(model)
    for key, item in qm.models.MODELS[model].optional.items():
        if item.when_absent is not None:
            left_out = with_option(left_out, key, on=False)
            zeroed = zeroed.replace({key: item.when_absent})
    return left_out, zeroed


@pytest.mark.parametrize("model", KEYS)
def test_leaving_out_is_the_same_as_none(model):
    left_out, zeroed = map(qm.solve, bare(model))
    assert left_out.cost == pytest.approx(zeroed.cost, rel=1e-9)
    assert left_out.policy == pytest.approx(zeroed.policy, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["startup", "batch_vacations", "working_breakdowns"])
def test_a_server_that_never_breaks_is_simulated_and_reported(model):
    scenario = bare(model)[0].replace({"costs.idle": 9})
    assert_agrees(scenario)
    assert "while broken." not in str(qm.solve(scenario))
    assert "<html" in qm.report(scenario)


def test_the_waits_do_not_need_a_repair_time():
    never_breaks = TEXTBOOK.replace({"system.breakdown_rate": 0, "system.repair": qm.Gamma(2, 1)})
    waits = [qm.solve(one).measure("wait_p95") for one in (TEXTBOOK, never_breaks)]
    assert waits[0] == pytest.approx(waits[1], rel=1e-6)


def test_breakdowns_and_repairs_come_together():
    assert TEXTBOOK.replace({"system.breakdown_rate": 0}) == TEXTBOOK
    with pytest.raises(qm.InputError, match=r"system\.repair is missing"):
        qm.sweep(TEXTBOOK, {"system.breakdown_rate": [0, 0.1]})
    with pytest.raises(qm.InputError, match=r"system\.breakdown_rate is missing"):
        TEXTBOOK.replace({"system.repair": qm.Exponential(1)})


@pytest.mark.parametrize("model", KEYS)
def test_each_tick_adds_values_that_are_marked_and_have_an_answer(model):
    scenario = bare(model)[0].replace({"name": "Mine"})
    for option in options(scenario):
        if not option.is_on:
            wider = with_example_input(scenario, option.key)
            assert set(from_example(wider)) == given_values(wider).keys() - given_values(scenario)
            assert qm.solve(wider).cost > 0
