"""A surface's coloured areas: bands of a number, regions of a policy, and what is ruled out."""

from typing import NamedTuple

import numpy as np

from queuemodels.analysis.axes import round_levels
from queuemodels.analysis.dead_ends import no_answer_label
from queuemodels.analysis.regions import MOST_REGIONS, Region
from queuemodels.analysis.surfaces import Surface
from queuemodels.analysis.sweeps import BREACH
from queuemodels.charts import base
from queuemodels.charts.base import Spec
from queuemodels.charts.plane import Plane
from queuemodels.scenario.scales import scale_of
from queuemodels.support.fields import Array

EXCESS_LEVELS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
# From the cheapest outwards, fading into the page. The light ones follow ColorBrewer's Blues.
BAND_COLOURS = (
    *("#08306B", "#1158A1", "#2F7CBC", "#5BA3D0"),
    *("#94C4DF", "#C6DBEF", "#E1EDF8", "#F5F9FE"),
)
_ON_DARK = ("#D6ECFF", "#9CCDF7", "#62A9E8", "#3B82C4", "#275E98", "#1B416C", "#152C49", "#111B2A")
_EDGE, _BROKEN, _SPECIAL = "rgba(255,255,255,0.5)", "rgba(250,226,212,0.94)", "#F6D99A"
# Greens, so that a map of policies is not read as a map of costs.
_REGION_COLOURS = (
    *("#E6F5EE", "#CCEBDD", "#B0DFCA", "#92D2B6"),
    *("#73C3A1", "#55B38D", "#38A179", "#1E8D66"),
)
_REGIONS_ON_DARK = (
    *("#12261F", "#15362A", "#184736", "#1B5943"),
    *("#1F6C50", "#26805F", "#33956F", "#47AA81"),
)
# The dashboard swaps these on a dark page.
DARK_COLOURS = {
    **dict(zip(BAND_COLOURS + _REGION_COLOURS, _ON_DARK + _REGIONS_ON_DARK, strict=True)),
    _EDGE: "rgba(14,17,23,0.5)",
    _BROKEN: "rgba(62,34,22,0.95)",
    _SPECIAL: "#7A5A14",
}
_FAR = 30.0  # the excess given to a point that has no cost


class Scale(NamedTuple):
    """What is coloured, and where one colour ends and the next begins."""

    values: Array
    levels: Array
    names: list[str]


def scale_of_surface(surface: Surface, levels: Array | None = None) -> Scale:
    """``levels`` are those of an earlier picture, to keep to."""
    if surface.cheapest is not None:
        names = [f"{level:.0%}" for level in EXCESS_LEVELS]
        return Scale(surface.excess(), np.array(EXCESS_LEVELS), names)
    values = (
        surface.grid[surface.measured] * scale_of(surface.grid.scenario, surface.measured).factor
    )
    values = np.where(np.isinf(values), np.nan, values)
    if levels is None:
        known = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
        levels = round_levels(np.fmin(known, base.robust_top(known) or np.inf), len(EXCESS_LEVELS))
    return Scale(values, levels, [f"{level:,.6g}" for level in levels])


def _area(name: str, outline: Spec, fill: str, edge: str = _EDGE, width: float = 0) -> Spec:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": base.chart_text(name),
        "fill": "toself",
        "fillcolor": fill,
        "line": {"color": edge, "width": width},
        "hoverinfo": "skip",
        "showlegend": False,
        **outline,
    }


def band_areas(plane: Plane, scale: Scale, is_excess: bool) -> list[Spec]:
    """Each band is painted over the dearer ones."""
    if is_excess:
        # Near its minimum a cost is a parabola, so its root is traced better by straight lines.
        field = np.log1p(np.sqrt(np.fmin(scale.values, _FAR)))
        levels = np.log1p(np.sqrt(scale.levels))
    else:
        ceiling = scale.levels[-1] + 10 * (np.ptp(scale.levels) or 1)
        field, levels = np.fmin(scale.values, ceiling), scale.levels
    outlines = [*plane.outlines(field, levels), plane.outline_of(~np.isnan(scale.values))]
    names = [*(f"Up to {name}" for name in scale.names), "More"]
    return [_area(*band) for band in zip(names, outlines, BAND_COLOURS, strict=True)][::-1]


def colour_key(scale: Scale, title: str) -> Spec:
    """The properties that colour by the number of a band, with the bar that explains them."""
    count = len(BAND_COLOURS)
    steps = [[(i + end) / count, c] for i, c in enumerate(BAND_COLOURS) for end in (0, 1)]
    bar = {"title": {"text": base.chart_text(title), "side": "right"}, "thickness": 12, "xpad": 4}
    bar |= {"tickvals": list(range(1, count)), "ticktext": scale.names, "outlinewidth": 0}
    return {"colorscale": steps, "cmin": 0, "cmax": count, "showscale": True, "colorbar": bar}


def region_areas(plane: Plane, regions: list[Region]) -> list[Spec]:
    """Each is painted with all that follow it, so that no gap opens between two.

    There are always as many traces, so that a frame only has to move them.
    """
    nowhere = np.zeros((len(plane.x.values), len(plane.y.values)), bool)
    covered = np.any([nowhere, *(r.inside for r in regions if r.is_special)], axis=0)
    ordinary = [region.inside for region in regions if not region.is_special]
    shades = np.linspace(0, MOST_REGIONS - 1, len(ordinary)).round().tolist()
    by_shade = dict(zip(shades, ordinary, strict=True))
    areas = [_area("Region", plane.outline_of(covered), _SPECIAL, width=1.5)]
    for shade in reversed(range(MOST_REGIONS)):
        covered = covered | by_shade.get(shade, nowhere)
        outline = plane.outline_of(covered if shade in by_shade else nowhere)
        areas.append(_area("Region", outline, _REGION_COLOURS[shade], width=1.5))
    return areas[::-1]


def ruled_out(surface: Surface) -> list[Region]:
    """Where a limit is broken, and then where there is no value."""
    grid = surface.grid
    has_no_value = np.isnan(grid[surface.measured])
    is_broken = ~has_no_value & (grid.measures.get(BREACH, 0) > 0)
    label = no_answer_label(grid) if np.isnan(grid.cost).any() else "No value"
    return [Region("Breaks a limit", is_broken), Region(label, has_no_value)]


def ruled_out_areas(plane: Plane, surface: Surface, regions: list[Region]) -> list[Spec]:
    broken, missing = regions
    outline = plane.outline_of(broken.inside)
    if broken.inside.any():
        # The breach itself says where between two points the limit lies.
        slack = np.clip(np.nan_to_num(-surface.grid.measures[BREACH], nan=1), -1, 1)
        outline = plane.outlines(np.where(slack == 0, 1e-9, slack), [0])[0]
    grey = base.tint(base.GREY, 0.45)
    return [
        _area("Breaks a limit", outline, _BROKEN, base.RED, 1),
        _area("No value", plane.outline_of(missing.inside), grey, width=0),
    ]
