"""What a column's values look like, judged on a sample of its rows."""

import weakref
from collections.abc import Iterable
from contextlib import suppress
from enum import Enum, auto
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from queuemodels.errors import InputError
from queuemodels.quantities.time_units import UNIT_WORDS
from queuemodels.records import cells, flags
from queuemodels.records import vocabulary as words
from queuemodels.records.opening import DAY
from queuemodels.records.options import Reading
from queuemodels.records.periods import weekdays_named, without_ends
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.timestamps import SERIAL_DAYS, moments, respelt
from queuemodels.support.fields import Array
from queuemodels.tables.table import Table

_FIRST_ROWS, _LATER_ROWS = 1_500, 1_000
_DATE = (
    r"\d[-/][^-/ ]+[-/]\d|\d\. ?\d+\. ?\d{2,4}"
    r"|\d\.?(?: de)? \pL{3,10}\.?,?(?: de)? \d\d|\pL{3}\.? \d\d?,? \d{4}"
)
_CLOCK = r"(?i)-?(\d+ ?(days?,?|d) ?)?\d+:\d\d(:\d\d([.,]\d+)?)? ?([a-z.]{1,5})?"
_NUMBER = r"'?[-+−]?[.,]?\d[\d.,'’ ]*([eE][-+]?\d+)?"
_LENGTH = rf"(?i)({_NUMBER}({'|'.join(UNIT_WORDS)})\.? ?)+"


class Kind(Enum):
    STAMP = auto()  # a date with a time
    DATE = auto()
    CLOCK = auto()  # 8:30:00, which may be a time of day or a duration
    LENGTH = auto()  # 90 min
    NUMBER = auto()
    TEXT = auto()


MOMENTS = (Kind.STAMP, Kind.DATE)
LENGTHS = (Kind.NUMBER, Kind.CLOCK, Kind.LENGTH)  # the kinds that durations come in


class Profile:
    def __init__(self, table: Table, name: str) -> None:
        column = table.cells[name]
        step = len(column) // _LATER_ROWS + 1
        self.table, self.name = weakref.proxy(table), name
        self.cells = pd.concat([column.iloc[:_FIRST_ROWS], column.iloc[_FIRST_ROWS::step]])

    def says(self, *patterns: str) -> bool:
        return any(words.says(pattern, self.name) for pattern in patterns)

    @cached_property
    def blank(self) -> Array:
        return flags.is_open_ended(self.cells)

    @cached_property
    def kind(self) -> Kind:
        known = self.cells[~self.blank & ~cells.is_error(self.cells)].str.slice(0, 80)
        known = cells.without_running_marks(known)
        if known.empty or known.str.contains(r"\d").mean() < 0.7:
            return Kind.TEXT
        if known.str.fullmatch(r"\d{1,5}(\.\d+)?").all():  # the commonest kind, found quickly
            return self._number_kind(known)
        times = respelt(without_ends(known))
        if times.str.fullmatch(_CLOCK).mean() > 0.5:
            return Kind.CLOCK
        if times.str.contains(rf"{_DATE}|^\d{{8}} \d\d:").mean() > 0.7:
            has_time = times.str.contains(r"\d:\d\d") & ~times.str.contains(r"[ T]0?0:00(?::00|$)")
            return Kind.STAMP if has_time.any() else Kind.DATE
        if known.str.fullmatch(_NUMBER).mean() > 0.7:
            is_day = known.str.fullmatch(r"(19|20)?\d\d(0\d|1[0-2])[0-3]\d").mean() > 0.9
            return Kind.DATE if is_day and self.says(words.DATE) else self._number_kind(known)
        if known.str.fullmatch(f"{_LENGTH}|{_NUMBER}").mean() > 0.7:
            return Kind.LENGTH
        return Kind.NUMBER if times.str.fullmatch(_NUMBER).mean() > 0.7 else Kind.TEXT

    def _number_kind(self, known: pd.Series) -> Kind:
        """A spreadsheet's dates are saved as numbers such as 45719.5, if they lose their format."""
        days = pd.to_numeric(known.str.replace(",", "."), errors="coerce")
        if not SERIAL_DAYS[0] < days.min() <= days.max() < min(SERIAL_DAYS[1], days.min() + 7_000):
            return Kind.NUMBER
        if not (days % 1).any():
            return Kind.DATE if self.says("date$|datum$") else Kind.NUMBER
        is_named = self.says(words.DATE, words.CLOCK, words.START, words.ARRIVAL, words.PERIOD)
        is_named = is_named or (self.says(words.END) and not self.says(words.EVENT))
        return Kind.STAMP if is_named and not self.says(words.DURATION) else Kind.NUMBER

    @cached_property
    def values(self) -> Array:
        """Numbers, or seconds. Where the cells can be read in two ways, either will do here."""
        answers = {"clock": "h:mm", "number_unit": "second"}
        with suppress(InputError), np.errstate(all="ignore"):
            while self.kind != Kind.TEXT:
                try:
                    values = self._read(Reading(**answers))  # type: ignore[arg-type]
                    return np.where(self.blank, np.nan, values)
                except AmbiguityError as doubt:
                    if doubt.option in answers:
                        break
                    answers[doubt.option] = next(iter(doubt.choices), "UTC")
        return np.full(len(self.cells), np.nan)

    def _read(self, reading: Reading) -> Array:
        column = without_ends(cells.without_running_marks(self.cells))
        if self.kind in (Kind.NUMBER, Kind.LENGTH):
            return cells.durations(self.table, column, reading)[0]
        if self.kind == Kind.DATE:
            midnight = pd.Series("0:00", column.index, "str", name=self.name)
            return moments(self.table, midnight, column, reading).instant
        found = moments(self.table, column, None, reading).instant
        if self.kind == Kind.CLOCK:
            return np.where(np.isnan(found), cells.durations(self.table, column, reading)[0], found)
        return found

    @cached_property
    def known(self) -> Array:
        return self.values[~np.isnan(self.values)]

    @cached_property
    def steps(self) -> Array:
        """From each row to the next, among the first rows."""
        first = self.values[:_FIRST_ROWS]
        return np.diff(first[~np.isnan(first)])

    @cached_property
    def texts(self) -> pd.Series:
        return flags.as_words(self.cells[~cells.is_error(self.cells)])

    @cached_property
    def seen(self) -> set[str]:
        return set(self.texts.unique())

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds only whole numbers of 0 or more."""
        if self.kind != Kind.NUMBER or not self.known.size:
            return False
        return not ((self.known % 1 > 0) | (self.known < 0)).any()

    @cached_property
    def is_sorted(self) -> bool:
        if len(self.steps) < 2:
            return False
        return bool(max(np.mean(self.steps >= 0), np.mean(self.steps <= 0)) > 0.95)

    @cached_property
    def is_time_of_day(self) -> bool:
        """Whether cells such as 8:30:00 are too late, and too plainly named, to be durations."""
        if self.kind != Kind.CLOCK or self.says(words.DURATION, words.SERVICE, words.WAIT):
            return False
        return bool(self.known.size and self.known.max() <= DAY and np.median(self.known) > DAY / 8)

    @cached_property
    def is_unix_time(self) -> bool:
        return self.kind == Kind.NUMBER and bool(self.known.size and np.median(self.known) > 4e8)

    @cached_property
    def is_plain_number(self) -> bool:
        """Neither a Unix time nor, perhaps, a spreadsheet's date."""
        if self.kind != Kind.NUMBER or self.is_unix_time or not self.known.size:
            return False
        return not SERIAL_DAYS[0] < self.known.min() <= self.known.max() < SERIAL_DAYS[1]

    @cached_property
    def is_quantity(self) -> bool:
        """Whether it could be a time: not a flag, a row number, a price or the like."""
        if self.kind != Kind.NUMBER or self.says(words.DURATION, words.TIME, words.GAP):
            return True
        return not (self.says(words.IDENTIFIER, words.OTHER_NUMBER) or self.is_yes_or_no)

    @cached_property
    def is_count(self) -> bool:
        """Whole numbers, under the name of a count."""
        is_flag = self.says(words.EVENT) and self.is_yes_or_no
        return words.names_a_count(self.name) and self.is_whole and not (self.counts_up or is_flag)

    @cached_property
    def names_weekdays(self) -> bool:
        return self.kind == Kind.TEXT and weekdays_named(self.cells) is not None

    @cached_property
    def counts_up(self) -> bool:
        """Whether it goes up in ones, as row numbers and the hours of a day do."""
        return self.is_whole and len(self.steps) > 3 and bool(np.mean(self.steps == 1) > 0.8)

    @cached_property
    def variety(self) -> float:
        """Different values for each cell that has one."""
        return len(self.seen - {flags.BLANK}) / max((self.texts != flags.BLANK).sum(), 1)

    @cached_property
    def is_yes_or_no(self) -> bool:
        known = self.texts[self.texts != flags.BLANK]
        return bool(known.isin(words.YES | words.NO | {"f"}).mean() > 0.95)

    @cached_property
    def has_flag_words(self) -> bool:
        """Whether its values say by themselves that units failed or are still running."""
        if self.kind != Kind.TEXT or self.is_yes_or_no:
            return False
        failed, running = self.seen & words.FAILED, self.seen & words.RUNNING
        # Left and right alone may be the sides of a vehicle.
        kinds = flags.censoring(self.seen)
        if failed and running:
            return bool(self.texts.isin(failed | running | kinds.keys()).mean() > 0.5)
        # One letter alone could be anything: F may be female, and C a grade.
        is_spelt_out = any(len(word) > 2 for word in failed | running) or (failed and kinds)
        return len(self.seen) < 30 and bool(is_spelt_out or flags.INTERVAL in kinds.values())

    @cached_property
    def is_named_flag(self) -> bool:
        if not self.says(words.EVENT, words.CAUSE, words.REVERSED, words.MAYBE_REVERSED):
            return False
        if self.kind != Kind.TEXT:
            return self.is_whole and len(self.seen) < 5 and self.known.max() < 4
        has_survivors = flags.BLANK in self.seen and len(self.seen) > 1
        is_cause = self.says(words.CAUSE) and not self.says("stat")
        return has_survivors or self.is_yes_or_no or (1 < len(self.seen) < 9 and not is_cause)

    @property
    def is_flag(self) -> bool:
        return self.has_flag_words or (self.is_named_flag and self.is_yes_or_no)

    def middle(self) -> float:
        return float(np.median(self.known)) if self.known.size else np.inf

    def settles(self, other: "Profile") -> bool:
        """Whether the rows that share one of its values share the other column's too."""
        rows = pd.DataFrame({"own": self.cells, "other": other.cells})[~self.blank]
        return bool(rows.duplicated()[rows["own"].duplicated()].mean() > 0.9)

    def restates(self, other: "Profile") -> bool:
        """Whether two columns say the same: in equal cells, or as flags in other words."""
        pairs = set(zip(self.cells, other.cells, strict=True))
        are_flags = len(pairs) == len(self.seen) == len(other.seen) == 2 < len(self.cells) / 4
        return are_flags or self.cells.equals(other.cells)

    def explains(self, other: "Profile") -> bool:
        """Whether its groups differ in the other column, by far more than chance would have it."""
        ranks = pd.Series(other.values).rank().dropna()
        means = ranks.groupby(self.cells.to_numpy()[ranks.index]).transform("mean")
        share = means.var() / ranks.var()  # as in the Kruskal–Wallis test
        return bool(share > 0.1 and special.chdtrc(len(self.seen) - 1, share * len(ranks)) < 1e-4)

    def follows(self, other: "Profile") -> bool:
        """Whether it is nearly never before another column, and sometimes after it."""
        after = self.values - other.values
        after = after[~np.isnan(after)]
        return bool(after.size and np.mean(after >= 0) > 0.9 and (after > 0).any())


# Kept for as long as the table is, because every answer brings a new guess.
_KNOWN: weakref.WeakKeyDictionary[Table, dict[str, Profile]] = weakref.WeakKeyDictionary()


def profiles(table: Table, in_use: Iterable[str]) -> list[Profile]:
    """Of the columns that hold anything, and of those in use, in the order of their names."""
    if table not in _KNOWN:
        filled = (table.cells != "").any()
        _KNOWN[table] = {name: Profile(table, name) for name in table.cells if filled[name]}
    names = {*_KNOWN[table], *(table.column(name).name for name in in_use)}
    return [_KNOWN[table].get(name) or Profile(table, name) for name in sorted(names)]
