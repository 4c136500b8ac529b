"""An xlsx or ods archive, with the cells that calamine would misread rewritten as text.

It gives an error cell, or a formula with no saved value, as empty. It panics on a date far outside
the calendar.
"""

import io
import re
import zipfile
from collections.abc import Iterator

from queuemodels.tables.values import UNSAVED

_CHUNK = 1 << 22
_UNSAVED = UNSAVED.encode()
_FORMULA = rb"<\1f\b[^<>]*(?:/>|>[^<>]*</\1f>)"


def _unsaved_formula(value: bytes) -> tuple[bytes, bytes]:
    """An empty text is a formula's true result, and has another type."""
    cell = rb"""<((?:\w+:)?)c((?: r=["']\w+["'])?)(?: s=["']\d+["']| t=["']n["'])*>"""
    found = cell + _FORMULA + value + rb"</\1c>"
    return found, rb'<\1c\2 t="str"><\1v>' + _UNSAVED + rb"</\1v></\1c>"


# Each is a pattern and what replaces it.
_XLSX = [
    (rb""" t=["']e["']""", b' t="str"'),
    _unsaved_formula(rb"(?:<\1v ?/>|<\1v></\1v>)?"),
    # Without its style, a number that no date can be stays a number.
    (rb""" s=["']\d+["']([^<>]*>(?:<f\b[^<>]*>(?:[^<>]*</f>)?)?"""
     rb"<(?:\w+:)?v>(?:-\d{6}|\d{9}|-?[\d.]+[eE]\+?\d))", rb"\1"),
]  # fmt: skip
_ODS = [
    (rb'<table:table-cell(?=[^<>]*calcext:value-type="error")'
     rb'(?:(?=[^<>]*( table:number-columns-repeated="\d+")))?[^<>/]*(?:/[^<>/]+)*>',
     rb'<table:table-cell office:value-type="string"\1>'),
    (rb'<table:table-cell(?![^<>]*value-type) [^<>]*table:formula="[^"]*"[^<>]*/>',
     rb'<table:table-cell office:value-type="string" office:string-value="' + _UNSAVED + b'"/>'),
]  # fmt: skip
_COMPUTED_VALUE = re.compile(rb"(?:</f>|<f [^<>]*/>)<v>(?!0?</v>)")


def mended(data: bytes) -> bytes:
    archive = zipfile.ZipFile(io.BytesIO(data))
    rules = {part: _rules_for(archive, part) for part in archive.namelist()}
    if not any(rules.values()):
        return data
    with zipfile.ZipFile(stored := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, True, 1) as copy:
        for part in rules:
            with copy.open(part, "w") as stream:
                for text in _chunks(archive, part):
                    for pattern, replacement in rules[part]:
                        text = re.sub(pattern, replacement, text)
                    stream.write(text)
    return stored.getvalue()


def _rules_for(archive: zipfile.ZipFile, part: str) -> list[tuple[bytes, bytes]]:
    """Those that find something in this part."""
    if part == "content.xml":
        rules = _ODS
    elif "sheet" in part.lower() and part.endswith(".xml"):
        rules = [*_XLSX, _unsaved_formula(b"<v>0</v>")] if _has_zeros(archive, part) else _XLSX
    else:
        return []
    found = {rule for text in _chunks(archive, part) for rule in rules if re.search(rule[0], text)}
    return [rule for rule in rules if rule in found]


def _has_zeros(archive: zipfile.ZipFile, part: str) -> bool:
    """Some writers save 0 for every formula, and ask the spreadsheet to compute them on opening."""
    index = "xl/workbook.xml"
    if index not in archive.namelist() or b'fullCalcOnLoad="1"' not in archive.read(index):
        return False
    return not any(map(_COMPUTED_VALUE.search, _chunks(archive, part)))


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A part in pieces that end with a whole row, or failing that with a whole tag."""
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            text = rest + chunk
            row_end = text.rfind(b"row>")
            cut = row_end + 4 if row_end >= 0 else text.rfind(b">") + 1 or len(text)
            yield text[:cut]
            rest = text[cut:]
    yield rest
