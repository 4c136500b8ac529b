"""A model's assumptions and formulas, and its paper's search method and figures."""

from dataclasses import replace

import streamlit as st

from queuemodels.analysis.curves import family
from queuemodels.analysis.surfaces import Surface
from queuemodels.charts.base import title_of
from queuemodels.charts.families import family_chart
from queuemodels.charts.methods import method_chart, steps_table, zones_chart
from queuemodels.charts.surfaces import surface_chart
from queuemodels.models.framework.declarations import Guide
from queuemodels.papers import has_paper, paper_for
from queuemodels.papers.base import judge
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, find_parameter, model_of, units_of
from queuemodels.solving import Solution
from queuemodels.ui.display import markdown_text, show_chart, show_cycle, show_table
from queuemodels.ui.drafts import draft_for
from queuemodels.ui.explorer.scene import Scene
from queuemodels.ui.tabs.controls import choose_view, key_for


def show_theory(scene: Scene) -> None:
    views = ["Assumptions", "The paper's method", "The paper's figures"]
    view = choose_view("theory", views) if has_paper(scene.scenario.model) else views[0]
    if view == views[0]:
        _assumptions(model_of(scene.scenario).guide)
    elif view == views[2]:
        _figures(scene.scenario)
    elif scene.solution:
        _method(scene.solution)
    else:
        st.caption("Mend the problem above to see the method at work.")


def _assumptions(guide: Guide) -> None:
    st.markdown(guide.situation)
    show_cycle(guide)
    st.header("Assumptions", anchor=False)
    st.markdown("\n".join(f"- {markdown_text(line)}" for line in guide.assumptions))
    st.header("Formulas", anchor=False)
    for caption, formula in guide.formulas:
        st.text(caption)
        st.latex(formula)
    st.caption(f"Source: {guide.source}")


def _method(solution: Solution) -> None:
    scenario = solution.scenario
    paper = paper_for(scenario.model)
    methods = {method.title: method for method in paper.methods}
    title = next(iter(methods))
    if len(methods) > 1:
        title = st.radio("Method", list(methods), key=key_for(solution, "method"), horizontal=True)
    method = methods[title]
    st.markdown(f"**{title}**, as in {paper.authors}. {method.explanation}")
    rival, options = method.rival(solution), {}
    with st.container(horizontal=True):
        for number, default in method.options(rival):
            label = markdown_text(units_of(scenario).title(number.name, number.dimension))
            is_whole = number.domain.integer
            typed = st.number_input(
                label,
                value=default,
                step=1 if is_whole else default / 10,
                format="%d" if is_whole else "%.6g",
                key=key_for(solution, f"method-{number.key}-{default}"),
                help=number.help,
                width=230,
            )
            options[number.key] = number.domain.check(typed, number.name)
    trace = method.run(rival, options)
    is_optimal, verdict = judge(rival, trace)
    remarks = [*trace.remarks, verdict]
    if scenario.limits:
        remarks.append("Service limits play no part here.")
    (st.success if is_optimal else st.warning)(
        markdown_text(in_labels(" ".join(remarks), scenario))
    )
    show_chart(method_chart(rival, trace), "method")
    if trace.zones:
        show_chart(zones_chart(rival, trace), "zones")
    steps = steps_table(trace)
    names = [
        find_parameter(scenario, f"policy.{k}").symbol
        if k in rival.policy
        else k[0].upper() + k[1:]
        for k in steps
    ]
    show_table(names, zip(*steps.values(), strict=True), digits=7)
    if trace.slopes:
        rows = [(title_of(scenario, key), slope) for key, slope in trace.slopes]
        show_table(["Input", "Derivative of the unrounded optimum"], rows, "slopes", digits=4)


def _figures(scenario: Scenario) -> None:
    paper = paper_for(scenario.model)
    figures = {figure.title: figure for figure in paper.figures}
    if not figures:
        st.info(f"{paper.authors} has no computed figures. Its tables are under Published results.")
        return
    title = st.pills(
        f"Figures of {paper.authors}, drawn from the model at the paper's inputs",
        list(figures),
        default=next(iter(figures)),
        required=True,
        format_func=lambda title: title.split(":")[0],
        key=f"figure-{scenario.model}",
    )
    figure = figures[title]
    grid = family(figure.scenario, figure.vary, figure.quantities)
    if figure.is_surface:
        chart = surface_chart(Surface(grid, figure.quantities[0], ""), in_3d=True)
    else:
        chart = family_chart(grid, figure.quantities)
    show_chart(replace(chart, title=title), "figure")
    if figure.chosen:
        st.caption(markdown_text(figure.chosen))
    st.button(
        "Use these inputs", on_click=draft_for(figure.scenario.model).load, args=(figure.scenario,)
    )
