"""The usual day, or the usual week, in a log of arrivals.

Arrivals are tabulated by date and period of the day. Weekdays are pooled as long as they are
alike: the set is split at the widest gap between its weekdays' volumes until each part passes a
quasi-Poisson test of their totals and a χ² test of their shapes. Pooling keeps the total, so the
plan's arrivals are those observed. Tests recover the rates of generated weeks.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from queuemodels.quantities.rounding import percent
from queuemodels.records.opening import DAY, Calendar, days_text, weekday_of
from queuemodels.records.wording import AboutThePlan, counted
from queuemodels.support.fields import Array

_SURELY_SOME = 10  # so many expected arrivals would not all stay away by chance
_FEW_JOBS = 20  # in a period, for a handling time of its own
Weekdays = tuple[int, ...]


class Grid(NamedTuple):
    """A row for each day, and a column for each period of it."""

    days: Array  # since 1970
    counts: Array
    observed: Array  # for how long, in seconds

    def take(self, rows: Array) -> "Grid":
        return Grid(self.days[rows], self.counts[rows], self.observed[rows])

    def on(self, weekdays: Weekdays) -> "Grid":
        return self.take(np.isin(weekday_of(self.days), weekdays))

    @property
    def totals(self) -> Array:
        return self.counts.sum(axis=1)

    @property
    def expected(self) -> Array:
        """The counts, if every day were like every other."""
        return self.observed * _ratio(self.counts.sum(axis=0), self.observed.sum(axis=0))


@dataclass(frozen=True, eq=False)
class Day:
    """The arrivals in each period, and for how long in all each was observed.

    The periods run from midnight: for one day or, where weekdays differ, for a week from Monday.
    """

    period: float
    counts: Array
    observed: Array
    alike: tuple[Weekdays, ...] = ()  # the open weekdays, if they are known, in pooled groups
    service_times: Array | None = None  # each period's mean, where they differ

    @property
    def is_week(self) -> bool:
        return len(self.alike) > 1

    @property
    def arrival_rates(self) -> list[float]:
        return _ratio(self.counts, self.observed).tolist()

    def rates_on(self, weekday: int) -> Array:
        rates = np.array(self.arrival_rates)
        return rates.reshape(7, -1)[weekday] if self.is_week else rates

    def to_dict(self) -> dict[str, Any]:
        """As a scenario's ``day``."""
        day = {"period": self.period, "arrival_rates": self.arrival_rates}
        if self.service_times is not None:
            day["service_rates"] = (1 / self.service_times).tolist()
        return day | ({"start": "Mon 00:00"} if self.is_week else {})


class Usual(NamedTuple):
    day: Day
    has_closed_days: bool
    notes: list[str]


def _ratio(top: Array, bottom: Array) -> Array:
    return np.where(bottom > 0, top, 0) / np.where(bottom > 0, bottom, 1)


def usual_day(grid: Grid, calendar: Calendar, unit_length: float) -> Usual:
    grid = whole = grid.take(grid.observed.sum(axis=1) > 0)
    notes: list[str] = []
    alike: list[Weekdays] = []
    if calendar != Calendar.NONE:
        grid = _without_closed_days(grid, notes)
        alike = _alike_weekdays(grid, calendar)
    parts = [grid.on(group) for group in alike] or [grid]
    if calendar != Calendar.WEEKDAYS:
        notes += _swings(parts, is_one_week=len(alike) > 1 and len(grid.days) <= 7)
    counts, observed = np.zeros((2, 7 if len(alike) > 1 else 1, grid.counts.shape[1]))
    for group, part in zip(alike if len(alike) > 1 else [(0,)], parts, strict=True):
        counts[list(group)], observed[list(group)] = part.counts.sum(0), part.observed.sum(0)
    period = DAY / grid.counts.shape[1] / unit_length
    day = Day(period, counts.ravel(), observed.ravel() / unit_length, tuple(alike))
    return Usual(day, len(grid.days) < len(whole.days), notes)


def _by_weekday(grid: Grid, values: Array) -> Array:
    totals = np.zeros((7, *values.shape[1:]))
    np.add.at(totals, weekday_of(grid.days), values)
    return totals


def _without_closed_days(grid: Grid, notes: list[str]) -> Grid:
    """Weekdays on which nothing ever came, and holidays, say nothing about a working day."""
    expected, weekday = grid.expected.sum(axis=1), weekday_of(grid.days)
    seen, due = _by_weekday(grid, grid.totals), _by_weekday(grid, expected)
    is_closed = ((seen == 0) & (due >= _SURELY_SOME))[weekday]
    is_holiday = (grid.totals == 0) & (expected * _ratio(seen, due)[weekday] >= _SURELY_SOME)
    if is_holiday.any():
        days = counted(is_holiday.sum(), "day")
        notes.append(AboutThePlan(f"The plan leaves out {days} with no arrivals, as closed."))
    return grid.take(~is_closed & ~is_holiday)


def _alike_weekdays(grid: Grid, calendar: Calendar) -> list[Weekdays]:
    weekdays = tuple(np.unique(weekday_of(grid.days)).tolist())
    if calendar == Calendar.WEEKDAYS:  # a forecast or an average, which is taken as it stands
        same: dict[bytes, Weekdays] = {}
        rates = _ratio(_by_weekday(grid, grid.counts), _by_weekday(grid, grid.observed))
        for day in weekdays:
            same[rates[day].tobytes()] = (*same.get(rates[day].tobytes(), ()), day)
        return list(same.values())
    if len(weekdays) < 5 and np.ptp(grid.days) < 7:
        return [weekdays]  # a few days do not show a week
    return sorted(_split(grid, weekdays))


def _split(grid: Grid, weekdays: Weekdays) -> list[Weekdays]:
    grid = grid.on(weekdays)
    if len(weekdays) == 1 or not grid.counts.any():
        return [weekdays]
    days = list(weekdays)
    seen, due = _by_weekday(grid, grid.counts)[days], _by_weekday(grid, grid.expected)[days]
    level = _ratio(seen.sum(axis=1), due.sum(axis=1))
    if _totals_differ(grid, len(days)):
        apart = np.sqrt(level)
    elif not (apart := _unlike_in_shape(grid, seen, due * level[:, None])).any():
        return [weekdays]
    order = np.argsort(apart)
    parts = np.split(np.array(days)[order], [np.argmax(np.diff(apart[order])) + 1])
    return [group for part in parts for group in _split(grid, tuple(sorted(part.tolist())))]


def _pearson(seen: Array, expected: Array) -> Array:
    return _ratio((seen - expected) ** 2, expected)


def _totals_differ(grid: Grid, weekdays: int) -> bool:
    """By over 3%, and by more than the days of one weekday differ among themselves."""
    expected = grid.expected.sum(axis=1)
    seen, due = _by_weekday(grid, grid.totals), _by_weekday(grid, expected)
    between, spare = _pearson(seen, due).sum(), len(grid.days) - weekdays
    within = _pearson(grid.totals, expected * _ratio(seen, due)[weekday_of(grid.days)]).sum()
    if between < 0.03**2 * seen.sum() or special.chdtrc(weekdays - 1, between) > 0.001:
        return False
    if not spare or special.chdtrc(spare, within) > 0.05:
        return True
    ratio = between / (weekdays - 1) / (within / spare)
    return bool(special.fdtrc(weekdays - 1, spare, ratio) < 0.05)


def _unlike_in_shape(grid: Grid, seen: Array, due: Array) -> Array:
    """How far each weekday's shape is from the common one; all 0 if none is, by over a tenth."""
    terms, cells = np.where(due >= 5, _pearson(seen, due), 0), due >= 5
    freedom = max(cells.sum() - cells.any(axis=0).sum() - len(seen) + 1, 1)
    excess = terms.sum() - freedom
    if special.chdtrc(freedom, terms.sum()) < 0.001 and excess > 0.1**2 * seen.sum():
        return terms.sum(axis=1)
    # A weekday that closes early has no rows for those periods.
    repeats = np.bincount(weekday_of(grid.days))
    missed = (due == 0) @ (seen.sum(axis=0) / seen.sum())
    return missed * (missed > 0.05) * (repeats[repeats > 0] > 1) * (seen.sum(axis=1) > 0)


def _swings(parts: list[Grid], is_one_week: bool) -> list[str]:
    """Whether days that should be alike vary more than Poisson counts would."""
    if is_one_week:
        text = "With only one week, the differences between its days may not come again."
        return [AboutThePlan(text)]
    seen = np.concatenate([part.totals for part in parts])
    expected = np.concatenate([part.expected.sum(axis=1) for part in parts])
    statistic, freedom = _pearson(seen, expected).sum(), len(seen) - len(parts)
    if freedom < 1 or special.chdtrc(freedom, statistic) > 0.001:
        return []
    chance = np.sqrt(1 / expected.mean())
    swing = chance * np.sqrt(statistic / freedom - 1)
    if swing < 0.03:
        return []
    return [
        f"Volume swings from day to day by about {percent(swing, 2)}, beyond the "
        f"{percent(chance, 2)} that chance explains. The answer is for an average day: about one "
        f"in ten is busier by {percent(special.ndtri(0.9) * swing, 2)} or more."
    ]


def with_service_times(day: Day, wall: Array, times: Array, jobs: Array, are_means: bool) -> Day:
    """With each period's mean time, if they differ by over 5% and by more than chance explains.

    ``are_means`` says that each time is already the mean over its row's ``jobs``.
    """
    slots = len(day.rates_on(0))
    first_alike = np.zeros(7, int)
    for group in day.alike if day.is_week else ():
        first_alike[list(group)] = group[0]
    pool = first_alike[weekday_of(wall / DAY)] * slots + (wall % DAY * slots // DAY).astype(int)
    number, work = (np.bincount(pool, x, 7 * slots) for x in (jobs, jobs * times))
    overall = work.sum() / number.sum()
    means = np.where(number >= (1e-9 if are_means else _FEW_JOBS), _ratio(work, number), overall)
    between, pools = number @ (means - overall) ** 2, np.count_nonzero(means != overall)
    if pools < 2 or between < (0.05 * overall) ** 2 * number.sum():
        return day
    variance = np.average((times - means[pool]) ** 2, weights=jobs)
    if not are_means and special.chdtrc(pools - 1, between / variance) > 0.001:
        return day
    by_weekday = means.reshape(7, slots)[first_alike if day.is_week else [0]]
    return replace(day, service_times=by_weekday.ravel())


def weekday_note(day: Day) -> str:
    volume = {group: day.rates_on(group[0]).sum() for group in day.alike}
    low, high = min(volume, key=volume.__getitem__), max(volume, key=volume.__getitem__)
    share = percent(volume[low] / volume[high], 2)
    return (
        f"Weekdays differ: a day has {share} as many arrivals on {days_text(low)} as on "
        f"{days_text(high)}, so one rate fits neither. Plan the week (`apply_fits`), or pick "
        "`days`."
    )
