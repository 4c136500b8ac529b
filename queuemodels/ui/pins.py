"""The scenarios that a visitor has pinned for comparison."""

import streamlit as st

from queuemodels.analysis.comparison import MAX_PINS
from queuemodels.scenario import Scenario


def pinned() -> list[Scenario]:
    return st.session_state.setdefault("pins", [])


def pin(scenario: Scenario) -> None:
    if len(pinned()) < MAX_PINS and scenario not in pinned():
        pinned().append(scenario)
