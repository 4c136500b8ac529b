"""Cost curves, and families of curves."""

from collections.abc import Iterable, Sequence

import numpy as np

from queuemodels.analysis.curves import SLOPE, CostCurve
from queuemodels.analysis.sweeps import Sweep
from queuemodels.charts import base
from queuemodels.charts.base import COLOURS, Chart, Spec, axis_of, line, points, title_of
from queuemodels.scenario.core import find_parameter, model_of
from queuemodels.solving import Solution, numeric_policy, outcome_of
from queuemodels.support.text import plain


def optimum_marks(curve: CostCurve) -> list[Spec]:
    """The optimum, and today's value where a decision is held."""
    symbol = find_parameter(curve.solution.scenario, f"policy.{curve.decision}").symbol
    best, held = (numeric_policy(one)[curve.decision] for one in (curve.best, curve.solution))
    edges = curve.values[[0, -1]].tolist()
    name = f"{symbol}* = {plain(best)}"
    if base.is_drawable(best):
        look = {"mode": "markers+text", "text": [name], "textposition": "top center"}
        marks = [points(name, [best], [curve.best.cost], base.RED, "star", 17) | look]
        marks[0] |= {"showlegend": False, "cliponaxis": False, "textfont": {"size": 14}}
    else:
        marks = [line(name, edges, [curve.best.cost] * 2, base.RED, line={"dash": "dash"})]
    marks[0]["meta"] = "optimum"
    if held != best:
        name, cost = f"Held at {plain(held)}", curve.solution.cost
        marks.append(
            points(name, [held], [cost], base.PINK, "diamond", 13, cliponaxis=False)
            if base.is_drawable(held)
            else line(name, edges, [cost] * 2, base.PINK, line={"dash": "dot"})
        )
    return marks


def cost_chart(curve: CostCurve, extras: Iterable[Spec] = (), with_parts: bool = True) -> Chart:
    scenario, key = curve.solution.scenario, f"policy.{curve.decision}"
    model, parameter, x = model_of(scenario), find_parameter(scenario, key), curve.values
    exists = np.isfinite(curve.cost)
    traces = [
        line(cost.label.removesuffix(" cost"), x[exists], curve.parts[cost.key][exists], colour)
        | {
            "stackgroup": "parts",
            "fillcolor": base.tint(colour, 0.35),
            "line": {"width": 0.5, "color": colour},
        }
        for cost, colour in zip(model.costs, base.PART_COLOURS, strict=False)
        if with_parts and curve.parts[cost.key][exists].any()
    ]
    mode = "lines+markers" if parameter.domain.integer and len(x) <= 60 else "lines"
    traces.append(line("Total cost", x, curve.cost, base.BLUE, mode=mode, line={"width": 3}))
    shapes = [
        *base.bands("Within 1%", x, curve.near_optimal, base.GREEN, 0.16),
        *base.bands("Breaks a limit", x, exists & ~curve.feasible, base.RED, 0.2),
        *base.bands("Not searched", x, exists & ~curve.searched, base.GREY, 0.3),
        *base.bands(model.no_value, x, ~exists, base.GREY, 0.35),
    ]
    low, high = np.nanmin(curve.cost), np.nanmax(curve.cost)
    top = max(min(high, low * (1.9 if with_parts else 1.5)), curve.solution.cost, curve.best.cost)
    bottom = 0 if with_parts else low - (top - low) * 0.12
    y = axis_of(
        scenario, "cost", range=[bottom, top + (top - bottom) * 0.12] if top > bottom else None
    )
    drawn = base.figure(
        [*traces, *extras, *optimum_marks(curve)], axis_of(scenario, key, x), y, shapes=shapes
    )
    table = {title_of(scenario, key): x, title_of(scenario, "cost"): curve.cost}
    table |= {cost.label: curve.parts[cost.key] for cost in model.costs}
    table["Meets the limits"] = curve.feasible
    alone = f" (only {plain(x[0])} is possible)" if len(x) == 1 else ""
    return Chart(f"Cost against {parameter.in_sentence}{alone}", drawn, table)


def family_chart(grid: Sweep, quantities: Sequence[str], current: float | None = None) -> Chart:
    """One line for each quantity, or for each value of the grid's second axis."""
    scenario, ((x_key, x), *others) = grid.scenario, grid.axes.items()
    titles = [title_of(scenario, key) for key in quantities]
    if quantities[0] == SLOPE:
        titles[0] = f"Change in cost per unit of {find_parameter(scenario, x_key).name}"
    if others:
        by = find_parameter(scenario, others[0][0])
        names = [f"{by.symbol or by.label} = {plain(value)}" for value in others[0][1]]
        series = dict(zip(names, grid[quantities[0]].T, strict=True))
    else:
        series = {title: grid[key] for title, key in zip(titles, quantities, strict=True)}
    is_stepped = "." in quantities[0] and find_parameter(scenario, quantities[0]).domain.integer
    is_marked = find_parameter(scenario, x_key).domain.integer and len(x) <= 60
    traces = [
        line(
            name,
            x,
            np.where(np.isinf(y), np.nan, y),
            COLOURS[i % len(COLOURS)],
            mode="lines+markers" if is_marked else "lines",
            line={
                "dash": base.DASHES[i % len(base.DASHES)],
                "shape": "hvh" if is_stepped else "linear",
            },
            showlegend=len(series) > 1,
        )
        for i, (name, y) in enumerate(series.items())
    ]
    every = np.array(list(series.values()))
    y_axis = axis_of(scenario, quantities[0], every)
    y_axis["title"]["text"] = base.literal(titles[0]) if len(titles) == 1 else "Mean number"
    if not is_stepped and quantities[0] != SLOPE and (top := base.robust_top(every)):
        low = float(every[np.isfinite(every)].min())
        y_axis["range"] = [low - 0.05 * (top - low), top + 0.6 * (top - low)]
    shapes = [
        *base.bands(no_value_label(grid), x, np.isnan(every).all(axis=0), base.GREY, 0.3),
        *base.bands("Never", x, np.isinf(every).all(axis=0), base.ORANGE, 0.2),
    ]
    if current is not None and x[0] <= current <= x[-1]:
        upright = {"type": "line", "x0": current, "x1": current, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append(
            upright
            | {"line": {"color": base.RED, "dash": "dot"}, "name": "Now", "showlegend": True}
        )
    drawn = base.figure(
        traces, axis_of(scenario, x_key, x), y_axis, 340, shapes=shapes, showlegend=True
    )
    subject = titles[0].split(" (")[0] if len(titles) == 1 else "Measures"
    table = {title_of(scenario, x_key): x, **series}
    return Chart(f"{subject} against {find_parameter(scenario, x_key).in_sentence}", drawn, table)


def no_value_label(grid: Sweep) -> str:
    return model_of(grid.scenario).no_value + " or beyond a limit" * bool(grid.scenario.limits)


def trade_off_chart(steps: Sequence[Solution], measure: str, current: Solution) -> Chart:
    scenario = current.scenario
    x, costs = [float(outcome_of(one)[measure]) for one in steps], [one.cost for one in steps]
    policies = [model_of(scenario).describe(one.policy) for one in steps]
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
    table = {title_of(scenario, measure): x, title_of(scenario, "cost"): costs, "Policy": policies}
    return Chart(f"Cost against {model_of(scenario).measure(measure).label.lower()}", drawn, table)


def overlay_chart(curves: dict[str, CostCurve], colours: dict[str, str]) -> Chart:
    """Several scenarios' curves along the same decision."""
    traces = []
    table = {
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
    for spec, name in ((x_axis, key), (y_axis, "cost")):
        if len({title_of(curve.solution.scenario, name) for curve in curves.values()}) > 1:
            spec["title"]["text"] = spec["title"]["text"].split(" (")[0] + " (each in its own unit)"
    drawn = base.figure(traces, x_axis, y_axis, showlegend=True)
    return Chart(f"Cost against {find_parameter(scenario, key).in_sentence}", drawn, table)
