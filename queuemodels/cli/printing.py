"""What the commands print with."""

import codecs
import io
import json
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import TextIO

from queuemodels.quantities.rounding import plain
from queuemodels.support.progress import Progress, silent

_SPELLINGS = {
    "λ": "lambda",
    "Λ": "Lambda",
    "∞": "inf",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "·": "*",
    "→": "->",
    "√": "sqrt",
    "€": "EUR",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
    "²": "^2",
}


def _in_ascii(letter: str) -> str:
    if letter in _SPELLINGS:
        return _SPELLINGS[letter]
    parts = unicodedata.normalize("NFKD", letter)  # ₁ is 1, and é is e with an accent
    if parts != letter:
        return "".join(_in_ascii(part) for part in parts if not unicodedata.combining(part))
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK") and "LETTER" in name:
        return name.split()[-1].title() if letter.isupper() else name.split()[-1].lower()
    return letter if letter.isascii() else "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


_SPELL_OUT = "queuemodels.spell_out"
codecs.register_error(_SPELL_OUT, _spell_out)


def spell_out_missing_letters() -> None:
    """Where the output's code page has no μ₁, as on Windows, write mu1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def printable(text: str) -> str:
    """Users' text must not steer the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _as_shown(value: object, stream: TextIO) -> str:
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return printable(str(value)).encode(encoding, _SPELL_OUT).decode(encoding)


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))


def print_error(message: object) -> None:
    print("queuemodels:", *_as_shown(message, sys.stderr).split(), file=sys.stderr)


@contextmanager
def showing_progress(label: str) -> Iterator[Progress]:
    """On a terminal, a line with the share done that is wiped at the end. Nothing in a pipe."""
    width, shown = len(label) + len(": 100%. Ctrl+C stops it."), ""

    def report(share: float) -> None:
        nonlocal shown
        line = f"{label}: {share:.0%}. Ctrl+C stops it."
        if line != shown:
            shown = line
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield report if sys.stderr.isatty() else silent
    finally:
        if shown:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)


def say(*lines: object) -> None:
    for line in lines:
        print(_as_shown(line, sys.stdout))


def _cell(value: object, digits: int) -> str:
    if isinstance(value, int | float):
        value = plain(value, digits)
    return _as_shown("–" if value is None else value, sys.stdout)


def print_table(rows: Iterable[Sequence[object]], digits: int = 7) -> None:
    cells = [[_cell(value, digits) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    say(*("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells))


def print_columns(columns: Mapping[str, Sequence[object]]) -> None:
    """Headings are folded, so that a table with many of them fits the screen."""
    headings = zip_longest(*(textwrap.wrap(name, 12) for name in columns), fillvalue="")
    print_table([*headings, *zip(*columns.values(), strict=True)], digits=4)
