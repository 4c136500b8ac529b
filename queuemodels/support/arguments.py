"""Checks on the arguments of public functions."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from queuemodels.errors import InputError
from queuemodels.support.fields import Domain

SEED = Domain(0, 1e15, integer=True)


class ArgumentError(InputError, TypeError):
    """An argument has the wrong type."""


def check_type(value: object, kind: Any, name: str, expected: str) -> None:
    """Refuse a value that is not an instance of ``kind``, which ``expected`` puts in words."""
    if not isinstance(value, kind):
        given = "None" if value is None else type(value).__name__
        raise ArgumentError(f"{name} must be {expected}, not {given}.")


def check_progress(progress: object) -> None:
    check_type(progress, Callable, "progress", "a function of the share done")


def names_from(given: str | Iterable[str], name: str) -> list[str]:
    """One name, or several."""
    check_type(given, Iterable, name, "a name or a list of names")
    names = [given] if isinstance(given, str) else list(given)
    for one in names:
        check_type(one, str, f"each of {name}", "text")
    return names


def generator_from(seed: int | np.random.Generator) -> np.random.Generator:
    """A generator is used as it is, and so moves on, as in NumPy and SciPy."""
    if isinstance(seed, np.random.Generator):
        return seed
    check_type(seed, (int, float, np.number), "seed", "a whole number or a NumPy Generator")
    return np.random.default_rng(int(SEED.check(seed, "seed")))
