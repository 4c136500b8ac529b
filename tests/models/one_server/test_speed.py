import numpy as np
import pytest

import queuemodels as qm


@pytest.mark.parametrize("preset", [("startup", "furnace"), ("batch_vacations", "paint_booth")])
@pytest.mark.parametrize("other", ["system.arrival_rate", "costs.setup"])
@pytest.mark.parametrize(
    ("decision", "values"), [("policy.N", [0, 1, 30]), ("policy.service_rate", [1.0, 6.0, 40.0])]
)
def test_one_decision_on_an_axis_and_the_other_chosen(preset, other, decision, values):
    scenario = qm.preset(*preset)
    others = [0.3, 1.5] if other.startswith("system") else [10, 900]
    grid = qm.sweep(scenario, {decision: values, other: others})
    for i, j in np.ndindex(grid.cost.shape):
        try:
            alone = qm.solve(scenario.replace({decision: values[i], other: others[j]}))
        except qm.OverloadError:
            assert np.isnan(grid.cost[i, j])
            continue
        assert grid.cost[i, j] == pytest.approx(alone.cost, rel=1e-12)
        assert {key: x[i, j] for key, x in grid.policy.items()} == pytest.approx(alone.policy)


@pytest.mark.parametrize(
    ("service", "key", "values"),
    [
        (qm.Uniform(0.1, 0.4), "low", [0.0, 0.2]),
        (qm.Lognormal(0.25, 1), "cv", [0.1, 2.0]),
        (qm.Erlang(0.25, 2), "k", [1, 30]),
    ],
)
def test_percentiles_over_the_shape_of_a_service_whose_rate_is_chosen(service, key, values):
    scenario = qm.preset("startup", "furnace").replace({"system.service": service})
    grid = qm.sweep(scenario, {f"system.service.{key}": values}, ["wait_p90"])
    for value, found in zip(values, grid["wait_p90"], strict=True):
        alone = qm.solve(scenario.replace({f"system.service.{key}": value}))
        assert found == pytest.approx(alone.measure("wait_p90"), rel=1e-5)
