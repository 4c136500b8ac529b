"""Simulated points and sample paths."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from queuemodels.analysis.curves import CostCurve
from queuemodels.charts import base
from queuemodels.charts.base import COLOURS, DASHES, Chart, Spec, axis, line
from queuemodels.charts.curves import cost_chart
from queuemodels.quantities.dimensions import TIME, Dimension
from queuemodels.quantities.rounding import plain
from queuemodels.scenario.core import model_of, units_of
from queuemodels.scenario.scales import scale_of
from queuemodels.simulation.framework.results import Estimate, SamplePath
from queuemodels.solving import Solution, numeric_policy
from queuemodels.support.fields import Array

_MOST_STEPS = 4_000


def checked_curve_chart(curve: CostCurve, estimates: Mapping[float, Estimate]) -> Chart:
    x = list(estimates)
    mean, low, high = (
        np.array([(e.mean, e.low, e.high) for e in estimates.values()]).reshape(-1, 3).T
    )
    errors = {"array": high - mean, "arrayminus": mean - low, "color": base.ORANGE, "width": 7}
    chart = cost_chart(
        curve, [base.points("Simulated, 95%", x, mean, base.ORANGE, error_y=errors)], False
    )
    table, factor = dict(chart.table), scale_of(curve.solution.scenario, "cost").factor
    for name, column in (("Simulated", mean), ("95% from", low), ("95% to", high)):
        by_value = dict(zip(x, column * factor, strict=True))
        table[name] = [by_value.get(value) for value in curve.values]
    return replace(chart, title="Simulated points on the exact curve", table=table)


def _segments(*corners: Array) -> Array:
    """Separate strokes, each through the given corners."""
    return np.column_stack([*corners, np.full(len(corners[0]), np.nan)]).ravel()


def _level_names(solution: Solution, path: SamplePath) -> tuple[Dimension | None, str]:
    """The unit of what a path follows, if a decision could share it, and its axis title."""
    model, names = model_of(solution.scenario), list(path.levels)
    if path.levels_are_ages:
        label = "Age of each machine" if len(names) > 1 else names[0]
        return TIME, units_of(solution.scenario).title(label, TIME)
    if model.counted:
        return model.measure("mean_in_system").dimension, model.counted
    return None, ", ".join(names)


def path_chart(solution: Solution, path: SamplePath) -> Chart:
    model, units = model_of(solution.scenario), units_of(solution.scenario)
    labels = path.state_labels
    # A long path is thinned, but every change of state stays.
    keep = np.arange(len(path.times)) % (1 + len(path.times) // _MOST_STEPS) == 0
    keep |= np.append(False, np.diff(path.states) != 0)
    times, states = path.times[keep], path.states[keep]
    traces: list[Spec] = []
    for number, (name, levels) in enumerate(path.levels.items()):
        before, after = levels[keep][:-1], levels[keep][1:]
        for state in np.unique(states[:-1]):
            at = states[:-1] == state
            start, end = times[:-1][at], times[1:][at]
            if path.levels_are_ages:
                x, y = _segments(start, end), _segments(before[at], before[at] + end - start)
            else:
                x, y = _segments(start, end, end), _segments(before[at], before[at], after[at])
            hover = f"{name}: %{{y:,.4~g}} at %{{x:,.5~g}}<extra>%{{fullData.name}}</extra>"
            look = {"legendgroup": str(state), "showlegend": number == 0, "hovertemplate": hover}
            # Once the colours run out, they come round again with another dash.
            lap, place = divmod(int(state), len(COLOURS))
            style = {"width": 1.5 if number else 3, "dash": DASHES[lap % len(DASHES)]}
            traces.append(line(labels[state], x, y, COLOURS[place], line=style, **look))
    policy = numeric_policy(solution)
    level_unit, level_title = _level_names(solution, path)
    marked = {
        f"{d.symbol} = {plain(policy[d.key])}": policy[d.key]
        for d in model.decisions
        if d.dimension == level_unit and base.is_drawable(policy[d.key])
    }
    across = {
        "type": "line",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "line": {"color": base.GREY, "dash": "dash", "width": 1.5},
    }
    beside = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    thresholds: Spec = {
        "shapes": [across | {"y0": level, "y1": level} for level in marked.values()],
        "annotations": [beside | {"y": level, "text": text} for text, level in marked.items()],
        "margin": {"l": 10, "r": 76, "t": 30, "b": 10},
    }
    time_title = units.title("Time", TIME)
    counts = None if path.levels_are_ages else np.concatenate(list(path.levels.values()))
    y_axis = axis(level_title, counts, rangemode="tozero")
    drawn = base.figure(traces, axis(time_title), y_axis, showlegend=True, **thresholds)
    table = {time_title: path.times, "State": np.array(labels)[path.states], **path.levels}
    return Chart("The policy at work", drawn, table)
