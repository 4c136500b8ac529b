"""The errors a user can cause. Each is one line that names the cause and the remedy."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple


class Offer(NamedTuple):
    """A remedy that takes one click: ``scenario.replace(changes)``, which may change the model."""

    label: str
    changes: Mapping[str, Any]


class InputError(ValueError):
    """Something the user supplied cannot be used.

    Parameters
    ----------
    message
        One line that names the cause and the remedy.
    offers
        Remedies, each with a ``label`` and the ``changes`` to give to ``Scenario.replace``.

    Examples
    --------
    >>> qm.Exponential(-1)
    Traceback (most recent call last):
    queuemodels.errors.InputError: Exponential.mean must be a number above 0, not -1.
    """

    def __init__(self, *message: object, offers: Iterable[Offer] = ()) -> None:
        super().__init__(*message)
        self.offers = tuple(offers)


class OverloadError(InputError):
    """Work arrives faster than it can be served, so there is no steady state.

    Examples
    --------
    >>> qm.solve(qm.preset("startup").replace({"system.arrival_rate": 2}))
    Traceback (most recent call last):
    queuemodels.errors.OverloadError: ...
    """


class InfeasibleError(InputError):
    """No policy in the search range meets the service limits.

    Examples
    --------
    >>> qm.solve(qm.preset("startup").replace({"limits.mean_wait": {"max": 0.01}}))
    Traceback (most recent call last):
    queuemodels.errors.InfeasibleError: No policy meets the limits. ...
    """


def quoted(value: object, limit: int = 60) -> str:
    """Show a user's value on one short line."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    if isinstance(value, list | tuple | dict):
        return "an object" if isinstance(value, dict) else "a list"
    text = "null" if value is None else repr(str(value)) if isinstance(value, str) else str(value)
    return " ".join((text if len(text) <= limit else text[:limit] + "…").split())


def unknown(kind: str, name: object, known: Iterable[str], where: str = "") -> InputError:
    """The error for a misspelt name, with the nearest known one."""
    options = list(known)
    folded = {option.lower(): option for option in options}
    nearest = get_close_matches(str(name)[:100].lower().strip(), folded, n=1, cutoff=0.5)
    hint = f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""
    place = f"{where}: " if where else ""
    return InputError(f"{place}unknown {kind} {quoted(name)}.{hint} Valid: {', '.join(options)}.")
