"""A sample from each of the ways in which people record durations and lifetimes."""

from typing import NamedTuple

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.records import cells, flags
from queuemodels.records.columns import Records
from queuemodels.records.options import LEAVE_OUT
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.sample import Sample
from queuemodels.records.timestamps import DAY, Moments, moment_given, moment_text, unit_length
from queuemodels.records.two_columns import read_two_columns
from queuemodels.records.wording import counted
from queuemodels.records.zones import check_marks
from queuemodels.support.fields import Array


class _Ages(NamedTuple):
    time: Array
    failed: Array
    lower: Array


def read_sample(records: Records) -> Sample | None:
    chosen = records.selection
    if chosen.time and chosen.running:
        return read_two_columns(records, chosen.time, chosen.running)
    if chosen.time:
        ages = _from_lengths(records, chosen.time)
    elif chosen.lower and chosen.upper:
        ages = _from_inspections(records, chosen.lower, chosen.upper)
    elif chosen.end:
        ages = _from_start_and_end(records, chosen.end)
    else:
        return None
    entry = _entry_ages(records, chosen.entry, ages.time) if chosen.entry else 0 * ages.time
    units = records.whole_counts()
    records.drop(units == 0, "the count is 0")
    lower = np.maximum(ages.lower, entry)
    return Sample(ages.time, ages.failed, entry, units, lower).take(records.kept)


def read_waits(records: Records, wait: str, outcome: str) -> tuple[Sample, Array]:
    """Patience, which a caller who was answered only shows to exceed the wait, and who gave up."""
    column = records.table.column(outcome)
    gave_up = records.by_case(flags.gave_up_flags(column, records.reading), "max")
    time = records.durations(wait)
    records.drop_impossible(time, "a duration", wait, zero="there was no wait")
    records.drop_unread(outcome, np.isnan(gave_up), "an outcome")
    units = records.whole_counts()
    sample = Sample(time, gave_up == 1, 0 * time, units, time)
    return sample.take(records.kept & (units > 0)), gave_up == 1


def _flags(records: Records) -> Array | None:
    """1 for failed, 0 for still running and NaN for neither, if a column says."""
    if not records.selection.event:
        return None
    column = records.table.column(records.selection.event)
    found, notes = flags.failure_flags(column, records.reading)
    records.notes += notes
    return records.by_case(found, "max")


def _drop_unflagged(records: Records, unflagged: Array) -> None:
    if not (name := records.selection.event):
        return
    column = records.table.column(name)
    records.drop_errors(name, unflagged)
    records.drop(
        unflagged & cells.is_missing(column),
        f"{quoted(column.name)} does not say whether it failed or is still running",
    )
    records.drop_unread(name, unflagged, "a failure flag")


def _ages_and_flags(records: Records, name: str) -> tuple[Array, Array | None]:
    """A mark on the age itself, as in "850+", also says that a unit is still running."""
    column = records.table.column(name)
    unmarked = cells.without_running_marks(column)
    time, failed = records.lengths_by_case(unmarked), _flags(records)
    is_marked = (unmarked != column).to_numpy()
    if is_marked.any():
        records.notes.append(
            f"A marked age was taken as still running: {cells.example(column, is_marked)}."
        )
        failed = np.where(records.all_in_case(is_marked), 0, 1.0 if failed is None else failed)
    elif failed is None and (time[records.kept] < 0).mean() > 0.1:
        records.notes.append(
            "If a minus sign marks the units still running, lives look too short. Write those "
            "ages as “850+”, or mark them in `event`."
        )
    return time, failed


def _from_lengths(records: Records, name: str) -> _Ages:
    time, failed = _ages_and_flags(records, name)
    blank = np.isnan(time) & cells.is_missing(records.table.column(name)) & records.kept
    if failed is not None and (ageless := blank & (failed == 0)).any():
        if not (records.kept & ~blank & (failed == 0)).any():
            raise InputError(
                f"{quoted(name)} has no age for any unit that is still running, and leaving them "
                "out would make lives look short. Fill in their present ages, or use `start`, "
                "`end` and `as_of`."
            )
        records.drop(ageless, f"still running, but {quoted(name)} gives no age")
    elif failed is None and records.times is None and blank.sum() > 0.1 * records.kept.sum():
        records.notes.append(
            f"{quoted(name)} is empty in {counted(blank.sum(), 'row')}. If those are units still "
            "running, lives look too short: fill in their ages, and mark them in `event`."
        )
    records.drop_impossible(time, "a duration", name)
    if failed is None:
        return _Ages(time, np.ones(len(time), bool), time)
    _drop_unflagged(records, np.isnan(failed))
    longest = records.kept & (time == time[records.kept].max())
    if longest.sum() > 4 and longest.sum() > 0.1 * records.kept.sum() and failed[longest].all():
        records.notes.append(
            f"The {longest.sum():,} oldest units all count as failing at one age, as if the "
            "records ended there. If they are still running, set `failed_value` the other way."
        )
    return _Ages(time, failed == 1, time)


def _start_times(records: Records) -> Moments:
    chosen = records.selection
    assert chosen.start and records.times is not None
    return records.moments(chosen.start) if chosen.arrival else records.times


def _elapsed(records: Records, start: Moments, end: Moments) -> Array:
    """From start to end, in the moments' own unit."""
    if np.isnan(end.instant).all():
        return end.instant
    if (start.wall is None) != (end.wall is None):
        raise InputError("One of the start and end columns has clock times and the other numbers.")
    check_marks(start.marks | end.marks, records.reading.time_zone)
    spans = np.where(end.instant < start.instant, end.later, end.instant) - start.instant
    if start.wall is None or end.wall is None:
        return spans
    if end.is_time_only:
        if not (start.is_time_only or records.selection.date):
            spans = (end.wall - start.wall) % DAY
        spans = np.where(spans < -DAY / 2, spans + DAY, spans)  # it ran past midnight
    return np.round(spans, 6)  # seconds since 1970 keep only microseconds


def _from_start_and_end(records: Records, name: str) -> _Ages:
    start, end = _start_times(records), records.read_moments(name, "max")
    failed, spans = _flags(records), _elapsed(records, start, end)
    is_open = records.all_in_case(flags.is_open_ended(records.table.column(name)))
    spans = np.where(is_open, np.nan, spans)
    if failed is not None:
        records.drop(is_open & (failed == 1), f"marked as failed, but {quoted(name)} has no time")
        _drop_unflagged(records, np.isnan(failed) & ~is_open)
    has_failed = ~is_open & (np.ones(len(spans), bool) if failed is None else failed == 1)
    as_of = records.reading.as_of
    if as_of and as_of != LEAVE_OUT:
        shown = start.instant if start.wall is None else start.wall
        so_far = moment_given(as_of, start, "as_of") - shown
        records.drop(so_far < 0, "it starts after `as_of`")
        if (late := records.kept & (spans > so_far)).any():
            records.notes.append(
                f"{counted(late.sum(), 'unit')} ended after `as_of`, and were still running then."
            )
        spans, has_failed = np.where(is_open | late, so_far, spans), has_failed & ~late
        if _has_only_dates(records, start):
            records.settle_unit("day")
    elif (is_open & records.kept).any():
        _leave_out_running(records, name, is_open & records.kept, start, spans)
    time = spans / unit_length(start, records.in_unit)
    records.drop_impossible(time, "a time that exists", name)
    return _Ages(time, has_failed, time)


def _has_only_dates(records: Records, times: Moments) -> bool:
    return times.wall is not None and not (times.wall[records.kept] % DAY).any()


def _leave_out_running(
    records: Records, name: str, is_open: Array, start: Moments, spans: Array
) -> None:
    """A few jobs unfinished at the end of a log can be spared, but a fleet's survivors cannot."""
    known = spans[records.kept & ~np.isnan(spans)]
    are_lives = start.wall is not None and known.size and np.median(known) > 7 * DAY
    matters = records.selection.event or are_lives or is_open.sum() > 0.2 * records.kept.sum()
    if matters and not records.reading.as_of:
        shown = start.instant if start.wall is None else start.wall
        latest = (shown + np.nan_to_num(spans))[records.kept].max()
        raise AmbiguityError(
            f"{quoted(name)} has no end in {counted(is_open.sum(), 'row')}. If they are still "
            "running, their ages depend on when the records were taken.",
            "as_of",
            {moment_text(latest, start): "the latest in the file", LEAVE_OUT: "leave them out"},
            "the true time",
        )
    records.drop(is_open, f"{quoted(name)} has no end, so it may still be running")
    records.notes.append(
        f"Leaving out {counted(is_open.sum(), 'row')} with no end makes durations look shorter. "
        "To count them as still running, set `as_of` to when the records were taken."
    )


def _from_inspections(records: Records, lower_name: str, upper_name: str) -> _Ages:
    columns = {name: records.table.column(name) for name in (lower_name, upper_name)}
    if records.selection.start:
        start = _start_times(records)
        lower, upper = (
            _elapsed(records, start, records.read_moments(name, how))
            / unit_length(start, records.in_unit)
            for name, how in ((lower_name, "max"), (upper_name, "min"))
        )
    else:
        lower, upper = records.durations(lower_name, "max"), records.durations(upper_name, "min")
    no_lower = records.all_in_case(flags.is_open_ended(columns[lower_name]))
    no_upper = records.all_in_case(flags.is_open_ended(columns[upper_name]))
    lower = np.where(no_lower, 0, lower)
    records.drop_unread(lower_name, np.isnan(lower), "an age")
    records.drop(no_upper & (lower == 0), "it was never inspected")
    time, has_failed = np.where(no_upper, lower, upper), ~no_upper
    if (failed := _flags(records)) is not None:
        records.drop(no_upper & (failed == 1), f"marked as failed, but has no {quoted(upper_name)}")
        _drop_unflagged(records, np.isnan(failed) & ~no_upper)
        has_failed = has_failed & (failed == 1)
    records.drop_impossible(time, "an age", upper_name)
    records.drop(lower < 0, "the lower end is negative")
    records.drop(lower > time, "the lower end is above the upper")
    is_narrow = time - lower < 1e-9 * time
    return _Ages(time, has_failed, np.where(has_failed & ~is_narrow, lower, time))


def _entry_ages(records: Records, name: str, time: Array) -> Array:
    column, entry = records.table.column(name), records.durations(name, "min")
    empty = np.isnan(entry) & cells.is_blank(column)
    entry = np.where(empty, 0, entry)
    records.drop_errors(name, np.isnan(entry))
    if (empty & records.kept).any():
        records.notes.append(f"{(empty & records.kept).sum():,} empty entry ages were taken as 0.")
    records.drop(~(entry >= 0), "the entry age is not a duration of 0 or more")
    records.drop(entry >= time, "the entry age is not before the final age")
    return entry
