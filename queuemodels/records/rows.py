"""The rows of a table that are in use, with an account of every one that is not."""

from dataclasses import dataclass
from unicodedata import normalize

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted
from queuemodels.records import cells
from queuemodels.records.selection import Selection
from queuemodels.records.wording import counted
from queuemodels.support.fields import Array
from queuemodels.tables.table import Table
from queuemodels.tables.values import UNSAVED

_LISTED_ROWS = 8
_SHORTEST, _LONGEST = 1e-12, 1e15
_SUMMARY = r"(?i)(grand |sub)?(totals?|sum|summe|mean|average|gesamt)\b.{0,20}"


@dataclass(frozen=True, eq=False)
class LeftOut:
    reason: str
    rows: Array  # row numbers in the file

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.rows[:_LISTED_ROWS]))
        more = ", …" if len(self.rows) > _LISTED_ROWS else ""
        rows = "row" if len(self.rows) == 1 else "rows"
        return f"{len(self.rows):,} {rows} left out: {self.reason} ({rows} {listed}{more})."


def check_computed(column: pd.Series) -> None:
    """Leaving out such rows would leave out whatever the formula decides."""
    if (unsaved := (column == UNSAVED).to_numpy()).any():
        raise InputError(
            f"Column {quoted(column.name)} has {counted(unsaved.sum(), 'formula')} with no saved "
            f"value, first in row {column.index[unsaved.argmax()]:,}. Open the workbook in a "
            "spreadsheet, let it calculate, and save it again."
        )


class Rows:
    """Where a case has several rows, its first stands for it, and ``by_case`` fills that in."""

    def __init__(self, table: Table, selection: Selection) -> None:
        self.table = table
        self.kept = np.ones(len(table.cells), bool)
        self.left_out: list[LeftOut] = []
        self.notes: list[str] = []
        self.drop(table.too_wide, "more cells than the header has (an unquoted comma?)")
        self._drop_summary()
        for name, value in selection.where.items():
            column = self.column(name)
            wanted = normalize("NFKC", str(value)).strip().lower()
            differs = (column.str.lower() != wanted).to_numpy()
            self.drop(differs, f"{quoted(column.name)} is not {quoted(value)}")
        self._members = self.kept
        self._cases = self._merge_cases(self.column(selection.case)) if selection.case else None

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def column(self, name: str) -> pd.Series:
        column = self.table.column(name)
        check_computed(column)
        return column

    def drop(self, where: Array, reason: str) -> None:
        if (lost := where & self.kept).any():
            self.left_out.append(LeftOut(reason, self.table.cells.index.to_numpy()[lost]))
            self.kept = self.kept & ~lost
        if not self.kept.any():
            raise InputError(
                f"No row can be used. {self.left_out[-1]} Check the columns and filters."
            )

    def _drop_summary(self) -> None:
        last = self.table.cells.iloc[-3:]
        is_summary = np.zeros(len(self.kept), bool)
        is_summary[-3:] = np.any([last[name].str.fullmatch(_SUMMARY) for name in last], axis=0)
        self.drop(is_summary & (len(self.kept) > 3), "a total or average, not a record")

    def drop_errors(self, name: str, unread: Array) -> None:
        column = self.table.column(name)
        if (unread & self.kept).any() and (errors := unread & cells.is_error(column)).any():
            error = quoted(column[errors].iloc[0])
            self.drop(errors, f"{quoted(column.name)} has a spreadsheet error, such as {error}")

    def drop_unread(self, name: str, unread: Array, kind: str) -> None:
        """Leave out the rows whose cell gave no value, unless that is most of them."""
        if not (unread & self.kept).any():
            return
        column = self.table.column(name)
        self.drop_errors(name, unread)
        self.drop(unread & cells.is_missing(column), f"{quoted(column.name)} is empty")
        unread = unread & self.kept
        if unread.sum() > self.kept.sum() / 2:
            raise InputError(
                f"Most cells are not {kind}: {cells.example(column, unread)}. Check the column."
            )
        if unread.any():
            self.drop(unread, f"not {kind}; {cells.example(column, unread)}")

    def drop_impossible(
        self,
        time: Array,
        kind: str,
        name: str,
        zero: str = "the duration is 0, taken as “did not happen”",
    ) -> None:
        self.drop_unread(name, np.isnan(time), kind)
        self.drop(time < 0, "the duration is negative")
        self.drop(time == 0, zero)
        self.drop((time < _SHORTEST) | (time > _LONGEST), "the duration is not from 1e-12 to 1e15")

    def _merge_cases(self, column: pd.Series) -> Array:
        """Number the cases, and keep only the first row of each."""
        unnamed = cells.is_missing(column)
        cases = np.where(unnamed, len(column) + np.arange(len(column)), pd.factorize(column)[0])
        cases = np.where(self.kept, cases, -1)
        self.kept = self.kept & ~pd.Series(cases).duplicated().to_numpy()
        self.notes.append(
            f"{counted(self._members.sum(), 'row')} make up {counted(self.kept.sum(), 'case')} in "
            f"{quoted(column.name)}. Each runs from its earliest time to its latest."
        )
        if alone := (unnamed & self.kept).sum():
            self.notes.append(
                f"{quoted(column.name)} is empty in {counted(alone, 'row')}, each taken as a case."
            )
        return cases

    def by_case(self, values: Array, how: str) -> Array:
        """In each row, the "min", "max" or "sum" over its case's rows, ignoring NaN."""
        if self._cases is None:
            return values
        groups = pd.Series(values, dtype=float).groupby(self._cases, sort=False)
        merged = groups.transform("sum", min_count=1) if how == "sum" else groups.transform(how)
        return merged.to_numpy(float)

    def all_in_case(self, holds: Array) -> Array:
        return self.by_case(holds, "min") == 1
