import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.scenario.core import parameters
from queuemodels.scenario.files import presets
from tests.cases import KEYS

JUNK = st.sampled_from(
    [
        None,
        True,
        -1,
        0,
        1,
        2,
        0.5,
        1e-18,
        1e18,
        1e300,
        "",
        "x",
        [],
        [[]],
        [1, "a"],
        [[1], [1, 2]],
        {},
        {"max": 1},
    ]
)


def places(node, path=()):
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else []
    )
    return [path, *(found for key, child in children for found in places(child, (*path, key)))]


def solves_or_explains(make):
    try:
        found = qm.solve(make())
    except qm.InputError as error:
        assert "\n" not in str(error)
        assert "nan" not in str(error).split()
    else:
        json.dumps(found.to_dict(), allow_nan=False)
        assert not {"nan", "inf"} & set(re.findall("[a-z]+", " ".join([str(found), *found.notes])))
        assert min(found.cost, *found.measures.values()) >= 0


@pytest.mark.parametrize("model", KEYS)
@settings(max_examples=120)
@given(data=st.data())
def test_any_damage_gives_an_answer_or_a_message(model, data):
    raw = node = qm.preset(model, data.draw(st.sampled_from(list(presets(model))))).to_dict()
    *parents, last = data.draw(st.sampled_from(places(raw)[1:]))
    for key in parents:
        node = node[key]
    node[last] = data.draw(JUNK)
    solves_or_explains(lambda: qm.Scenario.from_dict(raw))


@pytest.mark.parametrize("model", KEYS)
@settings(max_examples=60)
@given(data=st.data())
def test_extreme_values_give_an_answer_or_a_message(model, data):
    scenario = qm.preset(model, data.draw(st.sampled_from(list(presets(model)))))
    extremes = st.sampled_from([0, 1e-18, 1e-9, 1e-3, 1, 3, 1e3, 1e9, 1e18])
    changes = data.draw(
        st.dictionaries(st.sampled_from(list(parameters(scenario))), extremes, max_size=3)
    )
    solves_or_explains(lambda: scenario.replace(changes))
