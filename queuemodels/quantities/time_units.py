"""The real units of time, their names, and conversion between them."""

import math
from typing import NamedTuple

_YEAR = 365.25 * 86_400
SECONDS_IN = {
    "second": 1.0,
    "minute": 60.0,
    "hour": 3600.0,
    "day": 86_400.0,
    "week": 604_800.0,
    "month": _YEAR / 12,
    "year": _YEAR,
}
CALENDAR = "A day is 24 hours here, a year 365.25 days and a month a twelfth of that."
_OTHER_NAMES = {
    "second": "s sec secs sek sekunde sekunden seconde secondes seg segundos secondi seconden",
    "minute": "min mins minuten minutos minuti",
    "hour": "h hr hrs std stunde stunden betriebsstunden heure heures hora horas ore uren",
    "day": "d tag tage jour jours dias giorni dagen",
    "week": "wk wks woche wochen semaines semanas settimane weken",
    "month": "mo mos mth mths monat monate mois meses mesi maanden",
    "year": "y yr yrs annum jahr jahre ans annees anos anni jaren",
}
# Each spelling, in lower case, with the unit that it names.
UNIT_WORDS = {
    word: unit
    for unit, others in _OTHER_NAMES.items()
    for word in (unit, f"{unit}s", *others.split())
}


class Unit(NamedTuple):
    """How a quantity is said: in "seconds", or "per 30 minutes"."""

    name: str  # one of SECONDS_IN
    is_per: bool = False
    size: float = 1

    @property
    def seconds(self) -> float:
        return self.size * SECONDS_IN[self.name]

    def __str__(self) -> str:
        if not self.is_per:
            return f"{self.name}s"
        return f"per {self.name}" if self.size == 1 else f"per {self.size:.12g} {self.name}s"


def real_unit(label: str) -> str | None:
    """The unit that a label such as "Hrs" names; None for one such as "shift"."""
    return UNIT_WORDS.get(label.strip().lower().removesuffix("."))


def converted(value: float, power: int, seconds: float, to_seconds: float) -> float:
    """A quantity with this power of time, from a unit ``seconds`` long to another.

    A round result stays round: 0.1 hours is 6 minutes, and not 6.000000000000001.
    """
    if not power or seconds == to_seconds:
        return value
    times, over = (seconds, to_seconds) if power > 0 else (to_seconds, seconds)
    result = value * times / over
    rounded = float(f"{result:.12g}")
    return rounded if math.isclose(result, rounded, rel_tol=1e-15) else result
