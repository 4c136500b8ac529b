"""A surface as a small SVG picture with no axes, which needs no Plotly to be shown."""

import numpy as np

from queuemodels.analysis.surfaces import Surface
from queuemodels.charts import shading
from queuemodels.charts.base import ORANGE, Spec
from queuemodels.charts.plane import Plane

_WIDTH, _HEIGHT = 300, 100


def thumbnail(surface: Surface) -> str:
    """Its bands and its optimum. It takes the dark colours on a dark page."""
    plane, scale = Plane(surface.grid), shading.scale_of_surface(surface)
    bands = shading.band_areas(plane, scale, is_excess=surface.cheapest is not None)
    shapes = [f'<path fill="{band["fillcolor"]}" d="{_outline(plane, band)}"/>' for band in bands]
    if surface.optimum:
        x, y = _pixels(plane, plane.x.place(surface.optimum[0]), plane.y.place(surface.optimum[1]))
        if np.isfinite(x + y):
            shapes.append(
                f'<circle cx="{x:.0f}" cy="{y:.0f}" r="5" fill="{ORANGE}" stroke="#000"/>'
            )
    on_dark = "".join(
        f'[fill="{colour}"]{{fill:{shading.DARK_COLOURS[colour]}}}'
        for colour in shading.BAND_COLOURS
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'fill-rule="evenodd"><style>@media (prefers-color-scheme: dark){{{on_dark}}}</style>'
        f"{''.join(shapes)}</svg>"
    )


def _pixels(plane: Plane, x: float, y: float) -> tuple[float, float]:
    return _WIDTH * plane.x.share(x), _HEIGHT * (1 - plane.y.share(y))


def _outline(plane: Plane, band: Spec) -> str:
    """A gap in the points ends one ring, and the next point begins another."""
    steps, command = [], "M"
    for x, y in np.array([band["x"], band["y"]], float).T:
        if np.isnan(x):
            command = "M"
            continue
        steps.append("{}{:.1f} {:.1f}".format(command, *_pixels(plane, x, y)))
        command = "L"
    return "".join(steps)
