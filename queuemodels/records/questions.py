"""The question that is asked when a file can be read in more than one way."""

from collections.abc import Mapping

from queuemodels.errors import InputError, quoted


class AmbiguityError(InputError):
    """The option named ``option`` must say how a file is meant.

    ``choices`` has the meaning of each likely answer, and ``otherwise`` describes any other.
    """

    def __init__(
        self, cause: str, option: str, choices: Mapping[str, str], otherwise: str = ""
    ) -> None:
        ways = [f"{quoted(value)} ({meaning})" for value, meaning in choices.items()]
        listed = " or ".join([*ways, otherwise] if otherwise else ways)
        super().__init__(f"{cause} Set `{option}` to {listed}.")
        self.cause, self.option, self.choices, self.otherwise = cause, option, choices, otherwise
