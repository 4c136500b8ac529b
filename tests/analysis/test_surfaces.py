import numpy as np
import pytest

import queuemodels as qm
from queuemodels.analysis.dead_ends import no_answer_label
from queuemodels.analysis.regions import MOST_REGIONS, policy_regions
from queuemodels.analysis.surfaces import SurfaceBuilder, surface_of, usual_axes
from queuemodels.analysis.sweeps import BREACH
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from tests.cases import KEYS

FURNACE, PAPER, LAMPS = (
    opening_preset("startup"),
    qm.preset("startup"),
    qm.preset("part_replacement", "lamps"),
)
RATE = "system.arrival_rate"


def usual_surface(scenario, keys=None):
    solution = qm.solve(scenario)
    axes = usual_axes(solution, keys or model_of(scenario).surface_axes)
    return SurfaceBuilder(solution, axes).build()


@pytest.mark.parametrize("model", KEYS)
def test_the_cheapest_is_what_a_solve_finds(model):
    surface = usual_surface(opening_preset(model))
    scenario, axes = surface.grid.scenario, surface.grid.axes
    freed = scenario.replace({key: None for key in axes if key.startswith("policy.")})
    inputs = {key: x for key, x in axes.items() if not key.startswith("policy.")}
    least = qm.sweep(freed, inputs).cost if inputs else qm.solve(freed).cost
    # A tenth of the narrowest band.
    assert surface.cheapest.ravel() == pytest.approx(least, rel=1e-3)


def test_the_cheapest_may_be_never_or_beyond_the_axis():
    failures = LAMPS.costs["planned"] * np.array([1.0, 1.2, 10, 20, 200])
    ages = LAMPS.system["lifetime"].mean * np.linspace(0.7, 0.9, 9)
    best = qm.sweep(LAMPS, {"costs.failure": failures})
    surface = surface_of(qm.sweep(LAMPS, {"policy.age": ages, "costs.failure": failures}), "cost")
    assert np.isinf(best["policy.age"][0]) and best["policy.age"][-1] < ages[0]
    assert surface.cheapest.ravel() == pytest.approx(best.cost, rel=0.01)
    assert surface.grid.axes["policy.age"][-1] == np.inf
    assert surface.excess()[-1, 0] == 0


@pytest.mark.parametrize(
    ("model", "limits"),
    [
        ("staffing", {"service_level": {"min": 0.95}}),
        ("part_replacement", {"failure_rate": {"max": 3e-4}}),
    ],
)
def test_under_a_limit_the_cheapest_keeps_it_and_the_rest_is_marked(model, limits):
    scenario = opening_preset(model).replace({"limits": limits})
    surface = usual_surface(scenario)
    (decision, x), (key, y) = surface.grid.axes.items()
    assert surface.cheapest.ravel() == pytest.approx(qm.sweep(scenario, {key: y}).cost, rel=2e-3)
    is_refused = np.isnan(qm.sweep(scenario, {decision: x[np.isfinite(x)], key: y}).cost)
    assert is_refused.any()
    np.testing.assert_array_equal(surface.grid.measures[BREACH][np.isfinite(x)] > 0, is_refused)


def test_a_refined_surface_ends_as_the_sweep():
    solution = qm.solve(qm.preset("triadic_repair"))
    vary = {"policy.N": np.arange(2, 11), "policy.M": np.arange(3, 11)}
    builder, sizes = SurfaceBuilder(solution, vary, reoptimise=True), set()
    while not builder.is_complete:
        if surface := builder.refine(0.002):
            sizes.add(surface.grid.cost.size)
    expected = qm.sweep(solution.scenario.replace({"policy": {}}), vary).cost
    np.testing.assert_array_equal(surface.grid.cost, expected)
    assert len(sizes) > 1
    assert surface.optimum[:2] == (4, 5)
    assert surface.treatment == "Q, μ re-optimised at each point"


@pytest.mark.parametrize("top", [1.6, 6], ids=["few policies", "many"])
def test_two_inputs_give_regions_named_for_the_policies_in_them(top):
    vary = {RATE: np.linspace(0.8, top, 12), "costs.setup": np.linspace(30, 12 * top**2 + 30, 12)}
    grid = qm.sweep(FURNACE, vary)
    regions = policy_regions(grid)
    assert 2 < len(regions) <= MOST_REGIONS + 1
    assert (sum(region.inside * 1 for region in regions) == 1).all()
    for name, inside, is_special in regions:
        ends = [0] if is_special else [int(n) for n in name.removeprefix("N = ").split("–")]
        found = grid["policy.N"][inside]
        assert (found.min(), found.max()) == (ends[0], ends[-1])


@pytest.mark.parametrize(
    ("changes", "vary", "label"),
    [
        ({}, {"costs.holding": [0, 1]}, "No finite optimum"),
        ({}, {RATE: [0.5, 2]}, "Unstable"),
        ({"limits.mean_wait.max": 5}, {"limits.mean_wait.max": [0.01, 10]}, "Beyond a limit"),
    ],
)
def test_a_stretch_without_an_answer_says_why(changes, vary, label):
    assert no_answer_label(qm.sweep(PAPER.replace(changes), vary)) == label


def test_a_sweep_takes_limits_and_quantities():
    line = opening_preset("staffing")
    grid = qm.sweep(line, {"limits.service_level.min": ["50%", "99%"]})
    singles = [qm.solve(line.replace({"limits.service_level.min": x})).cost for x in (0.5, 0.99)]
    assert grid.cost.tolist() == pytest.approx(singles)
    assert singles[0] < singles[1]
