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

# No server is free before this time, which is in this period, which lasts until then.
_FRONT = np.dtype([("time", float), ("period", int), ("until", float)])


class Floor(NamedTuple):
    rng: Rng
    front: Log
    services_end: Array  # each of these three is a heap of times
    waits_end: Array
    stays_end: Array
    servers: Array  # by period, as are the service rates
    service_rates: Array
    period: float
    repeats: bool  # otherwise the last period goes on for as long as it takes
    abandonment_rate: float
    room: float
    target_wait: float


def empty_floor(system: Values, servers: int, rng: Rng) -> Floor:
    """With one period, which never ends."""
    return Floor(
        rng,
        np.array([(0, 0, np.inf)], _FRONT)[0],
        np.zeros(servers + 2),
        np.zeros(LONGEST_LINE + 2),
        np.zeros(LONGEST_LINE + 2),
        np.array([servers], np.int64),
        np.array([system["service_rate"]], float),
        np.inf,
        False,
        system.get("abandonment_rate", 0.0),
        float(system.get("waiting_room", np.inf)),
        system.get("target_wait", 0.0),
    )


@compiled
def _after(floor: Floor, period: int, until: float) -> tuple[int, float]:
    """The next period, and when it ends."""
    following = (period + 1) % len(floor.servers)
    is_last = following == len(floor.servers) - 1 and not floor.repeats
    return following, np.inf if is_last else until + floor.period


@compiled
def clear(floor: Floor) -> None:
    floor.front.time = 0
    floor.front.period, floor.front.until = _after(floor, len(floor.servers) - 1, 0.0)
    floor.services_end[0] = floor.waits_end[0] = floor.stays_end[0] = 0


@compiled
def _first_free(floor: Floor, now: float) -> float:
    """When a server could take a job that arrives now. Those going off duty finish first."""
    front = floor.front
    front.time = max(front.time, now)
    while True:
        while heaps.earliest(floor.services_end) <= front.time:
            heaps.pop(floor.services_end)
        while front.until <= front.time:
            front.period, front.until = _after(floor, front.period, front.until)
        if heaps.size(floor.services_end) < floor.servers[front.period]:
            return front.time
        front.time = min(heaps.earliest(floor.services_end), front.until)


@compiled
def _end_of_service(floor: Floor) -> float:
    """For a job that starts at the front. Its work is done at the rate of each period in turn."""
    time, period, until = floor.front.time, floor.front.period, floor.front.until
    work = floor.rng.standard_exponential()
    while work > (until - time) * floor.service_rates[period]:
        work, time = work - (until - time) * floor.service_rates[period], until
        period, until = _after(floor, period, until)
    return time + work / floor.service_rates[period]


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
    end = _end_of_service(floor)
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
