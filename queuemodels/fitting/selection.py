"""From a table to a sample, accounting for every row that is not used."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from unicodedata import normalize

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.fitting.arrivals import Arrivals, open_time, study_arrivals
from queuemodels.fitting.likelihood import Sample
from queuemodels.support.fields import Array
from queuemodels.tables import cells
from queuemodels.tables.files import Table
from queuemodels.tables.options import Reading
from queuemodels.tables.timestamps import DAY, Moments, moments, unit_length, window_end

_LISTED_ROWS = 8
_SUMMARY = r"(?i)(grand |sub)?(totals?|sum|summe|mean|average|gesamt)\b.{0,20}"


@dataclass(frozen=True)
class Selection:
    """Which columns hold what, and which rows to use."""

    time: str | None = None
    event: str | None = None
    entry: str | None = None
    arrival: str | None = None
    start: str | None = None
    end: str | None = None
    date: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    window: tuple[str | None, str | None] = (None, None)
    hours: tuple[float, float] = (0, 24)
    skip_gaps: bool = False

    def __post_init__(self) -> None:
        if bool(self.start) != bool(self.end) or (self.time and self.end):
            raise InputError("Give either a time column, or both a start and an end column.")
        if not (self.time or self.end or self.arrival):
            raise InputError("Name a column of durations (--time) or of arrival times (--arrival).")
        if not (0 <= min(self.hours) < max(self.hours) <= 24) or tuple(self.hours) == (24, 0):
            raise InputError(
                "The hours must be two different numbers from 0 to 24, such as 9 and 17."
            )


@dataclass(frozen=True, eq=False)
class LeftOut:
    reason: str
    rows: Array  # row numbers in the file

    def __str__(self) -> str:
        count, more = len(self.rows), ", …" * (len(self.rows) > _LISTED_ROWS)
        listed = ", ".join(map(str, self.rows[:_LISTED_ROWS]))
        rows = "row" if count == 1 else "rows"
        return f"{count:,} {rows} left out: {self.reason} ({rows} {listed}{more})."


class Selector:
    def __init__(self, table: Table, selection: Selection, reading: Reading) -> None:
        self.table, self.selection, self.reading = table, selection, reading
        self.kept = np.ones(len(table.cells), bool)
        self.left_out: list[LeftOut] = []
        self.notes: list[str] = []
        self.unit = reading.unit or reading.number_unit
        self.drop(table.too_wide, "more cells than the header has (an unquoted comma?)")
        self._drop_summary()
        for name, value in selection.where.items():
            column = table.column(name)
            matches = (
                column.str.lower() == normalize("NFKC", str(value)).strip().lower()
            ).to_numpy()
            self.drop(~matches, f"{quoted(column.name)} is not {quoted(value)}")
        timed = selection.arrival or selection.start
        self.times = self._moments(timed) if timed else None
        self._filter_by_time()

    def drop(self, where: Array, reason: str) -> None:
        if (lost := where & self.kept).any():
            self.left_out.append(LeftOut(reason, self.table.cells.index.to_numpy()[lost]))
            self.kept = self.kept & ~lost
        if not self.kept.any():
            raise InputError(
                f"No row can be used. {self.left_out[-1]} Check the columns and filters."
            )

    def _drop_summary(self) -> None:
        last = self.table.cells.iloc[-3:]
        is_summary = np.zeros(len(self.kept), bool)
        is_summary[-3:] = np.any([last[name].str.fullmatch(_SUMMARY) for name in last], axis=0)
        self.drop(is_summary & (len(self.kept) > 3), "a total or average, not a record")

    def _drop_unread(self, name: str, values: Array, kind: str) -> None:
        column = self.table.column(name)
        self.drop(cells.is_missing(column), f"{quoted(column.name)} is empty")
        unread = np.isnan(values) & self.kept
        if unread.sum() > self.kept.sum() / 2:
            raise InputError(
                f"Most cells are not {kind}: {cells.example(column, unread)}. Check the column."
            )
        if unread.any():
            self.drop(unread, f"not {kind}; {cells.example(column, unread)}")

    def _moments(self, name: str) -> Moments:
        date = self.selection.date
        found = moments(
            self.table,
            self.table.column(name),
            self.table.column(date) if date else None,
            self.reading,
        )
        self._drop_unread(name, found.instant, "a time that exists")
        if found.wall is not None:
            self.unit = self.unit or "second"
        if found.is_time_only and not date:
            self.notes.append(
                f"{quoted(name)} has no dates, so all its times are taken as one day's."
            )
        if unsure := (self.kept & (found.instant < found.later)).sum():
            self.notes.append(
                f"{unsure:,} times in {quoted(name)} fall in the hour that a clock change "
                "repeats, and "
                "were taken as its first pass unless their order showed otherwise."
            )
        return found

    def _filter_by_time(self) -> None:
        (since, until), (first, last) = self.selection.window, self.selection.hours
        if not (since or until or last - first != 24):
            return
        if self.times is None:
            raise InputError("A time filter needs a column of arrival or start times. Name one.")
        reading = self.times.instant if self.times.wall is None else self.times.wall
        low = window_end(since, self.times) if since else -np.inf
        high = window_end(until, self.times) if until else np.inf
        self.drop((reading < low) | (reading >= high), "outside the time window")
        if last - first != 24:
            if self.times.wall is None:
                raise InputError(
                    "The times are plain numbers, with no hour of the day. Use a window."
                )
            outside = (reading / 3600 - first) % 24 >= (last - first) % 24
            self.drop(outside, f"outside the hours {first:g} to {last:g}")

    def arrivals(self) -> Arrivals | None:
        """Taken before rows are dropped for their durations: a job with none still arrived."""
        if not self.selection.arrival or self.times is None:
            return None
        hours, clock = self.selection.hours, self.times.instant[self.kept]
        wall = None if self.times.wall is None else self.times.wall[self.kept]
        if wall is not None and hours[1] - hours[0] != 24:
            clock = open_time(wall, hours)
        length = unit_length(self.times, self.reading)
        found, notes = study_arrivals(clock, wall, length, hours, self.selection.skip_gaps)
        self.notes += notes
        return found

    def _durations(self, name: str) -> Array:
        reading = (
            self.reading
            if self.reading.unit or not self.unit
            else replace(self.reading, unit=self.unit)
        )
        values, unit = cells.durations(self.table, self.table.column(name), reading)
        is_beside_a_clock = self.times is not None and self.times.wall is not None
        if (
            unit is None
            and self.unit
            and not self.reading.number_unit
            and (is_beside_a_clock or not self.reading.unit)
        ):
            self.notes.append(f"The numbers in {quoted(name)} were taken as {self.unit}s.")
        self.unit = self.unit or unit
        return values

    def _spans(self, start_name: str, end_name: str) -> Array:
        start = (
            self._moments(start_name) if self.selection.arrival or not self.times else self.times
        )
        end = self._moments(end_name)
        if (start.wall is None) != (end.wall is None):
            raise InputError(
                "One of the start and end columns has clock times and the other numbers."
            )
        spans = np.where(end.instant < start.instant, end.later, end.instant) - start.instant
        if end.is_time_only and end.wall is not None and start.wall is not None:
            spans = (
                spans
                if start.is_time_only or self.selection.date
                else (end.wall - start.wall) % DAY
            )
            spans = np.where(spans < -DAY / 2, spans + DAY, spans)  # it ran past midnight
        # Seconds since 1970 keep only microseconds.
        return (spans if start.wall is None else np.round(spans, 6)) / unit_length(
            start, self.reading
        )

    def sample(self) -> Sample | None:
        chosen = self.selection
        if chosen.time:
            time = self._durations(chosen.time)
            self._drop_unread(chosen.time, time, "a duration")
        elif chosen.start and chosen.end:
            time = self._spans(chosen.start, chosen.end)
        else:
            return None
        self.drop(time < 0, "the duration is negative")
        self.drop(time == 0, "the duration is 0, taken as “did not happen”")
        self.drop((time < 1e-12) | (time > 1e15), "the duration is not from 1e-12 to 1e15")
        failed, entry = np.ones(len(time)), np.zeros(len(time))
        if chosen.event:
            failed = cells.failure_flags(self.table.column(chosen.event), self.reading)
            self._drop_unread(chosen.event, failed, "a failure flag")
        if chosen.entry:
            empty = cells.is_missing(self.table.column(chosen.entry))
            entry = np.where(empty, 0, self._durations(chosen.entry))
            if (empty & self.kept).any():
                self.notes.append(
                    f"{(empty & self.kept).sum():,} empty entry ages were taken as 0."
                )
            self.drop(~(entry >= 0), "the entry age is not a duration of 0 or more")
            self.drop(entry >= time, "the entry age is not before the final age")
        return Sample(time, failed == 1, entry).take(self.kept)
