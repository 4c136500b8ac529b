import pytest

from queuemodels.charts.curves import cost_chart
from queuemodels.models import MODELS
from queuemodels.scenario.files import opening_preset
from queuemodels.scenario.scales import scale_of
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer.boxes import slide
from queuemodels.ui.explorer.component import _charts
from queuemodels.ui.explorer.curve_axes import CurveAxes
from queuemodels.ui.explorer.scene import Scene

KEY = "costs.holding"


def opened(model="startup"):
    scene = Scene(Draft(opening_preset(model)))
    assert scene.curve_axes
    return scene


def dragged(scene, key, factor):
    slide(scene.draft, scene.lines[key], key, scene.values[key] * factor)
    return Scene(scene.draft)


def fitted(scene):
    return CurveAxes.fitted_to(scene.curves[scene.decision], with_parts=False)


def test_the_axes_stay_when_the_slider_is_let_go():
    before = opened()
    after = dragged(before, KEY, 1.2)
    assert after.curve_axes == before.curve_axes != fitted(after)


def test_a_drag_far_away_gets_axes_of_its_own_and_the_way_back_the_first_ones():
    first = opened()
    far = dragged(first, KEY, 0.01)
    assert far.curve_axes == fitted(far) != first.curve_axes
    assert dragged(far, KEY, 110).curve_axes == first.curve_axes


def test_a_typed_value_gets_axes_of_its_own():
    before = opened()
    before.draft.change(KEY, 1.2 * before.values[KEY])
    after = Scene(before.draft)
    assert after.curve_axes == fitted(after) != before.curve_axes


@pytest.mark.parametrize("model", MODELS)
def test_the_answer_is_always_in_view(model):
    scene = opened(model)
    key = next(key for key in scene.inputs if key.startswith("costs."))
    for factor in (1.3, 3, 0.1, 0.5, 4):
        scene = dragged(scene, key, factor)
        bottom, top = scene.curve_chart().figure["layout"]["yaxis"]["range"]
        assert bottom <= scene.solution.cost * scale_of(scene.scenario, "cost").factor <= top


def test_every_point_of_the_kept_curve_can_be_tried():
    first = opened()
    after = dragged(first, KEY, 1.6)
    assert after.curves["N"].span != after.curve_axes.span == first.curve_axes.span
    assert _charts(after)["trial"] == _charts(first)["trial"]


@pytest.mark.parametrize("model", MODELS)
def test_fitted_axes_give_the_plain_chart(model):
    scene = opened(model)
    assert scene.curve_chart().to_json() == cost_chart(scene.curves[scene.decision]).to_json()
