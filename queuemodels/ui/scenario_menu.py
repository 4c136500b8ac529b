"""A scenario's name, units and words, opening one from a file, and sharing it."""

import re
from collections.abc import Callable
from functools import partial

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.quantities.time_units import real_unit
from queuemodels.scenario import Scenario, load
from queuemodels.scenario.conversion import why_not_convertible
from queuemodels.scenario.core import model_of
from queuemodels.scenario.links import QUERY_KEY, to_token
from queuemodels.scenario.stored import LABEL_LENGTHS
from queuemodels.ui.binding import bound
from queuemodels.ui.drafts import Draft, go_to
from queuemodels.ui.sharing import show_share_button


def show_scenario_menu(draft: Draft) -> None:
    st.space("stretch")
    with st.popover("Name and units", type="tertiary"):
        _show_labels(draft)
        _show_words(draft)
    with st.popover("Open a file", type="tertiary"):
        key = draft.widget_key("file", "scenario")
        st.file_uploader("Scenario (JSON)", key=key, on_change=partial(_open, draft, key))
    token = to_token(draft.scenario)
    show_share_button(draft.scenario.model, {QUERY_KEY: token} if token else None)


def _show_labels(draft: Draft) -> None:
    scenario = draft.scenario
    if why_not_convertible(model_of(scenario), "hour"):
        on_time = "Here it is the model's own step, so changing it converts nothing."
    elif real_unit(scenario.time_unit):
        on_time = "Another real unit, such as minute or day, converts every number."
    else:
        on_time = "Name a real one, such as hour, to type quantities such as 30 min."
    for key, label, apply, hint in (
        ("name", "Scenario name", partial(draft.change, "name"), ""),
        ("time_unit", "Time unit", partial(_change_time_unit, draft), on_time),
        (
            "currency",
            "Currency",
            partial(draft.change, "currency"),
            "A label: it converts nothing.",
        ),
    ):
        name, value = draft.widget_key("label", key), getattr(scenario, key)
        bound(st.text_input, label, name, value, apply, max_chars=LABEL_LENGTHS[key])
        if hint:
            st.caption(hint)


def _change_time_unit(draft: Draft, unit: str) -> None:
    scenario = draft.scenario
    if real_unit(unit) and not why_not_convertible(model_of(scenario), scenario.time_unit):
        _apply(draft, lambda: scenario.in_time_unit(unit))
        draft.forget_numbers()
    else:
        _apply(draft, lambda: scenario.replace({"time_unit": unit}))


def _show_words(draft: Draft) -> None:
    for noun in model_of(draft.scenario).nouns:
        given = draft.scenario.words.get(noun, "")
        text = given if isinstance(given, str) else "/".join(given)
        name, apply = draft.widget_key("word", noun), partial(_change_word, draft, noun)
        bound(st.text_input, f"Your word for a {noun}", name, text, apply, placeholder=noun)
    st.caption("Give an irregular plural after a slash: person/people.")


def _change_word(draft: Draft, noun: str, text: str) -> None:
    word = text.split("/") if "/" in text else text.strip() or None
    _apply(draft, lambda: draft.scenario.replace({f"words.{noun}": word}))


def _apply(draft: Draft, changed: Callable[[], Scenario]) -> None:
    try:
        draft.scenario, draft.load_error = changed(), ""
    except InputError as error:
        draft.load_error = re.sub(r"^words\.\w+", "Your word", str(error))


def _open(draft: Draft, key: str) -> None:
    if (upload := st.session_state[key]) is None:
        return
    try:
        go_to(load(upload.getvalue()))
    except InputError as error:
        draft.load_error = f"The file could not be opened, so your inputs are unchanged. {error}"
