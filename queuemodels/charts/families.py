"""Families of curves: quantities along one input, or one quantity for several values of another."""

from collections.abc import Sequence

import numpy as np

from queuemodels.analysis.curves import SLOPE
from queuemodels.analysis.dead_ends import no_answer_label
from queuemodels.analysis.regions import special_wins
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.charts import base
from queuemodels.charts.base import COLOURS, Chart, Spec, axis_of, line, title_of
from queuemodels.charts.curves import shown_column
from queuemodels.quantities.rounding import plain
from queuemodels.scenario.core import find_parameter
from queuemodels.scenario.scales import scale_of


def family_chart(grid: Sweep, quantities: Sequence[str], current: float | None = None) -> Chart:
    """One line for each quantity, or for each value of the grid's second axis."""
    scenario, ((x_key, x), *others) = grid.scenario, grid.axes.items()
    titles = [title_of(scenario, key) for key in quantities]
    if quantities[0] == SLOPE:
        titles[0] = f"Change in cost per unit of {find_parameter(scenario, x_key).name}"
    if others:
        by = find_parameter(scenario, others[0][0])
        scale = scale_of(scenario, by.key)
        texts = [plain(x) if scale.factor == 1 else scale.text(x, 4) for x in others[0][1]]
        names = [f"{by.symbol or by.label} = {text}" for text in texts]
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
    y_axis["title"]["text"] = base.chart_text(titles[0]) if len(titles) == 1 else "Mean number"
    if not is_stepped and quantities[0] != SLOPE and (top := base.robust_top(every)):
        low = float(every[np.isfinite(every)].min())
        y_axis["range"] = [low - 0.05 * (top - low), top + 0.6 * (top - low)]
    shapes = [
        *base.bands(no_answer_label(grid), x, np.isnan(every).all(axis=0), base.GREY, 0.3),
        *winner_bands(grid),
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
    table = {title_of(scenario, x_key): x, **series}
    if len(titles) == 1 and quantities[0] != SLOPE:
        drawn = base.in_shown_units(drawn, scenario, x_key, quantities[0])
        factor = scale_of(scenario, quantities[0]).factor
        named = series if others else {base.shown_title(scenario, quantities[0]): every[0]}
        table = shown_column(scenario, x_key, x) | {k: y * factor for k, y in named.items()}
    subject = titles[0].split(" (")[0] if len(titles) == 1 else "Measures"
    return Chart(f"{subject} against {find_parameter(scenario, x_key).in_sentence}", drawn, table)


def winner_bands(grid: Sweep) -> list[Spec]:
    """Shade where another kind of policy wins, on every curve of the grid."""
    (key, x), *_ = grid.axes.items()
    return [
        band
        for label, wins, _ in special_wins(grid)
        if not key.startswith("policy.")
        for band in base.bands(
            f"{label} wins", x, wins.reshape(len(x), -1).min(axis=1), base.ORANGE, 0.18
        )
    ]
