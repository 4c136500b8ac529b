"""Families of curves: quantities along one input, or one quantity for several values of another."""

from collections.abc import Mapping, Sequence
from itertools import cycle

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
from queuemodels.support.fields import Array


def family_chart(grid: Sweep, quantities: Sequence[str], current: float | None = None) -> Chart:
    """One line for each quantity, or for each value of the grid's second axis."""
    scenario, (x_key, x), first = grid.scenario, next(iter(grid.axes.items())), quantities[0]
    along = find_parameter(scenario, x_key)
    titles = [title_of(scenario, key) for key in quantities]
    if first == SLOPE:
        titles[0] = f"Change in cost per unit of {along.name}"
    if len(grid.axes) > 1:
        series = dict(zip(_level_names(grid), grid[first].T, strict=True))
    else:
        series = {title: grid[key] for title, key in zip(titles, quantities, strict=True)}
    every = np.array(list(series.values()))
    is_stepped = "." in first and find_parameter(scenario, first).domain.integer
    traces = _lines(x, series, is_stepped, is_marked=along.domain.integer and len(x) <= 60)
    y_axis = axis_of(scenario, first, every)
    y_axis["title"]["text"] = base.chart_text(titles[0]) if len(titles) == 1 else "Mean number"
    if not is_stepped and first != SLOPE:
        y_axis |= _range_without_poles(every)
    shapes = [
        *base.bands(no_answer_label(grid), x, np.isnan(every).all(axis=0), base.GREY, 0.3),
        *winner_bands(grid),
        *_now_line(x, current),
    ]
    x_axis = axis_of(scenario, x_key, x)
    drawn = base.figure(traces, x_axis, y_axis, 340, shapes=shapes, showlegend=True)
    table = {title_of(scenario, x_key): x, **series}
    if len(titles) == 1 and first != SLOPE:
        drawn = base.in_shown_units(drawn, scenario, x_key, first)
        table = _table_in_shown_units(grid, first, series)
    subject = titles[0].split(" (")[0] if len(titles) == 1 else "Measures"
    return Chart(f"{subject} against {along.in_sentence}", drawn, table)


def _level_names(grid: Sweep) -> list[str]:
    """One for each value of the second axis."""
    key, levels = list(grid.axes.items())[1]
    parameter, scale = find_parameter(grid.scenario, key), scale_of(grid.scenario, key)
    texts = [plain(x) if scale.factor == 1 else scale.text(x, 4) for x in levels]
    return [f"{parameter.symbol or parameter.label} = {text}" for text in texts]


def _lines(x: Array, series: Mapping[str, Array], is_stepped: bool, is_marked: bool) -> list[Spec]:
    looks = zip(series.items(), cycle(COLOURS), cycle(base.DASHES))
    return [
        line(
            name,
            x,
            np.where(np.isinf(y), np.nan, y),
            colour,
            mode="lines+markers" if is_marked else "lines",
            line={"dash": dash, "shape": "hvh" if is_stepped else "linear"},
            showlegend=len(series) > 1,
        )
        for (name, y), colour, dash in looks
    ]


def _range_without_poles(values: Array) -> Spec:
    """Near an overload a curve shoots up, and would flatten the rest."""
    if not (top := base.robust_top(values)):
        return {}
    low = float(values[np.isfinite(values)].min())
    return {"range": [low - 0.05 * (top - low), top + 0.6 * (top - low)]}


def _now_line(x: Array, current: float | None) -> list[Spec]:
    if current is None or not x[0] <= current <= x[-1]:
        return []
    upright = {"type": "line", "x0": current, "x1": current, "yref": "paper", "y0": 0, "y1": 1}
    look = {"line": {"color": base.RED, "dash": "dot"}, "name": "Now", "showlegend": True}
    return [upright | look]


def _table_in_shown_units(
    grid: Sweep, quantity: str, series: Mapping[str, Array]
) -> dict[str, Array]:
    scenario, (x_key, x) = grid.scenario, next(iter(grid.axes.items()))
    if len(grid.axes) == 1:
        series = {base.shown_title(scenario, quantity): grid[quantity]}
    factor = scale_of(scenario, quantity).factor
    return shown_column(scenario, x_key, x) | {name: y * factor for name, y in series.items()}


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
