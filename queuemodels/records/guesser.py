"""The state of a guess: which columns are spoken for, and what must be asked."""

from collections.abc import Iterable, Mapping
from typing import Any

from queuemodels.records import vocabulary as words
from queuemodels.records.options import COLUMNS
from queuemodels.records.profiles import Kind, Profile, profiles
from queuemodels.records.questions import AmbiguityError
from queuemodels.tables.table import Table

NO_COLUMN = ""  # the answer that no column is meant
_MOST_CHOICES = 12


class Guesser:
    """``answers`` are the user's own, by option. They stand, and nothing is asked twice."""

    def __init__(self, table: Table, answers: Mapping[str, Any]) -> None:
        given = {option: answers[option] for option in COLUMNS if answers.get(option)}
        self.answers, self.columns = answers, profiles(table, given.values())
        by_name = {column.name: column for column in self.columns}
        self.chosen = {option: by_name[table.column(name).name] for option, name in given.items()}
        self.questions: list[AmbiguityError] = []

    def free(self, *kinds: Kind) -> list[Profile]:
        """The columns that have no part yet, of some kinds or of any."""
        unused = (column for column in self.columns if column not in self.chosen.values())
        return [column for column in unused if not kinds or column.kind in kinds]

    def quantities(self, *kinds: Kind) -> list[Profile]:
        """Free columns that could be times: not flags, row numbers, prices and the like."""
        return [
            column
            for column in self.free(*kinds)
            if column.kind != Kind.NUMBER
            or column.says(words.DURATION, words.TIME, words.GAP)
            or not (column.says(words.IDENTIFIER, words.OTHER_NUMBER) or column.is_yes_or_no)
        ]

    def has(self, *options: str) -> bool:
        return any(option in self.chosen for option in options)

    @property
    def is_log(self) -> bool:
        return self.has("arrival", "gap")

    def take(self, option: str, candidates: Iterable[Profile]) -> None:
        """Give an option the first candidate, unless it has a column or the user said none."""
        first = next(iter(candidates), None)
        if first and option not in self.chosen and option not in self.answers:
            self.chosen[option] = first

    def take_or_ask(self, option: str, candidates: list[Profile], what: str) -> None:
        if len(candidates) == 1:
            self.take(option, candidates)
        elif candidates:
            self.ask_which(option, candidates, f"Several columns could hold {what}.", what)

    def ask_which(self, option: str, candidates: list[Profile], cause: str, what: str) -> None:
        choices = {column.name: f"it holds {what}" for column in candidates[:_MOST_CHOICES]}
        self.ask(AmbiguityError(cause, option, choices | {NO_COLUMN: "no column does"}))

    def ask(self, question: AmbiguityError) -> None:
        if question.option not in self.answers:
            self.questions.append(question)

    def is_asking(self, *options: str) -> bool:
        return any(question.option in options for question in self.questions)


def named(columns: list[Profile], *patterns: str) -> list[Profile]:
    """The columns whose header matches the first pattern that any matches."""
    matches = ([column for column in columns if column.says(pattern)] for pattern in patterns)
    return next(filter(None, matches), [])
