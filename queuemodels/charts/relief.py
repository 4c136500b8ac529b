"""A surface in three dimensions."""

import numpy as np

from queuemodels.analysis.regions import Region
from queuemodels.analysis.surfaces import Point, Surface
from queuemodels.charts import base
from queuemodels.charts.base import Spec, shown_title
from queuemodels.charts.landmarks import STAR
from queuemodels.charts.plane import Plane
from queuemodels.charts.shading import Scale, colour_key
from queuemodels.scenario.scales import scale_of
from queuemodels.support.fields import Array

_DISTANCE, _ELEVATION = 2.3, np.radians(42)
_AZIMUTHS = np.radians([-65, -115, -25, -155, 25, 155, 65, 115])  # from the front, if all is equal


def relief_figure(
    plane: Plane, surface: Surface, scale: Scale, ruled_out: list[Region], with_hover: bool
) -> Spec:
    scenario, key = surface.grid.scenario, surface.measured
    is_excess = surface.cheapest is not None
    heights = np.where(ruled_out[0].inside | np.isinf(scale.values), np.nan, scale.values)
    floor, ceiling = _height_range(heights, scale, is_excess)
    titles = [base.chart_text(shown_title(scenario, k)) for k in (*surface.grid.axes, key)]
    shown = surface.grid[key] * scale_of(scenario, key).factor
    edges = np.concatenate([[min(floor, scale.levels[0])], scale.levels, [np.inf]])
    nodes = {"type": "surface", "x": plane.x.nodes, "y": plane.y.nodes}
    traces = [
        nodes
        | colour_key(scale, "Above the cheapest" if is_excess else titles[2])
        | {
            "z": plane.at_nodes(heights),
            "surfacecolor": plane.at_nodes(np.interp(heights, edges, np.arange(len(edges))) + 1e-3),
            "lighting": {"ambient": 0.95, "diffuse": 0.2, "specular": 0},
        }
    ]
    if with_hover:
        traces[0]["text"] = [[f"{x:,.6g}" for x in row] for row in plane.at_nodes(shown).tolist()]
        traces[0]["hovertemplate"] = f"{titles[2]}: %{{text}}<extra></extra>"
    for (name, inside, _), colour in zip(ruled_out, (base.RED, base.GREY), strict=True):
        if inside.any():
            look = {"colorscale": [[0, colour], [1, colour]], "opacity": 0.4, "showscale": False}
            look |= {"name": name, "showlegend": True, "hoverinfo": "skip"}
            traces.append(nodes | look | {"z": plane.at_nodes(np.where(inside, floor, np.nan))})
    traces += _marks(plane, surface, lift=0.03 * (ceiling - floor))
    height = {"range": [floor - 0.02 * (ceiling - floor), ceiling], "nticks": 4}
    height |= {"tickformat": ".0%"} if is_excess else {}
    scene = {
        "xaxis": _scene_axis(plane.x.spec(), titles[0]),
        "yaxis": _scene_axis(plane.y.spec(), titles[1]),
        "zaxis": _scene_axis(height, ""),  # the colour bar names it
    }
    scene |= {"aspectratio": {"x": 1, "y": 1, "z": 0.5}, "camera": _camera(heights, floor, ceiling)}
    drawn = base.figure(traces, {}, {}, 520, scene=scene, showlegend=True)
    del drawn["layout"]["xaxis"], drawn["layout"]["yaxis"]
    return drawn


def _scene_axis(flat: Spec, title: str) -> Spec:
    kept = {
        k: flat[k] for k in ("range", "tickvals", "ticktext", "tickformat", "nticks") if k in flat
    }
    look = {"gridcolor": base.tint(base.GREY, 0.5), "showbackground": False}
    return kept | look | {"title": {"text": title, "font": {"size": 12}}, "tickfont": {"size": 12}}


def _height_range(heights: Array, scale: Scale, is_excess: bool) -> tuple[float, float]:
    """A tall wall is cut off, or the bowl at its foot would look flat."""
    known = heights[np.isfinite(heights)]
    if not known.size:
        return 0.0, 1.0
    if is_excess:
        most = min(float(np.quantile(known, 0.85)), 1.0)
        return 0.0, float(scale.levels[np.searchsorted(scale.levels, most)])
    floor, top = float(known.min()), base.robust_top(known) or float(known.max())
    return floor, top + 0.2 * (top - floor) if top > floor else floor + (abs(floor) or 1) * 1e-6


def _camera(heights: Array, floor: float, ceiling: float) -> Spec:
    """From the side where the ground between the eye and the lowest point is lowest."""
    ground = (np.clip(np.nan_to_num(heights, nan=floor), floor, ceiling) - floor) / (
        ceiling - floor
    )
    lowest = np.argwhere(np.fmin(heights, np.inf) <= floor + 0.02 * (ceiling - floor))
    last = np.array(heights.shape) - 1
    start = lowest[len(lowest) // 2] if len(lowest) else last / 2
    distances = np.linspace(0.05, 0.7, 14)

    def steepest(azimuth: float) -> float:
        path = start + np.outer(distances, [np.cos(azimuth), np.sin(azimuth)]) * last
        i, j = np.clip(path.round().astype(int), 0, last).T
        return round(float((ground[i, j] / distances).max()), 0)

    azimuth = min(_AZIMUTHS, key=steepest)
    level = _DISTANCE * np.cos(_ELEVATION)
    eye = level * np.cos(azimuth), level * np.sin(azimuth), _DISTANCE * np.sin(_ELEVATION)
    return {"eye": dict(zip("xyz", eye, strict=True)), "center": {"x": 0, "y": 0, "z": -0.3}}


def _marks(plane: Plane, surface: Surface, lift: float) -> list[Spec]:
    """They are raised by ``lift``, so that the surface does not swallow them."""
    scenario, optimum = surface.grid.scenario, surface.optimum

    def height(point: Point) -> float:
        if surface.cheapest is None:
            return point[2] * scale_of(scenario, surface.measured).factor
        return max(point[2] / optimum[2] - 1, 0) if optimum and optimum[2] else 0

    marks = []
    for name, point, colour, symbol in (
        ("Now", surface.current if surface.current != optimum else None, base.PINK, "circle"),
        (base.chart_text(surface.optimum_name), optimum, STAR, "diamond"),
    ):
        if point:
            x, y, z = plane.x.place(point[0]), plane.y.place(point[1]), height(point) + lift
            look = {"type": "scatter3d", "z": [z], "hoverinfo": "skip", "hovertemplate": None}
            if base.is_drawable(x, y, z):
                marks.append(base.points(name, [x], [y], colour, symbol, 6) | look)
    return marks
