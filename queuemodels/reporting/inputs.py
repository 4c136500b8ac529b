"""A scenario's inputs as a report lists them: as they were said, and with whose they are."""

from collections.abc import Iterator, Sequence

from queuemodels.analysis.comparison import describe_value, differing_inputs, side_by_side
from queuemodels.models.framework.inputs import Choice, Random
from queuemodels.quantities.time_units import CALENDAR
from queuemodels.quantities.words import uncapitalised
from queuemodels.scenario.core import Scenario, given_values, model_of
from queuemodels.scenario.display import line_of
from queuemodels.scenario.examples import from_example
from queuemodels.scenario.lines import input_lines, mixes_hours_and_days
from queuemodels.solving.day.tables import day_inputs

HEADER = ("Input", "Value", "From")


def input_rows(scenario: Scenario) -> list[tuple[str, str, str]]:
    marked = {line_of(key) for key in from_example(scenario)}
    return [
        (name, text, "the example" if line_of(key) in marked else "")
        for key, name, text in _inputs(scenario)
    ]


def inputs_that_differ(scenarios: Sequence[Scenario]) -> dict[str, list[str]]:
    """As they were said; or as they are stored, if they differ too little for that to show."""
    said = side_by_side({name: text for _, name, text in _inputs(one)} for one in scenarios)
    differing = {name: texts for name, texts in said.items() if len(set(texts)) > 1}
    return differing or differing_inputs(scenarios)


def _inputs(scenario: Scenario) -> Iterator[tuple[str, str, str]]:
    model = model_of(scenario)
    yield "model", "Model", model.guide.title
    for line in input_lines(scenario):
        yield line.parameter.key, line.name, line.scale.text(line.parameter.value or 0, 6)
    for item in model.system:
        value = scenario.system.get(item.key)
        if isinstance(item, Choice):
            yield "", item.label, item.options[value or item.default]
        elif isinstance(item, Random) and value is not None:
            text = value.family.replace("_", "-") if value.numbers else describe_value(value, 6)
            yield "", f"{item.label} distribution", text
    for key, (label, value) in day_inputs(scenario).items():
        yield key, label, describe_value(value, 6)
    for decision in model.decisions:
        given = scenario.policy.get(decision.key, {})
        ends = given if isinstance(given, dict) else {"held at": given}
        said = [f"{end} {model.say(decision.key, value, 6)}" for end, value in ends.items()]
        yield "", decision.name, ", ".join(said) or "optimised"


def input_notes(scenario: Scenario) -> list[str]:
    """What a reader must know about the inputs before trusting the answer."""
    marked, notes = from_example(scenario), []
    if marked and len(marked) == len(given_values(scenario)):
        notes.append("Every value is the example's. Put in your own before you act on this.")
    elif marked:
        names = [uncapitalised(name) for name, _, source in input_rows(scenario) if source]
        notes.append(f"These values are still the example's: {', '.join(names)}.")
    return notes + ([CALENDAR] if mixes_hours_and_days(scenario, input_lines(scenario)) else [])
