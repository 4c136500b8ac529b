"""Durations that come as arrays, or as SciPy's ``CensoredData``, as the columns of a table."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from queuemodels.support.arguments import ArgumentError


def as_columns(source: Any, keywords: Mapping[str, Any]) -> tuple[Any, Mapping[str, Any]]:
    """A source and keywords that only name columns."""
    stats = sys.modules.get("scipy.stats")  # slow to load, and loaded already if this is one
    if stats and isinstance(source, stats.CensoredData):
        return _intervals(source), {**keywords, "lower": "lower", "upper": "upper"}
    arrays = {
        key: x for key, x in keywords.items() if key in ("event", "entry") and np.ndim(x) == 1
    }
    if not arrays:
        return source, keywords
    if isinstance(source, Mapping) or np.ndim(source) != 1:
        raise ArgumentError(
            f"{next(iter(arrays))} must be a column's name, unless source is an array of durations."
        )
    for key, values in arrays.items():
        if len(values) != len(source):
            raise ArgumentError(
                f"{key} has {len(values):,} values for {len(source):,} durations. Give one each."
            )
    given = {"time": source, **arrays}
    columns = {key: pd.Series(values).reset_index(drop=True) for key, values in given.items()}
    return columns, {**keywords, **{key: key for key in columns}}


def _intervals(data: Any) -> dict[str, Any]:
    """SciPy has no public way to read these back."""
    exact, left, right, between = data._uncensored, data._left, data._right, data._interval
    return {
        "lower": np.concatenate([exact, 0 * left, right, between[:, 0]]),
        "upper": np.concatenate([exact, left, np.nan * right, between[:, 1]]),
    }
