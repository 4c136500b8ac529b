"""Two machines age and fail; one repairer replaces them, failed or due."""

import math
from typing import NamedTuple

import numpy as np

from queuemodels.simulation.framework.base import CountingSimulator, Path
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Draw, Rng, draw, pack, time_until
from queuemodels.simulation.framework.recording import Log, note_wait, spend, trace
from queuemodels.support.fields import Array, Numeric

BOTH_UP, ONE_FAILED, ONE_PLANNED, ONE_OVERDUE, BOTH_DOWN = range(5)
_WARM_UP = 50_000  # replacements


class Pair(NamedTuple):
    lives: Rng
    lifetime: Draw
    repair_rate: float
    limit: float
    age: Array  # of each machine; NaN while it is down
    life: Array  # the age at which each will fail


@compiled
def change(log: Log, path: Path, pair: Pair, state: int) -> None:
    log.state = state
    log.present = math.isnan(pair.age[0]) + math.isnan(pair.age[1])
    trace(log, path, pair.age[0], pair.age[1])


@compiled
def run_for(log: Log, pair: Pair, duration: float) -> None:
    spend(log, duration)
    pair.age[0] += duration
    pair.age[1] += duration


@compiled
def take_out_next(log: Log, path: Path, pair: Pair) -> None:
    """Both run, until one fails or reaches the age limit."""
    left_0 = min(pair.life[0], pair.limit) - pair.age[0]
    left_1 = min(pair.life[1], pair.limit) - pair.age[1]
    out = 0 if left_0 <= left_1 else 1
    run_for(log, pair, min(left_0, left_1))
    failed = pair.life[out] <= pair.limit
    log.failures += failed
    log.planned += not failed
    log.switch_ons += 1
    note_wait(log, 0.0)
    pair.age[out] = math.nan
    change(log, path, pair, ONE_FAILED if failed else ONE_PLANNED)


@compiled
def replace_one(rng: Rng, log: Log, path: Path, pair: Pair) -> None:
    """The repairer works on one machine, while the other runs on and may fail."""
    down = 0 if math.isnan(pair.age[0]) else 1
    other = 1 - down
    work, other_left = time_until(rng, pair.repair_rate), pair.life[other] - pair.age[other]
    run_for(log, pair, min(work, other_left))
    state = BOTH_UP
    if other_left <= work:
        log.failures += 1
        pair.age[other] = math.nan
        change(log, path, pair, BOTH_DOWN)
        spend(log, work - other_left)
        note_wait(log, work - other_left)
        state = ONE_FAILED
    elif pair.age[other] >= pair.limit:
        log.planned += 1
        pair.age[other] = math.nan
        note_wait(log, 0.0)
        state = ONE_OVERDUE
    pair.age[down], pair.life[down] = 0.0, draw(pair.lives, pair.lifetime)
    log.served += 1
    change(log, path, pair, state)


@compiled
def run_replacements(rng: Rng, log: Log, path: Path, pair: Pair, count: int) -> None:
    for _ in range(count):
        if log.stop:
            return
        if log.state == BOTH_UP:
            take_out_next(log, path, pair)
        replace_one(rng, log, path, pair)


class PairSimulator(CountingSimulator):
    """The pair renews only when the repairer is kept busy, which can be very rare.

    So a "cycle" is one replacement, after a warm-up, and long batches of them are compared.
    """

    states = ("p_both_up", "p_one_failed", "p_one_planned", "p_one_overdue", "p_both_down")
    counts = ("switch_ons", "failures", "planned")
    level_names = ("Machine 1", "Machine 2")
    levels_are_ages = True

    def prepare(self) -> None:
        lifetime, rate = self.system["lifetime"], self.system["repair_rate"]
        ages, lives = np.zeros(2), np.zeros(2)
        limit = float(self.policy["age"])
        self.pair = Pair(self.arrivals, pack(lifetime), rate, limit, ages, lives)
        self.log["wait_unit"] = 1 / rate

    def run(self, cycles: int) -> None:
        run_replacements(self.rng, self.log, self.path, self.pair, cycles)

    def warm_up(self) -> None:
        # Regular lifetimes keep their offset for very long, so the start is spread at random.
        first_life = min(self.system["lifetime"].mean, self.pair.limit)
        self.pair.life[:] = first_life * self.rng.random(2)
        self.run(_WARM_UP)

    def start_new(self) -> None:
        self.pair.life[:] = [draw(self.arrivals, self.pair.lifetime) for _ in range(2)]

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        return super().per_time(totals, time) | {
            "switch_on_rate": totals["switch_ons"],
            "failure_rate": totals["failures"],
            "availability": time - totals["area"] / 2,
            "utilisation": time - totals["time_in"][..., BOTH_UP],
            "planned_rate": totals["planned"],
        }


SIMULATOR = PairSimulator
