"""A visitor's inputs for one model, kept in step with the address bar."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from queuemodels.errors import InputError
from queuemodels.scenario import Scenario, preset
from queuemodels.scenario.links import QUERY_KEY, from_token, to_token
from queuemodels.ui.frame import page_file

_TOO_LARGE = "too-large"


@dataclass
class Draft:
    """The last valid scenario, and whatever has been typed since that is not valid."""

    scenario: Scenario
    rejected: dict[str, tuple[Any, str]] = field(default_factory=dict)  # key: (value, message)
    slider_ranges: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    last_results: Mapping[str, Any] = field(default_factory=dict)  # policy and measures
    token: str | None = None  # what the address bar was last seen or made to hold
    load_error: str = ""
    was_slid: bool = False  # a slider has moved since the controls were last sent
    loads: int = 0  # how many whole scenarios have been loaded; views start afresh on each

    def load(self, scenario: Scenario) -> None:
        self.scenario, self.load_error = scenario, ""
        self.rejected, self.slider_ranges, self.last_results = {}, {}, {}
        self.loads += 1

    def change(self, key: str, value: Any) -> None:
        self.load_error = ""
        others = {k: v for k, v in self.rejected.items() if not f"{k}.".startswith(f"{key}.")}
        # Two values may be valid only together, as when both ends of a range move.
        for with_others in (True, False):
            waiting = {k: typed for k, (typed, _) in others.items() if with_others}
            try:
                self.scenario = self.scenario.replace({**waiting, key: value})
            except InputError as error:
                self.rejected = {**others, key: (value, str(error))}
            else:
                self.rejected = {} if with_others else others
                return

    def shown(self, key: str, valid: Any) -> Any:
        """What a widget should display: the rejected entry if there is one."""
        return self.rejected[key][0] if key in self.rejected else valid


def draft_for(model: str) -> Draft:
    key = f"draft-{model}"
    if key not in st.session_state:
        st.session_state[key] = Draft(preset(model))
    return st.session_state[key]


def open_scenario(scenario: Scenario) -> None:
    """Go to a scenario's model page, with it loaded."""
    draft_for(scenario.model).load(scenario)
    st.switch_page(page_file(scenario.model))


def read_address(draft: Draft) -> None:
    token = st.query_params.get(QUERY_KEY)
    # Only arriving, Back and Forward bring a new address. Any other run may still carry the one
    # from before the last edit, which must not undo that edit.
    has_moved = draft.token is None or getattr(get_script_run_ctx(), "is_history_navigation", False)
    if token is None or token == draft.token or not has_moved:
        return
    draft.token = token
    try:
        if token == _TOO_LARGE:
            raise InputError("Its scenario was too large for a link. Open the scenario's file.")
        scenario = from_token(token)
    except InputError as error:
        draft.load_error = (
            f"This link could not be opened, so the inputs below are not from it. {error}"
        )
        return
    if scenario.model != draft.scenario.model:
        draft.token = None
        open_scenario(scenario)
    draft.load(scenario)


def write_address(draft: Draft) -> bool:
    """Put the scenario in the address bar, and say whether it fits there."""
    token = to_token(draft.scenario) or _TOO_LARGE
    if not draft.load_error and st.query_params.get(QUERY_KEY) != token:
        st.query_params[QUERY_KEY] = draft.token = token
    return token != _TOO_LARGE
