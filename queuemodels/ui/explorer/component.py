"""The explorer's two ends in Streamlit: the page itself, and a fragment that carries frames."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from queuemodels.analysis.comparison import MAX_PINS
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario import presets
from queuemodels.scenario.core import find_parameter, model_of
from queuemodels.scenario.examples import from_example
from queuemodels.scenario.scales import scale_of
from queuemodels.ui.binding import has_edits
from queuemodels.ui.display import CHART_CONFIG, drawable
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer.answers import answer_of, no_answer
from queuemodels.ui.explorer.messages import handle, restoring_messages, unhandled
from queuemodels.ui.explorer.prefetch import Prefetcher, Request
from queuemodels.ui.explorer.scene import EXPLORE, TRIAL, Scene
from queuemodels.ui.explorer.sliders import track_to
from queuemodels.ui.internals import mount
from queuemodels.ui.jobs import solved
from queuemodels.ui.pins import pinned

_OWN = "own"
_NOT_COUNTED = "An entry marked in red is not counted in this answer yet."
_NO_LINK = "This scenario is too large for a link. Use Save to keep or share it as a file."


def _sent(key: str, name: str) -> Any:
    state = st.session_state.get(key)
    return state.get(name) if isinstance(state, Mapping) else None


def _ignore() -> None:
    """Every run reads the state itself, because an abandoned run would lose a callback."""


def _outbox(draft: Draft) -> object:
    return _sent(f"explorer-{draft.scenario.model}", "outbox")


def read_messages(draft: Draft) -> None:
    handle(draft, _outbox(draft))


def show_explorer(scene: Scene, tabs: Sequence[str], fits_in_link: bool) -> None:
    draft, scenario = scene.draft, scene.scenario
    draft.revision += 1
    with_charts = draft.view.tab == EXPLORE
    page = {
        "model": scenario.model,
        "revision": draft.revision,
        "session": draft.session,
        "restoring": restoring_messages(draft, fits_in_link),
        "handled": draft.handled,
        "downloads": draft.downloads,
        "title": model_of(scenario).guide.title,
        "presets": _preset_choice(draft),
        "panel": scene.panel,
        "footnotes": scene.footnotes,
        "answer": _answer(scene, fits_in_link),
        "warning": in_labels(draft.load_error, scenario),
        "offers": [] if draft.rejected else [offer.label for offer in scene.offers],
        "actions": _actions(scene),
        "tabs": list(tabs),
        "tab": draft.view.tab,
        "charts": _charts(scene) if with_charts else None,
    }
    mount("explorer", f"explorer-{scenario.model}", page, on_outbox_change=_ignore)
    with st.container(key="prefetch"):
        _serve_requests(Prefetcher(scene), draft.revision)


def rerun_if_edited(draft: Draft) -> None:
    """For a fragment: the browser sends its request and an edit, if made together, as one run."""
    if unhandled(draft, _outbox(draft)) or has_edits():
        st.rerun()


@st.fragment
def _serve_requests(prefetcher: Prefetcher, revision: int) -> None:
    draft, model = prefetcher.scene.draft, prefetcher.scene.scenario.model
    rerun_if_edited(draft)
    request = prefetcher.read(_sent(f"prefetch-{model}", "request"), revision)
    if request or prefetcher.with_charts:
        resources, has_more = prefetcher.respond(request or Request())
    else:
        resources, has_more = [], True  # the open tab comes first
    response = {"model": model, "revision": revision, "request": request.id if request else 0}
    response |= {"resources": resources, "hasMore": has_more}
    mount("prefetch", f"prefetch-{model}", response, on_request_change=_ignore)


def _answer(scene: Scene, fits_in_link: bool) -> dict[str, Any]:
    if scene.solution is None:
        return no_answer([scene.error], scene.scenario)
    answer = answer_of(scene.solution, lambda free: solved(free, "optimum"))
    left_out = [_NOT_COUNTED] if scene.draft.rejected else []
    return answer | {"notes": [*left_out, *answer["notes"], *([] if fits_in_link else [_NO_LINK])]}


def _preset_choice(draft: Draft) -> dict[str, Any]:
    known = presets(draft.scenario.model)
    current = next((key for key, preset in known.items() if preset == draft.scenario), _OWN)
    options = [(key, preset.name or key) for key, preset in known.items()]
    if current == _OWN or draft.rejected:
        current = _OWN
        left = len(from_example(draft.scenario))
        label = f"Your values, and {left} of the example's" if left else "Your own values"
        options.append((_OWN, label))
    return {
        "kind": "preset",
        "key": "",
        "label": "Start from",
        "options": options,
        "value": current,
    }


def _actions(scene: Scene) -> Mapping[str, Any]:
    is_full, is_pinned = len(pinned()) >= MAX_PINS, scene.scenario in pinned()
    help = f"Keep this scenario on the Compare page, which holds {MAX_PINS}."
    return {
        "pinLabel": "Pinned" if is_pinned else "Pin",
        "pinHelp": f"{help} It is full." if is_full else help,
        "canPin": bool(scene.solution) and not is_full and not is_pinned,
        "canReport": bool(scene.solution),
    }


def _charts(scene: Scene) -> dict[str, Any]:
    scenario, trial = scene.scenario, None
    parameters = {key: find_parameter(scenario, f"policy.{key}") for key in scene.curves}
    if scene.curves:
        values = scene.shown_curve.values
        factor = scale_of(scenario, f"policy.{scene.decision}").factor
        step = track_to(parameters[scene.decision].domain, values[-1] / 2, factor).step
        ends = {"low": -(-values[0].item() // step) * step, "high": values[-1].item()}
        trial = {"key": TRIAL + scene.decision, "track": ends | {"step": step}, "factor": factor}
    picker = {"kind": "view", "key": "decision", "label": "Cost against", "value": scene.decision}
    parts = {"kind": "view", "key": "with_parts", "label": "Parts"}
    return {
        "curve": drawable(scene.curve_chart()),
        "picker": picker | {"options": [(key, p.in_sentence) for key, p in parameters.items()]},
        "parts": parts | {"isOn": scene.draft.view.with_parts},
        "trial": trial,
        "surface": scene.surface.controls() if scene.surface else None,
        "isAlone": bool(scenario.day),
        "touched": scene.touched,
        "config": CHART_CONFIG,
    }
