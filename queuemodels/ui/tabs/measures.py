"""Where the time and the money go."""

import streamlit as st

from queuemodels.charts.measures import MAX_DRAWN_MEAN, measure_charts
from queuemodels.reporting.markup import percentile_table
from queuemodels.solving import Solution
from queuemodels.solving.readings import spoken_rows
from queuemodels.ui.display import show_charts, show_table
from queuemodels.ui.jobs import remembered


def show_measures(solution: Solution) -> None:
    charts = remembered("measures", repr(solution.scenario), lambda: measure_charts(solution))
    show_charts(charts, "measures")
    if solution.measures.get("mean_in_system", 0) > MAX_DRAWN_MEAN:
        st.caption(
            f"The number in the system is not drawn when its mean is over {MAX_DRAWN_MEAN:,}."
        )
    rows = spoken_rows(solution)
    for place, group, title in zip(
        st.columns(2), ("measure", "cost"), ("Measure", "Cost part"), strict=True
    ):
        with place:
            show_table(
                [title, "Value"],
                (row[2:] for row in rows if row[0] == group),
                f"{group}-table",
            )
    header, waits = percentile_table(solution)
    if waits:
        show_table(header, waits, "percentiles", digits=4)
    if solution.optimality_gap:
        st.caption(
            f"No policy is cheaper by more than a share of {solution.optimality_gap:.0e}: that is "
            "proven."
        )
