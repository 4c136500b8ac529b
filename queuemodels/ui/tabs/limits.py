"""Service limits, search ranges, and what better service costs."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from queuemodels.analysis.limits import tightening_steps
from queuemodels.charts.curves import trade_off_chart
from queuemodels.scenario.core import is_held, model_of, units_of
from queuemodels.solving import Solution
from queuemodels.ui.binding import bound, current_entry
from queuemodels.ui.display import markdown_text, show_chart
from queuemodels.ui.drafts import Draft, typed_number
from queuemodels.ui.explorer.scene import Scene
from queuemodels.ui.jobs import run_job
from queuemodels.ui.tabs import controls


def show_limits(scene: Scene) -> None:
    left, right = st.columns([2, 3], gap="medium")
    with left:
        st.subheader("Service limits", anchor=False)
        _limits(scene)
        st.subheader("Search ranges", anchor=False)
        _search_ranges(scene.draft)
    if scene.anchor:
        with right:
            _trade_off(scene.anchor)


def _limits(scene: Scene) -> None:
    draft, scenario = scene.draft, scene.scenario
    model, units = model_of(scenario), units_of(scenario)
    for place, key in enumerate(scenario.limits):
        measure = model.measure(key)
        st.markdown(f"**{markdown_text(units.title(measure.label, measure.unit))}**")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if family := measure.family:
                name, move = draft.widget_key("level", str(place)), partial(_renumber, draft, place)
                look = controls.number_box(family)
                bound(st.number_input, family.number.label, name, measure.number, move, **look)
            _ends(draft, f"limits.{key}", "Keep it")
            remove = partial(draft.change, f"limits.{key}", None)
            st.button("Remove", draft.widget_key("remove", key), on_click=remove, type="tertiary")
    offered = model.measure_keys(scenario.system, draft.last_results)

    def add(key: str | None) -> None:
        if key:
            end, room = ("min", 0.999) if model.measure(key).higher_is_better else ("max", 1.001)
            now = scene.anchor.measure(key) if scene.anchor else 1.0
            value = now * room if abs(now) < float("inf") else 1.0
            draft.change(f"limits.{key}", {end: float(f"{value:.4g}")})

    look = {
        "options": [key for key in offered if key not in scenario.limits],
        "format_func": lambda key: model.measure(key).label,
        "placeholder": "Choose a measure",
    }
    bound(st.selectbox, "Add a limit on", draft.widget_key("add", "limit"), None, add, **look)


def _renumber(draft: Draft, place: int, number: int) -> None:
    keys = list(draft.scenario.limits)
    if family := model_of(draft.scenario).measure(keys[place]).family:
        keys[place] = family.at(number).key
    if len(set(keys)) == len(keys):  # or one limit would replace another
        draft.change("limits", dict(zip(keys, draft.scenario.limits.values(), strict=True)))


def _search_ranges(draft: Draft) -> None:
    scenario = draft.scenario
    free = [d for d in model_of(scenario).decisions if not is_held(scenario, d.key)]
    st.caption("An empty box keeps the default." if free else "Every decision is held.")
    for decision in free:
        with st.container(horizontal=True):
            _ends(draft, f"policy.{decision.key}", decision.symbol)


def _ends(draft: Draft, key: str, label: str) -> None:
    """Two boxes for an optional ``min`` and ``max``. Emptying both removes the key."""
    section, name = key.split(".")

    def ends() -> dict[str, Any]:
        stored = draft.shown(key, getattr(draft.scenario, section).get(name))
        return dict(stored) if isinstance(stored, Mapping) else {}

    def typed(end: str, text: str) -> None:
        changed = {**ends(), end: typed_number(text)}
        draft.change(key, {side: x for side, x in changed.items() if x != ""} or None)

    # Text boxes, because a number box that is given a value cannot be emptied.
    for end, word in (("min", "at least"), ("max", "at most")):
        box, value = draft.widget_key(end, key), ends().get(end, "")
        text = current_entry(box) or ""
        if typed_number(text) != value:
            text = str(value).removesuffix(".0")
        title = markdown_text(f"{label} {word}")
        bound(st.text_input, title, box, text, partial(typed, end), placeholder="any", width=110)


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
        "one, add it under Service limits."
    )
