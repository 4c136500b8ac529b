"""Tables whose values have types: Parquet files, DataFrames and arrays.

Such a table often has far more in it than a fit needs. A column that is too large, or cannot be
turned into text, stands in the way only if it is one of those ``wanted``.
"""

import io
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from queuemodels.errors import InputError, quoted
from queuemodels.tables import limits
from queuemodels.tables.headers import column_names
from queuemodels.tables.names import fold
from queuemodels.tables.table import TYPED, Table, no_rows, tidy_text
from queuemodels.tables.values import UNREADABLE, cell_text

_FAULTS = (pa.ArrowException, OSError, ValueError, LookupError, TypeError, OverflowError)


def from_memory(source: Any, wanted: Collection[str] = ()) -> Table:
    """A DataFrame, a Series, a mapping of columns, or an array of one or two dimensions."""
    refusal = InputError(
        "`source` must be a path, an open file, a file's bytes, a DataFrame, or an array of one "
        f"or two dimensions, not this {type(source).__name__}."
    )
    if not (isinstance(source, Mapping | Sequence) or hasattr(source, "__array__")):
        raise refusal
    try:
        frame = pd.DataFrame(source)
    except (ValueError, TypeError):
        raise refusal from None
    if isinstance(frame.index, pd.DatetimeIndex) or any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    is_unnamed = isinstance(frame.columns, pd.RangeIndex)
    header = ["" if is_unnamed else str(name) for name in frame.columns]
    return _table(header, len(frame), wanted, lambda at: frame.iloc[:, at])


def from_parquet(data: bytes, wanted: Collection[str] = ()) -> Table:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(io.BytesIO(data))
        # Lists and maps are no cells of a table, and could hold any number of values.
        flat = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        # A repeated text is stored once, so it is measured before it is written out.
        file = pq.ParquetFile(io.BytesIO(data), read_dictionary=flat)
        stored = _stored_sizes(file.metadata)
    except _FAULTS:
        raise InputError(
            "The Parquet file is damaged. Write it again, or save it as CSV."
        ) from None
    used = 0

    def column(at: int) -> pd.Series:
        nonlocal used
        limits.check_unpacked(used + stored.get(flat[at], 0))
        values = file.read([flat[at]]).column(0)
        size = sum(map(_text_size, values.chunks))
        limits.check_unpacked(used + size)
        used += size
        return values.to_pandas()

    return _table(flat, file.metadata.num_rows, wanted, column)


def _stored_sizes(about: Any) -> dict[str, int]:
    sizes: dict[str, int] = {}
    for group in map(about.row_group, range(about.num_row_groups)):
        for part in map(group.column, range(group.num_columns)):
            name = part.path_in_schema
            sizes[name] = sizes.get(name, 0) + part.total_uncompressed_size
    return sizes


def _text_size(part: Any) -> int:
    if not pa.types.is_dictionary(part.type):
        return part.nbytes
    return pc.sum(pc.binary_length(part.dictionary).take(part.indices)).as_py() or 0


def _table(
    header: list[str], rows: int, wanted: Collection[str], column: Callable[[int], pd.Series]
) -> Table:
    folded, notes = set(map(fold, wanted)), []
    needed = [at for at, name in enumerate(header) if fold(name) in folded]
    places = list(range(len(header)))
    if needed and (len(header) > limits.MAX_COLUMNS or rows * len(header) > limits.MAX_CELLS):
        places = needed
        notes.append("The table is so large that only the columns you named were looked at.")
    limits.check_shape(rows, len(places))
    if not (rows and places):
        raise no_rows()
    given = column_names([header[at] for at in places], [["cell"] * len(places)])
    names, cells = dict(zip(places, given, strict=True)), {}
    for at in sorted(places, key=lambda at: at not in needed):
        try:
            cells[at] = _as_text(column(at))
        except _FAULTS as fault:
            is_too_large = isinstance(fault, InputError)
            if is_too_large and (at in needed or len(places) == 1):
                raise
            why = "is too large" if is_too_large else "has values that cannot be read"
            notes.append(f"Column {quoted(names[at])} {why}, and was left out.")
            cells[at] = pd.Series(UNREADABLE, range(rows), "str")
    frame = pd.DataFrame({names[at]: cells[at] for at in places})
    frame.index += 1
    return Table(frame, TYPED, np.zeros(rows, bool), tuple(notes))


def _as_text(column: pd.Series) -> pd.Series:
    column = column.reset_index(drop=True)
    if column.dtype.kind in "iufM" and not isinstance(column.dtype, pd.SparseDtype):
        text = pc.cast(pa.array(column), pa.string()).to_pandas()
    elif isinstance(column.dtype, pd.StringDtype):
        text = column
    else:
        text = column.astype(object).map(cell_text, na_action="ignore")
    return tidy_text(text.astype("str").fillna(""))
