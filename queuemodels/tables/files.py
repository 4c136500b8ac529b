"""A file, a DataFrame or an array as columns of text, however it was saved."""

import gzip
import io
import itertools
import os
import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted
from queuemodels.support.decoding import MAX_BYTES, decode, read_bytes
from queuemodels.support.fields import Array
from queuemodels.tables.delimited import text_rows
from queuemodels.tables.frames import from_memory, from_parquet
from queuemodels.tables.headers import column_names, find_header
from queuemodels.tables.limits import HEAD_ROWS, MAX_COLUMNS, check_shape
from queuemodels.tables.notes import Aside
from queuemodels.tables.table import TYPED, NumberedRow, Row, Table, no_rows, tidy_text
from queuemodels.tables.workbooks import is_workbook, open_sheet

_BLOCK_ROWS = 20_000


def read_table(
    source: Any,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
    wanted: Sequence[str] = (),
) -> Table:
    """``wanted`` has the columns to be used. The first helps to find the sheet and the header."""
    if hasattr(source, "read") and not hasattr(source, "__array__"):
        source, encoding = _contents(source, encoding)
    if not isinstance(source, str | os.PathLike | bytes):
        return from_memory(source, wanted)
    data, notes, expected = _unpacked(read_bytes(source)), [], next(iter(wanted), None)
    sheets: tuple[str, ...] = ()
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return from_parquet(data, wanted)
    if is_workbook(data):
        chosen = open_sheet(data, sheet, expected)
        rows, sheets, delimiter = chosen.rows, chosen.names, TYPED
        if len(sheets) > 1 and sheet is None:
            notes.append(f"The workbook has {len(sheets)} sheets; {quoted(chosen.name)} was read.")
    else:
        text, guessed = decode(data, encoding)
        rows, delimiter = text_rows(text)
        if guessed:
            notes.append(f"The file is not UTF-8, and was read as {guessed}. Check any accents.")
    names, rows = _take_header(_with_content(rows), header_row, expected, notes)
    cells, too_wide = _collect(rows, names)
    return Table(cells, delimiter, too_wide, tuple(notes), sheets)


def _contents(file: Any, encoding: str | None) -> tuple[bytes, str | None]:
    """What is left of an open file, and its encoding."""
    try:
        data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"The open file cannot be read: {error}. Give its path.") from None
    return (data.encode(errors="replace"), "utf-8") if isinstance(data, str) else (data, encoding)


def _unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("The gzip file is damaged or cut short. Pack it again.") from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"The file unpacks to over {MAX_BYTES >> 20} MB, which is the limit. Keep only the "
            "rows and columns that you need."
        )
    return data


def _with_content(rows: Iterator[NumberedRow]) -> Iterator[NumberedRow]:
    """Without blank rows, and with whatever lies past the last allowed column as one cell."""
    for number, row in rows:
        if len(row) > MAX_COLUMNS:
            row = [*row[:MAX_COLUMNS], "".join(row[MAX_COLUMNS:])]
        if _has_text(row):
            yield number, row


def _take_header(
    rows: Iterator[NumberedRow], header_row: int | None, expected: str | None, notes: list[str]
) -> tuple[list[str], Iterator[NumberedRow]]:
    """The column names, and the rows below them."""
    if header_row:
        rows = itertools.dropwhile(lambda numbered: numbered[0] < header_row, rows)
    head = list(itertools.islice(rows, HEAD_ROWS))
    cells = [row for _, row in head]
    if header_row is None:
        at = find_header(cells, expected)
    elif header_row < 0 or (header_row and not (head and head[0][0] == header_row)):
        raise InputError(
            f"Row {header_row} has no column names. Set `header_row` to the row that has them, "
            "or to 0 for none."
        )
    else:
        at = 0 if header_row else -1
    if at < 0:
        notes.append("No header was found, so the columns are called “column 1” and so on.")
    elif at > 0:
        title = f"The header is in row {head[at][0]}; what is above it was taken as a title."
        notes.append(Aside(title))
    names = column_names(cells[at] if at >= 0 else [], cells[at + 1 :])
    return names, itertools.chain(head[at + 1 :], rows)


def _collect(rows: Iterator[NumberedRow], names: list[str]) -> tuple[pd.DataFrame, Array]:
    width, blocks, wide, total = len(names), [], [], 0
    while block := list(itertools.islice(rows, _BLOCK_ROWS)):
        total += len(block)
        check_shape(total, width)
        numbers, cells = zip(*block, strict=True)
        extra = np.array([len(row) > width and _has_text(row[width:]) for row in cells])
        columns = zip(names, itertools.zip_longest(*cells, fillvalue=""), strict=False)
        frame = pd.DataFrame({n: tidy_text(pd.Series(c, dtype="str")) for n, c in columns})
        frame.index = np.array(numbers)
        keep = (frame != "").any(axis=1).to_numpy() | extra
        blocks.append(frame[keep])
        wide.append(extra[keep])
    if not sum(map(len, blocks)):
        raise no_rows()
    table = pd.concat(blocks).reindex(columns=names).astype("str").fillna("")
    return table, np.concatenate(wide)


def _has_text(row: Row) -> bool:
    return any(map(str.strip, row))
