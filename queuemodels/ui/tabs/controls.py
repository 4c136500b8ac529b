"""Choosers that several tabs share. Their values outlast a change of tab."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from queuemodels.analysis.axes import axis_values, current_value, usual_range
from queuemodels.analysis.curves import SLOPE
from queuemodels.models.framework.measures import NumberedMeasure
from queuemodels.scenario.core import find_parameter, model_of, parameters
from queuemodels.scenario.scales import scale_of
from queuemodels.solving import Solution
from queuemodels.support.fields import Array
from queuemodels.ui.binding import bound
from queuemodels.ui.drafts import draft_for
from queuemodels.ui.jobs import remembered


def key_for(solution: Solution, name: str) -> str:
    return f"{name}-{solution.scenario.model}"


def choose(
    solution: Solution, label: str, name: str, options: Sequence[str], default: str = ""
) -> str:
    """One of the given inputs, decisions or measures."""
    model, known = model_of(solution.scenario), parameters(solution.scenario)

    def describe(key: str) -> str:
        if key == SLOPE:
            return "Slope of the cost"
        if key in known:
            return known[key].name
        measure = model.measure(key)
        return (
            measure.family.label.replace(":,", "").format("…") if measure.family else measure.label
        )

    index = options.index(default) if default in options else 0
    # An optional input brings other choices, and another default.
    slot = key_for(solution, "-".join([name, *sorted(model.given)]))
    key = st.selectbox(label, options, index, describe, slot, persist_state="session")
    if key == SLOPE or key in known or not (family := model.measure(key).family):
        return key
    number = st.number_input(
        family.number.label,
        value=model.measure(key).number,
        key=f"{slot}-{key}",
        persist_state="session",
        **number_box(family),
    )
    return family.at(int(number)).key


def number_box(family: NumberedMeasure) -> dict[str, Any]:
    """The look of the box for a measure's number."""
    domain = family.number.domain
    return {"min_value": int(domain.low), "max_value": int(domain.high), "width": 120}


def choose_view(name: str, views: Sequence[str]) -> str:
    return st.segmented_control(
        "View",
        views,
        default=views[0],
        required=True,
        key=f"{name}-view",
        label_visibility="collapsed",
        persist_state="session",
    )


def quantities(solution: Solution) -> list[str]:
    model = model_of(solution.scenario)
    return ["cost", *(f"policy.{d.key}" for d in model.decisions), *measure_options(solution)]


def measure_options(solution: Solution) -> list[str]:
    model = model_of(solution.scenario)
    # A measure's number is fixed for each loaded scenario, so that a choice outlasts a slider move.
    offered = remembered(
        key_for(solution, "measures"),
        (draft_for(model.key).loads, model.given),
        lambda: model.measure_keys(solution.scenario.system, solution.measures),
    )
    # One of each numbered kind is enough, since its number can be changed. A limit's comes first.
    by_kind = {model.measure(k).family or k: k for k in [*offered, *solution.scenario.limits]}
    return list(by_kind.values())


def choose_range(solution: Solution, key: str, name: str, count: int, prefix: str = "") -> Array:
    """Boxes for an axis's two ends. They follow the current value only once it leaves them."""
    scenario = solution.scenario
    parameter = find_parameter(scenario, key)
    value, kind = current_value(solution, parameter), int if parameter.domain.integer else float
    slot = key_for(solution, f"range-{name}")
    subject = key, draft_for(scenario.model).loads
    state = st.session_state.get(slot)
    is_left = state and state["value"] != value and not state["From"] <= value <= state["To"]
    if not state or state["subject"] != subject or is_left:
        low, high = usual_range(solution, key)
        state = st.session_state[slot] = {"subject": subject, "From": kind(low), "To": kind(high)}
    state["value"] = value
    factor = 1 if kind is int else scale_of(scenario, key).factor  # as on the chart's axis
    for end in ("From", "To"):
        bound(
            st.number_input,
            (prefix + end).capitalize(),
            f"{slot}-{end}-{kind.__name__}",
            state[end] * factor,
            lambda new, end=end: state.update({end: kind(new / factor)}),  # type: ignore[misc]
            step=kind(1) if kind is int else (state["To"] or 1) * factor / 20,
            format="%d" if kind is int else "%.6g",
            width=100,
        )
    return axis_values(parameter, state["From"], state["To"], count)
