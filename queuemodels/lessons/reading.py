"""Reading and checking a lesson's file, and finding the files that a server offers."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.scenario import Scenario
from queuemodels.support.decoding import decode
from queuemodels.support.fields import check_keys

FOLDER_VARIABLE = "QUEUEMODELS_LESSONS"
_OWN_FOLDER = Path(__file__).with_name("files")
_MOST_BYTES, _LONGEST_TEXT = 100_000, 1_000
_MOST_STOPS, _MOST_LINES, _MOST_GUESSES = 41, 4, 6
_TEXTS = ("title", "situation", "question", "why")

Quantity = float | str  # a number in the scenario's time unit, or text such as "20 min"


class Slider(NamedTuple):
    label: str
    key: str
    values: list[Quantity]
    start: int  # the place among the values where the situation is
    asked: int  # and that which the question is about
    shows: str  # the input itself, or a measure that moves with it


class Line(NamedTuple):
    label: str
    shows: str  # "cost", a measure, or a decision's dotted key
    changes: Mapping[str, Any]  # made after the slider's
    value: Quantity | None  # someone's claim, in place of the model's answer


class Guess(NamedTuple):
    text: str
    value: Quantity


@dataclass(frozen=True)
class Lesson:
    title: str
    situation: str
    question: str
    why: str
    scenario: Scenario
    slider: Slider
    lines: dict[str, Line]
    answer: str  # the line that the guesses are about
    guesses: list[Guess]


def lesson_files() -> dict[str, Path]:
    """Our files, then a teacher's, by their names without any leading number."""
    folders = [_OWN_FOLDER, Path(os.environ.get(FOLDER_VARIABLE) or _OWN_FOLDER)]
    if not folders[-1].is_dir():
        raise InputError(f"{FOLDER_VARIABLE} names no folder. Correct it, and restart the server.")
    paths = [path for folder in folders for path in sorted(folder.glob("*.toml"))]
    return {re.sub(r"^\d+[-_]", "", path.stem): path for path in paths}


def read_lesson(data: bytes) -> Lesson:
    if len(data) > _MOST_BYTES:
        raise InputError(f"A lesson's file may have {_MOST_BYTES // 1000} kB. Shorten this one.")
    try:
        raw = tomllib.loads("\n".join(decode(data)[0].splitlines()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"This is not a lesson in TOML: {error}. Start from a copy of one, and edit it as "
            "plain text, with straight quotation marks."
        ) from None
    check_keys(raw, "", (*_TEXTS, "answer", "guesses", "scenario", "slider", "lines"))
    if not isinstance(raw["lines"], dict) or not 1 <= len(raw["lines"]) <= _MOST_LINES:
        raise InputError(f"lines must be 1 to {_MOST_LINES} tables, such as [lines.best].")
    lines = {name: _line(line, f"lines.{name}") for name, line in raw["lines"].items()}
    if _text(raw, "answer") not in lines:
        raise unknown("line", raw["answer"], lines, "answer")
    guesses = _list(raw["guesses"], "guesses", _MOST_GUESSES)
    return Lesson(
        **{key: _text(raw, key) for key in _TEXTS},
        scenario=Scenario.from_dict(raw["scenario"]),
        slider=_slider(raw["slider"]),
        lines=lines,
        answer=raw["answer"],
        guesses=[_guess(guess, f"guesses[{at}]") for at, guess in enumerate(guesses)],
    )


def _slider(raw: Any) -> Slider:
    check_keys(raw, "slider", ("label", "key", "values", "start", "asked"), ("shows",))
    values = _list(raw["values"], "slider.values", _MOST_STOPS)
    for end in ("start", "asked"):
        if raw[end] not in values:
            raise InputError(f"slider.{end} must be one of slider.values, not {quoted(raw[end])}.")
    return Slider(
        _text(raw, "label", "slider."),
        _text(raw, "key", "slider."),
        [_quantity(value, "each of slider.values") for value in values],
        values.index(raw["start"]),
        values.index(raw["asked"]),
        _text(raw, "shows" if "shows" in raw else "key", "slider."),
    )


def _line(raw: Any, where: str) -> Line:
    check_keys(raw, where, ("label", "shows"), ("changes", "value"))
    changes = raw.get("changes", {})
    if not isinstance(changes, dict) or not all("." in key for key in changes):
        raise InputError(
            f'{where}.changes must have dotted keys in quotation marks: {{"costs.holding" = 2}}.'
        )
    value = _quantity(raw["value"], f"{where}.value") if "value" in raw else None
    return Line(_text(raw, "label", f"{where}."), _text(raw, "shows", f"{where}."), changes, value)


def _guess(raw: Any, where: str) -> Guess:
    check_keys(raw, where, ("text", "value"))
    return Guess(_text(raw, "text", f"{where}."), _quantity(raw["value"], f"{where}.value"))


def _text(raw: Mapping[str, Any], key: str, prefix: str = "") -> str:
    if not isinstance(raw[key], str) or not 0 < len(raw[key].strip()) <= _LONGEST_TEXT:
        raise InputError(f"{prefix}{key} must be text of 1 to {_LONGEST_TEXT:,} characters.")
    return " ".join(raw[key].split())


def _list(raw: object, where: str, longest: int) -> list[Any]:
    if not isinstance(raw, list) or not 2 <= len(raw) <= longest:
        raise InputError(f"{where} must be a list of 2 to {longest} entries.")
    return raw


def _quantity(raw: object, where: str) -> Quantity:
    is_number = isinstance(raw, int | float) and not isinstance(raw, bool) and abs(raw) < 1e100
    if not (is_number or isinstance(raw, str)):
        raise InputError(f'{where} must be a number, or text such as "20 min", not {quoted(raw)}.')
    return raw  # type: ignore[return-value]
