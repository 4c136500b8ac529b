"""How the answer moves with the inputs."""

from contextlib import suppress

import numpy as np
import streamlit as st

from queuemodels.analysis import sensitivity
from queuemodels.analysis.axes import current_value
from queuemodels.analysis.curves import NEAR_OPTIMAL, SLOPE, family
from queuemodels.analysis.sensitivity import Reach
from queuemodels.analysis.sweeps import sweep
from queuemodels.charts.families import family_chart
from queuemodels.charts.measures import tornado_chart
from queuemodels.errors import InputError
from queuemodels.quantities.units import Scale
from queuemodels.reporting.markup import effects_table
from queuemodels.scenario.core import (
    Scenario,
    find_parameter,
    is_held,
    model_of,
    parameters,
)
from queuemodels.scenario.parameters import Parameter
from queuemodels.scenario.scales import scale_of
from queuemodels.solving import Solution
from queuemodels.solving.solution import policy_to_follow
from queuemodels.support.progress import Progress, part_of
from queuemodels.ui.display import markdown_text, show_chart, show_charts, show_table
from queuemodels.ui.jobs import run_job
from queuemodels.ui.tabs import controls

_NOT_NOW = "not even now"


def show_sensitivity(solution: Solution) -> None:
    views = {
        "One input": _one_input,
        "All inputs": _tornado,
        "Safe ranges": _ranges,
        "Families of curves": _families,
    }
    views[controls.choose_view("sensitivity", list(views))](solution)


def _points(solution: Solution) -> int:
    """A single whole-number decision is solved for a whole axis at once; others, point by point."""
    is_vectorised = (
        list(map(type, solution.policy.values())) == [int] and not solution.scenario.limits
    )
    return 200 if is_vectorised else 25


def _treatment(scenario: Scenario) -> str:
    held = {key: value for key, value in scenario.policy.items() if is_held(scenario, key)}
    if not held:
        return "The policy is optimised again at each point."
    return (
        f"Held: {model_of(scenario).describe(held)}. Any other decision is optimised again at "
        "each point."
    )


def _input_keys(solution: Solution) -> list[str]:
    inputs = [p for p in parameters(solution.scenario).values() if not p.decision]
    return [p.key for p in sorted(inputs, key=lambda p: p.domain.integer)]


def _one_input(solution: Solution) -> None:
    with suppress(InputError):  # where nothing can be searched, the held policy's cost is shown
        solution = sensitivity.benchmark(solution)
    scenario = solution.scenario
    with st.container(horizontal=True):
        key = controls.choose(solution, "Input", "one-input", _input_keys(solution))
        values = controls.choose_range(solution, key, "one-input", _points(solution))
    now = current_value(solution, find_parameter(scenario, key))
    if values[0] < now < values[-1]:  # or a step could be drawn on the wrong side of it
        values = np.union1d(values, now)
    inputs = repr(scenario), key, values.tobytes()
    grid = run_job(
        "sweep", inputs, "Solving", lambda progress: sweep(scenario, {key: values}, (), progress)
    )
    free = [f"policy.{name}" for name in solution.policy if not is_held(scenario, name)]
    show_charts([family_chart(grid, [quantity], now) for quantity in [*free, "cost"]], "one-input")
    st.caption(markdown_text(_treatment(scenario)))


def _tornado(solution: Solution) -> None:
    change = (
        st.slider(
            "Change each input by ±%",
            1,
            50,
            10,
            key="tornado-change",
            width=320,
            persist_state="session",
        )
        / 100
    )
    effects = run_job(
        "effects",
        (repr(solution.scenario), change),
        "Moving each input",
        lambda progress: sensitivity.effects(solution, change, progress),
    )
    show_chart(tornado_chart(solution, effects, change), "tornado")
    st.caption(
        "Decisions that are not held are optimised again. An elasticity of 0.5 means that 1% more "
        "of the input adds 0.5% to the cost. A whole-number input moves by at least 1."
    )
    show_table(*effects_table(solution.scenario, effects), key="elasticities", digits=4)


def _describe(reach: Reach | None, scale: Scale) -> str:
    if reach is None:
        return _NOT_NOW
    if reach.low is None:
        return "at any value" if reach.high is None else f"up to {scale.text(reach.high, 4)}"
    if reach.high is None:
        return f"from {scale.text(reach.low, 4)} upwards"
    return f"from {scale.number(reach.low, 4)} to {scale.text(reach.high, 4)}"


def _ranges(solution: Solution) -> None:
    best = sensitivity.benchmark(solution)
    if solution.cost > best.cost * (1 + NEAR_OPTIMAL):
        st.info(
            "The held policy is already over 1% dearer than the optimum, so these are the "
            "optimum's ranges."
        )
        solution = best
    scenario = solution.scenario
    model, inputs = model_of(scenario), sensitivity.inputs_of(solution)
    kept = model.describe(sensitivity.discrete_part(solution))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = controls.choose(solution, "Input", "safe-input", [p.key for p in inputs])
        every = st.toggle(
            "List every input", _points(solution) > 100, controls.key_for(solution, "safe-all")
        )
    chosen = [parameter for parameter in inputs if every or parameter.key == key]

    def search(progress: Progress) -> dict[Parameter, list[str]]:
        finders = [sensitivity.optimal_reach] if kept else []
        finders.append(sensitivity.near_optimal_reach)
        return {
            parameter: [
                _describe(
                    find(
                        solution,
                        parameter,
                        3e-5,
                        part_of(part_of(progress, i, len(chosen)), j, len(finders)),
                    ),
                    scale_of(scenario, parameter.key),
                )
                for j, find in enumerate(finders)
            ]
            for i, parameter in enumerate(chosen)
        }

    found = run_job(
        "ranges", (repr(scenario), every or key), "Finding where the policy changes", search
    )
    parameter = find_parameter(scenario, key)
    claims = [f"{kept} is right"] if kept else []
    claims.append(f"{model.describe(policy_to_follow(solution))} is within 1% of optimal")
    for claim, reach in zip(claims, found[parameter], strict=True):
        is_off = reach == _NOT_NOW
        sentence = (
            f"{claim.replace(' is ', ' is not ')}, even now."
            if is_off
            else f"{claim} for {parameter.in_sentence} {reach}."
        )
        st.markdown(f"**{markdown_text(sentence)}**")
    header = ["Input", "Now", *([f"{kept} is optimal"] if kept else []), "Within 1% of optimal"]
    show_table(
        header,
        [
            (p.name, scale_of(scenario, p.key).text(p.value or 0, 5), *cells)
            for p, cells in found.items()
        ],
        "ranges",
    )
    st.caption(
        "One input moves at a time. An end is left open if the policy still holds at "
        f"{sensitivity.FARTHEST:,.0f} times, or 1/{sensitivity.FARTHEST:,.0f} of, the value now."
    )


def _families(solution: Solution) -> None:
    scenario, every = solution.scenario, list(parameters(solution.scenario))
    with st.container(horizontal=True):
        options = [*controls.quantities(solution), SLOPE]
        quantity = controls.choose(solution, "Show", "family-quantity", options, options[1])
        x_key = controls.choose(solution, "Against", "family-x", every)
        x = controls.choose_range(solution, x_key, "family-x", _points(solution))
    with st.container(horizontal=True):
        lines = st.number_input(
            "Curves", 2, 6, 4, key="family-lines", width=100, persist_state="session"
        )
        by_key = controls.choose(
            solution,
            "One for each value of",
            "family-by",
            every,
            f"costs.{next(iter(scenario.costs))}",
        )
        by = controls.choose_range(solution, by_key, "family-by", lines)
    if by_key == x_key:
        raise InputError("The curves and the axis use the same input. Change one of them.")
    if quantity.startswith("policy.") and is_held(scenario, quantity.removeprefix("policy.")):
        scenario = scenario.replace({quantity: None})
    grid = run_job(
        "family",
        (repr(scenario), quantity, x_key, by_key, x.tobytes(), by.tobytes()),
        "Solving",
        lambda progress: family(scenario, {x_key: x, by_key: by}, (quantity,), progress),
    )
    show_chart(
        family_chart(grid, [quantity], current_value(solution, find_parameter(scenario, x_key))),
        "family",
    )
    st.caption(markdown_text(_treatment(scenario)))
