"""Guessing which columns say when jobs arrived."""

import numpy as np

from queuemodels.errors import quoted
from queuemodels.records import signs
from queuemodels.records import vocabulary as words
from queuemodels.records.guesser import Guesser, named
from queuemodels.records.periods import are_hours_of_the_day, period_length
from queuemodels.records.profiles import Kind, Profile

_HOUR, _DAY = 3_600, 86_400


def guess_period_counts(guess: Guesser) -> None:
    """A count for each period: evenly spaced times beside whole numbers."""
    if guess.is_log or any(map(_is_flag, guess.free())):
        return
    numbers = guess.free(Kind.NUMBER)
    counts = [column for column in numbers if signs.is_named_count(column)]
    of_arrivals = named([c for c in numbers if not c.says(words.DURATION)], words.ARRIVALS_COUNT)
    axes = [column for column in guess.free() if _is_period(column, bool(of_arrivals))]
    if not axes:
        return
    axis = min(axes, key=_step)
    others = [column for column in numbers if column not in axes]
    unnamed = [
        column
        for column in others
        if column.is_whole
        and not column.says(words.IDENTIFIER, words.OTHER_NUMBER, words.DURATION, words.TIME)
        and not column.says(words.SERVICE, words.WAIT, words.DATE, words.PERIOD)
        and not column.counts_up
    ]
    candidates = [c for c in of_arrivals if c in others] or [c for c in counts if c in others]
    if not (guess.has("count") or candidates or unnamed):
        return
    guess.take("arrival", [axis])
    what = "the number of arrivals in each period"
    if candidates:
        guess.take_or_ask("count", candidates, what)
    else:
        cause = f"The times in {quoted(axis.name)} are evenly spaced, like periods with a count."
        guess.ask_which("count", unnamed, cause, what)


def _is_flag(column: Profile) -> bool:
    return signs.has_flag_words(column) or (signs.is_named_flag(column) and column.is_yes_or_no)


def _step(column: Profile) -> float:
    if column.kind == Kind.NUMBER:
        return _HOUR if column.says(words.HOUR) or column.known.max() <= 24 else _DAY
    return float(np.median(np.diff(np.unique(column.known))))


def _is_period(column: Profile, beside_arrivals: bool) -> bool:
    if column.says(words.SERVICE, words.WAIT, words.GAP, words.END) or len(column.seen) < 3:
        return False
    if column.kind == Kind.NUMBER:
        return _numbers_periods(column, beside_arrivals)
    if column.kind in (Kind.TEXT, Kind.LENGTH) or column.says(words.DURATION):
        return False
    length = period_length(np.unique(column.known))
    # A busy log's rounded times are evenly spaced too, but they repeat.
    return bool(length and (column.variety > 0.9 or beside_arrivals or 900 <= length <= _HOUR))


def _numbers_periods(column: Profile, beside_arrivals: bool) -> bool:
    """Whether plain numbers name periods. A table of durations has "hours" and a count too."""
    if not column.is_whole or (column.counts_up and column.says(words.IDENTIFIER)):
        return False
    if are_hours_of_the_day(column.values) and not column.says(words.DURATION):
        return True
    is_named = column.says(words.HOUR, words.PERIOD)
    if beside_arrivals and column.says(words.TIME, words.DURATION):
        is_named = is_named or (column.counts_up and column.known.min() == 0)
    return is_named and len(np.unique(column.known)) > 0.8 * np.ptp(column.known)


def guess_arrivals(guess: Guesser) -> None:
    if guess.is_log:
        return
    gaps = named(guess.quantities(Kind.NUMBER, Kind.CLOCK, Kind.LENGTH), words.GAP)
    times = [
        column
        for column in guess.quantities(Kind.STAMP, Kind.CLOCK, Kind.DATE, Kind.NUMBER)
        if column not in gaps and not column.says(words.END)
    ]
    arrivals = [column for column in named(times, words.ARRIVAL) if _may_be_moments(column)]
    arrivals.sort(key=lambda column: (column.kind == Kind.DATE, not column.says("arriv|creat")))
    if arrivals and (arrivals[0].kind != Kind.DATE or not _times_of_day(guess)):
        guess.take("arrival", arrivals)
    elif gaps:
        guess.take_or_ask("gap", gaps, "the gaps between arrivals")
    else:
        _ask_about_gaps(guess, named(times, "arriv"))


def _ask_about_gaps(guess: Guesser, columns: list[Profile]) -> None:
    doubtful = [c for c in columns if c.kind == Kind.NUMBER and not signs.is_named_count(c)]
    if doubtful and "gap" in guess.answers:
        guess.take("arrival", doubtful)
    elif doubtful:
        cause = f"The numbers in {quoted(doubtful[0].name)} rise and fall, as gaps would."
        guess.ask_which("gap", doubtful, cause, "the gaps between arrivals")


def _may_be_moments(column: Profile) -> bool:
    if column.kind == Kind.NUMBER:
        is_other = column.says(words.ENTRY) or (
            signs.is_named_count(column) and column.variety < 0.5
        )
        return column.is_unix_time or (column.is_sorted and not is_other)
    return column.kind != Kind.CLOCK or not column.says(words.DURATION, words.WAIT)


def _times_of_day(guess: Guesser) -> list[Profile]:
    return [c for c in guess.free() if c.is_time_of_day and not c.says(words.END)]


def guess_unnamed_arrivals(guess: Guesser) -> None:
    """In a file that is not about lifetimes, the one column of moments is when jobs came."""
    if (
        guess.is_log
        or guess.has("event", "upper", "end", "running")
        or guess.is_asking("gap", "lower", "entry")
    ):
        return
    has_dates, has_durations = bool(guess.free(Kind.DATE)), guess.has("time")
    moments = [column for column in guess.free(Kind.STAMP) if not column.says(words.END)]
    for column in _times_of_day(guess):
        if has_dates or has_durations or column.says(words.CLOCK):
            moments.append(column)
    for column in named(guess.quantities(Kind.NUMBER), f"{words.CLOCK}|{words.TIME}|epoch|unix"):
        is_a_clock = column.is_sorted and (has_durations or column.says(words.CLOCK))
        is_a_length = column.says(words.DURATION, words.SERVICE, words.WAIT)
        if column.is_unix_time or (is_a_clock and not is_a_length):
            moments.append(column)
    guess.take_or_ask("arrival", moments, "the arrival times")


def guess_date(guess: Guesser) -> None:
    """The dates, where the times that were chosen have none."""
    times = guess.chosen.get("arrival") or guess.chosen.get("start")
    is_hour = times and times.kind == Kind.NUMBER and guess.has("count") and _step(times) == _HOUR
    if times and (times.kind == Kind.CLOCK or is_hour):
        dates = guess.free(Kind.DATE)
        guess.take("date", named(dates, words.ARRIVAL, words.START) or dates)


def guess_case(guess: Guesser) -> None:
    times = guess.chosen.get("arrival") or guess.chosen.get("start") or guess.chosen.get("time")
    if not times or guess.has("count", "gap", "running"):
        return
    if any(signs.is_named_case(column) and column.variety == 1 for column in guess.free()):
        return  # every row is a case of its own
    candidates = [column for column in guess.free() if signs.may_be_case(column, times)]
    sure = [c for c in candidates if signs.is_named_case(c) and signs.repeats_with(c, times)]
    if sure:
        guess.take("case", sure)
    elif candidates:
        cause = f"Values repeat in {quoted(candidates[0].name)}, as if a case had several rows."
        guess.ask_which("case", candidates, cause, "the case number")


def guess_waits(guess: Guesser) -> None:
    """Waits in the queue, beside a column that says who gave up."""
    waits = named(guess.quantities(Kind.NUMBER, Kind.CLOCK, Kind.LENGTH), words.WAIT)
    waits = [column for column in waits if not column.says(words.START, words.END, words.ARRIVAL)]
    outcomes = [
        column
        for column in guess.free()
        if len(column.seen) < 30
        and (
            any(words.says(f"{words.GAVE_UP}|^answered$", word) for word in column.seen)
            or (column.says(words.GAVE_UP, words.ANSWERED) and column.is_yes_or_no)
        )
    ]
    if len(waits) == 1 and outcomes and not guess.has("count"):
        guess.take("wait", waits)
        guess.take("outcome", outcomes)
