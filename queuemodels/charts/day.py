"""A day's plan, and how it fares when the whole day is simulated."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from queuemodels.charts import base
from queuemodels.charts.base import Chart, Spec
from queuemodels.simulation.framework.results import Estimate, SimulatedPeriod
from queuemodels.simulation.framework.targets import check_columns, watched_measure
from queuemodels.solving import Solution
from queuemodels.solving.day import plan_columns, starts_of

_HOVER = "From %{x}<br>%{fullData.name}: %{y:,.4~g}<extra></extra>"
_SHARE_HOVER = "From %{x}<br>%{fullData.name}: %{y:.1%}<extra></extra>"
_UNSEEN = Estimate(np.nan, np.nan, np.nan)


def _time_axis(starts: list[str]) -> Spec:
    ends = [-0.5, len(starts) - 0.5]
    return base.axis("Start of the period", type="category", range=ends, nticks=13, showgrid=False)


def day_chart(solution: Solution) -> Chart:
    """The servers of each period, over the work that arrives in it."""
    scenario, day = solution.scenario, solution.day
    starts = starts_of(scenario)
    servers = [period.policy["servers"] for period in day]
    rostered = [period.measures["rostered"] for period in day]
    work = [period.arrival_rate / scenario.system["service_rate"] for period in day]
    steps: dict[str, Any] = {"shape": "hvh", "width": 2}
    traces = [
        base.bars("Servers on duty", starts, servers, base.BLUE),
        base.line("Work arriving, in servers", starts, work, base.ORANGE, line=steps),
    ]
    if rostered != servers:
        dotted = steps | {"dash": "dot"}
        traces.append(base.line("To roster", starts, rostered, base.GREY, line=dotted))
    traces = [trace | {"hovertemplate": _HOVER} for trace in traces]
    y = base.axis("Servers", np.array([0, *rostered]), rangemode="tozero")
    drawn = base.figure(traces, _time_axis(starts), y, 320, showlegend=True, bargap=0.08)
    return Chart("Servers by period", drawn, plan_columns(solution))


def day_check_chart(solution: Solution, run: Sequence[SimulatedPeriod]) -> Chart:
    """One measure by period: as planned, as simulated, and its limit."""
    scenario = solution.scenario
    starts, watched = starts_of(scenario), watched_measure(scenario)
    seen = [p.measures.get(watched.key, _UNSEEN) if p.arrival_rate else _UNSEEN for p in run]
    means, lows, highs = np.array([(e.mean, e.low, e.high) for e in seen]).T
    planned = np.array(
        [p.measures.get(watched.key, np.nan) if p.arrival_rate else np.nan for p in solution.day]
    )
    is_missed, traces = np.array([bool(period.misses) for period in run]), []
    if np.isfinite(planned).any():
        traces.append(base.points("Planned", starts, planned, base.GREY, "diamond", 7))
    for name, shown, colour, symbol, size in (
        ("Simulated (95% interval)", ~is_missed, base.BLUE, "circle", 8),
        ("Misses a target", is_missed, base.RED, "x", 11),
    ):
        if shown.any():
            errors = {"array": highs - means, "arrayminus": means - lows, "color": colour}
            values = np.where(shown, means, np.nan)
            look = {"error_y": errors | {"width": 0, "thickness": 1.5}}
            traces.append(base.points(name, starts, values, colour, symbol, size, **look))
    for bound in watched.bounds:
        dashed = {"dash": "dash", "width": 1.5}
        traces.append(base.line("Target", starts, [bound] * len(starts), base.RED, line=dashed))
    hover = {"hovertemplate": _SHARE_HOVER if watched.is_share else _HOVER}
    y = base.axis(watched.title, tickformat=".3~%" if watched.is_share else "")
    traces = [trace | hover for trace in traces]
    drawn = base.figure(traces, _time_axis(starts), y, 320, showlegend=True)
    return Chart("Planned against simulated", drawn, check_columns(solution, run))
