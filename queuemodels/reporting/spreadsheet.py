"""A day's plan and its shifts as an Excel workbook."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from queuemodels.reporting.wording import in_labels
from queuemodels.solving import Solution
from queuemodels.solving.day.tables import Columns, plan_columns, shift_columns

_COLUMN_WIDTH, _TEXT_WIDTH = 16, 120  # letters


def day_workbook(solution: Solution) -> bytes:
    from openpyxl import Workbook

    scenario, plan = solution.scenario, solution.day_plan
    assert plan is not None
    book = Workbook()
    book.remove(book.active)
    _add_sheet(book, "Plan", _rows(plan_columns(scenario, plan)), _COLUMN_WIDTH)
    if plan.shifts:
        _add_sheet(book, "Shifts", _rows(shift_columns(scenario, plan)), _COLUMN_WIDTH)
    notes = [in_labels(note, scenario) for note in solution.notes]
    lines = [scenario.name or "Summary", str(solution), *notes]
    _add_sheet(book, "Summary", [[line] for line in lines], _TEXT_WIDTH)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def _rows(columns: Columns) -> list[Sequence[Any]]:
    return [list(columns), *zip(*columns.values(), strict=True)]


def _add_sheet(book: Any, title: str, rows: Iterable[Sequence[Any]], width: int) -> None:
    from openpyxl.styles import Alignment, Font

    sheet = book.create_sheet(title)
    for down, row in enumerate(rows, 1):
        for across, value in enumerate(row, 1):
            cell = sheet.cell(down, across)
            if isinstance(value, str):
                cell.value = "".join(letter if letter.isprintable() else " " for letter in value)
                cell.data_type = "s"  # or text that starts with = would be a formula
                cell.alignment = Alignment(wrap_text=True, vertical="top")
            else:
                cell.value = value
                cell.number_format = "#,##0" if value is None or value % 1 == 0 else "#,##0.0#"
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = width
    sheet.freeze_panes = "A2"
