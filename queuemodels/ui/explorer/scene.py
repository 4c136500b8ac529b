"""What a model page shows for its draft, and would show with one slider moved."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from queuemodels.analysis.axes import current_value
from queuemodels.analysis.curves import CostCurve, cost_curves, curve_along, freed, try_solve
from queuemodels.analysis.dead_ends import nearest_working
from queuemodels.analysis.profiles import InputProfile
from queuemodels.analysis.surfaces import SurfaceBuilder, usual_axes
from queuemodels.charts.base import Chart
from queuemodels.charts.curves import cost_chart, cost_window
from queuemodels.charts.profiles import profile_chart
from queuemodels.charts.surfaces import surface_chart
from queuemodels.errors import InputError, Offer
from queuemodels.scenario.core import find_parameter, is_held, model_of, units_of
from queuemodels.solving import Solution
from queuemodels.support.fields import Array
from queuemodels.support.text import plain
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer.rows import panel
from queuemodels.ui.explorer.sliders import Track
from queuemodels.ui.jobs import solved

TRIAL = "try."  # with a decision's key: the whole policy on the cost curve, with that one moved
_SURFACE_SIDE = 36


class Scene:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.scenario = draft, draft.scenario
        self.solution: Solution | None = None
        self.error: InputError | None = None
        try:
            self.solution = solved(self.scenario)
            draft.last_results = {**self.solution.measures, **self.solution.policy}
        except InputError as error:
            self.error = error
        self.panel = panel(draft)
        rows = [row for section in self.panel for row in section["rows"] if "track" in row]
        self.tracks = {row["key"]: Track(**row["track"]) for row in rows}
        self.values = {row["key"]: row["reading"]["value"] for row in rows}
        self.inputs = [key for key in self.tracks if not key.startswith("policy.")]
        smooth = [key for key in self.inputs if isinstance(self.tracks[key].step, float)]
        touched = draft.view.touched
        self.touched = touched if touched in self.inputs else (smooth or self.inputs)[0]

    @cached_property
    def way_out(self) -> tuple[str, float] | None:
        """Where there is no answer: an input, the last touched if it can, and a value with one."""
        if self.solution:
            return None
        held = [f"policy.{key}" for key in self.scenario.policy if is_held(self.scenario, key)]
        # Under limits every look is a whole search, and the error has remedies of its own.
        others = [] if self.scenario.limits else self.inputs
        for key in dict.fromkeys([self.draft.view.moved or self.touched, *held, *others]):
            if (now := self.values.get(key)) is not None:
                value = nearest_working(self.scenario, key, now, self.tracks[key].step)
                if value is not None:
                    return key, value
        return None

    @cached_property
    def anchor(self) -> Solution | None:
        """The solution, or failing that a nearby one to draw the charts around."""
        if self.solution:
            return self.solution
        if self.way_out and (found := try_solve(self.scenario, dict([self.way_out]))):
            return found
        return try_solve(freed(self.scenario), {"limits": {}})

    @cached_property
    def offers(self) -> list[Offer]:
        found = list(self.error.offers) if self.error else []
        if self.solution:
            found += self.solution.offers
        if self.way_out:
            key, value = self.way_out
            name = find_parameter(self.scenario, key).in_sentence
            label = f"Set the {name} to {plain(value, 6)}, the nearest value that works"
            if self.anchor:  # just short of an overload, it can be very dear
                unit = model_of(self.scenario).cost_unit
                label += f" ({units_of(self.scenario).cost_rate(self.anchor.cost, unit)})"
            found.insert(0, Offer(label, {key: value}))
        if freed(self.scenario) != self.scenario:
            found.append(Offer("Back to the optimum", {"policy": freed(self.scenario).policy}))
        return found

    @cached_property
    def curves(self) -> dict[str, CostCurve]:
        return cost_curves(self.anchor) if self.anchor else {}

    @cached_property
    def decision(self) -> str:
        """The one that the cost curve is drawn along."""
        known = list(self.curves) or [d.key for d in model_of(self.scenario).decisions]
        return self.draft.view.decision if self.draft.view.decision in known else known[0]

    def changes(self, key: str, value: float) -> dict[str, Any]:
        if not key.startswith(TRIAL):
            return {key: value}
        decision = key.removeprefix(TRIAL)
        return {"policy": {**self.curves[decision].through, decision: value}}

    def curve_chart(self, moved: Solution | None = None) -> Chart | None:
        """For a ``moved`` solution, on this scene's axes as far as they will do."""
        if not self.curves:
            return None
        curve, with_parts = self.curves[self.decision], self.draft.view.with_parts
        if moved is None:
            return cost_chart(curve, with_parts=with_parts)
        window = cost_window(curve, with_parts)
        return cost_chart(
            curve_along(moved, self.decision, span=curve.span), (), with_parts, window
        )

    @cached_property
    def surface_axes(self) -> dict[str, Array]:
        """Without an answer, one axis is the input at fault, so that the way out can be seen."""
        if not self.anchor:
            return {}
        keys, view = model_of(self.scenario).surface_axes, self.draft.view
        if self.way_out and self.way_out[0] not in keys:
            keys = (keys[0], self.way_out[0])
        here = self.point(self.anchor, keys)
        is_kept = tuple(view.surface_axes) == keys and all(
            x[0] <= at < 0.85 * x[-1] and (at == 0 or at > x[-1] / 8)
            for at, x in zip(here, view.surface_axes.values(), strict=True)
        )
        if not is_kept or self.scenario.costs.keys() != view.surface_costs:
            view.surface_axes = usual_axes(self.anchor, keys, _SURFACE_SIDE)
            view.surface_costs = set(self.scenario.costs)
        axes = dict(view.surface_axes)
        if self.way_out:
            key, x = self.way_out[0], axes[self.way_out[0]]
            ends = min(x[0], self.values[key]), max(x[-1], self.values[key])
            axes[key] = np.unique(np.linspace(*ends, _SURFACE_SIDE).astype(x.dtype))
        return axes

    @staticmethod
    def point(solution: Solution, keys: Iterable[str]) -> list[float]:
        return [current_value(solution, find_parameter(solution.scenario, key)) for key in keys]

    def surface_chart(self, moved: Solution | None = None) -> Chart | None:
        solution = moved or self.anchor
        if solution is None or not self.surface_axes:
            return None
        with suppress(InputError):
            surface = SurfaceBuilder(solution, self.surface_axes, "cost", False).refine()
            if self.way_out and not moved:
                here = dict(
                    zip(self.surface_axes, self.point(solution, self.surface_axes), strict=True)
                )
                x, y = (here | {self.way_out[0]: self.values[self.way_out[0]]}).values()
                surface = replace(surface, current=(x, y, np.nan), optimum=None)
            return surface_chart(surface)
        return None

    def profile(self, key: str) -> InputProfile:
        """Kept while only this input changes."""
        track, profiles = self.tracks[key], self.draft.view.profiles
        stops, rest = track.stops(), self.scenario
        with suppress(InputError):
            rest = rest.replace({key: stops[len(stops) // 2].item()})
        if key not in profiles or profiles[key][0] != (repr(rest), track):
            profiles[key] = (repr(rest), track), InputProfile(self.scenario, key, stops)
        return profiles[key][1]

    def profile_chart(self, key: str) -> Chart:
        profile = self.profile(key)
        profile.add(self.values[key], self.solution)
        if len(profile.known) < 3:
            profile.refine()
        return profile_chart(profile.result(), self.decision, self.values[key], self.solution)
