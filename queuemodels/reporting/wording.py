"""Messages name inputs by their dotted keys, as files do. Pages and reports use their labels."""

import re
from contextlib import suppress

from queuemodels.errors import InputError
from queuemodels.models.framework.inputs import Random
from queuemodels.scenario.core import Scenario, find_parameter, model_of, units_of

_KEY = re.compile(
    r"(?P<article>\b(?:[Tt]he|[Aa]n?|cheapest|best|[Nn]o) )?"
    r"(?<![\w.])(?P<key>(?:system|costs|policy|limits|day)(?:\.[A-Za-z]\w*|\[\d+\])+)"
)
_ENDS = {"min": "lower", "max": "upper"}
_PHRASES = {
    "times in system": "times",
    "Set time_unit to": "Under Name and units, set the time unit to",
    "time_unit": "the time unit",
    "give it a max.": "give its search range an upper end.",
    " a max of": " an upper end of",
    " a min of": " a lower end of",
}


def in_labels(message: object, scenario: Scenario) -> str:
    text = str(message)

    def name(found: re.Match[str]) -> str:
        before = text[: found.start()]
        is_first = not before or before.endswith((". ", "? "))
        article = found["article"] or ("The " if is_first else "the ")
        return article + _noun(found["key"], scenario)

    worded = _KEY.sub(name, text)
    for phrase, replacement in _PHRASES.items():
        worded = worded.replace(phrase, replacement)
    return units_of(scenario).words(worded)


def _noun(key: str, scenario: Scenario) -> str:
    if entry := re.fullmatch(r"(.*)\[(\d+)\](.*)", key):
        return f"{_noun(entry[1] + entry[3], scenario)} (entry {int(entry[2]) + 1})"
    model, (section, *names) = model_of(scenario), key.split(".")
    words = " ".join(names).replace("_", " ")
    if section == "day":
        return f"day's {'roster' if names == ['servers'] else words}".strip()
    if section == "limits":
        kind = f"{_ENDS[names[-1]]} limit" if names[-1] in _ENDS else "limit"
        try:
            return f"{kind} on “{model.measure(names[0]).label}”"
        except InputError:
            return f"{kind} on {names[0].replace('_', ' ')}"
    if section == "policy" and names[-1] in _ENDS:
        return f"{_ENDS[names[-1]]} end for {_noun(f'policy.{names[0]}', scenario)}"
    with suppress(InputError):
        return find_parameter(scenario, key).in_sentence
    declared = type(model)
    items = {"system": declared.system, "costs": declared.costs, "policy": declared.decisions}
    for item in items[section]:
        if names and item.key == names[0]:
            rest = names[1:] or (["distribution"] if isinstance(item, Random) else [])
            return " ".join([item.label.lower(), *rest]).replace("_", " ")
    return words
