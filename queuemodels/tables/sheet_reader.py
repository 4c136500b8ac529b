"""The child process that reads one sheet. It imports neither NumPy nor pandas, to start at once.

A workbook comes on standard input. Lines of JSON go out: the sheets, and then blocks of rows. A
refusal is a last line that is a string.
"""

import datetime as dt
import io
import itertools
import json
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from queuemodels.errors import InputError
from queuemodels.tables import archives, xls
from queuemodels.tables.limits import HEAD_ROWS, MAX_CELLS, MAX_ROWS, check_unpacked
from queuemodels.tables.values import cell_text

STRAY_CELLS = (
    "Delete the stray cells far from the table (Ctrl+End finds them), or save the table as CSV."
)
_BLOCK_ROWS = 2_000
_SMALL_AREA, _AREA_PER_CELL = 1_100_000, 20


def main(memory: int, seconds: int, place: int | None) -> None:
    """``place`` counts among the sheets that are listed. Without it, the first visible is read."""
    _limit(memory, seconds)
    try:
        for message in _messages(sys.stdin.buffer.read(), place):
            sys.stdout.buffer.write(json.dumps(message, ensure_ascii=False).encode() + b"\n")
    except InputError as error:
        print(json.dumps(str(error)))


def _limit(memory: int, seconds: int) -> None:
    """As far as the system allows. The limit on time also ends a child whose parent has gone."""
    with suppress(ImportError):
        import resource

        limits = {resource.RLIMIT_AS: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
        for kind, most in limits.items():
            with suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))


def _messages(data: bytes, place: int | None) -> Iterator[Any]:
    is_old = data.startswith(xls.SIGNATURE)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data if is_old else archives.mended(data)))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    visible = [at for at, sheet in enumerate(sheets) if sheet.visible == SheetVisibleEnum.Visible]
    visible = visible or list(range(len(sheets)))
    yield {"names": [sheet.name for sheet in sheets], "visible": visible}
    name = sheets[visible[0] if place is None else place].name
    errors = xls.error_cells(data, book.sheet_names.index(name)) if is_old else {}
    rows = _text_rows(book.get_sheet_by_name(name), errors)
    while block := list(itertools.islice(rows, _BLOCK_ROWS)):
        yield block


def _text_rows(sheet: CalamineSheet, errors: xls.Errors) -> Iterator[tuple[int, list[str]]]:
    if sheet.start is None or sheet.end is None:
        return
    height, width = sheet.end[0] + 1, sheet.end[1] + 1
    span = f"A sheet spans {height:,} rows and {width:,} columns"
    if height > MAX_ROWS + HEAD_ROWS or height * width > MAX_CELLS:
        limit = f"the limit of a million rows or {MAX_CELLS:,} cells"
        raise InputError(f"{span}, beyond {limit}. {STRAY_CELLS}")
    filled = size = 0
    for at, values in enumerate(sheet.iter_rows()):
        if (empty := values.count("")) == len(values) and at not in errors:
            continue
        row = [cell_text(_as_meant(value)) for value in values]
        for column, error in errors.get(at, {}).items():
            if 0 <= column - sheet.start[1] < len(row):
                row[column - sheet.start[1]] = error
        filled, size = filled + len(row) - empty, size + sum(map(len, row))
        check_unpacked(size)  # a text is stored once, however many cells show it
        yield at + 1, row
    if height * width > max(_SMALL_AREA, _AREA_PER_CELL * filled):
        raise InputError(f"{span}, nearly all empty. {STRAY_CELLS}")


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
