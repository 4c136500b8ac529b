"""Off until N are waiting; start up; serve until empty, resuming after each repair.

With N = 0 the server stays on, and idles instead.
"""

from typing import NamedTuple

from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Draw, draw, pack, time_until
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

OFF, STARTING, BUSY, BROKEN, IDLE = range(5)


class Server(NamedTuple):
    startup: Draw
    service: Draw
    breakdown_rate: float
    repair: Draw


@compiled
def start_and_serve(line: Line, server: Server) -> None:
    line.log.switch_ons += 1
    enter(line, STARTING)
    pass_time(line, draw(line.rng, server.startup))
    serve_until_empty(line, server)


@compiled
def idle_and_serve(line: Line, server: Server) -> None:
    """One cycle of a server that is never switched off."""
    start_cycle(line, IDLE)
    await_arrival(line)
    serve_until_empty(line, server)


@compiled
def serve_until_empty(line: Line, server: Server) -> None:
    rng, log = line.rng, line.log
    enter(line, BUSY)
    until_breakdown = time_until(rng, server.breakdown_rate)
    while log.present and not log.stop:
        begin_service(line)
        work = draw(rng, server.service)
        while until_breakdown < work and not log.stop:
            pass_time(line, until_breakdown)
            work -= until_breakdown
            log.failures += 1
            enter(line, BROKEN)
            pass_time(line, draw(rng, server.repair))
            enter(line, BUSY)
            until_breakdown = time_until(rng, server.breakdown_rate)
        pass_time(line, work)
        until_breakdown -= work
        depart(line)


@compiled
def run_cycles(line: Line, server: Server, threshold: int, cycles: int) -> None:
    for _ in range(cycles):
        if line.log.stop:
            return
        if threshold == 0:
            idle_and_serve(line, server)
            continue
        start_cycle(line, OFF)
        while line.log.present < threshold:
            await_arrival(line)
        start_and_serve(line, server)


class StartupSimulator(QueueSimulator):
    states = ("p_off", "p_startup", "p_busy", "p_broken", "p_idle")

    def prepare(self) -> None:
        super().prepare()
        startup, repair = pack(self.system["startup"]), pack(self.system["repair"])
        work, rate = self.system["service"], self.policy.get("service_rate")
        stretch = 1 / (rate * work.mean) if rate else 1.0
        service = pack(work, stretch)
        with_repairs = 1 + self.system["breakdown_rate"] * self.system["repair"].mean
        self.long_times = {
            "served": LongTimes(work, stretch * with_repairs),
            "failures": LongTimes(self.system["repair"]),
            "switch_ons": LongTimes(self.system["startup"]),
        }
        self.server = Server(startup, service, self.system["breakdown_rate"], repair)

    def run(self, cycles: int) -> None:
        run_cycles(self.line(), self.server, int(self.policy["N"]), cycles)

    def missed_squares(self, totals: Array) -> float:
        kinds = self.long_times.items()
        return sum(times.missed_squares(totals[count].sum()) for count, times in kinds)

    def rare_events(self) -> dict[str, str]:
        repair = self.system["repair"]
        return self.breakdowns_matter(repair.mean, repair.second_moment)


SIMULATOR = StartupSimulator
