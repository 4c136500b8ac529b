"""What the browser tells the page: edits, choices of view, and Pin, Save and Report.

The browser numbers its messages and repeats each until a run says that it was handled. So each is
applied once and in order, and Save always comes after the edits that were made before it.

The numbers belong to one session. Streamlit sends the last outbox again after a reconnect, so a
new session ignores an outbox for another. The browser then sends it ``restoring_messages`` and
whatever was never confirmed.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from queuemodels.analysis.curves import try_solve
from queuemodels.charts.base import Chart
from queuemodels.errors import InputError
from queuemodels.models.framework.inputs import Choice, Random
from queuemodels.reporting.reports import report
from queuemodels.scenario import Scenario, load, presets
from queuemodels.scenario.core import find_parameter, model_of
from queuemodels.scenario.examples import with_example_input, without_example_inputs
from queuemodels.scenario.files import to_json
from queuemodels.scenario.lines import Line, input_lines, limit_lines, line_for
from queuemodels.scenario.options import with_option
from queuemodels.ui.display import csv_text
from queuemodels.ui.drafts import Draft, go_to, typed_number
from queuemodels.ui.explorer import boxes, promises, shapes
from queuemodels.ui.explorer.scene import TRIAL, Scene
from queuemodels.ui.explorer.surface_view import POINT
from queuemodels.ui.jobs import solved
from queuemodels.ui.pins import pin

_VIEWS = ("tab", "decision", "with_parts")
_SURFACE_SECONDS = 1
_MALFORMED = "The page sent a change that could not be read, so it was ignored. Reload the page."


class Message(NamedTuple):
    id: int
    kind: Any
    key: Any
    name: Any
    value: Any


def unhandled(draft: Draft, outbox: object) -> list[Message]:
    """The messages for this session that no run has applied. Only their numbers are checked."""
    if not isinstance(outbox, dict) or outbox.get("session") != draft.session:
        return []
    sent = outbox.get("messages")
    return [
        Message(m["id"], m.get("kind"), m.get("key", ""), m.get("name", ""), m.get("value", ""))
        for m in (sent if isinstance(sent, list) else [])
        if isinstance(m, dict) and isinstance(m.get("id"), int) and m["id"] > draft.handled
    ]


def handle(draft: Draft, outbox: object) -> None:
    for message in unhandled(draft, outbox):
        try:
            _apply(draft, message)
        except InputError as error:
            draft.load_error = str(error)
        # Only now: an abandoned run leaves the message to the next one.
        draft.handled = message.id


def restoring_messages(draft: Draft, fits_in_link: bool) -> list[dict[str, Any]]:
    """What a new session would need, besides the address, to show the same page."""
    scenario = [] if fits_in_link else [{"kind": "restore", "value": to_json(draft.scenario)}]
    views = [{"kind": "view", "key": key, "value": getattr(draft.view, key)} for key in _VIEWS]
    surface = draft.view.surface.changes()
    views += [{"kind": "surface", "key": key, "value": value} for key, value in surface.items()]
    typed = {key: entry.text for key, entry in draft.rejected.items() if entry.text}
    rejected = [{"kind": "type", "key": key, "value": text} for key, text in typed.items()]
    return [*scenario, *views, *rejected]


def _apply(draft: Draft, message: Message) -> None:
    """In each of the three, a pattern is also the check of its message's types."""
    draft.view.is_dragging = message.kind == "drag"
    if message.kind in ("slide", "type", "unit", "choose", "family", "list"):
        _change_value(draft, message)
    elif message.kind in (
        "option",
        "promise",
        "limit",
        "leaveOut",
        "hold",
        "preset",
        "restore",
        "offer",
    ):
        _change_scenario(draft, message)
    else:
        _act_on_page(draft, message)


def _change_value(draft: Draft, message: Message) -> None:
    match message.kind, message.key, message.value:
        case "slide", str(key), value if key == POINT or key.startswith(TRIAL):
            _try(draft, key, value)
        case "slide", str(key), int(value) | float(value):
            boxes.slide(draft, _touched_line(draft, key), key, value)
        case "type", str(key), str(text):
            boxes.enter(draft, _touched_line(draft, key), text)
        case "unit", str(key), str(name):
            boxes.pick_unit(draft, key, name)
        case "choose", str(key), str(value) if isinstance(_system_input(draft, key), Choice):
            draft.change(key, value)
        case "family", str(key), str(family) if family in _families(draft, key):
            shapes.choose_family(draft, key, family)
        case "list", str(key), str(text) if message.name in _list_names(draft, key):
            shapes.type_list(draft, key, message.name, text)
        case "list", str(key), str(text) if key in _limit_keys(draft):
            _restructure(draft, promises.renumbered(draft.scenario, key, typed_number(text))[0])
        case _:
            raise InputError(_MALFORMED)


def _change_scenario(draft: Draft, message: Message) -> None:
    match message.kind, message.key, message.value:
        case "option", str(key), bool(is_on) if key in model_of(draft.scenario).optional:
            _switch_option(draft, key, is_on)
        case "promise", str(key), False if key in _limit_keys(draft):
            _restructure(draft, draft.scenario.replace({key: None}))
        case ("promise", str(key), True) | ("limit", _, str(key)) if key.startswith("limits."):
            _restructure(draft, promises.with_limit(draft.scenario, key, message.kind == "promise"))
        case "leaveOut", _, _:
            _restructure(draft, without_example_inputs(draft.scenario))
        case "hold", str(key), bool(is_on):
            _hold(draft, key, is_on)
        case "preset", _, str(name):
            if preset := presets(draft.scenario.model).get(name):
                draft.load(preset)
        case "restore", _, str(text):
            _restore(draft, text)
        case "offer", _, str(label):
            _take_offer(draft, label)
        case _:
            raise InputError(_MALFORMED)


def _act_on_page(draft: Draft, message: Message) -> None:
    match message.kind, message.key, message.value:
        case "drag", _, _:
            pass
        case "surface", str(key), value if draft.view.surface.accepts(key, value):
            draft.view.surface.change(key, value)
        case "view", key, value if key in _VIEWS and type(value) is type(getattr(draft.view, key)):
            setattr(draft.view, key, value)
        case "pin", _, _:
            if not draft.rejected and try_solve(draft.scenario):
                pin(draft.scenario)
        case "download", "scenario" | "report" | "curve" | "surface" | "profile" as what, _:
            draft.downloads[message.id] = _file(draft, what)
        case "downloaded", _, int(number):
            draft.downloads.pop(number, None)
        case _:
            raise InputError(_MALFORMED)


def _system_input(draft: Draft, key: str) -> object:
    return next((x for x in model_of(draft.scenario).system if key == f"system.{x.key}"), None)


def _families(draft: Draft, key: str) -> list[str]:
    item = _system_input(draft, key)
    if not isinstance(item, Random):
        return []
    return [
        name for name, _ in shapes.family_choice(item, draft.scenario.system[item.key])["options"]
    ]


def _list_names(draft: Draft, key: str) -> list[str]:
    item = _system_input(draft, key)
    return (
        [box["name"] for box in shapes.list_boxes(draft, item)] if isinstance(item, Random) else []
    )


def _restore(draft: Draft, text: str) -> None:
    scenario = load(text.encode(errors="replace"))  # a string would be taken for a path
    if scenario.model != draft.scenario.model:
        raise InputError(_MALFORMED)
    draft.load(scenario)


def _limit_keys(draft: Draft) -> list[str]:
    return [line.parameter.key for line in limit_lines(draft.scenario)]


def _touched_line(draft: Draft, key: str) -> Line:
    """A key with no line is refused here: as a rejected entry it would have no box to mend."""
    decision = find_parameter(draft.scenario, key).decision
    # A decision's unit suits its value in the answer.
    line = Scene(draft).lines.get(key) if decision else line_for(draft.scenario, key)
    if line is None or (not decision and line not in input_lines(draft.scenario)):
        raise InputError(_MALFORMED)
    draft.view.touch(line.parameter.key)
    return line


def _restructure(draft: Draft, scenario: Scenario) -> None:
    """Lines come or go. A rejected entry is kept for as long as it has a box."""
    boxes_left = {line.parameter.key for line in input_lines(scenario)}
    draft.scenario, draft.load_error = scenario, ""
    draft.rejected = {key: entry for key, entry in draft.rejected.items() if key in boxes_left}


def _switch_option(draft: Draft, key: str, is_on: bool) -> None:
    if not is_on:
        _restructure(draft, with_option(draft.scenario, key, on=False))
    elif key not in model_of(draft.scenario).given:
        _restructure(draft, with_example_input(draft.scenario, key))


def _try(draft: Draft, key: str, value: object) -> None:
    """Move to a point of the cost curve or the surface."""
    scene = Scene(draft)
    if not scene.can_move(key, value):
        return
    changes = scene.changes(key, value)
    draft.scenario, draft.load_error = draft.scenario.replace(changes), ""
    draft.rejected = {
        k: v for k, v in draft.rejected.items() if not changes.keys() & {k, k.partition(".")[0]}
    }
    for moved in scene.surface.keys if key == POINT and scene.surface else ():
        draft.view.touch(moved)
    if key.startswith(TRIAL):
        draft.view.touch(f"policy.{key.removeprefix(TRIAL)}")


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


def _surface_chart(scene: Scene) -> Chart | None:
    """As far as it has been refined."""
    picture = scene.surface and scene.surface.picture(_SURFACE_SECONDS)
    return picture.chart() if picture else None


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
        "surface": lambda: _surface_chart(scene),
        "profile": lambda: scene.profile_chart(scene.touched),
    }
    chart = charts[what]()
    if chart is None:
        raise InputError("That chart has no data to download.")
    return {"name": f"{model}-{what}.csv", "type": "text/csv", "text": csv_text(chart.table)}
