"""Where the time and the money go."""

from collections.abc import Mapping, Sequence
from itertools import cycle, islice

import numpy as np

from queuemodels.analysis.sensitivity import Effect
from queuemodels.charts import base
from queuemodels.charts.base import COLOURS, Chart, axis, bars
from queuemodels.charts.waits import wait_chart
from queuemodels.quantities.rounding import percent
from queuemodels.scenario.core import model_of
from queuemodels.scenario.scales import scale_of
from queuemodels.solving import Solution

MAX_DRAWN_MEAN = 100_000
_MOST_BARS = 150
_ACROSS = {
    "orientation": "h",
    "hovertemplate": "%{y}<br>%{fullData.name}: %{x:,.5~g}<extra></extra>",
}


def _names_axis() -> base.Spec:
    return axis("", type="category", autorange="reversed", showgrid=False, ticksuffix=" ")


def shares_chart(solution: Solution) -> Chart:
    model = model_of(solution.scenario)
    names = [model.measure(key).label for key in model.shares]
    shares = [solution.measures[key] for key in model.shares]
    trace = bars(
        "Share of time", shares, names, list(islice(cycle(COLOURS), len(names))), **_ACROSS
    )
    trace |= {"text": list(map(percent, shares)), "textposition": "outside", "cliponaxis": False}
    x = axis("Share of time", tickformat=".0%", range=[0, 1.25 * max(shares)])
    drawn = base.figure([trace], x, _names_axis(), 320)
    return Chart("Time in each state", drawn, {"State": names, "Share of time": shares})


def measure_charts(solution: Solution) -> list[Chart]:
    """State shares and, unless it would take gigabytes to compute, the number in the system."""
    model, charts = model_of(solution.scenario), []
    if model.shares:
        charts.append(shares_chart(solution))
    if model.counted and solution.measures["mean_in_system"] <= MAX_DRAWN_MEAN:
        charts.append(distribution_chart(solution))
    if waits := wait_chart(solution):
        charts.append(waits)
    return charts


def distribution_chart(solution: Solution) -> Chart:
    counted = model_of(solution.scenario).counted
    chances = solution.distribution(tail=1e-3)
    shown = chances[: max(int(np.searchsorted(np.cumsum(chances), 0.999)) + 1, 3)]
    width = -(-len(shown) // _MOST_BARS)
    starts = np.arange(0, len(shown), width)
    heights = np.add.reduceat(chances[: len(starts) * width], starts)
    label = f"Share of time per band of {width:,}" if width > 1 else "Share of time"
    trace = bars(label, starts + (width - 1) / 2, heights, base.BLUE, hovertemplate=base.HOVER)
    y = axis(label, tickformat=".3~%")
    drawn = base.figure([trace], axis(counted, starts), y, 320, bargap=0.08)
    return Chart(counted, drawn, {counted: np.arange(len(chances)), "Share of time": chances})


def tornado_chart(solution: Solution, effects: Sequence[Effect], change: float) -> Chart:
    table: dict[str, Sequence[object]] = {"Input": [effect.parameter.name for effect in effects]}
    names = [base.chart_text(effect.parameter.name) for effect in effects]
    traces, scale = [], scale_of(solution.scenario, "cost")
    sides = {"lower": [e.cost_below for e in effects], "higher": [e.cost_above for e in effects]}
    for (word, costs), colour in zip(sides.items(), (base.BLUE, base.ORANGE), strict=True):
        name = f"Input {percent(change)} {word}"
        shown = [None if cost is None else scale.shown(cost) for cost in costs]
        table[scale.title(f"Cost with the input {percent(change)} {word}")] = shown
        lengths = [0 if cost is None else scale.shown(cost - solution.cost) for cost in costs]
        labels = ["no answer (overloaded or not valid)" if cost is None else "" for cost in costs]
        traces.append(
            bars(
                name,
                lengths,
                names,
                colour,
                text=labels,
                opacity=0.8,
                textposition="outside",
                **_ACROSS,
            )
        )
    x = axis(scale.title("Change in the cost"), zeroline=True, zerolinecolor=base.GREY)
    drawn = base.figure(traces, x, _names_axis(), 110 + 26 * len(names), barmode="overlay")
    return Chart("What the cost hangs on", drawn, table)


def parts_chart(solutions: Mapping[str, Solution]) -> Chart:
    parts: dict[str, list[float]] = {}
    for i, solution in enumerate(solutions.values()):
        for cost in model_of(solution.scenario).costs:
            part = scale_of(solution.scenario, "cost").shown(solution.cost_parts[cost.key])
            parts.setdefault(cost.label, [0.0] * len(solutions))[i] = part
    names = [base.chart_text(name) for name in solutions]
    traces = [bars(k, v, names, base.part_colour(k), **_ACROSS) for k, v in parts.items()]
    scenarios = [solution.scenario for solution in solutions.values()]
    titles = {base.shown_title(scenario, "cost") for scenario in scenarios}
    x = axis(titles.pop() if len(titles) == 1 else "Cost (each in its own unit)")
    short = [base.chart_text(name if len(name) < 24 else name[:22] + "…") for name in solutions]
    y = _names_axis() | {"tickvals": names, "ticktext": short}
    drawn = base.figure(traces, x, y, 170 + 44 * len(names), barmode="stack")
    return Chart("Cost parts", drawn, {"Scenario": list(solutions), **parts})
