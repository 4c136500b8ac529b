"""The cost curves, measures, trade-off and assumptions."""

import streamlit as st

from queuemodels.analysis.curves import cost_curve
from queuemodels.analysis.limits import trade_off
from queuemodels.charts.curves import cost_chart, trade_off_chart
from queuemodels.charts.measures import MAX_DRAWN_MEAN, measure_charts
from queuemodels.scenario.core import model_of
from queuemodels.solving import Solution, solution_rows
from queuemodels.ui.display import show_chart, show_charts, show_cycle, show_table
from queuemodels.ui.jobs import remembered, run_job
from queuemodels.ui.tabs import controls


def show_cost(solution: Solution) -> None:
    show_charts([cost_chart(cost_curve(solution, key)) for key in solution.policy], "cost")
    remarks = ["The coloured layers are the cost's parts."]
    if len(solution.policy) > 1:
        remarks.append("Each chart moves one decision, and keeps the others as in the answer.")
    if solution.optimality_gap:
        remarks.append(
            f"No policy is cheaper by more than a share of {solution.optimality_gap:.0e}: that is "
            "proven."
        )
    st.caption(" ".join(remarks))


def show_measures(solution: Solution) -> None:
    charts = remembered("measures", repr(solution.scenario), lambda: measure_charts(solution))
    show_charts(charts, "measures")
    if len(charts) == 1:
        st.caption(
            f"The number in the system is not drawn when its mean is over {MAX_DRAWN_MEAN:,}."
        )
    rows = solution_rows(solution)
    for place, group, title in zip(
        st.columns(2), ("measure", "cost"), ("Measure", "Cost part"), strict=True
    ):
        with place:
            show_table(
                [title, "Value", "Unit"],
                (row[2:] for row in rows if row[0] == group),
                f"{group}-table",
            )


def show_trade_off(solution: Solution) -> None:
    model = model_of(solution.scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options = controls.measure_options(solution)
        default = next(iter(solution.scenario.limits), model.headline[0])
        measure = controls.choose(
            solution, "What does it cost to improve", "trade-off", options, default
        )
        is_raised = st.toggle(
            "Higher is better", model.measure(measure).higher_is_better, f"raise-{measure}"
        )
    steps = run_job(
        "trade-off",
        (repr(solution.scenario), measure, is_raised),
        "Solving under tighter limits",
        lambda progress: trade_off(solution, measure, not is_raised, progress),
    )
    if len(steps) == 1:
        st.info(
            "The cheapest policy already has the best value of this measure that can be reached."
        )
    show_chart(trade_off_chart(steps, measure, solution), "trade-off")
    st.caption(
        "Each point is the cheapest policy that reaches that value; hover to see it. To enforce "
        "one, add it under Service limits, at the foot of the sidebar."
    )


def show_assumptions(solution: Solution) -> None:
    guide = model_of(solution.scenario).guide
    st.markdown(guide.situation)
    show_cycle(guide)
    st.header("Assumptions", anchor=False)
    st.markdown("\n".join(f"- {line}" for line in guide.assumptions))
    st.header("Formulas", anchor=False)
    for caption, formula in guide.formulas:
        st.text(caption)
        st.latex(formula)
    st.caption(f"Source: {guide.source}")
