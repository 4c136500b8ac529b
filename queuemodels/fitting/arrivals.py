"""Arrival rates and batch sizes from a log, and whether the arrivals look Poisson."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from queuemodels.distributions import BatchSize, FixedBatch, TableBatch
from queuemodels.distributions.batches import MAX_BATCH
from queuemodels.errors import InputError
from queuemodels.support.fields import Array
from queuemodels.support.text import percent, plain

_DAY, _HOUR = 86_400, 3_600
_UNLIKELY = 0.001


@dataclass(frozen=True, eq=False)
class Day:
    """The arrivals in each period from midnight, and for how long in all each was observed."""

    period: float
    counts: Array
    observed: Array

    @property
    def arrival_rates(self) -> list[float]:
        return (self.counts / np.where(self.observed > 0, self.observed, 1)).tolist()

    @property
    def busiest(self) -> "Arrivals":
        at = [int(np.argmax(self.arrival_rates))]
        return steady_count(self.observed[at], self.counts[at])

    def to_dict(self) -> dict[str, Any]:
        """As a scenario's ``day``."""
        return {"period": self.period, "arrival_rates": self.arrival_rates}


@dataclass(frozen=True, eq=False)
class Arrivals:
    gaps: Array  # between batches, while open
    sizes: Array
    has_batches: bool  # more shared times than the rounding of times explains
    profile: tuple[Array, Array]  # hour of the day (or middle of a slice of time), and the rate
    is_hourly: bool
    # For counts, ``gaps`` has the periods' lengths and ``sizes`` their arrivals.
    is_counted: bool = False
    day: Day | None = None  # where the rate varies with the time of day

    def resampled(self, rng: np.random.Generator) -> "Arrivals":
        if self.is_counted:
            return replace(self, sizes=rng.poisson(self.sizes))
        gaps = rng.choice(self.gaps, len(self.gaps))
        return replace(self, gaps=gaps, sizes=rng.choice(self.sizes, len(self.sizes)))

    @property
    def batch_rate(self) -> float:
        return float(1 / self.gaps.mean()) if self.has_batches else self.rate

    @property
    def rate(self) -> float:
        """Jobs per unit time."""
        return float(self.sizes.mean() / self.gaps.mean())

    @property
    def batch(self) -> BatchSize:
        if not self.has_batches or self.sizes.min() == self.sizes.max():
            return FixedBatch(int(self.sizes[0]) if self.has_batches else 1)
        return TableBatch(tuple((np.bincount(self.sizes)[1:] / len(self.sizes)).tolist()))

    def to_dict(self) -> dict[str, Any]:
        rates = {"rate": self.rate, "batch_rate": self.batch_rate, "batch": self.batch.to_dict()}
        return rates | ({"day": self.day.to_dict()} if self.day else {})


def open_time(wall: Array, hours: tuple[float, float]) -> Array:
    """A clock, in seconds, that runs only between two hours of each day."""
    start, end = hours[0] * _HOUR, hours[1] * _HOUR
    length = (end - start) % _DAY or _DAY
    days, into_day = np.divmod(wall - start, _DAY)
    return days * length + np.minimum(into_day, length)


def study_arrivals(
    clock: Array,
    counts: Array,
    wall: Array | None,
    unit_length: float,
    hours: tuple[float, float],
    skip_gaps: bool,
) -> tuple[Arrivals, list[str]]:
    """``clock`` is each row's time while open, and ``unit_length`` converts it to the unit."""
    times, first, which = np.unique(clock, return_index=True, return_inverse=True)
    sizes = np.bincount(which, counts).astype(int)
    if len(times) < 3:
        raise InputError(
            "There are fewer than 3 different arrival times. Check the column and filters."
        )
    if sizes.max() > MAX_BATCH:
        raise InputError(
            f"Over {MAX_BATCH:,} arrivals share one time. Use a column with finer times."
        )
    gaps, notes = np.diff(times), []
    tick = _resolution(gaps, sizes)
    closed = _closures(gaps, tick)
    idle_share = gaps[closed].sum() / gaps.sum()
    if skip_gaps and closed.any():
        notes.append(
            f"Long gaps ({closed.sum():,}), {percent(idle_share, 2)} of the time, were left out."
        )
    elif idle_share > 0.05:
        notes.append(
            f"Long gaps ({closed.sum():,}), such as nights or weekends, take up "
            f"{percent(idle_share, 2)} "
            "of the time and dilute the arrival rate. Keep the open hours with `hours`, or "
            "set `skip_gaps`."
        )
    # With times rounded to a tick, single arrivals share one by chance.
    per_tick = sizes.mean() * tick / np.mean(np.maximum(gaps[~closed], tick))
    by_chance = per_tick / -np.expm1(-per_tick) - 1 if per_tick else 0
    has_batches = bool(sizes.mean() - 1 > 2.5 * by_chance + 0.02 or sizes.min() > 1 > per_tick)
    if has_batches:
        notes.append(
            f"Arrivals come in batches of {plain(sizes.mean(), 3)} on average. Only the batch "
            "model "
            "allows for that; the others would understate the queue."
        )
    elif sizes.max() > 1:
        notes.append(
            "Some arrivals share a time, but no more than rounded times explain: not batches."
        )
    is_hourly = wall is not None and np.ptp(wall) > 2 * _HOUR
    weights = np.ones(len(times)) if has_batches else sizes
    if wall is not None and is_hourly:
        places, seen, exposure = _by_hour(wall[first], weights, hours, closed & skip_gaps)
    else:
        seen, edges = np.histogram(times, min(12, 2 + len(times) // 20), weights=weights)
        places, exposure = ((edges[1:] + edges[:-1]) / 2 - edges[0]) / unit_length, np.diff(edges)
    uneven = uneven_rate(seen, exposure / unit_length, is_hourly)
    notes += uneven
    if per_tick < 0.3 and not uneven:  # a changing rate makes even Poisson gaps look bursty
        notes += _irregular_gaps(gaps[~closed])
    if len(times) < 100:
        notes.append(f"With only {len(times)} arrival times, the rate is uncertain.")
    profile = places, seen / exposure * unit_length * (sizes.mean() if has_batches else 1)
    kept = gaps[~closed] if skip_gaps else gaps
    day, observed = None, exposure / unit_length
    if uneven and is_hourly and seen.any():
        day = whole_day(places, profile[1] * observed, observed, _HOUR, unit_length)
    return Arrivals(
        kept / unit_length, sizes, has_batches, profile, bool(is_hourly), day=day
    ), notes


def whole_day(
    hours: Array, counts: Array, observed: Array, period: float, unit_length: float
) -> Day:
    """From the periods, of so many seconds, that begin at these hours. The others are closed."""
    places, size = np.round(hours * _HOUR / period).astype(int), round(_DAY / period)
    totals = (np.bincount(places, values, size) for values in (counts, observed))
    return Day(period / unit_length, *totals)


def steady_count(lengths: Array, counts: Array) -> Arrivals:
    """So many arrivals in stretches of these lengths, at unknown times of day."""
    profile = np.array([lengths.sum() / 2]), np.array([counts.sum() / lengths.sum()])
    return Arrivals(lengths, counts, False, profile, False, True)


def _resolution(gaps: Array, sizes: Array) -> float:
    """The step to which times were rounded, or 0."""
    steps = gaps / gaps.min()
    # With no step skipped, it is a timetable, unless the numbers scatter as a busy log's would.
    is_irregular = steps.max() > 1.5 or sizes.var() > sizes.mean() / 2
    is_rounded = np.mean(np.abs(steps - np.round(steps)) < 1e-3) > 0.99 and is_irregular
    return float(gaps.min()) if is_rounded else 0.0


def _closures(gaps: Array, tick: float) -> Array:
    """Gaps far longer than a steady stream would leave once in this many."""
    usual = max(float(np.quantile(gaps, 0.9)) / np.log(10), tick)
    return gaps > 2 * usual * (np.log(len(gaps)) + 7)


def _by_hour(
    wall: Array, weights: Array, hours: tuple[float, float], skipped: Array
) -> tuple[Array, Array, Array]:
    """Each hour of the day that was observed, its arrivals, and its seconds of observation."""
    counts = np.bincount((wall % _DAY // _HOUR).astype(int), weights, 24)
    starts, ends = (
        np.append(wall.min(), wall[1:][skipped]),
        np.append(wall[:-1][skipped], wall.max()),
    )
    exposure = np.array(
        [(open_time(ends, (h, h + 1)) - open_time(starts, (h, h + 1))).sum() for h in range(24)]
    )
    exposure *= np.diff(open_time(np.arange(25.0) * _HOUR, hours)) / _HOUR
    seen = exposure >= 900
    return np.flatnonzero(seen), counts[seen], exposure[seen]


def uneven_rate(counts: Array, exposure: Array, is_hourly: bool) -> list[str]:
    if len(counts) < 2:
        return []
    expected = counts.sum() * exposure / exposure.sum()
    statistic = ((counts - expected) ** 2 / expected).sum()
    if special.chdtrc(len(counts) - 1, statistic) > _UNLIKELY or statistic < 0.05**2 * counts.sum():
        return []
    rates, slot = counts / exposure, "hour of the day" if is_hourly else "stretch of the log"
    remedy = (
        "Plan the day period by period instead: put these arrivals into a model with a day plan "
        "(`apply_fits`)."
        if is_hourly
        else "Keep a steady stretch with `window`."
    )
    return [
        f"The arrival rate varies by {slot}, from {plain(rates.min(), 3)} to "
        f"{plain(rates.max(), 3)} "
        f"({counts.min():,.0f} to {counts.max():,.0f} arrivals in one), so a single Poisson rate "
        f"does not fit. {remedy}"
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
