"""Slot by slot: apply the failure and the repairs, then switch repairers."""

from typing import NamedTuple

import numpy as np

from queuemodels.simulation.framework.base import CountingSimulator, Path
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Rng
from queuemodels.simulation.framework.recording import Log, note_wait, spend, trace
from queuemodels.support.fields import Array, Numeric

_PILOT_REPAIRS = 20_000


class Shop(NamedTuple):
    failures: Rng  # one draw a slot, so that every policy has the same luck
    machines: int
    failure: float
    repair: float
    q: int
    n: int
    m: int
    failed_at: Array  # when each machine that is down failed, oldest first
    visits: Array  # slots spent in each (repairers, machines down)


@compiled
def run_slot(rng: Rng, log: Log, path: Path, shop: Shop) -> None:
    crew, down = log.state, log.present
    shop.visits[crew, down] += 1
    spend(log, 1.0)
    failed = shop.failures.random() < (shop.machines - down) * shop.failure
    finished = 0
    for _ in range(crew):
        finished += rng.random() < shop.repair
    if not (failed or finished):
        return
    if failed:
        shop.failed_at[(log.head + down) % shop.machines] = log.clock
    down += failed - finished

    next_crew = crew
    if down == 0:
        next_crew = 0
    elif (crew == 0 and down >= shop.n) or (crew == 1 and down >= shop.m):
        next_crew += 1
    elif crew == 2 and down <= shop.q:
        next_crew = 1

    # The count falls only when a repair ends, so a repairer never leaves one half done.
    log.head = (log.head + finished) % shop.machines
    for position in range(crew - finished, next_crew):
        note_wait(log, log.clock - shop.failed_at[(log.head + position) % shop.machines])
    log.failures += failed
    log.served += finished
    log.switch_ons += next_crew > crew
    log.state, log.present = next_crew, down
    trace(log, path, down, 0.0)


@compiled
def run_repairs(rng: Rng, log: Log, path: Path, shop: Shop, repairs: int) -> None:
    target = log.served + repairs
    while log.served < target and not log.stop:
        run_slot(rng, log, path, shop)


@compiled
def run_cycles(
    rng: Rng, log: Log, path: Path, shop: Shop, crew: int, down: int, cycles: int
) -> None:
    """A cycle leaves the state (crew, down) and comes back to it."""
    for _ in range(cycles):
        while log.state == crew and log.present == down and not log.stop:
            run_slot(rng, log, path, shop)
        while (log.state != crew or log.present != down) and not log.stop:
            run_slot(rng, log, path, shop)


class ShopSimulator(CountingSimulator):
    """Every state of a Markov chain renews it. A busy shop is never empty, so a pilot picks one."""

    states = ("p_off", "p_one", "p_two")
    counts = ("switch_ons", "failures")
    level_names = ("Machines down",)

    def prepare(self) -> None:
        size = int(self.system["machines"])
        rates = self.system["failure_probability"], self.policy["repair_probability"]
        q, n, m = (int(self.policy[key]) for key in "QNM")
        failed_at, visits = np.zeros(size), np.zeros((3, size + 1))
        self.shop = Shop(self.arrivals, size, *rates, q, n, m, failed_at, visits)
        self.log["wait_unit"] = 1.0
        self.home, self.is_split = (0, 0), False

    def run(self, cycles: int) -> None:
        run_repairs(self.rng, self.log, self.path, self.shop, 0)
        run_cycles(self.rng, self.log, self.path, self.shop, *self.home, cycles)

    def warm_up(self) -> None:
        crews = []
        for start in (2, self.shop.machines), (0, 0):
            self.log["state"], self.log["present"] = start
            for _ in range(2):  # the first pass only forgets the start
                self.shop.visits[:] = 0
                run_repairs(self.rng, self.log, self.path, self.shop, _PILOT_REPAIRS)
            crews.append(set(np.flatnonzero(self.shop.visits.sum(axis=1))))
        # If the two extremes settle in different places, only crossings show their true weights.
        self.is_split = not crews[0] & crews[1]
        visits = self.shop.visits
        crew, down = np.unravel_index(visits.argmax(), visits.shape)
        self.home = int(crew), int(down)
        self.run(1)

    def rare_events(self) -> dict[str, str]:
        return {"switch_ons": "changes of crew"} if self.is_split else {}

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        none, one, two = totals["time_in"].T
        return super().per_time(totals, time) | {
            "switch_on_rate": totals["switch_ons"],
            "failure_rate": totals["failures"],
            "availability": time - totals["area"] / self.shop.machines,
            "utilisation": one / 2 + two,
            "mean_busy_in_pair": 2 * two,
            "mean_idle": 2 * none + one,
        }


SIMULATOR = ShopSimulator
