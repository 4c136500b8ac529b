"""The column that says which period a count belongs to."""

from dataclasses import replace

import numpy as np
import pandas as pd

from queuemodels.quantities.time_units import SECONDS_IN
from queuemodels.records import vocabulary as words
from queuemodels.records.cells import numbers
from queuemodels.records.opening import A_MONDAY, DAY, Calendar
from queuemodels.records.options import Reading
from queuemodels.records.timestamps import Moments, moments
from queuemodels.support.fields import Array
from queuemodels.tables.table import Table

_HOUR = r"\d\d?(?:[:.h]\d\d){0,2} ?(?:[ap]m|h|uhr)?"
_RANGE = rf"(?i)^((?:.* )?{_HOUR}) ?(?:-|–|to|bis) ?{_HOUR}$"


def without_ends(column: pd.Series) -> pd.Series:
    """Periods such as "08:00-08:30" or "8-9" by their starts. "08:00-05:00" is left: an offset."""
    known = column[column != ""].iloc[:500]
    if not known.str.fullmatch(_RANGE).mean() > 0.8:
        return column
    if known.str.replace(r".*(?:-|–|to|bis) ?", "", regex=True).nunique() < min(3, len(known)):
        return column
    return column.str.replace(_RANGE, r"\1", regex=True)


def are_hours_of_the_day(values: Array) -> bool:
    """Whether numbers run through the hours of a day, or through some of them again and again."""
    values = values[~np.isnan(values)]
    hours = np.unique(values)
    if len(hours) < 6 or (hours % 1).any() or hours[0] < 0 or hours[-1] > 24:
        return False
    return bool(np.mean(np.diff(values) == 1) > 0.7 and (len(hours) == 24 or len(values) > 24))


def period_length(starts: Array) -> float | None:
    """The step between sorted, different times, if they lie on a grid and fill much of it."""
    gaps = np.diff(starts)
    if len(gaps) < 2:
        return None
    step = float(np.quantile(gaps, 0.5, method="lower"))
    if gaps.min() >= 28 * DAY and step <= 31 * DAY:
        return float(gaps[gaps < 32 * DAY].mean())  # months
    on_grid = (np.abs(gaps / step - np.round(gaps / step)) < 0.05) & (gaps > step / 2)
    return step if on_grid.mean() > 0.95 else None


def weekdays_named(column: pd.Series) -> Array | None:
    """From 0 for Monday, if the column names days of the week and no dates."""
    codes, texts = pd.factorize(column)
    if len(texts) > 50 or texts.str.contains(r"\d").any():
        return None
    days = np.array([words.weekday_in(text) for text in texts], float)[codes]
    return days if np.isfinite(days).mean() > 0.7 else None


def period_moments(
    table: Table, column: pd.Series, dates: pd.Series | None, reading: Reading
) -> Moments:
    """As ``moments``, but a number may be an hour of the day, or count the days or the weeks."""
    if dates is not None and (weekdays := weekdays_named(dates)) is not None:
        times = period_moments(table, column, None, replace(reading, time_zone=None))
        if times.is_time_only:
            clock = times.shown + DAY * (A_MONDAY + weekdays)
            return Moments(clock, clock, clock, True, calendar=Calendar.WEEKDAYS)
        return period_moments(table, column, None, reading)
    if dates is None and (weekdays := weekdays_named(column)) is not None:
        clock = DAY * (A_MONDAY + weekdays)
        return Moments(clock, clock, clock, True, calendar=Calendar.WEEKDAYS)
    column = without_ends(column)
    values = numbers(table, column, reading)
    if np.isnan(values).mean() > 0.5:
        return moments(table, column, dates, reading)
    is_hour = words.says(words.HOUR, column.name) or are_hours_of_the_day(values)
    unit = words.unit_in(column.name)
    if is_hour or (dates is not None and np.nanmax(values) <= 24):
        midnight = pd.Series("0:00", column.index, "str", name=column.name)
        days = moments(table, midnight, dates, replace(reading, time_zone=None)).instant
        clock = days + 3600 * values
        is_time_only = bool(dates is None and np.nanmax(clock) <= DAY)
        calendar = Calendar.NONE if dates is None else Calendar.DATES
        return Moments(clock, clock, clock, is_time_only, calendar=calendar)
    if unit in ("minute", "day", "week") and np.nanmax(values) < 30_000 and not reading.number_unit:
        clock = values * SECONDS_IN[unit]
        return Moments(clock, clock, clock)
    found = moments(table, column, dates, reading)
    if found.wall is None:
        return found
    # A spreadsheet's day number for 08:00 can fall just before it.
    return found._replace(instant=found.instant.round(), wall=found.wall.round())
