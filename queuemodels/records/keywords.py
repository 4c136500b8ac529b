"""Checks on the keywords of ``fit``, which also bring each into one form."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields
from numbers import Integral, Real
from typing import Any

import numpy as np

from queuemodels.records.opening import read_days
from queuemodels.records.options import COLUMNS, SEVERAL, Reading
from queuemodels.records.selection import Selection
from queuemodels.support.arguments import ArgumentError, check_type
from queuemodels.support.fields import Domain
from queuemodels.tables.limits import MAX_ROWS

_VALUE = (str, Real, np.bool_)


def checked(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were given, as ``Selection``, ``Reading`` and ``read_table`` take them."""
    options = {name: _checked(name, value) for name, value in given.items() if value is not None}
    if since := options.pop("since", None):
        options["window"] = since, options.get("window", (None, None))[1]
    return options


def selection_with(options: Mapping[str, Any]) -> Selection:
    return Selection(**{f.name: options[f.name] for f in fields(Selection) if f.name in options})


def reading_with(options: Mapping[str, Any]) -> Reading:
    return Reading(**{f.name: options[f.name] for f in fields(Reading) if f.name in options})


def _checked(name: str, value: Any) -> Any:
    if name in _CONVERTED:
        return _CONVERTED[name](name, value)
    kind, what = _TYPES.get(name, (str, "a column's name" if name in COLUMNS else "text"))
    check_type(value, kind, name, what)
    return value


def _several(name: str, value: Any) -> tuple[str, ...]:
    values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    what = "a column's name" if name in SEVERAL else "a cell's value"
    for one in values:
        check_type(one, _VALUE, name, f"{what}, or a list of them")
    return tuple(str(one) for one in values if one != "" or name not in SEVERAL)


def _window(name: str, value: Any) -> tuple[Any, ...]:
    return tuple(end and _moment(name, end) for end in _pair(name, value, "(since, until)"))


def _hours(name: str, value: Any) -> tuple[Any, Any]:
    for hour in (hours := _pair(name, value, "(9, 17)")):
        check_type(hour, Real, name, "a pair of numbers")
    return hours


def _days(name: str, value: Any) -> tuple[int, ...]:
    check_type(value, (str, list, tuple, set), name, 'days such as "mon-fri"')
    return read_days(value)


def _where(name: str, value: Any) -> dict[str, Any]:
    check_type(value, Mapping, name, "a mapping from columns to values")
    return {str(column): wanted for column, wanted in value.items()}


def _assets(name: str, value: Any) -> int:
    return int(Domain(1, MAX_ROWS, integer=True).check(value, "`assets`"))


def _pair(name: str, value: Any, example: str) -> tuple[Any, Any]:
    check_type(value, (tuple, list, np.ndarray), name, f"a pair such as {example}")
    if len(value) != 2:
        raise ArgumentError(f"{name} must be a pair such as {example}, not {len(value)} values.")
    return value[0], value[1]


def _moment(name: str, value: Any) -> str:
    check_type(value, (str, Real, dt.date, np.datetime64), name, "a date, a time or a number")
    return str(value)


_CONVERTED: dict[str, Callable[[str, Any], Any]] = {
    **dict.fromkeys(("failed_value", "gave_up", *SEVERAL), _several),
    **dict.fromkeys(("as_of", "since"), _moment),
    "window": _window,
    "hours": _hours,
    "days": _days,
    "where": _where,
    "assets": _assets,
}
_TYPES: dict[str, tuple[Any, str]] = {
    "header_row": (Integral, "a row number"),
    "skip_gaps": ((Integral, np.bool_), "True or False"),
}
