"""How far a sheet's cells reach. The reader lays out the whole rectangle, however empty it is."""

from dataclasses import dataclass

from queuemodels.errors import InputError
from queuemodels.tables.table import HEAD_ROWS, MAX_CELLS, MAX_ROWS

_SMALL_AREA = 1_100_000
_AREA_PER_CELL = 20


@dataclass
class Extent:
    rows: int = 0
    columns: int = 0
    cells: int = 0  # that hold a value

    def include(self, row: int, column: int, cells: int = 1) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)
        self.cells += cells

    @property
    def area(self) -> int:
        return self.rows * self.columns


def check_extents(*sheets: Extent) -> None:
    """For the sheets that will be in memory together."""
    area, cells = sum(sheet.area for sheet in sheets), sum(sheet.cells for sheet in sheets)
    widest = max(sheets, key=lambda sheet: sheet.area, default=Extent())
    span = f"A sheet spans {widest.rows:,} rows and {widest.columns:,} columns"
    if area > max(_SMALL_AREA, _AREA_PER_CELL * cells):
        raise InputError(
            f"{span}, nearly all empty. Delete the stray cells far from the table (Ctrl+End "
            "finds them), or save the table as CSV."
        )
    if widest.rows > MAX_ROWS + HEAD_ROWS or area > MAX_CELLS:
        raise InputError(
            f"{span}, beyond the limit of a million rows or {MAX_CELLS:,} cells. Save the part "
            "that you need as CSV."
        )
