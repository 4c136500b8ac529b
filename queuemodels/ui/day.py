"""The Day plan tab: arrivals by period, the servers for them, and the whole day as a check."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from queuemodels.charts.day import day_chart, day_check_chart
from queuemodels.simulation.framework.results import SimulatedPeriod
from queuemodels.simulation.framework.runs import simulate_day
from queuemodels.solving import Solution
from queuemodels.ui.day_entry import Change, show_entry
from queuemodels.ui.display import markdown_text, show_chart, show_table
from queuemodels.ui.frame import page_file
from queuemodels.ui.jobs import run_job

_SEED, _PRECISION, _SECONDS = 0, 0.02, 20


def show_day(solution: Solution, change: Change) -> None:
    show_entry(solution.scenario, change)
    st.page_link(
        page_file("your_data"),
        label="Have a log of calls or arrivals? Take the day from it on Your data",
        icon=":material/upload_file:",
    )
    if solution.scenario.day and not solution.day:
        st.caption("The day is kept. Mend the problem above, or change the day, to see its plan.")
        return
    if not solution.day:
        st.caption(
            "Type or paste the arrivals of each period to get the servers for each, with this "
            "page's service rate, costs and limits."
        )
        return
    _show_plan(solution, "day-plan")
    st.header("The whole day, simulated", anchor=False)
    st.caption("An independent check: the roster is run job by job, over many days.")
    run, notes = run_job(
        "day-check",
        repr(solution.scenario),
        "Simulating the day",
        lambda progress: simulate_day(solution, _SEED, _PRECISION, _SECONDS, progress),
    )
    _show_check(solution, run, notes, "day-check")


def _show_plan(solution: Solution, key: str) -> None:
    plan = day_chart(solution)
    show_chart(plan, key)
    _show_columns("The plan as a table", plan.table)


def _show_check(
    solution: Solution, run: Sequence[SimulatedPeriod], notes: Sequence[str], key: str
) -> None:
    is_fine = run and not any(period.misses for period in run)
    (st.info if is_fine else st.warning)(markdown_text(" ".join(notes)))
    if run:
        check = day_check_chart(solution, run)
        show_chart(check, key)
        _show_columns("The check as a table", check.table)


def _show_columns(title: str, columns: Mapping[str, Sequence[Any]]) -> None:
    with st.expander(title):
        show_table(list(columns), zip(*columns.values(), strict=True), digits=4)
