"""What better service costs, and the search ranges."""

from dataclasses import replace

import streamlit as st

from queuemodels.analysis.trade_off import tightening_steps
from queuemodels.charts.curves import trade_off_chart
from queuemodels.errors import InputError
from queuemodels.models.framework.inputs import Decision
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario import NEVER
from queuemodels.scenario.core import is_held, model_of, reader_of
from queuemodels.scenario.scales import scale_of
from queuemodels.solving import Solution
from queuemodels.ui.binding import bound, current_entry
from queuemodels.ui.display import markdown_text, show_chart
from queuemodels.ui.explorer.scene import Scene
from queuemodels.ui.jobs import run_job
from queuemodels.ui.tabs import controls

_ENDS = {"min": "at least", "max": "at most"}


def show_limits(scene: Scene) -> None:
    if scene.anchor:
        _trade_off(scene.anchor)
    st.subheader("Search ranges", anchor=False)
    scenario = scene.scenario
    free = [d for d in model_of(scenario).decisions if not is_held(scenario, d.key)]
    st.caption("An empty box keeps the default." if free else "Every decision is held.")
    for decision in free:
        with st.container(horizontal=True):
            _search_range(scene, decision)


def _search_range(scene: Scene, decision: Decision) -> None:
    """Two boxes for an optional ``min`` and ``max``, in the unit of the decision's axis."""
    draft, key = scene.draft, f"policy.{decision.key}"
    scale, slot = scale_of(scene.scenario, key), draft.widget_key("problem", key)
    reader = replace(reader_of(scene.scenario), in_a_box=True)
    boxes = {end: draft.widget_key(end, key) for end in _ENDS}

    def typed(_: str) -> None:
        texts = {end: (current_entry(box) or "").strip() for end, box in boxes.items()}
        try:
            ends = {
                end: NEVER
                if text.lower() == NEVER
                else reader.read(text, decision.dimension, f"{key}.{end}", "", scale.unit).value
                for end, text in texts.items()
                if text
            }
            draft.scenario = draft.scenario.replace({key: ends or None})
            st.session_state.pop(slot, None)
        except InputError as error:
            st.session_state[slot] = (draft.loads, str(error))

    loads, message = st.session_state.get(slot, (None, ""))
    message = message if loads == draft.loads else ""
    # Text boxes, because a number box that is given a value cannot be emptied.
    for end, word in _ENDS.items():
        value = scene.scenario.policy.get(decision.key, {}).get(end, "")
        text = value if isinstance(value, str) else f"{scale.shown(value):.10g}"
        text = (current_entry(boxes[end]) or "") if message else text
        title = markdown_text(scale.title(f"{decision.symbol} {word}"))
        bound(st.text_input, title, boxes[end], text, typed, placeholder="any", width=200)
    if message:
        st.error(markdown_text(in_labels(message, scene.scenario)))


def _trade_off(solution: Solution) -> None:
    model = model_of(solution.scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = controls.measure_options(solution)
        default = next(iter(solution.scenario.limits), model.headline[0])
        measure = controls.choose(
            solution, "What does it cost to improve", "trade-off", options, default
        )
        is_raised = st.toggle(
            "Higher is better", model.measure(measure).higher_is_better, f"raise-{measure}"
        )
    steps = run_job(
        "trade-off",
        (repr(solution.scenario), measure, is_raised),
        "Solving under tighter limits",
        lambda progress: tightening_steps(solution, measure, not is_raised, progress),
    )
    if len(steps) == 1:
        st.info(
            "The cheapest policy already has the best value of this measure that can be reached."
        )
    show_chart(trade_off_chart(steps, measure, solution), "trade-off")
    st.caption(
        "Each point is the cheapest policy that reaches that value; hover to see it. To enforce "
        "one, add it under Promise, among the inputs."
    )
