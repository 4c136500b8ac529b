"""One arrival rate and one number of servers, for as long as it takes."""

from typing import NamedTuple

import numpy as np

from queuemodels.simulation.framework.base import CountingSimulator, Path
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Rng, time_until
from queuemodels.simulation.framework.queueing import LONGEST_LINE
from queuemodels.simulation.framework.recording import Log, note_wait, spend, trace
from queuemodels.simulation.staffing import heaps
from queuemodels.simulation.staffing.day import StaffedDay
from queuemodels.simulation.staffing.floor import (
    COUNTS,
    TURNED_AWAY,
    Floor,
    arrive,
    empty_floor,
    move_on,
    next_change,
    ratios_of,
)
from queuemodels.support.fields import Array, Numeric

_FREE, _ALL_BUSY, _QUEUE = range(3)
_NO_LEVEL = -1
_ROUNDING = 1e-15
_FIRST_WARM_UP = 5_000  # arrivals
_RETURNS_WHEN_WARM = 30
_ARRIVALS_PER_JOB_PRESENT, _STRETCH = 150, (12_000, 300_000)
_RARE, _UNSEEN = 100, 10  # events in a run; a burst this large may well not have come up


class Callers(NamedTuple):
    rng: Rng
    rate: float
    giving_up: Array  # for a path: a heap of the times at which jobs now waiting will give up


@compiled
def _note_change(floor: Floor, log: Log, path: Path, callers: Callers) -> None:
    while heaps.earliest(callers.giving_up) <= log.clock * (1 + _ROUNDING):
        heaps.pop(callers.giving_up)
        log.abandoned += 1
    log.present = heaps.size(floor.stays_end)
    spare = floor.servers[0] - log.present
    log.state = _FREE if spare > 0 else _ALL_BUSY if spare == 0 else _QUEUE
    trace(log, path, log.present, 0.0)


@compiled
def _next_arrival(floor: Floor, log: Log, path: Path, callers: Callers) -> int:
    """Run until just after the next arrival, and return how many it found."""
    arrival = log.clock + time_until(callers.rng, callers.rate)
    while True:
        now = min(next_change(floor), arrival)
        log.waiting_area += heaps.size(floor.waits_end) * (now - log.clock)
        spend(log, now - log.clock)
        log.clock = now
        move_on(floor, now)
        if now == arrival:
            break
        _note_change(floor, log, path, callers)
    found = heaps.size(floor.stays_end)
    abandoned, wait = log.abandoned, arrive(floor, log, now)
    if len(path.rows) and log.abandoned > abandoned:  # a path counts it only when it happens
        log.abandoned = abandoned
        heaps.push(callers.giving_up, now + wait)
    if wait != TURNED_AWAY:
        note_wait(log, wait)
    _note_change(floor, log, path, callers)
    if log.present >= LONGEST_LINE:
        log.overflow = log.stop = True
    return found


@compiled
def run_cycles(
    floor: Floor,
    log: Log,
    path: Path,
    callers: Callers,
    level: int,
    cycles: int,
    most_arrivals: float,
) -> int:
    """A large system is never empty, so a cycle ends with an arrival that finds ``level``."""
    done = arrivals = 0
    while done < cycles and arrivals < most_arrivals and not log.stop:
        arrivals += 1
        done += _next_arrival(floor, log, path, callers) == level
    return done


class StaffingSimulator(CountingSimulator):
    states = ("A server is free", "All busy", "Jobs are waiting")
    counts = COUNTS

    def prepare(self) -> None:
        self.floor = empty_floor(self.system, int(self.policy["servers"]), self.rng)
        giving_up = np.zeros(LONGEST_LINE + 2)
        self.callers = Callers(self.arrivals, self.system["arrival_rate"], giving_up)
        self.level = _NO_LEVEL
        self.log["wait_unit"] = 1 / self.system["service_rate"]

    def _run(self, cycles: int, most_arrivals: float) -> int:
        return run_cycles(
            self.floor, self.log, self.path, self.callers, self.level, cycles, most_arrivals
        )

    def run(self, cycles: int) -> None:
        # The larger the system, the rarer and longer its queues. A short run may miss them all and
        # still look settled, so outside a sample path every cycle is stretched.
        if not len(self.path.rows):
            arrivals = cycles * int(np.clip(_ARRIVALS_PER_JOB_PRESENT * self.level, *_STRETCH))
            self._run(arrivals, float(arrivals))
        self._run(cycles, np.inf)

    def warm_up(self) -> None:
        """Run until the number present keeps coming back to its recent mean."""
        log, arrivals = self.log, _FIRST_WARM_UP
        while not log["stop"]:
            area, clock = log["area"], log["clock"]
            returns = self._run(arrivals, float(arrivals))
            if returns >= _RETURNS_WHEN_WARM:
                self.run(1)
                return
            if log["clock"] > clock:
                self.level = round((log["area"] - area) / (log["clock"] - clock))
            arrivals *= 2

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        return {key: top for key, (top, over) in self.ratios(totals, time).items() if over is time}

    def ratios(self, totals: Array, time: Array) -> dict[str, tuple[Array, Array]]:
        return ratios_of(totals, time, self.policy["servers"])

    def shortfalls(self, totals: Array, time: Array) -> dict[str, float]:
        """Losses come in bursts, so a run that saw few may have missed a good part of them."""
        causes = {
            ("abandoned", "p_abandon"): self.floor.abandonment_rate > 0,
            ("blocked", "p_blocked"): self.floor.room < np.inf,
        }
        found = {}
        for (count, share), is_possible in causes.items():
            if is_possible and totals[count].sum() < _RARE:
                found[share] = _UNSEEN / totals["arrived"].sum()
                found[f"{count}_rate"] = _UNSEEN / time.sum()
        return found


SIMULATOR, DAY_SIMULATOR = StaffingSimulator, StaffedDay
