import pytest

import queuemodels as qm
from tests.cases import extended_cases, reference_cases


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


# Inverted transforms and the renewal function have references with fewer digits.
def _tolerance(scenario, key):
    if key.startswith("wait_p"):
        return 1e-3
    return 1e-5 if scenario.system.get("rule") == "block" else 1e-6


@pytest.mark.parametrize("case", extended_cases(), ids=lambda case: case["name"])
def test_case_beyond_the_papers(case):
    scenario, expected = qm.Scenario.from_dict(case["scenario"]), case["expected"]
    found, held = qm.solve(scenario), qm.solve(scenario.replace({"policy": expected["policy"]}))
    for one in found, held:
        assert one.cost == pytest.approx(expected["cost"], rel=_tolerance(scenario, "cost"))
    for key, value in expected["policy"].items():
        assert found.policy[key] == (
            pytest.approx(value, rel=1e-3) if type(value) is float else value
        )
    for key, value in expected["measures"].items():
        assert held.measure(key) == pytest.approx(value, rel=_tolerance(scenario, key))
