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
    if expected and (named := _row_that_names(head, expected)) is not None:
        return named
    # A title may have numbers in it too, but not in the same places as the data.
    places = [_data_places(row) for row in head]
    if not any(places):
        return max(range(len(head)), key=lambda i: filled(head[i]))
    usual = Counter(filter(None, places)).most_common(1)[0][0]
    records = [row for row, found in zip(head, places, strict=True) if found == usual]
    values = {(i, cell) for row in records for i, cell in enumerate(row) if cell.strip()}

    def rank(at: int) -> tuple[bool, int, int]:
        # The first record may have a word where a number belongs, but the rest is like the others.
        is_like_a_record = set(places[at]) & set(usual) or values & set(enumerate(head[at]))
        return not is_like_a_record, _words(head[at]), at

    above = range(places.index(usual))
    return max((at for at in above if _could_head(head[at], records[0])), key=rank, default=-1)


def _data_places(row: Row) -> tuple[int, ...]:
    """The columns in which it has a number, a date or a time."""
    return tuple(i for i, cell in enumerate(row) if is_data([cell]))


def _row_that_names(head: list[Row], name: str) -> int | None:
    """A title may have the name too, so this is the last such row above the data."""
    named = [i for i, row in enumerate(head) if fold(name) in map(fold, row)]
    if not named:
        return None
    first_data = next((i for i in range(named[0], len(head)) if is_data(head[i])), 0)
    return max((i for i in named if i < first_data), default=named[0])


def _could_head(row: Row, record: Row) -> bool:
    """It is nearly as full as the record, mostly words, and no number above its first one."""
    numbers = _data_places(row)
    return (
        3 * filled(row) >= 2 * filled(record)
        and 2 * len(numbers) < filled(row)
        and _data_places(record)[0] not in numbers
        and _words(row) > 0
    )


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
