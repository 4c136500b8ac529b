"""An arrival rate from a count for each period."""

import numpy as np

from queuemodels.fitting.arrivals import Arrivals, uneven_rate, whole_day
from queuemodels.records.sample import tally
from queuemodels.records.wording import counted
from queuemodels.support.fields import Array
from queuemodels.support.text import plain

_DAY, _HOUR = 86_400, 3_600
_PLAN_PERIODS = (900, 1_800, _HOUR, 2 * _HOUR, 3 * _HOUR, 4 * _HOUR, 6 * _HOUR, 8 * _HOUR)
_MOST_MISSED = 7  # so many arrivals, or more, would not all stay away by chance


def study_periods(
    starts: Array, counts: Array, period: float, has_clock: bool, unit_length: float
) -> tuple[Arrivals, list[str]]:
    """``starts`` has one entry for each period observed, and ``period`` is on the same scale."""
    is_hourly = has_clock and period <= _PLAN_PERIODS[-1] and np.ptp(starts) >= 2 * _HOUR
    slot = next((length for length in _PLAN_PERIODS if length % period == 0), _HOUR)
    if is_hourly:
        places = starts % _DAY // slot * slot / _HOUR
    else:
        width = period * np.ceil((np.ptp(starts) / period + 1) / 12)
        places = ((starts - starts.min()) // width + 0.5) * width / unit_length
    arrived = tally(places, counts)[1]
    places, exposure = tally(places, np.full(len(starts), period / unit_length))
    notes, profile = uneven_rate(arrived, exposure, is_hourly), (places, arrived / exposure)
    fits_the_day = is_hourly and period <= slot
    day = (
        whole_day(places, arrived, exposure, slot, unit_length) if notes and fits_the_day else None
    )
    if counts.sum() < 100:
        notes.append(f"With only {counted(counts.sum(), 'arrival')}, the rate is uncertain.")
    lengths = np.full(len(starts), period / unit_length)
    return Arrivals(lengths, counts, False, profile, bool(is_hourly), True, day), notes


def fill_missing(starts: Array, counts: Array, period: float) -> tuple[Array, Array, list[str]]:
    """Add the periods that have no row because nothing arrived, as a pivot table leaves them out.

    Others without a row were closed or not recorded: all of them, if the file has rows of 0.
    """
    missing = np.maximum(np.round(np.diff(starts) / period) - 1, 0).astype(int)
    expected = missing * np.maximum((counts[1:] + counts[:-1]) / 2, 1)
    empty = np.where((expected < _MOST_MISSED) & counts.all(), missing, 0)
    notes = []
    if empty.any():
        notes.append(
            f"{counted(empty.sum(), 'quiet period')} with no row were taken as 0 arrivals."
        )
    if closed := (missing - empty).sum():
        lower = 1 - closed / (len(starts) + missing.sum())
        notes.append(
            f"{counted(closed, 'period')} with no row were left out, as closed or not recorded. "
            f"Round the clock, the rate would be {plain(lower, 3)} times as high."
        )
    place_in_run = np.arange(empty.sum()) - np.repeat(np.cumsum(empty) - empty, empty) + 1
    added = np.repeat(starts[:-1], empty) + period * place_in_run
    return np.append(starts, added), np.append(counts, np.zeros(len(added))), notes
