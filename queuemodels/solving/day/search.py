"""A cheap roster that meets the limits in every period, by local search.

From a start, servers are moved until no period misses (``mended``), and then dropped, added or
moved to a neighbour while that saves (``descend``). ``exchanges`` finds the larger moves that this
cannot. Invariant: once there is a ``best``, it meets the limits, so the search may end at any time.
Tests compare it with every roster of small days, and with the best known for larger ones.
"""

from collections.abc import Iterator

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.state import WaitingState
from queuemodels.solving.day.effort import Effort
from queuemodels.solving.day.scoring import Score, Scorer
from queuemodels.solving.day.stretches import Stretch
from queuemodels.support.fields import Array

ROUGHLY, _CLOSELY = 2e-3, 1e-5  # how near two distributions must be for a change to have died out
_OVERTIME_PREMIUM = 1.5
_FEW_JOBS_A_PERIOD = 2  # for one server
_SPARE = 0.01  # nearer to overload than this, a repeating day takes too long to settle


class Unmendable(Exception):
    """No change near this period, by its place in the stretch, brings it within the limits."""

    def __init__(self, at: int, score: Score) -> None:
        self.at, self.score = at, score


class Search:
    """The objective is the cost, and two charges that keep a plan workable.

    Those who go off duty finish their job, and a closing clears the line, both unpaid. Where long
    jobs or long waits would let a plan live on that, the time is charged for, and so is each
    server who comes or goes. Otherwise the cheapest plan can saw: 1, 11, 1.
    """

    best: Score

    def __init__(self, problem: Problem, stretch: Stretch, effort: Effort) -> None:
        self.scorer, self.stretch = Scorer(problem, stretch, effort, brief=True), stretch
        self.fewest, self.most = map(int, problem.ranges["servers"])
        pay = problem.costs["server"]
        prices_service = any(price for key, price in problem.costs.items() if key != "server")
        spans = float(np.clip(2 * _longest_wait_allowed(problem) / stretch.period - 1, 0, 1))
        has_long_jobs = stretch.service_rates.min() * stretch.period < _FEW_JOBS_A_PERIOD
        could_live_on_overtime = spans or (prices_service and has_long_jobs)
        self.overtime_price = _OVERTIME_PREMIUM * pay if could_live_on_overtime else 0.0
        self.roughness_price = max(spans / 2, 0.1) * pay if could_live_on_overtime else 0.0
        self.more_can_save = bool(prices_service or spans)

    @property
    def has_best(self) -> bool:
        return hasattr(self, "best")

    def objective(self, score: Score) -> float:
        roster = np.append(score.roster, score.roster[: self.stretch.repeats])
        return score.cost(self.overtime_price) + self.roughness_price * float(
            abs(np.diff(roster)).sum()
        )

    def allows(self, roster: Array) -> bool:
        in_range = self.fewest <= roster.min() and roster.max() <= self.most
        return bool(in_range and self.scorer.surely_keeps_up(roster, _SPARE))

    def tried(self, known: Score, roster: Array) -> Score:
        return self.scorer.rescore(known, roster, _CLOSELY)

    def _is_better(self, score: Score) -> bool:
        to_beat = self.objective(self.best) * (1 - 1e-7) if self.has_best else np.inf
        return not len(score.missed) and self.objective(score) < to_beat

    def keep_if_better(self, score: Score) -> bool:
        if is_better := self._is_better(score):
            self.best = score
        return is_better

    def confirmed(self) -> Array:
        """The best roster, mended if the search's shortcuts have hidden a miss."""
        problem = self.scorer.problem
        effort = self.scorer.effort.renewed()
        self.scorer = Scorer(problem, self.stretch, effort, brief=False)
        return self.mended(self.scorer.score(self.best.roster)).roster

    def mended(self, score: Score) -> Score:
        """Mend the earliest miss, until there is none."""
        seen, step = {score.roster.tobytes()}, 1
        while len(score.missed):
            at = int(score.missed[0])
            before = _shortfall(score, at)
            for roster in self._around(score.roster, at, step):
                if roster.tobytes() not in seen:
                    trial = self.tried(score, roster)
                    if (left := _shortfall(trial, at)) < before * (1 - 1e-4):
                        break
            else:
                raise Unmendable(at, score)
            # The next step is what the secant suggests, but at most four times this one.
            moved = int(abs(roster - score.roster).sum())
            score, step = trial, max(int(moved * min(left / (before - left), 4)), 1)
            seen.add(roster.tobytes())
        return score

    def _around(self, roster: Array, at: int, first_step: int) -> Iterator[Array]:
        """More servers in the period itself nearly always mend it, so those come first."""
        doubling = (2**power for power in range(int(roster.max()).bit_length() + 1))
        for step in dict.fromkeys([first_step, *doubling]):
            for offset, sign in (0, 1), (0, -1), (1, 1), (-1, 1), (-2, 1), (-1, -1):
                if (moved := self._moved(roster, {at + offset: sign * step})) is not None:
                    yield moved

    def _moved(self, roster: Array, steps: dict[int, int]) -> Array | None:
        if not self.stretch.repeats and not all(0 <= at < len(roster) for at in steps):
            return None
        moved = roster.copy()
        for at, step in steps.items():
            moved[at % len(roster)] += step
        return moved if self.allows(moved) else None

    def descend(self) -> None:
        """Make small moves until none saves anything."""
        moves = [{0: -1}]
        if self.more_can_save:
            moves.append({0: 1})
        if not self.scorer.bounds:  # with limits, the exchanges that follow take these in
            moves += [{0: -1, 1: 1}, {0: 1, 1: -1}]
        at, unchanged = 0, 0
        while unchanged < len(self.stretch):
            saved = [self._pursue(at, move) for move in moves]
            at, unchanged = (at + 1) % len(self.stretch), 0 if any(saved) else unchanged + 1

    def _pursue(self, at: int, move: dict[int, int]) -> bool:
        """Make a move, in steps that double for as long as they save."""
        size = 1
        while True:
            steps = {at + offset: size * step for offset, step in move.items()}
            roster = self._moved(self.best.roster, steps)
            if roster is None:
                break
            glance = self.scorer.rescore(self.best, roster, ROUGHLY, until_a_miss=True)
            if not (self._is_better(glance) and self.keep_if_better(self.tried(self.best, roster))):
                break
            size *= 2
        return size > 1


def _shortfall(score: Score, at: int) -> float:
    return -sum(min(slack, 0.0) for slack in score.periods[at].slack)


def _longest_wait_allowed(problem: Problem) -> float:
    """By the strictest limit on the wait; 0 if there is none."""
    waits = [problem.system["target_wait"]] if "service_level" in problem.limits else []
    for key, (_, most) in problem.limits.items():
        if key == "mean_wait" or problem.model.measure(key).family is WaitingState.percentiles:
            waits.append(most)
    return min((wait for wait in waits if wait < np.inf), default=0.0)
