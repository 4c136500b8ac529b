"""Text such as "400 calls per 30 min", taken apart without knowing what it is for.

A word that is not understood is refused, never skipped: "70k a year" must not be read as 70.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from queuemodels.errors import InputError, quoted
from queuemodels.quantities.time_units import SECONDS_IN, Unit, real_unit
from queuemodels.quantities.words import plural

_LONGEST = 200
_DIGITS = r"(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?(?!\d)|\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?"
_TOKEN = re.compile(rf"\d+(?::\d+)+(?:[.,]\d+)?|[-+]?{_DIGITS}|[^\W\d_]+(?:-[^\W\d_]+)*\.?|\S")
_CLOCK = re.compile(r"(\d+):([0-5]?\d)(?::([0-5]?\d(?:[.,]\d+)?))?")
_PER = ("per", "a", "an", "each", "every", "in", "/")
_EVERY = re.compile(r"(?:(?:once|one) )?(?:every|each) |(?:once|one) in ")
_MONEY = "€ $ £ ¥ ₹ eur usd gbp chf jpy cad aud inr euro euros dollar dollars pound pounds"
_THINGS = "job call customer order ticket arrival failure repair breakdown machine part time"
_FILLERS = ("on", "average", "of", "the", "mean")


class AmbiguousQuantityError(InputError):
    """Text with several meanings. ``choices`` are texts that each have one."""

    def __init__(self, message: str, choices: Iterable[str]) -> None:
        super().__init__(message)
        self.choices = tuple(choices)


class Quantity(NamedTuple):
    number: float
    unit: Unit | None = None
    is_percent: bool = False
    is_money: bool = False
    as_rate: "Quantity | None" = None  # "400/30 min" may also mean 400 per 30 min


class UnreadableError(Exception):
    """Its message, if it has one, is a sentence on what is wrong."""


def parse(
    text: str, key: str, nouns: Iterable[str] = (), currency: str = "", commas: bool = False
) -> Quantity:
    """Take a quantity apart. ``nouns`` may stand in it, as "calls" does in "400 calls an hour"."""
    tidy = " ".join(text.lower().replace("−", "-").split())
    if len(tidy) > _LONGEST or not (re.search(r"\d", tidy) or _EVERY.match(tidy)):
        raise UnreadableError
    if every := _EVERY.match(tidy):
        tidy = tidy[every.end() :]
        tidy = tidy if re.match(r"[\d.,]", tidy) else f"1 {tidy}"
    if currency.strip() and not re.search(r"[\d%/.,:]", currency) and not real_unit(currency):
        tidy = re.sub(rf"(?<![a-z]){re.escape(currency.strip().lower())}(?![a-z])", "€", tidy)
    tokens = _TOKEN.findall(tidy)
    is_money = any(token in _MONEY.split() for token in tokens)
    tokens = _without_nouns([token for token in tokens if token not in _MONEY.split()], nouns)
    values = [_value(token, text, key, commas) for token in tokens]
    return _quantity(values)._replace(is_money=is_money)


def _without_nouns(tokens: list[str], nouns: Iterable[str]) -> list[str]:
    """Drop "calls", "per machine" and a closing "each", which say nothing of the number."""
    words = [word for noun in (*nouns, _THINGS) for word in noun.lower().split()]
    known = {*words, *map(plural, words), *_FILLERS} - set(_PER)
    kept: list[str] = []
    for token in tokens:
        if token not in known or real_unit(token) or not token[0].isalpha():
            kept.append(token)
        elif kept and kept[-1] in _PER:
            kept.pop()
    return kept[:-1] if kept[-1:] == ["each"] else kept


def _value(token: str, text: str, key: str, commas: bool) -> float | str | Unit | Quantity:
    """A number, a unit, a time by the clock, or else the word itself."""
    if ":" in token and len(token) > 1:
        return Quantity(_clock_seconds(token, key), Unit("second"))
    if re.search(r"\d", token):
        return _number(token, text, key, commas)
    if name := real_unit(token):
        return Unit(name)
    if token in (*_PER, "%"):
        return token
    if token == "percent":
        return "%"
    if token[0].isalpha():
        units = ", ".join(f"{name}s" for name in SECONDS_IN)
        raise UnreadableError(f"{quoted(token)} is not a unit: those are {units}.")
    raise UnreadableError


def _clock_seconds(token: str, key: str) -> float:
    clock = _CLOCK.fullmatch(token)
    if not clock:
        raise UnreadableError
    if clock[3] is None:
        choices = [f"{clock[1]} min {clock[2]} s", f"{clock[1]} h {clock[2]} min"]
        raise AmbiguousQuantityError(
            f"{key} is {quoted(token)}, which may be minutes and seconds or hours and minutes. "
            f"Write {' or '.join(choices)}.",
            choices,
        )
    return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))


def _number(token: str, text: str, key: str, commas: bool) -> float:
    digits = re.sub(r"[ '’]", "", token)
    if "," in digits:
        meanings = _comma_meanings(digits)
        if meanings and (len(meanings) > 1 or not commas):
            choices = [text.strip().replace(token, meaning) for meaning in meanings]
            cause = "may mark thousands or decimals" if len(meanings) > 1 else "is not read here"
            raise AmbiguousQuantityError(
                f"{key} is {quoted(text)}, and its comma {cause}. Write {' or '.join(choices)}.",
                choices,
            )
        digits = meanings[0] if meanings else digits
    try:
        return float(digits)
    except ValueError:
        raise UnreadableError from None


def _comma_meanings(digits: str) -> list[str]:
    """The number without commas: as if they marked thousands, then as if decimals."""
    meanings = []
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?", digits):
        meanings.append(digits.replace(",", ""))
    if re.fullmatch(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+(e[-+]?\d+)?", digits):
        decimal = digits.replace(".", "").replace(",", ".")
        meanings.append(decimal if "e" in decimal else decimal.rstrip("0").rstrip(".") or "0")
    return meanings


def _quantity(values: list[float | str | Unit | Quantity]) -> Quantity:
    match values:
        case [Quantity() as clock]:
            return clock
        case [float(above), "/", float(below), Unit(name) as unit] if below > 0:
            return Quantity(above / below, unit, as_rate=Quantity(above, Unit(name, True, below)))
        case [float(above), "/", float(below), *rest] if below:
            return _quantity([above / below, *rest])
        case [float(number), "%", *rest]:
            return _quantity([number, *rest])._replace(is_percent=True)
        case [float(number)]:
            return Quantity(number)
        case [float(number), Unit() as unit]:
            return Quantity(number, unit)
        case [float(number), str(word), Unit(name)] if word in _PER:
            return Quantity(number, Unit(name, True))
        case [float(number), str(word), float(size), Unit(name)] if word in _PER and size > 0:
            return Quantity(number, Unit(name, True, size))
        case [float(first), Unit() as larger, float(second), Unit() as smaller] if (
            larger.seconds > smaller.seconds and min(first, second) >= 0
        ):
            return Quantity(first * larger.seconds / smaller.seconds + second, smaller)
    raise UnreadableError
