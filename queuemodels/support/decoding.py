"""Bytes to text, for every file that a user supplies."""

import codecs
import os
import sys
from pathlib import Path

from queuemodels.errors import InputError, quoted

MAX_BYTES = 50 * 1024 * 1024

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1255",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
]


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"The file is over the limit of {MAX_BYTES >> 20} MB. Keep only the rows and columns "
            "that you need."
        )


def read_bytes(source: str | os.PathLike[str] | bytes) -> bytes:
    """The contents of a path ("-" is standard input) or the bytes themselves, within the limit."""
    if not isinstance(source, str | os.PathLike | bytes):
        raise InputError(f"source must be a path or a file's bytes, not {quoted(source)}.")
    if source == "-":
        source = sys.stdin.buffer.read(MAX_BYTES + 1) if sys.stdin else b""
    if not isinstance(source, bytes):
        try:
            _check_size(Path(source).stat().st_size)
            with open(source, "rb") as file:
                source = file.read(MAX_BYTES + 1)
        except OSError as error:
            reason = error.strerror or "it is not readable"
            raise InputError(f"Cannot read {quoted(str(source), 200)}: {reason}.") from None
    _check_size(len(source))
    return source


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    marked = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4000]
    if not marked and head.count(0) > len(head) / 8:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(marked or "utf-8").lstrip("\ufeff"), None
    except LookupError:
        raise InputError(f"Unknown encoding {quoted(encoding)}. Try utf-8 or cp1252.") from None
    except UnicodeError:
        if marked:
            raise InputError(f"The file is not valid {marked}. Save it again as UTF-8.") from None
    guess = _guess_code_page(data)
    return data.decode(guess, errors="replace"), guess


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Only the lines with accents carry evidence, and a detector is misled by pages of digits.
    telling = b"\n".join(line for line in data[:2_000_000].splitlines() if not line.isascii())[
        :20_000
    ]
    high = [byte > 127 for byte in telling]
    if sum(a and b and c for a, b, c in zip(high, high[1:], high[2:], strict=False)) < 2:
        return "cp1252"  # scattered accents: too little to detect, and nearly always Western
    best = from_bytes(telling, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
