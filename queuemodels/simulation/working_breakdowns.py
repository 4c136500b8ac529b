"""Off until N are waiting; serve fast or slow, starting afresh at each breakdown and repair.

With N = 0 the server stays on, and idles instead.
"""

import math
from typing import NamedTuple

from queuemodels.distributions import Exponential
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
from queuemodels.simulation.framework.unseen import LongTimes
from queuemodels.support.fields import Array

OFF, HEALTHY, BROKEN, IDLE = range(4)
_MODES = (
    ("p_busy", "service", "fast_rate", "breakdown_rate"),
    ("p_broken", "slow_service", "slow_rate", "repair_rate"),
)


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

    def missed_squares(self, totals: Array) -> float:
        system, rate = self.system, self.system["arrival_rate"]
        on = self.time_in(totals, "p_busy", "p_broken")
        missed = 0.0
        for state, shape_key, rate_key, change_key in _MODES:
            shape, speed = system[shape_key], self.policy[rate_key]
            if speed and on:
                times = LongTimes(shape, 1 / (speed * shape.mean), system[change_key])
                draws = totals["served"].sum() * self.time_in(totals, state) / on
                missed += times.missed_squares(draws)
        # A repair holds the line up only as far as the slow rate falls behind the arrivals.
        behind = max(1 - self.policy["slow_rate"] / rate, 0)
        repairs = LongTimes(Exponential(1 / system["repair_rate"]))
        return missed + behind**2 * repairs.missed_squares(totals["failures"].sum())

    def rare_events(self) -> dict[str, str]:
        repair = 1 / self.system["repair_rate"]
        return self.breakdowns_matter(repair, 2 * repair**2)


SIMULATOR = WorkingSimulator
