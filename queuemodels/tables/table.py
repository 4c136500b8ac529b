"""Columns of text."""

from dataclasses import dataclass

import pandas as pd

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.support.fields import Array
from queuemodels.tables.names import fold

TYPED = "typed"  # in place of a delimiter, where the source stores numbers as numbers
MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "?", "nat")

Row = list[str]
NumberedRow = tuple[int, Row]


@dataclass(frozen=True, eq=False)
class Table:
    cells: pd.DataFrame  # text without surrounding spaces, indexed by row number in the file
    delimiter: str  # "" for a single column, or TYPED
    too_wide: Array  # which rows have more cells than the header
    notes: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()

    def column(self, name: str) -> pd.Series:
        """A column by name, in any case and spacing."""
        names = list(self.cells.columns)
        matches = [name] if name in names else [n for n in names if fold(n) == fold(name)]
        if len(matches) > 1 or (not matches and f"{name} (2)" in names):
            raise InputError(f"Several columns are called {quoted(name)}. Rename one in the file.")
        if not matches:
            raise unknown("column", name, names[:40])
        return self.cells[matches[0]]


def no_rows() -> InputError:
    return InputError(
        "The file has no rows of data under its header. Check that it is the right one."
    )


def tidy_text(column: pd.Series) -> pd.Series:
    if not column.str.isascii().all():  # full-width digits, and every kind of space, become plain
        column = column.str.normalize("NFKC").str.replace(
            "[\u200b\u200e\u200f\ufeff]", "", regex=True
        )
    return column.str.strip()
