"""Signs that a column is a count, a failure flag or a case number."""

from collections.abc import Collection, Sequence

import pandas as pd

from queuemodels.errors import quoted
from queuemodels.records import flags
from queuemodels.records import vocabulary as words
from queuemodels.records.profiles import LENGTHS, Kind, Profile, profiles
from queuemodels.tables.table import Table

_GROUPED_ROWS = 200  # a table of grouped records is seldom longer


def is_named_count(column: Profile) -> bool:
    if not column.says(words.UNITS_COUNT, words.ARRIVALS_COUNT) or not column.is_whole:
        return False
    if column.says(words.GAP, words.OTHER_NUMBER, r"\b(id|serial)\b") or column.counts_up:
        return False
    is_flag = column.says(words.EVENT) and column.is_yes_or_no
    is_duration = column.says(words.DURATION, words.TIME) and not column.says(r"\b(per|pro|par)\b")
    return not (is_flag or is_duration)


def is_surely_count(column: Profile) -> bool:
    """Whether a column that is named like a count can only be one of the rows' units."""
    parts = words.spelt(column.name).split()
    is_plain = all(words.says(f"{words.UNITS_COUNT}|{words.COUNT_FILLERS}", word) for word in parts)
    could_be_numbering = column.variety == 1 and column.is_sorted and column.says(words.IDENTIFIER)
    return is_plain and not could_be_numbering and not column.says("weight")


def may_be_count(column: Profile, records: Sequence[Profile]) -> bool:
    """Small whole numbers of no known name, in a short table that never repeats a record."""
    is_label = column.says(words.IDENTIFIER) and not column.says("^(#|no|nr)$")
    if is_label or column.says(words.OTHER_NUMBER, words.DURATION, words.TIME, words.DATE):
        return False
    if not records or len(column.cells) > _GROUPED_ROWS or not column.is_whole or column.counts_up:
        return False
    repeats = pd.DataFrame({other.name: other.cells for other in records}).duplicated().any()
    return bool(column.known.min() <= 5 and column.known.max() > 1 and not repeats)


def may_hold_survivors(column: Profile) -> bool:
    """Their ages or their numbers, by its name."""
    if not (column.says(words.SURVIVORS) and column.kind in LENGTHS and column.known.size):
        return False
    return bool(column.known.max() > 1)


def counts_survivors(column: Profile) -> bool:
    """Such as "suspensions", beside a column that counts the failures at each age."""
    is_time = column.says(words.DURATION, words.TIME)
    return may_hold_survivors(column) and column.is_whole and not is_time


def has_flag_words(column: Profile) -> bool:
    """Whether its values say by themselves that units failed or are still running."""
    if column.kind != Kind.TEXT or column.is_yes_or_no:
        return False
    failed, running = column.seen & words.FAILED, column.seen & words.RUNNING
    if failed and running:
        return bool(column.texts.isin(failed | running).mean() > 0.5)
    # One letter alone could be anything: F may be female, and C a grade.
    return len(column.seen) < 30 and any(len(word) > 2 for word in failed | running)


def is_named_flag(column: Profile) -> bool:
    if not column.says(words.EVENT, words.CAUSE, words.REVERSED, words.MAYBE_REVERSED):
        return False
    if column.kind == Kind.TEXT:
        has_survivors = flags.BLANK in column.seen and len(column.seen) > 1
        is_cause = column.says(words.CAUSE) and not column.says("stat")
        return has_survivors or column.is_yes_or_no or (1 < len(column.seen) < 9 and not is_cause)
    return column.is_whole and len(column.seen) < 5 and column.known.max() < 4


def may_be_flag(column: Profile, ages: Profile) -> bool:
    """Yes or no, a mark or an outcome, or a value that gathers at the greatest age."""
    if not 1 < len(column.seen) < 9 or not ages.known.size:
        return False
    if any(words.says(words.OUTCOME_VALUE, value) for value in column.seen):
        return True
    if column.says(words.OTHER_NUMBER):
        return False
    is_mark = len(column.seen) == 2 and 0.1 < (column.texts == flags.BLANK).mean() < 0.9
    if column.is_yes_or_no or is_mark or column.says(words.OUTCOME):
        return True
    oldest = flags.as_words(column.cells)[ages.values == ages.known.max()]
    is_coded = column.kind == Kind.TEXT or len(column.seen) == 2
    return is_coded and len(oldest) > 4 and oldest.value_counts().iloc[0] > 0.9 * len(oldest)


def repeats_as_cases(column: Profile, times: Profile) -> bool:
    """Whether its values repeat as case numbers would: in rows that lie, or happen, together."""
    if not (column.kind == Kind.TEXT or column.is_whole) or not 0.02 < column.variety < 1:
        return False
    rows = pd.DataFrame({"case": column.cells, "time": times.values})[~column.blank]
    again = rows["case"].duplicated()
    if rows["case"].nunique() < 5 or not again.any():
        return False
    apart = (rows["time"] - rows.groupby("case")["time"].transform("first")).abs()[again]
    are_adjacent = (rows["case"] == rows["case"].shift())[again].mean() > 0.5
    return bool(are_adjacent or apart.median() <= 0.1 * rows["time"].std())


def repeats_with(column: Profile, times: Profile) -> bool:
    """Whether the rows that share one of its values share their time too."""
    rows = pd.DataFrame({"case": column.cells, "time": times.cells})[~column.blank]
    return bool(rows.duplicated()[rows["case"].duplicated()].mean() > 0.9)


def is_named_case(column: Profile) -> bool:
    """Such as "ticket" or "Order No", but not "ticket type"."""
    rest = [word for word in words.spelt(column.name).split() if not words.says(words.CASE, word)]
    is_numbered = all(words.says(words.IDENTIFIER, word) for word in rest)
    return column.says(words.CASE_NUMBER) or (column.says(words.CASE) and is_numbered)


def may_be_case(column: Profile, times: Profile) -> bool:
    """``times`` has the rows' moments or, failing those, their durations."""
    if not repeats_as_cases(column, times) or column.says(words.DURATION, words.TIME):
        return False
    has_moments = times.kind in (Kind.STAMP, Kind.DATE) or times.is_time_of_day
    is_numbered = column.says(words.IDENTIFIER)
    # Whatever its name: many values, each in a few rows that happen together.
    is_period = column.says(words.HOUR, words.PERIOD, words.DATE, words.OTHER_NUMBER)
    if has_moments and not is_period and 0.08 < column.variety < 0.7 and len(column.seen) > 20:
        return True
    return is_named_case(column) or ((has_moments or is_numbered) and repeats_with(column, times))


def _restates(flag: Profile, ends: Profile | None) -> bool:
    """Whether a flag only says which rows have an end."""
    if ends is None or not ends.blank.any():
        return False
    return len(set(zip(flags.as_words(flag.cells), ends.blank, strict=True))) == len(flag.seen) == 2


def unused_column_notes(table: Table, used: dict[str, str], filtered: Collection[str]) -> list[str]:
    """Name the columns that were not used, but look as if they would change the answer."""
    columns = {column.name: column for column in profiles(table, used.values())}
    chosen = {option: columns[table.column(name).name] for option, name in used.items()}
    taken = {table.column(name).name for name in [*used.values(), *filtered]}
    ages, times = chosen.get("time"), chosen.get("arrival") or chosen.get("start")
    has_durations = bool({"time", "end", "upper"} & used.keys())
    is_log = bool({"arrival", "gap"} & used.keys())
    wants_flag = has_durations and not {"event", "running", "upper", "outcome"} & used.keys()
    records = [column for option, column in chosen.items() if option != "entry"]
    notes = []
    for column in (column for name, column in columns.items() if name not in taken):
        name = quoted(column.name)
        is_count = is_named_count(column) or (not is_log and may_be_count(column, records))
        is_flag = has_flag_words(column) or (
            not is_log and (is_named_flag(column) or bool(ages and may_be_flag(column, ages)))
        )
        has_survivors = counts_survivors if "count" in used else may_hold_survivors
        if (
            ages
            and wants_flag
            and not is_log
            and has_survivors(column)
            and not is_named_flag(column)
        ):
            notes.append(
                f"The unused column {name} looks like units still running, and they were left "
                "out. If it has their ages, or beside `count` their numbers, set `running` to it."
            )
        elif wants_flag and is_flag and not _restates(column, chosen.get("end")):
            notes.append(
                f"The unused column {name} looks like a failure flag, but every duration was "
                "taken as complete. If it marks units still running, set `event` to it."
            )
        elif "count" not in used and is_count and column.known.max() > 1:
            notes.append(
                f"The unused column {name} looks like a count, but each row was taken as one. If "
                "a row stands for that many, set `count` to it."
            )
        elif "case" not in used and may_be_case(column, times or ages or records[0]):
            notes.append(
                f"The unused column {name} looks like a case number that repeats, but each row "
                "was taken as a case of its own. To count each once, set `case` to it."
            )
    return notes
