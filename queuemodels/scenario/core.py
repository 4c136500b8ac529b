"""The checked scenario."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from queuemodels.distributions import Family
from queuemodels.errors import InputError, unknown
from queuemodels.models import find_model
from queuemodels.models.framework.base import Model
from queuemodels.scenario.day import read_day
from queuemodels.scenario.parameters import Parameter, absent_parameter, each_parameter, with_values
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
from queuemodels.support.fields import check_keys
from queuemodels.support.notebook import Summary
from queuemodels.support.text import Units


@dataclass(frozen=True)
class Scenario:
    """A model with its inputs, as in a scenario file. Making one checks every value.

    Parameters
    ----------
    model
        A name from ``list_models``. ``describe`` gives the model's keys.
    system
        Rates, sizes and distributions: ours, frozen ones from ``scipy.stats``, or in file form.
    costs
        The prices.
    policy
        A value holds a decision, ``{"min": …, "max": …}`` bounds its search, and a decision left
        out is optimised.
    limits
        For any measure, a ``"min"``, a ``"max"`` or both.
    name, time_unit, currency
        Labels. They convert nothing.
    day
        For ``staffing``, ``{"period": 60, "arrival_rates": […]}``: a rate for each period.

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

    def __post_init__(self) -> None:
        declared = type(find_model(self.model))
        system = read_inputs(self.system, "system", declared.system)
        costs = read_inputs(self.costs, "costs", declared.costs)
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
                d.key: read_decision(d, policy[d.key]) for d in model.decisions if d.key in policy
            },
            "limits": read_limits(model, self.limits),
            **{key: read_label(key, getattr(self, key)) for key in LABEL_LENGTHS},
            "day": read_day(model, self.day),
        }
        for key, value in checked.items():
            object.__setattr__(self, key, value)

    @classmethod
    def from_dict(cls, raw: object) -> "Scenario":
        """Read the form that scenario files have."""
        if isinstance(raw, Mapping) and "version" in raw:
            check_version(raw["version"])
        required = ("version", "model", "system", "costs")
        given = check_keys(raw, "", required, ("policy", "limits", *LABEL_LENGTHS, "day"))
        return cls(**{key: value for key, value in given.items() if key != "version"})

    def to_dict(self) -> dict[str, Any]:
        """The form that scenario files have, at full precision."""
        stored = {item.name: getattr(self, item.name) for item in fields(self)}
        system = {k: v.to_dict() if isinstance(v, Family) else v for k, v in self.system.items()}
        rest = {key: copy.deepcopy(v) if key != "system" else system for key, v in stored.items()}
        return {"version": VERSION, **{key: value for key, value in rest.items() if value}}

    def replace(self, changes: Mapping[str, Any]) -> "Scenario":
        """A copy with dotted keys changed, such as ``{"system.service.mean": 2, "policy.N": 5}``.

        ``None`` frees a decision, or removes a limit, an optional input or the day.
        """
        check_type(changes, Mapping, "changes", 'a dictionary such as {"costs.holding": 2}')
        stored = {item.name: copy.copy(getattr(self, item.name)) for item in fields(self)}
        for key in changes:
            check_type(key, str, "each key of changes", "a dotted key")
        within = {
            k: x for k, x in changes.items() if k.rpartition(".")[0] in changes and k.count(".") > 1
        }
        if within:  # parameters of a distribution that is itself new, and must be read first
            return self.replace({k: x for k, x in changes.items() if k not in within}).replace(
                within
            )
        # A Weibull's scale goes last, because a change of shape keeps the mean instead.
        for key in sorted(changes, key=lambda key: _is_textbook_key(self, key)):
            section, _, rest = key.partition(".")
            value = changes[key]
            if section not in stored:
                raise unknown("key", key, [*parameters(self), *LABEL_LENGTHS])
            if not rest:
                stored[section] = copy.copy(value)
            elif section == "day":
                stored["day"] = {**(stored["day"] or {}), rest: value}
            elif _is_textbook_key(self, key):
                name, part = rest.split(".")
                time = stored["system"][name]
                stored["system"][name] = time.with_textbook(part, value, f"system.{name}")
            elif "." in rest or section in ("model", *LABEL_LENGTHS):
                checked = find_parameter(self, key).domain.check(value, key)
                stored["system"] = with_values(stored["system"], {}, {key: checked})[0]
            elif value is None and section in ("policy", "limits"):
                stored[section].pop(rest, None)
            else:
                stored[section][rest] = value
        return Scenario(**stored)

    def _repr_html_(self) -> str:
        rows = [
            (f"{section}.{key}", value)
            for section in ("system", "costs", "policy", "limits")
            for key, value in getattr(self, section).items()
        ]
        rows += [(f"day.{key}", value) for key, value in (self.day or {}).items()]
        headline = f"{self.name} ({self.model})" if self.name else self.model
        return Summary(headline, ["Key", "Value"], rows).to_html()


def model_of(scenario: Scenario) -> Model:
    """The scenario's model, with the optional inputs that the scenario gives."""
    return find_model(scenario.model).configured(scenario.system, scenario.costs)


def units_of(scenario: Scenario) -> Units:
    return Units(scenario.time_unit or model_of(scenario).default_time_unit, scenario.currency)


def parameters(scenario: Scenario) -> dict[str, Parameter]:
    """Every number that can be varied, by dotted key."""
    return {p.key: p for p in each_parameter(model_of(scenario), scenario.system, scenario.costs)}


def find_parameter(scenario: Scenario, key: str) -> Parameter:
    """One of ``parameters``, or an optional input that is not given, which has no value."""
    model = model_of(scenario)
    for parameter in each_parameter(model, scenario.system, scenario.costs):
        if parameter.key == key:
            return parameter
    if key in model.optional:
        return absent_parameter(key, model.optional[key])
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
