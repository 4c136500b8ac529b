"""A scenario's numbers in the units and words that its user reads."""

import math
from dataclasses import dataclass, field
from typing import Any

from queuemodels.quantities.dimensions import PRICE_RATE, TIME, Dimension, Kind
from queuemodels.quantities.reading import can_be_said_in
from queuemodels.quantities.rounding import money, percent, plain
from queuemodels.quantities.time_units import SECONDS_IN, Unit, converted, real_unit
from queuemodels.quantities.words import Words

# Weeks and months are shown only where they are the scenario's unit, or were asked for.
_USUAL_TIMES = ("second", "minute", "hour", "day", "year")
_USUAL_PERIODS = ("hour", "day", "year")
_LONGEST_READABLE = 730  # of any unit: two years, in days


@dataclass(frozen=True)
class Scale:
    """How one quantity is shown. Its methods take stored numbers, in the scenario's time unit."""

    units: "Units"
    dimension: Dimension
    unit: Unit | None = None  # None where there is nothing to convert

    @property
    def is_mean_time(self) -> bool:
        """Whether this is a rate that is shown as 1 over it."""
        return bool(self.unit and not self.unit.is_per and self.dimension.has_mean_time)

    @property
    def is_percent(self) -> bool:
        return self.dimension.is_share or (self.dimension.kind is Kind.INTEREST and bool(self.unit))

    @property
    def factor(self) -> float:
        """Shown over stored; for a mean time, shown times stored."""
        hundred = 100.0 if self.is_percent else 1.0
        if self.unit is None:
            return hundred
        ratio = self.units.seconds / self.unit.seconds
        return hundred / ratio if self.unit.is_per else ratio

    def shown(self, value: Any) -> Any:
        if not self.is_mean_time:
            return value * self.factor
        return math.inf if isinstance(value, float | int) and not value else self.factor / value

    def stored(self, number: float) -> float:
        """Exactly what reading the shown number back would give."""
        number = float(f"{number / 100:.15g}") if self.is_percent else number
        if self.unit is None:
            return number
        power = -1 if self.unit.is_per else 1
        value = converted(number, power, self.unit.seconds, self.units.seconds)
        return (1 / value if value else math.inf) if self.is_mean_time else value

    @property
    def label(self) -> str:
        """For a column or an axis: "EUR per agent per hour"."""
        if self.dimension.is_share:
            return self.units.words(f"% of {self.dimension.of}") if self.dimension.of else "%"
        if self.unit is None:
            return self.units(self.dimension)
        if not self.unit.is_per:
            return str(self.unit)
        return self.units.label(self.dimension, str(self.unit), "%" if self.is_percent else "")

    def title(self, name: str) -> str:
        is_said = name.lower().startswith(self.label.lower())  # not "Agents (agents)"
        return name if is_said else f"{name} ({self.label})"

    def number(self, value: float, digits: int = 3) -> str:
        """The shown number alone, rounded."""
        shown = self.shown(value)
        if not self.dimension.is_money:
            return plain(shown, digits)
        if not self.units.is_real:
            return money(shown)
        return f"{shown:.2f}" if 0.1 <= abs(shown) < 99.995 else plain(shown, 2)

    def words(self, number: str = "") -> str:
        """What follows the number in a sentence: "EUR an hour"."""
        if self.dimension.is_share:
            return ""
        if self.unit is None:
            return self.label
        if not self.unit.is_per:
            return self.unit.name if number == "1" else str(self.unit)
        article = "an" if self.unit.name == "hour" else "a"
        is_simple = self.unit.size == 1 and not self.dimension.per
        period = f"{article} {self.unit.name}" if is_simple else str(self.unit)
        return self.units.label(self.dimension, period)

    def text(self, value: float, digits: int = 3) -> str:
        """For a sentence: "306 EUR an hour", "6 seconds" or "80%"."""
        if self.is_percent:
            return f"{percent(self.shown(value) / 100, digits)} {self.words()}".strip()
        number = self.number(value, digits)
        return number if number in ("never", "–") else f"{number} {self.words(number)}".strip()


@dataclass(frozen=True)
class Units:
    """A scenario's labels, its user's nouns, and the units chosen for some of its keys."""

    time: str = ""
    currency: str = ""
    words: Words = field(default_factory=Words)
    chosen: tuple[tuple[str, Unit], ...] = ()

    @property
    def is_real(self) -> bool:
        """Whether times can be converted, which they cannot in a unit such as "shift"."""
        return real_unit(self.time) is not None

    @property
    def seconds(self) -> float:
        return SECONDS_IN[real_unit(self.time) or "second"]

    def __call__(self, dimension: Dimension) -> str:
        """The unit that a dimension is stored in."""
        time = self.time or "time unit"
        if dimension.is_share:
            return self.words(f"share of {dimension.of}") if dimension.of else ""
        if dimension.kind is not Kind.TIME:
            return self.label(dimension, f"per {time}")
        is_word = len(time) > 2 and time[-1].isalpha() and not time.endswith(("s", "min", "sec"))
        return f"{time}s" if is_word else time

    def label(self, dimension: Dimension, period: str, counted: str = "") -> str:
        parts = (
            self.currency if dimension.is_money else counted or self.words(dimension.of),
            self.words(f"per {dimension.per}") if dimension.per else "",
            period if dimension.time_power else "",
        )
        return " ".join(filter(None, parts))

    def title(self, label: str, dimension: Dimension) -> str:
        """The title of a column of stored numbers: the label, then its unit in brackets."""
        unit = self(dimension)
        return f"{label} ({unit})" if unit else label

    def scale(
        self, dimension: Dimension, key: str = "", near: float | None = None, as_time: bool = False
    ) -> Scale:
        """The unit chosen for ``key``; or else one in which values ``near`` this read well."""
        if not dimension.time_power or not self.is_real:
            return Scale(self, dimension)
        unit = dict(self.chosen).get(key)
        if unit is None or unit.name not in SECONDS_IN or not can_be_said_in(unit, dimension):
            is_time = as_time and near != 0
            unit = self._usual(TIME, near and 1 / near) if is_time else self._usual(dimension, near)
        return Scale(self, dimension, unit)

    def say(self, value: float, dimension: Dimension, key: str = "", digits: int = 3) -> str:
        """A value with its unit, for a sentence. A rate is said as a rate."""
        scale = self.scale(dimension, key, value)
        return (self.scale(dimension, near=value) if scale.is_mean_time else scale).text(
            value, digits
        )

    def cost_rate(self, value: float, dimension: Dimension = PRICE_RATE) -> str:
        """A cost in a sentence: "306 EUR an hour", or "102.89 per time unit"."""
        return self.scale(dimension, "cost").text(value)

    def difference(self, cost: float, other: float, dimension: Dimension = PRICE_RATE) -> str:
        """How a cost compares with another: "6.72 EUR (12%) less", or "the same"."""
        if abs(cost - other) <= 1e-9 * cost:
            return "the same"
        amount = f"{self.scale(dimension, 'cost').number(abs(cost - other))} {self.currency}"
        share = f" ({percent(abs(cost / other - 1), 2)})" if other else ""
        if 0 < cost < 1e-12 * other:
            share = " (over 99.99%)"
        return f"{amount.strip()}{share} {'less' if cost < other else 'more'}"

    def _usual(self, dimension: Dimension, near: float | None) -> Unit:
        own = real_unit(self.time)
        assert own is not None
        size = abs(near) if near and math.isfinite(near) else None
        if dimension.kind is Kind.TIME:
            return self._usual_time(own, size)
        if dimension.kind is Kind.INTEREST:
            return Unit("year", True)
        if dimension.is_money and self.seconds < SECONDS_IN["hour"]:
            own = "hour"  # nobody prices by the second
        longer = [name for name in _USUAL_PERIODS if SECONDS_IN[name] > SECONDS_IN[own]]
        for name in (own, *longer):
            if size is None or size * SECONDS_IN[name] / self.seconds >= 0.1:
                break
        return Unit(name, True)

    def _usual_time(self, own: str, size: float | None) -> Unit:
        if size is None or 1 <= size < _LONGEST_READABLE:
            return Unit(own)
        fitting = [name for name in _USUAL_TIMES if size * self.seconds >= 1.5 * SECONDS_IN[name]]
        return Unit(fitting[-1] if fitting else "second")
