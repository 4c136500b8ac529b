"""The rules that both loops follow.

Each job draws its own patience and service time. Jobs are served in order, so nobody who comes
later can affect one, and its whole course is settled as it arrives.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.state import Values
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Rng, time_until
from queuemodels.simulation.framework.queueing import LONGEST_LINE
from queuemodels.simulation.framework.recording import Log
from queuemodels.simulation.staffing import heaps
from queuemodels.support.fields import Array

COUNTS = ("arrived", "at_once", "in_time", "abandoned", "blocked", "waiting_area")
TURNED_AWAY = -1.0  # in place of a wait

# No server is free before this time, which is in this period.
_FRONT = np.dtype([("time", float), ("period", int)])


class Floor(NamedTuple):
    rng: Rng
    front: Log
    services_end: Array  # each of these three is a heap of times
    waits_end: Array
    stays_end: Array
    servers: Array  # by period; the last stay on for as long as it takes
    period: float
    service_rate: float
    abandonment_rate: float
    room: float
    target_wait: float


def empty_floor(system: Values, servers: list[int], period: float, rng: Rng) -> Floor:
    return Floor(
        rng,
        np.zeros(1, _FRONT)[0],
        np.zeros(max(servers) + 2),
        np.zeros(LONGEST_LINE + 2),
        np.zeros(LONGEST_LINE + 2),
        np.array(servers, np.int64),
        period,
        system["service_rate"],
        system.get("abandonment_rate", 0.0),
        float(system.get("waiting_room", np.inf)),
        system.get("target_wait", 0.0),
    )


@compiled
def clear(floor: Floor) -> None:
    floor.front.time = floor.front.period = 0
    floor.services_end[0] = floor.waits_end[0] = floor.stays_end[0] = 0


@compiled
def _first_free(floor: Floor, now: float) -> float:
    """When a server could take a job that arrives now. Those going off duty finish first."""
    front, last = floor.front, len(floor.servers) - 1
    front.time = max(front.time, now)
    while True:
        while heaps.earliest(floor.services_end) <= front.time:
            heaps.pop(floor.services_end)
        while front.period < last and (front.period + 1) * floor.period <= front.time:
            front.period += 1
        if heaps.size(floor.services_end) < floor.servers[front.period]:
            return front.time
        change = (front.period + 1) * floor.period if front.period < last else np.inf
        front.time = min(heaps.earliest(floor.services_end), change)


@compiled
def arrive(floor: Floor, tally: Log, now: float) -> float:
    """Settle and count what becomes of a job, and return its time in the queue."""
    start = _first_free(floor, now)
    tally.arrived += 1
    if start == now:
        tally.at_once += 1
    elif heaps.size(floor.waits_end) >= floor.room:
        tally.blocked += 1
        return TURNED_AWAY
    else:
        gives_up = now + time_until(floor.rng, floor.abandonment_rate)
        heaps.push(floor.waits_end, min(start, gives_up))
        if gives_up < start:
            heaps.push(floor.stays_end, gives_up)
            tally.abandoned += 1
            return gives_up - now
    end = start + time_until(floor.rng, floor.service_rate)
    heaps.push(floor.services_end, end)
    heaps.push(floor.stays_end, end)
    tally.served += 1
    tally.in_time += start - now <= floor.target_wait
    return start - now


@compiled
def next_change(floor: Floor) -> float:
    return min(heaps.earliest(floor.waits_end), heaps.earliest(floor.stays_end))


@compiled
def move_on(floor: Floor, now: float) -> None:
    """Take out the jobs whose wait, or whose stay, is over."""
    while heaps.earliest(floor.waits_end) <= now:
        heaps.pop(floor.waits_end)
    while heaps.earliest(floor.stays_end) <= now:
        heaps.pop(floor.stays_end)


def ratios_of(totals: Array, time: Array, servers: float) -> dict[str, tuple[Array, Array]]:
    """Each measure, as two totals of which it is the ratio."""
    arrived, admitted = totals["arrived"], totals["arrived"] - totals["blocked"]
    return {
        "service_level": (totals["in_time"], arrived),
        "mean_wait": (totals["waited"], admitted),
        "mean_waiting": (totals["waiting_area"], time),
        "mean_in_system": (totals["area"], time),
        "utilisation": (totals["area"] - totals["waiting_area"], servers * time),
        "p_at_once": (totals["at_once"], arrived),
        "p_wait": (admitted - totals["at_once"], arrived),
        "p_abandon": (totals["abandoned"], arrived),
        "p_blocked": (totals["blocked"], arrived),
        "abandoned_rate": (totals["abandoned"], time),
        "blocked_rate": (totals["blocked"], time),
    }
