"""Machines move from running to the queue, to a repairer, to the shelf, and back to running."""

from typing import NamedTuple

import numpy as np

from queuemodels.simulation.framework.base import CountingSimulator, Path
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Rng, time_until
from queuemodels.simulation.framework.recording import Log, note_wait, spend, trace
from queuemodels.support.fields import Array, Numeric

ALL_RUNNING, SHORT = range(2)
RUNNING, QUEUED, IN_REPAIR, ON_SHELF = range(4)
_PILOT_REPAIRS = 20_000


class Fleet(NamedTuple):
    lives: Rng
    needed: int
    repairers: int
    failure_rate: float
    repair_rate: float
    at: Array  # how many machines are in each place
    failed_at: Array  # a ring: when each queued machine failed, oldest first
    visits: Array  # how often each number was broken


@compiled
def move(fleet: Fleet, source: int, target: int) -> None:
    fleet.at[source] -= 1
    fleet.at[target] += 1


@compiled
def run_event(rng: Rng, log: Log, path: Path, fleet: Fleet) -> None:
    """No time here has a memory, so the next repair is drawn afresh.

    Failures are drawn in the fleet's running time, which makes them the same under any policy.
    """
    at, ring = fleet.at, len(fleet.failed_at)
    if log.next_arrival <= 0:
        log.next_arrival = time_until(fleet.lives, fleet.failure_rate)
    failure = log.next_arrival / at[RUNNING]
    repair = time_until(rng, at[IN_REPAIR] * fleet.repair_rate)
    duration = min(failure, repair)
    spend(log, duration)
    log.next_arrival = 0 if failure < repair else log.next_arrival - at[RUNNING] * duration
    log.missing += (fleet.needed - at[RUNNING]) * duration
    log.worked += at[IN_REPAIR] * duration
    log.queued += at[QUEUED] * duration
    if failure < repair:
        fleet.failed_at[(log.head + at[QUEUED]) % ring] = log.clock
        move(fleet, RUNNING, QUEUED)
        log.failures += 1
    else:
        move(fleet, IN_REPAIR, ON_SHELF)
        log.served += 1
    if at[ON_SHELF] and at[RUNNING] < fleet.needed:
        move(fleet, ON_SHELF, RUNNING)
    if at[QUEUED] and at[IN_REPAIR] < fleet.repairers:
        note_wait(log, log.clock - fleet.failed_at[log.head])
        log.head = (log.head + 1) % ring
        move(fleet, QUEUED, IN_REPAIR)
    log.present = at[QUEUED] + at[IN_REPAIR]
    log.state = ALL_RUNNING if at[RUNNING] == fleet.needed else SHORT
    fleet.visits[log.present] += 1
    trace(log, path, log.present, 0.0)


@compiled
def run_repairs(rng: Rng, log: Log, path: Path, fleet: Fleet, repairs: int) -> None:
    target = log.served + repairs
    while log.served < target and not log.stop:
        run_event(rng, log, path, fleet)


@compiled
def run_cycles(rng: Rng, log: Log, path: Path, fleet: Fleet, home: int, cycles: int) -> None:
    """A cycle leaves ``home`` machines broken, and comes back to that."""
    for _ in range(cycles):
        run_event(rng, log, path, fleet)
        while log.present != home and not log.stop:
            run_event(rng, log, path, fleet)
        if log.stop:
            return


class FleetSimulator(CountingSimulator):
    """Any number broken renews the fleet. A large one is never whole, so a pilot picks one."""

    states = ("p_all_running", "p_short")
    counts = ("failures", "missing", "worked", "queued")
    level_names = ("Machines broken",)

    def prepare(self) -> None:
        needed, spares = int(self.system["machines"]), int(self.policy["spares"])
        rates = self.system["failure_rate"], self.system["repair_rate"]
        places, owned = np.array([needed, 0, 0, spares]), needed + spares
        crew = int(self.policy["repairers"])
        failed_at, visits = np.zeros(owned), np.zeros(owned + 1)
        self.fleet = Fleet(self.arrivals, needed, crew, *rates, places, failed_at, visits)
        self.log["wait_unit"] = 1 / self.system["repair_rate"]
        self.home = 0

    def run(self, cycles: int) -> None:
        run_repairs(self.rng, self.log, self.path, self.fleet, 0)
        run_cycles(self.rng, self.log, self.path, self.fleet, self.home, cycles)

    def warm_up(self) -> None:
        visits = self.fleet.visits
        for _ in range(2):  # the first pass only forgets the start
            visits[:] = 0
            run_repairs(
                self.rng, self.log, self.path, self.fleet, _PILOT_REPAIRS + 20 * len(visits)
            )
        self.home = int(visits.argmax())
        self.run(1)

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        return super().per_time(totals, time) | {
            "mean_waiting": totals["queued"],
            "mean_missing": totals["missing"],
            "availability": time - totals["missing"] / self.fleet.needed,
            "utilisation": totals["worked"] / self.fleet.repairers,
            "failure_rate": totals["failures"],
        }

    def ratios(self, totals: Array, time: Array) -> dict[str, tuple[Array, Array]]:
        return super().ratios(totals, time) | {"mean_wait": (totals["queued"], totals["served"])}

    def shortfalls(self, totals: Array, time: Array) -> dict[str, float]:
        """A run that was never short may, by chance, have missed three shortages of a repair."""
        unseen = 0.0 if totals["missing"].any() else 3 / self.fleet.repair_rate / time.sum()
        return {"mean_missing": unseen, "p_short": unseen}


SIMULATOR = FleetSimulator
