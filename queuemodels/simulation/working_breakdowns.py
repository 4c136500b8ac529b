"""Off until N are waiting; serve fast or slow, starting afresh at each breakdown and repair.

With N = 0 the server stays on, and idles instead.
"""

import math
from typing import NamedTuple

from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import CONSTANT, Draw, draw, pack, time_until
from queuemodels.simulation.framework.queueing import (
    Line,
    QueueSimulator,
    await_arrival,
    begin_service,
    depart,
    enter,
    pass_time,
    start_cycle,
)

OFF, HEALTHY, BROKEN, IDLE = range(4)


class Server(NamedTuple):
    fast: Draw
    slow: Draw
    breakdown_rate: float
    repair_rate: float


@compiled
def serve_until_off(line: Line, server: Server) -> None:
    rng, log = line.rng, line.log
    enter(line, HEALTHY)
    begin_service(line)
    while not log.stop:
        is_healthy = log.state == HEALTHY
        # Breakdowns and repairs have no memory, so this may be drawn anew at every step.
        until_change = time_until(rng, server.breakdown_rate if is_healthy else server.repair_rate)
        if log.present == 0:
            if until_change < log.next_arrival:
                pass_time(line, until_change)
                return  # the repair finds it empty
            await_arrival(line)
            begin_service(line)
            continue
        work = draw(rng, server.fast if is_healthy else server.slow)
        pass_time(line, min(work, until_change))
        if until_change < work:
            log.failures += is_healthy
            enter(line, BROKEN if is_healthy else HEALTHY)
            continue
        depart(line)
        if log.present:
            begin_service(line)
        elif is_healthy:
            return


@compiled
def run_cycles(line: Line, server: Server, threshold: int, cycles: int) -> None:
    for _ in range(cycles):
        if line.log.stop:
            return
        start_cycle(line, OFF if threshold else IDLE)
        while line.log.present < max(threshold, 1):
            await_arrival(line)
        line.log.switch_ons += threshold > 0
        serve_until_off(line, server)


class WorkingSimulator(QueueSimulator):
    states = ("p_off", "p_busy", "p_broken", "p_idle")

    def prepare(self) -> None:
        super().prepare()
        fast, slow = self._speed("service", "fast_rate"), self._speed("slow_service", "slow_rate")
        self.server = Server(fast, slow, self.system["breakdown_rate"], self.system["repair_rate"])

    def _speed(self, shape_key: str, rate_key: str) -> Draw:
        shape, rate = self.system[shape_key], self.policy[rate_key]
        if rate == 0:
            return pack(shape)._replace(kind=CONSTANT, scale=math.inf)
        return pack(shape, stretch=1 / (rate * shape.mean))

    def run(self, cycles: int) -> None:
        run_cycles(self.line(), self.server, int(self.policy["N"]), cycles)

    def rare_events(self) -> dict[str, str]:
        repair = 1 / self.system["repair_rate"]
        return self.breakdowns_matter(repair, 2 * repair**2)


SIMULATOR = WorkingSimulator
