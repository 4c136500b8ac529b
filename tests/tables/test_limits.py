"""Files past a limit are refused, and no odd cell or unused column stands in the way."""

import gzip
import io
import json
import re
import struct
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import queuemodels as qm
from queuemodels.tables.files import read_table
from queuemodels.tables.values import UNSAVED
from tests.records.test_files import FOLDER

HEADERS = b"t," + b",".join(b"c%d" % i for i in range(199))
ROW = (
    '<table:table-row table:number-rows-repeated="{}"><table:table-cell office:value-type="float" '
    'office:value="2" table:number-columns-repeated="{}"/></table:table-row>'
)
TEXT_ROW = (
    '<table:table-row table:number-rows-repeated="{}"><table:table-cell '
    'office:value-type="string"><text:p>{}</text:p></table:table-cell></table:table-row>'
)
EMPTY = (
    '<table:table-row table:number-rows-repeated="{}">'
    '<table:table-cell table:number-columns-repeated="1024"/></table:table-row>'
)


def parquet(table):
    pq.write_table(table, stored := io.BytesIO())
    return stored.getvalue()


def one_text_many_times():
    return pa.DictionaryArray.from_arrays(pa.repeat(0, 40_000), ["x" * 10_000])


def rewritten(archive, part, pattern, text):
    with zipfile.ZipFile(archive) as old, zipfile.ZipFile(stored := io.BytesIO(), "w") as new:
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, re.sub(pattern, text.encode(), content) if part in name else content)
    return stored.getvalue()


def ods(rows):
    return rewritten(
        FOLDER / "minutes.ods", "content", b"<table:table-row>.*</table:table-row>", rows
    )


def xlsx_with(row):
    book = openpyxl.Workbook()
    for value in "t", 1, 2:
        book.active.append([value])
    book.save(stored := io.BytesIO())
    return rewritten(stored, "sheet1", b"(?=</sheetData>)", row)


def xls_with(kind, start):
    """A stored workbook with the start of one number's record, in row 6, written over."""
    data = bytearray((FOLDER / "minutes.xls").read_bytes())
    at = re.search(rb"(\x7e\x02\x0a|\x03\x02\x0e)\x00\x05\x00\x00\x00", data).start()
    data[at : at + 2], data[at + 4 : at + 4 + len(start)] = struct.pack("<H", kind), start
    return bytes(data)


def test_too_many_scenarios():
    one = json.dumps(qm.preset("startup").to_dict())
    with pytest.raises(qm.InputError, match="over 10,000 scenarios"):
        qm.load_all(f"[{','.join([one] * 10_001)}]".encode())
    with pytest.raises(qm.InputError, match="objects and lists"):
        qm.load_all(b"[" + b"{}," * 2_000_000 + b"{}]")


def test_a_dash_is_standard_input(monkeypatch):
    scenario = qm.preset("startup")
    piped = io.TextIOWrapper(io.BytesIO(json.dumps(scenario.to_dict()).encode("utf-16")))
    monkeypatch.setattr("sys.stdin", piped)
    assert qm.load("-") == scenario


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lambda: HEADERS + b"\n" * 1_000_000, "no rows"),
        (lambda: b"t\n1" + b"," * 40_000_000 + b"\n2", "Line 2 has over 500,000 characters"),
        (lambda: gzip.compress(b"1\n" * 30_000_000, 1), "unpacks to over 50 MB"),
        (lambda: gzip.compress(b"t\n1\n2")[:-9], "damaged"),
        (lambda: parquet(pa.table({"t": pa.repeat(1.0, 1_000_001)})), "1,000,000 rows"),
        (lambda: parquet(pa.table({"t": one_text_many_times()})), "unpacks to over 300 MB"),
        (lambda: b"PAR1 not really PAR1", "damaged"),
        (lambda: ods(ROW.format(1, 1) + ROW.format(1_000_000, 200)), "A sheet spans"),
        (lambda: ods(ROW.format(1, 1) + EMPTY.format(900_000) + ROW.format(1, 60)), "stray"),
        (lambda: xls_with(0x27E, struct.pack("<HH", 65_535, 255)), "stray"),
        (lambda: xlsx_with("<row r='900000'>" + "<c><v>1</v></c>" * 60 + "</row>"), "stray"),
        (lambda: xlsx_with("<row r='4'><c t='n' r='XFD900000'><v>1</v></c></row>"), "stray"),
    ],
    ids=range(12),
)
def test_refused(data, cause):
    with pytest.raises(qm.InputError, match=cause):
        qm.fit(data(), "t")


def test_empty_space_is_no_obstacle():
    spaced = HEADERS + b"\n1\n" + b"\n" * 1_000_000 + b"2\n"
    assert qm.fit(spaced, "t").sample.time.tolist() == [1, 2]
    assert qm.fit(ods(ROW.format(3, 1) + EMPTY.format(1_048_000))).rows_used == 3
    assert qm.fit(xlsx_with("<row r='900000'><c r='XFD900000' s='0'/></row>"), "t").rows_used == 2


def test_error_cells_in_the_other_workbooks():
    error = (
        '<table:table-row><table:table-cell office:value-type="float" office:value="0" '
        'calcext:value-type="error"><text:p>#REF!</text:p></table:table-cell></table:table-row>'
    )
    in_xls = xls_with(0x205, struct.pack("<HHHBB", 5, 0, 0, 23, 1))
    for data in ods(ROW.format(3, 1) + error), in_xls:
        (left_out,) = qm.fit(data).left_out
        assert "spreadsheet error, such as '#REF!'" in left_out.reason


def test_shared_text_counts_towards_the_limit():
    """One text of 30,000 characters, shown in 11,000 cells, is 330 MB."""
    with pytest.raises(qm.InputError, match=r"unpacks to over 300 MB|fit in .* MB"):
        qm.fit(ods(TEXT_ROW.format(11_000, "x" * 30_000)))


def test_a_reader_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr("queuemodels.tables.workbooks.MAX_SECONDS", 0)
    with pytest.raises(qm.InputError, match="seconds to read"):
        qm.fit(xlsx_with(""), "t")


def test_a_refused_sheet_does_not_stand_in_the_way_of_another():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD900000"] = "notes", 1
    sheet = book.create_sheet("Data")
    for value in "t", 1, 2:
        sheet.append([value])
    book.save(stored := io.BytesIO())
    assert qm.fit(stored.getvalue(), "t", sheet="Data").rows_used == 2


@pytest.mark.parametrize("form", ["yyyy-mm-dd", "[h]:mm"])
@pytest.mark.parametrize("value", [-1e20, -1e12, -1e8, -7e5, -99_999, 3e6, 1e9, 1.7e12, 1e20])
def test_an_impossible_date_spoils_only_its_own_cell(form, value):
    book = openpyxl.Workbook()
    for row in ("t", "seen"), (1, 45_000), (2, value), (3, 45_000):
        book.active.append(row)
    book.active["B3"].number_format = form
    book.save(stored := io.BytesIO())
    assert qm.fit(stored.getvalue(), "t").sample.time.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('<c r="A4"><f>A3+1</f><v/></c>', UNSAVED),
        ('<c r="A4" s="0" t="n"><f>A3+1</f></c>', UNSAVED),
        ('<c r="A4"><f t="shared" si="0"/><v></v></c>', UNSAVED),
        ('<c r="A4"><f>A3+1</f><v>0</v></c>', UNSAVED),
        ('<c r="A4"><f>A3+1</f><v>3</v></c>', "3"),
        ('<c r="A4" t="str"><f>""</f><v></v></c>', "2"),
    ],
)
def test_a_formula_with_no_saved_value_is_not_an_empty_cell(cell, text):
    assert read_table(xlsx_with(f'<row r="4">{cell}</row>')).cells["t"].iloc[-1] == text


@pytest.mark.parametrize(
    "other",
    [
        one_text_many_times(),
        pa.repeat(pa.scalar(2**62, pa.timestamp("ms", "Europe/Berlin")), 40_000),
        pa.repeat(pa.scalar(2**30, pa.date32()), 40_000),
        pa.repeat(b"\xff\xfe", 40_000),
        pa.repeat([1, 2], 40_000),
    ],
    ids=range(5),
)
def test_parquet_is_not_refused_for_a_column_that_is_not_used(other):
    data = parquet(pa.table({"other": other, "minutes": pa.repeat(2.0, 40_000)}))
    assert qm.fit(data, "minutes").rows_used == 40_000


def test_nor_is_a_dataframe():
    wide = pd.DataFrame({"t": [1, 2, 3]} | {f"c{i}": 0 for i in range(300)})
    odd = pd.DataFrame({"t": [1, 2, 3], "x": pd.Series(["\ud800", 10**5000, None], dtype=object)})
    for frame in wide, odd:
        assert qm.fit(frame, "t").sample.time.tolist() == [1, 2, 3]


@pytest.mark.parametrize("quote", ["", '"'])
def test_a_long_cell_is_not_an_open_quotation_mark(quote):
    data = f"t,note\n1,{quote}{'x' * 140_000}{quote}\n2,b\n3,c".encode()
    assert qm.fit(data, "t").sample.time.tolist() == [1, 2, 3]
