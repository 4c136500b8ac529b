"""Pin, Save and Report. A click may be what leaves a box, so each takes the latest inputs."""

import time

import streamlit as st

from queuemodels.analysis.comparison import MAX_PINS
from queuemodels.analysis.curves import try_solve
from queuemodels.reporting.reports import report
from queuemodels.scenario import Scenario
from queuemodels.scenario.files import to_json
from queuemodels.solving import Solution
from queuemodels.ui.binding import apply_edits
from queuemodels.ui.drafts import Draft
from queuemodels.ui.pins import pin, pinned

# Downloads are made outside any run, so they wait for the run that applies the last edit.
_EDIT_SECONDS = 0.3


def show_actions(draft: Draft, solution: Solution | None) -> None:
    def pin_latest() -> None:
        apply_edits()
        if not draft.rejected:
            pin(draft.scenario)

    def latest() -> Scenario:
        time.sleep(_EDIT_SECONDS)
        return draft.scenario

    def report_latest() -> str:
        if not solution:
            return ""
        edited = latest()
        newer = try_solve(edited) if edited != solution.scenario else None
        return report(newer or solution)

    scenario = draft.scenario
    is_full, is_pinned = len(pinned()) >= MAX_PINS, scenario in pinned()
    st.button(
        "Pinned" if is_pinned else "Pin",
        key="pin",
        icon=":material/push_pin:",
        help=f"Keep this scenario on the Compare page, which holds {MAX_PINS}."
        + " It is full." * is_full,
        disabled=is_full or is_pinned or not solution,
        on_click=pin_latest,
    )
    st.download_button(
        "Save",
        lambda: to_json(latest()),
        f"{scenario.model}.json",
        "application/json",
        icon=":material/download:",
        help="Download the scenario as a file. The address bar holds it too, as a link to share.",
        on_click="ignore",
    )
    st.download_button(
        "Report",
        report_latest,
        f"{scenario.model}-report.html",
        "text/html",
        icon=":material/description:",
        help="Download a report that works offline and prints well.",
        on_click="ignore",
        disabled=not solution,
    )
