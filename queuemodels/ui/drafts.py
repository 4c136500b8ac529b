"""A visitor's inputs for one model, kept in step with the address bar."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from secrets import randbits, token_hex
from typing import Any, NamedTuple

import streamlit as st

from queuemodels.analysis.profiles import InputProfile
from queuemodels.errors import InputError
from queuemodels.models.framework.inputs import Decision
from queuemodels.scenario import NEVER, Scenario
from queuemodels.scenario.core import model_of
from queuemodels.scenario.day_scaling import replace_and_scale
from queuemodels.scenario.examples import with_marks
from queuemodels.scenario.files import opening_preset
from queuemodels.scenario.links import QUERY_KEY, from_token, to_token
from queuemodels.support.fields import number_or_text
from queuemodels.ui.explorer.curve_axes import KeptAxes
from queuemodels.ui.explorer.surface_settings import SurfaceSettings
from queuemodels.ui.frame import page_file
from queuemodels.ui.internals import is_history_navigation

_TOO_LARGE = "too-large"


class Rejected(NamedTuple):
    """An entry that the scenario did not take."""

    value: Any  # None if it could not even be read
    message: str
    text: str = ""  # as it was typed
    choices: tuple[str, ...] = ()  # what it may have meant


class KeptTrack(NamedTuple):
    """A slider's range, and the factor of the unit in which its steps are round."""

    low: float
    high: float
    step: float
    factor: float


@dataclass
class View:
    """How the visitor is looking at a scenario. None of it is saved."""

    tab: str = ""
    decision: str = ""  # that the cost curve is drawn along
    with_parts: bool = False
    comma_meaning: int | None = None  # of the two that "1,500" has, once the visitor has said
    moved: str = ""  # the slider or box last used
    touched: str = ""  # the last that was an input, not a decision
    is_dragging: bool = False
    curve_axes: KeptAxes = field(default_factory=KeptAxes)
    surface: SurfaceSettings = field(default_factory=SurfaceSettings)
    # Each with the inputs that it was made for.
    profiles: dict[str, tuple[object, InputProfile]] = field(default_factory=dict)

    def touch(self, key: str) -> None:
        self.moved = key
        if not key.startswith("policy."):
            self.touched = key


@dataclass
class Draft:
    """The last valid scenario, and whatever has been typed since that is not valid."""

    scenario: Scenario
    rejected: dict[str, Rejected] = field(default_factory=dict)
    view: View = field(default_factory=View)
    tracks: dict[str, KeptTrack] = field(default_factory=dict)
    last_results: Mapping[str, Any] = field(default_factory=dict)  # policy and measures
    token: str | None = None  # what the address bar was last seen or made to hold
    load_error: str = ""
    session: str = field(default_factory=lambda: token_hex(8))  # that messages are addressed to
    handled: int = 0  # the number of the last message from the browser that was applied
    # Counts the pages sent. It starts anywhere, so a browser cannot confuse those of two servers.
    revision: int = field(default_factory=lambda: randbits(40))
    downloads: dict[int, dict[str, str]] = field(default_factory=dict)  # until the browser has them
    loads: int = 0  # counts new scenarios and time units; views start afresh on each

    def __post_init__(self) -> None:
        self.scenario = with_marks(self.scenario)

    def load(self, scenario: Scenario) -> None:
        self.scenario, self.load_error = with_marks(scenario), ""
        self.rejected = {}
        self.forget_numbers()
        self.view.moved, self.view.touched = "", ""

    def forget_numbers(self) -> None:
        """Drop what was kept in the time unit before, but for the text of rejected entries."""
        self.rejected = {k: x._replace(value=None) for k, x in self.rejected.items() if x.text}
        self.tracks, self.last_results = {}, {}
        self.view.surface.forget_ranges()
        self.loads += 1

    def change(self, key: str, value: Any, text: str = "") -> None:
        """If the scenario refuses it, it goes to ``rejected`` with the ``text`` typed for it."""
        self.load_error = ""
        others = {k: v for k, v in self.rejected.items() if not f"{k}.".startswith(f"{key}.")}
        unread = {k: entry for k, entry in others.items() if entry.value is None}
        # Two values may be valid only together, as when both ends of a range move.
        for left in (unread, others):
            waiting = {k: entry.value for k, entry in others.items() if k not in left}
            try:
                self.scenario = replace_and_scale(self.scenario, {**waiting, key: value})
            except InputError as error:
                self.rejected = {**others, key: Rejected(value, str(error), text)}
            else:
                self.rejected = left
                return

    def latest_decision(self, decision: Decision) -> float | str:
        """Its value in the last answer, or a natural one."""
        usual = model_of(self.scenario).usual_size(self.scenario.system, f"policy.{decision.key}")
        value = self.last_results.get(decision.key, usual)
        return NEVER if value == math.inf else float(decision.domain.clip(value))

    def widget_key(self, kind: str, key: str) -> str:
        return f"{kind}-{self.scenario.model}-{key}"

    def shown(self, key: str, valid: Any) -> Any:
        """What a widget should display: the rejected entry if there is one."""
        return self.rejected[key].value if key in self.rejected else valid


def typed_number(word: str) -> float | str:
    return number_or_text(word.strip().replace("−", "-"))


def draft_for(model: str) -> Draft:
    key = f"draft-{model}"
    if key not in st.session_state:
        st.session_state[key] = Draft(opening_preset(model))
    return st.session_state[key]


def open_scenario(scenario: Scenario) -> None:
    """Go to a scenario's model page, with it loaded."""
    draft_for(scenario.model).load(scenario)
    st.switch_page(page_file(scenario.model))


def go_to(scenario: Scenario) -> None:
    """``open_scenario`` for where a page cannot be left, as in a callback."""
    draft_for(scenario.model).load(scenario)
    st.session_state["go-to"] = scenario.model


def follow_go_to(model: str) -> None:
    if (target := st.session_state.pop("go-to", model)) != model:
        st.switch_page(page_file(target))


def read_address(draft: Draft) -> None:
    token = st.query_params.get(QUERY_KEY)
    # Only arriving, Back and Forward bring a new address. Any other run may still carry the one
    # from before the last edit, which must not undo that edit.
    has_moved = draft.token is None or is_history_navigation()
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
