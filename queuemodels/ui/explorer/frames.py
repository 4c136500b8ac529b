"""Frames: all that follows a drag, for one value of what is dragged.

A frame has three parts, which are shared apart because they depend on different things: the
answer on the scenario alone, the main chart on the page's axes, and the surface on its settings.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from queuemodels.analysis.profiles import InputProfile
from queuemodels.analysis.stops import solve_stops
from queuemodels.analysis.surfaces import SurfaceBuilder
from queuemodels.charts.base import Chart, on_axes_of
from queuemodels.charts.measures import measure_charts
from queuemodels.charts.profiles import profile_marks
from queuemodels.charts.surfaces import SurfacePicture
from queuemodels.errors import InputError
from queuemodels.scenario.stored import as_number
from queuemodels.solving import Solution, solve
from queuemodels.solving.solution import policy_to_follow
from queuemodels.support.progress import Progress
from queuemodels.ui.display import drawable
from queuemodels.ui.explorer.answers import answer_of, no_answer
from queuemodels.ui.explorer.scene import DAY_PLAN, EXPLORE, MEASURES, Scene
from queuemodels.ui.explorer.shared_cache import shared
from queuemodels.ui.explorer.sharing import SharedKeys
from queuemodels.ui.explorer.surface_view import POINT
from queuemodels.ui.jobs import solved

Resource = dict[str, Any]
_SOLUTION_BYTES = 12_000  # with its scenario and its words, and with room to spare
_SLOWEST_SURFACE = 0.06  # seconds; a slower one does not follow a drag


class Answered(NamedTuple):
    solution: Solution | None
    words: dict[str, Any]


def share(key: Hashable, make: Callable[[], Resource]) -> Resource:
    """The shared resource with this key, made now if it is missing or private."""
    found = shared.get(key)
    if found is None:
        found = make()
        if key is not None and found.get("isComplete", True):
            shared.put(key, found, 1000 + len(repr(found)))
    return found


class FrameMaker:
    """For one slider of one scene. ``pause`` is called between long steps, and may raise."""

    def __init__(self, scene: Scene, key: str, pause: Progress) -> None:
        self.scene, self.key, self.pause = scene, key, pause
        self.tab, self.keys = scene.draft.view.tab, SharedKeys(scene, key)
        self.answers: dict[str, Answered] = {}  # worked out together, and not yet sent
        self.surface_seconds: list[float] = []

    def is_shared(self, value: Any) -> bool:
        """Whether the slow parts of this frame have all been made, by whichever visitor."""
        keys, surface = [self.keys.of_answer(value)], self.scene.surface
        if self.tab == MEASURES:
            keys.append(self.keys.of_measures(value))
        elif self.tab == EXPLORE and shared.get(keys[0]):
            keys.append(self.keys.of_curve(value))
            if surface and self.key not in surface.keys:
                keys.append(self.keys.of_surface(value))
        return self.tab != DAY_PLAN and all(shared.get(key) for key in keys)

    def frames(self, values: Sequence[Any]) -> Iterator[Resource]:
        """In the order given, but with those that are already answered first."""
        for value in values:
            if found := shared.get(self.keys.of_answer(value)):
                self.answers[repr(value)] = found
        waiting = [value for value in values if repr(value) not in self.answers]
        for value in [value for value in values if value not in waiting] + waiting:
            if repr(value) not in self.answers:
                self._answer(waiting[waiting.index(value) :])
            yield self._frame(value, self.answers.pop(repr(value)))

    def _answer(self, values: Sequence[Any]) -> None:
        """The first of these values, and as many others as can be solved along with it."""
        scenario = self.scene.scenario
        if self.key in self.scene.inputs:
            outcomes = solve_stops(scenario, self.key, values, self.pause)
        else:
            outcomes = [self._try(values[0])]
        for value, outcome in zip(values, outcomes, strict=False):
            if isinstance(outcome, InputError):
                found = Answered(None, no_answer([outcome], scenario))
            else:
                found = Answered(outcome, answer_of(outcome, lambda free: solved(free, "optimum")))
            self.answers[repr(value)] = found
            periods = len(found.solution.day) if found.solution else 0
            shared.put(self.keys.of_answer(value), found, _SOLUTION_BYTES + 2000 * periods)

    def _try(self, value: Any) -> Solution | InputError:
        try:
            return solve(
                self.scene.scenario.replace(self.scene.changes(self.key, value)), self.pause
            )
        except InputError as error:
            return error

    def _frame(self, value: Any, answered: Answered) -> Resource:
        scene, key, solution = self.scene, self.key, answered.solution
        frame = {"kind": "frame", "key": key, "value": value, "answer": answered.words}
        frame["readings"] = self._readings(value, solution)
        if self.tab == MEASURES and solution:
            frame |= share(self.keys.of_measures(value), lambda: self._measures(solution))
        if self.tab == DAY_PLAN and solution and solution.day:
            frame["tabCharts"] = [drawable(scene.curve_chart(solution))]
        if self.tab != EXPLORE:
            return frame
        if key in scene.inputs and not scene.scenario.day:
            self._profile.add(value, solution)
            marks = profile_marks(scene.scenario, key, scene.decision, value, solution)
            frame["profileMarks"] = marks
        if solution:
            frame |= share(self.keys.of_curve(value), lambda: self._main_chart(solution))
        return frame | self._surface(value, solution)

    @cached_property
    def _profile(self) -> InputProfile:
        return self.scene.profile(self.key)

    def _moved(self, value: Any) -> dict[str, Any]:
        if self.key == POINT and self.scene.surface:
            return dict(zip(self.scene.surface.keys, value, strict=True))
        return {self.key: value}

    def _readings(self, value: Any, solution: Solution | None) -> Resource:
        policy = policy_to_follow(solution) if solution else {}
        decisions = {f"policy.{key}": chosen for key, chosen in policy.items()}
        return self.scene.readings(decisions | self._moved(value))

    def _main_chart(self, solution: Solution) -> Resource:
        with suppress(InputError):
            return {"curve": drawable(self.scene.curve_chart(solution))}
        return {}

    @cached_property
    def _page_measures(self) -> dict[str, Chart]:
        solution = self.scene.solution
        return {chart.title: chart for chart in measure_charts(solution)} if solution else {}

    def _measures(self, solution: Solution) -> Resource:
        page = self._page_measures
        charts = [on_axes_of(c, page[c.title]) for c in measure_charts(solution) if c.title in page]
        return {"tabCharts": [drawable(chart) for chart in charts]}

    def _surface(self, value: Any, solution: Solution | None) -> Resource:
        """New marks if the picture is the same, a new picture if that is quick, or nothing."""
        view = self.scene.surface
        with suppress(InputError):
            if view is None or (page := view.picture(0)) is None:
                return {}
            if solution is None:
                moved = {key: as_number(x) for key, x in self._moved(value).items()}
                x, y = view.place_of(view.anchor, moved)
                is_on_it = moved.keys() <= set(view.keys) and not view.settings.in_3d
                return {"surfaceMarks": page.marks((x, y, np.nan))} if is_on_it else {}
            if view.is_same_picture(self.key, solution) and not view.settings.in_3d:
                return {"surfaceMarks": page.marks(*view.landmarks_of(solution))}
            if self._is_quick(view.builder):
                return share(self.keys.of_surface(value), lambda: self._redrawn(solution, page))
        return {}

    def _is_quick(self, page: SurfaceBuilder) -> bool:
        """One slow surface proves little: the first may have had to import something."""
        seconds = [page.seconds, *self.surface_seconds]
        allowance = 10 if len(seconds) == 1 else 1
        return page.is_complete and min(seconds) < allowance * _SLOWEST_SURFACE

    def _redrawn(self, solution: Solution, page: SurfacePicture) -> Resource:
        view = self.scene.surface
        assert view is not None
        builder = view.builder_for(solution)
        picture = SurfacePicture(builder.build(), page.scale.levels)
        self.surface_seconds.append(builder.seconds)
        return {"surface": drawable(picture.chart(view.settings.in_3d, with_hover=False))}
