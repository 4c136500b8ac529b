"""First guesses at what a table's columns hold, for the user to confirm."""

import re

from queuemodels.tables.cells import UNIT_WORDS
from queuemodels.tables.names import fold
from queuemodels.tables.table import Table

_NUMBER = "[-+]?[\\d.,' ]+([eE][-+]?\\d+)?( ?[a-z]+)?"
_FLAGS = r"(?i)[01]([.,]0+)?|true|false|yes|no|[yntfsc]|fail.*|censored|suspended|running"
_NOT_A_TIME = r"\b(id|no|number|unit|serial|priority|line|row)\b"


def guess_columns(table: Table) -> dict[str, str]:
    """Column names by the field of a ``Selection`` that they seem to be."""
    head = table.cells.iloc[:300]

    def having(pattern: str) -> list[str]:
        return [
            name
            for name in head
            if head[name][head[name] != ""].str.fullmatch(pattern).mean() > 0.8
        ]

    def named(columns: list[str], *patterns: str) -> list[str]:
        found = [name for pattern in patterns for name in columns if re.search(pattern, fold(name))]
        return [name for name in found if name not in guesses.values()]

    def choose(key: str, options: list[str]) -> None:
        if options:
            guesses[key] = options[0]

    guesses: dict[str, str] = {}
    flags, clocks = having(_FLAGS), having(r".*\d:\d\d.*")
    numbers = [n for n in having(_NUMBER) if n not in flags and not re.search(_NOT_A_TIME, fold(n))]
    choose("event", named(flags, "event|status|fail|censor|state"))
    if guesses:
        choose("entry", named(numbers, "entry|enter|first seen|trunc"))
    else:
        choose(
            "date", named([name for name in head if name not in clocks], r"\b(date|datum|day)\b")
        )
        choose(
            "arrival",
            named(clocks + numbers, "arriv|creat|receiv") + named(clocks, "entry|stamp|^time$"),
        )
    choose("time", named(numbers + clocks, r"^ser\w* (time|min|sec|hour)", "duration|dauer|length"))
    starts, ends = named(clocks, "start|begin"), named(clocks, "end|finish|exit|stop|complet")
    if "time" not in guesses and starts and ends:
        guesses |= {"start": starts[0], "end": ends[0]}
    elif "time" not in guesses:
        choose("time", named(numbers, r"time|hour|min|sec|day|age|life", "") + named(clocks, ""))
    return guesses


def guess_role(guesses: dict[str, str], file_name: str) -> str:
    text = fold(f"{guesses.get('time', '')} {file_name}")
    words = {
        "repair": "repair",
        "startup": "start ?up|warm",
        "vacation": "vacation",
        "uptime": "uptime|between",
    }
    named = [role for role, pattern in words.items() if re.search(pattern, text)]
    return "lifetime" if "event" in guesses else next(iter(named), "service")


def guess_unit(column: str) -> str | None:
    """The time unit that a column's name mentions."""
    words = re.findall(r"[a-z]+", fold(column))
    return next((UNIT_WORDS[word] for word in reversed(words) if word in UNIT_WORDS), None)
