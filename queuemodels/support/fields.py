"""Declared numeric inputs, and the checks on raw values that every reader shares."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.quantities.dimensions import Dimension
from queuemodels.quantities.words import uncapitalised

Array: TypeAlias = NDArray[Any]
# A number, or an array of them that broadcasts against the other inputs.
Numeric: TypeAlias = Any

# Within these, no product of inputs in the formulas can overflow.
SMALLEST, LARGEST = 1e-18, 1e18


@dataclass(frozen=True)
class Domain:
    """The values that an input may take, both ends included."""

    low: float = 0
    high: float = LARGEST
    integer: bool = False
    why_not_zero: str = ""  # added to the refusal of a 0 that another input would allow

    def __str__(self) -> str:
        if self.integer:
            return f"a whole number from {self.low:,.0f} to {self.high:,.0f}"
        if self.high == LARGEST and self.low in (0, SMALLEST):
            return "a number above 0" if self.low else "a number of 0 or more"
        if self.low == SMALLEST:
            return f"a number above 0 and at most {self.high:g}"
        return f"a number from {self.low:g} to {self.high:g}"

    def check(self, value: object, key: str) -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            hint = _how_to_write(value) if isinstance(value, str) else ""
            raise InputError(f"{key} must be {self}, not {quoted(value)}.{hint}")
        number: Any = value
        if self.low >= 0 and (0 < number < SMALLEST or LARGEST < number < math.inf):
            size = "" if self.integer else f" of a size from {SMALLEST:g} to {LARGEST:g}"
            raise InputError(f"{key} must be {self}{size}, not {quoted(value)}.")
        if not self.low <= number <= self.high or (self.integer and number != int(number)):
            hint = self.why_not_zero if number == 0 else ""
            raise InputError(f"{key} must be {self}, not {quoted(value)}. {hint}".rstrip())
        return int(number) if self.integer else float(number) + 0.0

    def clip(self, value: Numeric) -> Numeric:
        value = np.round(value) if self.integer else value
        return np.clip(
            np.where((value > 0) & (value < SMALLEST), SMALLEST, value), self.low, self.high
        )


def number_or_text(text: str) -> float | str:
    """The finite number that the text spells, or else the text, for a check to refuse by name."""
    try:
        value = float(text)
    except ValueError:
        return text
    return value if math.isfinite(value) else text


def _how_to_write(text: str) -> str:
    if isinstance(number_or_text(text), float):
        return " Write it without quotes."
    return " Write it like 1200 or 0.05: no comma, unit or per cent sign."


POSITIVE = Domain(SMALLEST)
NON_NEGATIVE = Domain()
ANY_NUMBER = Domain(-LARGEST)


class AsTime(NamedTuple):
    """What 1 over a rate is called, and whether people usually say that instead."""

    label: str
    is_usual: bool = True


@dataclass(frozen=True, kw_only=True)
class Omissible:
    """What any input may declare about being left out."""

    # For an input that may be left out, what giving it does: "Allow leaving it on".
    optional: str = ""
    needs: str = ""  # the optional input, by dotted key, that this one comes and goes with
    when_absent: Any = field(default=None, compare=False)  # the formulas' value for "none"


@dataclass(frozen=True)
class Number(Omissible):
    """A numeric input. Sliders, validation, sweep axes and sensitivity all derive from this."""

    key: str
    label: str
    symbol: str
    dimension: Dimension
    help: str
    domain: Domain = POSITIVE
    as_time: AsTime | None = field(default=None, kw_only=True)

    @property
    def name(self) -> str:
        return f"{self.label} {self.symbol}".strip()

    @property
    def is_said_as_time(self) -> bool:
        return bool(self.as_time and self.as_time.is_usual)

    @property
    def in_sentence(self) -> str:
        return f"{uncapitalised(self.label)} {self.symbol}".strip()


def check_keys(
    raw: object, where: str, required: Iterable[str], optional: Iterable[str] = ()
) -> Mapping[str, Any]:
    """Return ``raw`` if it is a mapping with all required keys and no unknown one."""
    needed = list(required)
    known = [*needed, *optional]
    if not isinstance(raw, Mapping):
        raise InputError(
            f"{where or 'A scenario'} must be an object with the keys {', '.join(known)}, "
            f"not {quoted(raw)}."
        )
    for key in raw:
        if key not in known:
            raise unknown("key", key, known, where)
    for key in needed:
        if key not in raw:
            path = f"{where}.{key}" if where else key
            raise InputError(f"{path} is missing. Required here: {', '.join(needed)}.")
    return raw


@np.errstate(invalid="ignore")
def check_list(raw: object, key: str, domain: Domain, longest: int) -> Array:
    """Return ``raw`` as an array if it is a non-empty list of numbers in ``domain``."""
    is_list = isinstance(raw, list | tuple) or np.ndim(raw) == 1  # type: ignore[arg-type]
    if not is_list:
        raise InputError(f"{key} must be a list of numbers such as [1, 2], not {quoted(raw)}.")
    items: Any = raw
    if not 1 <= len(items) <= longest:
        raise InputError(f"{key} must have 1 to {longest:,} entries, not {len(items):,}.")
    if getattr(items, "dtype", None) == np.float64 or all(type(item) is float for item in items):
        values = np.array(items, dtype=float)
        allowed = (values >= max(domain.low, SMALLEST)) | ((values == 0) & (domain.low <= 0))
        if np.all(
            allowed & (values <= domain.high) & ((values % 1 == 0) if domain.integer else True)
        ):
            return values
    return np.array([domain.check(item, f"{key}[{at}]") for at, item in enumerate(items)], float)


def check_probabilities(raw: object, key: str, longest: int) -> tuple[float, ...]:
    values = check_list(raw, key, Domain(0, 1), longest)
    if abs(values.sum() - 1) > 1e-6:
        raise InputError(f"{key} must add up to 1, not {values.sum():.8g}.")
    return tuple(values.tolist())
