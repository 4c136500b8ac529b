"""Guessing which columns hold durations or lifetimes."""

import itertools

import numpy as np

from queuemodels.errors import quoted
from queuemodels.records import flags, signs
from queuemodels.records import vocabulary as words
from queuemodels.records.guesser import NO_COLUMN, Guesser, named
from queuemodels.records.profiles import LENGTHS, Kind, Profile
from queuemodels.records.questions import AmbiguityError

_MOMENTS = (Kind.STAMP, Kind.DATE)


def guess_event(guess: Guesser) -> None:
    """In a log, "failed" is how a job turned out, not how long a unit lasted."""
    if not (guess.is_log or guess.has("running") or guess.is_asking("running")):
        by_value = [column for column in guess.free() if signs.has_flag_words(column)]
        by_name = [column for column in guess.free() if signs.is_named_flag(column)]
        candidates = by_value or [column for column in by_name if column.is_yes_or_no] or by_name
        guess.take("event", named(candidates, "stat|event|cens") or candidates)


def _has_another_part(column: Profile, guess: Guesser) -> bool:
    """Whether a column is evidently something other than a duration."""
    if column.is_time_of_day or column.is_unix_time or signs.is_named_count(column):
        return True
    if column.says(words.IN_USE) or (column.says(words.STATE_END) and guess.has("event")):
        return False
    if column.says(words.GAP, words.ENTRY, words.START, words.LOWER, words.UPPER, words.PRICE):
        return True
    if column.says(words.LABEL, words.OTHER_NUMBER) and not column.says(words.TIME):
        return True
    if column.says(words.LIFE) and not guess.has("event"):  # in a log, it is the customer's
        stamps = [c for c in guess.free(Kind.STAMP) if not c.says(words.START, words.END)]
        return guess.is_log or bool(stamps)
    if column.says(words.DURATION):
        return column.says("arriv") or (guess.is_log and column.says(words.WAIT))
    is_an_end = column.says(words.END) and not column.says(words.EVENT)
    is_a_label = column.says(words.IDENTIFIER) and not column.says(words.TIME)
    return is_an_end or is_a_label or column.says(words.CLOCK, words.ARRIVAL, words.WAIT)


def _named_durations(guess: Guesser) -> list[Profile]:
    columns = [c for c in guess.quantities(*LENGTHS) if not _has_another_part(c, guess)]
    lengths = [column for column in columns if column.kind == Kind.LENGTH]
    by_name = named(columns, words.SERVICE, words.DURATION) or lengths
    # Beside arrivals, a bare "time" could be anything.
    return by_name or [
        column
        for column in named(columns, words.TIME)
        if not guess.is_log or len(words.spelt(column.name).split()) == 1
    ]


def guess_lengths(guess: Guesser) -> None:
    """One column of durations, or else a pair of ends."""
    if guess.has("time", "end", "upper"):
        return
    durations = _named_durations(guess)
    if not durations or guess.has("start", "lower") or "time" in guess.answers:
        _guess_pair(guess)
    elif (ends := _inspection_columns(guess)) and not guess.is_log:
        guess.take("lower", ends[:1])
        guess.take("upper", ends[1:])
    else:
        guess.take_or_ask("time", durations, "the durations or ages")


def _inspection_columns(guess: Guesser) -> list[Profile]:
    columns = guess.quantities(*LENGTHS, *_MOMENTS)
    pairs = itertools.product(named(columns, words.LOWER), named(columns, words.UPPER))
    return next(([lower, upper] for lower, upper in pairs if upper.follows(lower)), [])


def _guess_pair(guess: Guesser) -> None:
    if ends := _inspection_columns(guess):
        installed = [c for c in named(guess.free(*_MOMENTS), words.START) if c not in ends]
        if ends[0].kind not in _MOMENTS or installed:
            guess.take("start", installed if ends[0].kind in _MOMENTS else [])
            guess.take("lower", ends[:1])
            guess.take("upper", ends[1:])
        return
    columns = guess.quantities(*_MOMENTS, Kind.CLOCK, Kind.NUMBER)
    columns = [column for column in columns if not column.says(words.WAIT)]
    given = [guess.chosen[option] for option in ("start", "lower", "entry") if guess.has(option)]
    starts, ends = given or named(columns, words.START), named(columns, words.END)
    moments = [column for column in columns if column.kind in _MOMENTS]
    if not (starts and ends) and len(moments) == 2 and not guess.is_log:
        starts = ends = moments
    elif guess.has("lower") and not ends:
        ends = [column for column in columns if not signs.is_named_count(column)]
    pairs = [
        (start, end)
        for start, end in itertools.product(starts, ends)
        if end is not start and _are_ends(start, end)
    ]
    pairs = [pair for pair in pairs if pair[1].says(words.SERVICE)] or pairs
    if len({end.name for _, end in pairs}) > 1:
        guess.take("start", [pairs[0][0]])
        candidates = list({end.name: end for _, end in pairs}.values())
        guess.take_or_ask("end", candidates, "the times at which they ended")
    elif pairs:
        _take_pair(guess, *pairs[-1])


def _are_ends(start: Profile, end: Profile) -> bool:
    if start.kind == Kind.STAMP and end.kind == Kind.CLOCK:
        return True
    are_alike = start.kind == end.kind or {start.kind, end.kind} <= set(_MOMENTS)
    return are_alike and end.follows(start)


def _take_pair(guess: Guesser, start: Profile, end: Profile) -> None:
    """Two plain numbers may be a job's start and end, two inspections, or two ages."""
    first, second = "start", "end"
    is_plain = start.kind == Kind.NUMBER and not (start.may_be_day_numbers or start.is_unix_time)
    if is_plain and not guess.is_log and not guess.has("start"):
        both = f"{quoted(start.name)} and {quoted(end.name)}"
        as_clock = "they are when each began and ended"
        has_gaps = bool(end.blank.any() or start.blank.any())
        has_counts = any(map(signs.is_named_count, guess.free()))
        is_grouped = start.variety < 0.5 or has_counts
        starts_at_zero = np.sum(start.values == 0) > 1
        if guess.has("lower") or (is_grouped and has_gaps and "lower" not in guess.answers):
            first, second = "lower", "upper"
        elif guess.has("entry"):
            first, second = "entry", "time"
        elif has_gaps or is_grouped or (starts_at_zero and not guess.has("event")):
            _ask_about_inspections(guess, start, end, otherwise=as_clock)
        elif guess.has("event"):
            choices = {
                start.name: "each was watched from one age to the other",
                NO_COLUMN: as_clock,
            }
            guess.ask(AmbiguityError(f"{both} could be ages.", "entry", choices))
    if not guess.is_asking("lower", "entry"):
        guess.take(first, [start])
        guess.take(second, [end])


def _ask_about_inspections(guess: Guesser, lower: Profile, upper: Profile, otherwise: str) -> None:
    cause = f"{quoted(lower.name)} and {quoted(upper.name)} could be inspections."
    choices = {lower.name: "each failed between these two ages", NO_COLUMN: otherwise}
    guess.ask(AmbiguityError(cause, "lower", choices))


def _unnamed_inspections(numbers: list[Profile]) -> tuple[Profile, Profile] | None:
    """Two numbers of which one is never the less, and is sometimes left open."""
    pairs = itertools.permutations(numbers, 2) if len(numbers) == 2 else ()
    return next(
        ((low, high) for low, high in pairs if high.follows(low) and high.blank.any()), None
    )


def guess_last_resort(guess: Guesser) -> None:
    """With nothing else to go on, an unnamed number is a duration only where it stands alone."""
    if guess.has("time", "end", "upper", "wait") or guess.is_log or guess.questions:
        return
    numbers = [
        column
        for column in guess.quantities(*LENGTHS)
        if not (signs.is_named_count(column) or column.is_time_of_day or column.is_unix_time)
        and not column.says(words.LABEL, words.OTHER_NUMBER, words.PRICE, words.GAP)
        and not (column.counts_up and (len(guess.columns) > 1 or column.says(words.HOUR)))
    ]
    others = [column for column in guess.free() if column not in numbers]
    stands_alone = guess.has("event") or all(
        column.is_yes_or_no or column.counts_up for column in others
    )
    if "lower" not in guess.answers and (ends := _unnamed_inspections(numbers)):
        _ask_about_inspections(guess, *ends, otherwise="they are something else")
        return
    if len(numbers) == 1 and stands_alone and not numbers[0].says(words.START, words.END):
        guess.take("time", numbers)
    elif len(guess.columns) == 1:
        guess.take("arrival", guess.free(Kind.DATE))
    if guess.has("time", "arrival"):
        return
    if (candidates := guess.free(*LENGTHS)) and "time" not in guess.answers:
        cause = "No column is clearly one of durations or of arrival times."
        guess.ask_which("time", candidates, cause, "the durations or ages")
    elif candidates := guess.free(*_MOMENTS, Kind.CLOCK, Kind.NUMBER):
        cause = "No column is clearly one of arrival times."
        guess.ask_which("arrival", candidates, cause, "the arrival times")


def guess_entry(guess: Guesser) -> None:
    if (ages := guess.chosen.get("time")) and not (guess.is_log or guess.has("running")):
        entries = named(guess.free(*LENGTHS), words.ENTRY, rf"(?=.*\bage\b).*(?:{words.START})")
        guess.take("entry", (column for column in entries if ages.follows(column)))


def ask_about_flags(guess: Guesser) -> None:
    """A flag of no known name, or one whose name does not say which way round it is."""
    ages, event = guess.chosen.get("time"), guess.chosen.get("event")
    if event:
        is_bare = len(event.seen) > 1 and event.is_yes_or_no
        if is_bare and not event.says(words.EVENT, words.CAUSE):
            guess.ask(flags.which_value(event.cells, "failed_value", "a failure"))
        return
    doubtful = [column for column in guess.free() if ages and signs.may_be_flag(column, ages)]
    if doubtful and not (guess.is_log or guess.has("running")):
        cause = f"{quoted(doubtful[0].name)} could mark the units that are still running."
        guess.ask_which("event", doubtful, cause, "whether each failed")


def guess_count(guess: Guesser) -> None:
    if guess.has("count", "running") or guess.is_asking("count") or not guess.chosen:
        return
    counts = [c for c in guess.free() if signs.is_named_count(c) and c.known.max() > 1]
    what, records = "how many each row stands for", list(guess.chosen.values())
    if not guess.is_log:
        if len(counts) == 1 and signs.is_surely_count(counts[0]):
            guess.take("count", counts)
            return
        counts = counts or [c for c in guess.free() if signs.may_be_count(c, records)]
    if counts:
        cause = f"{quoted(counts[0].name)} could be a count, with each row standing for several."
        guess.ask_which("count", counts, cause, what)
