"""A day, or a week: an arrival rate for each of some periods of equal length."""

import math
import re
from collections.abc import Mapping
from typing import Any

from queuemodels.errors import InputError, Offer, quoted, unknown
from queuemodels.models import MODELS
from queuemodels.models.framework.base import Model
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.quantities.rounding import plain
from queuemodels.quantities.time_units import SECONDS_IN, real_unit
from queuemodels.scenario.entries import Entries
from queuemodels.support.fields import NON_NEGATIVE, POSITIVE, Domain, check_keys, check_list

MAX_PERIODS = 2_016  # a week, five minutes at a time
MAX_SHIFT_LENGTHS = 12
STEADY, EXACT = "steady", "exact"
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
REMOVE_DAY = Offer("Remove the day", {"day": None})

Day = Mapping[str, Any]

DAY_DIMENSIONS = {"period": TIME, "arrival_rates": RATE, "service_rates": RATE, "shifts": TIME}
_OPTIONAL_KEYS = ("method", "repeats", "start", "service_rates", "servers", "shifts")
_MINUTES_A_DAY = 1440
_START = re.compile(r"(?P<weekday>[a-z]{3,9})?[\s,]*(?:(?P<hour>\d\d?):(?P<minute>[0-5]\d))?")


def read_day(model: Model, raw: object, entries: Entries) -> dict[str, Any] | None:
    """The checked day. An optional key that is left out, or null, stays out."""
    if raw is None:
        return None
    if not model.plans_a_day:
        able = " or ".join(key for key, other in MODELS.items() if other.plans_a_day)
        raise InputError(
            f"day cannot be used with the {model.key} model. Remove it, or set model to {able}."
        )
    given = dict(check_keys(raw, "day", ("period", "arrival_rates"), _OPTIONAL_KEYS))
    for key in given.keys() & DAY_DIMENSIONS:
        given[key] = entries.plain(given[key], DAY_DIMENSIONS[key], f"day.{key}")
    period = POSITIVE.check(given["period"], "day.period")
    rates = check_list(given["arrival_rates"], "day.arrival_rates", NON_NEGATIVE, MAX_PERIODS)
    if not rates.any():
        raise InputError(
            "day.arrival_rates are all 0, so there is nothing to plan. Give at least one period a "
            "rate above 0, or remove day."
        )
    roster = Domain(0, model.decisions[0].domain.high, integer=True)
    readers = {
        "method": _read_method,
        "repeats": _read_repeats,
        "start": _read_start,
        "service_rates": lambda raw: _read_by_period(raw, "service_rates", POSITIVE, len(rates)),
        "servers": lambda raw: _read_by_period(raw, "servers", roster, len(rates)),
        "shifts": lambda raw: _read_shifts(raw, period),
    }
    optional = {k: read(given[k]) for k, read in readers.items() if given.get(k) is not None}
    return {"period": period, "arrival_rates": rates.tolist(), **optional}


def _read_method(raw: object) -> str:
    if not isinstance(raw, str) or raw not in (STEADY, EXACT):
        raise unknown("value", raw, (STEADY, EXACT), "day.method")
    return raw


def _read_repeats(raw: object) -> bool:
    if not isinstance(raw, bool):
        raise InputError(f"day.repeats must be true or false, not {quoted(raw)}.")
    return raw


def _read_start(raw: object) -> str:
    weekday, minute = _weekday_and_minute(raw)
    return _clock(minute) if weekday is None else f"{WEEKDAYS[weekday][:3]} {_clock(minute)}"


def _weekday_and_minute(start: object) -> tuple[int | None, int]:
    found = _START.fullmatch(start.strip().lower()) if isinstance(start, str) else None
    if found and found[0]:
        name, hour = found["weekday"], int(found["hour"] or 0)
        named = [at for at, day in enumerate(WEEKDAYS) if name and day.lower().startswith(name)]
        if hour < 24 and (named or not name):
            return (named[0] if named else None), 60 * hour + int(found["minute"] or 0)
    raise InputError(
        'day.start must be a time of day, a weekday or both, such as "08:00" or "Mon 08:00", not '
        f"{quoted(start)}."
    )


def _read_by_period(raw: object, key: str, domain: Domain, count: int) -> list[Any]:
    values = check_list(raw, f"day.{key}", domain, MAX_PERIODS)
    if len(values) != count:
        raise InputError(
            f"day.{key} and day.arrival_rates differ in length: {len(values):,} and {count:,} "
            "entries. Give one of each for every period, closed ones too."
        )
    return values.astype(int if domain.integer else float).tolist()


def _read_shifts(raw: object, period: float) -> list[float]:
    lengths: list[float] = check_list(raw, "day.shifts", POSITIVE, MAX_SHIFT_LENGTHS).tolist()
    for at, length in enumerate(lengths):
        if not _whole(length / period):
            nearest = max(round(length / period), 1) * period
            raise InputError(
                f"day.shifts[{at}] is {plain(length)}, which is not a whole number of periods of "
                f"{plain(period)}. Give a length such as {plain(nearest)}, or use shorter periods."
            )
    return lengths


def _whole(number: float) -> int:
    """The whole number that this is but for rounding, or else 0."""
    return round(number) if math.isclose(number, round(number), rel_tol=1e-3) else 0


def minutes_in(time_unit: str) -> float | None:
    """The length of a time unit, if its name is a usual one."""
    name = real_unit(time_unit)
    return SECONDS_IN[name] / 60 if name else None


def method_of(day: Day) -> str:
    return day.get("method", EXACT if "servers" in day or "shifts" in day else STEADY)


def repeats(day: Day, time_unit: str) -> bool:
    """Whether the end runs into the start. Unless told, whole days that never close do."""
    rates = day["arrival_rates"]
    days = len(rates) * day["period"] * (minutes_in(time_unit) or 0) / _MINUTES_A_DAY
    return day.get("repeats", bool(_whole(days) and rates[0] and rates[-1]))


def period_starts(day: Day, time_unit: str, beyond: int = 0) -> list[str]:
    """When each period starts: by the clock where the unit allows, and in a week by weekday.

    The list goes on for ``beyond`` periods after the last.
    """
    count, minutes = len(day["arrival_rates"]), _whole(day["period"] * (minutes_in(time_unit) or 0))
    if not minutes:
        return [plain(index * day["period"], 6) for index in range(count + beyond)]
    weekday, first = _weekday_and_minute(day.get("start", "00:00"))
    days = count * minutes / _MINUTES_A_DAY
    if weekday is None and days == len(WEEKDAYS):
        weekday = 0
    starts = []
    for index in range(count + beyond):
        passed, minute = divmod(first + index * minutes, _MINUTES_A_DAY)
        if weekday is None:
            name = f"day {passed + 1}, " if days > 1 else ""
        else:
            week = f"week {index * minutes // (7 * _MINUTES_A_DAY) + 1}, " if days > 7 else ""
            name = f"{week}{WEEKDAYS[(weekday + passed) % 7][:3]} "
        starts.append(name + _clock(minute))
    return starts


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
