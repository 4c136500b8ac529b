"""Files as people save them give the same rows as a clean one, or a question."""

import datetime as dt
import io
import zipfile

import numpy as np
import openpyxl
import pytest

import queuemodels as qm
from queuemodels.records import samples
from queuemodels.records.guessing import guess_layout
from queuemodels.tables.files import read_table

HOURS, FAILED = [450.0, 1150.5, 2070.25, 12000.0, 3.5], [True, False, True, False, True]
CLEAN = (
    "hours,status,place\n450,1,Köln\n1150.5,0,Köln\n2070.25,1,Nîmes\n12000,0,Köln\n3.5,1,Nîmes\n"
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def flags(yes, no):
    return CLEAN.replace(",1,", f",{yes},").replace(",0,", f",{no},")


def workbook(rows, before=()):
    book = openpyxl.Workbook()
    book.active.title = "Cover"
    for row in before:
        book.active.append(row)
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


ROWS = [
    ["Fans"],
    [],
    [None, "Hours", "Status"],
    *([None, h, f] for h, f in zip(HOURS, FAILED, strict=True)),
]
SAVED = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": GERMAN,
    "declared separator": "sep=;\n" + GERMAN,
    "dotted thousands": GERMAN.replace("1150", "1.150").replace("12000", "12.000"),
    "spaced thousands": GERMAN.replace("1150", "1\u202f150").replace("12000", "12 000"),
    "comma thousands": CLEAN.replace("1150.5", '"1,150.5"').replace("12000", '"12,000"'),
    "title": "Fan report, 2024\nExported,2024-05-01\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n1", "\n\n,,\n1"),
    "header case": CLEAN.replace("hours,status", " HOURS , Status"),
    "spaces": CLEAN.replace(",", " , "),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "line break in a cell": CLEAN.replace("Köln", '"Köln\nSüd"'),
    "full-width digits": CLEAN.replace("450", "４５０"),
    "a semicolon in a text": CLEAN.replace("Nîmes\n12", "A &amp; 7;3\n12"),
    "total": CLEAN + "15674.25,1,Total\n",
    "words": flags("Failed", "censored"),
    "booleans": flags("TRUE", "false"),
    "yes and no": flags("yes", "No"),
    "t and f": flags("T", "F"),
    "f and s": flags("F", "S"),
    "floats": flags("1.0", "0.0"),
    "workbook": workbook(ROWS),
}


def as_bytes(data):
    return data if isinstance(data, bytes) else data.encode()


def times(text, **options):
    return qm.fit(as_bytes(text), "t", **options).sample.time.tolist()


@pytest.mark.parametrize("name", SAVED)
def test_the_same_rows_however_they_are_saved(name):
    sample = qm.fit(as_bytes(SAVED[name]), "hours", "status").sample
    assert (sample.time.tolist(), sample.failed.tolist()) == (HOURS, FAILED)
    guesses = guess_layout(read_table(as_bytes(SAVED[name])), {}).columns
    assert {key: name.lower() for key, name in guesses.items()} == {
        "time": "hours",
        "event": "status",
    }


def test_a_sheet_can_be_chosen():
    data = workbook([["t"], [1], [2], [3]], before=[["t"], [7], [8], [9]])
    assert (times(data), times(data, sheet="data")) == ([7, 8, 9], [1, 2, 3])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("t\n0,5\n1,25\n3", {}, [0.5, 1.25, 3]),
        ("t\n1.234\n2.345", {}, [1.234, 2.345]),
        ('t,x\n450,a\n"1,150",b', {}, [450, 1150]),
        ("t;x\n450;a\n1.150;b", {}, [450, 1150]),
        ("t;x\n1,234;0,5\n2,345;0,7", {}, [1.234, 2.345]),
        ("t;x\n1.234;a\n2.345;b", {"decimal": ","}, [1234, 2345]),
        (
            't\n0:01:30\n26:00:00.5\n"1 day, 0:00:01"',
            {},
            [90, 93600.5, 86401],
        ),
        ("t\n1:30:00\n0:15:00", {"unit": "hour"}, [1.5, 0.25]),
        ("t\n1:30\n0:15", {"clock": "m:ss"}, [90, 15]),
        ("t\n2 h\n30 min\n1.5h", {}, [2, 0.5, 1.5]),
        ("t\n90\n30", {"unit": "minute", "number_unit": "second"}, [1.5, 0.5]),
        (
            workbook([["t"], [dt.time(0, 1, 30)], [dt.timedelta(hours=26)], [dt.time(0, 0, 5)]]),
            {},
            [90, 93600, 5],
        ),
    ],
    ids=range(12),
)
def test_numbers_and_durations(text, options, expected):
    assert times(text, **options) == pytest.approx(expected)


MOMENTS = [dt.datetime(2025, 3, 3) + dt.timedelta(hours=h) for h in (0, 12.5, 23.75, 60, 290.25)]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%y %H:%M",
        "%d-%b-%Y %H:%M",
        "%a, %d %b %Y %H:%M:%S +0100",
        "%B %d, %Y %I:%M%p",
        "%Y%m%d;%H:%M:%S",
        "%d/%m/%Y;%H:%M",
    ],
)
def test_dates_and_times_in_any_order(form):
    header, date = ("day;at;x", "day") if ";" in form else ("at;x", None)
    text = "\n".join([header, *(f"{moment:{form}};a" for moment in MOMENTS[::-1])])
    gaps = qm.fit(text.encode(), arrival="at", date=date, unit="hour").arrivals.gaps
    assert gaps == pytest.approx([12.5, 11.25, 36.25, 230.25])


def test_a_spreadsheets_day_numbers():
    data = b"at\n45719.25\n45719.5\n45720.5"
    with pytest.raises(qm.InputError, match="`serial_dates`"):
        qm.fit(data, arrival="at")
    assert qm.fit(data, arrival="at", serial_dates="yes", unit="hour").arrivals.gaps.tolist() == [
        6,
        24,
    ]


def test_dates_in_a_workbook():
    data = workbook([["at"], *([moment] for moment in MOMENTS)])
    assert qm.fit(data, arrival="at", unit="hour").arrivals.gaps == pytest.approx(
        [12.5, 11.25, 36.25, 230.25]
    )


@pytest.mark.parametrize(
    ("rows", "options", "minutes"),
    [
        ("2025-03-30 01:50+01:00,2025-03-30 03:10+02:00", {}, 20),
        ("2025-03-30 01:50,2025-03-30 03:10", {"time_zone": "Europe/Berlin"}, 20),
        ("2025-10-26 02:50,2025-10-26 02:10", {"time_zone": "Europe/Berlin"}, 20),
        ("2025-10-26 02:50 CEST,2025-10-26 02:10 CET", {}, 20),
        ("23:50:00,0:10:00", {}, 20),
        ("2025-01-01 23:50:00,0:10:00", {}, 20),
        ("1735689600,1735690800", {}, 20),
    ],
)
def test_spans_across_midnight_and_clock_changes(rows, options, minutes):
    result = qm.fit(f"a,b\n{rows}\n{rows}".encode(), start="a", end="b", unit="minute", **options)
    assert result.sample.time.tolist() == [minutes] * 2


@pytest.mark.parametrize(
    ("text", "options", "question"),
    [
        ("t;x\n1.234;a\n2.345;b", {"time": "t"}, r"row 2 of column 't' has '1\.234'.*`decimal`"),
        ('t,x\n"1,234",a\n"2,345",b', {"time": "t"}, "`decimal`"),
        ("t\n1:30\n2:15", {"time": "t"}, "`clock`"),
        ("t\n01/02/2025 10:00\n03/02/2025 10:00", {"arrival": "t"}, "`date_order` to 'dmy'"),
        ("t,censored\n1,1\n2,0", {"time": "t", "event": "censored"}, "`failed_value`"),
        ("t,e\n1,1\n2,2\n3,2", {"time": "t", "event": "e"}, "`failed_value`"),
        ("t,e\n1,1\n2,2\n3,1", {"time": "t", "event": "e"}, "`failed_value`"),
        ("t,t\n1,1\n2,2", {"time": "t"}, "Several columns"),
        ("hours\n1\n2", {"time": "hour"}, "Did you mean 'hours'"),
        ('t,x\n1,a\n2,"b\n3,c', {"time": "t"}, "Row 3 opens a quotation mark"),
        ("t\n", {"time": "t"}, "no rows"),
        ("", {"time": "t"}, "empty"),
        ("t,x\n1,a\n2,b", {"time": "x"}, "row 2 of column 'x' has 'a'"),
        (b"PK\x03\x04broken", {"time": "t"}, "cannot be read"),
        (b"\xd0\xcf\x11\xe0old", {"time": "t"}, "save it as xlsx"),
    ],
    ids=range(15),
)
def test_a_question_or_a_cause(text, options, question):
    with pytest.raises(qm.InputError, match=question):
        qm.fit(as_bytes(text), **options)


def test_every_row_is_accounted_for():
    text = "t,kind\n1,a\n,a\n\nsoon,a\n-2,a\n0,a\n3,b\n4,5,a\n6,A\n7,a\n"
    result = qm.fit(text.encode(), "t", where={"kind": "a"})
    assert result.sample.time.tolist() == [1, 6, 7]
    assert sorted(np.concatenate([group.rows for group in result.left_out])) == [3, 5, 6, 7, 8, 9]
    assert len(result.left_out) == 6


def test_a_time_window():
    text = "\n".join(["at", *map(str, MOMENTS)]).encode()
    assert qm.fit(text, arrival="at", window=("2025-03-03 01:00", "2025-03-14")).rows_used == 3


def test_limits():
    with pytest.raises(qm.InputError, match="50 MB"):
        qm.fit(b"1\n" * 27_000_000, "t")
    with pytest.raises(qm.InputError, match="1,000,000 rows"):
        qm.fit(b"t\n" + b"1\n" * 1_100_000, "t")
    with zipfile.ZipFile(
        bomb := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        archive.writestr("xl/workbook.xml", b" " * 320_000_000)
    with pytest.raises(qm.InputError, match="unpacks to over"):
        qm.fit(bomb.getvalue(), "t")
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD900000"] = "t", 1
    book.save(sparse := io.BytesIO())
    with pytest.raises(qm.InputError, match="A sheet spans"):
        qm.fit(sparse.getvalue(), "t")


@pytest.mark.parametrize("kind", samples.KINDS)
def test_samples_read_as_guessed(kind):
    table = read_table(data := samples.sample_file(kind))
    assert data.startswith(b"Generated")
    assert set(guess_layout(table, {}).columns.values()) == set(table.cells.columns)
    watch = {"since": "2023-01-01", "as_of": "2025-01-01", "after_failure": "new"}
    result = qm.fit(samples.sample_file(kind), **(watch if kind == "failure_log" else {}))
    assert all("gave up" in group.reason for group in result.left_out)
