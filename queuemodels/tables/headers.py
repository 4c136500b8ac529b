"""Finding the row of column names."""

import re
from collections import Counter
from unicodedata import normalize

from queuemodels.errors import InputError
from queuemodels.tables.limits import check_shape
from queuemodels.tables.names import fold, one_line
from queuemodels.tables.table import MISSING, Row

_DATA_CELL = re.compile(r"(?:[-+−(]|[>≥]=? ?)?[.,]?\d[\d\s.,:/'’+\-−eETZ]*([a-zA-Z]{1,7}\.?)?[)*]?")
_NOT_A_NUMBER = re.compile(r"#.+[!?]|[-+]?inf(inity)?")


def filled(row: Row) -> int:
    return sum(bool(cell.strip()) for cell in row)


def is_data(row: Row) -> bool:
    return any(_DATA_CELL.fullmatch(normalize("NFKC", cell.strip()[:80])) for cell in row)


def find_header(head: list[Row], expected: str | None) -> int:
    """The row of names, below any title; −1 if the data start at once."""
    if not any(map(filled, head)):
        raise InputError("The file is empty. It needs a header row and rows of data.")
    # A title may have numbers in it too, but not in the same places as the data.
    layouts = [tuple(i for i, cell in enumerate(row) if is_data([cell])) for row in head]
    usual = Counter(filter(None, layouts)).most_common(1)
    if expected and (
        named := [i for i, row in enumerate(head) if fold(expected) in map(fold, row)]
    ):
        first_data = next((i for i in range(named[0], len(head)) if layouts[i]), 0)
        return max([i for i in named if i < first_data] or named[:1])
    if not usual:
        return max(range(len(head)), key=lambda i: filled(head[i]))
    first_data = layouts.index(usual[0][0])
    names = [
        i
        for i in range(first_data)
        if 3 * filled(head[i]) >= 2 * filled(head[first_data])
        and 2 * len(layouts[i]) < filled(head[i])
        and not set(layouts[i]) & set(usual[0][0][:1])
        and _words(head[i])
    ]
    # The first record may have a word where a number belongs, but the rest is like the others.
    records = (row for row, layout in zip(head, layouts, strict=True) if layout == usual[0][0])
    values = {(i, cell) for row in records for i, cell in enumerate(row) if cell.strip()}
    is_clear = {
        i: not (set(layouts[i]) & set(usual[0][0]) or values & set(enumerate(head[i])))
        for i in names
    }
    return max(names, key=lambda i: (is_clear[i], _words(head[i]), i), default=-1)


def _words(row: Row) -> int:
    """How many cells could be names."""
    cells = (cell.strip().lower() for cell in row)
    return sum(cell not in MISSING and not _NOT_A_NUMBER.fullmatch(cell) for cell in cells)


def column_names(header: Row, body: list[Row]) -> list[str]:
    def used(row: Row) -> int:
        return max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)

    # Cells under no heading at all are usually a stray delimiter, and are reported later.
    count = (
        len(header) if header and used(header) == len(header) else max(map(used, [header, *body]))
    )
    count = min(count, len(header)) if header else count
    check_shape(0, count)
    given = [one_line(cell) for cell in [*header, *[""] * count][:count]]
    names, totals, seen = [], Counter(given), Counter[str]()
    for number, name in enumerate(given, 1):
        seen[name] += 1
        name = f"{name} ({seen[name]})" if name and totals[name] > 1 else name or f"column {number}"
        names.append(name if name not in names else f"{name} [{number}]")
    return names
