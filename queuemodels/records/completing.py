"""What the guess adds to the keywords that a user gave."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.records.guessing import Guess, guess_layout
from queuemodels.records.layouts import LAYOUTS
from queuemodels.records.options import COLUMNS, PRINCIPAL
from queuemodels.tables.table import Table

_COMPANIONS = ("date", "weekday")  # times of day mean nothing without these


def guessed_keywords(table: Table, given: Mapping[str, Any]) -> dict[str, Any]:
    """Naming the durations or arrivals turns the guess off, unless that answers its question."""
    if given.get("layout") not in (None, *LAYOUTS):
        raise unknown("layout", given["layout"], LAYOUTS)
    if "layout" in given or not any(map(given.get, PRINCIPAL)):
        return _whole_guess(table, given)
    if _answers_a_question(table, given):
        guess = guess_layout(table, given)
        if guess.layout and guess.columns.keys() - given.keys():
            found = _keywords(guess, given)
            if needed := [question for question in guess.questions if not question.is_precaution]:
                raise needed[0].with_guess(found)
            return found
    if not (given.get("arrival") or given.get("start")) or len(table.cells.columns) < 2:
        return {}
    with suppress(InputError):
        columns = guess_layout(table, given).columns
        return {key: columns[key] for key in _COMPANIONS if key in columns and key not in given}
    return {}


def _answers_a_question(table: Table, given: Mapping[str, Any]) -> bool:
    others = {key: x for key, x in given.items() if key not in PRINCIPAL or not x}
    if not any(name not in map(given.get, COLUMNS) for name in table.cells.columns):
        return False  # there is nothing to add
    with suppress(InputError):
        asked = {question.option for question in guess_layout(table, others).questions}
        return bool(asked & {"layout", *(given.keys() - others.keys())})
    return False


def _whole_guess(table: Table, given: Mapping[str, Any]) -> dict[str, Any]:
    guess = guess_layout(table, given)
    found = _keywords(guess, given)
    if guess.question:
        raise guess.question.with_guess(found)
    if not guess.layout:
        lacks = (
            "has the times of its periods"
            if given.get("count")
            else "looks like durations or arrival times"
        )
        beside = f"Beside {quoted(given['count'])}, no" if given.get("count") else "No"
        raise InputError(
            f"{beside} column {lacks}. Name one with `time` or `arrival`, from: "
            f"{', '.join(map(quoted, table.cells.columns[:40]))}."
        )
    return found


def _keywords(guess: Guess, given: Mapping[str, Any]) -> dict[str, Any]:
    unit = None if given.get("model_unit") else guess.unit
    units = {"number_unit": guess.number_unit} if guess.number_unit else {"unit": unit}
    return {key: x for key, x in {**guess.columns, **units}.items() if x and key not in given}
