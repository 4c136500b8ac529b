"""A day's plan with servers added where the simulated day misses its targets."""

import math
from typing import NamedTuple

from queuemodels.scenario.core import model_of
from queuemodels.simulation.framework.results import SimulatedPeriod
from queuemodels.simulation.framework.runs import simulate_day
from queuemodels.simulation.framework.targets import targets_of
from queuemodels.solving import Solution, problem_of
from queuemodels.solving.day import with_servers
from queuemodels.support.progress import Progress, part_of, silent

_MOST_ROUNDS = 12
_ROUND_PRECISION = 0.03


class Reinforced(NamedTuple):
    solution: Solution
    run: tuple[SimulatedPeriod, ...]
    notes: tuple[str, ...]


def reinforce(
    solution: Solution,
    seed: int = 0,
    precision: float = 0.01,
    seconds: float = 60,
    progress: Progress = silent,
) -> Reinforced:
    """Add servers, round by round, and check the result on days that played no part in that.

    It is a plan that works, not one proven to be the cheapest that does.
    """
    scenario, model = solution.scenario, model_of(solution.scenario)
    most = int(problem_of(scenario).ranges["servers"][1])
    # More servers cannot mend a limit such as a least utilisation.
    mendable = {
        target.limit
        for target in targets_of(scenario)
        if target.side > 0
        or target.measure != target.limit
        or model.measure(target.limit).higher_is_better
    }
    servers = [period.policy["servers"] for period in solution.day]
    for done in range(_MOST_ROUNDS):
        report = part_of(progress, done, _MOST_ROUNDS + 1)
        run, _ = simulate_day(solution, seed + 1 + done, _ROUND_PRECISION, seconds / 6, report)
        short = [
            at
            for at, period in enumerate(run)
            if mendable & {*period.misses, *period.borderline} and servers[at] < most
        ]
        if not short:
            break
        for at in short:
            # The spare servers that a target takes grow with the root of the load.
            step = max(round(0.1 * math.sqrt(servers[at])), 1) * 2 ** (done // 4)
            servers[at] = min(servers[at] + step, most)
        solution = with_servers(solution, servers)
    report = part_of(progress, _MOST_ROUNDS, _MOST_ROUNDS + 1)
    return Reinforced(solution, *simulate_day(solution, seed, precision, seconds / 3, report))
