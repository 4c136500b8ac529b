"""Checking the answer by simulation."""

from dataclasses import astuple

import numpy as np
import streamlit as st

from queuemodels.analysis.curves import CostCurve, curve_along
from queuemodels.charts.simulation import checked_curve_chart
from queuemodels.charts.waits import wait_chart
from queuemodels.errors import InputError
from queuemodels.quantities.rounding import percent, plain
from queuemodels.quantities.words import counted
from queuemodels.reporting.markup import percentile_table
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import holding, model_of
from queuemodels.scenario.scales import scale_of
from queuemodels.simulation import Estimate, simulate
from queuemodels.simulation.framework.verdict import Comparison, Finding, Verdict, check
from queuemodels.solving import Solution
from queuemodels.support.progress import Progress, part_of
from queuemodels.ui.display import markdown_text, show_chart, show_table
from queuemodels.ui.jobs import run_job
from queuemodels.ui.tabs import controls

_CURVE_POINTS = 6
_ALERTS = {Finding.AGREES: st.success, Finding.UNDECIDED: st.warning, Finding.DIFFERS: st.error}


def show_simulation(solution: Solution) -> None:
    scenario = holding(solution.scenario, solution.policy).replace({"day": None})
    top = st.container()  # the verdict leads, though it depends on the choices below it
    kept = {"persist_state": "session", "width": 140}
    with st.container(horizontal=True):
        precision = st.selectbox(
            "Precision of the cost",
            (0.01, 0.005, 0.002, 0.001),
            0,
            lambda x: f"±{percent(x)}",
            "precision",
            **kept,
        )  # type: ignore[call-overload]
        cap = st.selectbox("Time cap", (5, 15, 30, 60), 1, "{} s".format, "time-cap", **kept)  # type: ignore[call-overload]
        seed = st.number_input(
            "Seed", 0, 10**9, 0, key="seed", help="The same seed gives the same result.", **kept
        )  # type: ignore[call-overload]
    inputs = repr(scenario), precision, cap, seed
    verdict = run_job(
        "simulation",
        inputs,
        "Simulating",
        lambda progress: check(solution, seed, precision, cap, progress),
    )
    with top:
        _ALERTS[verdict.finding](markdown_text(verdict))
    show_comparison(verdict)
    run = verdict.runs[-1]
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
        st.caption(f"Left out: {counted(missed, 'point')} that had not settled by the time cap.")


def show_comparison(verdict: Verdict) -> None:
    scenario, run = verdict.solution.scenario, verdict.runs[-1]
    rows = []
    for row in verdict.rows:
        scale = scale_of(scenario, row.key, row.exact)
        exact, mean, low, high = map(scale.shown, (row.exact, *astuple(row.estimate)))
        title = scale.title(model_of(scenario).measure(row.key).label)
        interval = f"{plain(low, 5)} to {plain(high, 5)}"
        rows.append((title, exact, mean, interval, _in_a_word(verdict, row)))
    for note in run.notes:
        st.warning(markdown_text(in_labels(note, scenario)))
    show_table(["Quantity", "Exact", "Simulated", "Range of chance", "Agrees?"], rows, "simulated")
    again = " A shorter run left a doubt, so this longer one followed." * (len(verdict.runs) > 1)
    st.caption(
        f"{run.customers:,} completions in {run.seconds:.2f} s, from the model's rules and none of "
        f"its formulas.{again} The ranges allow for there being {len(rows)} of them: in 19 runs "
        "of 20, a right answer is inside every one."
    )


def _in_a_word(verdict: Verdict, row: Comparison) -> str:
    if row.is_too_rare:
        return "too rare to judge"
    if row.key in verdict.disproved:
        return "no"
    return "in doubt" if row.is_outside else "yes"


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
