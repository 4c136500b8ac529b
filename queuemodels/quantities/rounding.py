"""Numbers as people read them."""

import math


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
    """A share short of the whole is never rounded up to it."""
    for shown in range(digits, max(digits, 4) + 1):
        if (text := plain(100 * share, shown)) != "100" or not share < 1 - 1e-12:
            return f"{text}%"
    return "over 99.99%"
