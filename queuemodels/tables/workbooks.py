"""The sheets of an xlsx, xls or ods workbook, as rows of text.

calamine lays out a sheet's whole rectangle, however empty, and panics on some cells. So it runs in
a child process with limits on memory and time, where neither can harm the caller.
"""

import io
import itertools
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from queuemodels.errors import InputError, unknown
from queuemodels.tables import xls
from queuemodels.tables.headers import is_data
from queuemodels.tables.limits import HEAD_ROWS, MAX_COLUMNS, check_unpacked
from queuemodels.tables.names import fold, one_line
from queuemodels.tables.sheet_reader import STRAY_CELLS
from queuemodels.tables.table import NumberedRow

MAX_SECONDS = 180
_LEAST_MEMORY, _MOST_MEMORY, _MEMORY_PER_BYTE = 400 << 20, 2 << 30, 30
_ODS = b"opendocument.spreadsheet"
_DAMAGED = "The workbook cannot be read. Open it, remove any password, and save it as xlsx or CSV."
# The package is entered without its __init__, which would load NumPy and the models.
_START = """
import json, sys, types
sys.path[:], folder, arguments = json.loads(sys.argv[1])
sys.modules["queuemodels"] = package = types.ModuleType("queuemodels")
package.__path__ = [folder]
from queuemodels.tables.sheet_reader import main
main(*arguments)
"""


class Sheet(NamedTuple):
    name: str
    rows: Iterator[NumberedRow]
    names: tuple[str, ...]  # of all the sheets
    visible: list[int]  # their places


def is_workbook(data: bytes) -> bool:
    return data.startswith((xls.SIGNATURE, b"PK\x03\x04"))


def open_sheet(data: bytes, name: str | None, expected: str | None) -> Sheet:
    """The named sheet, or the first visible one with the expected column or else with data."""
    first = _read(data, None)
    places = first.visible
    if name is not None:
        places = [at for at, other in enumerate(first.names) if fold(other) == fold(name)]
    best: tuple[tuple[bool, ...], Sheet] | None = None
    for place in places:
        sheet = first if place == first.visible[0] else _read(data, place)
        head = list(itertools.islice(sheet.rows, HEAD_ROWS))
        cells = [row[:MAX_COLUMNS] for _, row in head]
        has_column = not expected or any(fold(expected) in map(fold, row) for row in cells)
        merits = has_column, sum(map(is_data, cells)) > 1, len(head) > 2
        if best is None or merits > best[0]:
            best = merits, sheet._replace(rows=itertools.chain(head, sheet.rows))
        if all(merits):
            break
    if best is None:
        raise unknown("sheet", name, first.names)
    return best[1]


def _read(data: bytes, place: int | None) -> Sheet:
    """A sheet's refusal is raised by its rows, so that it does not stand in the way of another."""
    output, refusal = _run_reader(data, place)
    if not output.startswith(b"{"):
        raise InputError(refusal or _DAMAGED)
    lines = io.BytesIO(output)
    about = json.loads(lines.readline())
    names, visible = tuple(map(one_line, about["names"])), about["visible"]
    if not names:
        raise InputError("The workbook has no sheet of cells. Check that it is the right one.")

    def rows() -> Iterator[NumberedRow]:
        if refusal:
            raise InputError(refusal)
        for line in lines:
            yield from json.loads(line)

    return Sheet(names[visible[0] if place is None else place], rows(), names, visible)


def _run_reader(data: bytes, place: int | None) -> tuple[bytes, str]:
    """What the child wrote, and why it stopped if it did not finish."""
    memory = min(_LEAST_MEMORY + _MEMORY_PER_BYTE * _unpacked_size(data), _MOST_MEMORY)
    setup = [list(map(str, sys.path)), str(Path(__file__).parents[1])]
    arguments = json.dumps([*setup, [memory, 2 * MAX_SECONDS, place]])
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _START, arguments],
            input=data,
            capture_output=True,
            timeout=MAX_SECONDS,
            env={**os.environ, "RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired:
        raise InputError(
            f"The workbook takes over {MAX_SECONDS} seconds to read. Save the table as CSV."
        ) from None
    if b"memory allocation" in child.stderr or b"MemoryError" in child.stderr:
        return child.stdout, (
            f"A sheet spans more cells, or text, than fit in {memory >> 20:,} MB. {STRAY_CELLS}"
        )
    if b"Cell limit" in child.stderr:
        return child.stdout, f"A sheet spans too many cells. {STRAY_CELLS}"
    if b"Cannot detect" in child.stderr and _ODS in data[:200]:  # calamine does not say which
        return child.stdout, f"A sheet spans too many cells, or is damaged. {STRAY_CELLS}"
    if child.returncode:
        return child.stdout, _DAMAGED
    last = child.stdout[child.stdout.rfind(b"\n", 0, -1) + 1 :]
    return child.stdout, json.loads(last) if last.startswith(b'"') else ""


def _unpacked_size(data: bytes) -> int:
    if data.startswith(xls.SIGNATURE):
        return len(data)
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_DAMAGED) from None
    check_unpacked(size := sum(part.file_size for part in parts))
    if not any(part.filename.endswith(("workbook.xml", "content.xml")) for part in parts):
        raise InputError("This archive is not a workbook. Unpack it, or save it as xlsx.")
    return size
