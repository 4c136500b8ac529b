import json

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import queuemodels as qm
from queuemodels.scenario import presets
from queuemodels.scenario.files import opening_preset
from queuemodels.simulation.framework.playback import Playback
from queuemodels.ui.drafts import Draft, View
from queuemodels.ui.tabs.watch import stretch_data
from tests.cases import KEYS, ROOT, random_scenario, with_random_options

pytestmark = pytest.mark.parametrize("model", KEYS)


def playback_of(scenario):
    steady = scenario.replace({"day": None})
    return Playback.of(steady, qm.solve(steady))


def test_the_tab_opens_with_two_lanes(model):
    page = AppTest.from_file(ROOT / "app.py", default_timeout=300)
    page.switch_page(f"pages/{model}.py")
    page.session_state[f"draft-{model}"] = Draft(opening_preset(model), view=View(tab="Watch"))
    sent = json.loads(page.run().get("bidi_component")[-1].proto.json)
    optimum, rival = sent["lanes"]
    assert optimum["exact"] < rival["exact"]


def test_a_long_run_reaches_the_exact_cost_in_both_lanes(model):
    for scenario in presets(model).values():
        playback = playback_of(scenario)
        lanes = stretch_data(playback, playback.stretch(playback.long_run))["lanes"]
        assert len(lanes) == 2
        for lane in lanes:
            shown = lane["bill"][-1] / lane["billedTime"][-1]
            assert shown == pytest.approx(lane["exact"], rel=0.02), (scenario.name, lane["label"])


@pytest.mark.parametrize("seed", range(4))
def test_whatever_is_shown_is_possible(model, seed):
    scenario = with_random_options(random_scenario(model, seed), seed)
    playback = playback_of(scenario if seed else opening_preset(model))
    data = stretch_data(playback, playback.stretch(seed=seed))
    json.dumps(data, allow_nan=False)
    for lane in data["lanes"]:
        assert lane["times"][0] == 0 < data["end"] <= lane["times"][-1]
        assert (np.diff(lane["times"]) > 0).all()
        charged = np.sum([amounts for _, amounts in lane["charges"]], axis=0)
        assert (np.diff(lane["bill"], prepend=0) - charged >= -1e-9 * lane["bill"][-1]).all()
        for place in lane["places"]:
            values = np.array(place["values"], float)
            assert np.nanmin(values) >= 0
            assert place["shape"] in ("line", "age") or values.max() <= place["size"]
