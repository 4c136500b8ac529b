"""What the reader of old Excel files does not tell: how far the cells reach, and which are errors.

Such a file is a small file system, whose "Workbook" stream is a sequence of typed records.
"""

import bisect
import itertools
import struct
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from queuemodels.tables.extents import Extent, check_extents
from queuemodels.tables.frames import check_unpacked

SIGNATURE = b"\xd0\xcf\x11\xe0"
Errors = dict[int, dict[int, str]]  # by row and then column, both from 0

_LAST_SECTOR = 0xFFFFFFFA  # higher numbers are marks, such as the end of a chain
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64
_SHEET, _BEGIN, _END, _PASSWORD = 0x85, 0x809, 0xA, 0x2F
_FORMULA, _FLAG_OR_ERROR, _SEVERAL_NUMBERS = 0x6, 0x205, 0xBD
_SHARED_TEXTS, _CONTINUED, _SHARED_TEXT_CELL = 0xFC, 0x3C, 0xFD
_CELLS = {_FORMULA, _FLAG_OR_ERROR, _SEVERAL_NUMBERS, _SHARED_TEXT_CELL, 0x203, 0x204, 0x27E, 0xD6}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class _Sheet(NamedTuple):
    extent: Extent
    errors: Errors
    text: int  # characters, in all its cells


def survey(data: bytes) -> list[Errors]:
    """Each sheet's error cells, after refusing a workbook that is too large to lay out."""
    stream, starts, shared, is_shared = _workbook_stream(data), [], [], False
    for kind, body in _records(stream, 0):
        is_shared = kind == _SHARED_TEXTS or (is_shared and kind == _CONTINUED)
        if is_shared:
            shared.append(body)
        if kind == _PASSWORD:
            raise ValueError("encrypted")
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", body)[0])
    lengths = _text_lengths(shared)
    sheets = {start: _survey_sheet(stream, start, lengths) for start in set(starts)}
    check_extents(*(sheets[start].extent for start in starts))
    check_unpacked(sum(sheets[start].text for start in starts))
    return [sheets[start].errors for start in starts]


def _text_lengths(records: list[bytes]) -> list[int]:
    """Of the shared texts, each of which is unpacked into every cell that shows it."""
    data, ends = b"".join(records), list(itertools.accumulate(map(len, records)))
    lengths, at = [], 8
    while at + 3 <= len(data):
        left, marks = struct.unpack_from("<HB", data, at)
        lengths.append(left)
        at, trailing = at + 3, 0
        if marks & 8:  # runs of formatting
            at, trailing = at + 2, 4 * struct.unpack_from("<H", data, at)[0]
        if marks & 4:  # a phonetic guide
            at, trailing = at + 4, trailing + struct.unpack_from("<I", data, at)[0]
        width, record = 1 + (marks & 1), bisect.bisect_left(ends, at)
        # Where a text runs on into the next record, its characters may change their width.
        while at + left * width > ends[record]:
            left -= (ends[record] - at) // width
            at, width, record = ends[record] + 1, 1 + (data[ends[record]] & 1), record + 1
        at += left * width + trailing
    return lengths


def _survey_sheet(stream: bytes, start: int, text_lengths: list[int]) -> _Sheet:
    extent, text = Extent(), 0
    errors: Errors = {}
    for kind, body in _records(stream, start):
        if kind not in _CELLS:
            continue
        row, column = struct.unpack_from("<HH", body)
        cells = (len(body) - 6) // 6 if kind == _SEVERAL_NUMBERS else 1
        extent.include(row + 1, column + cells, cells)
        if kind == _SHARED_TEXT_CELL:
            text += text_lengths[struct.unpack_from("<I", body, 6)[0]]
        elif kind == _FLAG_OR_ERROR and body[7]:
            errors.setdefault(row, {})[column] = _ERRORS.get(body[6], "#N/A")
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            errors.setdefault(row, {})[column] = _ERRORS.get(body[8], "#N/A")
    return _Sheet(extent, errors, text)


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
    return np.frombuffer(data, "<u4").tolist()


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
