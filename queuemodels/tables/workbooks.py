"""The sheets of an xlsx, xls or ods workbook, as rows of text."""

import datetime as dt
import io
import itertools
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from queuemodels.errors import InputError, unknown
from queuemodels.tables import xls
from queuemodels.tables.archives import Archive
from queuemodels.tables.frames import cell_text
from queuemodels.tables.headers import is_data
from queuemodels.tables.names import fold, one_line
from queuemodels.tables.table import HEAD_ROWS, MAX_COLUMNS, NumberedRow

_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    struct.error,
    ParseError,
    ExpatError,
    EOFError,
    RuntimeError,
    LookupError,
    ValueError,
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((xls.SIGNATURE, b"PK\x03\x04"))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            "The workbook cannot be read. Open it, remove any password, and save it as xlsx or CSV."
        ) from None


class Workbook:
    def __init__(self, data: bytes) -> None:
        self._archive: Archive | None = None
        self._errors: list[xls.Errors] = []
        with _refusing_damage():
            if data.startswith(xls.SIGNATURE):
                self._errors = xls.survey(data)
            else:
                self._archive = Archive(data)
                data = self._archive.with_errors_as_text()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self._stored = {one_line(sheet.name): sheet.name for sheet in sheets}
        self.names = tuple(self._stored)
        shown = [one_line(s.name) for s in sheets if s.visible == SheetVisibleEnum.Visible]
        self._visible = shown or list(self.names)

    def open(self, sheet: str | None, expected: str | None) -> tuple[str, Iterator[NumberedRow]]:
        """The named sheet, or the first visible one with the expected column or else with data."""
        wanted = self._visible
        if sheet is not None:
            wanted = [name for name in self.names if fold(name) == fold(sheet)]
        if not wanted:
            raise unknown("sheet", sheet, self.names)
        best: tuple[tuple[bool, ...], str, Iterator[NumberedRow]] | None = None
        for name in wanted:
            rows = self._rows(name)
            head = list(itertools.islice(rows, HEAD_ROWS))
            cells = [row[:MAX_COLUMNS] for _, row in head]
            has_column = not expected or any(fold(expected) in map(fold, row) for row in cells)
            merits = has_column, sum(map(is_data, cells)) > 1, len(head) > 2
            if best is None or merits > best[0]:
                best = merits, name, itertools.chain(head, rows)
            if all(merits):
                break
        assert best is not None
        return best[1:]

    def _rows(self, name: str) -> Iterator[NumberedRow]:
        stored = self._stored[name]
        with _refusing_damage():
            if self._archive:
                self._archive.check_sheet(stored)
            sheet = self._book.get_sheet_by_name(stored)
            errors = self._errors[self._book.sheet_names.index(stored)] if self._errors else {}
        return _text_rows(sheet, errors)


def _text_rows(sheet: CalamineSheet, errors: xls.Errors) -> Iterator[NumberedRow]:
    if sheet.start is None:
        return
    for at, values in enumerate(sheet.iter_rows()):
        if values.count("") == len(values) and at not in errors:
            continue
        row = [cell_text(_as_meant(value)) for value in values]
        for column, error in errors.get(at, {}).items():
            if 0 <= column - sheet.start[1] < len(row):
                row[column - sheet.start[1]] = error
        yield at + 1, row


def _as_meant(value: Any) -> Any:
    """A duration of over a day in an h:mm cell arrives as a date in the calendar's first year."""
    if not isinstance(value, dt.date) or value.year not in (1899, 1900, 1904):
        return value
    if not isinstance(value, dt.datetime):
        value = dt.datetime.combine(value, dt.time())
    if value.year == 1904:
        return value - dt.datetime(1904, 1, 1)
    # Spreadsheets count a 29 February 1900, which never was.
    return value - dt.datetime(1899, 12, 31 if value < dt.datetime(1900, 3, 1) else 30)
