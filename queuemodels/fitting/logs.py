"""Arrivals from each of the ways in which people record them."""

from dataclasses import replace

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.fitting.arrivals import Arrivals, open_time, steady_count, study_arrivals
from queuemodels.fitting.counts import fill_missing, study_periods
from queuemodels.records import vocabulary as words
from queuemodels.records.columns import Records
from queuemodels.records.options import SECONDS_IN
from queuemodels.records.periods import period_length
from queuemodels.records.sample import tally
from queuemodels.records.timestamps import DAY, Moments, unit_length
from queuemodels.records.wording import counted
from queuemodels.support.text import plain

_CASES = ("ticket", "order", "call", "incident", "job", "request")


def read_arrivals(records: Records) -> tuple[Arrivals | None, str]:
    """The arrivals, and what they were understood to be.

    They are taken before rows are dropped for their durations: a job with none still arrived.
    """
    if records.selection.gap:
        return _from_gaps(records, records.selection.gap)
    if not records.selection.arrival or records.times is None:
        return None, ""
    if records.counts is not None:
        starts = np.unique(records.times.instant[records.kept])
        if period := period_length(starts):
            return _from_periods(records, records.times, period)
    return _from_times(records, records.times)


def _noun(records: Records) -> str:
    if not records.selection.case:
        return "arrival"
    return next((noun for noun in _CASES if noun in words.spelt(records.selection.case)), "case")


def _length_text(length: float, unit: str | None) -> str:
    """A length in ``unit``, in the largest everyday unit that gives it two digits."""
    if unit is None:
        return f"{plain(length, 3)} time units"
    seconds = length * SECONDS_IN[unit]
    least = {"day": 10, "hour": 1, "minute": 1}
    name = next((name for name in least if seconds >= least[name] * SECONDS_IN[name]), "second")
    amount = plain(seconds / SECONDS_IN[name], 3)
    return f"{amount} {name}" if amount == "1" else f"{amount} {name}s"


def _from_times(records: Records, times: Moments) -> tuple[Arrivals, str]:
    chosen, counts = records.selection, records.whole_counts()
    used = records.kept & (counts > 0)
    clock, wall = times.instant[used], None if times.wall is None else times.wall[used]
    if wall is not None and not chosen.all_day:
        clock = open_time(wall, chosen.hours)
    length = unit_length(times, records.in_unit)
    found, notes = study_arrivals(clock, counts[used], wall, length, chosen.hours, chosen.skip_gaps)
    records.notes += notes
    span = _length_text(found.gaps.sum(), records.unit)
    return found, f"{counted(found.sizes.sum(), _noun(records))} in {span}"


def _from_periods(records: Records, times: Moments, period: float) -> tuple[Arrivals, str]:
    assert records.counts is not None
    shown = (times.instant if times.wall is None else times.wall)[records.kept]
    counts = records.counts[records.kept]
    if times.wall is not None:
        records.settle_unit("hour" if period < DAY else "day")
    if times.is_time_only and not records.selection.date:
        starts = shown
        if (days := len(shown) / len(np.unique(shown))) > 1:
            records.notes.append(
                f"{quoted(records.selection.arrival)} has no dates, so rows for the same time were "
                f"taken as {plain(days, 3)} different days. If they add up instead, set `date`."
            )
    else:
        instants, counts = tally(times.instant[records.kept], counts)
        starts = shown[np.unique(times.instant[records.kept], return_index=True)[1]]
        filled, counts, notes = fill_missing(instants, counts, period)
        starts = filled + np.interp(filled, instants, starts - instants)  # on the local clock
        records.notes += notes
    length = unit_length(times, records.in_unit)
    found, notes = study_periods(starts, counts, period, times.wall is not None, length)
    records.notes += notes
    each = _length_text(period / length, records.unit)
    return (
        found,
        f"{counted(counts.sum(), 'arrival')} in {counted(len(starts), 'period')} of {each}",
    )


def _from_gaps(records: Records, name: str) -> tuple[Arrivals, str]:
    gaps = records.durations(name)
    first = np.arange(len(gaps)) == records.kept.argmax()
    # The first arrival may have no gap, and its row still has a duration.
    records.drop_unread(name, np.isnan(gaps) & ~first, "a duration")
    records.drop((gaps < 0) | (gaps > 1e15), "the gap is not from 0 to 1e15")
    used = records.kept & ~np.isnan(gaps)
    gaps, counts = gaps[used], records.whole_counts()[used]
    if not gaps @ counts > 0:
        raise InputError(f"No gap in {quoted(name)} is above 0. Check `gap`.")
    if records.selection.where:
        records.notes.append(
            "Gaps were taken to run from one kept row to the next. If they run from rows that "
            "`where` leaves out, the rate is too high."
        )
    if records.counts is None:
        clock, chosen = np.append(0, np.cumsum(gaps)), records.selection
        found, notes = study_arrivals(
            clock, np.ones(len(clock)), None, 1, (0, 24), chosen.skip_gaps
        )
        found = replace(found, sizes=found.sizes[1:])  # the first only starts the clock
    else:
        found = steady_count(gaps * counts, counts)
        notes = ["Each gap was taken to occur as often as its count says."]
    records.notes += notes
    span = _length_text(found.gaps.sum(), records.unit)
    return found, f"{counted(found.sizes.sum(), _noun(records))} in {span}"
