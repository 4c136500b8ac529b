"""Columns that were not used, but look as if they could change the answer."""

from collections.abc import Callable
from typing import NamedTuple

from queuemodels.errors import quoted
from queuemodels.records import flags, layouts
from queuemodels.records import signs as has
from queuemodels.records import vocabulary as words
from queuemodels.records.layouts import Role, Sign
from queuemodels.records.options import names_in
from queuemodels.records.profiles import LENGTHS, Kind, Profile, profiles
from queuemodels.records.selection import Selection
from queuemodels.tables.table import Table


class _Warning(NamedTuple):
    beside: str  # any of these options
    unless: str  # and none of these
    role: Role
    text: str


def _is_new_flag(holds: Callable[[Profile, has.Row], object]) -> Sign:
    """Not one that only says which rows have an end. In a log of jobs, only its words count."""

    def is_news(column: Profile, row: has.Row) -> bool:
        is_of_jobs = row.is_log and not row.first("asset")
        if not holds(column, row) or (is_of_jobs and not column.has_flag_words):
            return False
        end = row.first("end")
        pairs = set(zip(flags.as_words(column.cells), end.blank, strict=True)) if end else ()
        return not (end and end.blank.any() and len(pairs) == len(column.seen) == 2)

    return Sign(holds=is_news)


def _is_part(column: Profile, row: has.Row) -> bool:
    time = row.first("time", "end")
    if not time or time.says(words.HANDLING) or not has.is_duration(column, row):
        return False
    return column.says(words.FURTHER_PART) or (
        time.says(words.TALK) and column.says(words.DURATION)
    )


def _splits_the_rows(column: Profile, row: has.Row) -> bool:
    """By its name, by telling apart the rows of one period, or by its groups' durations."""
    if not 1 < len(column.seen - {flags.BLANK}) <= 30 or column.variety > 0.5 or column.is_flag:
        return False
    if column.kind != Kind.TEXT or column.says(words.QUEUE):
        return column.says(words.QUEUE) and not column.says(words.ANY_LENGTH, words.UNITS_COUNT)
    if column.names_weekdays or has.tells_who_gave_up(column):
        return False
    times, when = row.first("time"), row.first("arrival")
    if when and row.first("count"):
        periods = set(zip(row.roles.get("date", when).cells, when.cells, strict=True))
        return len(periods) < 0.6 * len(when.cells)
    return bool(times and column.explains(times))


_WARNINGS = (
    _Warning(
        "time",
        "event running outcome arrival gap",
        (Sign(LENGTHS, words.SURVIVORS, has.has_survivors),),
        "The unused column {} looks like units still running, and they were left out. If it has "
        "their ages, or beside `count` their numbers, set `running` to it.",
    ),
    _Warning(
        "time end asset",
        "event running upper outcome",
        tuple(_is_new_flag(sign.holds) for sign in (*layouts.EVENT, layouts.MAYBE_EVENT)),
        "The unused column {} looks like a failure flag, but every duration was taken as complete. "
        "If it marks units still running, set `event` to it.",
    ),
    _Warning(
        "asset",
        "event",
        (
            Sign(holds=has.tells_failures_from_upkeep),
            Sign((Kind.TEXT,), words.KIND_OF_WORK, has.repeats),
        ),
        "Every row was taken as a failure. If {} marks planned work, set `event` to it.",
    ),
    _Warning(
        "time",
        "entry arrival gap running asset",
        layouts.ENTRY,
        "The unused column {} looks like the age at which observation began (left truncation). "
        "Without it lives look too long: set `entry` to it.",
    ),
    _Warning(
        "time end upper arrival gap wait",
        "count weekday",
        layouts.COUNT,
        "The unused column {} looks like a count, but each row was taken as one. If a row stands "
        "for that many, set `count` to it.",
    ),
    _Warning(
        "time end",
        "event running asset",
        (Sign(LENGTHS, "", _is_part),),
        "The unused column {} may be a further part of each job's time. If so, add it with `plus`.",
    ),
    _Warning(
        "time end arrival gap",
        "asset count case outcome",
        (
            Sign((), words.ASSET, has.repeats, words.OTHER_NUMBER),
            Sign((Kind.TEXT,), "", lambda c, row: row.first("time") and has.has_own_ages(c, row)),
        ),
        "The unused column {} looks like assets that have several rows each. If the rows are their "
        "failures, set `asset` to it.",
    ),
    _Warning(
        "time end arrival",
        "case asset",
        layouts.CASE,
        "The unused column {} looks like a case number that repeats, but each row was taken as a "
        "case of its own. To count each once, set `case` to it.",
    ),
    _Warning(
        "arrival gap",
        "wait count asset weekday",
        (Sign(holds=lambda column, row: has.tells_who_gave_up(column)),),
        "{} shows that some gave up, and was not used. To allow for their patience, set `outcome` "
        "to it, and `wait` to how long each waited.",
    ),
    _Warning(
        "arrival gap",
        "time end asset weekday",
        (Sign(LENGTHS, words.ANY_LENGTH, has.is_duration),),
        "{} looks like durations, and was not used. To fit them too, set `time` to it.",
    ),
    _Warning(
        "arrival",
        "asset count",
        (Sign((Kind.STAMP, Kind.CLOCK), "arriv|creat", has.is_arrival, words.GAP),),
        "{} may hold the arrival times too. If it is the right one, set `arrival` to it.",
    ),
    _Warning(
        "time end arrival gap",
        "asset",
        (Sign((Kind.TEXT, Kind.NUMBER), "", _splits_the_rows),),
        "Rows with different values of {} were pooled. If they are separate queues, teams or kinds "
        "of unit, fit one at a time with `where`.",
    ),
)


def unused_column_notes(table: Table, selection: Selection) -> list[str]:
    used = selection.columns
    columns = {column.name: column for column in profiles(table, names_in(used))}
    roles = {key: columns[table.column(x).name] for key, x in used.items() if isinstance(x, str)}
    spoken_for = {table.column(name).name for name in [*names_in(used), *selection.where]}
    row, notes = has.Row(list(columns.values()), roles), []
    for warning in _WARNINGS:
        if used.keys() & warning.beside.split() and used.keys().isdisjoint(warning.unless.split()):
            names = {column.name for sign in warning.role for column in sign.fits(row)}
            notes += [warning.text.format(quoted(name)) for name in sorted(names - spoken_for)[:3]]
            spoken_for |= names
    return notes
