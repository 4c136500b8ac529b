"""Checks on the keywords of ``fit``, which also bring each into one form."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import fields
from numbers import Integral, Real
from typing import Any

import numpy as np

from queuemodels.records.options import COLUMNS, Reading
from queuemodels.records.selection import Selection
from queuemodels.support.arguments import ArgumentError, check_type

_VALUE = (str, Real, np.bool_)


def checked(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those that were given, as ``Selection``, ``Reading`` and ``read_table`` take them."""
    return {name: _checked(name, value) for name, value in given.items() if value is not None}


def selection_with(options: Mapping[str, Any]) -> Selection:
    return Selection(**{f.name: options[f.name] for f in fields(Selection) if f.name in options})


def reading_with(options: Mapping[str, Any]) -> Reading:
    return Reading(**{f.name: options[f.name] for f in fields(Reading) if f.name in options})


def _checked(name: str, value: Any) -> Any:
    if name in ("failed_value", "gave_up"):
        values = (
            list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        )
        for one in values:
            check_type(one, _VALUE, name, "a cell's value, or a list of them")
        return tuple(map(str, values))
    if name == "window":
        return tuple(end and _moment(name, end) for end in _pair(name, value, "(since, until)"))
    if name == "hours":
        for hour in (hours := _pair(name, value, "(9, 17)")):
            check_type(hour, Real, name, "a pair of numbers")
        return hours
    if name == "as_of":
        return _moment(name, value)
    if name == "where":
        check_type(value, Mapping, name, "a mapping from columns to values")
        return {str(column): wanted for column, wanted in value.items()}
    if name == "header_row":
        check_type(value, Integral, name, "a row number")
    elif name == "skip_gaps":
        check_type(value, (Integral, np.bool_), name, "True or False")
    else:
        check_type(value, str, name, "a column's name" if name in COLUMNS else "text")
    return value


def _pair(name: str, value: Any, example: str) -> tuple[Any, Any]:
    check_type(value, (tuple, list, np.ndarray), name, f"a pair such as {example}")
    if len(value) != 2:
        raise ArgumentError(f"{name} must be a pair such as {example}, not {len(value)} values.")
    return value[0], value[1]


def _moment(name: str, value: Any) -> str:
    check_type(value, (str, Real, dt.date, np.datetime64), name, "a date, a time or a number")
    return str(value)
