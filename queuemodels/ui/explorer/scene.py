"""What a model page shows for its draft, and would show with one slider moved."""

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from queuemodels.analysis.curves import CostCurve, cost_curves, freed, try_solve
from queuemodels.analysis.dead_ends import nearest_working, working_price
from queuemodels.analysis.profiles import InputProfile
from queuemodels.charts.base import Chart
from queuemodels.charts.day import day_chart
from queuemodels.charts.profiles import profile_chart
from queuemodels.errors import InfeasibleError, InputError, Offer, OverloadError
from queuemodels.quantities.words import uncapitalised
from queuemodels.scenario.core import is_held, model_of
from queuemodels.scenario.stored import NEVER
from queuemodels.solving import Solution
from queuemodels.solving.readings import in_steady_units
from queuemodels.solving.solution import policy_to_follow
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer import panel
from queuemodels.ui.explorer.curve_axes import CurveAxes
from queuemodels.ui.explorer.rows import Rows, reading
from queuemodels.ui.explorer.sliders import Track
from queuemodels.ui.explorer.surface_view import POINT, SurfaceView
from queuemodels.ui.jobs import solved

TRIAL = "try."  # with a decision's key: the whole policy on the cost curve, with that one moved
# The tabs whose charts follow a drag.
EXPLORE, MEASURES, DAY_PLAN = "Explore", "Measures", "Day plan"


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


class Scene:
    def __init__(self, draft: Draft, slot: str = "solution") -> None:
        """``slot`` is where in the session its solution is remembered."""
        self.draft, self.scenario = draft, draft.scenario
        self.solution: Solution | None = None
        self.error: InputError | None = None
        try:
            self.solution = in_steady_units(solved(self.scenario, slot))
            self.scenario = self.solution.scenario
            prices = {f"costs.{key}": price for key, price in self.scenario.costs.items()}
            policy = policy_to_follow(self.solution)
            draft.last_results = {**self.solution.measures, **policy, **prices}
        except InputError as error:
            self.error = error
        maker = Rows(draft, self.scenario)
        self.panel, self.lines = panel.sections(maker), maker.lines
        self.footnotes = panel.footnotes(maker)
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
        if self.solution or self.scenario.day:  # a day's errors have remedies of their own
            return None
        held = [f"policy.{key}" for key in self.scenario.policy if is_held(self.scenario, key)]
        # Every look may be a whole search, so only an overload is tried on inputs that it does not
        # name. Under limits the error has remedies of its own.
        is_overload = isinstance(self.error, OverloadError)
        named = [key for key in self.inputs if key in str(self.error)]
        others = [] if self.scenario.limits else self.inputs if is_overload else named
        first = self.draft.view.moved or (self.touched if is_overload or not others else others[0])
        for key in dict.fromkeys([first, *held, *others]):
            if (now := self.values.get(key)) is None:
                continue
            if self._is_extreme_price(key):
                value = working_price(self.scenario, key, self.draft.last_results.get(key))
            else:
                value = nearest_working(self.scenario, key, now, self.tracks[key].step)
            if value is not None:
                return key, value
        return None

    def _is_extreme_price(self, key: str) -> bool:
        """Then the nearest price that works would give an absurd policy, after a long search."""
        is_blamed = key in str(self.error) and not isinstance(self.error, InfeasibleError)
        return key.startswith("costs.") and is_blamed and self.values[key] > 0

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
        say = model_of(self.scenario).units.words
        found = [Offer(say(o.label), o.changes) for o in self.error.offers] if self.error else []
        if self.solution:
            found += self.solution.offers
        if self.way_out:
            key, value = self.way_out
            line = self.lines[key]
            name, text = uncapitalised(line.name), line.scale.text(value, 6)
            which = "a" if self._is_extreme_price(key) else "the nearest"
            label = f"Set the {name} to {text}, {which} value that works"
            if self.anchor:  # just short of an overload, it can be very dear
                label += f" ({model_of(self.scenario).say_cost(self.anchor.cost)})"
            found.insert(0, Offer(label, {key: value}))
        if freed(self.scenario) != self.scenario:
            found.append(Offer("Back to the optimum", {"policy": freed(self.scenario).policy}))
        return found

    @cached_property
    def curves(self) -> dict[str, CostCurve]:
        return cost_curves(self.anchor) if self.anchor and not self.scenario.day else {}

    @cached_property
    def decision(self) -> str:
        """The one that the cost curve is drawn along."""
        known = list(self.curves) or [d.key for d in model_of(self.scenario).decisions]
        return self.draft.view.decision if self.draft.view.decision in known else known[0]

    def can_move(self, key: str, value: object) -> bool:
        """Whether a drag on a slider, the cost curve or the surface could send this."""
        if key == POINT:
            pair = value if self.surface and isinstance(value, list) else []
            return len(pair) == 2 and all(x == NEVER or _is_number(x) for x in pair)
        is_trial = key.startswith(TRIAL) and key.removeprefix(TRIAL) in self.curves
        return _is_number(value) and (is_trial or key in self.tracks)

    def changes(self, key: str, value: Any) -> dict[str, Any]:
        """What dragging ``key`` to ``value`` does to the scenario."""
        if key == POINT and self.surface:
            return self.surface.changes(value)
        if not key.startswith(TRIAL):
            return {key: value}
        decision = key.removeprefix(TRIAL)
        return {"policy": {**self.curves[decision].through, decision: value}}

    def readings(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """What the boxes show for these values. A rate's box may have its mean time."""
        found = {}
        for key, value in values.items():
            other = f"{key.removesuffix('.rate')}.mean"
            if key in self.lines:
                found[key] = reading(self.scenario, self.lines[key], value)
            elif other in self.lines and value:
                found[other] = reading(self.scenario, self.lines[other], 1 / value)
        return found

    def curve_chart(self, moved: Solution | None = None) -> Chart | None:
        """The main chart. For a ``moved`` solution, on this scene's axes as far as they will do."""
        if self.scenario.day:
            return day_chart(moved, self._day_chart) if moved else self._day_chart
        if not (axes := self.curve_axes):
            return None
        return axes.chart(axes.curve_of(moved) if moved else self.shown_curve)

    @cached_property
    def shown_curve(self) -> CostCurve:
        curve, axes = self.curves[self.decision], self.curve_axes
        return axes.curve_of(curve.solution) if axes and axes.span != curve.span else curve

    @cached_property
    def curve_axes(self) -> CurveAxes | None:
        if not self.curves:
            return None
        view, curve = self.draft.view, self.curves[self.decision]
        return view.curve_axes.axes_for(self.draft.scenario, curve, view.with_parts)

    @cached_property
    def _day_chart(self) -> Chart | None:
        return day_chart(self.solution) if self.solution else None

    @cached_property
    def surface(self) -> SurfaceView | None:
        if self.scenario.day or not self.anchor:
            return None
        stranded = {self.way_out[0]: self.values[self.way_out[0]]} if self.way_out else {}
        return SurfaceView(self.draft.view.surface, self.anchor, stranded)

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
