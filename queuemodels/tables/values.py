"""Typed values as the text of a cell."""

import datetime as dt
from typing import Any

# Cells with nothing to show are written as a spreadsheet writes its errors.
UNSAVED = "#UNSAVED!"  # a formula that was saved without its value
UNREADABLE = "#UNREADABLE!"


def cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        cell = float(cell)
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 6), 60)
        sign = "-" if cell < dt.timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)
