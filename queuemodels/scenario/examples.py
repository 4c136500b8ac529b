"""Which of a scenario's values still come from an example."""

from queuemodels.scenario.core import Scenario, given_values
from queuemodels.scenario.display import FROM_EXAMPLE
from queuemodels.scenario.files import presets


def as_example(scenario: Scenario) -> Scenario:
    """With every value marked as the example's, until ``replace`` sets it."""
    return scenario.replace(
        {"display": {**scenario.display, FROM_EXAMPLE: [*given_values(scenario)]}}
    )


def from_example(scenario: Scenario) -> list[str]:
    """The keys of the values that the user has not set."""
    given = given_values(scenario)
    if FROM_EXAMPLE not in scenario.display and scenario in presets(scenario.model).values():
        return list(given)
    return [key for key in scenario.display.get(FROM_EXAMPLE, ()) if key in given]
