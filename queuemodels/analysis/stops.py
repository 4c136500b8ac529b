"""Full solutions for many values of one input."""

from collections.abc import Sequence

from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario
from queuemodels.solving import Solution, solve
from queuemodels.support.progress import Progress, silent


def solve_stops(
    scenario: Scenario, key: str, values: Sequence[float], progress: Progress = silent
) -> list[Solution | InputError]:
    """The solution, or why there is none, for the first few values: at least one."""
    progress(0)
    try:
        return [solve(scenario.replace({key: values[0]}))]
    except InputError as error:
        return [error.with_traceback(None)]
