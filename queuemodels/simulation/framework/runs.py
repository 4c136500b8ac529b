"""Running a simulator to a precision, under a time cap."""

import importlib
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from threading import Lock

import numpy as np

from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.simulation.framework.base import TOTALS, WAIT_BINS, Simulator
from queuemodels.simulation.framework.intervals import Ratio
from queuemodels.simulation.framework.results import SamplePath, Simulation
from queuemodels.solving import Solution, numeric_policy, solve
from queuemodels.support.fields import Array, Domain
from queuemodels.support.progress import Progress, silent
from queuemodels.support.text import percent

SEED = Domain(0, 1e15, integer=True)
PRECISION = Domain(1e-6, 0.5)
SECONDS = Domain(0.01, 86_400)

_FEWEST_BATCHES, _MOST_BATCHES = 64, 128  # at the most, neighbours merge: memory stays flat
_FEWEST_AT_CAP = 10
_FEWEST_CUSTOMERS = 200_000
_FEWEST_RARE, _FEWEST_RARE_AT_CAP = 100, 10
_QUEUE_PRECISION = 0.05  # the cost alone can look precise long before the queue has been explored
_PERCENTILES = (50, 90, 95, 99)
_PATH_ROWS = 400_000
_BATCH_EVENTS = 8_000
_TOTAL_NAMES = list(TOTALS.names or ())


def _simulator(solution: Solution, seed: int) -> Simulator:
    scenario = solution.scenario
    kind = importlib.import_module(f"queuemodels.simulation.{scenario.model}").SIMULATOR
    rng = np.random.default_rng(int(SEED.check(seed, "seed")))
    simulator: Simulator = kind(scenario.system, numeric_policy(solution), rng)
    simulator.run(0)
    return simulator


def _supervise(
    simulator: Simulator,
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
    if simulator.log["overflow"]:
        raise InputError(
            "The simulated queue passed 4 million jobs, which is the limit. Lower the load, or "
            "shorten the longest vacations, startups and repairs."
        )
    return time.perf_counter() - started


class _Run:
    def __init__(self, solution: Solution, simulator: Simulator, precision: float) -> None:
        self.solution, self.simulator, self.precision = solution, simulator, precision
        self.batches = np.zeros(0, TOTALS)
        self.wait_counts, self.wait_sums = np.zeros((2, WAIT_BINS))
        self.share_done, self.finished = 0.0, False

    def work(self, pause: Lock) -> None:
        simulator, log = self.simulator, self.simulator.log
        simulator.warm_up()
        cycles = self._first_batch_size()
        while not self.finished:
            for name in (*_TOTAL_NAMES, "wait_counts", "wait_sums"):
                log[name] = 0
            with pause:
                pass
            simulator.run(cycles)
            if log["stop"]:
                return  # an unfinished batch would be biased
            self.batches = np.append(self.batches, simulator.logs[_TOTAL_NAMES].astype(TOTALS))
            self.wait_counts += log["wait_counts"]
            self.wait_sums += log["wait_sums"]
            if len(self.batches) == _MOST_BATCHES:
                pairs = self.batches.view(float).reshape(_FEWEST_BATCHES, 2, -1)
                self.batches, cycles = pairs.sum(axis=1).view(TOTALS).ravel(), 2 * cycles
            if len(self.batches) >= _FEWEST_BATCHES and len(self.batches) % 16 == 0:
                self.finished = self._is_enough()

    def _first_batch_size(self) -> int:
        """Enough cycles to outweigh the cost of a call, found by a trial that is thrown away."""
        log, cycles = self.simulator.log, 1
        while not log["stop"]:
            log["events"] = 0
            self.simulator.run(cycles)
            if log["events"] >= _BATCH_EVENTS:
                break
            cycles *= 2
        return cycles

    def _is_enough(self) -> bool:
        if self.batches["served"].sum() < _FEWEST_CUSTOMERS:
            return False
        ratios = self.ratios()
        self.share_done = (
            min(1, self.precision / (ratios["cost"].estimate().precision or 1e-99)) ** 2
        )
        return self.share_done == 1 and not self.doubts(ratios, _FEWEST_RARE)

    def doubts(self, ratios: dict[str, Ratio], fewest_rare: int) -> list[str]:
        found = self.unseen(fewest_rare)
        queue = ratios["mean_in_system"]
        settled = queue.estimate().precision <= _QUEUE_PRECISION and queue.looks_normal
        return (
            found
            if settled and ratios["cost"].looks_normal
            else [*found, "a few long cycles still dominate"]
        )

    def unseen(self, fewest: int) -> list[str]:
        return [
            f"only {seen:.0f} {name} were seen"
            for total, name in self.simulator.rare_events().items()
            if (seen := self.batches[total].sum()) < fewest
        ]

    def ratios(self) -> dict[str, Ratio]:
        scenario, totals = self.solution.scenario, self.batches
        model, elapsed = model_of(scenario), totals["time_in"].sum(axis=1)
        per_time: dict[str, Array] = {
            "mean_in_system": totals["area"],
            "mean_waiting": totals["waited"],
            "switch_on_rate": totals["switch_ons"],
            "failure_rate": totals["failures"],
            **dict(zip(model.shares, totals["time_in"].T, strict=False)),
            **self.simulator.extra_totals(totals, elapsed),
        }
        policy = self.simulator.policy
        spent = sum(
            scenario.costs[c.key]
            * (per_time[c.per] if c.per in per_time else policy[c.per] * elapsed)
            for c in model.costs
        )
        return {
            "cost": Ratio(spent / model.cost_divisor(scenario.system), elapsed),
            **{key: Ratio(total, elapsed) for key, total in per_time.items()},
            "mean_time_in_system": Ratio(totals["area"], totals["served"]),
            "mean_wait": Ratio(totals["waited"], totals["served"]),
        }

    def result(self, seconds: float, cap: float) -> Simulation:
        too_few = self.unseen(_FEWEST_RARE_AT_CAP)
        if len(self.batches) < _FEWEST_AT_CAP or not self.batches["served"].any():
            too_few = [f"only {len(self.batches)} whole cycles were run"]
        if too_few:
            raise InputError(
                f"The time cap of {cap:g} s was hit before any honest interval could be given: "
                f"{too_few[0]}. Allow more time, or avoid very rare or very short events."
            )
        ratios, notes = self.ratios(), []
        measures = {key: ratio.estimate() for key, ratio in ratios.items()}
        cost = measures.pop("cost")
        doubts = self.doubts(ratios, _FEWEST_RARE) if not self.finished else []
        if not self.finished:
            notes.append(
                f"The time cap of {cap:g} s was hit, with the cost known to "
                f"±{percent(cost.precision, 2)} (asked: ±{percent(self.precision, 2)})."
            )
        if doubts:
            notes.append(f"The intervals may be too narrow: {', and '.join(doubts)}.")
        seen = self.wait_counts > 0
        waits = self.wait_sums[seen] / self.wait_counts[seen]
        shares = np.cumsum(self.wait_counts[seen]) / self.wait_counts.sum()
        return Simulation(
            self.solution.policy,
            cost,
            measures,
            int(self.batches["served"].sum()),
            seconds,
            {f"p{p}": float(waits[np.searchsorted(shares, p / 100)]) for p in _PERCENTILES},
            tuple(zip(waits.tolist(), shares.tolist(), strict=True)),
            not self.finished,
            bool(doubts),
            tuple(notes),
        )


def simulate(
    scenario: Scenario,
    seed: int = 0,
    precision: float = 0.01,
    max_seconds: float = 30,
    progress: Progress = silent,
) -> Simulation:
    """Simulate the scenario's optimal (or held) policy.

    The run ends when the cost's 95% interval is within ±``precision`` of it and can be trusted,
    or after ``max_seconds``. The same seed gives the same result unless that cap is hit.
    """
    PRECISION.check(precision, "precision")
    SECONDS.check(max_seconds, "max_seconds")
    solution = solve(scenario)
    run = _Run(solution, _simulator(solution, seed), precision)

    def tick(share_of_time: float) -> None:
        progress(max(share_of_time, min(run.share_done, 0.95)))

    return run.result(_supervise(run.simulator, run.work, max_seconds, tick), max_seconds)


def sample_path(solution: Solution, seed: int = 0, events: int = 80) -> SamplePath:
    """A stretch of one run: whole cycles, until there are ``events`` changes and three cycles."""
    simulator = _simulator(solution, seed)
    log = simulator.log

    def work(pause: Lock) -> None:
        simulator.warm_up()
        simulator.path = np.zeros((_PATH_ROWS, 4))
        cycles = 0
        while not log["stop"] and log["path_rows"] < (events if cycles >= 3 else _PATH_ROWS):
            simulator.run(step := 1 + cycles // 20)
            cycles += step

    _supervise(simulator, work, 5, silent)
    if log["path_rows"] < 2:
        raise InputError(
            "Nothing changed in 5 s of simulation. Avoid very rare or very short events."
        )
    times, states, *levels = simulator.path[: log["path_rows"]].T.copy()
    named = dict(zip(simulator.level_names, levels, strict=False))
    return SamplePath(times - times[0], states.astype(int), named, simulator.levels_are_ages)
