"""Generated sample files. They are random numbers, not records of anything."""

import datetime as dt
from collections.abc import Callable

import numpy as np

_LABEL = "Generated sample: random numbers and not real records"
CALLS_BY_HOUR = [40, 75, 110, 120, 85, 80, 95, 85, 60, 30]


def _event_log(rng: np.random.Generator) -> list[str]:
    start = dt.datetime(2025, 3, 3)
    arrived = (start + dt.timedelta(minutes=at) for at in np.cumsum(rng.exponential(60 / 18, 1500)))
    seconds = rng.lognormal(np.log(90) - 0.043, 0.294, 1500)
    rows = (
        f"{at:%Y-%m-%d %H:%M:%S},{dt.timedelta(seconds=round(length))}"
        for at, length in zip(arrived, seconds, strict=True)
    )
    return ["arrival,service_duration", *rows]


def _call_log(rng: np.random.Generator) -> list[str]:
    """Five days at a desk that is open from 8 to 18, and busiest late in the morning."""
    per_hour = np.tile(CALLS_BY_HOUR, 5)
    hours = (24 * np.arange(5)[:, None] + np.arange(8, 18)).ravel()
    came = np.repeat(hours, rng.poisson(per_hour))
    came = np.sort(came + rng.random(len(came)))
    delay = rng.exponential(45, len(came)) * (rng.random(len(came)) < 0.5)
    patience, talk = rng.exponential(180, len(came)), 1 + rng.exponential(240, len(came))
    rows = (
        f"{dt.datetime(2025, 3, 3) + dt.timedelta(hours=at):%Y-%m-%d %H:%M:%S},"
        + (f"{limit:.1f},abandoned," if limit < wait else f"{wait:.1f},answered,{length:.0f}")
        for at, wait, limit, length in zip(came, delay, patience, talk, strict=True)
    )
    return ["arrival,wait_seconds,outcome,service_seconds", *rows]


def _durations(rng: np.random.Generator) -> list[str]:
    return ["repair_hours", *(f"{hours:.2f}" for hours in 0.01 + 1.6 * rng.weibull(1.3, 80))]


def _lifetimes(rng: np.random.Generator) -> list[str]:
    life, entry = 200 * rng.weibull(2.8, 260), rng.uniform(0, 120, 260) * (rng.random(260) < 0.4)
    seen = np.minimum(life, entry + rng.uniform(60, 300, 260))
    rows = (
        f"{age:.1f},{'failed' if age == end else 'censored'},{first:.1f}"
        for age, end, first in zip(seen, life, entry, strict=True)
        if end > first + 0.2
    )
    return ["age_days,status,entry_days", *rows]


def _intervals(rng: np.random.Generator) -> list[str]:
    """Four weeks at the same desk. Weekends bring a quarter, and afternoon calls take longer."""
    rows = ["interval_start,calls_offered,aht_seconds"]
    for day in range(28):
        for hour, calls in enumerate(CALLS_BY_HOUR, 8):
            start = dt.datetime(2025, 3, 3) + dt.timedelta(days=day, hours=hour)
            count = max(rng.poisson(calls if day % 7 < 5 else calls / 4), 1)
            handling = rng.gamma(count, (210 if hour < 13 else 290) / count)
            rows.append(f"{start:%Y-%m-%d %H:%M},{count},{handling:.0f}")
    return rows


def _failure_log(rng: np.random.Generator) -> list[str]:
    """Twelve machines through 2023 and 2024, each failing about every 60 days."""
    days = np.sort(rng.uniform(0, 731, rng.poisson(12 * 731 / 60)))
    failed = (dt.datetime(2023, 1, 1) + dt.timedelta(days=day) for day in days)
    rows = (
        f"M{rng.integers(12) + 1},{at:%Y-%m-%d %H:%M},{rng.exponential(40):.1f}" for at in failed
    )
    return ["machine,failed_at,repair_hours", *rows]


KINDS: dict[str, Callable[[np.random.Generator], list[str]]] = {
    "event_log": _event_log,
    "call_log": _call_log,
    "intervals": _intervals,
    "durations": _durations,
    "lifetimes": _lifetimes,
    "failure_log": _failure_log,
}


def sample_file(kind: str) -> bytes:
    return "\n".join([_LABEL, "", *KINDS[kind](np.random.default_rng(2025)), ""]).encode()
