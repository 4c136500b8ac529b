"""Optima, free and within limits, against brute force and against narrower searches."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.scenario.core import model_of
from queuemodels.scenario.stored import as_decision
from queuemodels.solving import numeric_policy, problem_of, solve_briefly
from tests.cases import KEYS, every_policy, random_scenario, seeds, with_random_options

pytestmark = pytest.mark.parametrize("model", KEYS)


def on_every_policy(scenario, *keys):
    outcome = problem_of(scenario).outcome(every_policy(scenario))
    return np.broadcast_arrays(*(outcome[key] for key in keys))


def limitable(scenario):
    """The model's measures, with one of each numbered kind that is quick on a dense grid."""
    model = model_of(scenario)
    quick = [kind.at(1).key for kind in model.numbered_measures() if not kind.excess]
    return [*model.measures(), *quick]


def with_random_limits(scenario, seed):
    """The scenario with limits that some policy meets, and the least cost among those that do."""
    rng = np.random.default_rng(seed)
    names = limitable(scenario)
    keys = rng.choice(names, min(rng.integers(1, 3), len(names)), replace=False).tolist()
    cost, *measures = on_every_policy(scenario, "cost", *keys)
    witness = tuple(rng.choice(np.argwhere(cost <= 1.6 * np.nanmin(cost))))
    limits, feasible = {}, np.isfinite(cost)
    for key, values in zip(keys, measures, strict=True):
        side = -1 if model_of(scenario).measure(key).higher_is_better else 1
        # A limit at the size of rounding errors would test those, not the search.
        if 1e-9 < values[witness] < 1e9:
            bound = float(values[witness] * (1 + side * 1e-4))
            limits[key] = {"max" if side > 0 else "min": bound}
            feasible &= side * values <= side * bound
    return scenario.replace({"limits": limits}), cost[feasible].min()


def any_scenario(model, seed, has_options, has_limits):
    scenario = random_scenario(model, seed)
    if has_options:
        scenario = with_random_options(scenario, seed)
    return with_random_limits(scenario, seed)[0] if has_limits else scenario


def tolerance(found):
    return 1e-9 + (found.optimality_gap or 0) + (1e-6 if found.scenario.limits else 0)


@given(seed=seeds, has_options=st.booleans())
def test_no_policy_beats_the_optimum(model, seed, has_options):
    scenario = any_scenario(model, seed, has_options, has_limits=False)
    found = solve_briefly(scenario)
    assert found.cost <= np.nanmin(on_every_policy(scenario, "cost")[0]) * (1 + 1e-9)
    held = solve_briefly(scenario.replace({"policy": found.policy}))
    assert found.cost == pytest.approx(held.cost)
    assert 0 <= (found.optimality_gap or 0) <= 1e-6


@settings(max_examples=20)
@given(seed=seeds, has_options=st.booleans())
def test_no_policy_within_the_limits_beats_the_optimum(model, seed, has_options):
    scenario, cheapest = with_random_limits(any_scenario(model, seed, has_options, False), seed)
    found = solve_briefly(scenario)
    assert found.cost <= cheapest * (1 + 1e-7)
    assert 0 <= (found.optimality_gap or 0) <= 1e-6
    for key, ends in scenario.limits.items():
        value = found.measure(key)  # NaN for the length of something that never happens
        assert not value < ends.get("min", 0) * (1 - 1e-11)
        assert not value > ends.get("max", np.inf) * (1 + 1e-11)


def scaled(decision, value, factor, ends):
    """A valid value near ``factor`` times another, at least a whole step away if it is whole."""
    moved = value * factor
    if decision.domain.integer:
        moved = np.ceil(moved + 0.5) if factor > 1 else np.floor(moved - 0.5)
    return as_decision(decision, float(np.clip(moved, *ends)))


@settings(max_examples=16)
@given(seed=seeds, has_options=st.booleans(), has_limits=st.booleans())
def test_holding_a_decision_never_beats_the_free_search(model, seed, has_options, has_limits):
    scenario = any_scenario(model, seed, has_options, has_limits)
    found, ranges = solve_briefly(scenario), problem_of(scenario).ranges
    rng = np.random.default_rng(seed)
    for decision in model_of(scenario).decisions:
        key, factor = decision.key, rng.choice([0, 0.5, 0.97, 1.03, 2])
        value = scaled(decision, min(numeric_policy(found)[key], 1e9), factor, ranges[key])
        # Holding one decision must not open the default ranges of the others.
        others = {
            d.key: dict(
                zip(("min", "max"), (as_decision(d, x) for x in ranges[d.key]), strict=True)
            )
            for d in model_of(scenario).decisions
            if d.domain.integer
        }
        try:
            held = solve_briefly(scenario.replace({"policy": {**others, key: value}}))
        except qm.InputError:  # nothing with that value is valid, stable and within the limits
            continue
        assert found.cost <= held.cost * (1 + tolerance(found))


@settings(max_examples=16)
@given(seed=seeds, has_options=st.booleans(), has_limits=st.booleans())
def test_narrowing_around_the_optimum_never_changes_it(model, seed, has_options, has_limits):
    scenario = any_scenario(model, seed, has_options, has_limits)
    found, ranges = solve_briefly(scenario), problem_of(scenario).ranges
    rng, narrowed = np.random.default_rng(seed), {}
    for decision in model_of(scenario).decisions:
        value, ends = numeric_policy(found)[decision.key], ranges[decision.key]
        down, up = 1 + rng.choice([0.001, 0.1, 2], 2)
        narrowed[decision.key] = {
            "min": scaled(decision, value, 1 / down, ends),
            "max": scaled(decision, value, up, ends),
        }
    again = solve_briefly(scenario.replace({"policy": narrowed}))
    assert again.cost == pytest.approx(found.cost, rel=tolerance(found))


def test_an_impossible_limit_reports_the_best_value(model):
    scenario = random_scenario(model, 0)
    decisions, grid = model_of(scenario).decisions, every_policy(scenario)
    # Without an end to the ranges, a measure may come as near to 0 as one likes.
    tops = {d.key: as_decision(d, float(np.max(grid[d.key]))) for d in decisions}
    scenario = scenario.replace(
        {f"policy.{key}": {**scenario.policy.get(key, {}), "max": top} for key, top in tops.items()}
    )
    key = next(k for k in limitable(scenario) if np.nanmin(on_every_policy(scenario, k)) > 1e-6)
    with pytest.raises(qm.InfeasibleError, match=rf"limits\.{key}\.max") as raised:
        qm.solve(scenario.replace({f"limits.{key}": {"max": 1e-12}}))
    best = float(str(raised.value).split("reached is ")[1].split()[0].rstrip(".").replace(",", ""))
    assert best <= np.nanmin(on_every_policy(scenario, key)) * (1 + 1e-5)
    qm.solve(scenario.replace({f"limits.{key}": {"max": best}}))
    with pytest.raises(qm.InfeasibleError):
        qm.solve(scenario.replace({f"limits.{key}": {"max": best * 0.9999}}))
