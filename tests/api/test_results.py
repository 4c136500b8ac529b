"""Results as a notebook user meets them."""

import math

import numpy as np
import pytest
from plotly.graph_objects import Figure

import queuemodels as qm
from queuemodels.scenario import presets
from queuemodels.scenario.core import parameters
from queuemodels.scenario.files import opening_preset
from tests.cases import KEYS

HOSTILE = "<img src=x onerror=alert(1)>"
OVEN = qm.preset("startup")


def labelled(model):
    return opening_preset(model).replace(dict.fromkeys(["name", "time_unit", "currency"], HOSTILE))


def assert_at_home(result):
    page = result._repr_html_()
    assert len(repr(result)) < 300
    assert 1 < page.count("<tr>") <= 32
    assert "<img" not in page
    assert ">nan<" not in page
    figure = result.plot()
    assert isinstance(figure, Figure)
    assert figure.data
    assert len(result.to_frame()) > 0


@pytest.mark.slow
@pytest.mark.parametrize("model", KEYS)
def test_every_study_shows_itself(model):
    scenario = labelled(model)
    best, price = qm.solve(scenario), f"costs.{next(iter(scenario.costs))}"
    dearer = scenario.replace({price: 2 * parameters(scenario)[price].value})
    assert_at_home(qm.sweep(scenario, {price: iter([1, 2, 3])}))
    assert_at_home(qm.cost_curve(best))
    assert_at_home(qm.sensitivity(best))
    assert_at_home(qm.safe_ranges(best, price))
    assert_at_home(qm.trade_off(best))
    assert_at_home(qm.compare([best, dearer]))
    assert_at_home(qm.compare({"group": best, HOSTILE: OVEN}))


@pytest.mark.parametrize("model", KEYS)
def test_a_model_is_described_by_the_keys_that_it_uses(model):
    described = qm.describe(model)
    assert described.index.is_unique
    assert not described.map(lambda text: "{" in text).any(axis=None)
    assert qm.list_models().loc[model, "presets"] == list(presets(model))
    for scenario in presets(model).values():
        best = qm.solve(scenario)
        sections = {"system": scenario.system, "costs": scenario.costs, "policy": best.policy}
        used = {f"{name}.{key}" for name, section in sections.items() for key in section}
        assert used | (best.measures.keys() - scenario.limits.keys()) <= set(described.index)


@pytest.mark.parametrize("model", KEYS)
def test_a_solution_and_its_simulation_show_themselves(model):
    best = qm.solve(labelled(model))
    assert_at_home(best)
    assert "<img" not in best.scenario._repr_html_()
    run = qm.simulate(best, precision=0.1)
    assert_at_home(run)
    assert all(best.plot(decision).data for decision in best.policy)


def test_a_policy_that_lies_on_no_cost_curve_is_still_drawn():
    for model, changes in [
        ("startup", {"costs.idle": 0}),
        ("age_replacement", {"policy.age": "never"}),
    ]:
        best = qm.solve(qm.preset(model).replace(changes))
        assert_at_home(best)
        assert_at_home(qm.simulate(best, precision=0.1))


def test_a_solution_stands_in_for_its_scenario_and_a_generator_for_a_seed():
    by_number = qm.simulate(OVEN, 7)
    assert qm.simulate(qm.solve(OVEN), rng := np.random.default_rng(7)).cost == by_number.cost
    assert qm.simulate(OVEN, rng).cost != by_number.cost


@pytest.mark.parametrize(
    "use",
    [qm.solve, qm.simulate, qm.cost_curve, lambda s: qm.sweep(s, {"costs.off": [1]})],
)
def test_a_scenario_changed_in_place_is_checked(use):
    oven = qm.preset("startup")
    oven.system["arrival_rate"] = -0.3
    with pytest.raises(qm.InputError, match=r"system\.arrival_rate must be a number above 0"):
        use(oven)


def test_inputs_added_in_place_are_converted_and_can_be_replaced():
    full = qm.preset("startup", "furnace")
    edited = full.replace({"system.breakdown_rate": None})
    assert "breakdown_rate" not in edited.in_time_unit("day").system
    edited.system.update(full.system)
    edited.costs.update(full.costs)
    assert edited.in_time_unit("day") == full.in_time_unit("day")
    assert edited.replace({"system.repair.mean": 4}) == full.replace({"system.repair.mean": 4})


def test_a_scenario_changed_in_place_solves_and_leaves_earlier_answers_alone():
    oven = qm.preset("startup")
    before = qm.solve(oven)
    oven.costs["setup"] = 4000
    assert qm.solve(oven).cost == cost_with({"costs.setup": 4000})
    assert before.scenario == OVEN


def cost_with(changes):
    return qm.solve(OVEN.replace(changes)).cost


def test_studies_agree_with_single_solves():
    for row in qm.cost_curve(OVEN).to_frame().itertuples():
        assert row.cost == pytest.approx(cost_with({"policy.N": row.N}))
    for row in qm.sensitivity(OVEN, 0.2).to_frame().itertuples():
        if isinstance(row.value, float) and not row.key.endswith(".k"):
            assert row.cost_above == pytest.approx(cost_with({row.key: 1.2 * row.value}))
    for row in qm.trade_off(OVEN, "mean_wait").to_frame().itertuples():
        limit = {"max": row.mean_wait * (1 + 1e-9)}
        assert row.cost == pytest.approx(cost_with({"limits.mean_wait": limit}))


def test_the_policy_changes_at_the_ends_of_its_safe_range():
    ranges = qm.safe_ranges(OVEN, ["costs.setup", "costs.busy"]).to_frame()
    setup, busy = ranges.itertuples()
    low, high = setup.optimal_from, setup.optimal_to
    costs = [0.999 * low, 1.001 * low, 0.999 * high, 1.001 * high]
    assert qm.sweep(OVEN, {"costs.setup": costs})["policy.N"].tolist() == [8, 9, 9, 10]
    assert (busy.optimal_from, busy.optimal_to) == (0, math.inf)


def test_a_sweep_is_drawn_as_curves_or_as_a_surface():
    def drawn(rates, **how):
        vary = {"policy.N": range(1, 20), "system.arrival_rate": np.linspace(0.1, 1.2, rates)}
        grid = qm.sweep(OVEN, vary, "mean_wait")
        assert_at_home(grid)
        return [trace.type for trace in grid.plot("mean_wait", **how).data]

    assert drawn(3) == ["scatter"] * 3
    assert {"heatmap", "contour"} & set(drawn(20))
    assert "surface" in drawn(20, in_3d=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qm.solve(OVEN.to_dict()), "scenario must be a Scenario .* not dict"),
        (lambda: qm.solve(OVEN).measure(95), "key must be"),
        (lambda: qm.solve(OVEN).distribution(tail="small"), "tail must be"),
        (lambda: qm.simulate(None), "scenario must be .* not None"),
        (lambda: qm.simulate(OVEN, seed="1"), "seed must be a whole number or a NumPy Generator"),
        (lambda: qm.simulate(OVEN, max_seconds=0), "max_seconds must be"),
        (lambda: qm.simulate(OVEN).plot("waits"), "Did you mean 'wait'"),
        (lambda: OVEN.replace("costs.off"), "changes must be a dictionary"),
        (lambda: OVEN.replace({1: 2}), "each key of changes"),
        (lambda: qm.preset(["startup"]), "model must be a model's name, not list"),
        (lambda: qm.preset("startup", []), "which must be"),
        (lambda: qm.load(3), "source must be"),
        (lambda: qm.save("oven.json", OVEN), "path must be"),
        (lambda: qm.save(qm.solve(OVEN), "oven.json"), "scenarios must be"),
        (lambda: qm.save([OVEN, None], "oven.json"), "each of scenarios must be"),
        (lambda: qm.apply_fits("startup", {}), "scenario must be"),
        (lambda: qm.bootstrap(OVEN, []), "fits must be"),
        (lambda: qm.fit(None), "source.? must be"),
        (lambda: qm.sweep("startup", {}), "scenario must be a Scenario .* not str"),
        (lambda: qm.sweep(OVEN, ["costs.off"]), "vary must be a dictionary .* not list"),
        (lambda: qm.sweep(OVEN, {"costs.off": 3}), "costs.off must be a list"),
        (lambda: qm.sweep(OVEN, {"costs.off": [3]}, 3), "measures must be"),
        (lambda: qm.sweep(OVEN, {"costs.off": [3]}, progress=True), "progress must be"),
        (lambda: qm.sweep(OVEN, {"costs.off": [3]}).plot("N"), "Valid: cost, policy.N"),
        (lambda: qm.cost_curve(OVEN, "age"), "unknown decision 'age'"),
        (lambda: qm.sensitivity(OVEN, 10), "change must be"),
        (lambda: qm.safe_ranges(OVEN, "policy.N"), "keys must name inputs"),
        (lambda: qm.trade_off(OVEN, "wait"), "unknown measure"),
        (lambda: qm.compare(OVEN), "scenarios must be a list"),
        (lambda: qm.compare([OVEN, 3]), "each of scenarios must be"),
        (lambda: qm.describe("start"), "Did you mean 'startup'"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(qm.InputError, match=message):
        call()


@pytest.mark.parametrize("name", presets("staffing"))
def test_a_sweep_under_limits_in_one_call_equals_single_solves(name):
    scenario = qm.preset("staffing", name).replace({"day": None})
    rates = scenario.system["arrival_rate"] * np.geomspace(0.01, 30, 6)
    vary = {"system.arrival_rate": rates, "system.service_rate": [0.05, 0.3, 4.0]}
    for row in qm.sweep(scenario, vary).to_rows():
        try:
            best = qm.solve(scenario.replace({key: row[key] for key in vary}))
        except qm.InputError:
            assert row["cost"] is None
        else:
            assert (row["policy"], row["cost"]) == (best.policy, pytest.approx(best.cost))
