"""The points and names on a surface: the optimum, where the user is, rivals and regions."""

from collections.abc import Iterable, Sequence

import numpy as np

from queuemodels.analysis.regions import Region
from queuemodels.analysis.surfaces import Point, Surface
from queuemodels.charts import base
from queuemodels.charts.base import Spec
from queuemodels.charts.labels import Label, Place, place_labels
from queuemodels.charts.plane import Plane
from queuemodels.quantities.rounding import percent
from queuemodels.support.fields import Array

STAR = "#FF9F40"
# The dashboard and the report outline text with CSS, which is quicker to draw.
_HALO = ",".join(f"{x}px {y}px 1px white" for x in (-2, 0, 2) for y in (-2, 0, 2))
_SMALLEST_NAMED = 0.004  # of the grid


def _current_label(surface: Surface) -> str:
    current, optimum = surface.current, surface.optimum
    if not current or not optimum or current[:2] == optimum[:2]:
        return ""
    if surface.cheapest is None or not current[2] > optimum[2] > 0:
        return "Now"
    return f"Now: +{percent(current[2] / optimum[2] - 1, 2)}"


def _shares(plane: Plane, point: Point | None) -> Place | None:
    """None for a point that is off the chart."""
    if point is None:
        return None
    x, y = (axis.share(axis.place(at)) for axis, at in ((plane.x, point[0]), (plane.y, point[1])))
    return (x, y) if base.is_drawable(x, y) else None


def _anchors(plane: Plane, inside: Array) -> list[Place]:
    """A few points spread over a region, away from its edges, and the most central first."""
    core = inside
    while True:
        padded = np.pad(core, 1)
        inner = core & padded[2:, 1:-1] & padded[:-2, 1:-1] & padded[1:-1, 2:] & padded[1:-1, :-2]
        if inner.sum() < max(inside.sum() / 5, 1):
            break
        core = inner
    cells = np.argwhere(core)
    centre = cells[((cells - cells.mean(axis=0)) ** 2).sum(axis=1).argmin()]
    spread = cells[np.multiply(len(cells), [0.3, 0.7, 0.1, 0.9]).astype(int)]
    points = [(plane.x.values[i], plane.y.values[j], 0) for i, j in (centre, *spread)]
    return [at for point in points if (at := _shares(plane, point))]


def _labels(plane: Plane, surface: Surface, regions: Iterable[Region]) -> list[Label]:
    """In order of importance."""
    named = [(_current_label(surface), surface.current), *surface.rivals]
    labels = [Label(text, [at]) for text, point in named if text and (at := _shares(plane, point))]
    if surface.optimum:
        text, at = surface.optimum_name, _shares(plane, surface.optimum)
        labels.insert(0, Label(text, [at]) if at else Label(f"{text} (off chart)", [(1, 1)], True))
    for name, inside, _ in sorted(regions, key=lambda region: region.inside.sum()):
        if inside.mean() > _SMALLEST_NAMED:
            labels.append(Label(name.split(" (")[0], _anchors(plane, inside), is_of_area=True))
    return labels


def landmark_points(plane: Plane, surface: Surface, regions: Iterable[Region]) -> dict[str, Spec]:
    """The points and text of each of ``landmark_traces``, by its ``meta``."""
    marked: dict[str, list[Point | None]] = {
        "rivals": [point for _, point in surface.rivals],
        "now": [surface.current],
        "optimum": [surface.optimum],
    }
    places: dict[str, Sequence[Place | None]] = {
        name: [at for point in points if (at := _shares(plane, point))]
        for name, points in marked.items()
    }
    markers = [at for found in places.values() for at in found if at]
    placed = place_labels(_labels(plane, surface, regions), markers)
    places["labels"] = [label.centre for label in placed]
    places["leaders"] = [end for label in placed if label.leader for end in (*label.leader, None)]
    traces: dict[str, Spec] = {
        name: {
            "x": [at and plane.x.at_share(at[0]) for at in found or [None]],
            "y": [at and plane.y.at_share(at[1]) for at in found or [None]],
        }
        for name, found in places.items()
    }
    traces["labels"]["text"] = [base.chart_text(label.text) for label in placed] or [""]
    return traces


def landmark_traces(plane: Plane, surface: Surface, regions: Iterable[Region]) -> list[Spec]:
    font = {"size": 12, "weight": 600, "shadow": _HALO}
    looks = {
        "leaders": base.line("Leaders", [], [], STAR, line={"width": 1.3}),
        "rivals": base.points("Alternative", [], [], base.GREY, "square", 9),
        "now": base.points("Now", [], [], base.PINK, "circle", 12),
        "optimum": base.points("Optimum", [], [], STAR, "star", 17),
        "labels": base.line("Labels", [], [], base.GREY, mode="text", textfont=font),
    }
    looks["optimum"]["marker"]["line"]["color"] = "#5A3000"
    quiet = {"hoverinfo": "skip", "hovertemplate": None, "showlegend": False, "cliponaxis": False}
    points = landmark_points(plane, surface, regions)
    return [look | quiet | points[name] | {"meta": name} for name, look in looks.items()]
