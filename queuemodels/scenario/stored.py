"""The values of a scenario as they are stored, and the checks on each part."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.models.framework.base import Model
from queuemodels.models.framework.inputs import Choice, Decision, Input, Random
from queuemodels.scenario.entries import Entries
from queuemodels.support.fields import ANY_NUMBER, Number, check_keys

VERSION = 1
NEVER = "never"
LABEL_LENGTHS = {"name": 200, "time_unit": 40, "currency": 40}


def as_number(value: Any) -> float:
    return math.inf if isinstance(value, str) else value


def as_decision(decision: Decision, value: float) -> float | str:
    if math.isinf(value):
        return NEVER
    return int(value) if decision.domain.integer else float(value)


def check_version(version: object) -> None:
    if isinstance(version, bool) or version != VERSION:
        newer = isinstance(version, int) and version > VERSION
        remedy = "Update queuemodels to open it." if newer else f"Set version to {VERSION}."
        raise InputError(
            f"version is {quoted(version)}, but this release reads {VERSION}. {remedy}"
        )


def read_inputs(
    raw: object,
    section: str,
    declared: Iterable[Input],
    entries: Entries,
    system: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """The checked inputs. An optional one that is left out, or null, stays out.

    ``system`` is the checked system, when these are the costs.
    """
    items = {item.key: item for item in declared}
    optional = [k for k, x in items.items() if isinstance(x, Choice) or x.optional or x.needs]
    given = check_keys(raw, section, [key for key in items if key not in optional], optional)
    checked = {
        key: _read_input(item, given[key], f"{section}.{key}", entries)
        for key, item in items.items()
        if key not in optional or given.get(key) is not None
    }
    for item in items.values():
        if item.needs:
            _check_companion(item, section, checked, checked if system is None else system)
    return checked


def _check_companion(
    item: Input, section: str, checked: dict[str, Any], system: Mapping[str, Any]
) -> None:
    """An input such as the repair time is given if, and only if, the one that it needs is."""
    key, needed = f"{section}.{item.key}", item.needs.removeprefix("system.")
    if item.key in checked and needed not in system:
        raise InputError(f"{item.needs} is missing. Give it with {key}, or leave both out.")
    if item.key not in checked and needed in system:
        if system is checked and system[needed] == 0:
            del checked[needed]  # it does not happen, so this is the same as leaving it out
        else:
            raise InputError(f"{key} is missing. Give it with {item.needs}, or leave both out.")


def _read_input(item: Input, raw: object, key: str, entries: Entries) -> Any:
    if isinstance(item, Number):
        return entries.number(raw, item, key)
    if isinstance(item, Random):
        raw = entries.distribution(raw, item.families, key)
    return item.read(raw, key)


def _read_ends(raw: object, where: str, read: Callable[[Any, str], Any]) -> dict[str, Any]:
    given = check_keys(raw, where, [], ("min", "max"))
    if not given:
        raise InputError(f"{where} needs a min, a max or both. Otherwise leave it out.")
    ends = {end: read(given[end], f"{where}.{end}") for end in ("min", "max") if end in given}
    if len(ends) == 2 and as_number(ends["min"]) > as_number(ends["max"]):
        raise InputError(
            f"{where}.min ({ends['min']}) must not be above {where}.max ({ends['max']})."
        )
    return ends


def read_decision(decision: Decision, raw: object, entries: Entries) -> Any:
    def read(value: object, key: str) -> float | str:
        if decision.may_be_never and isinstance(value, str) and not re.search(r"\d|every", value):
            if value != NEVER:
                raise InputError(f'{key} must be a number or "{NEVER}", not {quoted(value)}.')
            return NEVER
        return entries.number(value, decision, key)

    where = f"policy.{decision.key}"
    return _read_ends(raw, where, read) if isinstance(raw, Mapping) else read(raw, where)


def read_limits(model: Model, raw: object, entries: Entries) -> dict[str, dict[str, float]]:
    if not isinstance(raw, Mapping):
        example = '{"mean_in_system": {"max": 4}}'
        raise InputError(f"limits must be an object such as {example}, not {quoted(raw)}.")
    if "cost" in raw:
        raise unknown("measure", "cost", model.measures(), "limits")
    if len(raw) > 20:
        raise InputError(f"limits has {len(raw)} entries. Keep it to 20 or fewer.")
    limits = {}
    for key, ends in raw.items():
        measure = model.measure(key, "limits")
        bound = Number(key, measure.label, "", measure.dimension, "", ANY_NUMBER)
        limits[key] = _read_ends(ends, f"limits.{key}", partial(_read_bound, entries, bound))
    return limits


def _read_bound(entries: Entries, bound: Number, raw: object, key: str) -> float:
    return entries.number(raw, bound, key)


def read_label(key: str, value: object) -> str:
    longest = LABEL_LENGTHS[key]
    if not isinstance(value, str) or len(value) > longest:
        raise InputError(
            f"{key} must be text of at most {longest} characters, not {quoted(value)}."
        )
    if any("\ud800" <= letter <= "\udfff" for letter in value):
        raise InputError(f"{key} has half of a Unicode character in it. Type it again.")
    return value
