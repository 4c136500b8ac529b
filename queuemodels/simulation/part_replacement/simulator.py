"""One part runs, fails, and is replaced or patched."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from queuemodels.errors import InputError, Offer
from queuemodels.simulation.framework.base import Path, Simulator
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.simulation.framework.draws import Draw, Rng, draw, pack, time_until
from queuemodels.simulation.framework.recording import Log, spend, trace
from queuemodels.simulation.part_replacement.great_ages import great_ages
from queuemodels.support.fields import Array, Numeric

AFTER_PLANNED, AFTER_FAILURE = range(2)
_MOST_UNSEEN = 3.7  # with a higher mean, fewer than one run in 40 would see none
_SAME_TIME = 1e-13  # sums of lives this near, relatively, differ only by rounding


class Part(NamedTuple):
    lifetime: Draw
    limit: float
    discount: float
    is_by_calendar: bool
    is_patched: bool
    # For patched parts, ages too great to reach by drawing lives, and the cumulative hazard there.
    great_ages: Array
    great_hazards: Array


@compiled
def run_between(log: Log, part: Part, since: float, now: float) -> None:
    """Time passes between two moments of a cycle, and is discounted to the cycle's start."""
    duration = max(now - since, 0.0)
    spend(log, duration)
    faded = part.discount * duration
    worth = -math.expm1(-faded) / part.discount if faded else duration
    log.discounted_time += math.exp(-part.discount * since) * worth


@compiled
def fail(log: Log, path: Path, part: Part, since: float, now: float, age_after: float) -> None:
    run_between(log, part, since, now)
    log.failures += 1
    log.discounted_failures += math.exp(-part.discount * now)
    log.served += 1
    log.state = AFTER_FAILURE
    trace(log, path, age_after, 0.0)


@compiled
def replace_failures(rng: Rng, log: Log, path: Path, part: Part, end: float) -> float:
    """New parts follow one another until ``end``. Returns the time of the last failure."""
    now = 0.0
    while not log.stop:
        due = now + draw(rng, part.lifetime)
        if due > end:
            break
        fail(log, path, part, now, due, 0.0)
        now = due
    return now


@compiled
def patch_failures(rng: Rng, log: Log, path: Path, part: Part, end: float) -> float:
    """A patched part lasts as a new one would that had survived so far.

    Lives are drawn until one outlasts the last failure. Equal lives are ranked by lot.
    """
    now, rank, ages, hazards = 0.0, 0.0, part.great_ages, part.great_hazards
    while not log.stop:
        life, lot = draw(rng, part.lifetime), rng.random()
        if life > min(end, ages[0]):
            break
        if life > now or (life == now and lot > rank):
            fail(log, path, part, now, life, life)
            now, rank = life, lot
    hazard = hazards[0]
    while not log.stop and end > ages[0]:
        hazard += rng.standard_exponential()
        if hazard >= hazards[-1]:
            break
        step = np.searchsorted(hazards, hazard, side="right") - 1
        share = (hazard - hazards[step]) / (hazards[step + 1] - hazards[step])
        age = ages[step] + share * (ages[step + 1] - ages[step])
        if age > end:
            break
        fail(log, path, part, now, age, age)
        now = age
    return now


@compiled
def run_cycles(rng: Rng, log: Log, path: Path, part: Part, cycles: int) -> None:
    """A cycle starts with a new part and a new clock. Its costs are discounted to its start."""
    for _ in range(cycles):
        if log.stop:
            return
        failures = log.failures
        due = part.limit * (1 + _SAME_TIME)  # a life of exactly the limit is a failure
        last = 0.0
        if part.is_patched:
            last = patch_failures(rng, log, path, part, due)
        elif part.is_by_calendar:
            last = replace_failures(rng, log, path, part, due)
        else:
            life = draw(rng, part.lifetime)
            if life <= due:
                fail(log, path, part, 0.0, life, 0.0)
        if part.is_patched or part.is_by_calendar or log.failures == failures:
            run_between(log, part, last, part.limit)
            log.planned += 1
            log.discounted_planned += math.exp(-part.discount * part.limit)
            log.served += 1
            log.state = AFTER_PLANNED
            trace(log, path, 0.0, 0.0)
        log.cycles += 1
        log.failed_cycles += log.failures > failures


@compiled
def run_patched_for_ever(
    rng: Rng, log: Log, path: Path, part: Part, discount: float, cycles: int
) -> None:
    """To discount at a rate is to count in full until an exponential time at that rate."""
    for _ in range(cycles):
        if log.stop:
            return
        end = time_until(rng, discount)
        run_between(log, part, patch_failures(rng, log, path, part, end), end)
        log.served += 1
        log.state = AFTER_PLANNED
        trace(log, path, 0.0, 0.0)


class PartSimulator(Simulator):
    states = ("Fitted as planned", "After a failure")
    counts = (
        *("failures", "planned", "cycles", "failed_cycles"),
        *("discounted_failures", "discounted_planned", "discounted_time"),
    )
    level_names = ("Age of the part",)
    levels_are_ages = True

    def prepare(self) -> None:
        rule, limit = self.system.get("rule", "age"), float(self.policy["age"])
        self.discount = float(self.system.get("discount_rate", 0))
        self.is_endless = rule == "minimal_repair" and math.isinf(limit)
        if self.is_endless and not self.discount:
            span = float(f"{10 * self.system['lifetime'].mean:.1g}")
            raise InputError(
                "A part that is patched for ever never starts afresh, so no run can show its "
                "long-run cost. Hold policy.age at a long interval, or give system.discount_rate.",
                offers=[Offer("Hold a long interval", {"policy.age": span})],
            )
        # Beyond the last of these, discounting leaves nothing.
        last = 40 / self.discount if self.is_endless else limit * (1 + _SAME_TIME)
        great = great_ages(self.system["lifetime"], last if rule == "minimal_repair" else 0)
        self.part = Part(
            pack(self.system["lifetime"]),
            limit,
            0.0 if self.is_endless else self.discount,
            rule == "block" and math.isfinite(limit),
            rule == "minimal_repair",
            *great,
        )

    def run(self, cycles: int) -> None:
        if self.is_endless:
            run_patched_for_ever(self.rng, self.log, self.path, self.part, self.discount, cycles)
        else:
            run_cycles(self.rng, self.log, self.path, self.part, cycles)

    def start_new(self) -> None:
        if self.is_endless:  # its cycles end at random, which would look like replacements
            raise InputError("A part that is patched for ever cannot be watched. Hold policy.age.")

    def shortfalls(self, totals: Array, time: Array) -> dict[str, float]:
        """Failures too rare to have been seen may still be most of the cost."""
        if totals["failures"].any() or not self.system["lifetime"].cdf(self.part.limit):
            return {}
        return {
            "failure_rate": _MOST_UNSEEN / time.sum(),
            "discounted_failure_rate": _MOST_UNSEEN / totals["discounted_time"].sum(),
            "p_failure": _MOST_UNSEEN / totals["cycles"].sum(),
        }

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        if self.is_endless:
            return {}
        return {"failure_rate": totals["failures"], "planned_rate": totals["planned"]}

    def ratios(self, totals: Array, time: Array) -> dict[str, tuple[Array, Array]]:
        discounted = {
            "discounted_failure_rate": (totals["discounted_failures"], totals["discounted_time"]),
            "discounted_planned_rate": (totals["discounted_planned"], totals["discounted_time"]),
        }
        if self.is_endless:
            return discounted
        parts = totals["planned"] if self.part.is_patched else totals["served"]
        return discounted | {
            "p_failure": (totals["failed_cycles"], totals["cycles"]),
            "mean_time_between_failures": (time, totals["failures"]),
            "mean_time_in_service": (time, parts),
            "life_used": (time / self.system["lifetime"].mean, parts),
        }

    def cost_totals(
        self, totals: Array, time: Array, prices: Mapping[str, float]
    ) -> tuple[Array, Array]:
        if "discount_rate" not in self.system:
            return super().cost_totals(totals, time, prices)
        ratios = self.ratios(totals, time)
        spending = sum((price * ratios[key][0] for key, price in prices.items()), 0 * time)
        return spending, totals["discounted_time"]


SIMULATOR = PartSimulator
