"""The error cells of an old Excel file, which calamine gives as empty.

Such a file is a small file system, whose "Workbook" stream is a sequence of typed records.
"""

import struct
from collections.abc import Iterator

SIGNATURE = b"\xd0\xcf\x11\xe0"
Errors = dict[int, dict[int, str]]  # by row and then column, both from 0

_LAST_SECTOR = 0xFFFFFFFA  # higher numbers are marks, such as the end of a chain
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64
_SHEET, _BEGIN, _END, _FORMULA, _FLAG_OR_ERROR = 0x85, 0x809, 0xA, 0x6, 0x205
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def error_cells(data: bytes, sheet: int) -> Errors:
    stream = _workbook_stream(data)
    starts = [_numbers(body[:4])[0] for kind, body in _records(stream, 0) if kind == _SHEET]
    errors: Errors = {}
    for kind, body in _records(stream, starts[sheet]):
        if kind == _FLAG_OR_ERROR and body[7]:
            code = body[6]
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            code = body[8]
        else:
            continue
        row, column = struct.unpack_from("<HH", body)
        errors.setdefault(row, {})[column] = _ERRORS.get(code, "#N/A")
    return errors


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of one sheet, or of the workbook's own part. A chart is a part within a part."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _follow(sectors: bytes, size: int, following: list[int], at: int) -> bytes:
    pieces: list[bytes] = []
    while at < _LAST_SECTOR and len(pieces) * size < len(sectors):
        pieces.append(sectors[at * size : (at + 1) * size])
        at = following[at]
    return b"".join(pieces)


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack(f"<{len(data) // 4}I", data))


def _workbook_stream(data: bytes) -> bytes:
    size = {9: 512, 12: 4096}[struct.unpack_from("<H", data, 30)[0]]
    directory_at, _, _, small_table_at, _, more_at = struct.unpack_from("<6I", data, 48)
    sectors, table_sectors = data[size:], _numbers(data[76:512])
    most = len(sectors) // size + 1
    while more_at < _LAST_SECTOR and len(table_sectors) < most:
        *listed, more_at = _numbers(sectors[more_at * size : (more_at + 1) * size])
        table_sectors += listed
    used = [at for at in table_sectors if at < _LAST_SECTOR][: 4 * most // size + 1]
    following = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in used))
    directory = _follow(sectors, size, following, directory_at)
    streams = {
        directory[at : at + 64].decode("utf-16-le", "replace").split("\0")[0]: struct.unpack_from(
            "<II", directory, at + 116
        )
        for at in range(0, len(directory), 128)
    }
    start, length = streams.get("Workbook") or streams["Book"]
    if length >= _SMALL_STREAM:
        return _follow(sectors, size, following, start)[:length]
    small_sectors = _follow(sectors, size, following, struct.unpack_from("<I", directory, 116)[0])
    small_following = _numbers(_follow(sectors, size, following, small_table_at))
    return _follow(small_sectors, _SMALL_SECTOR, small_following, start)[:length]
