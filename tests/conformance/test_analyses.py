import numpy as np
import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.analysis import sensitivity
from queuemodels.analysis.axes import axis_values, usual_range
from queuemodels.analysis.curves import try_solve
from queuemodels.analysis.trade_off import tightening_steps
from queuemodels.scenario.core import find_parameter, model_of, parameters
from queuemodels.scenario.files import opening_preset
from queuemodels.scenario.stored import as_number
from tests.cases import KEYS, random_scenario, seeds, with_random_options

pytestmark = pytest.mark.parametrize("model", KEYS)


@pytest.mark.parametrize("held", [True, False])
@settings(max_examples=15)
@given(seed=seeds)
def test_grid_values_equal_single_solves(model, held, seed):
    rng = np.random.default_rng(seed)
    solution = qm.solve(with_random_options(random_scenario(model, seed), seed))
    scenario = solution.scenario.replace({"policy": solution.policy} if held else {})
    declared = model_of(scenario)
    if seed % 4 == 0:
        key = declared.headline[0]
        scenario = scenario.replace({f"limits.{key}": {"max": 1.1 * solution.measures[key]}})
    options = [key for key in parameters(scenario) if not key.endswith((".rate", ".low", ".high"))]
    keys = rng.choice(options, 2, replace=False).tolist()
    vary = {
        key: axis_values(find_parameter(scenario, key), *usual_range(solution, key), count)
        for key, count in zip(keys, (3, 2), strict=True)
    }
    measures = declared.measure_keys(scenario.system, {"mean_in_system": 0})[:6]
    for row in qm.sweep(scenario, vary, measures).to_rows():
        single = try_solve(scenario, {key: row[key] for key in keys})
        assert (row["cost"] is None) == (single is None)
        if single:
            assert row["cost"] == pytest.approx(single.cost, rel=1e-9)
            for key, value in single.policy.items():
                assert as_number(row["policy"][key]) == pytest.approx(as_number(value), rel=1e-6)
            for key in measures:
                value = np.nan if row[key] is None else row[key]
                assert value == pytest.approx(single.measure(key), rel=1e-6, abs=1e-8, nan_ok=True)


def test_derivatives_match_finite_differences(model):
    solution = qm.solve(opening_preset(model))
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


def test_better_service_costs_more(model):
    solution, lengths = qm.solve(opening_preset(model)), []
    declared = model_of(solution.scenario)
    for measure in map(declared.measure, declared.headline[:2]):
        steps = tightening_steps(
            solution, measure.key, lower_is_better=not measure.higher_is_better
        )
        gains = np.diff([step.measures[measure.key] for step in steps])
        assert (np.diff([step.cost for step in steps]) > 0).all()
        assert ((gains > 0) if measure.higher_is_better else (gains < 0)).all()
        lengths.append(len(steps))
    assert max(lengths) > 3
