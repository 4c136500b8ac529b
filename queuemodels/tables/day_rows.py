"""A day as a table of text, as it is typed or pasted from a spreadsheet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, repeat
from typing import Any, NamedTuple

from queuemodels.errors import InputError, quoted
from queuemodels.quantities.dimensions import TIME, Dimension, count
from queuemodels.quantities.time_units import Unit
from queuemodels.quantities.units import Scale
from queuemodels.scenario.core import Scenario, reader_of, units_of
from queuemodels.scenario.day import MAX_PERIODS, WEEKDAYS, minutes_in, period_starts

_DAY = 1440  # minutes
# A time of day, perhaps after a weekday, and perhaps the start of a span.
_START = re.compile(
    r"(?:(?:day|week) \d+,\s*)?(?:(?P<weekday>[a-z]{3,9})[\s,]*)?"
    r"(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::00)?\s*(?:(?P<half>[ap])\.?m\.?)?(?:\s*[-–].*)?"
)
_SAYS_HANDLING = re.compile(r"aht|handl|talk|duration|seconds|minutes", re.IGNORECASE)
_SAYS_ROSTER = re.compile(r"roster|staff|agents|servers|fte", re.IGNORECASE)


class DayRow(NamedTuple):
    start: str = ""
    arrivals: str = ""
    servers: str = ""
    handling: str = ""


class _Start(NamedTuple):
    weekday: int | None
    minute: int

    def __str__(self) -> str:
        day = "" if self.weekday is None else f"{WEEKDAYS[self.weekday][:3]} "
        return f"{day}{self.minute // 60:02}:{self.minute % 60:02}"


def handling_scale(scenario: Scenario) -> Scale:
    """The unit of a plain number in the last column."""
    return units_of(scenario).scale(
        TIME, "system.service_rate", 1 / scenario.system["service_rate"]
    )


def rows_of(scenario: Scenario) -> list[DayRow]:
    if (day := scenario.day) is None:
        return []
    blank, scale = [""] * len(day["arrival_rates"]), handling_scale(scenario)
    columns = (
        period_starts(day, scenario.time_unit),
        [f"{rate * day['period']:.10g}" for rate in day["arrival_rates"]],
        [str(servers) for servers in day.get("servers", blank)],
        [f"{scale.shown(1 / rate):.10g}" for rate in day.get("service_rates", ())] or blank,
    )
    return [DayRow(*cells) for cells in zip(*columns, strict=True)]


def read_rows(rows: Sequence[DayRow], scenario: Scenario, period: float) -> dict[str, Any] | None:
    """The keys of a day that the table gives; None if it is empty.

    Times of day in the first column set the start, and take the place of ``period``.
    """
    numbered = _periods_among(rows, scenario)
    if not numbered:
        return None
    timing, places = _timing(numbered, scenario, period)
    size, has_roster = places[-1] + 1, any(row.servers for _, row in numbered)
    arrivals, servers, speeds = [0.0] * size, [0.0] * size, [scenario.system["service_rate"]] * size
    for place, (number, row) in zip(places, numbered, strict=True):
        arrivals[place] = _cell(scenario, row.arrivals, count("jobs"), f"Row {number}: arrivals")
        if has_roster and (row.servers or arrivals[place]):
            where = f"Row {number}: the roster"
            servers[place] = _cell(scenario, row.servers, count("servers"), where)
        if row.handling:
            where, unit = f"Row {number}: the handling time", handling_scale(scenario).unit
            # Reports give 0 for a period in which nothing was handled.
            if time := _cell(scenario, row.handling, TIME, where, unit):
                speeds[place] = 1 / time
    return timing | {
        "arrival_rates": [number / timing["period"] for number in arrivals],
        "servers": servers if has_roster else None,
        "service_rates": speeds if any(row.handling for _, row in numbered) else None,
    }


def _periods_among(rows: Sequence[DayRow], scenario: Scenario) -> list[tuple[int, DayRow]]:
    """The rows with their numbers, but for a heading and any empty ones at the end."""
    numbered = [(at, DayRow(*map(str.strip, row))) for at, row in enumerate(rows, 1)]
    for number, row in numbered:
        if any("\n" in cell or "\t" in cell for cell in row):
            raise InputError(
                f"Row {number} has several cells pasted into one. Click a cell just once, so that "
                "it is selected but not open, and paste again."
            )
    if numbered and _is_heading(numbered[0][1]):
        numbered = numbered[1:]
    while numbered and not any(numbered[-1][1][1:]):
        _check_start_is_no_number(*numbered.pop(), scenario)
    if len(numbered) > MAX_PERIODS:
        raise InputError(f"The table has over {MAX_PERIODS:,} rows. Use longer periods.")
    return numbered


def _is_heading(row: DayRow) -> bool:
    if not row.arrivals[:1].isalpha() or _START.fullmatch(row.start.lower()):
        return False
    for cell, pattern, column in (
        (row.servers, _SAYS_HANDLING, "handling time"),
        (row.handling, _SAYS_ROSTER, "roster"),
    ):
        if pattern.search(cell):
            raise InputError(
                f"The column headed {quoted(cell)} looks like the {column}, but is not in that "
                "column of the table. Clear it, and paste it there."
            )
    return True


def _check_start_is_no_number(number: int, row: DayRow, scenario: Scenario) -> None:
    if minutes_in(scenario.time_unit) and re.fullmatch(r"[\d.,]+", row.start):
        raise InputError(
            f"Row {number} has {quoted(row.start)} as its time, and no arrivals. Paste a single "
            "column of numbers under the arrivals, not under “From”."
        )


def _cell(
    scenario: Scenario, text: str, dimension: Dimension, where: str, unit: Unit | None = None
) -> float:
    if not text:  # skipping it would move every later number to the wrong period
        raise InputError(f"{where} must not be empty. Give 0 if there are none.")
    reader = replace(reader_of(scenario), in_a_box=True)
    value = reader.read(text, dimension, where, line_unit=unit).value
    if value < 0:
        raise InputError(f"{where} must be 0 or more, not {quoted(text)}.")
    return value


def _timing(
    numbered: Sequence[tuple[int, DayRow]], scenario: Scenario, period: float
) -> tuple[dict[str, Any], list[int]]:
    """The day's period and start, and each row's place among its periods."""
    unit = minutes_in(scenario.time_unit)
    if not unit or _has_the_same_times([row for _, row in numbered], scenario):
        return {"period": period}, list(range(len(numbered)))
    if not numbered[0][1].start:
        raise InputError(f"Row {numbered[0][0]} has no time, though later rows do. Give it one.")
    starts = [_read_start(number, row.start) if row.start else None for number, row in numbered]
    first, second = starts[0], starts[1] if len(starts) > 1 else None
    assert first is not None
    step, places = _minutes_between(first, second) if second else round(period * unit), [0]
    for (number, row), found in zip(numbered[1:], starts[1:], strict=True):
        place = places[-1] + 1
        skipped = _periods_skipped(_later(first, place * step), found, step) if found else 0
        if skipped is None:
            raise InputError(
                f"Row {number} is from {quoted(row.start)}, so the times are not evenly "
                "spaced. Give 0 for a period without arrivals, and delete any rows that are left "
                "over from before a paste."
            )
        places.append(place + skipped)
    return {"period": step / unit if second else period, "start": str(first)}, places


def _has_the_same_times(rows: Sequence[DayRow], scenario: Scenario) -> bool:
    """Whether each row's time is empty, or the one that the table was shown with."""
    shown = chain((row.start for row in rows_of(scenario)), repeat(""))
    return all(row.start in ("", was) for row, was in zip(rows, shown, strict=False))


def _periods_skipped(expected: _Start, found: _Start, step: int) -> int | None:
    """The rows of a week may leave out its closed nights. None for any other gap."""
    gap = _minutes_between(expected, found)
    is_a_night = (
        None not in (found.weekday, expected.weekday)
        and gap < 3 * _DAY
        and found.weekday != _later(expected, -step).weekday
    )
    if not step or gap % step or (gap and not is_a_night):
        return None
    return gap // step


def _read_start(number: int, text: str) -> _Start:
    if found := _START.fullmatch(text.lower()):
        name, hour = found["weekday"], int(found["hour"])
        if found["half"]:
            hour = hour % 12 + (12 if found["half"] == "p" else 0)
        days = [at for at, day in enumerate(WEEKDAYS) if name and day.lower().startswith(name)]
        if hour < 24 and (days or not name):
            return _Start(days[0] if days else None, 60 * hour + int(found["minute"]))
    raise InputError(
        f"Row {number}: {quoted(text)} is not a time of day. Write it like 08:00 or Mon 08:00, or "
        "leave the first column empty."
    )


def _later(start: _Start, minutes: int) -> _Start:
    days, minute = divmod(start.minute + minutes, _DAY)
    return _Start(None if start.weekday is None else (start.weekday + days) % 7, minute)


def _minutes_between(earlier: _Start, later: _Start) -> int:
    if earlier.weekday is None or later.weekday is None:
        return (later.minute - earlier.minute) % _DAY
    return ((later.weekday - earlier.weekday) * _DAY + later.minute - earlier.minute) % (7 * _DAY)
