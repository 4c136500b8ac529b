"""The hours of the day and the days of the week that are looked at."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.records.vocabulary import weekday_in
from queuemodels.scenario.day import WEEKDAYS
from queuemodels.support.fields import Array

HOUR, DAY = 3_600.0, 86_400.0
A_MONDAY = 4  # in days since 1970
EVERY_DAY = tuple(range(7))
_GROUPS = {"weekdays": "mon-fri", "weekends": "sat-sun", "weekend": "sat-sun", "all": "mon-sun"}


class Calendar(Enum):
    """What times say of the day that they fall on."""

    NONE = auto()
    WEEKDAYS = auto()
    DATES = auto()


def weekday_of(days: Array) -> Array:
    """From 0 for Monday, of days since 1970."""
    return (np.floor(days).astype(int) - A_MONDAY) % 7


@dataclass(frozen=True)
class Opening:
    """Hours that run past midnight belong to the day on which they began."""

    hours: tuple[float, float] = (0, 24)
    days: tuple[int, ...] = EVERY_DAY

    @property
    def _length(self) -> float:
        return (self.hours[1] - self.hours[0]) % 24 * HOUR or DAY

    @property
    def is_always(self) -> bool:
        return self._length == DAY and len(self.days) == 7

    def in_hours(self, wall: Array) -> Array:
        return (wall - self.hours[0] * HOUR) % DAY < self._length

    def on_days(self, wall: Array) -> Array:
        return np.isin(weekday_of(np.nan_to_num(wall - self.hours[0] * HOUR) / DAY), self.days)

    def clock(self, wall: Array) -> Array:
        """Seconds on a clock that runs only while open."""
        days, into_day = np.divmod(wall - self.hours[0] * HOUR, DAY)
        weeks, weekday = (days - A_MONDAY) // 7, weekday_of(days)
        is_open = np.isin(EVERY_DAY, self.days)
        days_before = weeks * len(self.days) + (np.cumsum(is_open) - is_open)[weekday]
        return days_before * self._length + is_open[weekday] * np.minimum(into_day, self._length)


def read_hours(text: str) -> tuple[float, float]:
    """Such as "9-17", "8.5-17" or "08:30-17:00"."""
    end = r"\s*(\d+(?:\.\d*)?)(?::([0-5]\d))?\s*"
    if not (found := re.fullmatch(f"{end}(?:-|–|to){end}", text)):
        raise InputError(f"`hours` must be like 9-17 or 08:30-17:00, not {quoted(text)}.")
    first, last = (float(found[at]) + int(found[at + 1] or 0) / 60 for at in (1, 3))
    return first, last


def read_days(given: str | Iterable[str]) -> tuple[int, ...]:
    """Such as "mon-fri", "sat,sun" or a list of names."""
    text = given if isinstance(given, str) else ",".join(map(str, given))
    days: set[int] = set()
    for part in re.split(r"[,;]| and ", text.lower()):
        ends = [weekday_in(end) for end in re.split("-|–| to ", _GROUPS.get(part.strip(), part))]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            raise InputError(f"`days` must be like mon-fri or sat,sun, not {quoted(text)}.")
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return tuple(sorted(days))


def days_text(days: Iterable[int]) -> str:
    """Such as "Monday to Friday" or "Saturday and Sunday"."""
    days = sorted(days)
    if len(days) == 7:
        return "Every day"
    firsts = [day for day in days if (day - 1) % 7 not in days]
    if len(firsts) == 1 and len(days) > 2:
        return f"{WEEKDAYS[firsts[0]]} to {WEEKDAYS[(firsts[0] + len(days) - 1) % 7]}"
    *others, last = (WEEKDAYS[day] for day in days)
    return f"{', '.join(others)} and {last}" if others else last
