"""How large a table may be."""

from queuemodels.errors import InputError

MAX_ROWS = 1_000_000
MAX_COLUMNS = 200
MAX_CELLS = 20_000_000
MAX_UNPACKED = 300 * 1024 * 1024
HEAD_ROWS = 200  # the header must be among so many filled rows


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"The file has over {MAX_ROWS:,} rows, which is the limit. Use a shorter period."
        )
    if columns > MAX_COLUMNS:
        raise InputError(
            f"The file has over {MAX_COLUMNS} columns, which is the limit. Remove some."
        )
    if rows * columns > MAX_CELLS:
        raise InputError(f"The file has over {MAX_CELLS:,} cells. Remove columns you do not need.")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED:
        raise InputError(
            f"The file unpacks to over {MAX_UNPACKED >> 20} MB, which is the limit. "
            "Save the part that you need as CSV."
        )
