"""The explorer's surface: its axes and controls, its picture, and the points that can be tried."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from queuemodels.analysis.axes import MAX_SIDE, axis_values, current_value
from queuemodels.analysis.surfaces import (
    COMPARED,
    USUAL_SIDE,
    Point,
    SurfaceBuilder,
    decisions_among,
    needs_search,
    usual_axes,
)
from queuemodels.charts.surfaces import EXCESS_TITLE, MAP_TITLE, SurfacePicture
from queuemodels.errors import InputError, quoted
from queuemodels.scenario.core import find_parameter, is_held, model_of, parameters, reader_of
from queuemodels.scenario.entries import Entries
from queuemodels.scenario.scales import scale_of
from queuemodels.scenario.stored import NEVER
from queuemodels.solving import Solution
from queuemodels.support.fields import Array, Domain, number_or_text
from queuemodels.ui.explorer.surface_settings import SurfaceSettings
from queuemodels.ui.jobs import remembered

POINT = "point"  # the key of a drag on the surface, whose value is [across, up]
_SEARCHED_SIDE = 25


class SurfaceView:
    """Around ``anchor``. ``stranded`` is the user's value of an input that has no answer there."""

    def __init__(
        self, settings: SurfaceSettings, anchor: Solution, stranded: Mapping[str, float]
    ) -> None:
        self.settings, self.anchor, self.scenario = settings, anchor, anchor.scenario
        self.model, self.parameters = model_of(self.scenario), parameters(self.scenario)
        self.stranded = {key: x for key, x in stranded.items() if not key.startswith("limits.")}
        self.keys = self._keys()
        self.choice = settings.quantity if settings.quantity in self.quantities else COMPARED
        self.reoptimise = settings.reoptimise or needs_search(self.keys, self.choice)
        self._picture: SurfacePicture | None = None

    def _keys(self) -> tuple[str, str]:
        """Without an answer, one axis is the input at fault, so that the way out can be seen."""
        first, second = self.model.surface_axes
        chosen = [
            k if k in self.parameters else "" for k in (self.settings.across, self.settings.up)
        ]
        second = next((k for k in self.stranded if k not in (first, second)), second)
        across = chosen[0] or (second if chosen[1] == first else first)
        up = next(key for key in (chosen[1], second, first) if key and key != across)
        return across, up

    @cached_property
    def quantities(self) -> dict[str, str]:
        """What can be shown, with its label. Numbered measures are listed by their prefix."""
        model = self.model
        return {
            COMPARED: EXCESS_TITLE if decisions_among(self.keys) else MAP_TITLE,
            "cost": "Cost itself",
            **{
                key: f"Best {parameter.in_sentence}"
                for key, parameter in self.parameters.items()
                if parameter.decision and key not in self.keys
            },
            **{key: model.measure(key).label for key in model.measures()},
            **{
                kind.prefix: model.units.words(kind.label.replace(":,", "").format("…"))
                for kind in model.numbered_measures()
            },
        }

    def _numbered(self) -> tuple[Any, str] | None:
        """The kind of numbered measure that is shown, and the text of its number."""
        for kind in self.model.numbered_measures():
            if kind.prefix == self.choice:
                largest = self.model.largest_count(self.scenario.system)
                usual = kind.usual(self.anchor.measures, largest)
                return kind, self.settings.typed.setdefault("number", str(usual))
        return None

    @cached_property
    def quantity(self) -> str:
        if numbered := self._numbered():
            kind, text = numbered
            number = kind.number.domain.check(number_or_text(text), f"“{kind.number.label}”")
            return kind.at(int(number)).key
        return self.choice

    @cached_property
    def usual(self) -> dict[str, Array]:
        """The axes are kept while the user's point stays well inside them."""
        settings = self.settings
        suits = self.keys, self.model.given, self.reoptimise, self._factors()
        is_kept = (
            settings.kept_axes
            and settings.kept_for == suits
            and all(
                np.isinf(at) or (x[0] <= at < 0.85 * x[-1] and (at == 0 or at > x[-1] / 8))
                for at, x in zip(
                    self.place_of(self.anchor), settings.kept_axes.values(), strict=True
                )
            )
        )
        if not is_kept:
            settings.kept_axes = usual_axes(self.anchor, self.keys, self._usual_side())
            settings.kept_for = suits
        return dict(settings.kept_axes)

    def _factors(self) -> list[float]:
        return [scale_of(self.scenario, key).factor for key in self.keys]

    def _usual_side(self) -> int:
        return _SEARCHED_SIDE if self.reoptimise else USUAL_SIDE

    @cached_property
    def axes(self) -> dict[str, Array]:
        typed, axes = self.settings.typed, {}
        points = number_or_text(typed.get("points", str(self._usual_side())))
        side = int(Domain(2, MAX_SIDE, integer=True).check(points, "“Points a side”"))
        for (key, values), factor in zip(self.usual.items(), self._factors(), strict=True):
            reach = self.stranded.get(key, values[0])
            ends = (
                self._end(key, "from", min(values[0], reach)),
                self._end(key, "to", max(values[-1], reach)),
            )
            if "points" in typed or ends != (values[0], values[-1]):
                values = axis_values(find_parameter(self.scenario, key), *ends, side)
            axes[key] = _round_inside(values, factor)
        return axes

    def _end(self, key: str, end: str, usual: float) -> float:
        """A bare number is in the axis's own unit."""
        text = self.settings.typed.get(f"{key} {end}")
        if text is None:
            return usual
        if isinstance(number := number_or_text(text), float):
            return scale_of(self.scenario, key).stored(number)
        parameter = find_parameter(self.scenario, key)
        reader = replace(reader_of(self.scenario), in_a_box=True)
        value = Entries(reader).plain(text, parameter.dimension, key, parameter.label)
        if isinstance(value, str):
            raise InputError(f"The ends of an axis must be numbers, not {quoted(text)}.")
        return value

    def builder_for(self, solution: Solution) -> SurfaceBuilder:
        return SurfaceBuilder(solution, self.axes, self.quantity, self.reoptimise)

    @cached_property
    def recipe(self) -> tuple[object, ...]:
        """All that a picture depends on, besides its scenario."""
        axes = tuple((key, x.tobytes()) for key, x in self.axes.items())
        return axes, self.quantity, self.reoptimise, self.settings.in_3d

    @cached_property
    def builder(self) -> SurfaceBuilder:
        """It outlasts a run, so that a slow surface is not begun again for a change of view."""
        inputs = repr(self.scenario), self.recipe[:-1]
        return remembered("surface", inputs, lambda: self.builder_for(self.anchor))

    def picture(self, seconds: float) -> SurfacePicture | None:
        """The finest so far, after about this much more work on it."""
        before = self.builder.latest
        surface = self.builder.refine(seconds)
        if surface and (surface is not before or not self._picture):
            if self.stranded:
                x, y = self.place_of(self.anchor, self.stranded)
                surface = replace(surface, current=(x, y, np.nan), optimum=None)
            self._picture = SurfacePicture(surface)
        return self._picture

    def place_of(self, solution: Solution, but: Mapping[str, float] | None = None) -> list[float]:
        scenario, given = solution.scenario, but or {}
        return [
            given[key] if key in given else current_value(solution, find_parameter(scenario, key))
            for key in self.keys
        ]

    def is_same_picture(self, key: str, moved: Solution) -> bool:
        """Whether moving ``key`` has moved only the marks on the surface."""
        is_input = key.startswith(("system.", "costs.", "limits."))
        others = moved.policy.keys() - decisions_among(self.keys)
        return (key in self.keys or not is_input) and (
            self.reoptimise or all(moved.policy[k] == self.anchor.policy[k] for k in others)
        )

    def landmarks_of(self, moved: Solution) -> tuple[Point | None, Point | None, str]:
        """Where the user is and the optimum with its name, on the same picture."""
        builder = self.builder
        if len(decisions_among(self.keys)) == 2 and not self.reoptimise:
            return builder.point_of(moved), builder.optimum, builder.optimum_name
        builder = self.builder_for(moved)
        return builder.current, builder.optimum, builder.optimum_name

    def changes(self, point: list[float | str]) -> dict[str, Any]:
        """What trying a point changes. Other decisions are treated as the picture treats them."""
        others = {
            f"policy.{key}": None if self.reoptimise else value
            for key, value in self.anchor.policy.items()
            if not self.reoptimise or is_held(self.scenario, key)
        }
        return others | dict(zip(self.keys, point, strict=True))

    def controls(self) -> dict[str, Any]:
        settings, kind = self.settings, {"kind": "surface"}
        names = [(key, parameter.name) for key, parameter in self.parameters.items()]
        menus = (
            ("quantity", "Show", self.choice, list(self.quantities.items())),
            ("across", "Across", self.keys[0], names),
            ("up", "Up", self.keys[1], names),
        )
        toggles = [("in_3d", "3D"), ("is_enlarged", "Enlarge"), ("zooms", "A drag zooms")]
        if self.anchor.policy.keys() - decisions_among(self.keys):
            is_forced = needs_search(self.keys, self.choice)
            toggles += [] if is_forced else [("reoptimise", "Re-optimise")]
        return {
            "menus": {
                key: kind | {"key": key, "label": label, "value": value, "options": options}
                for key, label, value, options in menus
            },
            "toggles": {
                key: kind | {"key": key, "label": label, "isOn": getattr(settings, key)}
                for key, label in toggles
            },
            "boxes": self._boxes(),
        }

    def _boxes(self) -> list[dict[str, str]]:
        """Empty boxes stand for the usual values, which they show as hints."""
        boxes = [("points", "Points a side", str(self._usual_side()))]
        for side, key, factor in zip(("Across", "Up"), self.keys, self._factors(), strict=True):
            ends = self.usual[key][[0, -1]] * factor
            boxes += [
                (f"{key} {end}", f"{side} {end}", f"{usual:.4g}")
                for end, usual in zip(("from", "to"), ends, strict=True)
            ]
        if numbered := self._numbered():
            boxes.insert(0, ("number", self.model.units.words(numbered[0].number.label), ""))
        typed = self.settings.typed
        return [
            {"key": key, "label": label, "hint": hint, "text": typed.get(key, "")}
            for key, label, hint in boxes
        ]


def trial_grid(picture: SurfacePicture) -> list[dict[str, list[Any]]]:
    """For each axis, the values that a drag can try and where on the chart they lie."""
    return [
        {
            "values": [NEVER if np.isinf(x) else x for x in axis.values.tolist()],
            "places": [axis.place(x) for x in axis.values],
        }
        for axis in (picture.plane.x, picture.plane.y)
    ]


def _round_inside(values: Array, factor: float) -> Array:
    """A point that is tried becomes the user's own, so it should be a round number."""
    for digits in range(3, 10) if values.dtype.kind == "f" else ():
        inside = [float(f"{x * factor:.{digits}g}") / factor for x in values[1:-1]]
        rounded = np.array([values[0], *inside, values[-1]][: len(values)])
        if np.abs(rounded - values).max() < 0.2 * np.ptp(values) / len(values):
            return rounded
    return values
