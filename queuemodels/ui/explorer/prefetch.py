"""What the browser asks for ahead of a drag, and what is too slow to hold up an answer.

A request names a slider, the values to make frames and surfaces for, best first, and the other
resources that the browser has. A response holds as many as there is spare time for.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from queuemodels.analysis.dead_ends import answered
from queuemodels.charts.base import is_drawable, stretches
from queuemodels.charts.profiles import profile_marks
from queuemodels.charts.surfaces import optimum_label
from queuemodels.errors import InputError
from queuemodels.scenario.core import is_held, model_of
from queuemodels.solving import Solution, solve
from queuemodels.ui.display import drawable
from queuemodels.ui.explorer.answers import answer_of, no_answer
from queuemodels.ui.explorer.rows import reading
from queuemodels.ui.explorer.scene import Scene
from queuemodels.ui.jobs import solved
from queuemodels.ui.turns import give_way, spare_time

Resource = dict[str, Any]
_SECONDS = 0.2
_FRAMES_BEFORE_A_SURFACE = 4


def _give_way(share: float) -> None:
    give_way()


class Prefetcher:
    def __init__(self, scene: Scene, with_charts: bool) -> None:
        self.scene, self.with_charts = scene, with_charts
        self.solutions: dict[tuple[str, float], Solution | None] = {}

    def respond(self, request: Mapping[str, Any]) -> tuple[list[Resource], bool]:
        """The resources, and whether there are more."""
        resources: list[Resource] = []
        with spare_time(_SECONDS) as has_time:
            for make in self._tasks(request):
                if not has_time() and resources:
                    return resources, True
                resources.append(make())
        return resources, any(not resource.get("isComplete", True) for resource in resources)

    def _tasks(self, request: Mapping[str, Any]) -> Iterator[Callable[[], Resource]]:
        scene, key, had = self.scene, request.get("key", ""), request.get("have", ())
        frames = [partial(self.frame, key, value) for value in request.get("frames", ())]
        surfaces = [partial(self._surface, key, value) for value in request.get("surfaces", ())]
        if self.with_charts and "surface" not in had:
            yield self._surface
        yield from frames[:_FRAMES_BEFORE_A_SURFACE]
        for name in dict.fromkeys([key, scene.touched]):
            if self.with_charts and name in scene.inputs and f"profile {name}" not in had:
                yield partial(self._profile, name, is_hurried=bool(frames))
        yield from surfaces[:1]
        yield from frames[_FRAMES_BEFORE_A_SURFACE:]
        for name in scene.tracks:
            if f"gaps {name}" not in had:
                yield partial(self._gaps, name)
        yield from surfaces[1:]

    def frame(self, key: str, value: float) -> Resource:
        """Everything that follows the hand, for one value of one slider."""
        scene, solution = self.scene, None
        try:
            solution = solve(scene.scenario.replace(scene.changes(key, value)))
            answer = answer_of(solution, lambda free: solved(free, "optimum"))
        except InputError as error:
            answer = no_answer([error], scene.scenario)
        self.solutions[key, value] = solution
        readings = self._decisions(solution) if solution else {}
        frame = {"kind": "frame", "key": key, "value": value, "answer": answer}
        frame["readings"] = readings | {key: reading(value)}
        if not self.with_charts:
            return frame
        if key in scene.inputs:
            scene.profile(key).add(value, solution)
            frame["profileMarks"] = profile_marks(value, solution, scene.decision)
        with suppress(InputError):
            frame["curve"] = drawable(scene.curve_chart(solution)) if solution else None
        return frame | {"surfaceMarks": self._surface_marks(key, value, solution)}

    def _decisions(self, solution: Solution) -> Resource:
        model = model_of(solution.scenario)
        return {
            f"policy.{key}": reading(value, model.decision_text(key, value))
            for key, value in solution.policy.items()
        }

    def _surface_marks(self, key: str, value: float, solution: Solution | None) -> Resource:
        scene, axes = self.scene, self.scene.surface_axes
        nowhere = {"x": [None], "y": [None]}
        around = solution or (scene.anchor if key in axes else None)
        if not axes or around is None:
            return {"now": nowhere, "optimum": nowhere}
        point = [
            value if k == key else x for k, x in zip(axes, scene.point(around, axes), strict=True)
        ]
        here = {"x": point[:1], "y": point[1:]} if is_drawable(*point) else nowhere
        decisions = [k.removeprefix("policy.") for k in axes if k.startswith("policy.")]
        if not solution or not decisions or any(is_held(around.scenario, d) for d in decisions):
            return {"now": here}
        return {
            "now": here,
            "optimum": here | {"text": [optimum_label(around.scenario, axes, point)]},
        }

    def _surface(self, key: str = "", value: float = 0) -> Resource:
        if not key:
            return {"kind": "surface", "chart": drawable(self.scene.surface_chart())}
        moved = self.solutions.get((key, value))
        chart = self.scene.surface_chart(moved) if moved else None
        return {"kind": "movedSurface", "key": key, "value": value, "chart": drawable(chart)}

    def _profile(self, key: str, is_hurried: bool) -> Resource:
        """Frames fill a profile too, so while they are wanted only a quick one is refined."""
        profile = self.scene.profile(key)
        for _ in range(3):
            if not profile.is_complete and profile.is_quick:
                profile.refine(_give_way)
        if not profile.is_complete and not is_hurried:
            profile.refine(_give_way)
        chart = drawable(self.scene.profile_chart(key))
        return {"kind": "profile", "key": key, "chart": chart, "isComplete": profile.is_complete}

    def _gaps(self, key: str) -> Resource:
        scene = self.scene
        stops, now = scene.tracks[key].stops(), scene.values[key]
        searches = bool(scene.scenario.limits) or key == scene.touched
        works = answered(
            scene.scenario, key, stops, stops[-1] if now is None else now, searches, _give_way
        )
        return {"kind": "gaps", "key": key, "gaps": stretches(stops, ~works)}
