"""A CSV, TSV or xlsx file as columns of text, however it was saved."""

import csv
import datetime as dt
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.support.decoding import decode, read_bytes
from queuemodels.support.fields import Array
from queuemodels.tables.workbooks import is_workbook, open_sheet

MAX_ROWS = 1_000_000
MAX_COLUMNS = 200
MAX_CELLS = 20_000_000
_HEAD_ROWS = 200
_BLOCK_ROWS = 20_000
_DATA_CELL = re.compile(r"[-+−(]?[.,]?\d[\d\s.,:/'’+\-−eETZ]*([a-zA-Z]{1,7}\.?)?\)?")
MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "?", "nat")

Row = list[str]


@dataclass(frozen=True, eq=False)
class Table:
    cells: pd.DataFrame  # text without surrounding spaces, indexed by row number in the file
    delimiter: str  # "" for a single column, "xlsx" for a workbook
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


def fold(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())


def read_table(
    source: str | Path | bytes,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    expected: str | None = None,
) -> Table:
    """``expected`` is a column name that helps to find the header."""
    data, notes = read_bytes(source), []
    sheets: list[str] = []
    if is_workbook(data):
        sheets, chosen, values = open_sheet(data, sheet, MAX_ROWS + _HEAD_ROWS, MAX_CELLS)
        rows: Iterator[Row] = ([_cell_text(cell) for cell in row] for row in values)
        delimiter = "xlsx"
        if len(sheets) > 1 and sheet is None:
            notes.append(f"The workbook has {len(sheets)} sheets; {quoted(chosen)} was read.")
    else:
        text, guessed = decode(data, encoding)
        rows, delimiter = _text_rows(text)
        if guessed:
            notes.append(f"The file is not UTF-8, and was read as {guessed}. Check any accents.")
    head = list(itertools.islice(rows, max(_HEAD_ROWS, min(header_row or 0, MAX_ROWS))))
    at = _find_header(head, expected) if header_row is None else header_row - 1
    if not -1 <= at < len(head):
        raise InputError(f"The header row must be from 0 (none) to {len(head)}, not {header_row}.")
    names = _names(head[at] if at >= 0 else [], head[at + 1 :])
    if at < 0:
        notes.append("No header was found, so the columns are called “column 1” and so on.")
    elif any(map(_filled, head[:at])):
        notes.append(f"The header is in row {at + 1}; what is above it was taken as a title.")
    cells, too_wide = _collect(itertools.chain(head[at + 1 :], rows), names, first_number=at + 2)
    return Table(cells, delimiter, too_wide, tuple(notes), tuple(sheets))


def _cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(abs(cell.total_seconds()), 60)
        sign = "-" * (cell < dt.timedelta(0))
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell)


def _filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _is_data(row: Row) -> bool:
    return any(_DATA_CELL.fullmatch(cell.strip()[:80]) for cell in row)


def _too_many_rows() -> InputError:
    return InputError(
        f"The file has over {MAX_ROWS:,} rows, which is the limit. Use a shorter period."
    )


def _text_rows(text: str) -> tuple[Iterator[Row], str]:
    text = text.rstrip("\x1a\0")
    if "\0" in text[:100_000]:
        raise InputError("This is not a text table. Save it as CSV, TSV or xlsx.")
    if text.count("\r") > 2 * text.count("\n"):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    lines = text.count("\n")
    if lines > MAX_ROWS + _HEAD_ROWS:
        blank = text.count("\n\n") + text.count("\n\r\n")
        if lines - 2 * blank > MAX_ROWS + _HEAD_ROWS or lines > 3 * MAX_ROWS:
            raise _too_many_rows()
    declared = re.match(r'"?sep=(.)"?\r?\n', text, re.IGNORECASE)
    delimiter = declared[1] if declared else _find_delimiter(text[:200_000])
    return _split(text, delimiter, blank_first=bool(declared)), delimiter


def _split(text: str, delimiter: str, blank_first: bool = False) -> Iterator[Row]:
    # Lines are cut lazily: StringIO would hold four bytes for every character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    end = "\0end\0"
    reader = csv.reader(
        itertools.chain(lines, ["\n", end]), delimiter=delimiter or "\x1f", skipinitialspace=True
    )
    if blank_first:
        next(reader)
        yield []
    start = 1
    try:
        for row in reader:
            if row and row[-1].endswith(end):
                if row == [end]:
                    return
                break
            yield row
            start = reader.line_num + 1
    except csv.Error:
        pass
    raise InputError(
        f'Row {start:,} opens a quotation mark (") that never closes. Remove or close it.'
    )


def _find_delimiter(head: str) -> str:
    """The mark that splits most rows, and a header, into the same number of cells."""
    lines = [line for line in head.splitlines()[:_HEAD_ROWS] if line.strip()]
    for delimiter in "\t;|,":
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue
        data = [row for row in rows if re.search(r"\d", "".join(row))] or rows
        if 2 * sum(len(row) > 1 for row in data) < max(len(data), 1):
            continue
        # One column of decimal commas splits evenly too, but its header does not.
        titles = list(itertools.takewhile(lambda row: not _is_data(row), rows))
        if (
            delimiter != ","
            or not titles
            or any(len(row) > 1 and not _is_data(row) for row in rows)
        ):
            return delimiter
    return ""


def _find_header(head: list[Row], expected: str | None) -> int:
    """The row of names, below any title; −1 if the data start at once."""
    if not any(map(_filled, head)):
        raise InputError("The file is empty. It needs a header row and rows of data.")
    # A title may have numbers in it too, but not in the same places as the data.
    layouts = [tuple(i for i, cell in enumerate(row) if _is_data([cell])) for row in head]
    usual = Counter(filter(None, layouts)).most_common(1)
    if expected and (
        named := [i for i, row in enumerate(head) if fold(expected) in map(fold, row)]
    ):
        first_data = next((i for i in range(named[0], len(head)) if layouts[i]), 0)
        return max([i for i in named if i < first_data] or named[:1])
    if not usual:
        return max(range(len(head)), key=lambda i: _filled(head[i]))
    first_data = layouts.index(usual[0][0])
    names = [
        i
        for i in range(first_data)
        if 3 * _filled(head[i]) >= 2 * _filled(head[first_data])
        and 2 * len(layouts[i]) < _filled(head[i])
        and not set(layouts[i]) & set(usual[0][0][:1])
        and any(cell.strip().lower() not in MISSING for cell in head[i])
    ]
    return max(names, key=lambda i: (_filled(head[i]), i), default=-1)


def _names(header: Row, body: list[Row]) -> list[str]:
    def used(row: Row) -> int:
        return max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)

    # Cells under no heading at all are usually a stray delimiter, and are reported later.
    count = (
        len(header) if header and used(header) == len(header) else max(map(used, [header, *body]))
    )
    count = min(count, len(header)) if header else count
    if count > MAX_COLUMNS:
        raise InputError(
            f"The file has {count:,} columns; the limit is {MAX_COLUMNS}. Remove some."
        )
    given = [" ".join(cell.split())[:200] for cell in [*header, *[""] * count][:count]]
    names, totals, seen = [], Counter(given), Counter[str]()
    for number, name in enumerate(given, 1):
        seen[name] += 1
        name = f"{name} ({seen[name]})" if name and totals[name] > 1 else name or f"column {number}"
        names.append(name if name not in names else f"{name} [{number}]")
    return names


def _tidy_column(cells: tuple[str, ...]) -> pd.Series:
    column = pd.Series(cells, dtype="str")
    if not column.str.isascii().all():  # full-width digits, and every kind of space, become plain
        column = column.str.normalize("NFKC").str.replace(
            "[\u200b\u200e\u200f\ufeff]", "", regex=True
        )
    return column.str.strip()


def _collect(
    rows: Iterable[Row], names: list[str], first_number: int
) -> tuple[pd.DataFrame, Array]:
    width, blocks, wide, total = len(names), [], [], 0
    rows = iter(rows)
    while block := list(itertools.islice(rows, _BLOCK_ROWS)):
        extra = np.zeros(len(block), bool)
        for i, row in enumerate(block):
            if len(row) != width:
                extra[i] = _filled(row[width:]) > 0
                block[i] = (row + [""] * width)[:width]
        columns = zip(names, zip(*block, strict=True), strict=True)
        frame = pd.DataFrame({n: _tidy_column(cells) for n, cells in columns})
        frame.index = first_number + frame.index
        first_number += len(block)
        keep = (frame != "").any(axis=1).to_numpy() | extra
        blocks.append(frame[keep])
        wide.append(extra[keep])
        total += keep.sum()
        if total > MAX_ROWS:
            raise _too_many_rows()
        if total * width > MAX_CELLS:
            raise InputError(
                f"The file has over {MAX_CELLS:,} cells. Remove columns you do not need."
            )
    if not total:
        raise InputError(
            "The file has no rows of data under its header. Check that it is the right one."
        )
    return pd.concat(blocks), np.concatenate(wide)
