"""A surface in bands of colour, flat or in three dimensions."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from queuemodels.analysis.regions import Region, policy_regions
from queuemodels.analysis.surfaces import COMPARED, Point, Surface
from queuemodels.analysis.sweeps import BREACH
from queuemodels.charts import base, landmarks, shading
from queuemodels.charts.base import Chart, Spec, shown_title
from queuemodels.charts.plane import Plane, PlaneAxis
from queuemodels.charts.relief import relief_figure
from queuemodels.scenario.core import model_of
from queuemodels.scenario.scales import scale_of
from queuemodels.support.fields import Array

EXCESS_TITLE, MAP_TITLE = "Cost above the cheapest", "Best policy"


def surface_chart(surface: Surface, in_3d: bool = False, extras: Iterable[Spec] = ()) -> Chart:
    return SurfacePicture(surface).chart(in_3d, extras)


class SurfacePicture:
    def __init__(self, surface: Surface, levels: Array | None = None) -> None:
        """``levels`` are those of an earlier picture's ``scale``, to keep to."""
        self.surface, self.grid, self.scenario = surface, surface.grid, surface.grid.scenario
        self.plane = Plane(surface.grid)
        self.scale = shading.scale_of_surface(surface, levels)
        self.ruled_out = shading.ruled_out(surface)
        self.regions: list[Region] = []
        if surface.is_policy_map:
            self.regions = policy_regions(self.grid, surface.quantity.removeprefix("policy."))

    @cached_property
    def subject(self) -> str:
        if self.surface.quantity != COMPARED:
            return shown_title(self.scenario, self.surface.quantity)
        return MAP_TITLE if self.surface.is_policy_map else EXCESS_TITLE

    def chart(
        self, in_3d: bool = False, extras: Iterable[Spec] = (), with_hover: bool = True
    ) -> Chart:
        """A frame of a drag does without the hover, which is most of a figure's size."""
        if in_3d:
            drawn = relief_figure(self.plane, self.surface, self.scale, self.ruled_out, with_hover)
        else:
            traces = [*self._areas(), *extras]
            traces += landmarks.landmark_traces(self.plane, self.surface, self._named())
            traces += self._hover_traces() if with_hover else []
            drawn = base.figure(traces, self.plane.x.spec(), self.plane.y.spec(), 450)
        # While the revision stays the same, Plotly keeps the user's zoom and camera.
        revision = " ".join([self.scenario.model, *self.grid.axes, self.surface.quantity])
        drawn["layout"] |= {
            "uirevision": f"{revision} {in_3d}",
            "meta": {"darkColours": shading.DARK_COLOURS},
        }
        title = "; ".join(filter(None, [self.subject, self.surface.treatment]))
        return Chart(title, drawn, self._table() if with_hover else {})

    def marks(
        self, current: Point | None, optimum: Point | None = None, name: str = ""
    ) -> dict[str, Spec]:
        """The traces that change when only these two points do, by their ``meta``."""
        moved = replace(self.surface, current=current, optimum=optimum, optimum_name=name)
        return landmarks.landmark_points(self.plane, moved, self._named())

    def _named(self) -> list[Region]:
        return [*self.regions, *self.ruled_out]

    def _areas(self) -> list[Spec]:
        ruled_out = shading.ruled_out_areas(self.plane, self.surface, self.ruled_out)
        if self.surface.is_policy_map:
            return [*shading.region_areas(self.plane, self.regions), *ruled_out]
        bands = shading.band_areas(self.plane, self.scale, self.surface.cheapest is not None)
        key = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "showlegend": False}
        key["marker"] = {"color": [0]} | shading.colour_key(self.scale, self.subject)
        return [*bands, *ruled_out, key]

    def _hover_traces(self) -> list[Spec]:
        """Heatmaps that cannot be seen: one for the ordinary values, and one for each strip."""
        key = self.surface.measured
        values = self.grid[key] * scale_of(self.scenario, key).factor
        result = f"{base.chart_text(shown_title(self.scenario, key))}: %{{z:,.6~g}}"
        if self.surface.is_policy_map:
            remark, details = "<br>%{customdata}", self._policies()
            values = np.where(np.isinf(values), np.nan, values)
        elif self.surface.cheapest is not None:
            remark, details = "<br>%{customdata:.1%} above the cheapest", self.scale.values
        else:
            remark, details = "", values
        traces = []
        for columns, x, x_text in _hover_parts(self.plane.x, "x"):
            for rows, y, y_text in _hover_parts(self.plane.y, "y"):
                part = np.ix_(columns, rows)
                trace = {"type": "heatmap", "x": x, "y": y, "z": values[part].T, "opacity": 0}
                trace["hovertemplate"] = f"{x_text}<br>{y_text}<br>{result}{remark}<extra></extra>"
                if remark:
                    shown = details[part].T
                    trace["customdata"] = shown.tolist() if shown.dtype == object else shown
                traces.append(trace | {"showscale": False, "hoverongaps": False})
        return traces

    def _policies(self) -> Array:
        model, described = model_of(self.scenario), np.full(self.grid.cost.shape, "", object)
        for at in map(tuple, np.argwhere(np.isfinite(self.grid.cost))):
            policy = {key: x[at] for key, x in self.grid.policy.items()}
            described[at] = base.chart_text(model.describe(policy))
        return described

    def _table(self) -> dict[str, Array]:
        grid, scenario = self.grid, self.scenario
        mesh = np.meshgrid(*grid.axes.values(), indexing="ij")
        columns = dict(zip(grid.axes, mesh, strict=True))
        results = [self.surface.measured]
        results += [f"policy.{key}" for key in grid.policy if self.surface.is_policy_map]
        columns = {key: grid[key] for key in results} | columns
        table = {
            shown_title(scenario, key): columns[key].ravel() * scale_of(scenario, key).factor
            for key in dict.fromkeys([*grid.axes, *results])
        }
        if self.surface.cheapest is not None:
            table["Share above the cheapest"] = self.scale.values.ravel()
        if BREACH in grid.measures:
            table["Meets the limits"] = (grid.measures[BREACH] <= 0).ravel()
        return table


def _hover_parts(axis: PlaneAxis, name: str) -> list[tuple[Array, Array, str]]:
    """For the ordinary values and any strip: the grid's rows, where they lie, and their text."""
    rows = np.flatnonzero(axis.is_ordinary)
    title = base.chart_text(shown_title(axis.scenario, axis.key))
    parts = [(rows, axis.factor * axis.values[rows], f"{title}: %{{{name}:,.5~g}}")]
    if axis.special:
        strip = np.flatnonzero(~axis.is_ordinary)
        parts.append((strip, axis.nodes[axis.rows == strip[0]], axis.special.label))
    return parts
