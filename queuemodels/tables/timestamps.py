"""Columns of dates and times as moments."""

import datetime as dt
import re
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from queuemodels.errors import AmbiguityError, InputError, quoted
from queuemodels.support.fields import Array
from queuemodels.tables.cells import example, extract, numbers, plain_floats
from queuemodels.tables.files import Table
from queuemodels.tables.options import Reading

DAY = 86_400.0
_STAMP = (
    r"(?i)^(?:(?P<date>[^:]*?\d\.?),?(?:[ T_]+|$))?"
    r"(?:(?P<h>\d{1,2}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))? *"
    r"(?P<half>[ap]\.?m\.?)? *(?P<zone>[a-z]{1,4})? *(?:(?P<sign>[-+])(?P<zh>\d\d?):?(?P<zm>"
    r"\d\d)?)?)?$"
)
_ZONES = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "WEST": 1,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
    "MEZ": 1,
    "MESZ": 2,
    "EET": 2,
    "EEST": 3,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_UNIX_SECONDS = (4e8, 4e9)  # 1982 to 2096
_SERIAL_DAYS, _SERIAL_1970 = (30_000, 60_000), 25_569  # 1982 to 2064


class Moments(NamedTuple):
    """In seconds where there is a clock, and otherwise in the numbers' own unit."""

    instant: Array
    later: Array  # differs only in the hour that a clock change repeats
    wall: Array | None  # the local clock's reading; None for plain numbers
    is_time_only: bool = False  # the cells carry no date of their own


def moments(table: Table, column: pd.Series, dates: pd.Series | None, reading: Reading) -> Moments:
    sample = column[column != ""].iloc[:500]
    has_clock = (
        sample.str.contains(r":|\d[-/]\w+[-/]\d|\d\.\d+\.\d|\d [A-Za-z]{3}|[a-z]{3} \d").mean()
        > 0.5
    )
    if not has_clock and dates is None:
        return _from_numbers(numbers(table, column, reading), column, reading)
    parts = extract(column, _STAMP)
    hours, half = plain_floats(parts["h"]), parts["half"].str.lower().str[:1]
    hours = np.where(half == "", hours, hours % 12 + 12 * (half == "p").to_numpy())
    clock = 3600 * hours + 60 * plain_floats(parts["m"]) + plain_floats(parts["s"], "0")
    clock = np.where(clock <= DAY, clock, np.nan)
    has_date = (parts["date"] != "").to_numpy()
    is_time_only = has_date.mean() < 0.5
    if not is_time_only:
        # Spreadsheets leave out the time at midnight.
        wall = _days(parts["date"].rename(column.name), reading) + np.where(
            np.isnan(hours), 0, clock
        )
    elif dates is not None:
        wall = _days(extract(dates, _STAMP)["date"].rename(dates.name), reading) + clock
    else:
        wall = np.where(has_date, np.nan, clock)
    named = parts["zone"].str.upper().map(_ZONES).to_numpy(float) * 3600
    offset = 3600 * plain_floats(parts["zh"]) + 60 * plain_floats(parts["zm"], "0")
    offset = np.where(np.isnan(offset), named, np.where(parts["sign"] == "-", -offset, offset))
    stated = ~np.isnan(offset)
    if stated.any() and not reading.time_zone and (bare := ~stated & ~np.isnan(wall)).any():
        raise InputError(
            f"Only some times have a UTC offset: {example(column, bare)}. Give the time zone."
        )
    first, later = (np.where(stated, wall - offset, utc) for utc in _to_utc(wall, reading))
    if stated.any() and reading.time_zone:
        wall = _local(first, reading)
    return Moments(first, later, wall, is_time_only)


def _from_numbers(values: Array, column: pd.Series, reading: Reading) -> Moments:
    """Unix times, a spreadsheet's day numbers, or simply the time elapsed."""
    known = values[~np.isnan(values)]
    first, last = np.quantile(known, [0.01, 0.99]) if known.size else (0, 0)
    for scale in (1, 1e3):
        if _UNIX_SECONDS[0] < first / scale <= last / scale < _UNIX_SECONDS[1]:
            return Moments(values / scale, values / scale, _local(values / scale, reading))
    if _SERIAL_DAYS[0] < first <= last < min(_SERIAL_DAYS[1], first + 7_000) and (known % 1).any():
        if not reading.serial_dates:
            raise AmbiguityError(
                "These look like a spreadsheet's day numbers: "
                f"{example(column, ~np.isnan(values))}.",
                "serial_dates",
                {"yes": "they are dates", "no": "they are elapsed times"},
            )
        if reading.serial_dates == "yes":
            wall = np.round((values - _SERIAL_1970) * DAY, 2)
            return Moments(*_to_utc(wall, reading), wall)
    return Moments(values, values, None)


def _zone(reading: Reading) -> ZoneInfo:
    try:
        return ZoneInfo(reading.time_zone or "UTC")
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"Unknown time zone {quoted(reading.time_zone)}. Use a name such as Europe/Berlin."
        ) from None


def _index(seconds: Array) -> pd.DatetimeIndex:
    in_range = np.where(np.abs(seconds) < 9e9, seconds, np.nan)
    return pd.DatetimeIndex(pd.to_datetime(np.floor(in_range), unit="s"))


def _seconds(index: pd.DatetimeIndex, fraction_of: Array) -> Array:
    return (index - pd.Timestamp(0)).total_seconds().to_numpy() + fraction_of % 1


def _to_utc(wall: Array, reading: Reading) -> tuple[Array, Array]:
    """Both readings of each clock time; NaN for one that a clock change skipped."""
    if not reading.time_zone:
        return wall, wall
    naive, zone = _index(wall), _zone(reading)
    first, second = (
        _seconds(
            naive.tz_localize(
                zone, ambiguous=np.full(len(wall), summer), nonexistent="NaT"
            ).tz_convert(None),
            wall,
        )
        for summer in (True, False)
    )
    first, second = np.minimum(first, second), np.maximum(first, second)
    # In a log kept in order, the clock stepping back shows where the second pass begins.
    repeated = np.flatnonzero(first < second)
    for night in np.split(repeated, np.flatnonzero(np.abs(np.diff(wall[repeated])) > DAY) + 1):
        steps_back = np.flatnonzero(np.diff(wall[night]) < -900)
        if len(steps_back) == 1:
            first[night[steps_back[0] + 1 :]] = second[night[steps_back[0] + 1 :]]
    return first, second


def _local(instant: Array, reading: Reading) -> Array:
    return _seconds(
        _index(instant).tz_localize("UTC").tz_convert(_zone(reading)).tz_localize(None), instant
    )


def _days(dates: pd.Series, reading: Reading) -> Array:
    """Each date's midnight, in seconds. One order of day, month and year must fit the column."""
    codes, texts = pd.factorize(dates)
    if len(texts) > 100_000:
        raise InputError(f"Column {quoted(dates.name)} has too many different values to be dates.")
    orders = [reading.date_order] if reading.date_order else list(_ORDERS)
    read = {order: np.array([_day(text, order) for text in texts])[codes] for order in orders}
    most = max(np.isfinite(days).sum() for days in read.values())
    read = {order: days for order, days in read.items() if np.isfinite(days).sum() == most}
    first = next(iter(read.values()))
    differs = np.any([np.isfinite(first) & (days != first) for days in read.values()], axis=0)
    if differs.any():
        if "dmy" in read and re.fullmatch(r"\d+\.\d+\.\d+\.?", dates.iloc[differs.argmax()]):
            return read["dmy"]  # nobody writes the month first with dots
        raise AmbiguityError(
            f"The order of day and month is unclear: {example(dates, differs)}.",
            "date_order",
            {order: _ORDERS[order] for order in read},
        )
    return first


def _day(text: str, order: str) -> float:
    words = re.findall(r"[a-z]+|\d{1,8}", text.lower()[:60])
    digits = [word for word in words if word.isdigit()]
    named = [_MONTHS.index(word[:3]) + 1 for word in words if word[:3] in _MONTHS]
    if len(digits) == 1 and len(digits[0]) in (6, 8):
        cuts = (0, 4, 6, 8) if len(digits[0]) == 8 and order == "ymd" else (0, 2, 4, 8)
        digits = [digits[0][a:b] for a, b in zip(cuts, cuts[1:], strict=False)]  # noqa: RUF007
    elif digits and len(digits[0]) == 4:
        order = "ymd"
    elif named:
        order = "dmy"
    if named and len(digits) == 2:
        digits.insert(1, str(named[0]))
    if len(digits) != 3:
        return np.nan
    year, month, day = (digits[order.index(part)] for part in "ymd")
    full_year = int(year) if len(year) == 4 else (int(year) - 69) % 100 + 1969
    if len(year) not in (2, 4) or len(day) > 2 or not 1850 < full_year < 2200:
        return np.nan
    try:
        return (dt.date(full_year, int(month), int(day)) - dt.date(1970, 1, 1)).days * DAY
    except ValueError:
        return np.nan


def window_end(text: str, times: Moments) -> float:
    """One end of a time window, on the same scale as ``times.wall`` or the plain numbers."""
    try:
        if times.wall is None:
            return float(text)
        return (
            dt.datetime.fromisoformat(text).replace(tzinfo=None) - dt.datetime(1970, 1, 1)
        ).total_seconds()
    except ValueError:
        form = "a number" if times.wall is None else "a date such as 2025-03-31 or 2025-03-31 08:00"
        raise InputError(f"The time window needs {form}, not {quoted(text)}.") from None


def unit_length(times: Moments, reading: Reading) -> float:
    """How many of the moments' own units make one unit of the results."""
    return reading.seconds if times.wall is not None else 1 / reading.number_scale
