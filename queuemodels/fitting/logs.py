"""The arrival rate in a log, and what in the log speaks against one steady Poisson stream.

The rate is arrivals over the time observed. Counts by hour of the day are compared with it by χ²,
and gaps by their CV and their correlation. Tests recover the rates of generated logs.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from queuemodels.distributions.batches import MAX_BATCH
from queuemodels.errors import InputError
from queuemodels.fitting.arrivals import Arrivals, steady_count
from queuemodels.fitting.weeks import Grid, usual_day, weekday_note
from queuemodels.quantities.rounding import percent, plain
from queuemodels.records.logs import ArrivalTimes, Gaps, Log, PeriodCounts
from queuemodels.records.opening import DAY, HOUR, Calendar, Opening
from queuemodels.records.sample import tally
from queuemodels.records.selection import Selection
from queuemodels.records.wording import (
    AboutBatches,
    AboutOneRate,
    AboutOpeningHours,
    counted,
)
from queuemodels.support.fields import Array
from queuemodels.tables.notes import Aside

_PLAN_PERIODS = tuple(HOUR * hours for hours in (0.25, 0.5, 1, 2, 3, 4, 6, 8))
_UNLIKELY = 0.001


class _Profile(NamedTuple):
    """Arrivals by hour of the day, or else by stretch of the log."""

    places: Array
    counts: Array
    observed: Array  # in the results' unit
    is_hourly: bool


def study_log(log: Log, chosen: Selection, notes: list[str]) -> Arrivals:
    if isinstance(log, PeriodCounts):
        return _study_periods(log, chosen.opening, notes)
    if not isinstance(log, Gaps):
        return _study_times(log, chosen.opening, chosen.skip_gaps, notes)
    if log.counts is not None:
        return steady_count(log.lengths * log.counts, log.counts)
    clock = np.append(0, np.cumsum(log.lengths))
    times = ArrivalTimes(clock, np.ones(len(clock)), None, 1)
    found = _study_times(times, Opening(), chosen.skip_gaps, notes)
    return replace(found, sizes=found.sizes[1:])  # the first only starts the clock


def _study_periods(log: PeriodCounts, opening: Opening, notes: list[str]) -> Arrivals:
    lengths, grid = log.lengths / log.unit_length, _grid_of_periods(log, opening)
    if grid and log.period < DAY:
        profile = _by_time_of_day(grid, log.unit_length)
    else:
        width = log.period * np.ceil((np.ptp(log.starts) / log.period + 1) / 12)
        middles = ((log.starts - log.starts.min()) // width + 0.5) * width / log.unit_length
        profile = _Profile(*tally(middles, log.counts), tally(middles, lengths)[1], False)
    rates = profile.places, profile.counts / profile.observed
    found = Arrivals(lengths, log.counts, False, rates, profile.is_hourly, True)
    uneven = _uneven_rate(profile)
    if grid:
        found = _with_day(found, grid, log, bool(uneven) and profile.is_hourly, notes)
    if not (found.day and log.period >= DAY):  # a stretch with more weekends is no trend
        notes += uneven
    if log.period == DAY and not opening.is_always:
        notes.append("Arrivals were spread evenly over the open hours. The busiest will have more.")
    if log.counts.sum() < 100:
        notes.append(f"With only {counted(log.counts.sum(), 'arrival')}, the rate is uncertain.")
    return found


def _grid_of_periods(log: PeriodCounts, opening: Opening) -> Grid | None:
    if log.days is None or np.ptp(log.starts) < 2 * HOUR:
        return None
    days, row = np.unique(log.days, return_inverse=True)
    if log.period == DAY:
        slot = next((x for x in (HOUR, HOUR / 2) if not np.mod(opening.hours, x / HOUR).any()), 900)
        edges = np.arange(0, DAY + 1, slot)
        share = np.diff(Opening(opening.hours).clock(edges))
        by_day = (np.bincount(row, x) for x in (log.counts, log.lengths))
        return Grid(days, *(np.outer(x, share / share.sum()) for x in by_day))
    slot = next((length for length in _PLAN_PERIODS if length % log.period == 0), HOUR)
    if log.period > slot:
        return None
    slots = round(DAY / slot)
    cell = row * slots + (log.starts % DAY // slot).astype(int)
    totals = (np.bincount(cell, x, len(days) * slots) for x in (log.counts, log.lengths))
    return Grid(days, *(x.reshape(-1, slots) for x in totals))


def _by_time_of_day(grid: Grid, unit_length: float) -> _Profile:
    counts, observed = grid.counts.sum(axis=0), grid.observed.sum(axis=0)
    hours, seen = np.arange(len(counts)) * 24 / len(counts), observed > 0
    return _Profile(hours[seen], counts[seen], observed[seen] / unit_length, True)


def _with_day(
    found: Arrivals,
    grid: Grid,
    log: ArrivalTimes | PeriodCounts,
    varies_by_hour: bool,
    notes: list[str],
) -> Arrivals:
    if not grid.counts.any():
        return found
    day, has_closed_days, more = usual_day(grid, log.calendar, log.unit_length)
    notes += [AboutOneRate(weekday_note(day)), *more] if day.is_week else more
    if found.has_batches:
        day = replace(day, counts=day.counts * found.sizes.mean())
    needs_plan = varies_by_hour or day.is_week or has_closed_days
    return replace(found, usual_day=day, day=day if needs_plan else None)


def _study_times(
    log: ArrivalTimes, opening: Opening, skip_gaps: bool, notes: list[str]
) -> Arrivals:
    times, first, which = np.unique(log.clock, return_index=True, return_inverse=True)
    sizes = np.bincount(which, log.counts).astype(int)
    if len(times) < 3:
        raise InputError(
            "There are fewer than 3 different arrival times. Check the column and filters."
        )
    if sizes.max() > MAX_BATCH:
        raise InputError(
            f"Over {MAX_BATCH:,} arrivals share one time. Use a column with finer times."
        )
    gaps = np.diff(times)
    tick = _resolution(gaps, sizes)
    closed = _closures(gaps, tick, skip_gaps, notes)
    # With times rounded to a tick, single arrivals share one by chance.
    per_tick = sizes.mean() * tick / np.mean(np.maximum(gaps[~closed], tick))
    has_batches = _has_batches(sizes, per_tick, notes)
    weights, grid = np.ones(len(times)) if has_batches else sizes, None
    if log.wall is not None and np.ptp(log.wall) > 2 * HOUR:
        grid = _grid_of_times(log.wall[first], weights, opening, closed & skip_gaps)
        profile = _by_time_of_day(grid, log.unit_length)
    else:
        seen, edges = np.histogram(times, min(12, 2 + len(times) // 20), weights=weights)
        edges = (edges - edges[0]) / log.unit_length
        profile = _Profile((edges[1:] + edges[:-1]) / 2, seen, np.diff(edges), False)
    notes += (uneven := _uneven_rate(profile))
    rates = profile.counts / profile.observed * (sizes.mean() if has_batches else 1)
    kept = (gaps[~closed] if skip_gaps else gaps) / log.unit_length
    found = Arrivals(kept, sizes, has_batches, (profile.places, rates), profile.is_hourly)
    if grid and (tick < DAY or log.calendar == Calendar.NONE):
        found = _with_day(found, grid, log, bool(uneven), notes)
    elif grid and uneven:
        notes[-1] = AboutOpeningHours(_ONLY_DATES)
    # A changing rate makes even Poisson gaps look bursty.
    if per_tick < 0.3 and not (uneven or found.day):
        notes += _irregular_gaps(gaps[~closed])
    if len(times) < 100:
        notes.append(f"With only {len(times)} arrival times, the rate is uncertain.")
    return found


_ONLY_DATES = (
    "The rows have only dates, so arrivals were spread over all 24 hours. If you close, set "
    "`hours`."
)


def _resolution(gaps: Array, sizes: Array) -> float:
    """The step to which times were rounded, or 0."""
    steps = gaps / gaps.min()
    # With no step skipped, it is a timetable, unless the numbers scatter as a busy log's would.
    is_irregular = steps.max() > 1.5 or sizes.var() > sizes.mean() / 2
    is_rounded = np.mean(np.abs(steps - np.round(steps)) < 1e-3) > 0.99 and is_irregular
    return float(gaps.min()) if is_rounded else 0.0


def _closures(gaps: Array, tick: float, are_skipped: bool, notes: list[str]) -> Array:
    """Gaps far longer than a steady stream would leave once in this many."""
    usual = max(float(np.quantile(gaps, 0.9)) / np.log(10), tick)
    closed = gaps > 2 * usual * (np.log(len(gaps)) + 7)
    share, long_gaps = gaps[closed].sum() / gaps.sum(), f"Long gaps ({closed.sum():,})"
    if are_skipped and closed.any():
        notes.append(f"{long_gaps}, {percent(share, 2)} of the time, were left out.")
    elif share > 0.05:
        notes.append(
            AboutOneRate(
                f"{long_gaps}, such as nights or weekends, take up {percent(share, 2)} of the time "
                "and dilute the arrival rate. Keep the open times with `hours` and `days`, or set "
                "`skip_gaps`."
            )
        )
    return closed


def _has_batches(sizes: Array, per_tick: float, notes: list[str]) -> bool:
    by_chance = per_tick / -np.expm1(-per_tick) - 1 if per_tick else 0
    has_batches = bool(sizes.mean() - 1 > 2.5 * by_chance + 0.02 or sizes.min() > 1 > per_tick)
    if has_batches:
        notes.append(
            AboutBatches(
                f"Arrivals come in batches of {plain(sizes.mean(), 3)} on average. Only the batch "
                "model allows for that; the others would understate the queue."
            )
        )
    elif sizes.max() > 1:
        notes.append(
            Aside(
                "Some arrivals share a time, but no more than rounded times explain: not batches."
            )
        )
    return has_batches


def _grid_of_times(wall: Array, weights: Array, opening: Opening, skipped: Array) -> Grid:
    """By the hour. One that was observed for under 15 minutes in all is left out."""
    days = np.arange(wall.min() // DAY, wall.max() // DAY + 1)
    edges = days[0] * DAY + HOUR * np.arange(24 * len(days) + 1)
    counts = np.histogram(wall, edges, weights=weights)[0].reshape(-1, 24)
    # The log is observed from its first arrival to its last, but for the skipped gaps.
    gaps = np.column_stack([wall[:-1][skipped], wall[1:][skipped]]).ravel()
    ends = opening.clock(np.concatenate([[wall.min()], gaps, [wall.max()]]))
    so_far = np.append(0, np.cumsum(np.diff(ends) * (np.arange(len(ends) - 1) % 2 == 0)))
    observed = np.diff(np.interp(opening.clock(edges), ends, so_far)).reshape(-1, 24)
    is_seen = observed.sum(axis=0) >= 900
    return Grid(days, counts * is_seen, observed * is_seen)


def _uneven_rate(profile: _Profile) -> list[str]:
    counts, observed = profile.counts, profile.observed
    if len(counts) < 2 or not counts.any():
        return []
    expected = counts.sum() * observed / observed.sum()
    statistic = ((counts - expected) ** 2 / expected).sum()
    if special.chdtrc(len(counts) - 1, statistic) > _UNLIKELY or statistic < 0.05**2 * counts.sum():
        return []
    rates = counts / observed / (counts.sum() / observed.sum())
    span = f"from {percent(rates.min(), 2)} to {percent(rates.max(), 2)} of its mean"
    if profile.is_hourly:
        return [
            AboutOneRate(
                f"The arrival rate varies by hour of the day, {span}, so a single Poisson rate "
                "does not fit. Plan the day period by period instead: put these arrivals into a "
                "model with a day plan (`apply_fits`)."
            )
        ]
    return [
        f"The arrival rate varies by stretch of the log, {span}, so a single Poisson rate does not "
        "fit. Keep a steady stretch with `window`."
    ]


def _irregular_gaps(gaps: Array) -> list[str]:
    variability, noise = gaps.std() / gaps.mean(), 3.5 / np.sqrt(len(gaps))
    if len(gaps) < 30:
        return []
    if abs(variability - 1) > max(noise, 0.15):
        kind = (
            "burstier, so real queues will be longer"
            if variability > 1
            else "more regular, so real queues will be shorter"
        )
        return [
            f"Arrivals are not Poisson: their gaps have a CV of {variability:.2f}, not 1. They "
            f"are {kind}."
        ]
    if (link := np.corrcoef(gaps[1:], gaps[:-1])[0, 1]) > max(noise, 0.1):
        return [f"Arrivals are not Poisson: short gaps follow each other (correlation {link:.2f})."]
    return []
