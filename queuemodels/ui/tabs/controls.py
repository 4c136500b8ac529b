"""Choosers that several tabs share. Their values outlast a change of tab."""

from collections.abc import Sequence

import streamlit as st

from queuemodels.analysis.axes import axis, current_value, usual_range
from queuemodels.analysis.curves import SLOPE
from queuemodels.scenario.core import find_parameter, model_of, parameters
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
        return known[key].name if key in known else model.measure(key).label

    index = options.index(default) if default in options else 0
    return st.selectbox(
        label, options, index, describe, key_for(solution, name), persist_state="session"
    )


def quantities(solution: Solution) -> list[str]:
    model = model_of(solution.scenario)
    return ["cost", *(f"policy.{d.key}" for d in model.decisions), *measure_options(solution)]


def measure_options(solution: Solution) -> list[str]:
    model = model_of(solution.scenario)
    # The tail's level is fixed for each loaded scenario, so that a choice outlasts a slider move.
    offered = remembered(
        key_for(solution, "measures"),
        draft_for(model.key).loads,
        lambda: model.measure_keys(solution.scenario.system, solution.measures),
    )
    return list(dict.fromkeys([*offered, *solution.scenario.limits]))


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
    for end in ("From", "To"):
        bound(
            st.number_input,
            (prefix + end).capitalize(),
            f"{slot}-{end}-{kind.__name__}",
            state[end],
            lambda new, end=end: state.update({end: new}),  # type: ignore[misc]
            step=kind(1) if kind is int else (state["To"] or 1) / 20,
            format="%d" if kind is int else "%.6g",
            width=100,
        )
    return axis(parameter, state["From"], state["To"], count)
