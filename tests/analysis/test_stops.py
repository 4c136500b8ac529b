import pytest

import queuemodels as qm
from queuemodels.analysis import stops
from queuemodels.models import MODELS
from queuemodels.scenario import presets
from queuemodels.scenario.core import parameters
from queuemodels.scenario.files import opening_preset
from queuemodels.solving import Solution, numeric_policy, solve

PRESETS = [(m, name) for m in MODELS for name, preset in presets(m).items() if not preset.day]


def outcome(attempt):
    try:
        return attempt()
    except qm.InputError as error:
        return error


def assert_as_single_solves(scenario, key, values):
    for value, together in zip(values, stops.solve_stops(scenario, key, values), strict=False):
        alone = outcome(lambda value=value: solve(scenario.replace({key: value})))
        assert (type(together), str(together)) == (type(alone), str(alone)), (key, value)
        if isinstance(alone, Solution):
            assert together.notes == alone.notes, (key, value)
            assert together.cost == pytest.approx(alone.cost, rel=1e-10)
            assert numeric_policy(together) == pytest.approx(
                numeric_policy(alone), rel=1e-5, abs=1e-9
            )
            rivals = [[other.cost for other in one.alternatives] for one in (together, alone)]
            assert rivals[0] == pytest.approx(rivals[1], rel=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(("model", "name"), PRESETS)
def test_stops_solved_together_equal_single_solves(model, name):
    scenario = qm.preset(model, name)
    for key, parameter in parameters(scenario).items():
        if not parameter.decision:
            values = [(parameter.value or 1) * factor for factor in (0.05, 0.7, 4)]
            values = [round(x) for x in values] if parameter.domain.integer else values
            assert_as_single_solves(scenario, key, values)


@pytest.mark.parametrize(
    "changes",
    [
        {"policy.N": 4},
        {"policy.N": {"min": 0, "max": 6}},
        {"limits.mean_wait.max": 3},
        {"costs.speed": None},
    ],
    ids=str,
)
def test_held_decisions_ranges_and_limits_are_kept(changes):
    scenario = opening_preset("startup").replace(changes)
    assert_as_single_solves(scenario, "system.arrival_rate", [0.2, 1, 2.5, 3.9, 6])
    assert_as_single_solves(scenario, "costs.holding", [0.1, 2, 0, 5])


def test_a_batch_needs_no_single_search(monkeypatch):
    monkeypatch.setattr(stops, "solve", None)
    found = stops.solve_stops(opening_preset("working_breakdowns"), "costs.holding", [1, 2, 3, 9])
    assert [type(solution) for solution in found] == [Solution] * 4
