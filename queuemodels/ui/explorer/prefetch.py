"""What the browser asks for ahead of a drag, and what is too slow to hold up an answer.

A request names a slider, the values to make frames for, best first, and the other resources that
the browser has. A response holds as many resources as there is spare time for.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from queuemodels.analysis.dead_ends import answered
from queuemodels.charts.base import stretches
from queuemodels.errors import InputError
from queuemodels.reporting.wording import in_labels
from queuemodels.ui.display import drawable
from queuemodels.ui.explorer.frames import FrameMaker, Resource, share
from queuemodels.ui.explorer.scene import EXPLORE, Scene
from queuemodels.ui.explorer.sharing import SharedKeys
from queuemodels.ui.explorer.surface_view import POINT, trial_grid
from queuemodels.ui.jobs import MAX_JOB_SECONDS
from queuemodels.ui.turns import give_way, spare_time

_SECONDS = 0.2
_MOST_FRAMES = 128
_FRAMES_FIRST = 4


class Request(NamedTuple):
    id: int = 0
    key: str = ""
    values: tuple[Any, ...] = ()
    have: tuple[object, ...] = ()


def _give_way(share: float) -> None:
    give_way()


class Prefetcher:
    def __init__(self, scene: Scene) -> None:
        self.scene, self.with_charts = scene, scene.draft.view.tab == EXPLORE
        self.keys = SharedKeys(scene)
        self.maker: FrameMaker | None = None
        self.sent_picture: object = None

    def read(self, raw: object, revision: int) -> Request | None:
        """The request, if it is for this page. Whatever makes no sense in it is dropped."""
        if not isinstance(raw, dict) or raw.get("revision") != revision:
            return None
        match raw:
            case {"id": int(id), "key": str(key), "frames": list(values), "have": list(have)}:
                valid = [x for x in values[:_MOST_FRAMES] if self.scene.can_move(key, x)]
                return Request(id, key, tuple({repr(x): x for x in valid}.values()), tuple(have))
        return None

    def respond(self, request: Request) -> tuple[list[Resource], bool]:
        """The resources, and whether there are more."""
        maker = self._maker_for(request.key)
        if self._has_surface(request) and (ready := list(filter(maker.is_shared, request.values))):
            return list(maker.frames(ready)), True  # too quick to be worth waiting for a turn
        resources: list[Resource] = []
        with spare_time(_SECONDS) as has_time:
            for resource in self._resources(request):
                resources.append(resource)
                if not has_time():
                    return resources, True
        return resources, any(not resource.get("isComplete", True) for resource in resources)

    def _maker_for(self, key: str) -> FrameMaker:
        if not self.maker or self.maker.key != key:
            self.maker = FrameMaker(self.scene, key, _give_way)
        return self.maker

    def _has_surface(self, request: Request) -> bool:
        """Whether there is one, however coarse, for frames to be drawn on."""
        return not self.with_charts or "surface" in request.have or bool(self.sent_picture)

    def _resources(self, request: Request) -> Iterator[Resource]:
        """Most urgent first."""
        scene, key, had = self.scene, request.key, request.have
        frames = self._maker_for(key).frames(request.values)
        needs_surface = self.with_charts and "surface" not in had
        if needs_surface and not (request.values and self.sent_picture):
            yield self._surface()
        yield from islice(frames, _FRAMES_FIRST)
        has_profiles = self.with_charts and not scene.scenario.day
        for name in dict.fromkeys([key, scene.touched]):
            if has_profiles and name in scene.inputs and f"profile {name}" not in had:
                yield self._profile(name, is_hurried=bool(request.values))
        yield from frames
        for name in scene.tracks:
            if f"gaps {name}" not in had:
                yield self._gaps(name)
        if needs_surface and request.values:
            yield self._surface()

    def _surface(self) -> Resource:
        """While it is being refined, a response has the chart only if that is new."""
        view, resource = self.scene.surface, {"kind": "surface", "key": ""}
        if view is None:
            return resource
        try:
            picture, builder = view.picture(_SECONDS), view.builder
        except InputError as error:
            return resource | {"problem": in_labels(error, view.scenario)}
        found: Resource = {"status": picture.surface.treatment if picture else ""}
        if picture and picture is not self.sent_picture:
            found["chart"] = drawable(picture.chart(view.settings.in_3d))
            found["trial"] = {"key": POINT, "track": {"axes": trial_grid(picture)}}
        self.sent_picture = picture
        if not builder.is_complete and builder.seconds > MAX_JOB_SECONDS:
            found["problem"] = f"Refining stopped after {MAX_JOB_SECONDS} s. Ask for fewer points."
        elif not builder.is_complete:
            status = f"Refining the surface: {builder.share_done:.0%}"
            found |= {"status": status, "isComplete": False}
        return resource | found

    def _profile(self, key: str, is_hurried: bool) -> Resource:
        """Frames fill a profile too, so while they are wanted only a quick one is refined."""

        def make() -> Resource:
            profile = self.scene.profile(key)
            for _ in range(3):
                if not profile.is_complete and profile.is_quick:
                    profile.refine(_give_way)
            if not profile.is_complete and not is_hurried:
                profile.refine(_give_way)
            chart, is_complete = drawable(self.scene.profile_chart(key)), profile.is_complete
            return {"kind": "profile", "key": key, "chart": chart, "isComplete": is_complete}

        return share(self._page_key(key, "profile", self.scene.decision), make)

    def _gaps(self, key: str) -> Resource:
        scene = self.scene
        searches = bool(scene.scenario.limits) or key == scene.touched

        def make() -> Resource:
            stops, now = scene.tracks[key].stops(), scene.values[key]
            start = stops[-1] if now is None else now
            works = answered(scene.scenario, key, stops, start, searches, _give_way)
            return {"kind": "gaps", "key": key, "gaps": stretches(stops, ~works)}

        return share(self._page_key(key, "gaps", searches), make)

    def _page_key(self, key: str, *what: object) -> Any:
        """A track that has grown shows what its visitor once typed."""
        example = self.keys.example
        is_usual = example and example.tracks.get(key) == self.scene.tracks[key]
        return self.keys.of_page(key, *what) if is_usual else None
