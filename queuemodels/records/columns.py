"""A table's columns as times, durations and counts, in one unit."""

from dataclasses import replace

import numpy as np
import pandas as pd

from queuemodels.errors import InputError, quoted
from queuemodels.quantities.time_units import SECONDS_IN
from queuemodels.records import cells
from queuemodels.records.opening import DAY, Calendar
from queuemodels.records.options import Reading, names_in
from queuemodels.records.periods import period_moments
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.rows import Rows
from queuemodels.records.selection import Selection
from queuemodels.records.timestamps import Moments, moment_given, moments
from queuemodels.records.vocabulary import says, unit_in
from queuemodels.records.wording import counted
from queuemodels.support.fields import Array
from queuemodels.tables.names import fold
from queuemodels.tables.table import Table

_MOST_UNITS = 1e12
# The columns of one group measure one thing, so one header's unit will do for all.
_ALIKE = (
    ("time", "plus", "running", "entry", "lower", "upper"),
    ("start", "end"),
    ("gap",),
    ("wait",),
)
_PLAIN_NUMBER = r"'?[-+−]?[\d.,'’ ]*[1-9][\d.,'’ ]*([eE][-+]?\d+)?"


class Records(Rows):
    def __init__(self, table: Table, selection: Selection, reading: Reading) -> None:
        super().__init__(table, selection)
        self.selection, self.reading = selection, reading
        self.unit = self._chosen_unit
        timed = selection.arrival or selection.start
        self.times = self.moments(timed) if timed else None
        self._filter_by_time()
        self.counts = self._counts(selection.count) if selection.count else None

    @property
    def _chosen_unit(self) -> str | None:
        return self.reading.unit or self.reading.model_unit or self.reading.number_unit

    def settle_unit(self, unit: str) -> None:
        """The unit that suits the layout, unless one was chosen."""
        self.unit = self._chosen_unit or unit

    @property
    def has_only_dates(self) -> bool:
        times = self.times
        if times is None or times.calendar == Calendar.NONE:
            return False
        return not (times.shown[self.kept] % DAY).any()

    def read_moments(self, name: str, how: str) -> Moments:
        """Each case's earliest ("min") or latest ("max") time."""
        chosen, column = self.selection, self.column(name)
        dates = self.column(chosen.date) if chosen.date else None
        is_period = (chosen.count or chosen.weekday) and name == chosen.arrival
        read = period_moments if is_period else moments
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
        (since, until), opening = self.selection.window, self.selection.opening
        if not (since or until) and opening.is_always:
            return
        if self.times is None:
            raise InputError("A time filter needs a column of times. Name `arrival` or `start`.")
        shown = self.times.shown
        low = moment_given(since, self.times, "window") if since else -np.inf
        high = moment_given(until, self.times, "window") if until else np.inf
        self.drop((shown < low) | (shown >= high), "outside the time window")
        if not opening.is_always:
            self._filter_by_opening(self.times)

    def _filter_by_opening(self, times: Moments) -> None:
        """Where a row is a whole day or more, the hours say when its arrivals came instead."""
        opening, shown = self.selection.opening, times.shown
        if times.wall is None:
            raise InputError("The times are plain numbers, with no hour of the day. Use `window`.")
        step = np.diff(np.unique(shown[self.kept])).min(initial=np.inf)
        if self.selection.arrival and (self.has_only_dates or DAY <= step < np.inf):
            shown = shown // DAY * DAY + opening.hours[0] * 3600
        self.drop(~opening.in_hours(shown), "outside the hours {:g} to {:g}".format(*opening.hours))
        are_weeks = self.selection.count and 7 * DAY <= step < np.inf
        if len(opening.days) == 7 or self.selection.weekday or are_weeks:
            return
        if times.calendar == Calendar.NONE:
            raise InputError("The times have no dates, so `days` cannot be picked. Set `date`.")
        self.drop(~opening.on_days(shown), "not on one of the chosen days")

    def _counts(self, name: str) -> Array:
        column = self.column(name)
        counts = self.by_case(cells.counts(self.table, column, self.reading), "max")
        if self.selection.running:  # of two columns of counts, one is often left blank
            counts = np.where(cells.is_blank(column), 0, counts)
        self.drop_unread(name, ~((counts >= 0) & (counts <= _MOST_UNITS)), "a count")
        if name == self.selection.count and not counts[self.kept].any():
            raise InputError(f"Every count in {quoted(column.name)} is 0. Check `count`.")
        return counts

    def whole_counts(self, option: str = "count") -> Array:
        """How many units each row stands for, by the column of this option."""
        if not (name := getattr(self.selection, option)):
            return np.ones(len(self.kept))
        counts = self.counts if option == "count" else self._counts(name)
        assert counts is not None
        if (fractional := self.kept & (counts % 1 > 0)).any():
            example = cells.example(self.column(name), fractional)
            raise InputError(
                f"A count of units must be a whole number, but {example}. Check `{option}`."
            )
        return counts

    def durations(self, name: str, how: str | None = None) -> Array:
        return self.lengths_by_case(self.column(name), how)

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
        has_numbers = column.str.fullmatch(_PLAIN_NUMBER).any()
        number_unit = self._number_unit(str(column.name)) if has_numbers else None
        self.unit = self.unit or number_unit
        reading = replace(self.reading, unit=self.unit, number_unit=number_unit)
        values, unit = cells.durations(self.table, column, reading)
        self.unit = self.unit or unit
        return values

    def unit_length(self, times: Moments, name: str | None) -> float:
        """How many of the moments' own units make one unit of the results."""
        if times.wall is None:
            return 1 / self.number_scale(name or "")
        return SECONDS_IN[self.unit or "second"]

    def number_scale(self, name: str) -> float:
        """What a plain number in this column is multiplied by."""
        if not (unit := self._number_unit(name)):
            return 1.0
        self.unit = self.unit or unit
        return SECONDS_IN[unit] / SECONDS_IN[self.unit]

    def _number_unit(self, name: str) -> str | None:
        """From the user, the header or a question. None leaves the numbers as they are."""
        given, taken = self.reading.number_unit, f"The numbers in {quoted(name)} were taken as"
        named, beside = self._units_named(name)
        if named and len(set().union(*map(self._units_of, _ALIKE))) > 1:
            self.note(f"{taken} {named}s, as its name says.")
            return named
        if given and named not in (None, given):
            self.note(
                f"{taken} {given}s, though its name says {named}s. If the name is right, set "
                "`number_unit` to that."
            )
        if unit := given or named or beside:
            return unit
        if self.reading.model_unit and not self.reading.unit:
            raise which_unit(name)
        is_beside_a_clock = self.times is not None and self.times.wall is not None
        if self.unit and (is_beside_a_clock or not self.reading.unit):
            self.note(f"{taken} {self.unit}s. If they are not, set `number_unit`.")
        return None

    def _units_named(self, name: str) -> tuple[str | None, str | None]:
        """By a column's own header, and by those of the columns that measure the same thing."""
        group = next((group for group in _ALIKE if fold(name) in map(fold, self._names(group))), ())
        if group and not (units := self._units_of(group)):
            return None, None
        return unit_in(name), units.pop() if group and len(units) == 1 else None

    def _names(self, options: tuple[str, ...]) -> list[str]:
        return names_in({key: x for key, x in self.selection.columns.items() if key in options})

    def _units_of(self, options: tuple[str, ...]) -> set[str]:
        names = self._names(options)
        units = {unit for name in names if (unit := unit_in(name))}
        # Beside "t_max", "t_min" is not in minutes.
        return units - {"minute"} if any(says(r"\bmax\b", name) for name in names) else units


def which_unit(name: str) -> AmbiguityError:
    cause = f"{quoted(name)} has plain numbers, and its header does not give their unit."
    return AmbiguityError(cause, "number_unit", dict.fromkeys(SECONDS_IN, ""))
