"""Opening an xlsx workbook, after checking that it is safe to unpack."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

from queuemodels.errors import InputError, unknown

MAX_UNPACKED = 300 * 1024 * 1024
_CHUNK = 1 << 22
_UNREADABLE = (
    "The workbook cannot be read. Open it, remove any password, and save it as xlsx or CSV."
)


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old (xls) or password-protected workbook. Save it as xlsx or CSV."
        )
    return data.startswith(b"PK\x03\x04")


def open_sheet(
    data: bytes, sheet: str | None, most_rows: int, most_cells: int
) -> tuple[list[str], str, Iterator[list[Any]]]:
    """The sheet names, the one read (by default the first that has rows), and its rows."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        _check_archive(data, most_rows, most_cells)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = book.sheet_names
        wanted = [n for n in names if sheet is None or n.strip().lower() == sheet.strip().lower()]
        if not wanted:
            raise unknown("sheet", sheet, names)
        for name in wanted:
            found = book.get_sheet_by_name(name)
            if found.height > 2:
                break
        else:
            found = book.get_sheet_by_name(name := wanted[0])
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise InputError(_UNREADABLE) from None
    return names, name, found.iter_rows() if found.height else iter(())


def _check_archive(data: bytes, most_rows: int, most_cells: int) -> None:
    """The reader lays out a sheet as a full rectangle, so its far corner matters, not its size."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise InputError(
                f"The workbook unpacks to over {MAX_UNPACKED >> 20} MB, which is the limit. "
                "Save the sheet that you need as CSV."
            )
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise InputError("This archive is not an xlsx workbook. Unpack it, or save it as xlsx.")
        for part in parts:
            rows, columns, tail = 0, 0, b""
            with archive.open(part) as stream:
                while chunk := stream.read(_CHUNK):
                    text, tail = tail + chunk, chunk[-40:]
                    for letters in set(re.findall(rb'c r="([A-Z]{1,3})\d', text)):
                        columns = max(
                            columns, sum((c - 64) * 26**i for i, c in enumerate(letters[::-1]))
                        )
                    # Rows are in order, and formatted but empty ones (no value) do not count.
                    before_value = text[: text.rfind(b"v>") + 1][-400:]
                    rows = max(
                        [rows, *map(int, re.findall(rb' r="[A-Z]*(\d{1,9})"', before_value))]
                    )
            if rows > most_rows or rows * columns > most_cells:
                raise InputError(
                    f"A sheet spans {rows:,} rows and {columns:,} columns, beyond the limit of a "
                    f"million rows or {most_cells:,} cells. Save the part that you need as CSV."
                )
