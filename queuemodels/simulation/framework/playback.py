"""The events of two policies on the same arrivals or lifetimes, a stretch at a time.

Nothing is kept between stretches. Each is a run from time 0 with the same seed, which repeats the
same events, and keeps only a few of those before its start. A bill is the simulator's own totals
at each event, priced as ``simulate`` prices them. The tests price the events independently.
"""

from dataclasses import dataclass
from threading import Lock
from typing import NamedTuple

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.watch import Events, Place
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.simulation.framework.base import PATH_COLUMNS, Simulator
from queuemodels.simulation.framework.lanes import Lane, lanes_of, new_simulator
from queuemodels.simulation.framework.paths import record
from queuemodels.simulation.framework.results import SamplePath
from queuemodels.solving import Solution
from queuemodels.support.fields import Array

_PILOT_ROWS, _MOST_ROWS = 400, 6_000
_CYCLES_A_CALL = 1_024
_STRETCH_SECONDS = 240  # of play at normal speed
_SLOWEST, _FASTEST = 3, 5_000  # events a second at normal speed, for a small and a large system
_AGE_EVENTS_A_SECOND = 0.6  # for each machine, so that it can be seen to age
_MOST_ROWS_A_SECOND = 10
_LONG_RUN_STEPS = 2e6  # of the simulator


class LaneEvents(NamedTuple):
    path: SamplePath
    states: tuple[str, ...]  # the simulator's names for the path's states
    places: list[Place]
    bills: dict[str, Array]  # what each price has come to by each event
    billed_time: Array  # the time so far; discounted, if the bills are

    @property
    def bill(self) -> Array:
        return np.sum(list(self.bills.values()), axis=0)


class Stretch(NamedTuple):
    start: float
    end: float
    lanes: list[LaneEvents]


@dataclass(frozen=True)
class Playback:
    scenario: Scenario
    lanes: list[Lane]
    pace: float  # simulated time in a second, at normal speed
    gap: float  # events this close together are shown as one
    long_run: float

    @classmethod
    def of(cls, scenario: Scenario, answer: Solution) -> "Playback":
        """A short trial of each lane shows how often things happen. See ``lanes_of``."""
        lanes, event_rate, step_rate = lanes_of(scenario, answer), 0.0, 0.0
        for lane in lanes:
            simulator = new_simulator(scenario, lane, seed=0)
            simulator.keep_path(_PILOT_ROWS)
            path = _run(scenario, simulator)
            event_rate = max(event_rate, len(path.times) / path.times[-1])
            step_rate = max(step_rate, simulator.log["events"] / path.times[-1])
        if path.levels_are_ages:
            per_second = _AGE_EVENTS_A_SECOND * len(path.levels)
        else:
            per_second = _events_a_second(answer.measures.get("mean_in_system", 0))
        pace = float(per_second / event_rate)
        gap = pace / _MOST_ROWS_A_SECOND if per_second > _MOST_ROWS_A_SECOND else 0.0
        long_run = max(_LONG_RUN_STEPS / step_rate, _STRETCH_SECONDS * pace)
        return cls(scenario, lanes, pace, gap, float(f"{long_run:.1g}"))

    @property
    def last_time(self) -> float:
        """Each stretch is run from the beginning, so there has to be an end."""
        return 2 * self.long_run

    def stretch(self, start: float = 0, seed: int = 0) -> Stretch:
        end = start + _STRETCH_SECONDS * self.pace
        lanes = [self._events(lane, start, end, seed) for lane in self.lanes]
        end = min(end, *(float(lane.path.times[-1]) for lane in lanes))
        if end <= start:
            raise InputError("Simulating that far takes too long. Avoid very rare or short events.")
        return Stretch(start, end, lanes)

    def _events(self, lane: Lane, start: float, end: float, seed: int) -> LaneEvents:
        scenario, model = self.scenario, model_of(self.scenario)
        simulator = new_simulator(scenario, lane, seed)
        simulator.keep_path(_MOST_ROWS, start, end, self.gap)
        path = _run(scenario, simulator)
        rows = simulator.path.rows[: len(path.times), PATH_COLUMNS:]
        totals = np.ascontiguousarray(rows).view(simulator.totals_type).ravel()
        bills, billed_time = {}, path.times
        for cost in model.costs:
            price = scenario.costs[cost.key] / model.cost_divisor(scenario.system)
            bills[cost.key], billed_time = simulator.cost_totals(
                totals, path.times, {cost.per: price}
            )
        states = np.array(simulator.states)[path.states]
        events = Events(states, path.levels, totals, path.levels_are_ages)
        places = model.watch.places(scenario.system, lane.policy, events)
        return LaneEvents(path, simulator.states, places, bills, billed_time)


def _events_a_second(present: float) -> float:
    """Each event can be seen with up to a hundred present. Beyond that, it fills in ten seconds."""
    return max(min(present / 2, _MOST_ROWS_A_SECOND), min(present / 10, _FASTEST), _SLOWEST)


def _run(scenario: Scenario, simulator: Simulator) -> SamplePath:
    log = simulator.log
    log["path_rows"] = 1  # a row of zeros: the first state, with nothing present or worn

    def work(pause: Lock) -> None:
        while not log["stop"]:
            simulator.run(_CYCLES_A_CALL)

    return record(scenario, simulator, work)
