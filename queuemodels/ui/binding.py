"""Widgets that show a value kept elsewhere, and hand back every edit exactly once.

Streamlit abandons a run whenever the browser sends something newer, and with it any callback
under way and any output not yet sent. So nothing here is said only once: every run gives a widget
its value as the default, and every run looks for edits that have not been applied.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class _Binding:
    name: str
    value: Any  # as last shown or applied
    apply: Callable[[Any], None]
    generation: int = 0

    @property
    def key(self) -> str:
        """Of the live widget."""
        return f"{self.name}-{self.generation}"


def _bindings() -> dict[str, _Binding]:
    return st.session_state.setdefault("bindings", {})


def bound(
    widget: Callable[..., Any],
    label: str,
    name: str,
    value: Any,
    apply: Callable[[Any], None],
    /,
    **options: Any,
) -> None:
    """A widget that always shows ``value``. The next run calls ``apply`` if the user changes it."""
    binding = _bindings().setdefault(name, _Binding(name, value, apply))
    binding.apply = apply
    # Writing to a live widget races with the browser, whose next message would look like an edit
    # back to the old value. So a value that comes from elsewhere gets a new widget.
    if not _is_same(binding.value, value):
        binding.value, binding.generation = value, binding.generation + 1
    if "options" in options:
        options["index"] = None if value is None else options["options"].index(value)
    else:
        options["value"] = binding.value
    widget(label, key=binding.key, **options)


def apply_edits() -> None:
    for binding in _bindings().values():
        entered = st.session_state.get(binding.key, binding.value)
        if entered != binding.value:
            binding.value = entered
            binding.apply(entered)


def has_edits() -> bool:
    return any(st.session_state.get(b.key, b.value) != b.value for b in _bindings().values())


def current_entry(name: str) -> Any:
    """What the ``bound`` widget of this name last held, or None."""
    binding = _bindings().get(name)
    return binding.value if binding else None


def _is_same(shown: Any, value: Any) -> bool:
    is_numeric = isinstance(shown, float) and isinstance(value, float)
    return math.isclose(shown, value, rel_tol=1e-11) if is_numeric else shown == value
