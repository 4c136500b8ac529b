"""The cost, a decision or a measure over any two inputs."""

import numpy as np
import streamlit as st

from queuemodels.analysis.axes import MAX_SIDE
from queuemodels.analysis.surfaces import SurfaceBuilder
from queuemodels.charts.surfaces import surface_chart
from queuemodels.scenario.core import model_of, parameters
from queuemodels.solving import Solution
from queuemodels.support.fields import Array
from queuemodels.ui.display import show_chart
from queuemodels.ui.drafts import draft_for
from queuemodels.ui.jobs import progress_bar, remembered
from queuemodels.ui.tabs import controls


def show_surface(solution: Solution) -> None:
    scenario = solution.scenario
    keys, defaults = list(parameters(scenario)), model_of(scenario).surface_axes
    top, drawing, status, ranges = (
        st.container(horizontal=True, vertical_alignment="bottom"),
        st.container(),
        st.container(),
        st.container(),
    )
    with top:
        quantity = controls.choose(
            solution, "Show", "surface-quantity", controls.quantities(solution)
        )
        axes = [
            controls.choose(solution, label, f"surface-{label}", keys, key)
            for label, key in zip(("Across", "Up"), defaults, strict=True)
        ]
        shows_decision = quantity.startswith("policy.")
        with st.container(width="content", gap=None):
            in_3d = st.toggle("3D", key="surface-3d", persist_state="session")
            help = "Search again for the other decisions at each point, instead of holding them."
            wanted = st.toggle(
                "Re-optimise",
                key="surface-free",
                help=help,
                disabled=shows_decision,
                persist_state="session",
            )
        reoptimise = wanted or shows_decision
    vary: dict[str, Array] = {}
    with ranges, st.container(horizontal=True, vertical_alignment="bottom"):
        usual = 21 if reoptimise else 60
        count = st.number_input(
            f"Points a side (to {MAX_SIDE})",
            2,
            None,
            usual,
            key=f"surface-points-{usual}",
            width=150,
            persist_state="session",
        )
        for name, key in zip(("Across", "Up"), axes, strict=True):
            with st.container(horizontal=True, width="content", wrap=False):
                vary[key] = controls.choose_range(
                    solution, key, f"surface-{name}", count, prefix=f"{name}: "
                )
    inputs = (
        repr(scenario),
        quantity,
        reoptimise,
        tuple((key, x.tobytes()) for key, x in vary.items()),
    )
    builder = remembered(
        "surface", inputs, lambda: SurfaceBuilder(solution, vary, quantity, reoptimise)
    )

    def move_inputs(*point: float) -> None:
        for (key, values), at in zip(vary.items(), point, strict=True):
            draft_for(scenario.model).move_near(key, values[np.abs(values - at).argmin()])

    with status, progress_bar("Refining the surface") as progress:
        surface = builder.latest or builder.refine(progress)
        with drawing:
            show_chart(surface_chart(surface, in_3d), "surface", move_inputs)
        st.caption("Click a point to move the inputs there. A decision is then held at that value.")
        if builder.is_complete:
            return
        builder.refine(progress)
    st.rerun()
