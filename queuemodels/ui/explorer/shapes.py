"""Choosing a distribution's family, and typing the lists that some families have."""

import re
from typing import Any

from queuemodels import distributions as families
from queuemodels.distributions import Distribution, Family
from queuemodels.models.framework.inputs import Duration, Random
from queuemodels.ui.drafts import Draft, typed_number

_NONE = "none"
_LONGEST_EDITABLE = 500
# What each family starts as when it is chosen; a time is then stretched to the current mean.
_STARTERS: dict[str, tuple[str, Family]] = {
    "exponential": ("Exponential (memoryless)", families.Exponential(1.0)),
    "deterministic": ("Always the same", families.Deterministic(1.0)),
    "erlang": ("Erlang", families.Erlang(1.0, 2)),
    "gamma": ("Gamma", families.Gamma(1.0, 0.5)),
    "lognormal": ("Lognormal", families.Lognormal(1.0, 0.5)),
    "weibull": ("Weibull", families.Weibull(1.0, 2.0)),
    "uniform": ("Uniform", families.Uniform(0.5, 1.5)),
    "hyperexponential": ("Hyperexponential", families.Hyperexponential((0.75, 0.25), (1.5, 0.5))),
    "phase_type": ("Phase-type", families.PhaseType((1.0, 0.0), ((-2.0, 2.0), (0.0, -2.0)))),
    "empirical": ("Observed values", families.Empirical([0.5, 0.75, 1.0, 1.75])),
    "geometric": ("Geometric", families.GeometricBatch(2.0)),
    "fixed": ("Always the same", families.FixedBatch(2)),
    "table": ("Table of chances", families.TableBatch((0.5, 0.3, 0.2))),
    _NONE: ("None", families.Deterministic(0.0)),
}
_LIST_LABELS = {"initial": "starting probabilities", "generator": "generator matrix"}
_LIST_HELP = "Numbers with a decimal point, separated by spaces. A matrix has one row on each line."


def family_choice(item: Random, current: Any) -> dict[str, Any]:
    names = list(item.families)
    if isinstance(item, Duration) and item.may_be_zero:
        names.append(_NONE)
    return {
        "kind": "family",
        "key": f"system.{item.key}",
        "label": f"{item.label} distribution",
        "options": [(name, _STARTERS[name][0]) for name in names],
        "value": _NONE if current.mean == 0 else current.family,
    }


def family_name(current: Family) -> str:
    return _STARTERS[current.family][0].split(" (")[0]


def choose_family(draft: Draft, key: str, name: str) -> None:
    mean = float(draft.scenario.system[key.removeprefix("system.")].mean)
    starter = _STARTERS[name][1]
    if isinstance(starter, Distribution) and name != _NONE:
        starter = starter.with_mean(mean or 1.0)
    elif name == "geometric":
        starter = families.GeometricBatch(mean)
    elif name == "fixed":
        starter = families.FixedBatch(round(mean))
    draft.change(key, starter)


def list_boxes(draft: Draft, item: Random) -> list[dict[str, Any]]:
    key, current = f"system.{item.key}", draft.scenario.system[item.key]
    if current.numbers:
        return []
    box = {"key": key, "name": "values", "label": f"{item.label} values", "help": _LIST_HELP}
    if isinstance(current, families.Empirical) and len(current.values) > _LONGEST_EDITABLE:
        return [box | {"text": f"{len(current.values):,} observed values", "isFixed": True}]
    stored = _stored(draft, key)
    return [
        box
        | {"name": name, "label": f"{item.label} {_LIST_LABELS.get(name, name)}"}
        | {"text": _format(stored[name]), "isFixed": False}
        for name in current.parameter_names()
    ]


def type_list(draft: Draft, key: str, name: str, text: str) -> None:
    draft.change(key, {**_stored(draft, key), name: _parse(text, is_matrix=name == "generator")})


def _stored(draft: Draft, key: str) -> dict[str, Any]:
    shown = draft.shown(key, draft.scenario.system[key.removeprefix("system.")])
    return shown.to_dict() if isinstance(shown, Family) else shown


def _format(values: list[Any]) -> str:
    if values and isinstance(values[0], list):
        return "\n".join(map(_format, values))
    return " ".join(f"{x:.12g}" if isinstance(x, float | int) else x for x in values)


def _parse(text: str, is_matrix: bool) -> list[Any]:
    if is_matrix:
        rows = [_parse(line, False) for line in re.split(r"\n|\]|;", text)]
        return [row for row in rows if row]
    # "0,5" may be one number or two, so it is passed on as text, to be refused by name.
    return [typed_number(word) for word in re.split(r"[\s;\[\]]+|,(?!\d)|(?<!\d),", text) if word]
