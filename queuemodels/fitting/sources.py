"""From a file, or a table in memory, to its fit."""

import datetime as dt
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from queuemodels.errors import InputError, quoted
from queuemodels.fitting.results import FitResult
from queuemodels.records.keywords import checked, reading_with, selection_with
from queuemodels.records.options import COLUMNS, PRINCIPAL
from queuemodels.records.questions import AmbiguityError

if TYPE_CHECKING:
    from queuemodels.tables.table import Table

Moment = str | float | dt.date
Values = str | float | Iterable[str | float]


def fit(
    source: str | os.PathLike[str] | bytes | Mapping[str, ArrayLike] | ArrayLike,
    time: str | None = None,
    event: str | None = None,
    entry: str | None = None,
    *,
    running: str | None = None,
    start: str | None = None,
    end: str | None = None,
    as_of: Moment | None = None,
    lower: str | None = None,
    upper: str | None = None,
    arrival: str | None = None,
    date: str | None = None,
    gap: str | None = None,
    count: str | None = None,
    case: str | None = None,
    case_time: str | None = None,
    wait: str | None = None,
    outcome: str | None = None,
    failed_value: Values | None = None,
    gave_up: Values | None = None,
    where: Mapping[str, Any] | None = None,
    window: Sequence[Moment | None] | None = None,
    hours: Sequence[float] | None = None,
    skip_gaps: bool | None = False,
    unit: str | None = None,
    number_unit: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    clock: str | None = None,
    serial_dates: str | None = None,
    time_zone: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    header_row: int | None = None,
) -> FitResult:
    """Fit distributions to the durations in a table, and a rate to its arrivals.

    Without a column of durations or arrivals, the columns are guessed. Where a table can be read
    in two ways, an ``InputError`` names the keyword that settles it.

    Parameters
    ----------
    source : path, bytes, DataFrame, mapping of columns or array
        A file may be CSV, TSV, gzipped, xlsx, xls, ods or Parquet.
    time : str
        The column of durations, or of ages at failure or when last seen.
    event : str
        The column that says whether each failed or is still running.
    entry : str
        The column of ages at which observation began.
    running : str
        In place of ``event``, the column of the ages of units still running. With ``count``, which
        then counts the failures, the column of how many were last seen running at that ``time``.
    start, end : str
        Columns of times, in place of ``time``.
    as_of : date, str or number
        When the records were taken. Rows with no ``end`` were still running then.
    lower, upper : str
        Columns of the last age seen running, and of the age when found failed.
    arrival, gap : str
        The column of arrival times, or of the gaps between arrivals.
    date : str
        The column of dates, where they are apart from the times.
    count : str
        The column that says how many units, or arrivals, a row stands for.
    case : str
        The column of case numbers, where a case has several rows.
    case_time : {"sum", "longest"}
        How durations combine, where they differ between the rows of a case.
    wait, outcome : str
        Columns of waits in the queue and of how each ended, from which patience is fitted.
    failed_value, gave_up : value or list of values
        What marks a failure in ``event``, and a caller who gave up in ``outcome``.
    where : mapping
        Keep the rows that have these values in these columns.
    window, hours : pair
        Keep the rows between two times, and between two hours of the day.
    skip_gaps : bool
        Leave nights and other long gaps out of the arrival rate.
    unit, number_unit : {"second", "minute", "hour", "day", "week", "year"}
        The unit of the results, and that of plain numbers if it is another.
    decimal, date_order, clock, serial_dates : str
        "." or ","; "dmy", "mdy" or "ymd"; "h:mm" or "m:ss"; and "yes" if 45719.5 is a date.
    time_zone : str
        Such as "Europe/Berlin", for clock changes and zone abbreviations.
    sheet, encoding : str
        A workbook's sheet, and a text file's encoding.
    header_row : int
        The row of column names, or 0 if there is none.

    Examples
    --------
    >>> ages = 900 * np.random.default_rng(1).weibull(3, 500)
    >>> table = {"hours": np.minimum(ages, 1000), "failed": ages < 1000}
    >>> lives = qm.fit(table, time="hours", event="failed")
    >>> round(lives.distribution("weibull").shape)
    3
    """
    given = checked({name: value for name, value in locals().items() if name != "source"})
    # These load pandas, which the rest of the package starts without.
    from queuemodels.fitting.fits import fit_table
    from queuemodels.tables.files import read_table

    reading_with(given)  # refuse a misspelt choice before reading a large file
    expected = time or arrival or start or upper or gap or wait
    table = read_table(source, sheet, encoding, header_row, [expected] if expected else [])
    guessed = {} if any(map(given.get, PRINCIPAL)) else _guess(table, given)
    options = guessed | given
    try:
        result = fit_table(table, selection_with(options), reading_with(options))
    except AmbiguityError as doubt:
        raise _with_guess(doubt, guessed) from None
    return replace(result, guessed=guessed)


def _guess(table: "Table", given: Mapping[str, Any]) -> dict[str, str]:
    from queuemodels.records.guessing import guess_layout

    guess = guess_layout(table, given)
    units = {"number_unit": guess.number_unit} if guess.number_unit else {"unit": guess.unit}
    found = {name: x for name, x in (guess.columns | units).items() if x and name not in given}
    if guess.question:
        raise _with_guess(guess.question, found)
    if not any(map(guess.columns.get, PRINCIPAL)):
        raise InputError(
            "No column looks like durations or arrival times. Name one with `time` or `arrival`, "
            f"from: {', '.join(map(quoted, table.cells.columns[:40]))}."
        )
    return found


def _with_guess(doubt: AmbiguityError, guessed: Mapping[str, str]) -> AmbiguityError:
    """The question, with what was guessed: an answer may turn the guessing off."""
    if columns := [f"`{name}` {quoted(guessed[name])}" for name in COLUMNS if name in guessed]:
        doubt.args = (f"{doubt} The guess so far: {', '.join(columns)}.",)
    return doubt
