"""A guess at what a table's columns hold, from their names and their values, or a question."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from queuemodels.errors import quoted
from queuemodels.records import guess_arrivals as arrivals
from queuemodels.records import guess_durations as durations
from queuemodels.records import vocabulary as words
from queuemodels.records.guess_survivors import guess_survivors
from queuemodels.records.guesser import Guesser
from queuemodels.records.options import COLUMNS, SECONDS_IN
from queuemodels.records.profiles import Kind
from queuemodels.records.questions import AmbiguityError
from queuemodels.tables.table import Table

# Each step may take columns, so the surest come first.
_STEPS = (
    arrivals.guess_period_counts,
    arrivals.guess_arrivals,
    arrivals.guess_waits,
    guess_survivors,
    durations.guess_event,
    durations.guess_lengths,
    arrivals.guess_unnamed_arrivals,
    durations.guess_last_resort,
    arrivals.guess_date,
    durations.guess_entry,
    durations.ask_about_flags,
    durations.guess_count,
    arrivals.guess_case,
)
_LENGTHS = ("time", "gap", "wait", "upper", "lower", "entry")


class Guess(NamedTuple):
    columns: dict[str, str]  # by option
    number_unit: str | None  # as the headers give it
    unit: str | None  # one that suits the results
    question: AmbiguityError | None  # the first thing that the guess could not settle


@np.errstate(all="ignore")
def guess_layout(table: Table, answers: Mapping[str, Any]) -> Guess:
    """``answers`` has the options that the user gave, with "" for "no column"."""
    guess = Guesser(table, answers)
    for step in _STEPS:
        step(guess)
    number_unit = _number_unit(guess)
    kinds = {column.kind for option, column in guess.chosen.items() if option != "date"}
    unit = number_unit
    if not unit and kinds & {Kind.STAMP, Kind.CLOCK}:
        unit = "hour"
    elif not unit and Kind.DATE in kinds:
        unit = "day"
    columns = {option: guess.chosen[option].name for option in COLUMNS if guess.has(option)}
    return Guess(columns, number_unit, unit, next(iter(guess.questions), None))


def _number_unit(guess: Guesser) -> str | None:
    timed = ("start", "end") if guess.has("count") else ("arrival", "start", "end")
    plain = [guess.chosen[option] for option in (*_LENGTHS, *timed) if guess.has(option)]
    plain = [column for column in plain if column.kind == Kind.NUMBER]
    unit = next(filter(None, (words.unit_in(column.name) for column in plain)), None)
    lengths = [column for column in plain if any(guess.chosen.get(o) is column for o in _LENGTHS)]
    clock = guess.chosen.get("arrival")
    has_clock = clock and (clock.kind != Kind.NUMBER or guess.has("count") or clock.is_unix_time)
    if lengths and has_clock and not unit:
        guess.ask(
            AmbiguityError(
                f"The arrivals are clock times, but {quoted(lengths[0].name)} has plain numbers.",
                "number_unit",
                {name: f"they are {name}s" for name in list(SECONDS_IN)[:4]},
            )
        )
    return guess.answers.get("number_unit") or unit
