"""Public functions take a scenario or a solution."""

from queuemodels.scenario.core import Scenario
from queuemodels.solving.solution import Solution
from queuemodels.solving.solver import solve
from queuemodels.support.arguments import check_type

_EXPECTED = "a Scenario (see preset, load and Scenario.from_dict) or a Solution"


def as_scenario(given: Scenario | Solution, name: str = "scenario") -> Scenario:
    """A checked copy: the dictionaries in a scenario may have been changed since it was made."""
    check_type(given, Scenario | Solution, name, _EXPECTED)
    return (given.scenario if isinstance(given, Solution) else given).replace({})


def as_solution(given: Scenario | Solution, name: str = "solution") -> Solution:
    scenario = as_scenario(given, name)
    return given if isinstance(given, Solution) else solve(scenario)
