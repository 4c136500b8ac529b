"""Cost curves: along a decision, against a limit, and for several scenarios together."""

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from queuemodels.analysis.curves import CostCurve
from queuemodels.charts import base
from queuemodels.charts.base import Chart, Spec, axis_of, line, points, title_of
from queuemodels.models.framework.outcome import Interval
from queuemodels.quantities.rounding import plain
from queuemodels.quantities.words import uncapitalised
from queuemodels.scenario.core import Scenario, find_parameter, model_of
from queuemodels.scenario.scales import scale_of
from queuemodels.solving import Solution, numeric_policy, outcome_of
from queuemodels.solving.solution import policy_to_follow

_LEVEL_LOOKS = ((base.GREY, "top left"), (base.OLIVE, "bottom left"), (base.SKY, "top right"))
_LABEL_WIDTH, _LABEL_HEIGHT = 35, 0.1  # percent of the plot's width, and a share of its height


def shown_column(scenario: Scenario, key: str, values: Any) -> dict[str, Any]:
    factor = scale_of(scenario, key).factor
    return {base.shown_title(scenario, key): values if factor == 1 else np.multiply(values, factor)}


def _level(
    label: str, curve: CostCurve, window: Interval, cost: float, colour: str, place: str
) -> Spec:
    """A policy that is no point of the curve, as a labelled line across it."""
    amount = scale_of(curve.solution.scenario, "cost").number(cost)
    look = {
        "mode": "lines+markers+text",
        "marker": {"size": 6, "opacity": 0},  # keeps the label clear of the line
        "text": ["", base.chart_text(f"{label}: {amount}"), ""],
        "textposition": place,
        "showlegend": False,
    }
    first, last = curve.values[[0, -1]].tolist()
    x = [first, _clear_of_curve(curve, window, cost, place), last]
    return line(label, x, [cost] * 3, colour, line={"dash": "dash", "width": 1.5}) | look


def _clear_of_curve(curve: CostCurve, window: Interval, cost: float, place: str) -> float:
    """Where along a level line its label goes: as near to the end as the curve allows."""
    x = np.linspace(curve.values[0], curve.values[-1], 100)
    x = x if place.endswith("right") else x[::-1]
    rise = (np.interp(x, curve.values, curve.cost) - cost) / (window[1] - window[0])
    rise = rise if place.startswith("top") else -rise
    is_crossed = (rise > 0) & (rise < _LABEL_HEIGHT)
    is_clear = ~sliding_window_view(is_crossed, _LABEL_WIDTH).any(axis=1)
    return float(x[is_clear.argmax()])


def _marks(curve: CostCurve, window: Interval) -> list[Spec]:
    """The alternatives, the optimum, and today's value where the decision is held."""
    solution, key = curve.solution, curve.decision
    model = model_of(solution.scenario)
    decision = next(d for d in model.decisions if d.key == key)
    rivals = [
        other
        for other in solution.alternatives
        if base.is_drawable(other.cost)
        and (other.policy, other.cost) != (solution.policy, solution.cost)
    ]
    marks = [
        _level(
            other.label if other.meets_limits else f"{other.label} (breaks a limit)",
            curve,
            window,
            other.cost,
            colour,
            place,
        )
        for other, (colour, place) in zip(rivals, cycle(_LEVEL_LOOKS))
    ]

    def mark(one: Solution, name: str, colour: str, symbol: str, place: str) -> Spec:
        value, rounded = numeric_policy(one)[key], policy_to_follow(one)[key]
        if decision.special and value == decision.special.value:
            label = f"{decision.special.label} ({name.lower()})"
            return _level(label, curve, window, one.cost, colour, f"{place} right")
        is_best = name == "Optimum"
        text = model.in_symbols(key, rounded, "*" if is_best else "")
        text = text if is_best else f"Held at {text.partition(' = ')[2]}"
        return points(name, [value], [one.cost], colour, symbol, 15, showlegend=False) | {
            "mode": "markers+text",
            "text": [base.chart_text(text)],
            "textposition": f"{place} center",
            "textfont": {"size": 14},
            "cliponaxis": False,
        }

    best = mark(curve.best, "Optimum", base.RED, "star", "bottom")
    marks.append(best | {"meta": "optimum"})
    if solution.policy[key] != curve.best.policy[key]:
        marks.append(mark(solution, "Held", base.PINK, "diamond", "top"))
    return marks


def _bands(curve: CostCurve, ceiling: float) -> list[Spec]:
    """Traces, not shapes, because Plotly moves a trace without drawing the whole chart again."""
    exists, traces = np.isfinite(curve.cost), []
    for name, inside, colour in (
        ("Within 1%", curve.near_optimal, base.GREEN),
        ("Breaks a limit", exists & ~curve.feasible, base.RED),
        ("Not searched", exists & ~curve.searched, base.OLIVE),
        (model_of(curve.solution.scenario).no_value, ~exists, base.GREY),
    ):
        if found := base.stretches(curve.values, inside):
            x = [end for low, high in found for end in (low, low, high, high, None)]
            y = [0, ceiling, ceiling, 0, None] * len(found)
            look = {"fill": "toself", "fillcolor": base.tint(colour, 0.2), "hoverinfo": "skip"}
            traces.append(line(name, x, y, colour, line={"width": 0}, hovertemplate=None, **look))
    return traces


def costs_to_show(curve: CostCurve) -> list[float]:
    """Of the answer, the optimum, and the rivals that come anywhere near."""
    own = curve.solution.cost
    rivals = [other.cost for other in curve.solution.alternatives if other.cost < 3 * own]
    return [own, curve.best.cost, *rivals]


def cost_window(curve: CostCurve, with_parts: bool, kept: Interval | None = None) -> Interval:
    """The costs in view: those near the minimum, or ``kept``, tripled until it has the answer."""
    marked = [curve.solution.cost, curve.best.cost]
    if kept:
        bottom, top = kept
        while max(marked) > top - 0.1 * (top - bottom):
            top += 2 * (top - bottom)
        while bottom > 0 and min(marked) < bottom + 0.05 * (top - bottom):
            bottom = max(bottom - 2 * (top - bottom), 0)
        return bottom, top
    known = np.append(curve.cost[np.isfinite(curve.cost)], marked)
    marked = costs_to_show(curve)
    low = min(known.min(), *marked)
    # From a least cost of 0, no multiple of it would bring any of the curve into view.
    near = 1.4 * known.min() or np.median(known)
    high = max(min(known.max(), near), *marked, 1.05 * low) or 1.0
    bottom = 0.0 if with_parts else max(low - 0.3 * (high - low), 0)
    return float(bottom), float(high + 0.15 * (high - bottom))


def cost_chart(
    curve: CostCurve,
    extras: Iterable[Spec] = (),
    with_parts: bool = False,
    window: Interval | None = None,
) -> Chart:
    """The total cost along one decision. ``window`` is a range of costs to keep in view."""
    scenario, key = curve.solution.scenario, f"policy.{curve.decision}"
    model, parameter, x = model_of(scenario), find_parameter(scenario, key), curve.values
    bottom, top = cost_window(curve, with_parts, window)
    parts = [
        line(
            cost.label.removesuffix(" cost"),
            x,
            curve.parts[cost.key],
            base.part_colour(cost.label),
            line={"width": 1.5},
        )
        for cost in model.costs
        if with_parts
    ]
    mode = "lines+markers" if parameter.domain.integer and len(x) <= 25 else "lines"
    total = line("Total cost", x, curve.cost, base.BLUE, mode=mode, line={"width": 3})
    left, right = curve.span
    room = 0.01 * (right - left) or 1
    drawn = base.figure(
        [*_bands(curve, 2 * top), *parts, total, *extras, *_marks(curve, (bottom, top))],
        axis_of(scenario, key, np.array(curve.span), range=[left - room, right + room]),
        axis_of(scenario, "cost", range=[bottom, top]),
        showlegend=True,
    )
    drawn = base.in_shown_units(drawn, scenario, key, "cost")
    table = shown_column(scenario, key, x) | shown_column(scenario, "cost", curve.cost)
    factor = scale_of(scenario, "cost").factor
    table |= {cost.label: curve.parts[cost.key] * factor for cost in model.costs}
    table["Meets the limits"] = curve.feasible
    alone = f" (only {plain(x[0])} is possible)" if len(x) == 1 else ""
    return Chart(f"Cost against {parameter.in_sentence}{alone}", drawn, table)


def trade_off_chart(steps: Sequence[Solution], measure: str, current: Solution) -> Chart:
    scenario = current.scenario
    x, costs = [float(outcome_of(one)[measure]) for one in steps], [one.cost for one in steps]
    policies = [model_of(scenario).describe(policy_to_follow(one)) for one in steps]
    # Between two whole-number policies there is nothing cheaper than the dearer one.
    has_jumps = len(
        {x for one in steps for x in one.policy.items() if isinstance(x[1], int)}
    ) > sum(isinstance(x, int) for x in current.policy.values())
    shape = {"shape": "vh" if has_jumps else "linear"}
    hover = base.HOVER.replace("<extra>", "<br>%{text}<extra>")
    traces = [
        line(
            "Least cost",
            x,
            costs,
            base.BLUE,
            mode="lines+markers",
            line=shape,
            text=policies,
            hovertemplate=hover,
        ),
        points("No limit on it", x[:1], costs[:1], base.RED, "star", 17),
        points(
            "Now", [float(outcome_of(current)[measure])], [current.cost], base.PINK, "diamond", 11
        ),
    ]
    drawn = base.figure(traces, axis_of(scenario, measure), axis_of(scenario, "cost"))
    drawn = base.in_shown_units(drawn, scenario, measure, "cost")
    table = shown_column(scenario, measure, x) | shown_column(scenario, "cost", costs)
    name = uncapitalised(model_of(scenario).measure(measure).label)
    return Chart(f"Cost against {name}", drawn, table | {"Policy": policies})


def overlay_chart(curves: dict[str, CostCurve], colours: dict[str, str]) -> Chart:
    """Several scenarios' curves along the same decision."""
    traces = []
    table: dict[str, Any] = {
        "Scenario": [name for name, curve in curves.items() for _ in curve.values],
        "Decision": np.concatenate([curve.values for curve in curves.values()]),
        "Cost": np.concatenate([curve.cost for curve in curves.values()]),
    }
    for i, (name, curve) in enumerate(curves.items()):
        traces.append(
            line(name, curve.values, curve.cost, colours[name], line={"dash": base.DASHES[i]})
        )
        chosen, cost = numeric_policy(curve.solution)[curve.decision], curve.solution.cost
        if base.is_drawable(chosen):
            traces.append(
                points(name, [chosen], [cost], colours[name], "star", 15, showlegend=False)
            )
    first = next(iter(curves.values()))
    scenario, key = first.solution.scenario, f"policy.{first.decision}"
    costs = [curve.solution.cost for curve in curves.values()]
    x_axis, y_axis = axis_of(scenario, key, np.array(table["Decision"])), axis_of(scenario, "cost")
    y_axis["range"] = [
        0.85 * min(float(np.nanmin(curve.cost)) for curve in curves.values()),
        1.5 * max(costs),
    ]
    mixed = [
        spec["title"]
        for spec, name in ((x_axis, key), (y_axis, "cost"))
        if len({title_of(curve.solution.scenario, name) for curve in curves.values()}) > 1
    ]
    for title in mixed:
        title["text"] = title["text"].split(" (")[0] + " (each in its own unit)"
    drawn = base.figure(traces, x_axis, y_axis, showlegend=True)
    if not mixed:
        drawn = base.in_shown_units(drawn, scenario, key, "cost")
        table["Decision"] = table["Decision"] * scale_of(scenario, key).factor
        table["Cost"] = table["Cost"] * scale_of(scenario, "cost").factor
    return Chart(f"Cost against {find_parameter(scenario, key).in_sentence}", drawn, table)
