"""Take vacations until one ends with N or more waiting; then start up and serve until empty."""

from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Draw, draw, pack
from queuemodels.simulation.framework.queueing import Line, await_arrival, pass_time, start_cycle
from queuemodels.simulation.framework.unseen import LongTimes
from queuemodels.simulation.startup import (
    OFF,
    Server,
    StartupSimulator,
    idle_and_serve,
    start_and_serve,
)
from queuemodels.support.fields import Array


@compiled
def run_cycles(line: Line, server: Server, vacation: Draw, threshold: int, cycles: int) -> None:
    for _ in range(cycles):
        if line.log.stop:
            return
        if threshold == 0:
            idle_and_serve(line, server)
            continue
        start_cycle(line, OFF)
        while line.log.present < threshold and not line.log.stop:
            if vacation.scale > 0:
                pass_time(line, draw(line.rng, vacation))
            else:
                await_arrival(line)
        start_and_serve(line, server)


class BatchSimulator(StartupSimulator):
    def prepare(self) -> None:
        super().prepare()
        self.vacation = pack(self.system["vacation"])
        self.long_vacations = LongTimes(self.system["vacation"])

    def missed_squares(self, totals: Array) -> float:
        mean = self.system["vacation"].mean
        taken = self.time_in(totals, "p_off") / mean if mean else 0
        return super().missed_squares(totals) + self.long_vacations.missed_squares(taken)

    def run(self, cycles: int) -> None:
        run_cycles(self.line(), self.server, self.vacation, int(self.policy["N"]), cycles)


SIMULATOR = BatchSimulator
