"""A table's columns as times, durations and counts, in one unit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted
from queuemodels.records import cells
from queuemodels.records.options import Reading
from queuemodels.records.periods import period_moments
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.rows import Rows
from queuemodels.records.selection import Selection
from queuemodels.records.timestamps import Moments, moment_given, moments
from queuemodels.records.vocabulary import unit_in
from queuemodels.records.wording import counted
from queuemodels.support.fields import Array
from queuemodels.tables.table import Table

_MOST_UNITS = 1e12
_LENGTHS = ("time", "running", "entry", "lower", "upper", "gap", "wait")


class Records(Rows):
    def __init__(self, table: Table, selection: Selection, reading: Reading) -> None:
        super().__init__(table, selection)
        self.selection, self.reading = selection, reading
        self.unit = reading.unit or reading.number_unit
        timed = selection.arrival or selection.start
        self.times = self.moments(timed) if timed else None
        self._filter_by_time()
        self.counts = self._counts(selection.count) if selection.count else None

    @property
    def in_unit(self) -> Reading:
        """The reading, with the unit of the results as far as it is settled."""
        return replace(self.reading, unit=self.unit)

    def settle_unit(self, unit: str) -> None:
        """The unit that suits the layout, unless the user chose one."""
        self.unit = self.reading.unit or self.reading.number_unit or unit

    def read_moments(self, name: str, how: str) -> Moments:
        """Each case's earliest ("min") or latest ("max") time."""
        chosen, column = self.selection, self.table.column(name)
        dates = self.table.column(chosen.date) if chosen.date else None
        read = period_moments if chosen.count and name == chosen.arrival else moments
        found = read(self.table, column, dates, self.reading)
        found = found._replace(
            instant=self.by_case(found.instant, how),
            later=self.by_case(found.later, how),
            wall=None if found.wall is None else self.by_case(found.wall, how),
        )
        if found.wall is not None:
            self.unit = self.unit or "second"
        if found.is_time_only and dates is None and read is moments:
            self.notes.append(
                f"{quoted(name)} has no dates, so all its times are taken as one day's."
            )
        if unsure := (self.kept & (found.instant < found.later)).sum():
            self.notes.append(
                f"{unsure:,} times in {quoted(name)} fall in the hour that a clock change "
                "repeats, and were taken as its first pass unless their order showed otherwise."
            )
        return found

    def moments(self, name: str) -> Moments:
        found = self.read_moments(name, "min")
        self.drop_unread(name, np.isnan(found.instant), "a time that exists")
        return found

    def _filter_by_time(self) -> None:
        (since, until), (first, last) = self.selection.window, self.selection.hours
        if not (since or until) and self.selection.all_day:
            return
        if self.times is None:
            raise InputError("A time filter needs a column of times. Name `arrival` or `start`.")
        shown = self.times.instant if self.times.wall is None else self.times.wall
        low = moment_given(since, self.times, "window") if since else -np.inf
        high = moment_given(until, self.times, "window") if until else np.inf
        self.drop((shown < low) | (shown >= high), "outside the time window")
        if not self.selection.all_day:
            if self.times.wall is None:
                raise InputError(
                    "The times are plain numbers, with no hour of the day. Use `window`."
                )
            outside = (shown / 3600 - first) % 24 >= (last - first) % 24
            self.drop(outside, f"outside the hours {first:g} to {last:g}")

    def _counts(self, name: str) -> Array:
        column = self.table.column(name)
        counts = self.by_case(cells.counts(self.table, column, self.reading), "max")
        if self.selection.running:  # of two columns of counts, one is often left blank
            counts = np.where(cells.is_blank(column), 0, counts)
        self.drop_unread(name, ~((counts >= 0) & (counts <= _MOST_UNITS)), "a count")
        if name == self.selection.count and not counts[self.kept].any():
            raise InputError(f"Every count in {quoted(column.name)} is 0. Check `count`.")
        return counts

    def whole_counts(self, option: str = "count") -> Array:
        """How many units each row stands for, by the column of this option."""
        if not (name := self.selection.columns.get(option)):
            return np.ones(len(self.kept))
        counts = self.counts if option == "count" else self._counts(name)
        assert counts is not None
        if (fractional := self.kept & (counts % 1 > 0)).any():
            example = cells.example(self.table.column(name), fractional)
            raise InputError(
                f"A count of units must be a whole number, but {example}. Check `{option}`."
            )
        return counts

    def durations(self, name: str, how: str | None = None) -> Array:
        return self.lengths_by_case(self.table.column(name), how)

    def lengths_by_case(self, column: pd.Series, how: str | None = None) -> Array:
        """A column's lengths of time. Without ``how``, a case's rows should all give the same."""
        values = self._lengths(column)
        if how or not self.selection.case:
            return self.by_case(values, how or "max")
        longest = self.by_case(values, "max")
        differs = self.kept & (self.by_case(values, "min") < longest)
        if differs.any() and not self.reading.case_time:
            raise AmbiguityError(
                f"In {counted(differs.sum(), 'case')} the rows give different durations in "
                f"{quoted(column.name)}, first in row {column.index[differs.argmax()]:,}.",
                "case_time",
                {"sum": "each row is a part of the whole", "longest": "each is the total so far"},
            )
        return self.by_case(values, "sum") if self.reading.case_time == "sum" else longest

    def _lengths(self, column: pd.Series) -> Array:
        name, named = quoted(column.name), unit_in(column.name)
        in_use = (self.selection.columns.get(option) for option in _LENGTHS)
        if named and len({unit_in(other) for other in in_use if other} - {None}) > 1:
            self.unit = self.unit or named
            self.notes.append(f"The numbers in {name} were taken as {named}s, as its name says.")
            return cells.durations(self.table, column, replace(self.in_unit, number_unit=named))[0]
        values, unit = cells.durations(self.table, column, self.in_unit)
        if unit is None and (taken := self.reading.number_unit or self.unit):
            is_beside_a_clock = self.times is not None and self.times.wall is not None
            if named not in (None, taken):
                self.notes.append(
                    f"The numbers in {name} were taken as {taken}s, though its name says "
                    f"{named}s. If the name is right, set `number_unit` to that."
                )
            elif not self.reading.number_unit and (is_beside_a_clock or not self.reading.unit):
                self.notes.append(f"The numbers in {name} were taken as {taken}s.")
        self.unit = self.unit or unit
        return values
