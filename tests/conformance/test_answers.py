import numpy as np
import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.distributions import Distribution
from queuemodels.models import MODELS
from queuemodels.models.framework.declarations import MAINTENANCE, QUEUES
from queuemodels.models.framework.state import CountedState, WaitingState
from queuemodels.scenario.core import model_of, parameters
from queuemodels.scenario.files import opening_preset, presets, to_json
from queuemodels.scenario.links import from_token, to_token
from queuemodels.scenario.options import options, with_option
from queuemodels.scenario.stored import as_number
from queuemodels.solving import outcome_of
from tests.cases import KEYS, ROOT, random_scenario, seeds, with_random_options

pytestmark = pytest.mark.parametrize("model", KEYS)


def test_what_is_declared_exists(model):
    assert (ROOT / "pages" / f"{model}.py").exists()
    assert MODELS[model].guide.group in (QUEUES, MAINTENANCE)
    assert bool(MODELS[model].counted) == issubclass(MODELS[model].state, CountedState)
    for scenario in presets(model).values():
        declared, found = model_of(scenario), qm.solve(scenario)
        assert declared.headline
        assert {*declared.headline, *declared.shares} <= found.measures.keys()
        assert {cost.per for cost in declared.costs} <= {*found.measures, *found.policy}
        assert set(declared.surface_axes) <= parameters(scenario).keys()


def test_the_opening_example_has_units_and_an_optimum_inside_its_ranges(model):
    scenario = opening_preset(model)
    found = qm.solve(scenario)
    assert all([scenario.name, scenario.time_unit, scenario.currency])
    assert [note for note in found.notes if "bound of its search" in note] == []
    for decision in model_of(scenario).decisions:
        assert decision.domain.low < as_number(found.policy[decision.key]) < decision.domain.high


def test_presets_survive_files_and_links(model):
    for scenario in presets(model).values():
        assert qm.load(to_json(scenario).encode()) == from_token(to_token(scenario)) == scenario


def test_every_option_can_be_switched_either_way_and_every_offer_taken(model):
    for scenario in presets(model).values():
        for option in options(scenario):
            switched = with_option(scenario, option.key, not option.is_on)
            assert (option.key in model_of(switched).given) != option.is_on
            assert np.isfinite(qm.solve(switched).cost)
        for offer in qm.solve(scenario).offers:
            assert np.isfinite(qm.solve(scenario.replace(offer.changes)).cost)


@given(seed=seeds)
def test_shares_parts_and_distribution_add_up(model, seed):
    found = qm.solve(with_random_options(random_scenario(model, seed), seed))
    declared = model_of(found.scenario)
    assert sum(found.cost_parts.values()) == pytest.approx(found.cost)
    if declared.shares:
        assert sum(found.measures[key] for key in declared.shares) == pytest.approx(1)
    if not declared.counted:
        with pytest.raises(qm.InputError, match="no queue"):
            found.distribution()
        return
    probabilities = found.distribution()
    assert probabilities.sum() == pytest.approx(1, abs=1e-7)
    mean = probabilities @ np.arange(len(probabilities))
    assert mean == pytest.approx(found.measures["mean_in_system"], rel=1e-5)
    for level in (0, 1, 7):
        tail = found.measure(f"p_more_than_{level}")
        assert tail == pytest.approx(1 - probabilities[: level + 1].sum(), abs=1e-9)


@settings(max_examples=5)
@given(seed=seeds)
def test_a_percentile_of_the_wait_is_exact_or_refused(model, seed):
    found = qm.solve(with_random_options(random_scenario(model, seed), seed))
    state = outcome_of(found).state
    if not isinstance(state, WaitingState):
        with pytest.raises(qm.InputError, match="wait_p90"):
            found.scenario.replace({"limits.wait_p90": {"max": 1}})
        return
    wait = found.measure("wait_p90")
    assert state.wait_within(wait * 1.001) >= 0.9
    assert wait == 0 or state.wait_within(wait * 0.999) <= 0.9


@pytest.mark.parametrize("factor", [1e-6, 1e6])
@pytest.mark.parametrize("seed", range(4))
def test_the_time_unit_does_not_matter(model, factor, seed):
    """Every number is converted as its declared unit says, so this checks those units too."""
    scenario = with_random_options(random_scenario(model, seed), seed)
    changes = {
        p.key: p.value * factor**p.dimension.time_power
        for p in parameters(scenario).values()
        if not p.decision and p.key.count(".") == 1
    }
    if MODELS[model].default_time_unit:  # time moves in slots, so only prices can change unit
        changes = {f"costs.{key}": price / factor for key, price in scenario.costs.items()}
    for key, value in scenario.system.items():
        if isinstance(value, Distribution):
            changes[f"system.{key}"] = value.with_mean(value.mean * factor)
    before, after = qm.solve(scenario), qm.solve(scenario.replace(changes))
    assert after.cost * factor == pytest.approx(before.cost, rel=1e-7)
    for key, value in before.policy.items():
        assert isinstance(value, float) or after.policy[key] == value
