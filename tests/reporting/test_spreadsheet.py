"""A day's plan as a workbook."""

import io

from openpyxl import load_workbook

import queuemodels as qm
from queuemodels.reporting.spreadsheet import day_workbook
from tests.days import AFTER_A_PEAK


def test_numbers_are_numbers_and_a_users_text_is_text():
    changes = {
        "name": "=1+1\x07",
        "words": {"server": "nurse"},
        "day.shifts": [30],
        "day.start": "23:15",
    }
    solution = qm.solve(AFTER_A_PEAK.replace(changes))
    book = load_workbook(io.BytesIO(day_workbook(solution)))
    header, *periods = book["Plan"].values
    assert [row[header.index("Nurses")] for row in periods] == solution.day_plan.servers
    assert [row[:3] for row in book["Shifts"].values][1:] == [
        ("23:30", "00:00", 30),
        ("23:45", "00:15", 30),
    ]
    assert (book["Summary"]["A1"].value, book["Summary"]["A1"].data_type) == ("=1+1 ", "s")
    assert "Shift from" in qm.report(solution)
