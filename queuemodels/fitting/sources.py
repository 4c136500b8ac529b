"""From a file, or a table in memory, to its fit."""

import datetime as dt
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from queuemodels.fitting.results import FitResult
from queuemodels.records.keywords import checked, reading_with, selection_with
from queuemodels.records.options import COLUMNS, PRINCIPAL, names_in
from queuemodels.records.questions import AmbiguityError

if TYPE_CHECKING:
    from scipy.stats import CensoredData

Moment = str | float | dt.date
Values = str | float | Iterable[str | float]


def fit(
    source: "str | os.PathLike[str] | IO[Any] | Mapping[str, ArrayLike] | ArrayLike | CensoredData",
    time: str | None = None,
    event: str | ArrayLike | None = None,
    entry: str | ArrayLike | None = None,
    *,
    layout: str | None = None,
    plus: str | Iterable[str] | None = None,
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
    weekday: Iterable[str] | None = None,
    period_time: str | None = None,
    asset: str | None = None,
    assets: int | None = None,
    after_failure: str | None = None,
    since: Moment | None = None,
    case: str | None = None,
    case_time: str | None = None,
    wait: str | None = None,
    outcome: str | None = None,
    failed_value: Values | None = None,
    gave_up: Values | None = None,
    where: Mapping[str, Any] | None = None,
    window: Sequence[Moment | None] | None = None,
    hours: Sequence[float] | None = None,
    days: str | Iterable[str] | None = None,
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
    in two ways, an ``InputError`` names the keyword that settles it, and the answer adds to the
    guess.

    Parameters
    ----------
    source : path, open file, bytes, DataFrame, mapping of columns, array or CensoredData
        A file may be CSV, TSV, gzipped, xlsx, xls, ods or Parquet.
    time : str
        The column of durations, or of ages at failure or when last seen.
    event : str or array
        The column that says whether each failed or is still running (right-censored), or that
        names its kind of censoring. Beside an array of durations, the flags themselves.
    entry : str or array
        The column of ages at which observation began (left truncation), or the ages themselves.
    layout : str
        What one row is, where the guess asks.
    plus : str or list of str
        Columns of further parts of each duration, such as hold and wrap-up time.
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
    weekday : list of str
        Columns of counts, each for the weekday that its header names.
    period_time : {"mean", "total"}
        Whether a duration beside a period's count is that of one job or of all.
    asset : str
        The column of assets, where each row is an event in an asset's history. The events are
        given by age (``time``), by the time since the last (``gap``) or by date (``arrival``).
    assets : int
        How many assets there are, with those that never failed.
    after_failure : {"new", "old"}
        Whether a failed asset is replaced, or patched and as old as before.
    since : date, str or number
        When the watch over the assets began. It is also the start of ``window``.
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
        Keep the rows between two times, and between two hours of the day. Beside daily totals,
        ``hours`` are the opening hours.
    days : str or list of str
        Keep the rows on these weekdays, such as "mon-fri".
    skip_gaps : bool
        Leave nights and other long gaps out of the arrival rate.
    unit, number_unit : {"second", "minute", "hour", "day", "week", "month", "year"}
        The unit of the results, and that of plain numbers. These are otherwise in the unit that
        their header names, or failing that in ``unit``.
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
    >>> qm.fit([310, 480, 900, 950], event=[True, True, False, False]).reading
    '4 units: 2 failed, 2 still running.'
    """
    keywords = {name: value for name, value in locals().items() if name != "source"}
    return fit_source(source, keywords)


def fit_source(source: Any, keywords: Mapping[str, Any]) -> FitResult:
    """``fit``, which also takes the fields of ``Reading`` that are not for users."""
    # These load pandas, which the rest of the package starts without.
    from queuemodels.fitting.fits import fit_table
    from queuemodels.records.arrays import as_columns
    from queuemodels.records.completing import guessed_keywords
    from queuemodels.tables.files import read_table

    source, keywords = as_columns(source, keywords)
    given = checked(keywords)
    reading_with(given)  # refuse a misspelt choice before reading a large file
    named = names_in({key: given[key] for key in (*PRINCIPAL, *COLUMNS) if given.get(key)})
    opening = {key: given[key] for key in ("sheet", "encoding", "header_row") if key in given}
    wanted = [*named, *given.get("where", ())] if any(map(given.get, PRINCIPAL)) else []
    table = read_table(source, **opening, wanted=wanted)
    guessed = guessed_keywords(table, given)
    options = guessed | given
    try:
        result = fit_table(table, selection_with(options), reading_with(options))
    except AmbiguityError as doubt:
        raise doubt.with_guess(guessed) from None
    return replace(result, guessed=guessed)
