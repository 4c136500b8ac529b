"""Columns of text as numbers, durations and failure flags. NaN marks a cell that is not one."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from queuemodels.errors import quoted
from queuemodels.quantities.reading import seconds_in
from queuemodels.quantities.time_units import SECONDS_IN, UNIT_WORDS
from queuemodels.records.options import Reading
from queuemodels.records.questions import AmbiguityError
from queuemodels.support.fields import Array
from queuemodels.tables.table import MISSING, TYPED, Table

_EXPONENT = r"([eE][-+]?\d+)?"
_WITH_POINT = (
    rf"[-+]?(([0-9]+|[1-9][0-9]{{0,2}}(,[0-9]{{2,3}})*,[0-9]{{3}})(\.[0-9]*)?|\.[0-9]+){_EXPONENT}"
)
_WITH_COMMA = rf"[-+]?(([0-9]+|[1-9][0-9]{{0,2}}(\.[0-9]{{3}})+)(,[0-9]*)?|,[0-9]+){_EXPONENT}"
_CLOCK = (
    r"^(?P<sign>-?)(?:(?P<days>\d+) ?(?:days?,?|d) ?)?"
    r"(?P<a>\d+):(?P<b>[0-5]?\d)(?::(?P<c>[0-5]?\d(?:[.,]\d+)?))?$"
)


def extract(column: pd.Series, pattern: str) -> pd.DataFrame:
    """The pattern's named groups, with "" for an absent one. Far quicker than pandas' own."""
    found = pc.extract_regex(pa.array(column), pattern)
    parts = {f.name: pc.struct_field(found, f.name).fill_null("").to_pandas() for f in found.type}
    return pd.DataFrame(parts).set_axis(column.index)


def plain_floats(column: pd.Series, default: str = "nan") -> Array:
    """Cells that are already valid numbers, or empty."""
    text = pa.array(column.where(column != "", default).str.replace(",", "."))
    return np.array(pc.cast(text, pa.float64()))


def example(column: pd.Series, where: Array) -> str:
    at = int(np.argmax(where))
    return f"row {column.index[at]:,} of column {quoted(column.name)} has {quoted(column.iloc[at])}"


def is_missing(column: pd.Series) -> Array:
    return column.str.lower().isin(MISSING).to_numpy()


def is_error(column: pd.Series) -> Array:
    """Which cells hold a spreadsheet's error, such as #REF!."""
    errors = column.str.startswith(("#", "Err:")).to_numpy(copy=True)
    if errors.any():
        errors[errors] = column[errors].str.fullmatch(r"#\D+0?[!?]|#N/?[AVD]|Err:\d+|###+")
    return errors


def is_blank(column: pd.Series) -> Array:
    """Which cells hold nothing on purpose."""
    return is_missing(column) & ~is_error(column)


def without_running_marks(column: pd.Series) -> pd.Series:
    """Ages as they are, where "850+", "850*" or ">850" says that a unit was still running."""
    return column.str.replace(r"^[>≥]=? ?(\d)", r"\1", regex=True).str.replace(
        r"(\d) ?[+*]$", r"\1", regex=True
    )


def _tidy(column: pd.Series) -> pd.Series:
    text = column.str.replace("−", "-").str.replace(r"^'", "", regex=True)
    for _ in range(2):  # a second pass for groups that overlap the first's
        text = text.str.replace(r"(\d)[ '’](\d{3})", r"\1\2", regex=True)
    return text


def _marks(text: pd.Series) -> tuple[Array, Array]:
    """Which cells are valid with a decimal point, and which with a decimal comma."""
    return text.str.fullmatch(_WITH_POINT).to_numpy(), text.str.fullmatch(_WITH_COMMA).to_numpy()


def _evidence(point: Array, comma: Array) -> set[str]:
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def _decimal_mark(table: Table, text: pd.Series, point: Array, comma: Array) -> str:
    """The mark to assume for cells such as 1.234, which are valid both ways."""
    dotted, commaed = (point & comma & text.str.contains(m, regex=False).to_numpy() for m in ".,")
    seen = _evidence(point, comma)
    if not (dotted.any() or commaed.any()):
        return "."
    if not seen and table.delimiter == TYPED and not commaed.any():
        return "."
    if not seen:
        others = (_tidy(table.cells[name].iloc[:2000]) for name in table.cells)
        numeric = (marks for marks in map(_marks, others) if (marks[0] | marks[1]).mean() > 0.8)
        seen = set().union(*(_evidence(*marks) for marks in numeric))
    if len(seen) == 1:
        return seen.pop()
    # Decimals are not padded to three places (1,150) beside bare three-digit numbers (450).
    has_hundreds = text.str.fullmatch(r"\d{3}").any() and not text.str.fullmatch(r"\d{4,}").any()
    grouped = has_hundreds and text[dotted | commaed].str.endswith("0").any()
    if not seen and not commaed.any():
        if table.delimiter == "," or (table.delimiter == "" and not grouped):
            return "."
        if table.delimiter == ";" and grouped:
            return ","
    if not seen and not dotted.any() and grouped and table.delimiter != ";":
        return "."
    raise AmbiguityError(
        f"The decimal mark is unclear: {example(text, dotted | commaed)}.",
        "decimal",
        {".": "decimal point", ",": "decimal comma"},
    )


def numbers(table: Table, column: pd.Series, reading: Reading) -> Array:
    text = _tidy(column)
    point, comma = _marks(text)
    mark = reading.decimal or _decimal_mark(table, text, point, comma)
    point, comma = (point, comma & ~point) if mark == "." else (point & ~comma, comma)
    cleaned = text.str.replace(",", "").where(point, text.str.replace(".", "").where(comma, ""))
    values = plain_floats(cleaned)
    return np.where(np.isfinite(values), values, np.nan)


def durations(table: Table, column: pd.Series, reading: Reading) -> tuple[Array, str | None]:
    """Lengths of time in the results' unit, and that unit if the cells themselves fixed it."""
    values = numbers(table, column, reading) * reading.number_scale
    rest = np.isnan(values)
    if not rest.any():
        return values, None
    others = column[rest]
    seconds, worded = _worded_seconds(table, others, reading)
    seconds, unit = (
        np.fmax(seconds, _clock_seconds(others, reading)),
        reading.unit or reading.number_unit,
    )
    if np.isnan(seconds).all():
        return values, None
    if unit is None and not rest.all() and (values[~rest] != 0).any():
        raise AmbiguityError(
            f"Some cells have a unit and some do not: {example(column, ~rest)}.",
            "number_unit",
            {name: f"plain numbers are {name}s" for name in SECONDS_IN},
        )
    unit = unit or worded or "second"
    values[rest] = seconds / SECONDS_IN[unit]
    return values, unit


def _worded_seconds(table: Table, column: pd.Series, reading: Reading) -> tuple[Array, str | None]:
    """Cells such as "90 min" or "1 h 30 min", and the unit that most of them begin with.

    The first number is read by itself, because its decimal mark depends on the whole column.
    """
    pattern = r"^(?P<number>[^a-z:]*\d) ?(?P<unit>[a-z]+)\.?(?P<rest>(?: ?\d.*[a-z]\.?)?)$"
    parts = extract(column.str.lower(), pattern)
    units = parts["unit"].map(UNIT_WORDS)
    if units.isna().all():
        return np.full(len(column), np.nan), None
    amounts = numbers(table, parts["number"].rename(column.name), reading)
    codes, rests = pd.factorize(parts["rest"].where(units.notna(), ""))
    more = np.array([seconds_in(rest.strip()) if rest else 0 for rest in rests])[codes]
    return amounts * units.map(SECONDS_IN).to_numpy(float) + more, units.mode()[0]


def _clock_seconds(column: pd.Series, reading: Reading) -> Array:
    # A spreadsheet exports a duration of over a day as a date in January 1900.
    column = column.str.replace(r"^1900-01-(\d\d)[ T]", r"\1d ", regex=True)
    parts = extract(column.str.replace(r"^1899-12-3[01][ T]", "", regex=True), _CLOCK)
    a, b, c = (plain_floats(parts[name]) for name in "abc")
    is_short = ~np.isnan(a) & np.isnan(c)
    if is_short.any() and not reading.clock:
        raise AmbiguityError(
            f"A duration has only two parts: {example(column, is_short)}.",
            "clock",
            {"h:mm": "hours and minutes", "m:ss": "minutes and seconds"},
        )
    seconds = (3600 * a + 60 * b + np.nan_to_num(c)) / np.where(
        is_short & (reading.clock == "m:ss"), 60, 1
    )
    return (seconds + 86_400 * plain_floats(parts["days"], "0")) * np.where(
        parts["sign"] == "-", -1, 1
    )


def counts(table: Table, column: pd.Series, reading: Reading) -> Array:
    """Numbers of things. Among whole numbers, "1,200" is twelve hundred."""
    with_digits = column[column.str.contains(r"\d")]
    are_whole = with_digits.str.fullmatch(r"\d{1,3}|[1-9]\d{0,2}(,\d{3})+").all()
    if are_whole and not reading.decimal and not with_digits.str.contains(",").all():
        column = column.str.replace(",", "")
    return numbers(table, column, reading)
