"""The dashboard's chart for each kind of result, for ``plot()`` in a notebook."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from queuemodels.analysis.curves import curve_along
from queuemodels.analysis.surfaces import surface_of
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.charts import base
from queuemodels.charts.base import Chart
from queuemodels.charts.curves import cost_chart, overlay_chart
from queuemodels.charts.day import day_chart, day_check_chart
from queuemodels.charts.families import family_chart
from queuemodels.charts.measures import parts_chart
from queuemodels.charts.simulation import checked_curve_chart, path_chart
from queuemodels.charts.surfaces import surface_chart
from queuemodels.charts.waits import wait_chart
from queuemodels.errors import InputError, unknown
from queuemodels.scenario.core import model_of
from queuemodels.simulation import Simulation, sample_path
from queuemodels.solving import Solution, numeric_policy
from queuemodels.support.arguments import check_type

_WIDEST_RATIO = 10.0


def decision_named(solution: Solution, decision: str | None) -> str:
    """The decision's key, given with or without "policy."; by default the first."""
    if decision is None:
        return next(iter(solution.policy))
    check_type(decision, str, "decision", "a decision's name")
    if decision.removeprefix("policy.") not in solution.policy:
        raise unknown("decision", decision, solution.policy)
    return decision.removeprefix("policy.")


def solution_chart(solution: Solution, decision: str | None) -> Chart:
    if solution.day and decision is None:
        return day_chart(solution)
    return cost_chart(curve_along(solution, decision_named(solution, decision)))


def sweep_chart(grid: Sweep, quantity: str, in_3d: bool) -> Chart:
    known = ["cost", *(f"policy.{key}" for key in grid.policy), *grid.measures]
    if quantity not in known:
        raise unknown("quantity", quantity, known)
    if len(grid.axes) > 2:
        raise InputError("A chart can show one or two varied keys. For more, use to_frame().")
    has_few_lines = grid.cost.shape[-1] <= len(base.DASHES) and not in_3d
    if len(grid.axes) == 1 or has_few_lines:
        return family_chart(grid, [quantity])
    return surface_chart(surface_of(grid, quantity), in_3d)


def simulation_chart(run: Simulation, solution: Solution, view: str | None) -> Chart:
    """By default the first view that the run has. A policy such as "never" is on no cost curve."""
    policy = numeric_policy(solution)
    on_curves = [
        d.key
        for d in model_of(solution.scenario).decisions
        if not d.special or policy[d.key] != d.special.value
    ]
    waits = wait_chart(solution, run) if run.wait_distribution else None
    views = {"day": run.day, "wait": waits, "cost": on_curves, "path": True}
    possible = [name for name, exists in views.items() if exists]
    view = possible[0] if view is None else view
    if view not in possible:
        raise unknown("view of this run", view, possible)
    if view == "day":
        return day_check_chart(solution, run.day)
    if view == "cost":
        curve = curve_along(solution, on_curves[0])
        chart = checked_curve_chart(curve, {policy[curve.decision]: run.cost})
        chart.figure["data"].sort(key=lambda trace: "error_y" in trace)  # on top of the optimum
        return chart
    return waits if waits and view == "wait" else path_chart(solution, sample_path(solution))


def comparison_chart(solutions: Mapping[str, Solution]) -> Chart:
    decisions = [model_of(solution.scenario).decisions[0] for solution in solutions.values()]
    if len({decision.name for decision in decisions}) > 1:
        return parts_chart(solutions)
    curves = {name: curve_along(solution, decisions[0].key) for name, solution in solutions.items()}
    return overlay_chart(curves, dict(zip(solutions, base.COLOURS, strict=False)))


def ranges_chart(title: str, rows: Sequence[Mapping[str, Any]]) -> Chart:
    """Each input's safe ranges as multiples of its value. An input at 0 has no multiples."""
    drawn_rows = [row for row in rows if row["value"]]
    names = [base.chart_text(row["input"]) for row in drawn_rows]
    traces = []
    for prefix, label, colour, width in (
        ("near_optimal", "Within 1% of optimal", base.GREEN, 14),
        ("optimal", "Optimal", base.BLUE, 6),
    ):
        x: list[float] = []
        for row in drawn_rows:
            x += [row[f"{prefix}_from"] / row["value"], row[f"{prefix}_to"] / row["value"], np.nan]
        ends = np.clip(x, 1 / _WIDEST_RATIO, _WIDEST_RATIO)
        look = {"line": {"width": width}, "hovertemplate": "%{y}: %{x:.3~g} times<extra></extra>"}
        if np.isfinite(ends).any():
            traces.append(base.line(label, ends, np.repeat(names, 3).tolist(), colour, **look))
    ticks = [0.1, 0.2, 0.5, 1, 2, 5, 10]
    x_axis = base.axis("Times the value now", type="log", range=[-1, 1], tickvals=ticks)
    y_axis = base.axis("", type="category", autorange="reversed", ticksuffix=" ")
    drawn = base.figure(traces, x_axis, y_axis, 140 + 28 * len(names), showlegend=True)
    return Chart(title, drawn, {key: [row[key] for row in rows] for key in rows[0]})
