"""Rows of cells from comma-separated text and its relatives."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from queuemodels.errors import InputError
from queuemodels.support.decoding import MAX_BYTES
from queuemodels.tables.headers import is_data
from queuemodels.tables.limits import HEAD_ROWS, MAX_COLUMNS, MAX_ROWS, check_shape
from queuemodels.tables.table import NumberedRow

_LONGEST_LINE = 500_000
_MANY = 20

# The csv module refuses a cell of over 131,072 characters, and has one setting for the process.
csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))


def text_rows(text: str) -> tuple[Iterator[NumberedRow], str]:
    """The rows that have anything in them, and the delimiter."""
    text = text.rstrip("\x1a\0")
    if "\0" in text[:100_000]:
        raise InputError("This is not a table that can be read. Save it as CSV, TSV or xlsx.")
    if text.count("\r") > 2 * text.count("\n"):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip()
    _check_lines(text)
    declared = re.match(r'"?sep=(.)"?\r?\n', text, re.IGNORECASE)
    if declared:
        return _split("\n" + text[declared.end() :], declared[1]), declared[1]
    delimiter = _find_delimiter(text.lstrip("\r\n")[:200_000])
    if delimiter and delimiter * _MANY in text:  # a sheet's empty rows, which are slow to split
        text = re.sub(rf"\n{re.escape(delimiter)}{{{_MANY},}}+(?=\r?\n|$)", "\n", text)
    return _split(text, delimiter), delimiter


def _check_lines(text: str) -> None:
    """Refuse too many lines, or too long a one, before any is cut into cells."""
    lines = text.count("\n")
    if lines > 3 * MAX_ROWS:
        check_shape(lines, 1)
    if lines > MAX_ROWS + HEAD_ROWS:
        blank = text.count("\n\n") + text.count("\n\r\n")
        check_shape(lines - 2 * blank - HEAD_ROWS, 1)
    for start in range(0, len(text) - _LONGEST_LINE, _LONGEST_LINE):
        if text.find("\n", start, start + _LONGEST_LINE) < 0:
            line = text.count("\n", 0, start) + 1
            raise InputError(
                f"Line {line:,} has over {_LONGEST_LINE:,} characters, which is the limit. "
                f"A table needs a line for each record, and at most {MAX_COLUMNS} columns."
            )


def _split(text: str, delimiter: str) -> Iterator[NumberedRow]:
    # Lines are cut lazily: StringIO would hold four bytes for every character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    end = "\0end\0"
    reader = csv.reader(
        itertools.chain(lines, [end]), delimiter=delimiter or "\x1f", skipinitialspace=True
    )
    number = 0
    try:
        for number, row in enumerate(reader, 1):
            if not any(row):
                continue
            if row[-1].endswith(end):
                if row == [end]:
                    return
                break
            yield number, row
    except csv.Error:
        number += 1
    raise InputError(
        f'Row {number:,} opens a quotation mark (") that never closes. Remove or close it.'
    )


def _find_delimiter(head: str) -> str:
    """The mark that splits most rows, and a header, into the same number of cells."""
    lines = [line[:20_000] for line in head.splitlines() if line.strip()][:HEAD_ROWS]
    for delimiter in "\t;|,":
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            continue
        data = [row for row in rows if re.search(r"\d", "".join(row))] or rows
        if 2 * sum(len(row) > 1 for row in data) < max(len(data), 1):
            continue
        # One column of decimal commas splits evenly too, but its header does not.
        titles = list(itertools.takewhile(lambda row: not is_data(row), rows))
        if delimiter != "," or not titles or any(len(row) > 1 and not is_data(row) for row in rows):
            return delimiter
    return ""
