"""Asking what a file leaves open."""

from functools import partial
from typing import Any

import streamlit as st

from queuemodels.records.options import CHOICES
from queuemodels.records.questions import AmbiguityError
from queuemodels.ui.binding import bound
from queuemodels.ui.data.columns import shown_value
from queuemodels.ui.data.labels import LABELS, labelled
from queuemodels.ui.display import markdown_text

_TAKE_SEVERAL = ("failed_value", "gave_up")
# The other answers show in controls of their own.
_UNSHOWN = [option for option in CHOICES if option not in ("unit", "number_unit")]


def ask(doubt: AmbiguityError, answers: dict[str, Any], prefix: str) -> None:
    name = f"{prefix}-ask-{doubt.option}"
    with st.container(border=True):
        st.info(labelled(doubt.cause), icon=":material/help:")
        if doubt.option in _TAKE_SEVERAL:
            _ask_for_several(doubt, answers, name)
        elif doubt.choices:
            bound(
                st.radio,
                "Which is meant?",
                name,
                None,
                partial(answers.__setitem__, doubt.option),
                options=list(doubt.choices),
                format_func=partial(_describe, dict(doubt.choices)),
                horizontal=True,
            )
        if doubt.otherwise:
            lead = "Or set" if doubt.choices else "Set"
            st.markdown(labelled(f"{lead} `{doubt.option}`, above, to {doubt.otherwise}."))


def _describe(meanings: dict[str, str], choice: str) -> str:
    meaning = meanings[choice]
    return markdown_text(f"“{choice}”: {meaning}" if choice else meaning[0].upper() + meaning[1:])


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
