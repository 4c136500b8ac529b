import numpy as np
import pytest

import queuemodels as qm
from queuemodels.analysis import comparison, sensitivity
from queuemodels.analysis.curves import SLOPE, curve_along, family, holding_note
from queuemodels.scenario.core import find_parameter
from queuemodels.scenario.stored import as_number


@pytest.mark.parametrize("policy", [{}, {"N": 26}], ids=["optimised", "held"])
@pytest.mark.parametrize("batch", [qm.GeometricBatch(2), qm.FixedBatch(3)], ids=str)
@pytest.mark.parametrize("key", ["system.vacation.mean", "system.vacation.cv"])
def test_a_large_grid_of_vacations_equals_single_solves(key, batch, policy):
    changes = {"system.vacation": qm.Lognormal(5, 1), "system.batch": batch, "policy": policy}
    scenario = qm.preset("batch_vacations").replace(changes)
    vary = {"system.arrival_rate": np.linspace(0.05, 0.5, 40), key: np.linspace(0.2, 4, 40)}
    for row in qm.sweep(scenario, vary).to_rows()[::67]:
        single = qm.solve(scenario.replace({name: row[name] for name in vary}))
        assert row["cost"] == pytest.approx(single.cost, rel=1e-9)
        assert row["policy"] == single.policy


def test_a_grid_across_a_uniforms_ends_has_no_value_where_they_cross():
    scenario = qm.preset("batch_vacations").replace({"system.vacation": qm.Uniform(1, 3)})
    grid = qm.sweep(scenario, {"system.vacation.low": [0, 2, 4]})
    assert grid.cost[1] == pytest.approx(
        qm.solve(scenario.replace({"system.vacation.low": 2})).cost
    )
    assert np.isnan(grid.cost[2])


def test_the_largest_grid_is_allowed_and_no_more():
    scenario = qm.preset("startup")
    grid = qm.sweep(
        scenario, {"policy.N": range(1, 251), "system.arrival_rate": np.linspace(0.1, 2, 250)}
    )
    assert grid.cost.shape == (250, 250)
    assert np.isnan(grid.cost[:, -1]).all()
    with pytest.raises(qm.InputError, match="250×250"):
        qm.sweep(scenario, {"policy.N": range(1, 252), "costs.holding": range(1, 251)})


def test_slope_curves_match_the_derivative():
    scenario = qm.preset("startup").replace({"policy.N": 3, "system.breakdown_rate": 0})
    scenario = scenario.replace({"system.startup": qm.Deterministic(0)})
    rates = np.array([0.2, 0.5])
    slope = family(scenario, {"system.arrival_rate": rates}, (SLOPE,))[SLOPE]
    assert slope == pytest.approx(5 / (1 - rates) ** 2 + 1000 * (1 - 2 * rates) / 3 - 60 + 50)


@pytest.mark.parametrize(
    ("model", "key"),
    [
        ("startup", "system.arrival_rate"),
        ("startup", "costs.setup"),
        ("batch_vacations", "costs.holding"),
        ("working_breakdowns", "system.arrival_rate"),
        ("triadic_repair", "costs.two_busy"),
        ("age_replacement", "costs.planned"),
    ],
)
def test_ranges_end_where_the_policy_changes(model, key):
    scenario = qm.preset(model, "realistic" if model == "triadic_repair" else "paper")
    solution = qm.solve(scenario)
    parameter, kept = find_parameter(scenario, key), sensitivity.discrete_part(solution)

    def is_optimal(value):
        return kept.items() <= qm.solve(scenario.replace({key: value})).policy.items()

    def is_near(value):
        moved = scenario.replace({key: value})
        return (
            qm.solve(moved.replace({"policy": solution.policy})).cost <= 1.01 * qm.solve(moved).cost
        )

    checks = [(sensitivity.near_optimal_reach, is_near)]
    if kept:
        checks.append((sensitivity.optimal_reach, is_optimal))
    for find, holds in checks:
        reach = find(solution, parameter)
        ends = [(end, out) for end, out in ((reach.low, 0.9999), (reach.high, 1.0001)) if end]
        assert ends
        for end, outwards in ends:
            assert holds(end)
            assert not holds(end * outwards)


def test_the_curve_marks_the_band_and_the_limit():
    solution = qm.solve(qm.preset("startup").replace({"limits.mean_in_system": {"max": 4}}))
    curve = curve_along(solution, "N")
    assert curve.values[curve.feasible].tolist() == list(range(1, 9))
    assert curve.values[curve.near_optimal].tolist() == [8]


def test_holding_says_what_it_costs():
    scenario = qm.preset("startup")
    held = qm.solve(scenario.replace({"policy.N": 3}))
    assert f"cost {held.cost - qm.solve(scenario).cost:.2f} per time unit" in holding_note(held)


def test_comparison_lists_only_what_differs():
    first = qm.preset("startup")
    second = first.replace({"costs.setup": 1000 + 1e-9, "policy.N": 4})
    assert comparison.differing_inputs([first, second]) == {
        "Setup cost (per switch-on)": ["1,000", "1,000.000000001"],
        "Switch-on threshold N (jobs)": ["optimised", "4"],
    }


def test_never_is_infinite_in_a_grid_and_a_word_in_its_rows():
    grid = qm.sweep(qm.preset("age_replacement"), {"costs.planned": [70, 450]})
    assert grid.policy["age"][1] == as_number("never")
    assert grid.to_rows()[1]["policy"] == {"age": "never"}


def test_the_trade_off_hides_no_cheap_policy_under_a_tall_step():
    """The last digits of a service level take many servers, and the first of them only one."""
    desk = qm.preset("staffing", "realistic")
    steps = qm.trade_off(desk, "service_level").to_frame()
    for level in (0.95, 0.997, 0.999):
        drawn = steps["cost"][steps["service_level"] >= level].min()
        least = qm.solve(desk.replace({"limits.service_level": {"min": level}})).cost
        assert drawn == pytest.approx(least, rel=0.05)
