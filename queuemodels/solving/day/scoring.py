"""The true measures of a roster, period by period.

Each period is run from the end of the one before (see ``chain``). A change to a roster is followed
only until the distribution is again what it was, and a repeating day goes round until then.

A job counts for the period in which it arrives. The time that a period's arrivals wait is the
waiting done within it, less what was still to come at its start, plus what is at its end.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import optimize

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.state import CountedState, WaitingState
from queuemodels.solving.day import chain
from queuemodels.solving.day.effort import Effort
from queuemodels.solving.day.laps import settled
from queuemodels.solving.day.steady import rostered
from queuemodels.solving.day.stretches import Stretch
from queuemodels.support.fields import Array

EXACTLY = 1e-8  # two distributions this close are the same
_NO_ROOM_LIMIT = 1 << 40
_MOST_NODES = 40
_UPDATES_A_PERIOD_KEPT = 1_000  # what copying its score costs, in the units of ``Effort``
_FOLLOW_THE_WAIT = {"mean_wait", "p_abandon", "abandoned_rate"}


class PeriodScore(NamedTuple):
    start: chain.Distribution
    end: chain.Distribution
    measures: dict[str, float]
    cost: float  # per unit of time
    slack: list[float]  # for each of the problem's bounds; below 0 where it is broken
    overtime: float  # the servers' time after a closing
    unpaid: float  # the mean number who work past their time, overtime included
    reach: int  # the last period whose staff matters to this one


@dataclass(frozen=True, eq=False)
class Score:
    roster: Array
    periods: list[PeriodScore]

    def cost(self, overtime_price: float) -> float:
        """The sum of the periods' cost rates, with a price on the work past anyone's time."""
        return math.fsum(period.cost + overtime_price * period.unpaid for period in self.periods)

    @cached_property
    def slack(self) -> Array:
        return np.array([period.slack for period in self.periods])

    @property
    def missed(self) -> Array:
        return np.flatnonzero((self.slack < 0).any(axis=1))


class Scorer:
    """Scores rosters for one stretch. If ``brief``, only as far as the cost and limits need."""

    def __init__(self, problem: Problem, stretch: Stretch, effort: Effort, brief: bool) -> None:
        self.problem, self.stretch, self.effort = problem, stretch, effort
        self.bounds, system = problem.bounds(), problem.system
        limited = [problem.model.measure(key) for key in problem.limits]
        self._percentiles = {
            m.key: m.number for m in limited if m.family is WaitingState.percentiles
        }
        self._tails = {m.key: m.number for m in limited if m.family is CountedState.tails}
        self._levels = np.array([*self._tails.values()], float)
        is_watched = not brief or "service_level" in problem.limits
        self._target = system.get("target_wait", 0.0) if is_watched else 0.0
        self._fineness = 0.5 if brief else 1.0
        self._follows_waits = not brief or bool(_FOLLOW_THE_WAIT & problem.limits.keys())
        self._abandonment = float(system.get("abandonment_rate", 0.0))
        self._room = int(system.get("waiting_room", _NO_ROOM_LIMIT))

    def score(self, roster: Array) -> Score:
        queue, periods, start = self._queue(roster), [], chain.empty()
        for at in range(len(roster)):
            periods.append(self._period(queue, at, start))
            start = periods[-1].end
        if self.stretch.repeats:
            self._follow(queue, periods, {0}, EXACTLY, False)
        return Score(roster, periods)

    def rescore(
        self, known: Score, roster: Array, tolerance: float = EXACTLY, until_a_miss: bool = False
    ) -> Score:
        """The score of a roster that is much like a known one."""
        count, periods = len(roster), list(known.periods)
        places, reaches = np.arange(count), np.array([period.reach for period in periods])
        self.effort.charge(_UPDATES_A_PERIOD_KEPT * count)
        stale: set[int] = set()
        for changed in np.flatnonzero(roster != known.roster).tolist():
            looks_ahead = (changed - places) % count <= reaches - places
            stale.update(np.flatnonzero(looks_ahead).tolist())
            if changed + 1 < count or self.stretch.repeats:
                stale.add((changed + 1) % count)
        self._follow(self._queue(roster), periods, stale, tolerance, until_a_miss)
        return Score(roster, periods)

    def _follow(
        self,
        queue: chain.Queue,
        periods: list[PeriodScore],
        stale: set[int],
        tolerance: float,
        until_a_miss: bool,
    ) -> None:
        """Run the stale periods again, and then each one whose start has moved."""
        count, repeats = len(periods), self.stretch.repeats
        at = min((at for at in stale if (at - 1) % count not in stale or not repeats), default=0)
        laps = 0
        while stale:
            if at in stale:
                stale.remove(at)
                start = periods[at - 1].end if at or repeats else chain.empty()
                laps += repeats and not at
                if not at and laps > 1:  # a whole lap was not enough
                    start = settled(start, queue, tolerance, self.effort)
                periods[at] = scored = self._period(queue, at, start)
                if until_a_miss and min(scored.slack, default=0) < 0:
                    return
                following = (at + 1) % count
                if (following or repeats) and _differ(
                    scored.end, periods[following].start, tolerance
                ):
                    stale.add(following)
            at = (at + 1) % count

    def _queue(self, roster: Array) -> chain.Queue:
        stretch = self.stretch
        return chain.Queue(
            np.ascontiguousarray(roster, np.int64),
            stretch.arrival_rates,
            stretch.service_rates,
            float(stretch.period),
            self._abandonment,
            self._room,
            stretch.repeats,
            self.effort.allowance,
        )

    def _run(
        self, queue: chain.Queue, at: int, start: chain.Distribution, wait: float
    ) -> tuple[chain.Distribution, Array, float, float, int]:
        is_last = at == len(queue.servers) - 1 and not queue.repeats
        pace = queue.arrival_rates[at] + queue.servers[at] * queue.service_rates[at]
        # Across the nodes, the chance of starting in time moves by about this many deviations.
        spread = min(wait, queue.period) * math.sqrt(pace / wait) if wait else 0.0
        nodes = min(int(self._fineness * (4 + spread)) + 1, _MOST_NODES)
        rule = _rule(queue.period, 0.0 if is_last else wait, nodes)
        found = chain.run_period(start, queue, at, float(wait), rule, self._levels)
        self.effort.check()
        return found

    def _period(self, queue: chain.Queue, at: int, start: chain.Distribution) -> PeriodScore:
        end, means, started, _, reach = self._run(queue, at, start, self._target)
        # What the window has dropped is put back, so that laps of a repeating day can settle.
        end.chances[:] /= end.chances.sum()
        busy, waiting, free, full, staying_on, *above = means.tolist()
        servers, rate = int(queue.servers[at]), float(queue.arrival_rates[at])
        closes = at == len(queue.servers) - 1 and not queue.repeats
        own_waiting, after_closing, overtime = waiting, 0.0, 0.0
        if closes or self._follows_waits:
            in_line, to_come, last = chain.waiting_to_come(end, queue, at)
            reach = max(reach, last)
            if self._follows_waits:
                inherited = chain.waiting_to_come(start, queue, at - 1)[1]
                own_waiting = max(waiting + (to_come - inherited) / queue.period, 0.0)
            if closes:
                after_closing = to_come / queue.period
                served = _mean_in_service(end) + in_line - self._abandonment * to_come
                overtime = served / float(queue.service_rates[at])
            self.effort.check()
        measures = {
            "servers": servers,
            "service_level": min(max(free + started, 0.0), 1.0) if rate else 1.0,
            "mean_wait": own_waiting / (rate * (1 - full)) if rate and full < 1 else 0.0,
            "mean_waiting": waiting,
            "mean_in_system": busy + waiting,
            "utilisation": busy / servers,
            "p_at_once": min(free, 1.0) if rate else 1.0,
            "p_wait": max(1 - free - full, 0.0) if rate else 0.0,
            "p_abandon": min(self._abandonment * own_waiting / rate, 1.0) if rate else 0.0,
            "p_blocked": min(full, 1.0) if rate else 0.0,
            "rostered": rostered(self.problem, servers),
            "abandoned_rate": self._abandonment * own_waiting,
            "blocked_rate": rate * full,
            **dict(zip(self._tails, above, strict=True)),
        }
        # Those still waiting at a closing are paid for too.
        charged = measures | {"mean_waiting": waiting + after_closing}
        if not self._follows_waits:
            charged["abandoned_rate"] = self._abandonment * charged["mean_waiting"]
        prices = self.problem.costs
        cost = sum(prices[price.key] * charged[price.per] for price in self.problem.model.costs)
        unpaid, slack = staying_on + overtime / queue.period, []
        for key, side, bound in self.bounds:
            if not rate:
                slack.append(1.0)
            elif key in self._percentiles:
                excess, last = self._excess_beyond(queue, at, start, key, bound)
                slack.append(-side * excess)
                reach = max(reach, last)
            else:
                slack.append(-side * (measures[key] - bound) / (abs(bound) or 1))
        return PeriodScore(start, end, measures, cost, slack, overtime, unpaid, reach)

    def _excess_beyond(
        self, queue: chain.Queue, at: int, start: chain.Distribution, key: str, wait: float
    ) -> tuple[float, int]:
        """The share that waits longer than ``wait``, less what the percentile ``key`` allows."""
        if wait < 0:
            return 1.0, at
        _, means, _, late, reach = self._run(queue, at, start, wait)
        return late / max(1 - means[3], 1e-300) - (1 - self._percentiles[key] / 100), reach

    def percentiles(self, score: Score, at: int) -> dict[str, float]:
        """The percentiles of the wait that have limits, which the limits themselves do not need."""
        queue, period = self._queue(score.roster), score.periods[at]

        def excess(wait: float, key: str) -> float:
            return self._excess_beyond(queue, at, period.start, key, wait)[0]

        found = dict.fromkeys(self._percentiles, 0.0)
        for key, percent in self._percentiles.items():
            # By Markov's inequality the percentile is no later than this.
            latest = 1.01 * period.measures["mean_wait"] / (1 - percent / 100)
            if latest and excess(0.0, key) > 0:
                found[key] = optimize.brentq(excess, 0, latest, (key,), xtol=1e-7 * latest)
        return found

    def surely_keeps_up(self, roster: Array, spare: float = 1e-9) -> bool:
        """Whether the backlog is bounded, without counting on those who stay to finish a job."""
        if not self.stretch.repeats or self._abandonment or self._room < _NO_ROOM_LIMIT:
            return True
        # ``spare`` is a share of the servers, but never more than one of them.
        usable = np.maximum(roster * (1 - spare), roster - 1)
        return bool(usable @ self.stretch.service_rates > self.stretch.arrival_rates.sum())

    def most_served(self, roster: Array) -> float:
        """How many jobs a repeating roster serves in a lap, if the line never runs out."""
        stretch, peak = self.stretch, int(np.argmax(roster))
        backlog = int(2 * roster[peak] * stretch.service_rates.sum() * stretch.period)
        backlog += 100 + int(abs(roster - np.roll(roster, 1)).sum())
        queue = self._queue(roster)._replace(arrival_rates=np.zeros(len(roster)))
        state, served = chain.Distribution(np.ones((1, 1)), backlog, int(roster[peak])), 0.0
        for at in np.roll(np.arange(len(roster)), -peak).tolist():
            state, means, *_ = self._run(queue, at, state, 0.0)
            served += means[0] * stretch.service_rates[at] * stretch.period
        return served


def _differ(one: chain.Distribution, other: chain.Distribution, tolerance: float) -> bool:
    return one.servers != other.servers or chain.distance(one, other) > tolerance


def _mean_in_service(state: chain.Distribution) -> float:
    rows, columns = np.indices(state.chances.shape)
    in_service = state.servers + rows + np.minimum(state.first + columns, 0)
    return float((state.chances * in_service).sum())


@lru_cache(maxsize=256)
def _rule(period: float, wait: float, nodes: int) -> Array:
    """For ``chain.run_period``. The integrand jumps where a wait first reaches another period."""
    calm = max(period - wait, 0.0)
    ends = sorted({calm, period - wait % period, period})
    points, weights = _gauss_legendre(nodes)
    rule = [np.array([[calm, calm]])]
    for low, high in pairwise(ends):
        half = (high - low) / 2
        rule.append(np.column_stack([low + half * (points + 1), half * weights]))
    return np.concatenate(rule)


_gauss_legendre = cache(np.polynomial.legendre.leggauss)
