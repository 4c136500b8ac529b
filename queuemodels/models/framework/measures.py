"""How measures are declared: one by one, or as a family whose names end in a number."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from queuemodels.errors import InputError
from queuemodels.quantities.dimensions import NUMBER, Dimension
from queuemodels.support.fields import Number, Numeric


@dataclass(frozen=True)
class Measure:
    """A performance measure. On a steady state it reads like a property."""

    key: str
    label: str
    dimension: Dimension
    formula: Callable[[Any], Numeric] = field(repr=False, compare=False)
    higher_is_better: bool = False
    needs: str = ""  # the optional input, by dotted key, without which there is no such measure
    # Under some policies this is ∞, or NaN for the length of something that never happens.
    may_lack_value: bool = False
    family: "NumberedMeasure | None" = None
    number: int = 0

    def __get__(self, state: object, owner: type) -> Numeric:
        return self if state is None else self.formula(state)


def measure(
    label: str,
    dimension: Dimension = NUMBER,
    higher_is_better: bool = False,
    needs: str = "",
    may_lack_value: bool = False,
) -> Callable[[Callable[[Any], Numeric]], Measure]:
    """Declare a method of a steady state as a measure, under the method's name."""
    return lambda formula: Measure(
        formula.__name__, label, dimension, formula, higher_is_better, needs, may_lack_value
    )


@dataclass(frozen=True, eq=False)
class NumberedMeasure:
    """Measures named ``prefix`` and a whole number. Each is computed only when it is named."""

    prefix: str
    number: Number
    label: str  # with a place for the number
    dimension: Dimension
    formula: Callable[[Any, int], Numeric]
    # The number to offer first, given a solution's measures and the most that can be present.
    usual: Callable[[Mapping[str, float], float], int]
    memory_per_point: Callable[[int], int]
    # Given (state, number, bound), something with the sign of value − bound that is quicker to
    # compute than the value.
    excess: Callable[[Any, int, float], Numeric] | None = None

    def at(self, number: int) -> Measure:
        return Measure(
            f"{self.prefix}{number}",
            self.label.format(number),
            self.dimension,
            lambda state: self.formula(state, number),
            family=self,
            number=number,
        )

    def find(self, key: str) -> Measure | None:
        """The measure that ``key`` names, if it is one of this family."""
        found = re.fullmatch(rf"{self.prefix}(0|[1-9][0-9]{{0,17}})", key)
        if not found:
            return None
        number, domain = int(found[1]), self.number.domain
        if not domain.low <= number <= domain.high:
            raise InputError(
                f"{key}: the number in its name must be at least {domain.low:,.0f} and at most "
                f"{domain.high:,.0f}."
            )
        return self.at(number)
