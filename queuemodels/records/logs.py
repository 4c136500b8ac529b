"""Arrivals from each of the ways in which people record them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted
from queuemodels.quantities.rounding import plain
from queuemodels.records import cells
from queuemodels.records import vocabulary as words
from queuemodels.records.columns import Records
from queuemodels.records.opening import A_MONDAY, DAY, Calendar, Opening
from queuemodels.records.periods import period_length
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.sample import tally
from queuemodels.records.timestamps import Moments
from queuemodels.records.wording import AboutOneRate, AboutOpeningHours, counted
from queuemodels.support.fields import Array

_MOST_MISSED = 7  # so many arrivals, or more, would not all stay away by chance


class ArrivalTimes(NamedTuple):
    clock: Array  # each row's time while open
    counts: Array
    wall: Array | None  # and on the local clock, if there is one
    unit_length: float  # of the results' unit, on those scales
    calendar: Calendar = Calendar.NONE


class PeriodCounts(NamedTuple):
    starts: Array
    counts: Array
    lengths: Array  # for which each was open
    period: float
    days: Array | None  # which day each lies in, if there is a clock
    unit_length: float
    calendar: Calendar


class Gaps(NamedTuple):
    lengths: Array
    counts: Array | None  # how often each occurred, if that is not once


Log = ArrivalTimes | PeriodCounts | Gaps


def read_log(records: Records) -> Log | None:
    """This comes before rows are dropped for their durations: a job with none still arrived."""
    chosen, times = records.selection, records.times
    if chosen.gap:
        return _from_gaps(records, chosen.gap)
    if not chosen.arrival or times is None:
        if chosen.count and words.says(words.ARRIVALS_COUNT, chosen.count):
            records.notes.append(
                f"{quoted(chosen.count)} counts arrivals, but no column has the times of their "
                "periods, so there is no arrival rate. Add such a column, and set `arrival` to it."
            )
        return None
    if chosen.weekday:
        return _from_weekday_columns(records, times)
    if chosen.count and (period := period_length(np.unique(times.instant[records.kept]))):
        return _from_periods(records, times, period)
    if records.has_only_dates and (chosen.hours or records.reading.model_unit):
        return _from_periods(records, times, DAY)
    counts = records.whole_counts()
    used = records.kept & (counts > 0)
    clock, wall = times.instant[used], None if times.wall is None else times.wall[used]
    if wall is not None and not chosen.opening.is_always:
        clock = chosen.opening.clock(wall)
    length = records.unit_length(times, chosen.arrival)
    return ArrivalTimes(clock, counts[used], wall, length, times.calendar)


def _from_periods(records: Records, times: Moments, period: float) -> PeriodCounts:
    shown, has_clock = times.shown[records.kept], times.wall is not None
    counts = np.ones(len(shown)) if records.counts is None else records.counts[records.kept]
    if has_clock:
        records.settle_unit("hour" if period < DAY else "day")
    if times.is_time_only and times.calendar != Calendar.DATES:
        starts, days = shown, shown // DAY + 7 * _times_seen_before(records, shown)
    else:
        instants, counts = tally(times.instant[records.kept], counts)
        starts = shown[np.unique(times.instant[records.kept], return_index=True)[1]]
        filled, counts = _fill_missing(records, instants, counts, period)
        starts = filled + np.interp(filled, instants, starts - instants)  # on the local clock
        days = starts // DAY
    opening, lengths = records.selection.opening, np.full(len(starts), period)
    if has_clock and period >= DAY:
        _check_opening_hours(records)
        first = starts + opening.hours[0] * 3600
        lengths = opening.clock(first + period) - opening.clock(first)
    elif has_clock:
        lengths *= opening.in_hours(starts) & opening.on_days(starts)
    used, length = lengths > 0, records.unit_length(times, records.selection.arrival)
    known_days = days[used] if has_clock else None
    return PeriodCounts(
        starts[used], counts[used], lengths[used], period, known_days, length, times.calendar
    )


def _times_seen_before(records: Records, times: Array) -> Array:
    """Without dates, a time that comes again belongs to another day."""
    before = pd.Series(times).groupby(times).cumcount().to_numpy()
    if before.any():
        records.notes.append(
            f"{quoted(records.selection.arrival)} has no dates, so rows for the same time were "
            f"taken as {plain(len(times) / (before == 0).sum(), 3)} different days. If they add up "
            "instead, set `date`."
        )
    return before


def _check_opening_hours(records: Records) -> None:
    if records.selection.hours:
        return
    cause = "The rows do not say in which hours of the day the arrivals came."
    if records.reading.model_unit:
        choices = {"9-17": "from 09:00 to 17:00", "0-24": "round the clock"}
        raise AmbiguityError(cause, "hours", choices, "the true opening hours")
    records.notes.append(
        AboutOpeningHours(f"{cause} They were spread over all 24. If you close, set `hours`.")
    )


def _fill_missing(
    records: Records, starts: Array, counts: Array, period: float
) -> tuple[Array, Array]:
    """Add the periods that have no row because nothing arrived, as a pivot table leaves them out.

    Others without a row were closed or not recorded: all of them, if the file has rows of 0.
    """
    missing = np.maximum(np.round(np.diff(starts) / period) - 1, 0).astype(int)
    expected = missing * np.maximum((counts[1:] + counts[:-1]) / 2, 1)
    empty = np.where((expected < _MOST_MISSED) & counts.all(), missing, 0)
    if empty.any():
        quiet = counted(empty.sum(), "quiet period")
        records.notes.append(f"{quiet} with no row were taken as 0 arrivals.")
    if (closed := (missing - empty).sum()) and records.selection.opening == Opening():
        lower = 1 - closed / (len(starts) + missing.sum())
        records.notes.append(
            AboutOneRate(
                f"{counted(closed, 'period')} with no row were left out, as closed or not "
                f"recorded. Round the clock, the rate would be {plain(lower, 3)} times as high."
            )
        )
    place_in_run = np.arange(empty.sum()) - np.repeat(np.cumsum(empty) - empty, empty) + 1
    added = np.repeat(starts[:-1], empty) + period * place_in_run
    return np.append(starts, added), np.append(counts, np.zeros(len(added)))


def _from_weekday_columns(records: Records, times: Moments) -> PeriodCounts:
    chosen, columns = records.selection, []
    weekdays: list[int] = []
    for name in chosen.weekday:
        if (weekday := words.weekday_in(name)) is None:
            raise InputError(f"{quoted(name)} does not name a day of the week. Check `weekday`.")
        if weekday in chosen.opening.days:
            # A second column for Monday is another week's.
            weekdays.append(weekday + 7 * sum(other % 7 == weekday for other in weekdays))
            columns.append(_counts_unless_closed(records, name))
    shown = times.shown[records.kept]
    period = period_length(np.unique(shown))
    if not (period and times.is_time_only):
        raise InputError(
            f"Beside a column for each weekday, {quoted(chosen.arrival)} needs evenly spaced times "
            "of day, such as 08:00, 08:30 and 09:00. Check `arrival`."
        )
    counts = np.array([column[records.kept] for column in columns])
    if not np.nansum(counts):
        raise InputError("No chosen day has any arrivals. Check `days` and `weekday`.")
    records.settle_unit("hour")
    weeks = _times_seen_before(records, shown) * (max(weekdays) // 7 + 1)
    days = A_MONDAY + np.array(weekdays)[:, None] + 7 * weeks
    used, length = ~np.isnan(counts), records.unit_length(times, chosen.arrival)
    starts, lengths = (days * DAY + shown % DAY)[used], np.full(used.sum(), period)
    return PeriodCounts(
        starts, counts[used], lengths, period, days[used], length, Calendar.WEEKDAYS
    )


def _counts_unless_closed(records: Records, name: str) -> Array:
    column = records.column(name)
    counts = cells.counts(records.table, column, records.reading)
    is_closed = cells.is_blank(column) | column.str.lower().isin(words.CLOSED).to_numpy()
    if (unread := records.kept & ~is_closed & ~((counts >= 0) & (counts < 1e12))).any():
        raise InputError(
            f"A count cannot be read: {cells.example(column, unread)}. Correct it, or empty it if "
            "you are closed then."
        )
    if (closed := (records.kept & is_closed).sum()) and counts[records.kept & ~is_closed].size:
        records.notes.append(f"{quoted(name)} has no count in {counted(closed, 'period')}: closed.")
    return counts


def _from_gaps(records: Records, name: str) -> Gaps:
    gaps = records.durations(name)
    first = np.arange(len(gaps)) == records.kept.argmax()
    # The first arrival may have no gap, and its row still has a duration.
    records.drop_unread(name, np.isnan(gaps) & ~first, "a duration")
    records.drop((gaps < 0) | (gaps > 1e15), "the gap is not from 0 to 1e15")
    used = records.kept & ~np.isnan(gaps)
    gaps, counts = gaps[used], records.whole_counts()[used]
    if not gaps @ counts > 0:
        raise InputError(f"No gap in {quoted(name)} is above 0. Check `gap`.")
    if records.selection.where:
        records.notes.append(
            "Gaps were taken to run from one kept row to the next. If they run from rows that "
            "`where` leaves out, the rate is too high."
        )
    if records.counts is None:
        return Gaps(gaps, None)
    records.notes.append("Each gap was taken to occur as often as its count says.")
    return Gaps(gaps, counts)
