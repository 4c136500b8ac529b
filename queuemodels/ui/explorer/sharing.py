"""Which of a scene's work is an example's, and so has a key in the shared cache."""

from collections.abc import Hashable
from contextlib import suppress
from functools import cache, cached_property
from typing import NamedTuple

from queuemodels.errors import InputError
from queuemodels.scenario import Scenario, presets
from queuemodels.scenario.core import model_of
from queuemodels.scenario.day_scaling import replace_and_scale
from queuemodels.scenario.display import UNITS
from queuemodels.ui.drafts import Draft
from queuemodels.ui.explorer.curve_axes import CurveAxes
from queuemodels.ui.explorer.scene import Scene
from queuemodels.ui.explorer.sliders import Track


class Example(NamedTuple):
    """A preset as its page opens."""

    name: tuple[str, str]
    scenario: Scenario
    tracks: dict[str, Track]
    surface_recipe: object
    curve_axes: list[CurveAxes]


@cache
def _example(model: str, name: str) -> Example:
    scene = Scene(Draft(presets(model)[name]), slot="example")
    recipe = scene.surface.recipe if scene.surface else None
    curves = scene.curves.values()
    axes = [CurveAxes.fitted_to(curve, parts) for curve in curves for parts in (False, True)]
    return Example((model, name), scene.draft.scenario, scene.tracks, recipe, axes)


def _is_same(one: Scenario, other: Scenario) -> bool:
    """Equality leaves out the units shown, and ``repr`` shortens long lists."""
    return one == other and repr(one) == repr(other)


def _is_stop(track: Track, value: object) -> bool:
    if not isinstance(value, int | float) or not track.low <= value <= track.high:
        return False
    place = round((value - track.low) / track.step)
    return value == float(f"{track.low + place * track.step:.12g}")


class SharedKeys:
    """The keys for one scene and one slider. Each is None where the work is the visitor's own."""

    def __init__(self, scene: Scene, key: str = "") -> None:
        self.scene, self.key, self.inputs = scene, key, scene.draft.scenario
        # The page picks units that suit its answer, and its frames keep to them.
        self.units = tuple(scene.scenario.display.get(UNITS, {}).items())
        figures = model_of(self.inputs).headline  # which the cost curve and the surface leave out
        self.axis_units = tuple(unit for unit in self.units if unit[0] not in figures)

    @cached_property
    def example(self) -> Example | None:
        """The example that the scene is, but for this slider."""
        scenario, key = self.inputs, self.key
        for name, preset in presets(scenario.model).items():
            if preset.name != scenario.name:
                continue
            example = _example(scenario.model, name)
            if _is_same(scenario, example.scenario):
                return example
            if track := example.tracks.get(key):
                level = {key: track.low + track.step}
                with suppress(InputError):
                    if _is_same(
                        *(replace_and_scale(one, level) for one in (scenario, example.scenario))
                    ):
                        return example
        return None

    @cached_property
    def is_untouched(self) -> bool:
        return self.example is not None and _is_same(self.inputs, self.example.scenario)

    def of_page(self, *what: Hashable) -> Hashable:
        return (self.example.name, *what) if self.example and self.is_untouched else None

    def _of_stop(self, value: object, *what: Hashable) -> Hashable:
        track = self.example and self.example.tracks.get(self.key)
        if self.example and track and _is_stop(track, value):
            return self.example.name, self.key, value, *what
        return None

    def of_answer(self, value: object) -> Hashable:
        return self._of_stop(value, "answer", self.units)

    def of_measures(self, value: object) -> Hashable:
        """These charts are drawn on the page's own axes, which follow the slider."""
        return self._of_stop(value, "measures") if self.is_untouched else None

    def of_curve(self, value: object) -> Hashable:
        axes = self.scene.curve_axes
        is_usual = self.example and axes in self.example.curve_axes if axes else self.is_untouched
        return self._of_stop(value, "curve", self.axis_units, axes) if is_usual else None

    def of_surface(self, value: object) -> Hashable:
        return self._of_stop(value, "surface", self.axis_units) if self.has_usual_surface else None

    @cached_property
    def has_usual_surface(self) -> bool:
        view = self.scene.surface
        with suppress(InputError):
            return bool(self.example and view and view.recipe == self.example.surface_recipe)
        return False
