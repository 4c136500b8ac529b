"""A chart with its data, and the look that all charts share.

Figures are Plotly's own JSON form. Building ``graph_objects`` would validate every property on
every slider move; the tests do that once instead.
"""

import base64
import html
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, product
from typing import Any

import numpy as np

from queuemodels.analysis.curves import SLOPE
from queuemodels.models import MODELS
from queuemodels.scenario.core import Scenario, find_parameter, model_of, units_of
from queuemodels.scenario.scales import scale_of
from queuemodels.support.fields import Array

Spec = dict[str, Any]

# After Okabe and Ito's colour-blind-safe set, lightened where it is dim on a dark page.
COLOURS = ("#2B83D4", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#8C8C8C", "#B8A800", "#D55E00")
BLUE, ORANGE, GREEN, PINK, SKY, GREY, OLIVE, RED = COLOURS
# Blue is kept for the total, and green for "within 1%".
_PART_COLOURS = (ORANGE, SKY, PINK, GREY, OLIVE, RED, "#8E6BD8", "#A6761D", "#17A8A8", "#E7298A")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")
GRID = "rgba(128,128,128,0.22)"
CLEAR = "rgba(0,0,0,0)"
HOVER = "%{xaxis.title.text}: %{x:,.6~g}<br>%{fullData.name}: %{y:,.6~g}<extra></extra>"
PLOTLY_CONFIG = {
    "displaylogo": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "sendChartToCloud"],
}


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    figure: Spec
    table: Mapping[str, Any]  # the data drawn, by column

    def to_json(self) -> str:
        """Safe inside a script element too."""
        text = json.dumps(self.figure, default=_encode, allow_nan=False, separators=(",", ":"))
        return text.replace("<", "\\u003c")


def _encode(value: Any) -> Any:
    if not isinstance(value, np.ndarray) or value.ndim == 0:
        return value.item()
    kind = "f4" if value.dtype == np.float32 else "f8"
    data = base64.b64encode(value.astype(f"<{kind}").tobytes()).decode()
    return {"dtype": kind, "bdata": data, "shape": ",".join(map(str, value.shape))}


@cache
def _part_colours() -> dict[str, str]:
    """Each part takes the least used colour that no other part of the same model has."""
    groups = [[cost.label for cost in type(model).costs] for model in MODELS.values()]
    colours: dict[str, str] = {}
    for label in dict.fromkeys(chain(*groups)):
        beside = {colours.get(other) for group in groups if label in group for other in group}
        used = list(colours.values())
        colours[label] = min(_PART_COLOURS, key=lambda c: (c in beside, used.count(c)))
    return colours


def part_colour(label: str) -> str:
    """The colour that a cost part has on every page."""
    return _part_colours().get(label) or _PART_COLOURS[sum(label.encode()) % len(_PART_COLOURS)]


def chart_text(text: str) -> str:
    """Plotly reads some HTML tags in labels, and users' words must not be read so."""
    return html.escape(text, quote=False)


def tint(colour: str, opacity: float) -> str:
    return f"rgba({','.join(str(int(colour[i : i + 2], 16)) for i in (1, 3, 5))},{opacity})"


def axis(title: str, whole_numbers: Array | None = None, **more: Any) -> Spec:
    spec = {
        "title": {"text": chart_text(title), "standoff": 8},
        "gridcolor": GRID,
        "zeroline": False,
    }
    spec |= {
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 6,
        "separatethousands": True,
    }
    if whole_numbers is not None and np.ptp(whole_numbers) < 12:
        spec["dtick"] = 1
    return spec | more


def figure(traces: Iterable[Spec], x: Spec, y: Spec, height: int = 380, **layout: Any) -> Spec:
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    return {
        "data": list(traces),
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "height": height,
            "margin": {"l": 10, "r": 14, "t": 30, "b": 10},
            "paper_bgcolor": CLEAR,
            "plot_bgcolor": CLEAR,
            "font": {"size": 13},
            "legend": legend | {"font": {"size": 12}},
            "modebar": {"bgcolor": CLEAR, "color": GREY, "activecolor": BLUE, "orientation": "v"},
            **layout,
        },
    }


def line(name: str, x: Any, y: Any, colour: str, **more: Any) -> Spec:
    style = {"color": colour, "width": 2.5} | more.pop("line", {})
    trace = {"type": "scatter", "mode": "lines", "name": chart_text(name), "hovertemplate": HOVER}
    return trace | {"x": x, "y": y, "line": style} | more


def points(
    name: str, x: Any, y: Any, colour: str, symbol: str = "circle", size: int = 8, **more: Any
) -> Spec:
    marker = {
        "color": colour,
        "symbol": symbol,
        "size": size,
        "line": {"color": "white", "width": 1},
    }
    return line(name, x, y, colour, mode="markers", marker=marker, **more)


def bars(name: str, x: Any, y: Any, colour: Any, **more: Any) -> Spec:
    return {
        "type": "bar",
        "name": chart_text(name),
        "x": x,
        "y": y,
        "marker": {"color": colour},
    } | more


def stretches(x: Array, inside: Array) -> list[tuple[float, float]]:
    """Each stretch of x where ``inside`` holds, reaching half-way to its neighbours."""
    edges = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]]).tolist()
    changes = np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2)
    return [(edges[start], edges[end]) for start, end in changes]


def bands(name: str, x: Array, inside: Array, colour: str, opacity: float) -> list[Spec]:
    """Shapes that shade those stretches from top to bottom."""
    look = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 0}, "name": name}
    return [
        look | {"x0": start, "x1": end, "fillcolor": tint(colour, opacity), "showlegend": i == 0}
        for i, (start, end) in enumerate(stretches(x, inside))
    ]


def on_axes_of(chart: Chart, earlier: Chart) -> Chart:
    """The chart on the earlier one's axes, which start at 0 and are doubled until it fits."""
    layout = dict(chart.figure["layout"])
    for name in ("x", "y"):
        spec = earlier.figure["layout"][f"{name}axis"]
        if spec.get("type") == "category":
            continue
        low, high = spec.get("range") or (None, 1.05 * _reach(earlier, name))
        while 0 < high < _reach(chart, name):
            high *= 2
        layout[f"{name}axis"] = spec | {"range": [-0.01 * high if low is None else low, high]}
    return replace(chart, figure=chart.figure | {"layout": layout})


def _reach(chart: Chart, name: str) -> float:
    return max(float(np.nanmax(trace[name], initial=0)) for trace in chart.figure["data"])


def is_drawable(*values: float) -> bool:
    return all(map(math.isfinite, values))


def title_of(scenario: Scenario, key: str) -> str:
    """The label and unit of an input, a decision, a measure or the cost."""
    units = units_of(scenario)
    if key == SLOPE:
        return "Slope of the cost"
    if "." in key:
        parameter = find_parameter(scenario, key)
        return units.title(parameter.name, parameter.dimension)
    measure = model_of(scenario).measure(key)
    return units.title(measure.label, measure.dimension)


def shown_title(scenario: Scenario, key: str) -> str:
    """``title_of`` for numbers that were multiplied by ``scale_of(scenario, key).factor``."""
    name = (
        find_parameter(scenario, key).name if "." in key else model_of(scenario).measure(key).label
    )
    return scale_of(scenario, key).title(name)


def in_shown_units(drawn: Spec, scenario: Scenario, x_key: str, y_key: str) -> Spec:
    """A figure of stored numbers, with its traces, shapes, ranges and titles as they are shown."""
    layout, traces = dict(drawn["layout"]), [dict(trace) for trace in drawn["data"]]
    shapes = [dict(shape) for shape in layout.get("shapes", ())]
    for name, key in (("x", x_key), ("y", y_key)):
        factor, spec = scale_of(scenario, key).factor, dict(layout[f"{name}axis"])
        spec["title"] = spec["title"] | {"text": chart_text(shown_title(scenario, key))}
        layout[f"{name}axis"] = spec
        if factor == 1:
            continue
        errors = [trace[f"error_{name}"] for trace in traces if f"error_{name}" in trace]
        on_the_axis = [shape for shape in shapes if shape.get(f"{name}ref") != "paper"]
        for holders, fields in (
            ([spec], ["range"]),
            (traces, [name]),
            (errors, ["array", "arrayminus"]),
            (on_the_axis, [f"{name}0", f"{name}1"]),
        ):
            for holder, field in product(holders, fields):
                if field in holder:
                    holder[field] = _times(holder[field], factor)
    return {"data": traces, "layout": layout | ({"shapes": shapes} if shapes else {})}


def _times(values: Any, factor: float) -> Any:
    if isinstance(values, list | tuple):
        return [None if value is None else value * factor for value in values]
    return values * factor


def shown_axis(scenario: Scenario, key: str, values: Array | None = None, **more: Any) -> Spec:
    spec = axis_of(scenario, key, values, **more)
    spec["title"]["text"] = chart_text(shown_title(scenario, key))
    return spec


def axis_of(scenario: Scenario, key: str, values: Array | None = None, **more: Any) -> Spec:
    known = values[np.isfinite(values)] if values is not None else np.zeros(0)
    is_whole = "." in key and known.size and find_parameter(scenario, key).domain.integer
    return axis(title_of(scenario, key), known if is_whole else None, **more)


def robust_top(values: Array) -> float | None:
    """Where to cut a scale so that a blow-up does not flatten the rest; None if there is none."""
    known = values[np.isfinite(values)]
    if known.size < 5:
        return None
    low, most = known.min(), np.quantile(known, 0.9)
    return float(most) if most > low and known.max() - low > 2 * (most - low) else None
