"""Whole days, with the rates and the servers changing from period to period."""

import math
from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.state import CountedState, WaitingState
from queuemodels.scenario.core import model_of
from queuemodels.scenario.day import EXACT, method_of, repeats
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
from queuemodels.solving.day.stretches import Stretch, day_of, service_rates, stretches_of
from queuemodels.support.fields import Array


class Marks(NamedTuple):
    """What limits on numbered measures need counted."""

    waits: Array
    levels: Array


class Opening(NamedTuple):
    floor: Floor
    periods: Array  # their places in the day
    arrival_rates: Array
    clock: Array  # one number; it runs on from day to day, if the day repeats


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
def run_days(opening: Opening, log: Log, tallies: Array, marks: Marks, days: int) -> None:
    floor, periods, rates, clock = opening
    for _ in range(days):
        if log.stop:
            return
        if not floor.repeats or clock[0] == 0:
            clear(floor)
            clock[0] = 0
        for at in range(len(periods)):
            start, clock[0] = clock[0], clock[0] + floor.period
            _run_period(floor, log, tallies[periods[at]], marks, rates[at], start, clock[0])


class StaffedDay(DaySimulator):
    def prepare(self) -> None:
        scenario, model = self.scenario, model_of(self.scenario)
        self.servers = [period.policy["servers"] for period in self.plan]
        shared, self.openings = empty_floor(scenario.system, max(self.servers), self.rng), []
        for stretch in self._stretches():
            floor = shared._replace(
                servers=np.array(self.servers, np.int64)[stretch.periods],
                service_rates=stretch.service_rates,
                period=self.length,
                repeats=stretch.repeats,
            )
            self.openings.append(
                Opening(floor, stretch.periods, stretch.arrival_rates, np.zeros(1))
            )
            if stretch.repeats:
                self.days_to_forget = self._days_to_forget(stretch)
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
        for opening in self.openings:
            run_days(opening, self.log, totals, self.marks, days)

    def _stretches(self) -> list[Stretch]:
        """Only an exact day has closings. In a steady one, jobs wait for the next with servers."""
        scenario, day = self.scenario, day_of(self.scenario)
        if method_of(day) == EXACT:
            return stretches_of(scenario, self.servers)
        goes_round = repeats(day, scenario.time_unit)
        at = np.arange(len(self.plan) if goes_round else np.flatnonzero(self.servers)[-1] + 1)
        rates = np.array(day["arrival_rates"])[at], service_rates(scenario)[at]
        return [Stretch(at, *rates, self.length, goes_round)]

    def _days_to_forget(self, stretch: Stretch) -> int:
        """From how long a service lasts, and how long a queue this loaded takes to relax."""
        capacity = np.mean(self.servers * stretch.service_rates)
        relaxing = capacity * max(1 - math.sqrt(stretch.arrival_rates.mean() / capacity), 0.01) ** 2
        system = self.scenario.system
        relaxing = max(relaxing, system.get("abandonment_rate", 0.0))
        relaxing = max(relaxing, capacity / (system.get("waiting_room", np.inf) + 1) ** 2)
        memory = 5 / min(relaxing, stretch.service_rates.mean())
        return math.ceil(min(memory / (len(stretch) * self.length), 1e12))

    def ratios(self, totals: Array, time: Array, period: int) -> dict[str, tuple[Array, Array]]:
        admitted = totals["arrived"] - totals["blocked"]
        return {
            **ratios_of(totals, time, self.servers[period]),
            **{key: (totals["within"][:, at], admitted) for at, key in enumerate(self.waits)},
            **{key: (totals["time_above"][:, at], time) for at, key in enumerate(self.levels)},
        }
