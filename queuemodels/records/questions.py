"""The question that is asked when a file can be read in more than one way."""

from collections.abc import Mapping
from typing import Any

from queuemodels.errors import InputError, quoted
from queuemodels.records.options import COLUMNS, names_in


class AmbiguityError(InputError):
    """The option named ``option`` must say how a file is meant.

    ``choices`` has the meaning of each likely answer, and ``otherwise`` describes any other.
    """

    is_precaution = False  # the file can be read without an answer, with a warning

    def __init__(
        self, cause: str, option: str, choices: Mapping[str, str], otherwise: str = ""
    ) -> None:
        ways = [f"{quoted(x)} ({says})" if says else quoted(x) for x, says in choices.items()]
        listed = " or ".join([*ways, otherwise] if otherwise else ways)
        super().__init__(f"{cause} Set `{option}` to {listed}.")
        self.cause, self.option, self.choices, self.otherwise = cause, option, choices, otherwise

    def with_guess(self, guessed: Mapping[str, Any]) -> "AmbiguityError":
        """The question, followed by the columns that have been guessed so far."""
        columns = [
            f"`{option}` {quoted(name)}"
            for option in COLUMNS
            for name in names_in({option: guessed.get(option, ())})
        ]
        if columns:
            self.args = (f"{self} The guess so far: {', '.join(columns)}.",)
        return self
