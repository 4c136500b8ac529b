"""Steady states and the measures declared on them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from queuemodels.errors import InputError, unknown
from queuemodels.support.fields import Array, Numeric

Values = Mapping[str, Any]

MAX_TAIL_LEVEL = 10_000
_TAIL = re.compile(r"p_more_than_(0|[1-9][0-9]{0,17})")
SHARE = "share of time"


@dataclass(frozen=True)
class Measure:
    """A performance measure. On a steady state it reads like a property."""

    key: str
    label: str
    unit: str
    formula: Callable[[Any], Numeric] = field(repr=False, compare=False)
    higher_is_better: bool = False

    def __get__(self, state: object, owner: type) -> Numeric:
        return self if state is None else self.formula(state)


def measure(
    label: str, unit: str = "", higher_is_better: bool = False
) -> Callable[[Callable[[Any], Numeric]], Measure]:
    """Declare a method of a steady state as a measure, under the method's name."""
    return lambda formula: Measure(formula.__name__, label, unit, formula, higher_is_better)


def tail_key(level: int) -> str:
    return f"p_more_than_{level}"


def tail_level(key: str) -> int | None:
    """K, if ``key`` names the chance of more than K in the system."""
    found = _TAIL.fullmatch(key)
    return int(found[1]) if found else None


class SteadyState(ABC):
    """A model's long-run behaviour, for inputs and policies that may be arrays.

    Measures are computed when read. They are NaN wherever there is no steady state.
    """

    @abstractmethod
    def __init__(self, system: Values, costs: Values, policy: Values) -> None: ...

    @abstractmethod
    def probabilities(self, size: int) -> Array:
        """P(n in the system) for n below ``size``, for a single scenario."""

    @abstractmethod
    def more_than(self, level: int) -> Numeric:
        """P(more than ``level`` in the system)."""

    @classmethod
    def measures(cls) -> dict[str, Measure]:
        return {
            name: member
            for owner in reversed(cls.__mro__)
            for name, member in vars(owner).items()
            if isinstance(member, Measure)
        }

    @classmethod
    def find_measure(cls, key: object, where: str = "") -> Measure:
        found = getattr(cls, key, None) if isinstance(key, str) else None
        if isinstance(found, Measure):
            return found
        level = tail_level(key) if isinstance(key, str) else None
        if level is None:
            raise unknown("measure", key, [*cls.measures(), tail_key(10)], where)
        if level > MAX_TAIL_LEVEL:
            raise InputError(f"{key}: the number in its name must be at most {MAX_TAIL_LEVEL:,}.")
        label = f"Chance of more than {level:,} in the system"
        return Measure(tail_key(level), label, SHARE, lambda state: state.more_than(level))
