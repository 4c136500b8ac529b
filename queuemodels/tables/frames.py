"""Tables whose values have types: Parquet files, DataFrames and arrays."""

import datetime as dt
import io
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from queuemodels.errors import InputError
from queuemodels.tables.headers import column_names
from queuemodels.tables.table import TYPED, Table, check_shape, no_rows, tidy_text

MAX_UNPACKED = 300 * 1024 * 1024


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED:
        raise InputError(
            f"The file unpacks to over {MAX_UNPACKED >> 20} MB, which is the limit. "
            "Save the part that you need as CSV."
        )


def cell_text(cell: Any) -> str:
    if isinstance(cell, float):
        cell = float(cell)
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e15 else repr(cell)
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 6), 60)
        sign = "-" if cell < dt.timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(cell)


def from_memory(source: Any) -> Table:
    """A DataFrame, a Series, a mapping of columns, or an array of one or two dimensions."""
    refusal = InputError(
        "`source` must be a path, a file's bytes, a DataFrame, or an array of one or two "
        f"dimensions, not this {type(source).__name__}."
    )
    if not (isinstance(source, Mapping | Sequence) or hasattr(source, "__array__")):
        raise refusal
    try:
        frame = pd.DataFrame(source)
    except (ValueError, TypeError):
        raise refusal from None
    if isinstance(frame.index, pd.DatetimeIndex) or any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    check_shape(*frame.shape)
    if frame.empty:
        raise no_rows()
    is_unnamed = isinstance(frame.columns, pd.RangeIndex)
    header = ["" if is_unnamed else str(name) for name in frame.columns]
    names = column_names(header, [["cell"] * len(header)])
    cells = pd.DataFrame({name: _as_text(frame.iloc[:, i]) for i, name in enumerate(names)})
    cells.index += 1
    return Table(cells, TYPED, np.zeros(len(cells), bool))


def _as_text(column: pd.Series) -> pd.Series:
    column = column.reset_index(drop=True)
    if column.dtype.kind in "iufM" and not isinstance(column.dtype, pd.SparseDtype):
        text = pc.cast(pa.array(column), pa.string()).to_pandas()
    elif isinstance(column.dtype, pd.StringDtype):
        text = column
    else:
        text = column.astype(object).map(cell_text, na_action="ignore")
    return tidy_text(text.astype("str").fillna(""))


def from_parquet(data: bytes) -> Table:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(data))
        about = file.metadata
        check_shape(about.num_rows, about.num_columns)
        groups = [about.row_group(i) for i in range(about.num_row_groups)]
        check_unpacked(sum(group.total_byte_size for group in groups))
        # Lists and maps are no cells of a table, and could hold any number of values.
        flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        # A repeated text is stored once, so it is measured before it is written out.
        table = pq.ParquetFile(io.BytesIO(data), read_dictionary=flat).read(flat)
        check_unpacked(sum(_text_size(part) for column in table for part in column.chunks))
        frame = table.to_pandas()
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise InputError(
            "The Parquet file is damaged. Write it again, or save it as CSV."
        ) from None
    return from_memory(frame)


def _text_size(part: Any) -> int:
    if not pa.types.is_dictionary(part.type):
        return part.nbytes
    return pc.sum(pc.binary_length(part.dictionary).take(part.indices)).as_py() or 0
