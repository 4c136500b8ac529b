"""A scenario's name and units, opening one from a file, and sharing it."""

from functools import partial

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.scenario import load
from queuemodels.scenario.links import QUERY_KEY, to_token
from queuemodels.scenario.stored import LABEL_LENGTHS
from queuemodels.ui.binding import bound
from queuemodels.ui.drafts import Draft, go_to
from queuemodels.ui.sharing import show_share_button

_LABELS = {"name": "Scenario name", "time_unit": "Time unit", "currency": "Currency"}


def show_scenario_menu(draft: Draft) -> None:
    st.space("stretch")
    with st.popover("Name and units", type="tertiary"):
        st.caption("These are labels only: changing a unit converts nothing.")
        for key, label in _LABELS.items():
            value, apply = getattr(draft.scenario, key), partial(draft.change, key)
            name = draft.widget_key("label", key)
            bound(st.text_input, label, name, value, apply, max_chars=LABEL_LENGTHS[key])
    with st.popover("Open a file", type="tertiary"):
        key = draft.widget_key("file", "scenario")
        st.file_uploader("Scenario (JSON)", key=key, on_change=partial(_open, draft, key))
    token = to_token(draft.scenario)
    show_share_button(draft.scenario.model, {QUERY_KEY: token} if token else None)


def _open(draft: Draft, key: str) -> None:
    if (upload := st.session_state[key]) is None:
        return
    try:
        go_to(load(upload.getvalue()))
    except InputError as error:
        draft.load_error = f"The file could not be opened, so your inputs are unchanged. {error}"
