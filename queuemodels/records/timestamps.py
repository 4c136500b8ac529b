"""Columns of dates and times as moments."""

import datetime as dt
import itertools
import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from queuemodels.errors import InputError, quoted
from queuemodels.records.cells import example, extract, numbers, plain_floats
from queuemodels.records.opening import DAY, Calendar
from queuemodels.records.options import Reading
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.vocabulary import says
from queuemodels.records.zones import NOT_ZONES, NUMERIC, check_marks, offset_hours, zone_named
from queuemodels.support.fields import Array
from queuemodels.tables.names import unaccented
from queuemodels.tables.table import Table

_STAMP = (
    r"(?i)^(?:(?P<date>[^:]*?\d\.?),?(?:[ T_]+|$))?"
    r"(?:(?P<h>\d{1,2}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:[.,]\d+)?))? *"
    r"(?P<half>[ap]\.?m\.?)? *(?P<zone>[a-z]{1,5})? *(?:(?P<sign>[-+])(?P<zh>\d\d?):?(?P<zm>"
    r"\d\d)?)?)?$"
)
# Other ways to write a date and a time, each with its rewriting.
_DATE = r"^\[?(\d{1,4}[-/.][\pL\d]{1,9}[-/.]\d{2,4})"
_RESPELLINGS = (
    (_DATE + r"[-: T]+(\d\d?)[.:](\d\d)[.:](\d\d)([^\]]*)\]?$", r"\1 \2:\3:\4\5"),
    (_DATE + r"[-: T]+(\d\d?)[.:h](\d\d)($|[^\d:])", r"\1 \2:\3\4"),
    (r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)(\d\d)($|\D)", r"\1 \2:\3:\4\5"),
    (r"^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일] ?", r"\1-\2-\3 "),
    (r"^(\d\d?)h(\d\d)$", r"\1:\2"),
    (r"(?i)(^| )(\d\d?) ?([ap]m)$", r"\1\2:00 \3"),
)
# How each month begins in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "jan|ene|gen", "fe[bv]", "ma[re]|mrz|mrt|maa", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "se[pt]", "o[cktu]t", "nov", "d[ei][cz]",
)  # fmt: skip
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_UNIX_SECONDS = (4e8, 4e9)  # 1982 to 2096
SERIAL_DAYS, _SERIAL_1970 = (30_000, 60_000), 25_569  # 1982 to 2064


class Moments(NamedTuple):
    """In seconds where there is a clock, and otherwise in the numbers' own unit."""

    instant: Array
    later: Array  # differs only in the hour that a clock change repeats
    wall: Array | None  # the local clock's reading; None for plain numbers
    is_time_only: bool = False  # the cells carry no date of their own
    marks: frozenset[str] = frozenset()  # how the cells name their zones
    calendar: Calendar = Calendar.NONE
    is_utc: bool = False  # ``wall`` is, for want of a local zone

    @property
    def shown(self) -> Array:
        return self.instant if self.wall is None else self.wall


def respelt(column: pd.Series) -> pd.Series:
    """The column with its times in the form that ``_STAMP`` reads."""
    sample = pa.array(_sample(column))
    for pattern, usual in _RESPELLINGS:
        if not (rewritten := pc.replace_substring_regex(sample, pattern, usual)).equals(sample):
            whole = pc.replace_substring_regex(pa.array(column), pattern, usual).to_pandas()
            column, sample = whole.set_axis(column.index).rename(column.name), rewritten
    return column.str.rstrip()


def _sample(column: pd.Series) -> pd.Series:
    with_digits = column[column.str.contains(r"\d")]
    return with_digits.iloc[:: len(with_digits) // 500 + 1]


def moments(table: Table, column: pd.Series, dates: pd.Series | None, reading: Reading) -> Moments:
    column = respelt(column)
    clock_like = r":|\d[-/][^-/]+[-/]\d|\d\.\d+\.\d|\d\.? [^\d ]{3}|[^\d ]{3}\.? \d"
    if not _sample(column).str.contains(clock_like).mean() > 0.5 and dates is None:
        return _from_numbers(numbers(table, column, reading), column, reading)
    parts = extract(column, _STAMP)
    hours, half = plain_floats(parts["h"]), parts["half"].str.lower().str[:1]
    hours = np.where(half == "", hours, hours % 12 + 12 * (half == "p").to_numpy())
    clock = 3600 * hours + 60 * plain_floats(parts["m"]) + plain_floats(parts["s"], "0")
    clock = np.where(clock <= DAY, clock, np.nan)
    has_date = (parts["date"] != "").to_numpy()
    is_time_only = bool(has_date.sum() < (has_date | ~np.isnan(hours)).sum() / 2)
    if not is_time_only:
        # Spreadsheets leave out the time at midnight.
        wall = _days(parts["date"].rename(column.name), reading) + np.where(
            np.isnan(hours), 0, clock
        )
    elif dates is not None:
        wall = _days(extract(respelt(dates), _STAMP)["date"].rename(dates.name), reading) + clock
    else:
        wall = np.where(has_date, np.nan, clock)
    offset, marks = _offsets(parts, wall, reading)
    stated = ~np.isnan(offset)
    first, later = (np.where(stated, wall - offset, utc) for utc in _to_utc(wall, reading))
    if stated.any() and reading.time_zone:
        wall = _local(first, reading)
    calendar = Calendar.NONE if is_time_only and dates is None else Calendar.DATES
    is_utc = bool(stated.any() and not reading.time_zone and not offset[stated].any())
    return Moments(first, later, wall, is_time_only, marks, calendar, is_utc)


def _offsets(parts: pd.DataFrame, wall: Array, reading: Reading) -> tuple[Array, frozenset[str]]:
    """Seconds ahead of UTC where the cells say, and the ways in which they say it."""
    offset = 3600 * plain_floats(parts["zh"]) + 60 * plain_floats(parts["zm"], "0")
    offset = np.where(parts["sign"] == "-", -offset, offset)
    names = parts["zone"].str.upper()
    names = names.mask(names.isin(NOT_ZONES), "").where(np.isnan(offset), NUMERIC)
    marks = frozenset(names[~np.isnan(wall)].unique())
    check_marks(marks, reading.time_zone)
    if abbreviations := marks - {"", NUMERIC}:
        year = 1970 + int(np.nanmedian(wall) // (365.25 * DAY))
        hours = {name: offset_hours(name, reading.time_zone, year) for name in abbreviations}
        offset = np.where(np.isnan(offset), 3600 * names.map(hours).to_numpy(float), offset)
    return offset, marks


def _from_numbers(values: Array, column: pd.Series, reading: Reading) -> Moments:
    """Unix times, a spreadsheet's day numbers, or simply the time elapsed."""
    known = values[~np.isnan(values)]
    first, last = np.quantile(known, [0.01, 0.99]) if known.size else (0, 0)
    for scale in (1, 1e3):
        if _UNIX_SECONDS[0] < first / scale <= last / scale < _UNIX_SECONDS[1]:
            instant, is_utc = values / scale, not reading.time_zone
            wall = _local(instant, reading)
            return Moments(instant, instant, wall, calendar=Calendar.DATES, is_utc=is_utc)
    # Whole numbers are more likely hours run, unless the user speaks of dates.
    has_times = last < first + 7_000 and (known % 1).any()
    is_named = says("date$|datum$", str(column.name))
    speaks_of_dates = is_named or reading.serial_dates or re.match(r"\d{4}-", reading.as_of or "")
    if SERIAL_DAYS[0] < first <= last < SERIAL_DAYS[1] and (has_times or speaks_of_dates):
        if not reading.serial_dates:
            raise AmbiguityError(
                "These look like a spreadsheet's day numbers: "
                f"{example(column, ~np.isnan(values))}.",
                "serial_dates",
                {"yes": "they are dates", "no": "they are elapsed times"},
            )
        if reading.serial_dates == "yes":
            wall = np.round((values - _SERIAL_1970) * DAY, 2)
            return Moments(*_to_utc(wall, reading), wall, calendar=Calendar.DATES)
    return Moments(values, values, None)


def _index(seconds: Array) -> pd.DatetimeIndex:
    in_range = np.where(np.abs(seconds) < 9e9, seconds, np.nan)
    return pd.DatetimeIndex(pd.to_datetime(np.floor(in_range), unit="s"))


def _seconds(index: pd.DatetimeIndex, fraction_of: Array) -> Array:
    return (index - pd.Timestamp(0)).total_seconds().to_numpy() + fraction_of % 1


def _to_utc(wall: Array, reading: Reading) -> tuple[Array, Array]:
    """Both readings of each clock time; NaN for one that a clock change skipped."""
    if not reading.time_zone:
        return wall, wall
    naive, zone = _index(wall), zone_named(reading.time_zone)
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
        _index(instant)
        .tz_localize("UTC")
        .tz_convert(zone_named(reading.time_zone))
        .tz_localize(None),
        instant,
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


def _named_month(words: list[str]) -> int | None:
    """The last such word, because a weekday may come first: "mardi" is not March."""
    months = (
        n for word in words[::-1] for n, stem in enumerate(_MONTHS, 1) if re.match(stem, word)
    )
    return next(months, None)


def _date_parts(text: str, order: str) -> tuple[list[str], str]:
    """Its numbers, and their order: as given, unless a full year or a month's name shows it."""
    words = re.findall(r"[a-z]+|\d{1,8}", unaccented(text[:60].lower()))
    digits = [word for word in words if word.isdigit()]
    if len(digits) == 1 and len(digits[0]) in (6, 8):  # written without separators
        cuts = (0, 4, 6, 8) if len(digits[0]) == 8 and order == "ymd" else (0, 2, 4, 8)
        return [digits[0][start:end] for start, end in itertools.pairwise(cuts)], order
    if len(digits) == 2 and (month := _named_month(words)):
        digits, order = [digits[0], str(month), digits[1]], "dmy"
    return digits, "ymd" if digits and len(digits[0]) == 4 else order


def _day(text: str, order: str) -> float:
    if re.fullmatch(r"[345][0-9]{4}([.,]0)?", text):  # a spreadsheet's day number
        return (int(text[:5]) - _SERIAL_1970) * DAY
    digits, order = _date_parts(text, order)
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


def moment_given(text: str, times: Moments, option: str) -> float:
    """An option's moment, on the same scale as ``times.wall`` or the plain numbers."""
    try:
        if times.wall is None:
            return float(text)
        return (
            dt.datetime.fromisoformat(text).replace(tzinfo=None) - dt.datetime(1970, 1, 1)
        ).total_seconds()
    except ValueError:
        form = "a number" if times.wall is None else "a date such as 2025-03-31 or 2025-03-31 08:00"
        raise InputError(f"`{option}` needs {form}, not {quoted(text)}.") from None


def moment_text(moment: float, times: Moments) -> str:
    """A moment as ``moment_given`` reads it."""
    if times.wall is None:
        return f"{moment:.15g}"
    shown = dt.datetime(1970, 1, 1) + dt.timedelta(seconds=float(np.ceil(moment)))
    return str(shown).removesuffix(" 00:00:00")
