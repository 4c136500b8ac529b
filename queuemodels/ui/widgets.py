"""Controls that show a draft's values and write changes back to it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

from queuemodels.support.fields import Number, number_or_text
from queuemodels.support.text import Units, round_up
from queuemodels.ui.binding import bound, current_entry
from queuemodels.ui.display import literal
from queuemodels.ui.drafts import Draft

_TYPED_FORMAT = "%.6g"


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
        draft.was_slid = True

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


def ends_row(draft: Draft, key: str, label: str) -> None:
    """Two boxes for an optional ``min`` and ``max``. Emptying both removes the key."""
    section, name = key.split(".")

    def ends() -> dict[str, Any]:
        stored = draft.shown(key, getattr(draft.scenario, section).get(name))
        return dict(stored) if isinstance(stored, Mapping) else {}

    def typed(end: str, text: str) -> None:
        changed = {**ends(), end: typed_number(text)}
        draft.change(key, {side: x for side, x in changed.items() if x != ""} or None)

    # Text boxes, because a number box that is given a value cannot be emptied.
    for end, word in (("min", "at least"), ("max", "at most")):
        box, value = widget_key(draft, end, key), ends().get(end, "")
        text = current_entry(box) or ""
        if typed_number(text) != value:
            text = str(value).removesuffix(".0")
        title = literal(f"{label} {word}")
        bound(st.text_input, title, box, text, partial(typed, end), placeholder="any")


def typed_number(word: str) -> float | str:
    return number_or_text(word.strip().replace("−", "-"))
