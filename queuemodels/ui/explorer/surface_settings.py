"""How a visitor has set up the surface."""

from dataclasses import dataclass, field
from typing import Any

from queuemodels.analysis.surfaces import COMPARED
from queuemodels.support.fields import Array

_CHOICES = ("quantity", "across", "up", "in_3d", "is_enlarged", "reoptimise", "zooms")
_MOST_TYPED = 200


@dataclass
class SurfaceSettings:
    quantity: str = COMPARED
    across: str = ""  # the model's own axis, until one is picked
    up: str = ""
    in_3d: bool = False
    is_enlarged: bool = False
    reoptimise: bool = False
    zooms: bool = False  # whether a drag zooms, instead of trying a point
    # The text of "points", of a measure's "number", and of the ends of an axis: "KEY from".
    typed: dict[str, str] = field(default_factory=dict)
    # The usual values of each axis, kept so that the picture holds still, and what they suited.
    kept_axes: dict[str, Array] = field(default_factory=dict)
    kept_for: object = None

    def accepts(self, name: str, value: object) -> bool:
        if name in _CHOICES:
            return type(value) is type(getattr(self, name))
        is_box = name in ("points", "number") or name.endswith((" from", " to"))
        return is_box and isinstance(value, str) and len(self.typed) < _MOST_TYPED

    def change(self, name: str, value: Any) -> None:
        if name in _CHOICES:
            setattr(self, name, value)
        elif value.strip():
            self.typed[name] = value.strip()
        else:
            self.typed.pop(name, None)
        if name == "quantity":
            self.typed.pop("number", None)

    def changes(self) -> dict[str, Any]:
        """What was changed from the defaults, as ``change`` takes it."""
        default = SurfaceSettings()
        chosen = {name: getattr(self, name) for name in _CHOICES}
        return {k: x for k, x in chosen.items() if x != getattr(default, k)} | self.typed

    def forget_ranges(self) -> None:
        self.kept_axes = {}
        self.typed = {k: text for k, text in self.typed.items() if not k.endswith((" from", " to"))}
