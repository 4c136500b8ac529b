"""The one reader of quantities, for boxes, scenario files, Python and table cells."""

import math
from dataclasses import dataclass
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.quantities.dimensions import Dimension, Kind
from queuemodels.quantities.parsing import AmbiguousQuantityError, Quantity, UnreadableError, parse
from queuemodels.quantities.time_units import SECONDS_IN, Unit, converted, real_unit

_NEVER = ("never", "none")


class Reading(NamedTuple):
    value: float  # in the scenario's time unit
    unit: Unit | None  # as it was said, if it was


def is_quantity(raw: object) -> bool:
    """Whether this is something for a ``Reader``, and not a plain number."""
    return isinstance(raw, str | timedelta | np.timedelta64)


@dataclass(frozen=True)
class Reader:
    """Reads quantities for one scenario, whose labels and nouns these are."""

    time_unit: str = ""
    currency: str = ""
    nouns: tuple[str, ...] = ()
    in_a_box: bool = False  # where commas are read, as people type them

    def read(
        self,
        raw: str | timedelta | np.timedelta64,
        dimension: Dimension,
        key: str,
        label: str = "",
        line_unit: Unit | None = None,
    ) -> Reading:
        """A number with no unit is in ``line_unit``, or failing that in the scenario's."""
        if isinstance(raw, str) and dimension.has_mean_time and raw.strip().lower() in _NEVER:
            return Reading(0.0, None)
        said = self._parse(raw, dimension, key, label)
        if said.as_rate and dimension.time_power < 0:
            said = _as_rate(said, dimension, key, raw)
        if said.unit is None and not (said.is_percent and dimension.kind is Kind.CHANCE):
            said = said._replace(unit=line_unit)
        if not _fits(said, dimension):
            raise InputError(f"{key} must be {dimension.kind.value}, not {quoted(raw)}.")
        is_percent = said.is_percent or (self.in_a_box and _is_shown_in_percent(said, dimension))
        number = float(f"{said.number / 100:.15g}") if is_percent else said.number
        if said.unit is None:
            return Reading(number, None)
        return Reading(self._in_own_unit(number, said.unit, dimension, key, raw), said.unit)

    def _parse(
        self, raw: str | timedelta | np.timedelta64, dimension: Dimension, key: str, label: str
    ) -> Quantity:
        nouns = (*self.nouns, label, dimension.of, dimension.per)
        try:
            if isinstance(raw, str):
                said = parse(raw, key, nouns, self.currency, self.in_a_box)
            else:
                said = Quantity(_seconds(raw), Unit("second"))
            if not math.isfinite(said.number):
                raise UnreadableError
        except UnreadableError as error:
            message = f"{key} must be {dimension.kind.value}, not {quoted(raw)}. {error}"
            raise InputError(message.rstrip()) from None
        return said

    def _in_own_unit(
        self, number: float, unit: Unit, dimension: Dimension, key: str, raw: object
    ) -> float:
        own = real_unit(self.time_unit)
        if own is None:
            now = f"is {quoted(self.time_unit)}" if self.time_unit else "is not set"
            raise InputError(
                f"{key} is {quoted(raw)}, which needs a real time unit, and time_unit {now}. Set "
                f'time_unit to one such as "{unit.name}", or give a plain number such as '
                f"{number:g}."
            )
        value = converted(number, -1 if unit.is_per else 1, unit.seconds, SECONDS_IN[own])
        if unit.is_per or dimension.kind is Kind.TIME:
            return value
        if not value > 0:
            raise InputError(f"{key} is {quoted(raw)}, but a mean time must be above 0.")
        return 1 / value


def seconds_in(text: str) -> float:
    """The length of a time that names its unit, as a table's cell may; NaN for anything else."""
    try:
        said = parse(text, "", commas=True)
    except (UnreadableError, InputError):
        return math.nan
    is_time = said.unit and not (said.unit.is_per or said.is_percent or said.is_money)
    return said.number * said.unit.seconds if said.unit and is_time else math.nan


def _seconds(length: timedelta | np.timedelta64) -> float:
    if isinstance(length, timedelta):
        return length.total_seconds()
    try:
        return float(length / np.timedelta64(1, "s"))
    except TypeError:  # NumPy gives its months and years no length
        raise UnreadableError from None


def _as_rate(said: Quantity, dimension: Dimension, key: str, raw: object) -> Quantity:
    assert said.as_rate and said.unit
    if not dimension.has_mean_time:
        return said.as_rate._replace(is_money=said.is_money)
    choices = f"{said.as_rate.number:g} {said.as_rate.unit}", f"every {said.number:g} {said.unit}"
    raise AmbiguousQuantityError(
        f"{key} is {quoted(raw)}, which may be a rate or a mean time. "
        f"Write {' or '.join(choices)}.",
        choices,
    )


def _is_shown_in_percent(said: Quantity, dimension: Dimension) -> bool:
    return dimension.is_share or (dimension.kind is Kind.INTEREST and said.unit is not None)


def _fits(said: Quantity, dimension: Dimension) -> bool:
    if said.is_money and not dimension.is_money:
        return False
    if said.is_percent:
        is_ratio = dimension.kind is Kind.NUMBER and not dimension.of
        if said.unit is None:
            return is_ratio or dimension.kind in (Kind.SHARE, Kind.CHANCE)
        return said.unit.is_per and dimension.kind in (Kind.INTEREST, Kind.CHANCE, Kind.RATE)
    return said.unit is None or can_be_said_in(said.unit, dimension)


def can_be_said_in(unit: Unit, dimension: Dimension) -> bool:
    if unit.is_per:
        return dimension.time_power < 0
    return dimension.kind is Kind.TIME or dimension.has_mean_time
