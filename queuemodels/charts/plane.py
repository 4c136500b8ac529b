"""Where a surface's grid lies on the chart, and the outlines of areas on it.

Plotly moves a filled outline many times faster than it draws a contour trace, so the contours are
traced here, by ContourPy.
"""

from typing import Any

import numpy as np
from contourpy import contour_generator

from queuemodels.analysis.axes import round_levels
from queuemodels.analysis.surfaces import special_on
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.charts import base
from queuemodels.charts.base import Spec
from queuemodels.scenario.core import Scenario
from queuemodels.scenario.scales import scale_of

_STRIP, _GAP = 0.08, 0.03  # of the axis
_NO_OUTLINE = {"x": [None], "y": [None]}  # Plotly would hide an empty trace, and not show it again


class PlaneAxis:
    """Whole numbers are drawn as steps, and a special value as a strip beside the others."""

    def __init__(self, scenario: Scenario, key: str, values: Any) -> None:
        self.scenario, self.key, self.values = scenario, key, values
        self.factor = scale_of(scenario, key).factor
        special = special_on(scenario, key)
        self.special = special if special and special.value in values and len(values) > 1 else None
        self.is_ordinary = values != (self.special.value if self.special else np.nan)
        rows = np.flatnonzero(self.is_ordinary)
        places = self.factor * values[rows]
        self.is_whole = values.dtype.kind == "i"
        self.is_stepped = len(rows) == 1 or (self.is_whole and (np.diff(places) == 1).all())
        # ``nodes`` are the places that outlines are traced over, and ``rows`` the grid's for each.
        self.nodes, self.rows = places.astype(float), rows
        if self.is_stepped:
            half = 0.4999 * (1 if self.is_whole else abs(places[0]) or 1)
            self.nodes, self.rows = np.add.outer(places, [-half, half]).ravel(), rows.repeat(2)
        self.ends = self.nodes[[0, -1]].tolist()
        self.strip = np.nan
        if self.special:
            self._add_strip(is_first=not self.is_ordinary[0])
        self.range = self.nodes[[0, -1]].tolist()

    def _add_strip(self, is_first: bool) -> None:
        """A row of −1 is the gap."""
        steps = np.array([_GAP / 2, _GAP, _GAP + _STRIP]) * np.ptp(self.ends)
        if is_first:
            strip = self.ends[0] - steps
            self.nodes, self.rows = np.r_[strip[::-1], self.nodes], np.r_[0, 0, -1, self.rows]
        else:
            strip, last = self.ends[1] + steps, len(self.values) - 1
            self.nodes, self.rows = np.r_[self.nodes, strip], np.r_[self.rows, -1, last, last]
        self.strip = float(strip[1:].mean())

    def place(self, value: float) -> float:
        """Where a value is drawn; NaN if that is off the chart."""
        if self.special and value == self.special.value:
            return self.strip
        place = float(self.factor * value)
        slack = 1e-9 * (self.ends[1] - self.ends[0])
        return place if self.ends[0] - slack <= place <= self.ends[1] + slack else np.nan

    def share(self, place: float) -> float:
        return (place - self.range[0]) / (self.range[1] - self.range[0])

    def at_share(self, share: float) -> float:
        return self.range[0] + share * (self.range[1] - self.range[0])

    def spec(self) -> Spec:
        spec = base.shown_axis(self.scenario, self.key, range=self.range, showgrid=False)
        if not self.special and not self.is_whole:
            return spec
        ticks = round_levels(np.array(self.ends), 6, whole=self.is_whole, factors=(1, 2, 5, 10))
        clear_of_strip = ~(np.abs(ticks - self.strip) < 0.15 * np.ptp(self.ends))
        ticks = ticks[(self.ends[0] <= ticks) & (ticks <= self.ends[1]) & clear_of_strip].tolist()
        names = [f"{tick:,.8g}" for tick in ticks]
        if self.special:
            ticks.append(self.strip)
            names.append(self.special.label.replace(" ", "<br>"))
        return spec | {"tickvals": ticks, "ticktext": names, "tickangle": 0}


class Plane:
    def __init__(self, grid: Sweep) -> None:
        self.x, self.y = (PlaneAxis(grid.scenario, *axis) for axis in grid.axes.items())

    def at_nodes(self, values: Any) -> Any:
        """Values on the grid as Plotly takes them: by y, then x, and NaN in a strip's gap."""
        in_gap = np.logical_or.outer(self.y.rows < 0, self.x.rows < 0)
        return np.where(in_gap, np.nan, values.T[np.ix_(self.y.rows, self.x.rows)])

    def outlines(self, field: Any, levels: Any) -> list[Spec]:
        """For each level, the area where a field without NaN is at most that, as x and y."""
        contours = contour_generator(
            self.x.nodes,
            self.y.nodes,
            np.ma.masked_invalid(self.at_nodes(field)),
            corner_mask=False,
            fill_type="ChunkCombinedOffset",
        )
        found = []
        for level in levels:
            (points,), (offsets,) = contours.filled(-np.inf, level)  # type: ignore[misc]
            if points is None or offsets is None:
                found.append(_NO_OUTLINE)
                continue
            x, y = self._corners(np.insert(points, offsets[1:-1].astype(int), np.nan, 0)).T
            found.append({"x": x, "y": y})
        return found

    def _corners(self, points: Any) -> Any:
        """Without the points inside level and upright runs, which are half of a frame's size."""
        spans = [np.ptp(self.x.range), np.ptp(self.y.range)]
        is_still = np.abs(np.diff(points, axis=0)) < 1e-4 * np.array(spans)
        # A step too short to have a direction may hide a corner.
        is_straight = is_still & ~is_still.all(axis=1, keepdims=True)
        is_inside = (is_straight[:-1] & is_straight[1:]).any(axis=1)
        return points[~np.r_[False, is_inside, False]].astype(np.float32)

    def outline_of(self, inside: Any) -> Spec:
        """The area of some grid points. Its edge is smoothed, but never across a point."""
        if not inside.any():
            return _NO_OUTLINE
        outside = 1.0 - inside
        for number, axis in enumerate((self.x, self.y)):
            rows = np.arange(inside.shape[number])
            if not axis.is_stepped:
                beside = [outside.take(rows + step, number, mode="clip") for step in (-1, 1)]
                outside = (outside + sum(beside)) / 3
        field = np.where(inside, np.minimum(outside, 0.45), np.maximum(outside, 0.55))
        return self.outlines(field, [0.5])[0]
