import pytest

import queuemodels as qm
from tests.cases import reference_cases


@pytest.mark.parametrize("case", reference_cases(), ids=lambda case: case["name"])
def test_reference_case(case):
    scenario, expected = qm.Scenario.from_dict(case["scenario"]), case["expected"]
    found = qm.solve(scenario)
    assert found.cost == pytest.approx(expected["cost"], rel=1e-6)
    for key, value in expected["policy"].items():
        if not isinstance(value, float):
            assert found.policy[key] == value
    # Continuous optima are flat, so measures are compared at the reference policy itself.
    held = qm.solve(scenario.replace({"policy": expected["policy"]}))
    assert held.cost == pytest.approx(expected["cost"], rel=1e-6)
    assert held.measures["mean_in_system"] == pytest.approx(expected["mean_in_system"], rel=1e-6)
