"""The least cost and one best decision, together, against one input."""

import numpy as np

from queuemodels.analysis.sweep_results import Sweep
from queuemodels.charts import base
from queuemodels.charts.base import Chart, Spec, axis_of, line, points, title_of
from queuemodels.charts.curves import no_value_label, winner_bands
from queuemodels.scenario.core import find_parameter, is_held, units_of
from queuemodels.solving import Solution, numeric_policy
from queuemodels.support.fields import Array

_FAR = 1e3  # the upright line is this many times as tall as the chart


def profile_marks(value: float, solution: Solution | None, decision: str) -> dict[str, Spec]:
    """The parts of the chart that move with the input, by the ``meta`` of their traces."""
    chosen = numeric_policy(solution)[decision] if solution else np.nan
    return {
        "now": {"x": [value, value]},
        "cost": {"x": [value], "y": [solution.cost if solution else None]},
        "decision": {"x": [value], "y": [chosen if base.is_drawable(chosen) else None]},
    }


def _window(values: Array, now: float | None) -> list[float]:
    """The range of the values, without a blow-up, unless that is where the user is."""
    known = values[np.isfinite(values)]
    if not known.size:
        return [0.0, 1.0]
    low, high = float(known.min()), float(known.max())
    if top := base.robust_top(known):
        high = max(min(high, top + 0.6 * (top - low)), now or low)
    room = 0.08 * (high - low) if high - low > 1e-6 * abs(high) else 0.1 * abs(high) or 1
    return [low - room, high + room]


def profile_chart(grid: Sweep, decision: str, value: float, solution: Solution | None) -> Chart:
    scenario, ((key, x),) = grid.scenario, grid.axes.items()
    chosen = find_parameter(scenario, f"policy.{decision}")
    best = np.where(np.isinf(grid[chosen.key]), np.nan, grid[chosen.key])
    marks = profile_marks(value, solution, decision)
    costs = _window(grid.cost, marks["cost"]["y"][0])
    word = "Held" if is_held(scenario, decision) else "Best"
    style = {"shape": "hvh" if chosen.domain.integer else "linear", "width": 2}
    quiet: Spec = {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None}
    upright = [costs[0] - _FAR * np.ptp(costs), costs[1] + _FAR * np.ptp(costs)]
    moving = {
        "now": line("Now", [], upright, base.PINK, line={"width": 1.5}),
        "cost": points("Cost now", [], [], base.BLUE, size=11, **quiet),
        "decision": points("Decision now", [], [], base.ORANGE, size=11, yaxis="y2", **quiet),
    }
    traces = [
        line(title_of(scenario, "cost"), x, grid.cost, base.BLUE),
        line(f"{word} {chosen.in_sentence} (right)", x, best, base.ORANGE, line=style, yaxis="y2"),
        *(trace | marks[name] | {"meta": name} for name, trace in moving.items()),
    ]
    right = axis_of(scenario, chosen.key, best, overlaying="y", side="right", showgrid=False)
    low, high = _window(best, marks["decision"]["y"][0])
    # Room above, or a decision that grows as the cost does would be drawn on top of it.
    right |= {"range": [low, high + 0.4 * (high - low)], "tickmode": "auto"}
    right["visible"] = bool(np.isfinite(best).any())
    right["title"]["text"] = base.chart_text(
        units_of(scenario).title(f"{word} {chosen.symbol}", chosen.unit)
    )
    left = axis_of(scenario, "cost", range=costs)
    drawn = base.figure(
        traces,
        axis_of(scenario, key, x, range=[min(x[0], value), max(x[-1], value)]),
        left,
        300,
        yaxis2=right,
        showlegend=True,
        shapes=[
            *base.bands(no_value_label(grid), x, np.isnan(grid.cost), base.GREY, 0.3),
            *winner_bands(grid),
        ],
    )
    table = {title_of(scenario, name): grid[name] for name in ("cost", chosen.key)}
    subject = find_parameter(scenario, key).in_sentence
    return Chart(f"Sensitivity to {subject}", drawn, {title_of(scenario, key): x, **table})
