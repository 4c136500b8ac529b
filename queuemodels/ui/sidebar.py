"""A model page's inputs, all derived from what the model declares."""

from functools import partial
from typing import Any

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.models.framework.inputs import Decision, Duration, Random
from queuemodels.scenario import NEVER, load, presets
from queuemodels.scenario.core import LABEL_LENGTHS, is_held, model_of, parameters, units_of
from queuemodels.support.fields import Number
from queuemodels.ui.binding import bound
from queuemodels.ui.display import literal
from queuemodels.ui.distribution_inputs import distribution_inputs
from queuemodels.ui.drafts import Draft, draft_for
from queuemodels.ui.widgets import ends_row, number_row, widget_key

_OWN = "own"
_LABELS = {"name": "Scenario name", "time_unit": "Time unit", "currency": "Currency"}


def show_sidebar(draft: Draft) -> None:
    scenario = draft.scenario
    model, units, numbers = model_of(scenario), units_of(scenario), parameters(scenario)

    def row(key: str, value: float) -> None:
        number_row(draft, numbers[key], value, units, model.usual_size(scenario.system, key))

    _preset_picker(draft)
    st.header("System", anchor=False)
    as_rates = not st.session_state.get("as-means")
    for item in model.system:
        if isinstance(item, Number):
            row(f"system.{item.key}", scenario.system[item.key])
        elif isinstance(item, Random):
            distribution_inputs(draft, item, as_rates)
    if any(isinstance(item, Duration) and item.rate_symbol for item in model.system):
        st.toggle("Enter mean times, not rates", key="as-means", persist_state="session")
    st.header("Costs", anchor=False)
    for cost in model.costs:
        row(f"costs.{cost.key}", scenario.costs[cost.key])
    st.header("Policy", anchor=False)
    for decision in model.decisions:
        if _hold_switches(draft, decision):
            row(f"policy.{decision.key}", scenario.policy[decision.key])
    for title, contents in (
        ("Search ranges", _search_ranges),
        ("Service limits", _limits),
        ("Name and units", _labels),
        ("Open a scenario file", _file_opener),
    ):
        section = st.expander(
            title,
            contents is _limits and bool(scenario.limits),
            key=f"section{contents.__name__}",
            on_change="rerun",
        )
        if section.open:
            with section:
                contents(draft)


def _preset_picker(draft: Draft) -> None:
    known = presets(draft.scenario.model)
    current = next((key for key, preset in known.items() if preset == draft.scenario), _OWN)

    def choose(key: str) -> None:
        if key in known:
            draft.load(known[key])

    def name(key: str) -> str:
        return known[key].name if key in known else "Your own values"

    key = widget_key(draft, "preset", "picker")
    bound(
        st.selectbox, "Start from", key, current, choose, options=[*known, _OWN], format_func=name
    )


def _hold_switches(draft: Draft, decision: Decision) -> bool:
    """Draw a decision's switches, and say whether it is held at a number."""
    scenario, key = draft.scenario, f"policy.{decision.key}"
    held = is_held(scenario, decision.key)
    usual = model_of(scenario).usual_size(scenario.system, key)

    def to_number(value: Any) -> float:
        return float(
            decision.domain.clip(value if decision.domain.integer else float(f"{value:.4g}"))
        )

    def hold(on: bool) -> None:
        latest = draft.last_results.get(decision.key, usual)
        draft.change(key, (latest if latest == NEVER else to_number(latest)) if on else None)

    help = (
        f"{decision.help} Hold it at today's value to see what that costs; otherwise it is "
        "optimised."
    )
    bound(
        st.toggle,
        f"Hold {decision.in_sentence}",
        widget_key(draft, "hold", key),
        held,
        hold,
        help=help,
    )
    is_never = scenario.policy.get(decision.key) == NEVER
    if held and decision.may_be_never:

        def never(on: bool) -> None:
            draft.change(key, NEVER if on else to_number(usual))

        bound(st.checkbox, "Never", widget_key(draft, "never", key), is_never, never)
    return held and not is_never


def _search_ranges(draft: Draft) -> None:
    scenario = draft.scenario
    free = [d for d in model_of(scenario).decisions if not is_held(scenario, d.key)]
    st.caption("An empty box keeps the default." if free else "Every decision is held.")
    for d in free:
        ends_row(draft, f"policy.{d.key}", d.symbol)


def _limits(draft: Draft) -> None:
    scenario = draft.scenario
    model, units = model_of(scenario), units_of(scenario)
    for place, key in enumerate(scenario.limits):
        measure = model.measure(key)
        st.markdown(f"**{literal(units.title(measure.label, measure.unit))}**")
        if family := measure.family:
            move = partial(_renumber_limit, draft, place)
            bound(
                st.number_input,
                family.number.label,
                widget_key(draft, "level", str(place)),
                measure.number,
                move,
                min_value=int(family.number.domain.low),
                max_value=int(family.number.domain.high),
            )
        ends_row(draft, f"limits.{key}", "Keep it")
        st.button(
            "Remove",
            widget_key(draft, "remove", key),
            on_click=draft.change,
            args=(f"limits.{key}", None),
            type="tertiary",
        )
    offered = model.measure_keys(scenario.system, draft.last_results)
    options = [key for key in offered if key not in scenario.limits]

    def add(key: str | None) -> None:
        if key:
            end, room = ("min", 0.999) if model.measure(key).higher_is_better else ("max", 1.001)
            value = draft.last_results.get(key, 0.05) * room
            draft.change(f"limits.{key}", {end: float(f"{value:.4g}")})

    look = {
        "options": options,
        "format_func": lambda key: model.measure(key).label,
        "placeholder": "Choose a measure",
    }
    bound(
        st.selectbox,
        "Add a limit on",
        widget_key(draft, "add", "limit"),
        None,
        add,
        **look,
    )


def _renumber_limit(draft: Draft, place: int, number: int) -> None:
    keys = list(draft.scenario.limits)
    if family := model_of(draft.scenario).measure(keys[place]).family:
        keys[place] = family.at(number).key
    draft.change("limits", dict(zip(keys, draft.scenario.limits.values(), strict=True)))


def _labels(draft: Draft) -> None:
    st.caption("These are labels only: changing a unit converts nothing.")
    for key, label in _LABELS.items():
        value, apply = getattr(draft.scenario, key), partial(draft.change, key)
        bound(
            st.text_input,
            label,
            widget_key(draft, "label", key),
            value,
            apply,
            max_chars=LABEL_LENGTHS[key],
        )


def _file_opener(draft: Draft) -> None:
    key = widget_key(draft, "file", "scenario")

    def read() -> None:
        if (upload := st.session_state[key]) is None:
            return
        try:
            scenario = load(upload.getvalue())
        except InputError as error:
            draft.load_error = (
                f"The file could not be opened, so your inputs are unchanged. {error}"
            )
            return
        draft_for(scenario.model).load(scenario)
        st.session_state["go-to"] = scenario.model

    st.file_uploader("Scenario (JSON)", key=key, on_change=read)
