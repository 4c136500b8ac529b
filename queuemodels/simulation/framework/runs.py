"""Running a simulator to a precision, under a time cap."""

import importlib
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from threading import Lock
from types import ModuleType

import numpy as np

from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario
from queuemodels.simulation.framework.base import Simulator
from queuemodels.simulation.framework.batches import Batches
from queuemodels.simulation.framework.day import Days, DaySimulator
from queuemodels.simulation.framework.results import SimulatedPeriod, Simulation
from queuemodels.solving import (
    Solution,
    as_scenario,
    numeric_policy,
    problem_of,
    solve,
    solve_briefly,
)
from queuemodels.support.arguments import check_progress, generator_from
from queuemodels.support.fields import Domain
from queuemodels.support.progress import Progress, part_of, silent

PRECISION = Domain(1e-6, 0.5)
SECONDS = Domain(0.01, 86_400)


def _module(scenario: Scenario) -> ModuleType:
    name = f"queuemodels.simulation.{scenario.model}"
    module = importlib.import_module(name)
    return importlib.import_module(f"{name}.simulator") if hasattr(module, "__path__") else module


def simulator_class(scenario: Scenario) -> type[Simulator]:
    return _module(scenario).SIMULATOR


def build_simulator(solution: Solution, seed: int | np.random.Generator) -> Simulator:
    kind, rng = simulator_class(solution.scenario), generator_from(seed)
    simulator = kind(problem_of(solution.scenario).system, numeric_policy(solution), rng)
    simulator.run(0)
    return simulator


def supervise(
    simulator: Simulator | DaySimulator,
    work: Callable[[Lock], None],
    seconds: float,
    tick: Callable[[float], None],
) -> float:
    """Run ``work`` in a thread, so that even one endless cycle can be capped or abandoned.

    While ``tick`` runs, the lock is held and the clock stopped: a slow reporter pauses the work.
    """
    started, pause = time.perf_counter(), Lock()
    with ThreadPoolExecutor(1) as pool:
        job = pool.submit(work, pause)
        try:
            while (spent := time.perf_counter() - started) < seconds:
                if wait([job], timeout=min(0.1, seconds - spent)).done:
                    break
                with pause:
                    paused_at = time.perf_counter()
                    tick(spent / seconds)
                    started += time.perf_counter() - paused_at
        finally:
            simulator.log["stop"] = True
    job.result()
    if isinstance(simulator, Simulator) and simulator.log["undeclared_state"]:
        raise IndexError(f"{type(simulator).__name__} entered a state that is not in its `states`.")
    if simulator.log["overflow"]:
        raise InputError(
            "The simulated queue passed 4 million jobs, which is the limit. Lower the load, or "
            "shorten the longest vacations, startups and repairs."
        )
    return time.perf_counter() - started


def simulate(
    scenario: Scenario | Solution,
    seed: int | np.random.Generator = 0,
    precision: float = 0.01,
    max_seconds: float = 30,
    progress: Progress = silent,
) -> Simulation:
    """Simulate the scenario's optimal (or held) policy, and its whole day if it has one.

    Parameters
    ----------
    scenario
        A scenario, or its solution.
    seed
        A whole number or a NumPy generator. The same seed gives the same result, unless the time
        cap is hit.
    precision
        The run ends when the cost's 95% interval is within this share of it, and can be trusted.
    max_seconds
        The time cap. A day may take half of it.
    progress
        Called with the share done. It may raise, to stop the work.

    Examples
    --------
    >>> best = qm.solve(qm.preset("startup"))
    >>> run = qm.simulate(best, np.random.default_rng(1), precision=0.005)
    >>> abs(run.cost.mean / best.cost - 1) < 0.01
    True
    """
    checked = as_scenario(scenario)
    check_progress(progress)
    PRECISION.check(precision, "precision")
    SECONDS.check(max_seconds, "max_seconds")
    solution = scenario if isinstance(scenario, Solution) else solve_briefly(checked)
    run = Batches(solution, build_simulator(solution, seed), precision)
    if checked.day is None:
        return run.result(finish(run, max_seconds, progress), max_seconds)
    solution = solution if solution.day else solve(checked)
    days = build_days(solution, seed, precision)
    spent = finish(days, max_seconds / 2, part_of(progress, 0, 2))
    spent += finish(run, max(max_seconds - spent, max_seconds / 2), part_of(progress, 1, 2))
    steady, (periods, notes) = run.result(spent, max_seconds), days.result()
    was_capped = steady.time_cap_hit or not days.finished
    notes = steady.notes + notes
    return replace(steady, day=periods, notes=notes, time_cap_hit=was_capped, _solution=solution)


def simulate_day(
    solution: Solution, seed: int, precision: float, seconds: float, progress: Progress
) -> tuple[tuple[SimulatedPeriod, ...], tuple[str, ...]]:
    """The ``day`` of ``simulate`` alone, and the notes on it."""
    days = build_days(solution, seed, precision)
    finish(days, seconds, progress)
    return days.result()


def build_days(solution: Solution, seed: int | np.random.Generator, precision: float) -> Days:
    scenario = solution.scenario
    kind = _module(scenario).DAY_SIMULATOR
    return Days(kind(scenario, solution.day, generator_from(seed)), precision)


def finish(run: Batches | Days, seconds: float, progress: Progress) -> float:
    def tick(share_of_time: float) -> None:
        progress(max(share_of_time, min(run.share_done, 0.95)))

    return supervise(run.simulator, run.work, seconds, tick)
