"""A paper's search drawn over the cost."""

from dataclasses import replace

import numpy as np

from queuemodels.analysis.curves import curve_along
from queuemodels.analysis.surfaces import SurfaceBuilder
from queuemodels.charts import base
from queuemodels.charts.base import Chart
from queuemodels.charts.curves import cost_chart
from queuemodels.charts.surfaces import surface_chart
from queuemodels.papers.base import Trace
from queuemodels.scenario.stored import as_number
from queuemodels.solving import Solution, numeric_policy


def steps_table(trace: Trace) -> dict[str, list[object]]:
    return {key: [step[key] for step in trace.steps] for key in trace.steps[0]}


def method_chart(rival: Solution, trace: Trace) -> Chart:
    x, y = (np.array([as_number(s[key]) for s in trace.steps]) for key in (*trace.axes, "cost")[:2])
    x = np.where(np.isinf(x), np.nan, x)
    iterates = base.points("The method's steps", x, y, base.ORANGE, size=9)
    numbers = [str(i + 1) for i in range(len(x))]
    iterates |= {"hovertext": numbers, "hovertemplate": "Step %{hovertext}<br>" + base.HOVER}
    if len(trace.axes) == 1:
        curve = curve_along(rival, trace.axes[0], also=x[np.isfinite(x)].tolist())
        chart = cost_chart(curve, [iterates], with_parts=False)
    else:
        best = numeric_policy(rival)
        vary = {
            f"policy.{key}": np.linspace(0, 1.5 * max(best[key], seen.max()) or 1, 50)
            for key, seen in zip(trace.axes, (x, y), strict=True)
        }
        surface = replace(SurfaceBuilder(rival, vary).build(), current=None)
        chart = surface_chart(surface, extras=[iterates | {"mode": "lines+markers"}])
    return replace(chart, table=steps_table(trace))


def zones_chart(rival: Solution, trace: Trace) -> Chart:
    key = f"policy.{trace.axes[0]}"
    rounds, starts, ends = np.array(trace.zones).T
    edge = 1.15 * max(starts.max(), ends[np.isfinite(ends)].max(initial=0))
    trace_of_zones = base.bars("Admissible", np.minimum(ends, edge) - starts, rounds, base.BLUE)
    hover = "Round %{y}: from %{base:.6~g} to %{x:.6~g}<extra></extra>"
    trace_of_zones |= {"base": starts, "orientation": "h", "hovertemplate": hover}
    trace_of_zones["marker"]["line"] = {"color": base.BLUE, "width": 1}
    y = base.axis("Round", rounds, autorange="reversed")
    drawn = base.figure(
        [trace_of_zones],
        base.axis_of(rival.scenario, key, range=[0, edge]),
        y,
        280,
        barmode="overlay",
    )
    return Chart(
        "Where the optimum can still be", drawn, {"Round": rounds, "From": starts, "To": ends}
    )
