"""Asking what a file leaves open."""

from functools import partial
from typing import Any

import streamlit as st

from queuemodels.records.options import CHOICES, SEVERAL
from queuemodels.records.questions import AmbiguityError
from queuemodels.ui.binding import bound
from queuemodels.ui.data.labels import LABELS, labelled, layout_name, shown_value
from queuemodels.ui.data.sources import NOT_A_TIME
from queuemodels.ui.display import markdown_text

_TAKE_SEVERAL = ("failed_value", "gave_up")
# The other answers show in controls of their own.
_UNSHOWN = [option for option in CHOICES if option not in ("number_unit", "after_failure")]


def ask(doubt: AmbiguityError, answers: dict[str, Any], prefix: str) -> None:
    name, answer = f"{prefix}-ask-{doubt.option}", partial(_answer, answers, doubt.option)
    st.info(labelled(doubt.cause), icon=":material/help:")
    if doubt.option in _TAKE_SEVERAL:
        _ask_for_several(doubt, answers, name)
        return
    if choices := _choices(doubt):
        look = {"format_func": choices.get, "horizontal": len(choices) > 3}
        bound(st.radio, "Which is meant?", name, None, answer, options=list(choices), **look)
    if doubt.otherwise:
        label = f"{'Or type' if choices else 'Type'} {doubt.otherwise}"
        example = next(iter(doubt.choices), None)
        look = {"placeholder": example and f"such as {example}", "width": 320}
        bound(st.text_input, label, f"{name}-typed", "", answer, **look)


def _answer(answers: dict[str, Any], option: str, value: str) -> None:
    answers[option] = [value] * bool(value) if option in SEVERAL else value


def _choices(doubt: AmbiguityError) -> dict[str, str]:
    """Each answer with its label, in the page's words."""
    if doubt.option == "number_unit":
        return {
            **{unit: f"{unit.capitalize()}s" for unit in doubt.choices},
            NOT_A_TIME: _capital(NOT_A_TIME),
        }
    if doubt.option == "layout":
        return {key: layout_name(key) for key in doubt.choices}
    is_code = doubt.option in ("after_failure", "period_time", "case_time", "hours")
    return {
        choice: markdown_text(
            _capital(meaning) if is_code or not choice else f"“{choice}”: {meaning}".rstrip(": ")
        )
        for choice, meaning in doubt.choices.items()
    }


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _ask_for_several(doubt: AmbiguityError, answers: dict[str, Any], name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        ticked = [
            value
            for value, rows in doubt.choices.items()
            if st.checkbox(markdown_text(f"{shown_value(value)} ({rows})"), key=f"{name}-{value}")
        ]
        if st.button("Use the ticked values", key=f"{name}-use", disabled=not ticked):
            answers[doubt.option] = ticked
            st.rerun()


def offer_to_ask_again(answers: dict[str, Any], prefix: str) -> None:
    said = [
        f"{LABELS[option].lower()} “{answers[option]}”" for option in _UNSHOWN if option in answers
    ]
    if said:
        label = markdown_text(f"Read with {', '.join(said)}. Ask me again")
        st.button(label, f"{prefix}-forget", on_click=partial(_forget, answers), type="tertiary")


def _forget(answers: dict[str, Any]) -> None:
    for option in _UNSHOWN:
        answers.pop(option, None)
