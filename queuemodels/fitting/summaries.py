"""What the records were understood to be, in words that an analyst can check at a glance."""

import numpy as np

from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.weeks import Day, Weekdays
from queuemodels.quantities.dimensions import RATE, TIME
from queuemodels.quantities.rounding import plain
from queuemodels.quantities.time_units import SECONDS_IN
from queuemodels.quantities.units import Units
from queuemodels.records import vocabulary as words
from queuemodels.records.histories import History
from queuemodels.records.opening import DAY, days_text
from queuemodels.records.options import PATCHED
from queuemodels.records.sample import Sample
from queuemodels.records.selection import Selection
from queuemodels.records.wording import counted
from queuemodels.support.fields import Array


def time_text(length: float, unit: str | None) -> str:
    """In the everyday unit that suits it: "5 minutes", "33 years"."""
    if unit is None:
        return f"{plain(length, 3)} time units"
    seconds = length * SECONDS_IN[unit]
    least = {"year": 2, "day": 3, "hour": 1.5, "minute": 1}
    whole = (name for name in least if seconds == SECONDS_IN[name])
    fitting = (name for name in least if seconds >= least[name] * SECONDS_IN[name])
    name = next(whole, None) or (unit if 1 <= length < 100 else next(fitting, "second"))
    return Units(name).scale(TIME).text(seconds / SECONDS_IN[name])


def arrivals_text(seen: Arrivals, chosen: Selection, unit: str | None, period: float | None) -> str:
    """Such as "3,850 calls in 50 periods of 1 hour"."""
    total = counted(seen.sizes.sum(), _job(chosen))
    if period:
        return f"{total} in {counted(len(seen.gaps), 'period')} of {time_text(period, unit)}"
    return f"{total} in {time_text(seen.gaps.sum(), unit)}"


def _job(chosen: Selection) -> str:
    header = chosen.case or chosen.count or chosen.arrival
    return words.noun_in(header or "", words.JOB_NOUNS, "case" if chosen.case else "arrival")


def volume_text(seen: Arrivals, chosen: Selection, unit: str | None, mean: float | None) -> str:
    """Such as "Monday to Friday, 08:00 to 14:00: 1,200 calls a day, 5 minutes each"."""
    day, noun = seen.usual_day, _job(chosen)
    seconds = seen.gaps.sum() * SECONDS_IN[unit or "second"]
    is_daily = seen.is_counted or seconds > DAY or chosen.hours
    if (
        day
        and is_daily
        and max(day.arrival_rates) * SECONDS_IN["hour"] > SECONDS_IN[unit or "hour"]
    ):
        text = "; ".join(_days_text(day, groups, noun) for groups in _by_hours(day))
    elif unit and not chosen.opening.is_always:
        per_hour = seen.rate * SECONDS_IN["hour"] / SECONDS_IN[unit]
        text = f"{plain(per_hour, 3)} {noun}s an hour while open"
    elif unit:
        text = Units(unit).say(seen.rate, RATE).replace(" ", f" {noun}s ", 1)
    else:
        text = f"{plain(seen.rate, 3)} {noun}s per time unit"
    if mean is None:
        return text
    text += f", {time_text(mean, unit)} each"
    if day and day.service_times is not None:
        times = day.service_times[day.counts > 0]
        text += f" ({time_text(times.min(), unit)} to {time_text(times.max(), unit)}, by period)"
    return text


def _by_hours(day: Day) -> list[list[Weekdays]]:
    """Each group of weekdays alone or, if they are many, with those open at the same hours."""
    if len(day.alike) <= 3:
        return [[group] for group in day.alike or [()]]
    together: dict[str, list[Weekdays]] = {}
    for group in day.alike:
        together.setdefault(_open_hours(day.rates_on(group[0])), []).append(group)
    return list(together.values())


def _days_text(day: Day, groups: list[Weekdays], noun: str) -> str:
    rates = [day.rates_on(group[0] if group else 0) for group in groups]
    volumes = [one.sum() * day.period for one in rates]
    volume = " to ".join(dict.fromkeys(plain(x, 3) for x in (min(volumes), max(volumes))))
    weekdays = [weekday for group in groups for weekday in group]
    when = f"{days_text(weekdays)}, " if weekdays else "From " if not rates[0].all() else "Open "
    return f"{when}{_open_hours(rates[0])}: {volume} {noun}s a day"


def _open_hours(rates: Array) -> str:
    """All but the longest stretch without arrivals."""
    busy = np.flatnonzero(rates)
    if len(busy) in (0, len(rates)):
        return "round the clock"
    last = int(np.argmax(np.diff(busy, append=busy[0] + len(rates))))
    ends = busy[(last + 1) % len(busy)], busy[last] + 1
    return " to ".join("{:02}:{:02}".format(*divmod(end * 1440 // len(rates), 60)) for end in ends)


def sample_text(sample: Sample, chosen: Selection) -> str:
    if sample.is_complete and not chosen.event:
        parts = f" ({' + '.join([chosen.time or 'end − start', *chosen.plus])})"
        return (
            f"{counted(sample.failures, 'duration')}{parts * bool(chosen.plus)}, all of which ended"
        )
    failed = f"{sample.failures:,} failed"
    if found := sample.units[sample.found_failed].sum():
        failed += f" ({found:,.0f} of them between inspections)"
    late = sample.units[sample.entry > 0].sum()
    units = counted(sample.failures + sample.running, "unit")
    return f"{units}: {failed}, {sample.running:,} still running" + (
        f"; {late:,.0f} first seen after age 0" if late else ""
    )


def history_text(sample: Sample, history: History, unit: str | None) -> str:
    """Such as "12 machines watched for 33 years in all: 115 failures"."""
    assets = counted(history.assets, history.noun)
    watched = (sample.time - sample.entry).sum()
    after = "patched" if history.after_failure == PATCHED else "replaced"
    return (
        f"{assets} watched for {time_text(watched, unit)} in all: "
        f"{counted(sample.failures, 'failure')}. Each fails every "
        f"{time_text(watched / sample.failures, unit)} on average, and is then {after}"
    )
