"""A day on a model's page: planning it, the Day plan tab, and its check by simulation."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from queuemodels.charts.day import day_chart, day_check_chart
from queuemodels.errors import InputError, Offer
from queuemodels.reporting.spreadsheet import day_workbook
from queuemodels.scenario.core import Scenario
from queuemodels.scenario.day import STEADY
from queuemodels.simulation.framework.runs import simulate_day
from queuemodels.solving import Solution
from queuemodels.solving.day.tables import shift_columns
from queuemodels.ui.day_entry import show_entry
from queuemodels.ui.display import markdown_text, show_chart, show_table
from queuemodels.ui.explorer.scene import Scene
from queuemodels.ui.frame import page_file
from queuemodels.ui.jobs import forget, progress_bar, remembered, run_job, solved

_SEED, _PRECISION, _SECONDS = 0, 0.02, 20
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_STOPPED = "Planning was stopped. Change an input, or plan again."


def plan_with_progress(scenario: Scenario) -> None:
    """Solve ahead of the page, which finds the answer remembered. A long plan can be stopped."""
    with st.container(key="planning"):
        if not scenario.day:
            return
        if st.session_state.get("stop-planning"):
            stopped = InputError(_STOPPED, offers=[Offer("Plan as steady", {"day.method": STEADY})])
            remembered("solution", repr(scenario), lambda: stopped)
        if st.session_state.get("plan-again"):
            forget("solution")
        try:
            with progress_bar("Planning the day", stop_key="stop-planning") as progress:
                solved(scenario, progress=progress)
        except InputError as error:  # the page shows it
            if str(error) == _STOPPED:
                st.button("Plan again", key="plan-again")


def show_day(scene: Scene) -> None:
    solution = scene.solution
    show_entry(scene.draft, solution)
    if solution and (plan := solution.day_plan):
        st.download_button(
            "Download the plan as a spreadsheet",
            lambda: day_workbook(solution),
            "staffing-plan.xlsx",
            _WORKBOOK,
            on_click="ignore",
            icon=":material/download:",
        )
        chart = day_chart(solution)
        show_chart(chart, "day-plan")
        if plan.shifts:
            st.header("Shifts", anchor=False)
            _show_columns(shift_columns(solution.scenario, plan))
        st.header("Period by period", anchor=False)
        _show_columns(chart.table)
    st.page_link(
        page_file("your_data"),
        label="Have a log of calls or arrivals? Take the day from it on Your data",
        icon=":material/upload_file:",
    )


def show_day_check(solution: Solution) -> None:
    st.header("The whole day, simulated", anchor=False)
    st.caption("An independent check: the roster is run job by job, over many days.")
    run, notes = run_job(
        "day-check",
        repr(solution.scenario),
        "Simulating the day",
        lambda progress: simulate_day(solution, _SEED, _PRECISION, _SECONDS, progress),
    )
    is_fine = run and not any(period.misses for period in run)
    (st.info if is_fine else st.warning)(markdown_text(" ".join(notes)))
    if run:
        check = day_check_chart(solution, run)
        show_chart(check, "day-check")
        with st.expander("The check as a table"):
            _show_columns(check.table)


def _show_columns(columns: Mapping[str, Sequence[Any]]) -> None:
    show_table(list(columns), zip(*columns.values(), strict=True), digits=4)
