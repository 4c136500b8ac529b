"""Checks on an xlsx or ods archive before it is unpacked, and what its reader would miss."""

import io
import itertools
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.parsers import expat

from queuemodels.errors import InputError
from queuemodels.tables.extents import Extent, check_extents
from queuemodels.tables.frames import MAX_UNPACKED, check_unpacked
from queuemodels.tables.table import MAX_CELLS

_CHUNK = 1 << 22
_ODS_CONTENT = "content.xml"
_LARGEST_INDEX = 1 << 24  # bytes of the parts that list the sheets
_FILLED_CELL = re.compile(rb""" r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>/]*>(?!</)""")
_UNPLACED_CELL = re.compile(rb"""<(?:\w+:)?c(?:\s+[st]=["']\w*["'])*\s*/?>""")
_SHARED_CELL = re.compile(rb"""t=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})<""")
_XLSX_ERROR = re.compile(rb""" t=["']e["']""")
_ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*calcext:value-type="error"[^<>]*>')


class Archive:
    def __init__(self, data: bytes) -> None:
        self._data, self._zip = data, zipfile.ZipFile(io.BytesIO(data))
        check_unpacked(sum(part.file_size for part in self._zip.infolist()))
        names = self._zip.namelist()
        index = next((name for name in names if name.endswith("workbook.xml")), None)
        self._sheet_parts: dict[str, str] = {}
        if index:
            self._sheet_parts = self._find_sheets(index)
        elif _ODS_CONTENT in names:
            _OdsSurvey().check(self._chunks(_ODS_CONTENT))
        else:
            raise InputError("This archive is not a workbook. Unpack it, or save it as xlsx.")

    def _find_sheets(self, index: str) -> dict[str, str]:
        def elements(part: str) -> Iterator[ElementTree.Element]:
            with self._zip.open(part) as stream:
                return ElementTree.fromstring(stream.read(_LARGEST_INDEX)).iter()

        folder, name = posixpath.split(index)
        links = elements(posixpath.join(folder, "_rels", f"{name}.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        return {
            sheet.attrib["name"]: posixpath.join(folder, targets[link]).lstrip("/")
            for sheet in elements(index)
            for key, link in sheet.items()
            if sheet.tag.endswith("sheet") and key.endswith("}id") and link in targets
        }

    def _chunks(self, part: str) -> Iterator[bytes]:
        """A part in pieces that end with a whole row, or failing that with a whole tag."""
        rest = b""
        with self._zip.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                text = rest + chunk
                row_end = text.rfind(b"row>")
                cut = row_end + 4 if row_end >= 0 else text.rfind(b">") + 1 or len(text)
                yield text[:cut]
                rest = text[cut:]
        yield rest

    def check_sheet(self, name: str) -> None:
        if not self._sheet_parts:
            return  # an ods file is unpacked whole, and was checked whole
        part, extent, rows_seen = self._sheet_parts[name], Extent(), 0
        for text in self._chunks(part):
            if places := _FILLED_CELL.findall(text):
                letters, rows = zip(*places, strict=True)
                last_column = max(map(_column_number, set(letters)))
                extent.include(max(map(int, set(rows))), last_column, len(places))
            rows_seen += text.count(b"row>")
            if _UNPLACED_CELL.search(text):  # such a cell follows the one before it
                counts = [len(_UNPLACED_CELL.findall(row)) for row in text.split(b"row>")]
                numbered = map(int, re.findall(rb""" r=["'](\d{1,10})["']""", text))
                extent.include(max([rows_seen, *numbered]), max(counts), sum(counts))
            if extent.area > MAX_CELLS:
                break
        check_extents(extent)
        self._check_shared_text(part, extent.cells)

    def _check_shared_text(self, part: str, cells: int) -> None:
        """A text is stored once, but unpacked into every cell that shows it."""
        for name in self._zip.namelist():
            if name.lower().endswith("sharedstrings.xml"):
                entries = re.finditer(rb"<(?:\w+:)?si[ >/]|\Z", self._zip.read(name))
                starts = [entry.start() for entry in entries]
                sizes = [end - start for start, end in itertools.pairwise(starts)]
                if max(sizes, default=0) * cells > MAX_UNPACKED:
                    uses = Counter[bytes]()
                    for text in self._chunks(part):
                        uses.update(_SHARED_CELL.findall(text))
                    check_unpacked(sum(sizes[int(at)] * count for at, count in uses.items()))

    def with_errors_as_text(self) -> bytes:
        """The archive with cells such as #REF! as text: the reader would give them as empty."""
        if self._sheet_parts:
            parts, error = set(self._sheet_parts.values()), _XLSX_ERROR
        else:
            parts, error = {_ODS_CONTENT}, _ODS_ERROR
        parts &= set(self._zip.namelist())
        faulty = {part for part in parts if any(map(error.search, self._chunks(part)))}
        if not faulty:
            return self._data
        mended = io.BytesIO()
        with zipfile.ZipFile(mended, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
            for part in dict.fromkeys(self._zip.namelist()):
                with copy.open(part, "w") as stream:
                    for text in self._chunks(part):
                        stream.write(error.sub(_as_text_cell, text) if part in faulty else text)
        return mended.getvalue()


def _as_text_cell(error: re.Match[bytes]) -> bytes:
    if error.re is _XLSX_ERROR:
        return b' t="str"'
    untyped = re.sub(rb' (?:office|calcext):[\w-]*value[\w-]*="[^"]*"', b"", error[0])
    return untyped.replace(b"table-cell", b'table-cell office:value-type="string"', 1)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1]))


class _OdsSurvey:
    """Follows the rows and cells of an ods file, any of which may say that it is repeated."""

    def __init__(self) -> None:
        self.sheets: list[Extent] = []
        self.row = self.column = self.row_repeats = self.cell_repeats = self.text_size = 0

    def check(self, chunks: Iterator[bytes]) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._add_text(len(text))
        for chunk in chunks:
            parser.Parse(chunk)
        check_extents(*self.sheets)

    def _add_text(self, size: int) -> None:
        self.text_size += size * self.cell_repeats
        check_unpacked(self.text_size)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.sheets.append(Extent())
            self.row = 0
        elif tag == "table:table-row":
            self.row_repeats = int(attributes.get("table:number-rows-repeated", 1))
            self.row, self.column = self.row + self.row_repeats, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            self.column += repeats
            self.cell_repeats = 0
            if "office:value-type" in attributes or "table:formula" in attributes:
                self.cell_repeats = repeats * self.row_repeats
                self.sheets[-1].include(self.row, self.column, self.cell_repeats)
                self._add_text(len(attributes.get("office:string-value", "")))
        elif tag == "text:s":
            self._add_text(int(attributes.get("text:c", 1)))
