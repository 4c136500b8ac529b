"""The sidebar controls for an input that is a distribution."""

import re
from functools import partial
from typing import Any

import streamlit as st

from queuemodels import distributions as families
from queuemodels.distributions import Distribution, Family
from queuemodels.models.framework.inputs import Duration, Random
from queuemodels.scenario.core import units_of
from queuemodels.scenario.parameters import distribution_parameters
from queuemodels.ui.binding import bound, current_entry
from queuemodels.ui.drafts import Draft
from queuemodels.ui.widgets import number_row, typed_number, widget_key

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


def distribution_inputs(draft: Draft, item: Random, as_rates: bool) -> None:
    key, current = f"system.{item.key}", draft.scenario.system[item.key]
    is_time = isinstance(item, Duration)
    options = [*item.families, *[_NONE] * (isinstance(item, Duration) and item.may_be_zero)]
    chosen = _NONE if current.mean == 0 else current.family

    def choose(name: str) -> None:
        starter = _STARTERS[name][1]
        if isinstance(starter, Distribution) and name != _NONE:
            starter = starter.with_mean(float(current.mean) or 1.0)
        elif name in ("geometric", "fixed"):
            starter = type(starter)(current.mean if name == "geometric" else round(current.mean))  # type: ignore[call-arg]
        draft.change(key, starter)

    label = f"{item.label} {'shape' if is_time else 'size'}"
    look = {"options": options, "format_func": lambda name: _STARTERS[name][0], "help": item.help}
    bound(st.selectbox, label, widget_key(draft, "family", key), chosen, choose, **look)
    if chosen == _NONE:
        return
    numbers = {p.key.removeprefix(f"{key}."): p for p in distribution_parameters(item, current)}
    if "rate" in numbers:
        del numbers["mean" if as_rates else "rate"]
    for parameter in numbers.values():
        number_row(draft, parameter, parameter.value or 0, units_of(draft.scenario), current.mean)
    if not current.numbers:
        _list_inputs(draft, item, current)


def _list_inputs(draft: Draft, item: Random, current: Family) -> None:
    key = f"system.{item.key}"
    if isinstance(current, families.Empirical) and len(current.values) > _LONGEST_EDITABLE:
        st.caption(f"{len(current.values):,} observed values.")
        return

    def stored() -> dict[str, Any]:
        return draft.shown(key, draft.scenario.system[item.key].to_dict())

    def typed(name: str, text: str) -> None:
        draft.change(key, {**stored(), name: _parse(text, is_matrix=name == "generator")})

    for name in current.parameter_names():
        box = widget_key(draft, name, key)
        # Text that was turned down stays exactly as it was typed.
        text = (key in draft.rejected and current_entry(box)) or _format(stored()[name])
        widget = st.text_area if name in ("generator", "values") else st.text_input
        label = f"{item.label} {_LIST_LABELS.get(name, name)}"
        bound(widget, label, box, text, partial(typed, name), help=_LIST_HELP)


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
