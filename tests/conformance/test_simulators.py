import numpy as np
import pytest

import queuemodels as qm
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from queuemodels.simulation import sample_path
from tests.cases import KEYS, assert_agrees, random_scenario, with_random_options

pytestmark = pytest.mark.parametrize("model", KEYS)


@pytest.mark.parametrize("seed", range(6))
def test_random_scenarios(model, seed):
    scenario = random_scenario(model, seed)
    assert_agrees(with_random_options(scenario, seed) if seed % 2 else scenario, seed)


def test_the_opening_example_is_checked_in_every_state(model):
    scenario = opening_preset(model)
    assert_agrees(scenario)
    assert set(model_of(scenario).shares) <= qm.simulate(scenario).measures.keys()


def test_the_sample_path_moves_forward_through_named_states(model):
    path = sample_path(qm.solve(opening_preset(model)))
    assert (np.diff(path.times) >= 0).all()
    assert 0 <= path.states.min() <= path.states.max() < len(path.state_labels)
    assert {len(levels) for levels in path.levels.values()} == {len(path.times)}
