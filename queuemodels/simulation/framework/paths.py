"""Recording a run change by change."""

from collections.abc import Callable
from threading import Lock

from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.simulation.framework.base import PATH_COLUMNS, Simulator
from queuemodels.simulation.framework.results import SamplePath
from queuemodels.simulation.framework.runs import build_simulator, supervise
from queuemodels.solving import Solution
from queuemodels.support.progress import silent

_SECONDS = 5
_MOST_ROWS = 400_000


def record(scenario: Scenario, simulator: Simulator, work: Callable[[Lock], None]) -> SamplePath:
    """The path that ``work`` leaves, within a time cap."""
    supervise(simulator, work, _SECONDS, silent)
    rows = simulator.path.rows[: simulator.log["path_rows"]]
    if len(rows) < 2:
        raise InputError(
            f"Nothing changed in {_SECONDS} s of simulation. Avoid very rare or very short events."
        )
    times, states, *levels = rows[:, :PATH_COLUMNS].T.copy()
    measures = model_of(scenario).measures()
    return SamplePath(
        times - times[0],
        states.astype(int),
        tuple(measures[key].label if key in measures else key for key in simulator.states),
        dict(zip(simulator.level_names, levels, strict=False)),
        simulator.levels_are_ages,
    )


def sample_path(solution: Solution, seed: int = 0, events: int = 80) -> SamplePath:
    """A stretch of one run: whole cycles, until there are ``events`` changes and three cycles."""
    simulator = build_simulator(solution, seed)
    log = simulator.log

    def work(pause: Lock) -> None:
        simulator.warm_up()
        simulator.keep_path(_MOST_ROWS)
        cycles = 0
        while not log["stop"] and (cycles < 3 or log["path_rows"] < events):
            simulator.run(step := 1 + cycles // 20)
            cycles += step

    return record(solution.scenario, simulator, work)
