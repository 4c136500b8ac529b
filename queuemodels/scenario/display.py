"""The two keys that change only how a scenario reads: ``words`` and ``display``."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.models.framework.base import Model
from queuemodels.models.framework.measures import Measure
from queuemodels.quantities.parsing import UnreadableError, parse
from queuemodels.quantities.time_units import Unit
from queuemodels.support.fields import check_keys

UNITS, FROM_EXAMPLE = "units", "from_example"
ANY_TIME_UNIT = (
    "time unit"  # the scenario's own: with no real unit, a rate can still be a mean time
)
_LONGEST_WORD, _MOST_KEYS = 40, 100


def read_words(model: Model, raw: object) -> dict[str, str | list[str]]:
    if raw is None:
        return {}
    words: dict[str, str | list[str]] = {}
    for noun, given in check_keys(raw, "words", [], model.nouns).items():
        if isinstance(given, list | tuple) and len(given) == 2:
            words[noun] = [_read_word(word, noun) for word in given]
        elif given is not None:
            words[noun] = _read_word(given, noun)
    return words


def _read_word(raw: object, noun: str) -> str:
    word = raw.strip() if isinstance(raw, str) else ""
    if not (0 < len(word) <= _LONGEST_WORD and word.isprintable() and any(map(str.isalpha, word))):
        raise InputError(
            f'words.{noun} must be a noun of at most {_LONGEST_WORD} characters such as "agent", '
            f'or one and its plural such as ["person", "people"], not {quoted(raw)}.'
        )
    return word


def read_display(model: Model, raw: object, said: Mapping[str, Unit]) -> dict[str, Any]:
    """The checked key, with the units in which quantities were just ``said``."""
    given = check_keys({} if raw is None else raw, "display", [], (UNITS, FROM_EXAMPLE))
    units, marked = given.get(UNITS, {}), given.get(FROM_EXAMPLE, [])
    if not isinstance(units, Mapping) or len(units) > _MOST_KEYS:
        raise InputError(f'display.{UNITS} must be an object such as {{"cost": "per day"}}.')
    if not isinstance(marked, list | tuple) or len(marked) > _MOST_KEYS:
        raise InputError(f'display.{FROM_EXAMPLE} must be a list such as ["costs.holding"].')
    for where, keys in ((UNITS, units), (FROM_EXAMPLE, marked)):
        _check_keys_exist(model, keys, f"display.{where}")
    chosen: dict[str, str] = {}
    read = {key: _read_unit(text, f"display.{UNITS}.{key}") for key, text in units.items()}
    for key, unit in (*read.items(), *said.items()):
        chosen = with_unit(chosen, key, unit)
    return {key: value for key, value in ((UNITS, chosen), (FROM_EXAMPLE, list(marked))) if value}


def with_unit(units: Mapping[str, str], key: str, unit: Unit) -> dict[str, str]:
    """The units with one line's changed. A rate and its mean time are one line."""
    line = line_of(key)
    return {**units, line: str(unit)}


def line_of(key: str) -> str:
    """The key under which a line's unit is stored. A limit has its measure's unit."""
    section, *names = key.split(".")
    if section == "limits":
        return names[0]
    is_same_line = names[1:] in (["mean"], ["rate"], ["scale"], ["min"], ["max"])
    return f"{section}.{names[0]}" if is_same_line else key


@lru_cache(maxsize=256)
def unit_named(text: str) -> Unit | None:
    """From "seconds" or "per 30 minutes"."""
    if text in (f"{ANY_TIME_UNIT}s", f"per {ANY_TIME_UNIT}"):
        return Unit(ANY_TIME_UNIT, text.startswith("per"))
    try:
        said = parse(f"1 {text}", "")
    except (UnreadableError, InputError):
        return None
    return said.unit if said.number == 1 and not said.as_rate else None


def _read_unit(raw: object, key: str) -> Unit:
    unit = unit_named(raw) if isinstance(raw, str) and len(raw) < 100 else None
    if unit is None:
        raise InputError(
            f'{key} must be a unit such as "seconds" or "per 30 minutes", not {quoted(raw)}.'
        )
    return unit


def _check_keys_exist(model: Model, keys: Iterable[object], where: str) -> None:
    """Against all that the model declares, so that a unit outlasts an input that is left out."""
    if not keys:
        return
    declared = type(model)
    sections = {"system": declared.system, "costs": declared.costs, "policy": declared.decisions}
    known = [f"{section}.{item.key}" for section, items in sections.items() for item in items]
    known += ["cost", *model.state.declared(Measure)]
    numbered = tuple(kind.prefix for kind in model.numbered_measures())
    for key in keys:
        start = ".".join(key.removeprefix("limits.").split(".")[:2]) if isinstance(key, str) else ""
        if not ({start, start.split(".")[0]} & {*known, "day"} or start.startswith(numbered)):
            raise unknown("key", key, known, where)
