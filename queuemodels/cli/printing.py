"""What the commands print with."""

import json
from collections.abc import Iterable, Sequence

from queuemodels.support.text import plain


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def say(*lines: object) -> None:
    """Print lines that may hold users' text, without letting it steer the terminal."""
    for line in lines:
        print("".join(c if c.isprintable() else " " for c in str(line)))


def print_table(rows: Iterable[Sequence[object]]) -> None:
    cells = [[plain(x, 7) if isinstance(x, int | float) else str(x) for x in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    say(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells))
