"""A number for each period of a day, as typed or pasted from a spreadsheet."""

import re
from itertools import pairwise
from typing import NamedTuple

from queuemodels.errors import InputError, quoted
from queuemodels.support.fields import number_or_text

_CLOCK = r"(\d{1,2}):(\d\d)(?::00)?\s*(?:([ap])\.?m\.?)?"
# A time of day, or a span of them, at the start of a line.
_TIME = re.compile(rf"{_CLOCK}(?:\s*[-–]\s*{_CLOCK})?[\s,;]*", re.IGNORECASE)
_DAY = 1440  # minutes


class Pasted(NamedTuple):
    numbers: list[float]
    minutes: int | None  # the length of a period, if the lines gave times of day


def read_pasted(text: str) -> Pasted:
    """With times of day, the numbers start at midnight: earlier periods get 0."""
    lines = [line.strip().strip("[]") for line in text.splitlines() if line.strip()]
    if len(lines) > 1 and lines[0][:1].isalpha():
        lines = lines[1:]  # a heading
    times = [_TIME.match(line) for line in lines]
    if not any(times):
        _check_no_gaps(text.strip())
    rows = [
        _numbers(line[time.end() :] if time else line, is_whole_text=len(lines) == 1)
        for line, time in zip(lines, times, strict=True)
    ]
    numbers = [number for row in rows for number in row]
    if not any(times):
        if len(rows) > 2 and {len(row) for row in rows} == {2}:
            raise InputError(
                "There are two columns of numbers. Paste only the arrivals, or write the first "
                "column as times of day, such as 08:00."
            )
        return Pasted(numbers, None)
    if not all(times) or {len(row) for row in rows} != {1} or len(rows) < 2:
        raise InputError(
            "With times of day, give two or more lines, each with a time and one number, such as "
            "08:00 120."
        )
    starts = [_minutes(time) for time in times if time]
    steps = {(later - earlier) % _DAY for earlier, later in pairwise(starts)}
    step = steps.pop()
    if steps or not step or starts[0] % step:
        raise InputError(
            "The times of day must be evenly spaced, a whole number of periods after midnight. "
            "Give 0 for a period without arrivals, or paste the numbers without the times."
        )
    return Pasted([0.0] * (starts[0] // step) + numbers, step)


def _check_no_gaps(text: str) -> None:
    """Skipping a blank would move every later number to the wrong period."""
    if re.search(r"[\t;,] *[\t;,]", text):
        raise InputError("There is an empty cell among the numbers. Give 0 where nothing arrives.")
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip():
            raise InputError(f"Line {number} is empty. Remove it, or give 0 if nothing arrives.")


def _minutes(time: re.Match[str]) -> int:
    hours, half = int(time[1]), (time[3] or "").lower()
    if half:
        hours = hours % 12 + (12 if half == "p" else 0)
    return 60 * hours + int(time[2])


def _numbers(line: str, is_whole_text: bool) -> list[float]:
    words = re.split(r"[\s;]+", line.strip())
    commas_separate = is_whole_text and len(words) == 1
    numbers = []
    for word in filter(None, line.split(",") if commas_separate else (w.strip(",") for w in words)):
        number = number_or_text(word.replace("−", "-"))
        if "," in word:
            raise InputError(
                f"The comma in {quoted(word)} could mark decimals, thousands or a new number. "
                "Write numbers like 1200 or 1.5, with a space or a new line between them."
            )
        if isinstance(number, str) or number < 0:
            raise InputError(
                f"{quoted(word)} is not a number of 0 or more. Give one for each period, and 0 "
                "where nothing arrives."
            )
        numbers.append(number)
    return numbers
