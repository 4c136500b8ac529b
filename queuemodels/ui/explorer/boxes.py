"""What is typed into a line's box, and the unit that is picked for it."""

import re
from dataclasses import replace

from queuemodels.errors import InputError, quoted
from queuemodels.quantities.parsing import AmbiguousQuantityError
from queuemodels.quantities.reading import Reading
from queuemodels.scenario.core import Scenario, find_parameter, model_of, reader_of
from queuemodels.scenario.display import line_of, unit_named
from queuemodels.scenario.lines import Line, line_for
from queuemodels.scenario.parameters import Parameter
from queuemodels.scenario.scales import shown_in
from queuemodels.scenario.stored import NEVER
from queuemodels.support.fields import LARGEST, number_or_text
from queuemodels.ui.drafts import Draft, Rejected
from queuemodels.ui.explorer import promises

_SHARE_WITHIN = re.compile(r"(?P<share>.*%) *(?:\w+ )?(?:within|in) (?P<time>.+)")


def enter(draft: Draft, line: Line, text: str) -> None:
    """A box that cannot be read keeps its text, and the scenario stays as it was."""
    key, text = line.parameter.key, text.strip()
    if line.parameter.decision and text.lower() in ("", NEVER):
        draft.change(key, text.lower() or None, text)
        return
    asked = draft.rejected.get(key)
    if asked and text in asked.choices and "," in asked.text:
        draft.view.comma_meaning = asked.choices.index(text)
    try:
        if key.startswith("limits.") and (both := _SHARE_WITHIN.fullmatch(text)):
            _enter_share_within(draft, key, both["share"], both["time"])
        else:
            _enter_quantity(draft, line, text)
    except InputError as error:
        choices = error.choices if isinstance(error, AmbiguousQuantityError) else ()
        draft.rejected = {**draft.rejected, key: Rejected(None, str(error), text, choices)}


def _enter_quantity(draft: Draft, line: Line, text: str) -> None:
    try:
        parameter, (value, unit) = _read(draft.scenario, line, text)
    except AmbiguousQuantityError as error:
        if "," not in text or draft.view.comma_meaning is None:
            raise
        parameter, (value, unit) = _read(
            draft.scenario, line, error.choices[draft.view.comma_meaning]
        )
    _check(line, parameter, value, text)
    draft.rejected = {k: x for k, x in draft.rejected.items() if k != line.parameter.key}
    draft.change(parameter.key, value, text)
    if parameter.key in draft.rejected:
        draft.rejected[line.parameter.key] = draft.rejected.pop(parameter.key)._replace(
            value=value if parameter is line.parameter else None
        )
    elif unit:
        draft.scenario = shown_in(draft.scenario, parameter.key, unit)
    track = draft.tracks.get(parameter.key)
    if track and 0 < value < track.high / 20:
        del draft.tracks[parameter.key]  # too coarse for the new value


def _read(scenario: Scenario, line: Line, text: str) -> tuple[Parameter, Reading]:
    """As the line is shown or, where it has two forms, failing that as its rate."""
    reader = replace(reader_of(scenario), in_a_box=True)
    nouns = f"{line.name} {line.parameter.label} at least most"
    parameter, unit = line.parameter, line.scale.unit
    try:
        return parameter, reader.read(text, parameter.dimension, parameter.key, nouns, unit)
    except InputError as error:
        is_number = isinstance(number_or_text(text), float)
        if line.rate in (None, parameter) or is_number or isinstance(error, AmbiguousQuantityError):
            raise
    assert line.rate is not None
    return line.rate, reader.read(text, line.rate.dimension, parameter.key, nouns, unit)


def _check(line: Line, parameter: Parameter, value: float, text: str) -> None:
    """In the line's own unit, which is not the one that the scenario's checks would name."""
    domain, key, scale = parameter.domain, line.parameter.key, line.scale
    if (not domain.low <= value <= domain.high and scale.factor != 1) or value < 0:
        if domain.high == LARGEST or scale.is_mean_time or parameter is not line.parameter:
            wanted = "0 or more" if not domain.low else "above 0"
            wanted = f"at least {scale.text(domain.low)}" if domain.low >= 1 else wanted
        else:
            wanted = f"from {scale.text(domain.low)} to {scale.text(domain.high)}"
        raise InputError(f"{key} must be {wanted}, not {quoted(text)}.")
    was_large = (parameter.value or 0) >= 0.1
    if parameter.dimension.is_share and was_large and 0 < value < 0.01 and "%" not in text:
        choices = f"{1e4 * value:.10g}%", f"{100 * value:.10g}%"
        raise AmbiguousQuantityError(
            f"{key} is in per cent, so {quoted(text)} may mean {' or '.join(choices)}.", choices
        )


def _enter_share_within(draft: Draft, key: str, share: str, time: str) -> None:
    """ "80% within 20 s": a share with its target time, or a percentile with its bound."""
    trial = Draft(draft.scenario, view=draft.view)  # so that both change, or neither
    measure = model_of(draft.scenario).measure(key.split(".")[1])
    if measure.dimension.is_share and measure.needs:
        entries = {key: share, measure.needs: time}
    elif measure.family and measure.dimension.time_power > 0:
        percent = number_or_text(share.removesuffix("%"))
        trial.scenario, new_key = promises.renumbered(draft.scenario, key, percent)
        entries = {new_key: time}
    else:
        raise InputError(
            f"{key} must be {measure.dimension.kind.value}, with no time to be within."
        )
    for name, text in entries.items():
        _enter_quantity(trial, line_for(trial.scenario, name), text)
    if trial.rejected:
        raise InputError(next(iter(trial.rejected.values())).message)
    draft.scenario = trial.scenario
    draft.rejected = {k: x for k, x in draft.rejected.items() if k not in (key, *entries)}


def slide(draft: Draft, line: Line, key: str, value: float) -> None:
    """The line keeps its unit, however large or small its value gets."""
    before = draft.scenario
    draft.change(key, value)
    if key in draft.rejected:
        draft.rejected[line.parameter.key] = draft.rejected.pop(key)
    elif line.scale.unit and line_for(draft.scenario, key, value).scale.unit != line.scale.unit:
        draft.scenario = shown_in(draft.scenario, key, line.scale.unit)
    if key.startswith(("system.", "costs.")):
        draft.view.curve_axes.follow(before, draft.scenario)


def pick_unit(draft: Draft, key: str, name: str) -> None:
    unit = unit_named(name)
    if unit is None:
        raise InputError(f"{quoted(name)} is not a unit.")
    if key != "cost":
        find_parameter(draft.scenario, key)
    draft.scenario = shown_in(draft.scenario, key, unit)
    draft.rejected = {k: x for k, x in draft.rejected.items() if line_of(k) != line_of(key)}
