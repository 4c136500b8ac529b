"""Tables as CSV in which text can never run as a spreadsheet formula."""

import csv
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def _as_text(cell: object) -> object:
    is_risky = isinstance(cell, str) and (
        cell.lstrip().startswith(tuple("=+-@＝＋－＠")) or cell.startswith(("\t", "\r"))
    )
    return f"'{cell}" if is_risky else cell


def to_csv(frame: "pd.DataFrame") -> str:
    has_words = frame.select_dtypes(exclude="number").shape[1] > 0
    safe = frame.astype(object).map(_as_text) if has_words else frame.copy()
    safe.columns = [_as_text(str(name)) for name in frame.columns]
    # A spreadsheet set to semicolons would start a new cell after one, unless it is quoted.
    text = safe.to_csv(index=False, lineterminator="\n")
    if ";" in text or "\t" in text:
        return safe.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    return text
