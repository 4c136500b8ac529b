"""Pinned scenarios side by side."""

import streamlit as st

from queuemodels.analysis import comparison
from queuemodels.analysis.comparison import MAX_PINS
from queuemodels.analysis.curves import CostCurve, curve_along
from queuemodels.charts.base import COLOURS
from queuemodels.charts.curves import overlay_chart
from queuemodels.charts.measures import parts_chart
from queuemodels.errors import InputError
from queuemodels.reporting.inputs import inputs_that_differ
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario import load_all
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import to_json
from queuemodels.scenario.stored import LABEL_LENGTHS
from queuemodels.solving import Solution
from queuemodels.solving.readings import spoken_rows
from queuemodels.ui.binding import apply_edits, bound
from queuemodels.ui.display import markdown_text, show_chart, show_charts, show_table
from queuemodels.ui.drafts import open_scenario
from queuemodels.ui.frame import page
from queuemodels.ui.jobs import solved
from queuemodels.ui.pins import pinned


def compare_page() -> None:
    with page("Compare"):
        st.title("Compare scenarios", anchor=False)
        pins = pinned()
        if not pins:
            st.info(
                f"Nothing is pinned yet. Press Pin on any model's page, for up to {MAX_PINS} "
                "scenarios."
            )
        solutions = {}
        for index, name in enumerate(comparison.distinct_names(pins)):
            if solution := _show_pin(index):
                solutions[name] = solution
        _show_file_controls()
        if solutions:
            _show_comparison(solutions)


def _show_pin(index: int) -> Solution | None:
    pins = pinned()

    def rename(name: str) -> None:
        pins[index : index + 1] = [pin.replace({"name": name}) for pin in pins[index : index + 1]]

    def remove() -> None:
        apply_edits()  # a name typed just before belongs to the pins as they were numbered then
        del pins[index : index + 1]

    solution, row = None, st.container(horizontal=True, vertical_alignment="center")
    with row:
        label = f"Name of scenario {index + 1}"
        look = {"label_visibility": "collapsed", "placeholder": label, "width": 280}
        bound(
            st.text_input,
            label,
            f"pin-name-{index}",
            pins[index].name,
            rename,
            max_chars=LABEL_LENGTHS["name"],
            **look,
        )
        try:
            solution = solved(pins[index], f"pin-{index}")
            st.text(str(solution), width="stretch")
        except InputError as error:
            st.error(markdown_text(in_labels(error, pins[index])))
        if st.button("Open", f"pin-open-{index}"):
            open_scenario(pins[index])
        st.button("Remove", f"pin-remove-{index}", on_click=remove)
    return solution


def _show_file_controls() -> None:
    pins = pinned()
    with st.container(horizontal=True):
        st.download_button(
            "Save all as one file",
            lambda: to_json(list(pins)),
            "scenarios.json",
            "application/json",
            on_click="ignore",
            disabled=not pins,
            icon=":material/download:",
        )
        with st.popover("Add from a file"):
            st.file_uploader(
                "One scenario or a list (JSON)", key="pins-file", on_change=_add_from_file
            )
    if message := st.session_state.pop("pins-error", ""):
        st.error(
            markdown_text(f"The file could not be opened, so your pins are unchanged. {message}")
        )


def _add_from_file() -> None:
    if (upload := st.session_state["pins-file"]) is None:
        return
    try:
        new = [scenario for scenario in load_all(upload.getvalue()) if scenario not in pinned()]
        if len(new) + len(pinned()) > MAX_PINS:
            raise InputError(
                f"That would make {len(new) + len(pinned())} pins, and the limit is {MAX_PINS}. "
                "Remove some."
            )
        pinned().extend(new)
    except InputError as error:
        st.session_state["pins-error"] = str(error)


def _show_comparison(solutions: dict[str, Solution]) -> None:
    listed = list(solutions.values())
    spoken = [spoken_rows(solution) for solution in listed]

    def table(title: str, rows: dict[str, list[object]] | dict[str, list[str]]) -> None:
        st.header(title, anchor=False)
        show_table(
            ["", *solutions],
            ((label, *values) for label, values in rows.items()),
            title.split()[0].lower(),
        )

    def figures(group: str) -> dict[str, list[str]]:
        return comparison.side_by_side(
            {label: text for kind, _, label, text in rows if kind == group} for rows in spoken
        )

    if differing := inputs_that_differ([solution.scenario for solution in listed]):
        table("Inputs that differ", differing)
    if days := comparison.days(listed):
        table("The day", days)
        st.caption("What follows is for one steady period at the arrival rate, not for the day.")
    table("Policy and cost", figures("policy") | figures("cost"))
    colours = dict(zip(solutions, COLOURS, strict=False))
    # Two models may both have an N that means different things, so curves are grouped by label.
    groups: dict[str, dict[str, CostCurve]] = {}
    for name, solution in solutions.items():
        for decision in model_of(solution.scenario).decisions:
            groups.setdefault(decision.name, {})[name] = curve_along(solution, decision.key)
    show_charts([overlay_chart(curves, colours) for curves in groups.values()], "overlay")
    show_chart(parts_chart(solutions), "parts")
    table("Measures", figures("measure"))
