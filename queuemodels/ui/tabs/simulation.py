"""Checking the answer by simulation."""

import numpy as np
import streamlit as st

from queuemodels.analysis.curves import CostCurve, curve_along
from queuemodels.charts.simulation import checked_curve_chart, path_chart
from queuemodels.charts.waits import wait_chart
from queuemodels.errors import InputError
from queuemodels.reporting.markup import percentile_table
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import holding, model_of, units_of
from queuemodels.simulation import Estimate, Simulation, sample_path, simulate
from queuemodels.solving import Solution
from queuemodels.support.progress import Progress, part_of
from queuemodels.support.text import percent, plain
from queuemodels.ui.display import markdown_text, show_chart, show_table
from queuemodels.ui.jobs import remembered, run_job
from queuemodels.ui.tabs import controls

_CURVE_POINTS = 6


def show_simulation(solution: Solution) -> None:
    scenario = holding(solution.scenario, solution.policy).replace({"day": None})
    kept = {"persist_state": "session", "width": 140}
    with st.container(horizontal=True):
        precision = st.selectbox(
            "Precision of the cost",
            (0.02, 0.01, 0.005, 0.002, 0.001),
            1,
            lambda x: f"±{percent(x)}",
            "precision",
            **kept,
        )  # type: ignore[call-overload]
        cap = st.selectbox("Time cap", (5, 15, 30, 60), 1, "{} s".format, "time-cap", **kept)  # type: ignore[call-overload]
        seed = st.number_input(
            "Seed", 0, 10**9, 0, key="seed", help="The same seed gives the same result.", **kept
        )  # type: ignore[call-overload]
    inputs = repr(scenario), precision, cap, seed
    with st.spinner("Preparing the simulator"):
        path = remembered("path", (repr(scenario), seed), lambda: sample_path(solution, seed))
    show_chart(path_chart(solution, path), "path")
    run = run_job(
        "simulation",
        inputs,
        "Simulating",
        lambda progress: simulate(scenario, seed, precision, cap, progress),
    )
    st.header("Exact against simulated", anchor=False)
    show_check(solution, run)
    if waits := wait_chart(solution, run):
        show_chart(waits, "waits")
    header, percentiles = percentile_table(solution, run)
    if percentiles:
        show_table(header, percentiles, digits=4)

    decisions = [f"policy.{key}" for key in solution.policy]
    key = (
        controls.choose(solution, "Check the cost curve along", "checked", decisions)
        if len(decisions) > 1
        else decisions[0]
    )
    curve = curve_along(solution, key.removeprefix("policy."))
    estimates, missed = run_job(
        "curve-check",
        (*inputs, key),
        "Simulating along the curve",
        lambda progress: _simulate_along(curve, seed, precision, cap, progress),
    )
    show_chart(checked_curve_chart(curve, estimates), "checked-curve")
    if missed:
        st.caption(f"{missed} points are left out: they could not be trusted within the time cap.")


def show_check(solution: Solution, run: Simulation) -> None:
    model, units = model_of(solution.scenario), units_of(solution.scenario)
    exact = {"cost": solution.cost, **solution.measures}
    rows = []
    for key, estimate in {"cost": run.cost, **run.measures}.items():
        measure = model.measure(key)
        verdict = (
            "yes" if exact[key] in estimate else "no" if estimate.high else "too rare to be seen"
        )
        interval = f"{plain(estimate.low, 5)} to {plain(estimate.high, 5)}"
        rows.append(
            (units.title(measure.label, measure.unit), exact[key], estimate.mean, interval, verdict)
        )
    for note in run.notes:
        st.warning(markdown_text(in_labels(note, solution.scenario)))
    show_table(
        ["Quantity", "Exact", "Simulated", "95% interval", "Exact value inside?"], rows, "simulated"
    )
    st.caption(
        f"{run.customers:,} completions in {run.seconds:.2f} s, from the model's rules and none of "
        "its formulas. About one 95% interval in twenty misses by chance: try another seed."
    )


def _simulate_along(
    curve: CostCurve, seed: int, precision: float, cap: float, progress: Progress
) -> tuple[dict[float, Estimate], int]:
    solution = curve.solution
    in_view = curve.values[curve.cost <= 1.4 * max(np.nanmin(curve.cost), solution.cost)]
    picks = np.unique(in_view[np.linspace(0, len(in_view) - 1, _CURVE_POINTS).astype(int)]).tolist()
    estimates, steady = {}, solution.scenario.replace({"day": None})
    for i, value in enumerate(picks):
        (report := part_of(progress, i, len(picks)))(0)
        scenario = holding(steady, {**curve.through, curve.decision: value})
        try:
            run = simulate(scenario, seed + 1 + i, precision, cap / len(picks), report)
        except InputError:
            continue
        if not run.intervals_in_doubt:
            estimates[value] = run.cost
    return estimates, len(picks) - len(estimates)
