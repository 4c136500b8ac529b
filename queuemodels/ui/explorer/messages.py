"""What the browser tells the page: edits, choices of view, and Pin, Save and Report.

The browser numbers its messages and repeats each until a run says that it was handled. So each is
applied once and in order, and Save always comes after the edits that were made before it.
"""

from collections.abc import Callable, Mapping
from typing import Any

from queuemodels.analysis.curves import try_solve
from queuemodels.charts.base import Chart
from queuemodels.errors import InputError
from queuemodels.reporting.reports import report
from queuemodels.scenario import NEVER, presets
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import to_json
from queuemodels.scenario.options import with_option
from queuemodels.ui.display import csv_text
from queuemodels.ui.drafts import Draft, go_to, typed_number
from queuemodels.ui.explorer import shapes
from queuemodels.ui.explorer.scene import TRIAL, Scene
from queuemodels.ui.jobs import solved
from queuemodels.ui.pins import pin

_VIEWS = ("tab", "decision", "with_parts", "as_means")


def handle(draft: Draft, outbox: list[Mapping[str, Any]]) -> None:
    for message in outbox:
        if message["id"] > draft.handled:
            try:
                _apply(draft, message)
            except InputError as error:
                draft.load_error = str(error)
            # Only now: an abandoned run leaves the message to the next one.
            draft.handled = message["id"]


def _apply(draft: Draft, message: Mapping[str, Any]) -> None:
    key, value = message.get("key", ""), message.get("value", "")
    draft.view.is_dragging = message["kind"] == "drag"
    match message["kind"]:
        case "slide" if key.startswith(TRIAL):
            draft.view.touch(f"policy.{key.removeprefix(TRIAL)}")
            draft.change("policy", Scene(draft).changes(key, value)["policy"])
        case "slide":
            draft.view.touch(key)
            draft.change(key, value)
        case "type":
            _type(draft, key, value)
        case "choose":
            draft.change(key, value)
        case "point":
            for name, at in zip(Scene(draft).surface_axes, value, strict=False):
                draft.move_near(name, at)
        case "family":
            shapes.choose_family(draft, key, value)
        case "list":
            shapes.type_list(draft, key, message["name"], value)
        case "option":
            draft.scenario, draft.rejected = with_option(draft.scenario, key, value), {}
        case "hold":
            _hold(draft, key, value)
        case "preset" if value in presets(draft.scenario.model):
            draft.load(presets(draft.scenario.model)[value])
        case "offer":
            _take_offer(draft, value)
        case "view" if key in _VIEWS:
            setattr(draft.view, key, value)
        case "pin" if not draft.rejected and try_solve(draft.scenario):
            pin(draft.scenario)
        case "download":
            draft.downloads[message["id"]] = _file(draft, key)
        case "downloaded":
            draft.downloads.pop(value, None)


def _type(draft: Draft, key: str, text: str) -> None:
    draft.view.touch(key)
    value = typed_number(text)
    if key.startswith("policy.") and isinstance(value, str):
        draft.change(key, NEVER if value.lower() == NEVER else value or None)
        return
    draft.change(key, value)
    if isinstance(value, float) and key in draft.tracks and 0 < value < draft.tracks[key][1] / 20:
        del draft.tracks[key]  # too coarse for the new value


def _hold(draft: Draft, key: str, is_on: bool) -> None:
    Scene(draft)  # solves, so that the value held is the one on the screen
    for decision in model_of(draft.scenario).decisions:
        if key == f"policy.{decision.key}":
            draft.change(key, draft.latest_decision(decision) if is_on else None)


def _take_offer(draft: Draft, label: str) -> None:
    for offer in Scene(draft).offers:
        if offer.label == label:
            scenario = draft.scenario.replace(offer.changes)
            if scenario.model == draft.scenario.model:
                draft.scenario, draft.rejected, draft.load_error = scenario, {}, ""
            else:
                go_to(scenario)


def _file(draft: Draft, what: str) -> dict[str, str]:
    model = draft.scenario.model
    if draft.rejected:
        raise InputError("Nothing was downloaded, because an entry is not valid. Mend it first.")
    if what == "scenario":
        return {
            "name": f"{model}.json",
            "type": "application/json",
            "text": to_json(draft.scenario),
        }
    if what == "report":
        text = report(solved(draft.scenario))
        return {"name": f"{model}-report.html", "type": "text/html", "text": text}
    scene = Scene(draft)
    charts: dict[str, Callable[[], Chart | None]] = {
        "curve": scene.curve_chart,
        "surface": scene.surface_chart,
        "profile": lambda: scene.profile_chart(scene.touched),
    }
    chart = charts[what]()
    if chart is None:
        raise InputError("That chart has no data to download.")
    return {"name": f"{model}-{what}.csv", "type": "text/csv", "text": csv_text(chart.table)}
