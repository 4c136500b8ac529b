"""Numbers and units as people read them."""

import math
from dataclasses import dataclass


def plain(value: float | str, digits: int = 4) -> str:
    """Round to significant digits, keeping every whole digit of an everyday number."""
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "never"
    if 10 ** (digits - 1) <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{value + 0.0:,.{digits}g}"


def round_up(value: float) -> float:
    """The next 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(n for n in (1, 2, 5, 10) if n * power >= value) * power:.0e}")


def money(value: float) -> str:
    return f"{value:,.2f}" if 1 <= abs(value) < 1e12 else plain(value)


def percent(share: float, digits: int = 3) -> str:
    return f"{plain(100 * share, digits)}%"


@dataclass(frozen=True)
class Units:
    """Fills the user's labels into unit templates such as ``"{currency} per {time}"``."""

    time: str = ""
    currency: str = ""

    def __call__(self, template: str) -> str:
        time = self.time or "time unit"
        is_word = len(time) > 2 and time[-1].isalpha() and not time.endswith(("s", "min", "sec"))
        template = template if self.currency else template.removeprefix("{currency} ")
        return template.format(
            time=time, times=f"{time}s" if is_word else time, currency=self.currency
        )

    def title(self, label: str, template: str) -> str:
        """An axis or column title: the label, then its unit in brackets."""
        return f"{label} ({self(template)})" if template else label

    def cost_rate(self, value: float, template: str) -> str:
        """A cost in a sentence: "102.89 EUR per hour", or "102.89 per hour"."""
        return f"{money(value)} {self(template)}"
