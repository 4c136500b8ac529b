"""A surface as a contour heatmap, or in three dimensions."""

from collections.abc import Iterable, Sequence

import numpy as np

from queuemodels.analysis.surfaces import Point, Surface, special_wins
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.charts import base
from queuemodels.charts.base import Chart, Spec, axis_of, title_of
from queuemodels.charts.curves import no_value_label
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.support.text import plain

_ROOM_FOR_A_LABEL = 0.12  # of an axis, from the optimum


def surface_chart(surface: Surface, in_3d: bool = False, extras: Iterable[Spec] = ()) -> Chart:
    grid, scenario = surface.grid, surface.grid.scenario
    (x_key, x), (y_key, y) = grid.axes.items()
    values = grid[surface.quantity]
    z = np.where(np.isinf(values), np.nan, values).T
    titles = [title_of(scenario, key) for key in (x_key, y_key, surface.quantity)]
    known = z[np.isfinite(z)]
    cut = base.robust_top(z)
    if cut and surface.quantity == "cost":  # a tall wall must not hide the bowl at its foot
        cut = min(cut, max(2.5 * float(known.min()), float(np.median(known))))
    low, top = (float(known.min()), cut or float(known.max())) if known.size else (0.0, 1.0)
    top = top if top > low else low + (abs(low) or 1) * 1e-6
    ceiling = top + 0.2 * (top - low)
    plane = {"x": x, "y": y, "showscale": False}
    short = [base.chart_text(title.split(" (")[0]) for title in titles]
    hover = (
        f"{short[0]}: %{{x:,.5~g}}<br>{short[1]}: %{{y:,.5~g}}<br>{short[2]}: %{{z:,.6~g}}<extra>"
        "</extra>"
    )
    bar = {
        "title": {"text": base.chart_text(titles[2]), "side": "right"},
        "thickness": 14,
        "outlinewidth": 0,
    }
    main = plane | {
        "z": z,
        "colorscale": "Viridis",
        "showscale": True,
        "colorbar": bar,
        "hovertemplate": hover,
    }
    if in_3d:
        traces = [main | {"type": "surface", "cmin": low, "cmax": top}]
    else:
        outline = {"coloring": "none", "start": low, "end": top, "size": (top - low) / 12}
        traces = [
            main | {"type": "heatmap", "zmin": low, "zmax": top, "hoverongaps": False},
            plane
            | {
                "type": "contour",
                "z": z,
                "contours": outline,
                "hoverinfo": "skip",
                "showlegend": False,
            }
            | {"line": {"color": "rgba(255,255,255,0.45)", "width": 1}},
        ]
        if x.dtype.kind == y.dtype.kind == "i" and values.size < 900:
            del traces[1]  # there is nothing between the cells for a contour to pass through
    regions = [
        (no_value_label(grid), np.isnan(values), base.GREY),
        ("Never", np.isinf(values), base.ORANGE),
    ]
    for name, inside, colour in regions:
        if inside.any():
            flat = {"type": "surface" if in_3d else "heatmap", "z": np.where(inside.T, low, np.nan)}
            look = {
                "colorscale": [[0, colour], [1, colour]],
                "opacity": 0.5,
                "name": name,
                "showlegend": True,
            }
            traces.append(plane | flat | look | {"hoverinfo": "skip"})
    if not in_3d:
        traces += _frontiers(grid)
    traces += [*extras, *_landmarks(surface, 0.015 * (top - low) if in_3d else None)]

    axes = [
        axis_of(scenario, key, at) for key, at in ((x_key, x), (y_key, y), (surface.quantity, z))
    ]
    # While this stays the same, Plotly keeps the user's zoom and camera.
    view = f"{scenario.model} {x_key} {y_key} {surface.quantity} {in_3d}"
    drawn = base.figure(
        traces, axes[0], axes[1], 520 if in_3d else 450, uirevision=view, showlegend=True
    )
    if in_3d:
        scene = {
            f"{name}axis": {
                "title": {"text": text},
                "gridcolor": base.tint(base.GREY, 0.5),
                "dtick": spec.get("dtick"),
            }
            for name, text, spec in zip("xyz", map(base.chart_text, titles), axes, strict=True)
        }
        scene["zaxis"] |= {
            "title": {"text": short[2]},
            "range": [low - 0.02 * (top - low), ceiling],
        }
        eye = {"eye": {"x": 0.6, "y": -1.65, "z": 1.3}, "center": {"x": 0, "y": 0, "z": -0.2}}
        drawn["layout"] |= {"scene": scene | {"camera": eye, "aspectmode": "cube"}}
        del drawn["layout"]["xaxis"], drawn["layout"]["yaxis"]
    else:
        for spec, at in ((axes[0], x), (axes[1], y)):
            spec["showgrid"] = False
            spec["range"] = [1.5 * at[0] - 0.5 * at[:2][-1], 1.5 * at[-1] - 0.5 * at[-2:][0]]
    remarks = [surface.treatment, f"colours stop at {plain(cut)}" if cut else ""]
    if cut and in_3d and known.max() > ceiling:
        remarks[-1] += f" and heights at {plain(ceiling)}"
    title = "; ".join(filter(None, [titles[2], *remarks]))
    mesh = np.meshgrid(x, y, indexing="ij")
    table = {titles[0]: mesh[0].ravel(), titles[1]: mesh[1].ravel()}
    column = f"{titles[2]}, result" if titles[2] in table else titles[2]
    return Chart(title, drawn, table | {column: values.ravel()})


def _frontiers(grid: Sweep) -> list[Spec]:
    """Where another kind of policy starts to win, and a label on its side."""
    x, y = grid.axes.values()
    traces = []
    for label, wins in special_wins(grid):
        edge = {"coloring": "none", "start": 0.5, "end": 0.5, "size": 1}
        look = {"line": {"color": "white", "width": 2, "dash": "dash"}, "contours": edge}
        quiet = {"showlegend": False, "hoverinfo": "skip"}
        if not wins.all():
            traces.append({"type": "contour", "x": x, "y": y, "z": 1.0 * wins.T} | look | quiet)
        inside = np.argwhere(wins)
        i, j = inside[((inside - inside.mean(axis=0)) ** 2).sum(axis=1).argmin()]
        text = {"mode": "text", "text": [label], "hovertemplate": None}
        traces.append(base.line(label, [x[i]], [y[j]], base.GREY) | text | quiet)
    return traces


def optimum_label(scenario: Scenario, keys: Iterable[str], point: Sequence[float]) -> str:
    """The decisions among a surface's axes, at their best: "N* = 10, μ* = 3.38"."""
    model, at = model_of(scenario), dict(zip(keys, point, strict=False))
    return ", ".join(
        f"{d.symbol}* = {model.decision_text(d.key, at[f'policy.{d.key}'], 3)}"
        for d in model.decisions
        if f"policy.{d.key}" in at
    )


def _landmarks(surface: Surface, lift: float | None) -> list[Spec]:
    """In 3D they are raised by ``lift``, so that the surface does not swallow them."""
    grid, marks = surface.grid, []
    x, y = grid.axes.values()
    quiet = {"hoverinfo": "skip", "hovertemplate": None}

    def mark(name: str, point: Point, colour: str, symbol: str, size: int, **more: object) -> None:
        if lift is not None:
            if not (x[0] <= point[0] <= x[-1] and y[0] <= point[1] <= y[-1]):
                return
            symbol, size = "diamond" if symbol == "star" else symbol, size // 2
        trace = base.points(name, [point[0]], [point[1]], colour, symbol, size) | quiet | more
        if base.is_drawable(*point[:2]):
            marks.append((trace, np.array([point[2]])))

    if surface.valley:
        *floor, height = surface.valley
        marks.append(
            (base.line("Valley of least cost", floor[0], floor[1], base.ORANGE) | quiet, height)
        )
    for label, point in surface.rivals:
        look = {"mode": "markers+text", "text": [label], "textposition": "top right"}
        apart = np.subtract(point, surface.optimum or np.inf)[:2] / [np.ptp(x) or 1, np.ptp(y) or 1]
        if np.abs(apart).max() > _ROOM_FOR_A_LABEL:
            mark(label, point, base.GREY, "square", 9, showlegend=False, **look)
    if surface.current:
        mark("Now", surface.current, base.PINK, "circle", 20, meta="now")
    if surface.optimum:
        label = optimum_label(grid.scenario, grid.axes, surface.optimum)
        look = {"mode": "markers+text", "text": [label], "textposition": "bottom right"}
        name = "Optimum" if label else "Cheapest point"
        mark(
            name,
            surface.optimum,
            base.RED,
            "star",
            15,
            meta="optimum",
            showlegend=not label,
            **look,
        )
    return [
        trace if lift is None else trace | {"type": "scatter3d", "z": z + lift}
        for trace, z in marks
    ]
