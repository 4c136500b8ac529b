"""Whole days, each from empty, with the rate and the servers changing."""

from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.state import CountedState, WaitingState
from queuemodels.scenario.core import model_of
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.day import DaySimulator
from queuemodels.simulation.framework.draws import time_until
from queuemodels.simulation.framework.queueing import LONGEST_LINE
from queuemodels.simulation.framework.recording import Log
from queuemodels.simulation.framework.targets import share_key
from queuemodels.simulation.staffing import heaps
from queuemodels.simulation.staffing.floor import (
    COUNTS,
    TURNED_AWAY,
    Floor,
    arrive,
    clear,
    empty_floor,
    move_on,
    next_change,
    ratios_of,
)
from queuemodels.support.fields import Array


class Marks(NamedTuple):
    """What limits on numbered measures need counted."""

    waits: Array
    levels: Array


@compiled
def _run_period(
    floor: Floor, log: Log, tally: Log, marks: Marks, rate: float, now: float, end: float
) -> None:
    arrival = now + time_until(floor.rng, rate)
    while now < end and not log.stop:
        then = min(next_change(floor), arrival, end)
        present, duration, now = heaps.size(floor.stays_end), then - now, then
        tally.area += present * duration
        tally.waiting_area += heaps.size(floor.waits_end) * duration
        for at in range(len(marks.levels)):
            tally.time_above[at] += duration * (present > marks.levels[at])
        move_on(floor, now)
        if now == arrival and now < end:
            wait = arrive(floor, tally, now)
            if wait != TURNED_AWAY:
                tally.waited += wait
                for at in range(len(marks.waits)):
                    tally.within[at] += wait <= marks.waits[at]
            arrival = now + time_until(floor.rng, rate)
            if present + 1 >= LONGEST_LINE:
                log.overflow = log.stop = True


@compiled
def run_days(floor: Floor, log: Log, tallies: Array, marks: Marks, rates: Array, days: int) -> None:
    for _ in range(days):
        clear(floor)
        for at in range(len(rates)):
            start, end = at * floor.period, (at + 1) * floor.period
            _run_period(floor, log, tallies[at], marks, rates[at], start, end)


class StaffedDay(DaySimulator):
    def prepare(self) -> None:
        scenario, model = self.scenario, model_of(self.scenario)
        self.servers = [period.policy["servers"] for period in self.plan]
        self.rates = np.array([period.arrival_rate for period in self.plan])
        until_closing = self.servers[: np.flatnonzero(self.rates)[-1] + 1]
        self.floor = empty_floor(scenario.system, until_closing, self.length, self.rng)
        limited = [(model.measure(key), ends) for key, ends in scenario.limits.items()]
        self.waits = {
            share_key(measure.key): ends["max"]
            for measure, ends in limited
            if measure.family is WaitingState.percentiles and "max" in ends
        }
        self.levels = {m.key: m.number for m, _ in limited if m.family is CountedState.tails}
        self.marks = Marks(*(np.array([*x.values()], float) for x in (self.waits, self.levels)))
        # Always as many as a scenario may have limits, so that the loop is compiled only once.
        lists = [(name, float, 20) for name in ("within", "time_above")]
        sums = [(name, float) for name in (*COUNTS, "served", "area", "waited")]
        self.totals_type = np.dtype([*sums, *lists])

    def run(self, totals: Array, days: int) -> None:
        run_days(self.floor, self.log, totals, self.marks, self.rates, days)

    def ratios(self, totals: Array, time: Array, period: int) -> dict[str, tuple[Array, Array]]:
        admitted = totals["arrived"] - totals["blocked"]
        return {
            **ratios_of(totals, time, self.servers[period]),
            **{key: (totals["within"][:, at], admitted) for at, key in enumerate(self.waits)},
            **{key: (totals["time_above"][:, at], time) for at, key in enumerate(self.levels)},
        }
