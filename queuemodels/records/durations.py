"""A sample from each of the ways in which people record durations and lifetimes."""

from typing import NamedTuple

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.records import cells, flags
from queuemodels.records import vocabulary as words
from queuemodels.records.columns import Records
from queuemodels.records.opening import DAY
from queuemodels.records.options import LEAVE_OUT
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.sample import Sample
from queuemodels.records.timestamps import Moments, moment_given, moment_text
from queuemodels.records.two_columns import read_two_columns
from queuemodels.records.wording import counted
from queuemodels.records.zones import check_marks
from queuemodels.support.fields import Array


class _Ages(NamedTuple):
    time: Array
    failed: Array
    lower: Array


def read_sample(records: Records, by_period: bool = False) -> Sample | None:
    """``by_period`` says that a row's count is a period's arrivals, which a forecast may split."""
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
    if chosen.plus:
        ages = _with_further_parts(records, ages)
    units = records.counts if by_period and records.counts is not None else records.whole_counts()
    records.drop(units == 0, "the count is 0")
    if by_period and chosen.count and _are_totals(records, ages.time, units):
        ages = _Ages(ages.time / units, ages.failed, ages.lower / units)
    entry = _entry_ages(records, chosen.entry, ages.time) if chosen.entry else 0 * ages.time
    lower = np.maximum(ages.lower, entry)
    return Sample(ages.time, ages.failed, entry, units, lower).take(records.kept)


def _with_further_parts(records: Records, ages: _Ages) -> _Ages:
    """A blank part is 0: not every call is put on hold."""
    more = np.zeros(len(ages.time))
    for name in records.selection.plus:
        part = records.durations(name)
        part = np.where(np.isnan(part) & cells.is_blank(records.column(name)), 0, part)
        records.drop_unread(name, np.isnan(part), "a duration")
        records.drop((part < 0) | (part > 1e15), f"{quoted(name)} is not from 0 to 1e15")
        more += part
    return _Ages(ages.time + more, ages.failed, ages.lower + more)


def _are_totals(records: Records, time: Array, counts: Array) -> bool:
    """A period's total rises and falls with its count, as a mean does not."""
    name = records.selection.time or ""
    if records.reading.period_time or words.says(words.MEAN, name):
        return records.reading.period_time == "total"
    time, counts = np.log(time[records.kept]), np.log(counts[records.kept])
    margin = 1 if words.says(words.TOTAL, name) else 0.5
    if len(time) > 2 and np.std(time - counts) < margin * np.std(time):
        choices = {"total": "each is the sum for its period", "mean": "each is the time for one"}
        cause = f"The times in {quoted(name)} rise and fall with the counts."
        raise AmbiguityError(cause, "period_time", choices)
    return False


def read_repairs(records: Records) -> Sample:
    """How long each failure in a dated history took to mend."""
    chosen = records.selection
    if (failed := failure_flags(records)) is not None:
        records.drop(failed != 1, "it is no failure")
    if name := chosen.time:
        time = records.durations(name)
    else:
        assert chosen.end and records.times
        name, end = chosen.end, records.read_moments(chosen.end, "max")
        time = _elapsed(records, records.times, end) / records.unit_length(end, name)
    records.drop_impossible(time, "a duration or a time", name)
    return Sample.of(time, np.ones(len(time), bool), 0 * time).take(records.kept)


def read_waits(records: Records, wait: str, outcome: str) -> tuple[Sample, Array]:
    """Patience, which a caller who was answered only shows to exceed the wait, and who gave up."""
    column = records.column(outcome)
    gave_up = records.by_case(flags.gave_up_flags(column, records.reading), "max")
    time = records.durations(wait)
    records.drop_impossible(time, "a duration", wait, zero="there was no wait")
    records.drop_unread(outcome, np.isnan(gave_up), "an outcome")
    units = records.whole_counts()
    sample = Sample(time, gave_up == 1, 0 * time, units, time)
    return sample.take(records.kept & (units > 0)), gave_up == 1


def failure_flags(records: Records) -> Array | None:
    """1 for failed, 0 for still running and NaN for neither, if a column says."""
    if not records.selection.event:
        return None
    column = records.column(records.selection.event)
    found, notes = flags.failure_flags(column, records.reading)
    records.notes += notes
    return records.by_case(found, "max")


def drop_unflagged(records: Records, unflagged: Array) -> None:
    if not (name := records.selection.event):
        return
    column = records.column(name)
    records.drop_errors(name, unflagged)
    records.drop(
        unflagged & cells.is_missing(column),
        f"{quoted(column.name)} does not say whether it failed or is still running",
    )
    records.drop_unread(name, unflagged, "a failure flag")


def _ages_and_flags(records: Records, name: str) -> tuple[Array, Array | None]:
    """A mark on the age itself, as in "850+", also says that a unit is still running."""
    column = records.column(name)
    unmarked = cells.without_running_marks(column)
    time, failed = records.lengths_by_case(unmarked), failure_flags(records)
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
    blank = np.isnan(time) & cells.is_missing(records.column(name)) & records.kept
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
    drop_unflagged(records, np.isnan(failed))
    kind = _censoring(records)
    if (kind == flags.INTERVAL)[records.kept].any():
        raise InputError(
            "An interval-censored row needs both its ends. Name `lower` and `upper` in place of "
            "`time`."
        )
    longest = records.kept & (time == time[records.kept].max())
    if longest.sum() > 4 and longest.sum() > 0.1 * records.kept.sum() and failed[longest].all():
        records.notes.append(
            f"The {longest.sum():,} oldest units all count as failing at one age, as if the "
            "records ended there. If they are still running, set `failed_value` the other way."
        )
    return _Ages(time, failed == 1, np.where((kind == flags.LEFT) & (failed == 1), 0, time))


def _censoring(records: Records) -> Array:
    """Each row's kind of censoring, where the column of flags names one."""
    if not records.selection.event:
        return np.full(len(records.kept), "")
    said = flags.as_words(records.column(records.selection.event))
    return said.map(flags.censoring(set(said.unique()))).to_numpy(object)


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
    failed, spans = failure_flags(records), _elapsed(records, start, end)
    is_open = records.all_in_case(flags.is_open_ended(records.column(name)))
    spans = np.where(is_open, np.nan, spans)
    if failed is not None:
        records.drop(is_open & (failed == 1), f"marked as failed, but {quoted(name)} has no time")
        drop_unflagged(records, np.isnan(failed) & ~is_open)
    has_failed = ~is_open & (np.ones(len(spans), bool) if failed is None else failed == 1)
    as_of = records.reading.as_of
    if as_of and as_of != LEAVE_OUT:
        so_far = moment_given(as_of, start, "as_of") - start.shown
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
    time = spans / records.unit_length(start, records.selection.start)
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
        latest = (start.shown + np.nan_to_num(spans))[records.kept].max()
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
    columns = {name: records.column(name) for name in (lower_name, upper_name)}
    if records.selection.start:
        start = _start_times(records)
        lower, upper = (
            _elapsed(records, start, records.read_moments(name, how))
            / records.unit_length(start, records.selection.start)
            for name, how in ((lower_name, "max"), (upper_name, "min"))
        )
    else:
        lower, upper = records.durations(lower_name, "max"), records.durations(upper_name, "min")
    no_lower = records.all_in_case(flags.is_open_ended(columns[lower_name]))
    no_upper = records.all_in_case(flags.is_open_ended(columns[upper_name]))
    kind = _censoring(records)
    # Such rows have one age, which people write at either end or at both.
    is_left, is_right = kind == flags.LEFT, kind == flags.RIGHT
    upper, no_upper = np.where(is_left & no_upper, lower, upper), no_upper & ~is_left
    lower = np.where(no_lower | is_left, 0, lower)
    lower = np.where(is_right & (lower == 0), np.nan_to_num(upper), lower)
    no_upper = no_upper | is_right
    records.drop_unread(lower_name, np.isnan(lower), "an age")
    records.drop(no_upper & (lower == 0), "it was never inspected")
    time, has_failed = np.where(no_upper, lower, upper), ~no_upper
    if (failed := failure_flags(records)) is not None:
        records.drop(no_upper & (failed == 1), f"marked as failed, but has no {quoted(upper_name)}")
        drop_unflagged(records, np.isnan(failed) & ~no_upper)
        has_failed = has_failed & (failed == 1)
    records.drop_impossible(time, "an age", upper_name)
    records.drop(lower < 0, "the lower end is negative")
    records.drop(lower > time, "the lower end is above the upper")
    is_narrow = time - lower < 1e-9 * time
    return _Ages(time, has_failed, np.where(has_failed & ~is_narrow, lower, time))


def _entry_ages(records: Records, name: str, time: Array) -> Array:
    column, entry = records.column(name), records.durations(name, "min")
    empty = np.isnan(entry) & cells.is_blank(column)
    entry = np.where(empty, 0, entry)
    records.drop_errors(name, np.isnan(entry))
    if (empty & records.kept).any():
        records.notes.append(f"{(empty & records.kept).sum():,} empty entry ages were taken as 0.")
    records.drop(~(entry >= 0), "the entry age is not a duration of 0 or more")
    records.drop(entry >= time, "the entry age is not before the final age")
    return entry
