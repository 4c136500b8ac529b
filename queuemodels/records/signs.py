"""What a column's values must show for it to fill a role, beside the columns that have one."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from queuemodels.records import flags
from queuemodels.records import vocabulary as words
from queuemodels.records.opening import DAY, HOUR
from queuemodels.records.periods import are_hours_of_the_day, period_length
from queuemodels.records.profiles import LENGTHS, MOMENTS, Kind, Profile

_GROUPED_ROWS = 200  # a table of grouped records is seldom longer


class Row(NamedTuple):
    """All of a table's columns, and by option those that have a role so far."""

    columns: list[Profile]
    roles: Mapping[str, Profile]

    def free(self, *kinds: Kind, says: str = "") -> list[Profile]:
        unused = (column for column in self.columns if column not in self.roles.values())
        return [c for c in unused if (not kinds or c.kind in kinds) and c.says(says)]

    def first(self, *options: str) -> Profile | None:
        return next((self.roles[option] for option in options if option in self.roles), None)

    @property
    def is_log(self) -> bool:
        return bool(self.first("arrival", "gap"))


# Durations


def is_duration(column: Profile, row: Row) -> bool:
    """Unless it is evidently something else."""
    if not column.is_quantity or column.is_time_of_day or column.is_unix_time or column.is_count:
        return False
    if column.says(words.IN_USE) or (column.says(words.STATE_END) and row.first("event")):
        return True
    if column.says(words.LIFE) and not row.first("event"):  # in a log, it is the customer's
        stamps = [c for c in row.free(Kind.STAMP) if not c.says(words.START, words.END)]
        if row.is_log or stamps:
            return False
    return words.may_be_duration(column.name, row.is_log)


def is_bare_time(column: Profile, row: Row) -> bool:
    """Beside arrivals, "time" among other words could be anything."""
    return is_duration(column, row) and not (row.is_log and " " in words.spelt(column.name))


def is_length_or_rival(column: Profile, row: Row) -> bool:
    """Beside "time", an "age" may well be a patient's, so neither goes first."""
    is_rival = column.says(words.TIME) and any(
        is_duration(age, row) for age in row.free(Kind.NUMBER, says=words.AGE)
    )
    return (column.says(words.DURATION) or is_rival) and is_duration(column, row)


def stands_alone(column: Profile, row: Row) -> bool:
    """The one number that could be a duration, beside nothing but flags and row numbers."""
    numbers = [
        c
        for c in row.free(*LENGTHS)
        if c.is_quantity
        and not (c.is_count or c.is_time_of_day or c.is_unix_time)
        and not c.says(words.LABEL, words.OTHER_NUMBER, words.PRICE, words.GAP)
        and not (c.counts_up and (len(row.columns) > 1 or c.says(words.HOUR)))
    ]
    others = (c.is_yes_or_no or c.counts_up for c in row.free() if c is not column)
    return numbers == [column] and bool(row.first("event") or all(others))


def adds_to_talk(column: Profile, row: Row) -> bool:
    """Not if it is the wait before the talk, which those who never talked have too."""
    talk = row.first("time")
    if not (talk and talk.says(words.TALK) and not talk.says(words.HANDLING)):
        return False
    if row.first("count") and column.says(words.TOTAL) != talk.says(words.TOTAL):
        return False
    unserved = column.values[~(talk.values > 0)]
    is_a_wait = len(unserved) > 2 and np.mean(unserved > 0) > 0.5
    is_other = column.is_time_of_day or column.is_count or column.is_yes_or_no
    return not (is_a_wait or is_other)


# Pairs of ends


def _are_ends(start: Profile, end: Profile) -> bool:
    if start is end or not (start.is_quantity and end.is_quantity) or start.says(words.WAIT):
        return False
    are_alike = start.kind == end.kind or {start.kind, end.kind} <= set(MOMENTS)
    return (start.kind, end.kind) == (Kind.STAMP, Kind.CLOCK) or (are_alike and end.follows(start))


def _starts_of(end: Profile, row: Row) -> list[Profile]:
    given = row.first("start", "lower", "entry")
    return [c for c in ([given] if given else row.free(says=words.START)) if _are_ends(c, end)]


def ends_a_span(column: Profile, row: Row) -> bool:
    return not row.first("time") and bool(_starts_of(column, row))


def ends_by_the_clock(column: Profile, row: Row) -> bool:
    return not column.is_plain_number and ends_a_span(column, row)


def is_later_of_two(column: Profile, row: Row) -> bool:
    moments = [c for c in row.columns if c.kind in MOMENTS]
    if column.kind == Kind.DATE and any(c.is_time_of_day for c in row.columns):
        return False
    return len(moments) == 2 and any(_are_ends(start, column) for start in moments)


def precedes_the_end(column: Profile, row: Row) -> bool:
    end = row.first("end", "upper", "time")
    return bool(end and _are_ends(column, end))


def starts_the_span(column: Profile, row: Row) -> bool:
    return "end" in row.roles and precedes_the_end(column, row)


def _inspection_marks(column: Profile, row: Row) -> tuple[bool, bool, bool]:
    """Whether two plain ends are grouped, are sometimes open, and often start at 0."""
    if not (column.is_plain_number and (starts := _starts_of(column, row))):
        return False, False, False
    is_grouped = starts[0].variety < 0.5 or any(c.is_count for c in row.free())
    is_new = np.sum(starts[0].values == 0) > 1 and not any(c.is_flag for c in row.columns)
    return is_grouped, bool(column.blank.any() or starts[0].blank.any()), bool(is_new)


def ends_plain_span(column: Profile, row: Row) -> bool:
    return ends_a_span(column, row) and not all(_inspection_marks(column, row)[:2])


def ends_an_interval(column: Profile, row: Row) -> bool:
    return any(_inspection_marks(column, row))


def ends_a_watch(column: Profile, row: Row) -> bool:
    return column.is_plain_number and ends_plain_span(column, row)


def starts_a_watch(column: Profile, row: Row) -> bool:
    time = row.first("time")
    is_age = time and (column.says(words.AGE) or ends_a_watch(time, row._replace(roles={})))
    return bool(is_age) and precedes_the_end(column, row)


def is_upper_end(column: Profile, row: Row) -> bool:
    """Dates of inspections give ages only beside a date of installation."""
    given = row.first("lower")
    lowers = [c for c in ([given] if given else row.free(says=words.LOWER)) if _are_ends(c, column)]
    starts = (c for c in row.columns if c.kind in MOMENTS and c.says(words.START))
    return bool(lowers) and (column.kind not in MOMENTS or any(c not in lowers for c in starts))


def is_open_upper_end(column: Profile, row: Row) -> bool:
    """One of just two numbers, which is never the less and is sometimes left open."""
    numbers = [c for c in row.columns if c.kind in LENGTHS and c.is_quantity and not c.is_count]
    is_open = len(numbers) == 2 and column.blank.any() and not column.is_count
    lowers = [row.roles["lower"]] if "lower" in row.roles else numbers if is_open else []
    return not column.is_count and any(_are_ends(lower, column) for lower in lowers)


def is_installation(column: Profile, row: Row) -> bool:
    return row.roles["upper"].kind in MOMENTS


# Failures and survivors


def may_be_flag(column: Profile, row: Row) -> bool:
    """Yes or no, a mark or an outcome, or a value that gathers at the greatest age."""
    ages = row.first("time")
    if not (ages and ages.known.size and 1 < len(column.seen) < 9):
        return False
    if any(words.says(words.OUTCOME_VALUE, value) for value in column.seen):
        return True
    is_mark = len(column.seen) == 2 and 0.1 < (column.texts == flags.BLANK).mean() < 0.9
    oldest = flags.as_words(column.cells)[ages.values == ages.known.max()]
    gathers = len(oldest) > 4 and oldest.value_counts().iloc[0] > 0.9 * len(oldest)
    is_coded = gathers and (column.kind == Kind.TEXT or len(column.seen) == 2)
    is_likely = column.is_yes_or_no or is_mark or is_coded or column.says(words.OUTCOME)
    return is_likely and not column.says(words.OTHER_NUMBER)


def has_survivors(column: Profile, row: Row) -> bool:
    """Their ages or, beside a count of failures, their numbers."""
    if not column.known.size or column.known.max() <= 1 or column.is_named_flag:
        return False
    if row.first("count") and (column.says(words.DURATION, words.TIME) or not column.is_whole):
        return False
    return not any(c.has_flag_words for c in row.columns)


def _beside_survivors(column: Profile, row: Row) -> list[Profile]:
    others = (c for c in row.free(*LENGTHS) if c is not column and c.is_quantity)
    return [c for c in others if not c.says(words.SURVIVORS)]


def counts_failures(column: Profile, row: Row) -> bool:
    return column.is_whole and bool(row.first("time") or _beside_survivors(column, row))


def has_failure_ages(column: Profile, row: Row) -> bool:
    is_named = column.says(words.DURATION, words.TIME)
    return not column.is_named_flag and (is_named or not _beside_survivors(column, row))


def excludes_failures(column: Profile, row: Row) -> bool:
    """Otherwise "running hours" may be every unit's."""
    failures = row.roles["time"]
    either_is_blank = failures.blank | column.blank
    are_units = either_is_blank.all() and failures.says(words.DURATION, words.TIME)
    are_lists = (
        either_is_blank.any() and column.says(words.WITHDRAWN) and row.free(*LENGTHS) == [column]
    )
    return has_survivors(column, row) and bool(are_units or are_lists)


def counts_each_once(column: Profile, row: Row) -> bool:
    """A count of all that are left only ever falls."""
    return has_survivors(column, row) and bool((column.steps > 0).any())


# Counts and cases


def is_sure_count(column: Profile, row: Row) -> bool:
    """The one count, and named as nothing but the number of the row's units."""
    parts = words.spelt(column.name).split()
    is_plain = all(words.says(f"{words.UNITS_COUNT}|{words.COUNT_FILLERS}", word) for word in parts)
    could_be_numbering = column.variety == 1 and column.is_sorted and column.says(words.IDENTIFIER)
    is_only = [c for c in row.free() if is_count(c, row)] == [column]
    return is_plain and is_only and not (could_be_numbering or column.says("weight"))


def is_count(column: Profile, row: Row) -> bool:
    return column.is_count and column.known.max() > 1


def may_be_count(column: Profile, row: Row) -> bool:
    """Small whole numbers of no known name, in a short table that never repeats a record."""
    is_label = column.says(words.IDENTIFIER) and not column.says("^(#|no|nr)$")
    if is_label or column.says(words.OTHER_NUMBER, words.DURATION, words.TIME, words.DATE):
        return False
    if row.is_log or len(column.cells) > _GROUPED_ROWS or not column.is_whole or column.counts_up:
        return False
    records = pd.DataFrame(
        {option: c.cells for option, c in row.roles.items() if option != "entry"}
    )
    return bool(
        column.known.min() <= 5 and column.known.max() > 1 and not records.duplicated().any()
    )


def may_be_case(column: Profile, row: Row) -> bool:
    """Whether its values repeat as case numbers would: in rows that lie, or happen, together."""
    times = row.first("arrival", "start", "time")
    if not times or row.first("count", "gap") or not (column.kind == Kind.TEXT or column.is_whole):
        return False
    has_own = any(c.variety == 1 and words.names_a_case(c.name) for c in row.free())
    if has_own or not 0.02 < column.variety < 1 or len(column.seen - {flags.BLANK}) < 5:
        return False
    rows = pd.DataFrame({"case": column.cells, "time": times.values})[~column.blank]
    again = rows["case"].duplicated()
    apart = (rows["time"] - rows.groupby("case")["time"].transform("first")).abs()[again]
    are_adjacent = (rows["case"] == rows["case"].shift())[again].mean() > 0.5
    if not (are_adjacent or apart.median() <= 0.1 * rows["time"].std()):
        return False
    has_moments = times.kind in MOMENTS or times.is_time_of_day
    # Whatever its name: many values, each in a few rows that happen together.
    is_period = column.says(words.HOUR, words.PERIOD, words.DATE, words.OTHER_NUMBER)
    are_many = (
        has_moments and not is_period and 0.08 < column.variety < 0.7 and len(column.seen) > 20
    )
    is_labelled = (has_moments or column.says(words.IDENTIFIER)) and column.settles(times)
    return are_many or is_labelled or words.names_a_case(column.name)


def is_case(column: Profile, row: Row) -> bool:
    times = row.first("arrival", "start", "time")
    is_named = words.names_a_case(column.name)
    return bool(is_named and times and may_be_case(column, row) and column.settles(times))


# Arrivals


def is_arrival(column: Profile, row: Row) -> bool:
    if column.kind == Kind.NUMBER:
        is_other = column.says(words.ENTRY) or (column.is_count and column.variety < 0.5)
        return column.is_quantity and (column.is_unix_time or (column.is_sorted and not is_other))
    if column.kind == Kind.DATE:
        return not any(c.is_time_of_day and not c.says(words.END) for c in row.free())
    return column.kind != Kind.CLOCK or not column.says(words.DURATION, words.WAIT)


def is_moment(column: Profile, row: Row) -> bool:
    """Of no telling name. Beside a start and an end, it must come before them."""
    starts = [
        s for end in row.free(says=words.END) for s in _starts_of(end, row) if s is not column
    ]
    if starts and not any(start.follows(column) for start in starts):
        return False
    has_durations = any(
        is_duration(c, row) and c is not column for c in row.free(*LENGTHS, says=words.ANY_LENGTH)
    )
    is_clock = has_durations or column.says(words.CLOCK)
    if column.kind == Kind.NUMBER:
        is_named = column.says(words.CLOCK, words.TIME, "epoch|unix") and column.is_quantity
        is_length = column.says(words.DURATION, words.SERVICE, words.WAIT)
        return is_named and (
            column.is_unix_time or (column.is_sorted and is_clock and not is_length)
        )
    is_time = column.is_time_of_day and bool(is_clock or row.free(Kind.DATE))
    return column.kind == Kind.STAMP or is_time or (len(row.columns), column.kind) == (1, Kind.DATE)


def rises_and_falls(column: Profile, row: Row) -> bool:
    return column.is_quantity and not (column.is_count or is_arrival(column, row))


def period_step(column: Profile) -> float:
    if column.kind == Kind.NUMBER:
        return HOUR if column.says(words.HOUR) or column.known.max() <= 24 else DAY
    return (
        1.5 * DAY if column.names_weekdays else float(np.median(np.diff(np.unique(column.known))))
    )


def is_period(column: Profile, row: Row) -> bool:
    if len(column.seen) < 3 or any(c.is_flag for c in row.columns):
        return False
    beside_arrivals = any(
        c.kind == Kind.NUMBER and c.says(words.ARRIVALS_COUNT) and not c.says(words.DURATION)
        for c in row.columns
    )
    if column.kind == Kind.NUMBER:
        return _numbers_periods(column, beside_arrivals)
    if column.kind in (Kind.TEXT, Kind.LENGTH) or column.says(words.DURATION):
        return column.names_weekdays and beside_arrivals
    length = period_length(np.unique(column.known))
    if not length or (column.kind == Kind.CLOCK and length < 60):
        return False
    # A busy log's rounded times are evenly spaced too, but they repeat.
    return column.variety > 0.9 or beside_arrivals or 900 <= length <= HOUR


def _numbers_periods(column: Profile, beside_arrivals: bool) -> bool:
    """A table of durations has "hours" and a count too."""
    is_label = column.counts_up and column.says(words.IDENTIFIER)
    if not column.is_whole or is_label or column.says(words.ARRIVALS_COUNT):
        return False
    if are_hours_of_the_day(column.values) and not column.says(words.DURATION):
        return True
    is_clock = beside_arrivals and column.counts_up and column.known.min() == 0
    is_named = column.says(words.HOUR, words.PERIOD) or (is_clock and column.says(words.ANY_LENGTH))
    return is_named and len(np.unique(column.known)) > 0.8 * np.ptp(column.known)


def is_daily_period(column: Profile, row: Row) -> bool:
    return is_period(column, row) and period_step(column) < DAY and column.kind not in MOMENTS


def is_weekday(column: Profile, row: Row) -> bool:
    days = [c for c in row.free() if words.weekday_in(c.name) is not None]
    return column in days and sum(c.kind == Kind.NUMBER for c in days) > 1


def dates_the_times(column: Profile, row: Row) -> bool:
    times = row.first("arrival", "start")
    is_date = column.kind == Kind.DATE or (column.names_weekdays and bool(row.first("count")))
    if not (times and is_date):
        return False
    is_hour = times.kind == Kind.NUMBER and row.first("count") and period_step(times) == HOUR
    return times.kind == Kind.CLOCK or bool(is_hour)


def is_their_date(column: Profile, row: Row) -> bool:
    """Just "Date", or "Call Date" beside "Call Time"."""
    times = row.first("arrival", "start")
    own = {word for word in words.spelt(column.name).split() if not words.says(words.DATE, word)}
    return bool(times and own <= set(words.spelt(times.name).split())) and dates_the_times(
        column, row
    )


def tells_who_gave_up(column: Profile) -> bool:
    said = (words.says(f"{words.GAVE_UP}|^answered$", word) for word in column.seen)
    is_named = column.says(words.GAVE_UP, words.ANSWERED) and column.is_yes_or_no
    return len(column.seen) < 30 and (is_named or any(said))


def is_only_wait(column: Profile, row: Row) -> bool:
    waits = (c for c in row.free(*LENGTHS, says=words.WAIT) if c.is_quantity)
    waits = (c for c in waits if not c.says(words.START, words.END, words.ARRIVAL))
    return list(waits) == [column] and any(map(tells_who_gave_up, row.columns))


# Assets


def repeats(column: Profile, row: Row) -> bool:
    is_label = column.kind == Kind.TEXT or column.is_whole
    return is_label and column.variety < 0.8 and not (column.is_count or column.is_flag)


def has_rising_ages(column: Profile, row: Row) -> bool:
    if not repeats(column, row):
        return False
    steps = pd.Series(row.roles["time"].values).groupby(column.cells.to_numpy()).diff().dropna()
    return len(steps) > 4 and max((steps > 0).mean(), (steps < 0).mean()) > 0.95


def has_own_ages(column: Profile, row: Row) -> bool:
    """In a table sorted by age, those of any group rise."""
    return has_rising_ages(column, row) and not row.roles["time"].is_sorted


def is_oldest_when_last_seen(column: Profile, row: Row) -> bool:
    """Most of its values have one row that is no failure, and that is their oldest."""
    event = row.first("event")
    if not (event and repeats(column, row)):
        return False
    is_running = flags.as_words(event.cells).map(flags.meanings(event.seen)) == 0
    rows = pd.DataFrame({"age": row.roles["time"].values, "running": is_running})
    rows = rows[column.cells.duplicated(keep=False)]
    oldest = rows["age"] == rows["age"].groupby(column.cells).transform("max")
    assets, last = column.cells[rows.index].nunique(), (oldest & rows["running"]).sum()
    return bool(max(2, 0.5 * assets, 0.95 * rows["running"].sum()) < last <= assets)


def tells_failures_from_upkeep(column: Profile, row: Row) -> bool:
    """Such as a work order's type: breakdown, or preventive."""
    if column.kind != Kind.TEXT or len(column.seen) > 30:
        return False
    return set(flags.meanings(column.seen - words.YES - words.NO).values()) == {0, 1}


def is_failure_date(column: Profile, row: Row) -> bool:
    """After a date of installation it ends one life, unless that date is the asset's own."""
    assets = [c for c in row.columns if c.says(words.ASSET) and repeats(c, row)]
    starts = [c for c in _starts_of(column, row) if not c.says(words.FAILURE, words.REPAIR)]
    return all(any(asset.settles(start) for asset in assets) for start in starts)


def is_only_label(column: Profile, row: Row) -> bool:
    """An asset that failed only once shows that it is one by having nothing else beside it."""
    others = (c for c in row.free(*LENGTHS, *MOMENTS) if c is not column)
    is_alone = not any(c.kind in MOMENTS or c.says(words.ANY_LENGTH) for c in others)
    return repeats(column, row) or (is_alone and column.kind in (Kind.TEXT, Kind.NUMBER))


def dates_an_event(column: Profile, row: Row) -> bool:
    """Beside assets and no lengths: bare dates, or times where another column speaks of failure."""
    if row.free(*LENGTHS, says=words.ANY_LENGTH) or not is_failure_date(column, row):
        return False
    is_said = any(c.says(words.FAILURE) or c.seen & words.BREAKDOWN for c in row.free(Kind.TEXT))
    is_bare = column.kind == Kind.DATE and not any(c.is_count for c in row.columns)
    return (is_said or is_bare) and any(repeats(c, row) for c in row.free(says=words.ASSET))


def precedes_the_failure(column: Profile, row: Row) -> bool:
    return row.roles["arrival"].follows(column)


def ends_the_repair(column: Profile, row: Row) -> bool:
    return not row.first("time") and column.follows(row.roles["arrival"])
