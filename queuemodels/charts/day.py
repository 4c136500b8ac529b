"""A day's staff, work and service, and how its plan fares when the whole day is simulated.

Period k runs from k to k + 1 on the time axis.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from queuemodels.charts import base
from queuemodels.charts.base import Chart, Spec
from queuemodels.quantities.rounding import round_up
from queuemodels.quantities.units import Scale
from queuemodels.scenario.core import Scenario, units_of
from queuemodels.scenario.day import STEADY, minutes_in, period_starts
from queuemodels.simulation.framework.results import Estimate, SimulatedPeriod
from queuemodels.simulation.framework.targets import check_columns, watched_in_run
from queuemodels.solving import Solution
from queuemodels.solving.day.results import DayPlan
from queuemodels.solving.day.stretches import day_of, service_rates, starts_of
from queuemodels.solving.day.tables import plan_columns
from queuemodels.solving.day.wording import span_of, watched_measure
from queuemodels.support.fields import Array

_HOVER = "From %{text}<br>%{fullData.name}: %{y:,.4~g}<extra></extra>"
_UNSEEN = Estimate(np.nan, np.nan, np.nan)
_TICK_MINUTES = (15, 30, 60, 120, 180, 240, 360, 720, 1440, 2880, 10_080)
_MOST_TICKS, _MOST_MARKED = 8, 100


def _time_axis(scenario: Scenario, servers: Sequence[int]) -> Spec:
    """From the first opening to the last closing."""
    day, staffed = day_of(scenario), np.flatnonzero(servers)
    first, last = int(staffed[0]), int(staffed[-1]) + 1
    minutes = day["period"] * (minutes_in(scenario.time_unit) or 0)
    steps = [round(x / minutes) for x in _TICK_MINUTES if minutes and x / minutes % 1 < 1e-3]
    least = (last - first) / _MOST_TICKS
    step = next((x for x in steps if x >= least), max(int(round_up(least)), 1))
    ticks = list(range(first, last + 1, step))
    names = period_starts(day, scenario.time_unit, beyond=1)
    labels = [
        names[at].replace(" ", "<br>", 1) if "," not in names[at] else names[at] for at in ticks
    ]
    return base.axis("", range=[first, last], tickvals=ticks, ticktext=labels, showgrid=False)


def _steps(name: str, starts: list[str], values: Any, colour: str, **more: Any) -> Spec:
    style = {"shape": "hv", "width": 2} | more.pop("line", {})
    x, y = np.arange(len(starts) + 1.0), np.append(values, values[-1]).astype(float)
    more |= {"text": [*starts, starts[-1]], "hovertemplate": _HOVER}
    return base.line(name, x, y, colour, line=style, **more)


def _at_middles(trace: Spec, starts: list[str]) -> Spec:
    return trace | {"x": np.arange(len(starts)) + 0.5, "text": starts, "hovertemplate": _HOVER}


def _promises(bounds: Sequence[float], scale: Scale, count: int) -> list[Spec]:
    dashed = {"dash": "dash", "width": 1.5}
    look = {"line": dashed, "hovertemplate": "Promise: %{y:,.4~g}<extra></extra>"}
    return [
        base.line("Promise", [0, count], [scale.shown(x)] * 2, base.RED, showlegend=not at, **look)
        for at, x in enumerate(bounds)
    ]


def _rival_of(plan: DayPlan) -> DayPlan | None:
    return None if plan.scored_by == STEADY else plan.steady


def _staff_traces(scenario: Scenario, plan: DayPlan) -> list[Spec]:
    starts, words = starts_of(scenario), units_of(scenario).words
    work = np.array(day_of(scenario)["arrival_rates"]) / service_rates(scenario)
    filled = {"fill": "tozeroy", "fillcolor": base.tint(base.BLUE, 0.16)}
    traces = [
        _steps(words("Servers on duty"), starts, plan.servers, base.BLUE, **filled),
        _steps("Work arriving", starts, work, base.ORANGE),
    ]
    if rival := _rival_of(plan):
        look = {"line": {"dash": "dot", "width": 1.5}, "legendgroup": "steady"}
        traces.append(_steps("Steady plan", starts, rival.servers, base.GREY, **look))
    return traces


def _watched_values(plan: DayPlan, key: str) -> Array:
    return np.array([p.measures[key] if p.arrival_rate else np.nan for p in plan.periods])


def _service_traces(scenario: Scenario, plan: DayPlan, scale: Scale) -> list[Spec]:
    starts, measure, true = starts_of(scenario), watched_measure(scenario), plan.as_it_unfolds
    mode = "lines+markers" if len(starts) <= _MOST_MARKED else "lines"
    traces = []
    if rival := _rival_of(plan):
        values = scale.shown(_watched_values(rival, measure.key))
        look = {"line": {"dash": "dot", "width": 1.5}, "legendgroup": "steady", "showlegend": False}
        traces.append(base.line("Steady plan", None, values, base.GREY, mode=mode, **look))
    values = scale.shown(_watched_values(true, measure.key))
    traces.append(base.line(measure.label, None, values, base.GREEN, mode=mode))
    missed = np.where(np.isin(np.arange(len(starts)), true.missed), values, np.nan)
    traces.append(
        base.points("Missed", None, missed, base.RED, "x", 10, showlegend=bool(true.missed))
    )
    promises = _promises([*scenario.limits.get(measure.key, {}).values()], scale, len(starts))
    traces = [_at_middles(trace, starts) for trace in traces] + promises
    return [trace | {"yaxis": "y2"} for trace in traces]


def _range_of(traces: list[Spec], scale: Scale | None = None) -> list[float]:
    """With room for the answer to move during a drag."""
    values = np.concatenate([trace["y"] for trace in traces])
    if scale and scale.is_percent:
        low, high = np.nanmin(values), np.nanmax(values)
        if high > 50:
            return [max(10 * np.floor(low / 10 - 0.5), 0) - 2.0, max(high, 100) + 3.0]
    return [0, float(1.25 * np.nanmax(values)) or 1.0]


def day_chart(solution: Solution, held: Chart | None = None) -> Chart:
    """Staff and the work arriving, over the service that results. ``held`` lends its axes."""
    scenario, plan = solution.scenario, solution.day_plan
    assert plan is not None
    units, measure = units_of(scenario), watched_measure(scenario)
    usual = [*scenario.limits.get(measure.key, {}).values(), solution.measures[measure.key]]
    scale = units.scale(measure.dimension, measure.key, usual[0])
    staff, service = _staff_traces(scenario, plan), _service_traces(scenario, plan, scale)
    most = np.array([0, max(plan.servers)])
    upper = base.axis(units.words("Servers"), most, range=_range_of(staff), domain=[0.42, 1])
    title, suffix = (measure.label, "%") if scale.is_percent else (scale.title(measure.label), "")
    lower = base.axis(title, range=_range_of(service, scale), domain=[0, 0.36], ticksuffix=suffix)
    if held:
        upper, lower = (
            _at_least(held.figure["layout"][name], axis)
            for name, axis in (("yaxis", upper), ("yaxis2", lower))
        )
    time = _time_axis(scenario, plan.servers) | {"anchor": "y2"}
    drawn = base.figure(staff + service, time, upper, 440, yaxis2=lower, showlegend=True)
    return Chart(
        f"Staff and service through the {span_of(scenario)}", drawn, plan_columns(scenario, plan)
    )


def _at_least(held: Spec, needed: Spec) -> Spec:
    """The held axis, for as long as it shows the same thing and the data fit within it."""
    (low, high), (least, most) = held["range"], needed["range"]
    fits = held["title"] == needed["title"] and low <= least and most <= 1.25 * high
    return held if fits else needed


def day_check_chart(solution: Solution, run: Sequence[SimulatedPeriod]) -> Chart:
    """One measure by period: as planned, as simulated, and its limit."""
    scenario = solution.scenario
    starts, (key, label, scale, bounds) = starts_of(scenario), watched_in_run(scenario)
    seen = [p.measures.get(key, _UNSEEN) if p.arrival_rate else _UNSEEN for p in run]
    means, lows, highs = scale.shown(np.array([(e.mean, e.low, e.high) for e in seen]).T)
    planned = np.array(
        [p.measures.get(key, np.nan) if p.arrival_rate else np.nan for p in solution.day]
    )
    is_missed, traces = np.array([bool(period.misses) for period in run]), []
    if np.isfinite(planned).any():
        traces.append(base.points("Planned", None, scale.shown(planned), base.GREY, "diamond", 9))
    for name, shown, colour, symbol, size in (
        ("Simulated (95% interval)", ~is_missed, base.BLUE, "circle", 7),
        ("Misses a target", is_missed, base.RED, "x", 11),
    ):
        if shown.any():
            errors = {"array": highs - means, "arrayminus": means - lows, "color": colour}
            values = np.where(shown, means, np.nan)
            look = {"error_y": errors | {"width": 0, "thickness": 1.5}}
            traces.append(base.points(name, None, values, colour, symbol, size, **look))
    traces = [_at_middles(trace, starts) for trace in traces] + _promises(
        bounds, scale, len(starts)
    )
    time = _time_axis(scenario, [period.policy["servers"] for period in run])
    drawn = base.figure(traces, time, base.axis(scale.title(label)), 320, showlegend=True)
    return Chart("Planned against simulated", drawn, check_columns(solution, run))
