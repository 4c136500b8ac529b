"""The least cost and one best decision, together, against one input."""

from dataclasses import replace

import numpy as np

from queuemodels.analysis.dead_ends import no_answer_label
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.charts import base
from queuemodels.charts.base import Chart, Spec, line, points, shown_axis, shown_title
from queuemodels.charts.families import winner_bands
from queuemodels.scenario.core import Scenario, find_parameter, is_held
from queuemodels.scenario.scales import scale_of
from queuemodels.solving import Solution, numeric_policy
from queuemodels.support.fields import Array

_FAR = 1e3  # the upright line is this many times as tall as the chart


def profile_marks(
    scenario: Scenario, key: str, decision: str, value: float, solution: Solution | None
) -> dict[str, Spec]:
    """The parts of the chart that move with the input, by the ``meta`` of their traces."""
    x, cost, chosen = value * scale_of(scenario, key).factor, None, None
    if solution:
        cost = solution.cost * scale_of(scenario, "cost").factor
        chosen = (
            numeric_policy(solution)[decision] * scale_of(scenario, f"policy.{decision}").factor
        )
    return {
        "now": {"x": [x, x]},
        "cost": {"x": [x], "y": [cost]},
        "decision": {"x": [x], "y": [None if chosen == np.inf else chosen]},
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
    scenario, (key,) = grid.scenario, grid.axes
    chosen = find_parameter(scenario, f"policy.{decision}")
    stored = {key: grid.axes[key], "cost": grid.cost, chosen.key: grid[chosen.key]}
    shown = {name: values * scale_of(scenario, name).factor for name, values in stored.items()}
    x, best = shown[key], np.where(np.isinf(shown[chosen.key]), np.nan, shown[chosen.key])
    marks = profile_marks(scenario, key, decision, value, solution)
    now, costs = marks["now"]["x"][0], _window(shown["cost"], marks["cost"]["y"][0])
    word = "Held" if is_held(scenario, decision) else "Best"
    style = {"shape": "hvh" if chosen.domain.integer else "linear", "width": 2}
    quiet: Spec = {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None}
    upright = [costs[0] - _FAR * np.ptp(costs), costs[1] + _FAR * np.ptp(costs)]
    moving = {
        "now": line("Now", [], upright, base.PINK, line={"width": 1.5}, showlegend=False),
        "cost": points("Cost now", [], [], base.BLUE, size=11, **quiet),
        "decision": points("Decision now", [], [], base.ORANGE, size=11, yaxis="y2", **quiet),
    }
    traces = [
        line("Cost", x, shown["cost"], base.BLUE),
        line(f"{word} {chosen.symbol} (right)", x, best, base.ORANGE, line=style, yaxis="y2"),
        *(trace | marks[name] | {"meta": name} for name, trace in moving.items()),
    ]
    right = shown_axis(scenario, chosen.key, best, overlaying="y", side="right", showgrid=False)
    low, high = _window(best, marks["decision"]["y"][0])
    # Room above, or a decision that grows as the cost does would be drawn on top of it.
    right |= {"range": [low, high + 0.4 * (high - low)], "tickmode": "auto"}
    right["visible"] = bool(np.isfinite(best).any())
    right["title"]["text"] = base.chart_text(
        scale_of(scenario, chosen.key).title(f"{word} {chosen.symbol}")
    )
    left = shown_axis(scenario, "cost", range=costs)
    drawn = base.figure(
        traces,
        shown_axis(scenario, key, x, range=[min(x[0], now), max(x[-1], now)]),
        left,
        300,
        yaxis2=right,
        showlegend=True,
        shapes=[
            *base.bands(no_answer_label(grid), x, np.isnan(grid.cost), base.GREY, 0.3),
            *winner_bands(replace(grid, axes={key: x})),
        ],
    )
    table = {shown_title(scenario, name): values for name, values in shown.items()}
    subject = find_parameter(scenario, key).in_sentence
    return Chart(f"Sensitivity to {subject}", drawn, table)
