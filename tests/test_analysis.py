import numpy as np
import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.analysis import comparison, sensitivity
from queuemodels.analysis.axes import axis, usual_range
from queuemodels.analysis.curves import SLOPE, cost_curve, family, holding_note, try_solve
from queuemodels.analysis.limits import trade_off
from queuemodels.analysis.surfaces import SurfaceBuilder
from queuemodels.scenario.core import as_number, find_parameter, parameters
from tests.cases import KEYS, random_scenario, seeds


@pytest.mark.parametrize("model", KEYS)
@pytest.mark.parametrize("held", [True, False])
@settings(max_examples=15)
@given(seed=seeds)
def test_grid_values_equal_single_solves(model, held, seed):
    rng = np.random.default_rng(seed)
    solution = qm.solve(random_scenario(model, seed))
    scenario = solution.scenario.replace({"policy": solution.policy} if held else {})
    if seed % 4 == 0:
        limit = {"max": 1.1 * solution.measures["mean_in_system"]}
        scenario = scenario.replace({"limits.mean_in_system": limit})
    options = [key for key in parameters(scenario) if not key.endswith((".rate", ".low", ".high"))]
    keys = rng.choice(options, 2, replace=False).tolist()
    vary = {
        key: axis(find_parameter(scenario, key), *usual_range(solution, key), count)
        for key, count in zip(keys, (3, 2), strict=True)
    }
    grid = qm.sweep(scenario, vary, ["mean_wait", "p_more_than_1"])
    for row in grid.to_rows():
        single = try_solve(scenario, {key: row[key] for key in keys})
        assert (row["cost"] is None) == (single is None)
        if single:
            assert row["cost"] == pytest.approx(single.cost, rel=1e-9)
            for key, value in single.policy.items():
                assert as_number(row["policy"][key]) == pytest.approx(as_number(value), rel=1e-6)
            assert row["mean_wait"] == pytest.approx(single.measures["mean_wait"], rel=1e-6)
            assert row["p_more_than_1"] == pytest.approx(1 - single.distribution(2).sum(), abs=1e-8)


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


@pytest.mark.parametrize("model", KEYS)
def test_derivatives_match_finite_differences(model):
    solution = qm.solve(qm.preset(model, "realistic"))
    for effect in sensitivity.effects(solution):
        key, value = effect.parameter.key, effect.parameter.value
        if not effect.parameter.domain.integer:
            low, high = (
                qm.solve(solution.scenario.replace({key: value * f})).cost for f in (0.9997, 1.0003)
            )
            assert effect.elasticity == pytest.approx(
                (high - low) / 0.0006 / solution.cost, abs=2e-5
            )
        if key.startswith("costs."):  # the envelope theorem
            share = solution.cost_parts[key.removeprefix("costs.")] / solution.cost
            assert effect.elasticity == pytest.approx(share, abs=1e-5)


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

    checks = [(sensitivity.near_optimal_reach, is_near)] + [
        (sensitivity.optimal_reach, is_optimal)
    ] * bool(kept)
    for find, holds in checks:
        reach = find(solution, parameter)
        ends = [(end, out) for end, out in ((reach.low, 0.9999), (reach.high, 1.0001)) if end]
        assert ends
        for end, outwards in ends:
            assert holds(end)
            assert not holds(end * outwards)


def test_a_refined_surface_ends_as_the_sweep():
    solution = qm.solve(qm.preset("triadic_repair"))
    vary = {"policy.N": np.arange(2, 11), "policy.M": np.arange(3, 11)}
    builder = SurfaceBuilder(solution, vary, "cost", reoptimise=True)
    while not builder.is_complete:
        surface = builder.refine()
    expected = qm.sweep(solution.scenario.replace({"policy": {}}), vary).cost
    np.testing.assert_array_equal(surface.grid.cost, expected)
    assert surface.optimum[:2] == (4, 5)
    assert surface.treatment == "Q, μ re-optimised at each point"


def test_the_curve_marks_the_band_and_the_limit():
    solution = qm.solve(qm.preset("startup").replace({"limits.mean_in_system": {"max": 4}}))
    curve = cost_curve(solution, "N")
    assert curve.values[curve.feasible].tolist() == list(range(1, 9))
    assert curve.values[curve.near_optimal].tolist() == [8]


def test_holding_says_what_it_costs():
    scenario = qm.preset("startup")
    held = qm.solve(scenario.replace({"policy.N": 3}))
    assert f"cost {held.cost - qm.solve(scenario).cost:.2f} per time unit" in holding_note(held)


@pytest.mark.parametrize("model", KEYS)
def test_better_service_costs_more(model):
    steps = trade_off(qm.solve(qm.preset(model)), "mean_in_system", lower_is_better=True)
    assert len(steps) > 3
    assert (np.diff([step.cost for step in steps]) > 0).all()
    assert (np.diff([step.measures["mean_in_system"] for step in steps]) < 0).all()


def test_comparison_lists_only_what_differs():
    first = qm.preset("startup")
    second = first.replace({"costs.setup": 1000 + 1e-9, "policy.N": 4})
    assert comparison.differing_inputs([first, second]) == {
        "Setup cost (per switch-on)": ["1,000", "1,000.000000001"],
        "Switch-on threshold N": ["optimised", "4"],
    }


def test_never_is_infinite_in_a_grid_and_a_word_in_its_rows():
    grid = qm.sweep(qm.preset("age_replacement"), {"costs.planned": [70, 450]})
    assert grid.policy["age"][1] == as_number("never")
    assert grid.to_rows()[1]["policy"] == {"age": "never"}
