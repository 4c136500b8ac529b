"""The checked scenario."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from queuemodels.distributions import Family
from queuemodels.errors import InputError, quoted, unknown
from queuemodels.models import find_model
from queuemodels.models.framework.base import Model
from queuemodels.models.framework.inputs import Input
from queuemodels.quantities.reading import Reader
from queuemodels.quantities.time_units import real_unit
from queuemodels.quantities.units import Units
from queuemodels.quantities.words import Words
from queuemodels.scenario.conversion import in_time_unit
from queuemodels.scenario.day import read_day
from queuemodels.scenario.display import (
    FROM_EXAMPLE,
    UNITS,
    line_of,
    read_display,
    read_words,
    unit_named,
)
from queuemodels.scenario.entries import Entries
from queuemodels.scenario.parameters import (
    Parameter,
    absent_parameter,
    each_parameter,
    limit_parameter,
    mean_time_parameter,
    with_values,
)
from queuemodels.scenario.stored import (
    LABEL_LENGTHS,
    VERSION,
    check_version,
    read_decision,
    read_inputs,
    read_label,
    read_limits,
)
from queuemodels.support.arguments import check_type
from queuemodels.support.fields import Number, check_keys
from queuemodels.support.notebook import Summary

_OPTIONAL_SECTIONS = ("policy", "limits", "day", "words", "display")


@dataclass(frozen=True)
class Scenario:
    """A model with its inputs, as in a scenario file. Making one checks every value.

    Parameters
    ----------
    model
        A name from ``list_models``. ``describe`` gives the model's keys.
    system
        Rates, sizes and distributions: ours, frozen ones from ``scipy.stats``, or in file form.
        Here and below, a number may be a quantity such as ``"400 per 30 min"``, ``"80%"`` or a
        ``timedelta``. It is stored as a plain number in ``time_unit``.
    costs
        The prices.
    policy
        A value holds a decision, ``{"min": …, "max": …}`` bounds its search, and a decision left
        out is optimised.
    limits
        For any measure, a ``"min"``, a ``"max"`` or both.
    name, time_unit, currency
        Labels. A quantity needs a ``time_unit`` such as ``"hour"``; see also ``in_time_unit``.
    day
        For ``staffing``, ``{"period": 60, "arrival_rates": […]}``: a rate for each period.
    words
        Your nouns for ours, such as ``{"server": "agent", "job": ["query", "queries"]}``.
    display
        The ``"units"`` that lines are shown in, and the values still ``"from_example"``. Two
        scenarios that differ only here are equal.

    Examples
    --------
    >>> pumps = qm.Scenario(
    ...     "age_replacement",
    ...     system={"lifetime": qm.Weibull(scale=1000, shape=2.5), "repair_rate": 0.05},
    ...     costs={"failure": 5000, "planned": 600, "downtime": 30},
    ... )
    >>> pumps.replace({"costs.planned": 900}).costs["planned"]
    900.0
    """

    model: str
    system: Mapping[str, Any]
    costs: Mapping[str, float]
    policy: Mapping[str, Any] = field(default_factory=dict)
    limits: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    name: str = ""
    time_unit: str = ""
    currency: str = ""
    day: Mapping[str, Any] | None = None
    words: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    display: Mapping[str, Any] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        declared = type(find_model(self.model))
        labels = {key: read_label(key, getattr(self, key)) for key in LABEL_LENGTHS}
        words = read_words(find_model(self.model), self.words)
        entries = Entries(_reader(declared.nouns, words, labels["time_unit"], labels["currency"]))
        system = read_inputs(self.system, "system", declared.system, entries)
        costs = read_inputs(self.costs, "costs", declared.costs, entries, system)
        model = find_model(self.model).configured(system, costs)
        policy = check_keys(self.policy, "policy", [], [d.key for d in declared.decisions])
        for decision in declared.decisions:
            if decision.key in policy and decision.needs and decision.needs not in model.given:
                raise InputError(
                    f"policy.{decision.key} is a decision only when {decision.needs} is given. "
                    "Give that too, or leave this out."
                )
        checked = {
            "system": system,
            "costs": costs,
            "policy": {
                d.key: read_decision(d, policy[d.key], entries)
                for d in model.decisions
                if d.key in policy
            },
            "limits": read_limits(model, self.limits, entries),
            **labels,
            "day": read_day(model, self.day, entries),
            "words": words,
            "display": read_display(model, self.display, entries.units_said),
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)

    @classmethod
    def from_dict(cls, raw: object) -> "Scenario":
        """Read the form that scenario files have."""
        if isinstance(raw, Mapping) and "version" in raw:
            check_version(raw["version"])
        required = ("version", "model", "system", "costs")
        given = check_keys(raw, "", required, (*_OPTIONAL_SECTIONS, *LABEL_LENGTHS))
        return cls(**{key: value for key, value in given.items() if key != "version"})

    def to_dict(self) -> dict[str, Any]:
        """The form that scenario files have, at full precision."""
        stored = _stored(self)
        system = {k: v.to_dict() if isinstance(v, Family) else v for k, v in self.system.items()}
        rest = {key: copy.deepcopy(v) if key != "system" else system for key, v in stored.items()}
        return {"version": VERSION, **{key: value for key, value in rest.items() if value}}

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys changed, such as ``{"system.service.mean": 2, "policy.N": 5}``.

        ``None`` frees a decision, or removes a limit, an optional input or the day. A new
        ``time_unit`` only relabels the numbers; ``in_time_unit`` converts them.
        """
        check_type(changes, Mapping, "changes", 'a dictionary such as {"costs.holding": 2}')
        for key in changes:
            check_type(key, str, "each key of changes", "a dotted key")
        within = {
            k: x for k, x in changes.items() if k.rpartition(".")[0] in changes and k.count(".") > 1
        }
        if within:  # parameters of a distribution that is itself new, and must be read first
            return self.replace({k: x for k, x in changes.items() if k not in within}).replace(
                within
            )
        changed = Scenario(**_changed(self, changes))
        if marked := changed.display.get(FROM_EXAMPLE) if "display" not in changes else None:
            kept = _still_from_example(marked, self, changed, changes)
            display = {**changed.display, FROM_EXAMPLE: kept}
            object.__setattr__(changed, "display", {k: x for k, x in display.items() if x})
        return changed

    def in_time_unit(self, unit: str) -> "Scenario":
        """The same system, prices and limits, with every number converted to another time unit.

        Examples
        --------
        >>> qm.preset("startup", "realistic").in_time_unit("minute").system["arrival_rate"]
        0.3
        """
        return Scenario(**in_time_unit(model_of(self), _stored(self), unit))

    def __getstate__(self) -> dict[str, Any]:
        return _stored(self)

    def _repr_html_(self) -> str:
        rows = [
            (f"{section}.{key}", value)
            for section in ("system", "costs", "policy", "limits")
            for key, value in getattr(self, section).items()
        ]
        rows += [(f"day.{key}", value) for key, value in (self.day or {}).items()]
        headline = f"{self.name} ({self.model})" if self.name else self.model
        return Summary(headline, ["Key", "Value"], rows).to_html()


def _stored(scenario: Scenario) -> dict[str, Any]:
    return {item.name: copy.copy(getattr(scenario, item.name)) for item in fields(scenario)}


def _changed(scenario: Scenario, changes: Mapping[str, Any]) -> dict[str, Any]:
    """A scenario's fields after ``replace``, for the most part not yet checked."""
    stored = _stored(scenario)
    if changes.get("model", scenario.model) != scenario.model:
        nouns = find_model(changes["model"]).nouns
        stored |= {"words": {k: x for k, x in scenario.words.items() if k in nouns}, "display": {}}
    time_unit = read_label("time_unit", changes.get("time_unit", scenario.time_unit))
    if real_unit(time_unit) != real_unit(scenario.time_unit):
        stored["display"].pop(UNITS, None)  # the same numbers now mean other times
    entries = Entries(replace(reader_of(scenario), time_unit=time_unit))
    # A Weibull's scale goes last, because a change of shape keeps the mean instead.
    for key in sorted(changes, key=lambda key: _is_textbook_key(scenario, key)):
        section, _, rest = key.partition(".")
        value = changes[key]
        if section not in stored:
            raise unknown("key", key, [*parameters(scenario), *LABEL_LENGTHS])
        if not rest:
            stored[section] = copy.copy(value)
        elif ("." in rest and section != "limits") or section in ("model", *LABEL_LENGTHS):
            stored["system"] = _with_part(scenario, stored["system"], key, value, entries)
        else:
            stored[section] = _with_entry(stored[section], section, rest, value)
            for other in companions(scenario, key) if value is None else ():
                section, _, name = other.partition(".")
                stored[section] = _with_entry(stored[section], section, name, None)
    if entries.units_said:
        stored["display"] = read_display(model_of(scenario), stored["display"], entries.units_said)
    return stored


def _with_entry(given: object, where: str, key: str, value: Any) -> dict[str, Any]:
    """A section with one entry changed. ``key`` may also name one end of a limit."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"{where} must be an object, not {quoted(given)}.")
    entries, (name, _, end) = dict(given or {}), key.partition(".")
    if end:
        value = _with_entry(entries.get(name), f"{where}.{name}", end, value) or None
    entries[name] = value
    # Among the inputs, a null is kept for their check, which knows whether one is optional.
    if value is None and where not in ("system", "costs", "day"):
        del entries[name]
    return entries


def _with_part(
    scenario: Scenario, system: Mapping[str, Any], key: str, value: Any, entries: Entries
) -> Mapping[str, Any]:
    """The system with one parameter of a distribution changed, or a rate by its mean time."""
    if not _is_textbook_key(scenario, key):
        checked = entries.number(value, find_parameter(scenario, key), key)
        return with_values(system, {}, {key: checked})[0]
    _, name, part = key.split(".")
    number = entries.plain(value, system[name].dimensions()[part], key)
    return {**system, name: system[name].with_textbook(part, number, f"system.{name}")}


def _still_from_example(
    marked: Sequence[str], before: Scenario, after: Scenario, changes: Mapping[str, Any]
) -> list[str]:
    """A value is the user's own once it was set by name, or has changed."""
    named = {line_of(key) for key in changes if not isinstance(changes[key], Family | Mapping)}
    unnamed = [key for key in marked if line_of(key) not in named]
    if all(_is_same_entry(before, after, key) for key in unnamed):
        return unnamed  # as at every stop of a slider, and much quicker
    old, new = given_values(before), given_values(after)
    return [key for key in unnamed if key in new and old.get(key) == new[key]]


def _is_same_entry(before: Scenario, after: Scenario, key: str) -> bool:
    """Whether both have the same input, price or limit where a dotted key points."""
    match key.split("."):
        case ["system" | "costs" | "limits" as section, name, *_]:
            old, new = getattr(before, section), getattr(after, section)
            return name in new and old.get(name) == new[name]
    return False


def companions(scenario: Scenario, key: str) -> dict[str, Input]:
    """The inputs that come and go with an optional one, by dotted key."""
    declared = type(find_model(scenario.model))
    sections = {"system": declared.system, "costs": declared.costs}
    return {
        f"{name}.{x.key}": x for name, items in sections.items() for x in items if x.needs == key
    }


def given_values(scenario: Scenario) -> dict[str, Any]:
    """Each number of the system, the costs and the limits, once, and the day's arrivals."""
    numbers = [p for p in parameters(scenario).values() if not (p.decision or p.restates)]
    found: dict[str, Any] = {p.key: p.value for p in numbers}
    for key, ends in scenario.limits.items():
        found |= {f"limits.{key}.{end}": value for end, value in ends.items()}
    return found | ({"day.arrival_rates": scenario.day["arrival_rates"]} if scenario.day else {})


def model_of(scenario: Scenario) -> Model:
    """The scenario's model, with the optional inputs that the scenario gives and in its words."""
    chosen = scenario.display.get(UNITS, {})
    parts = [scenario.system, scenario.costs, scenario.words, chosen]
    # Kept, because one chart asks dozens of times; but a user may change those parts in place.
    kept_for, model = vars(scenario).get("_model", (None, None))
    if kept_for != parts:
        plain = find_model(scenario.model)
        units = Units(
            scenario.time_unit or plain.default_time_unit,
            scenario.currency,
            Words.of(scenario.words),
            tuple((key, unit) for key, text in chosen.items() if (unit := unit_named(text))),
        )
        model = plain.configured(scenario.system, scenario.costs, units)
        vars(scenario)["_model"] = [dict(part) for part in parts], model
    return model


def units_of(scenario: Scenario) -> Units:
    return model_of(scenario).units


def reader_of(scenario: Scenario) -> Reader:
    nouns = find_model(scenario.model).nouns
    return _reader(nouns, scenario.words, scenario.time_unit, scenario.currency)


def _reader(nouns: Sequence[str], words: Mapping[str, Any], unit: str, currency: str) -> Reader:
    return Reader(unit, currency, (*nouns, *(theirs for _, theirs in Words.of(words).pairs)))


def parameters(scenario: Scenario) -> dict[str, Parameter]:
    """Every number that can be varied, by dotted key."""
    return {p.key: p for p in each_parameter(model_of(scenario), scenario.system, scenario.costs)}


def find_parameter(scenario: Scenario, key: str) -> Parameter:
    """One of ``parameters``, a rate's mean time, an end of a limit or an optional input.

    The last two have no value if they are not given.
    """
    model, item = model_of(scenario), str(key).partition(".")[2].partition(".")[0]
    for parameter in each_parameter(model, scenario.system, scenario.costs, item):
        if parameter.key == key:
            return parameter
        is_rate = parameter.dimension.has_mean_time and not (
            parameter.decision or parameter.restates
        )
        if is_rate and key == f"{parameter.key}.mean":
            return mean_time_parameter(parameter)
    match key.split(".") if isinstance(key, str) else None:
        case ["limits", name, "min" | "max" as end] if name != "cost":
            value = scenario.limits.get(name, {}).get(end)
            return limit_parameter(model.measure(name, "limits"), end, value)
    if isinstance(absent := model.optional.get(key), Number):
        return absent_parameter(key, absent)
    if isinstance(key, str) and _is_textbook_key(scenario, key):
        prefix = key.rpartition(".")[0]
        own = [name for name in parameters(scenario) if name.startswith(f"{prefix}.")]
        raise InputError(f"{key} can be set, but not varied. Vary {' or '.join(own)}.")
    raise unknown("key", key, [*parameters(scenario), *model.optional])


def _is_textbook_key(scenario: Scenario, key: str) -> bool:
    """Whether it names a parameter that its distribution takes but does not store.

    A ``rate`` is not one: every family that may have one has it among its ``parameters``.
    """
    match key.split("."):
        case ["system", name, part] if isinstance(scenario.system.get(name), Family):
            return part != "rate" and part in scenario.system[name].other_names()
    return False


def is_held(scenario: Scenario, decision: str) -> bool:
    return not isinstance(scenario.policy.get(decision, {}), Mapping)


def holding(scenario: Scenario, policy: Mapping[str, Any]) -> Scenario:
    """The scenario with these decisions held and no limits."""
    return scenario.replace({"policy": {**scenario.policy, **policy}, "limits": {}})
