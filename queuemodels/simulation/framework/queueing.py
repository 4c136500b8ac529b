"""A first-come, first-served line fed by Poisson batches, for the single-server loops."""

from typing import NamedTuple

import numpy as np

from queuemodels.distributions import FixedBatch
from queuemodels.simulation.framework.base import CountingSimulator, Path
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Draw, Rng, draw, pack, time_until
from queuemodels.simulation.framework.recording import Log, note_wait, spend, trace
from queuemodels.support.fields import Array, Numeric

LONGEST_LINE = 1 << 22


class Line(NamedTuple):
    rng: Rng
    arrivals: Rng
    log: Log
    path: Path
    arrived_at: Array  # a ring, from the job at the head onwards
    rate: float
    batch: Draw


@compiled
def start_cycle(line: Line, state: int) -> None:
    """The line is empty and the server at rest. Arrivals have no memory, so all starts afresh."""
    if len(line.path.rows) == 0:
        line.log.clock = 0.0  # a small clock keeps its digits
    line.log.head = 0
    if line.log.clock == 0:  # a path keeps its next arrival, which another policy must meet too
        line.log.next_arrival = time_until(line.arrivals, line.rate)
    enter(line, state)


@compiled
def enter(line: Line, state: int) -> None:
    line.log.state = state
    trace(line.log, line.path, line.log.present, 0.0)


@compiled
def await_arrival(line: Line) -> None:
    log = line.log
    spend(log, line.log.next_arrival)
    for _ in range(int(draw(line.arrivals, line.batch))):
        line.arrived_at[(line.log.head + log.present) % LONGEST_LINE] = log.clock
        log.present += 1
    if log.present >= LONGEST_LINE:
        log.overflow = log.stop = True
    line.log.next_arrival = time_until(line.arrivals, line.rate)
    trace(log, line.path, log.present, 0.0)


@compiled
def pass_time(line: Line, duration: float) -> None:
    """Let time pass, admitting whatever arrives."""
    while line.log.next_arrival < duration and not line.log.stop:
        duration -= line.log.next_arrival
        await_arrival(line)
    spend(line.log, duration)
    line.log.next_arrival -= duration


@compiled
def begin_service(line: Line) -> None:
    note_wait(line.log, line.log.clock - line.arrived_at[line.log.head])


@compiled
def depart(line: Line) -> None:
    line.log.head = (line.log.head + 1) % LONGEST_LINE
    line.log.present -= 1
    line.log.served += 1
    trace(line.log, line.path, line.log.present, 0.0)


class QueueSimulator(CountingSimulator):
    """A cycle runs from one emptying to the next, so cycles are exactly independent."""

    counts = ("switch_ons", "failures")

    def prepare(self) -> None:
        self.log["wait_unit"] = 1 / self.system["arrival_rate"]
        self.arrived_at = np.empty(LONGEST_LINE)
        self.batch = pack(self.system.get("batch", FixedBatch(1)))

    def line(self) -> Line:
        rate = self.system["arrival_rate"]
        return Line(self.rng, self.arrivals, self.log, self.path, self.arrived_at, rate, self.batch)

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        rates = {"switch_on_rate": totals["switch_ons"], "failure_rate": totals["failures"]}
        return super().per_time(totals, time) | rates

    def missed_squares(self, totals: Array) -> float:
        """``LongTimes.missed_squares``, summed over the kinds of time that hold the line up."""
        return 0.0

    def shortfalls(self, totals: Array, time: Array) -> dict[str, float]:
        """A delay x lets r·x jobs gather, and the server's spare time has to work them off."""
        elapsed, served = time.sum(), totals["served"].sum()
        at_work = self.time_in(totals, "p_busy", "p_broken") / elapsed
        wait = self.missed_squares(totals) / (2 * max(1 - at_work, 1e-6) * elapsed)
        jobs = wait * served / elapsed
        return {
            "mean_in_system": jobs,
            "mean_waiting": jobs,
            "mean_time_in_system": wait,
            "mean_wait": wait,
        }

    def time_in(self, totals: Array, *states: str) -> float:
        return float(totals["time_in"][:, np.isin(self.states, states)].sum())

    def breakdowns_matter(self, mean_repair: float, repair_square: float) -> dict[str, str]:
        """Breakdowns must be seen, unless their time and backlog are both a negligible share."""
        rate = self.system["arrival_rate"]
        effect = self.system["breakdown_rate"] * (mean_repair + rate * repair_square)
        return {"failures": "breakdowns"} if effect > 1e-5 else {}
