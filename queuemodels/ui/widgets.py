"""Controls that show a draft's values and write changes back to it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from queuemodels.fields import Number
from queuemodels.text import Units, round_up
from queuemodels.ui.display import literal
from queuemodels.ui.drafts import Draft

_TYPED_FORMAT = "%.6g"
_VERSIONS = 16  # keys are reused, because Streamlit keeps a record of every key for the whole visit


@dataclass
class _Entry:
    version: int = 0
    value: Any = None


def _entries() -> dict[str, _Entry]:
    return st.session_state.setdefault("bound-widgets", {})


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    apply: Callable[[Any], None],
    /,
    **options: Any,
) -> None:
    """A widget that always shows ``value``, and calls ``apply`` when the user changes it."""
    # Writing to a live widget races with the browser, whose next message would look like an edit
    # back to the old value. So a value that comes from elsewhere gets a new widget.
    entry = _entries().setdefault(key, _Entry())
    if f"{key}-{entry.version}" not in st.session_state or not _is_same(entry.value, value):
        entry.version, entry.value = (entry.version + 1) % _VERSIONS, value
        st.session_state[f"{key}-{entry.version}"] = value
    name = f"{key}-{entry.version}"

    def changed() -> None:
        # The browser also repeats the last values of widgets that have since been replaced.
        if name == f"{key}-{entry.version}" and st.session_state[name] != entry.value:
            entry.value = st.session_state[name]
            apply(entry.value)

    widget(label, key=name, on_change=changed, **options)


def current_entry(key: str) -> Any:
    """What the ``bound`` widget with this key last held, or None."""
    return _entries().get(key, _Entry()).value


def _is_same(shown: Any, value: Any) -> bool:
    is_numeric = isinstance(shown, float) and isinstance(value, float)
    return math.isclose(shown, value, rel_tol=1e-11) if is_numeric else shown == value


def widget_key(draft: Draft, kind: str, key: str) -> str:
    return f"{kind}-{draft.scenario.model}-{key}"


def slider_range(number: Number, value: float, usual: float) -> tuple[float, float, float]:
    """(low, high, step) with round steps, and the value well inside."""
    domain = number.domain
    high = min(round_up(2 * (value or usual)), domain.high)
    if domain.integer:
        return int(domain.low), int(min(max(high, 10), domain.high)), 1
    step = float(f"{high / (200 if f'{high:e}'[0] == '2' else 100):.1e}")
    return min(max(domain.low, step if domain.low else 0.0), value), float(high), step


def number_row(
    draft: Draft, number: Number, value: float, units: Units, usual: float = 1.0
) -> None:
    """A slider whose range follows the value, and a box for an exact one."""
    key, kind = number.key, int if number.domain.integer else float
    low, high, step = draft.slider_ranges.get(key, (0, -1, 0))
    if not (low <= value < high or value == high == number.domain.high):
        low, high, step = draft.slider_ranges[key] = slider_range(number, value, usual)

    def slid(new: float) -> None:
        draft.change(key, kind(f"{new:.12g}"))

    def typed(new: float) -> None:
        draft.change(key, new)
        if new and not high / 20 < new < high:
            draft.slider_ranges.pop(key, None)

    label = literal(units.title(number.name, number.unit))
    look = {"step": step, "format": "%d" if kind is int else _TYPED_FORMAT}
    # The style sheet puts the two side by side; a container for each pair slows every redraw.
    limits = {"min_value": kind(low), "max_value": kind(high), "help": number.help}
    bound(st.slider, label, widget_key(draft, "slider", key), kind(value), slid, **limits, **look)
    bound(
        st.number_input,
        f"{label}, exact value",
        widget_key(draft, "exact", key),
        draft.shown(key, kind(value)),
        typed,
        label_visibility="collapsed",
        **look,
    )


def ends_row(
    draft: Draft, key: str, label: str, ends: dict[str, Any], is_whole: bool = False
) -> None:
    """Two boxes for an optional ``min`` and ``max``. Emptying both removes the key."""
    shown = draft.shown(key, ends)

    def typed(end: str, new: float | None) -> None:
        changed = {name: x for name, x in {**shown, end: new}.items() if x is not None}
        draft.change(key, changed or None)

    for end, word in (("min", "at least"), ("max", "at most")):
        value = shown.get(end)
        bound(
            st.number_input,
            literal(f"{label} {word}"),
            widget_key(draft, end, key),
            None if isinstance(value, str) else value,
            partial(typed, end),
            value=None,
            step=1 if is_whole else 0.1,
            format="%d" if is_whole else _TYPED_FORMAT,
            placeholder="any",
        )
