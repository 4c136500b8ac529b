"""Which of a scenario's values still come from an example."""

from collections.abc import Iterator

from queuemodels.scenario.core import Scenario, companions, given_values, model_of
from queuemodels.scenario.display import FROM_EXAMPLE
from queuemodels.scenario.files import presets
from queuemodels.scenario.options import options, starting_value, with_option


def as_example(scenario: Scenario) -> Scenario:
    """With every value marked as the example's, until ``replace`` sets it."""
    return scenario.replace(
        {"display": {**scenario.display, FROM_EXAMPLE: [*given_values(scenario)]}}
    )


def with_marks(scenario: Scenario) -> Scenario:
    """A preset as an example, and any other scenario as it is."""
    is_unmarked = from_example(scenario) and FROM_EXAMPLE not in scenario.display
    return as_example(scenario) if is_unmarked else scenario


def from_example(scenario: Scenario) -> list[str]:
    """The keys of the values that the user has not set."""
    given = given_values(scenario)
    if FROM_EXAMPLE not in scenario.display and scenario in presets(scenario.model).values():
        return list(given)
    return [key for key in scenario.display.get(FROM_EXAMPLE, ()) if key in given]


def with_example_input(scenario: Scenario, key: str) -> Scenario:
    """With an optional input and those that come with it, at values that are not yet the user's."""
    inputs = {key: model_of(scenario).optional[key], **companions(scenario, key)}
    wider = scenario.replace({k: starting_value(scenario, k, item) for k, item in inputs.items()})
    return with_new_values_marked(scenario, wider)


def with_new_values_marked(before: Scenario, after: Scenario) -> Scenario:
    new = [key for key in given_values(after) if key not in given_values(before)]
    return after.replace({f"display.{FROM_EXAMPLE}": [*from_example(after), *new]})


def without_example_inputs(scenario: Scenario) -> Scenario:
    """Without each optional input, and each limit, of which no value is the user's."""
    return [scenario, *_after_each_removal(scenario)][-1]


def has_example_inputs(scenario: Scenario) -> bool:
    """Whether ``without_example_inputs`` would leave anything out."""
    return any(_after_each_removal(scenario))


def _after_each_removal(scenario: Scenario) -> Iterator[Scenario]:
    marked = set(from_example(scenario))
    own = [key for key in given_values(scenario) if key not in marked]
    if limits := [key for key in marked if key.startswith("limits.")]:
        scenario = scenario.replace(dict.fromkeys(limits))
        yield scenario
    for option in options(scenario):
        group = [option.key, *companions(scenario, option.key)]
        if option.is_on and not any(f"{k}.".startswith(f"{one}.") for k in own for one in group):
            bare = with_option(scenario, option.key, on=False)
            if bare.limits == scenario.limits:  # a limit of the user's may need it
                scenario = bare
                yield scenario
