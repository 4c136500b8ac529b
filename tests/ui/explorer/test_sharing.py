import pytest

from queuemodels.models import MODELS
from queuemodels.scenario.files import opening_preset
from queuemodels.ui.display import drawable
from queuemodels.ui.drafts import Draft, View
from queuemodels.ui.explorer import frames, prefetch
from queuemodels.ui.explorer.boxes import slide
from queuemodels.ui.explorer.prefetch import Prefetcher, Request
from queuemodels.ui.explorer.scene import EXPLORE, Scene
from queuemodels.ui.explorer.shared_cache import BoundedCache

FURNACE, KEY = opening_preset("startup"), "costs.holding"


@pytest.fixture(autouse=True)
def cache(monkeypatch):
    monkeypatch.setattr(frames, "shared", BoundedCache(10**8))
    monkeypatch.setattr(frames, "_SLOWEST_SURFACE", 600)
    return frames.shared


def frames_of(draft, values=(1.0, 2.0), key=KEY):
    scene = Scene(draft)
    scene.surface.picture(600)
    return list(frames.FrameMaker(scene, key, lambda _: None).frames(values))


def visit(changes=None):
    draft = Draft(FURNACE, view=View(tab=EXPLORE))
    assert Scene(draft).surface.axes
    for key, value in (changes or {}).items():
        draft.change(key, value)
    return draft


def test_a_second_visitor_gets_the_same_frames_without_a_solve(monkeypatch):
    first = frames_of(visit())
    monkeypatch.setattr(frames, "solve_stops", None)
    second = frames_of(visit())
    assert second == first
    assert all(second[0][part] is first[0][part] for part in ("answer", "curve", "surface"))


def test_typing_a_value_leaves_its_own_sliders_answers_and_surfaces_shared():
    first, second = frames_of(visit())[0], frames_of(visit({KEY: 1.789}))[0]
    assert [second[part] is first[part] for part in ("answer", "surface", "curve")] == [1, 1, 0]


def test_a_drag_leaves_the_next_drags_frames_shared():
    draft = visit()
    scene = Scene(draft)
    assert scene.curve_chart()
    slide(draft, scene.lines[KEY], KEY, 1.2 * FURNACE.costs["holding"])
    first, second = frames_of(visit())[0], frames_of(draft)[0]
    assert all(second[part] is first[part] for part in ("answer", "surface", "curve"))


def test_shared_frames_do_not_wait_for_a_turn(monkeypatch):
    made = frames_of(visit())
    prefetcher = Prefetcher(Scene(visit()))
    prefetcher.scene.surface.picture(600)
    monkeypatch.setattr(prefetch, "spare_time", None)
    request = Request(1, KEY, (3.0, 1.0, 2.0), ("surface",))
    assert prefetcher.respond(request) == (made, True)


@pytest.mark.parametrize("model", MODELS)
def test_the_curve_and_the_surface_do_not_depend_on_the_units_of_the_figures(model):
    """Their keys leave those units out."""
    preset, headline = opening_preset(model), MODELS[model].headline
    usual = Scene(Draft(preset)).scenario.display.get("units", {})
    others = {key: "weeks" for key in headline if key in usual}

    def charts(units):
        scene = Scene(Draft(preset.replace({"display.units": usual | units})))
        surface = scene.surface.picture(600).chart(False, with_hover=False)
        return repr([drawable(scene.curve_chart(scene.solution)), drawable(surface)])

    assert charts(others) == charts({})


def test_visitors_whose_figures_read_in_other_units_share_frames_in_those():
    def answer(holding):
        draft = Draft(opening_preset("batch_vacations"), view=View(tab=EXPLORE))
        stops = Scene(draft).tracks[KEY].stops().tolist()
        draft.change(KEY, stops[holding])
        return frames_of(draft, [stops[50]])[0]["answer"]

    assert answer(30) is answer(32)
    assert answer(30)["headline"] != answer(60)["headline"]


@pytest.mark.parametrize(
    "changes",
    [
        {"costs.setup": 61},
        {"name": "Secret"},
        {"currency": "XYZ"},
        {"words.job": "ingot"},
        {"display.units": {"cost": "per day"}},
        {"policy.N": 7},
    ],
    ids=str,
)
def test_a_visitors_own_inputs_never_touch_the_cache(cache, monkeypatch, changes):
    asked = []
    monkeypatch.setattr(cache, "get", asked.append)
    draft = visit(changes)
    assert len(frames_of(draft)) == 2
    assert len(list(Prefetcher(Scene(draft))._resources(Request()))) > 10
    assert (set(asked), cache.bytes) == ({None}, 0)


def test_a_value_between_the_stops_and_a_typed_range_stay_private(cache):
    frames_of(visit(), [1.2345])
    assert cache.bytes == 0
    draft = visit()
    draft.view.surface.change("policy.N to", "77")
    assert frames_of(draft)[0]["surface"] != frames_of(visit())[0]["surface"]


def test_the_cache_drops_what_was_used_longest_ago():
    cache = BoundedCache(30)
    for key in "abc":
        cache.put(key, key, 10)
    cache.get("a")
    cache.put("d", "d", 15)
    assert ([cache.get(key) for key in "abcd"], cache.bytes) == (["a", None, None, "d"], 25)


@pytest.mark.parametrize("junk", [None, "1", [1], {}, True, float("nan"), 10**400])
def test_a_request_for_frames_that_makes_no_sense_gets_none(junk):
    prefetcher = Prefetcher(Scene(visit()))
    sound = {"revision": 1, "id": 1, "key": KEY, "frames": [1.0], "have": []}
    assert prefetcher.read(sound, 1).values == (1.0,)
    assert prefetcher.read(junk, 1) is None
    for key in (KEY, "point", "try.N"):
        assert prefetcher.read(sound | {"key": key, "frames": [junk]}, 1).values == ()
    assert prefetcher.read(sound | {"key": "model"}, 1).values == ()
