"""The best threshold under limits, at one speed.

Most measures are quick to compute for every threshold at once. Wait percentiles are not, so they
are tested at a spread of thresholds, and those between are ruled out by this: a later start makes
no job of a cycle wait less, so the mean number of late jobs in a cycle never falls as N rises.

Tested against brute force in ``tests/models/one_server/test_thresholds.py``.
"""

from dataclasses import replace
from typing import cast

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import WaitingState
from queuemodels.models.one_server import reach
from queuemodels.models.one_server.resumed import ResumedQueue
from queuemodels.models.one_server.waits.distribution import largest_threshold
from queuemodels.support.fields import Array

_TESTED_AT_ONCE = 48
_DOUBT = 1e-4  # in a computed share of jobs, at worst
_BETTER = 1e-6  # the least gain in a percentile that counts as one


def is_percentile(problem: Problem, key: str) -> bool:
    return problem.model.measure(key).family is WaitingState.percentiles


def split_limits(problem: Problem) -> tuple[Problem, Problem]:
    """The problem with only its quick limits, and with only those on wait percentiles."""
    on_waits = {key: ends for key, ends in problem.limits.items() if is_percentile(problem, key)}
    others = {key: ends for key, ends in problem.limits.items() if key not in on_waits}
    return replace(problem, limits=others), replace(problem, limits=on_waits)


def best_threshold(
    problem: Problem, turn: int, speed: Policy, to_beat: float = np.inf
) -> Policy | None:
    """The optimum of one branch, with the rate in ``speed`` if there is one to choose.

    ``turn`` is the cheapest threshold without limits. None if no objective is below ``to_beat``.
    """
    low, high = map(int, problem.ranges["N"])
    best, start = None, low
    top = 2 * turn + 64 if problem.seeks_least_cost else low + 15
    if problem.sign < 0:
        top = high
    elif is_percentile(problem, problem.goal):
        high = max(low, int(min(high, largest_threshold(problem.system))))
    while True:
        if np.isfinite(to_beat):
            high = int(
                min(high, reach.largest_useful(problem, problem.goal, problem.sign, to_beat))
            )
        top = min(top, high)
        if start > top:
            return best
        found = _Scan(problem, np.arange(start, top + 1), speed, to_beat).best()
        if found:
            best, to_beat = {"N": found[0], **speed}, found[1]
            # Beyond the turn the cost only rises.
            if problem.seeks_least_cost:
                return best
        start, top = top + 1, 8 * top + 8


class _Scan:
    """Thresholds are open until they are tested, or shown to be no better than one that was."""

    def __init__(self, problem: Problem, thresholds: Array, speed: Policy, to_beat: float) -> None:
        self.problem, self.thresholds, self.speed = problem, thresholds, speed
        self.found: tuple[int, float] | None = None
        self.to_beat = to_beat
        self.seeks_percentile = is_percentile(problem, problem.goal)
        quick, on_waits = split_limits(problem)
        self.promises = on_waits.bounds()
        if self.seeks_percentile:
            quick = replace(quick, goal="cost", sign=1)
        self.values = quick.feasible_objective({"N": thresholds, **speed})
        self.is_open = self.values < (np.inf if self.seeks_percentile else to_beat)

    def best(self) -> tuple[int, float] | None:
        """The best threshold and its objective."""
        if not self.promises and not self.seeks_percentile:
            self._take_least(np.flatnonzero(self.is_open))
            return self.found
        state = self.problem.outcome({"N": self.thresholds, **self.speed}).state
        waits = cast(ResumedQueue, state).waits
        self.jobs = waits.jobs
        self.is_open &= waits.mean >= reach.least_mean_wait(self.problem)
        while self.is_open.any():
            places = self._next_to_test()
            for promise in self.promises:
                if places.size:
                    places = places[self._test(places, *promise) <= 0]
            if self.seeks_percentile:
                self._take_best_percentile(places)
            else:
                self._take_least(places)
        return self.found

    def _next_to_test(self) -> Array:
        places = np.flatnonzero(self.is_open)
        # Thresholds too large to compute may yet be ruled out, unless the longest wait is sought.
        computable = places[self.thresholds[places] <= largest_threshold(self.problem.system)]
        places = computable if computable.size and self.problem.sign > 0 else places
        return places[np.unique(np.linspace(0, len(places) - 1, _TESTED_AT_ONCE).astype(int))]

    def _test(self, places: Array, key: str, side: int, bound: float) -> Array:
        """The breach of a limit at these places. Those that must break it are closed."""
        outcome = self.problem.outcome({"N": self.thresholds[places], **self.speed})
        breach = np.broadcast_to(outcome.breach(key, side, bound), places.shape)
        self.is_open[places[~(breach <= 0)]] = False
        allowed = 1 - self.problem.model.measure(key).number / 100
        late_jobs = np.full(len(self.jobs), -np.inf)
        late_jobs[places] = (side * allowed + allowed * breach - _DOUBT) * self.jobs[places]
        # A maximum is settled by smaller thresholds, and a minimum by larger ones.
        surely = np.fmax.accumulate(late_jobs[::side])[::side]
        self.is_open &= surely <= side * allowed * self.jobs
        return breach

    def _take_least(self, places: Array) -> None:
        if not places.size:
            return
        least = self.values[places].min()
        tie = 1e-14 * abs(least)
        first = places[np.argmax(self.values[places] <= least + tie)]
        self.found = int(self.thresholds[first]), float(least)
        self.is_open[:first] &= self.values[:first] <= least + tie
        self.is_open[first:] &= self.values[first:] < least - tie

    def _take_best_percentile(self, places: Array) -> None:
        """A percentile is slow to find, so only the likeliest to beat the best is found."""
        goal, sign = self.problem.goal, self.problem.sign
        if not places.size:
            return
        place = places[0 if sign > 0 else -1]
        if np.isfinite(self.to_beat):
            breach = self._test(places, goal, sign, sign * self.to_beat * (1 - sign * _BETTER))
            if not breach.min() <= 0:
                return
            place = places[np.argmin(breach)]
        self.is_open[place] = False
        threshold = int(self.thresholds[place])
        value = float(sign * self.problem.outcome({"N": threshold, **self.speed})[goal])
        if value < self.to_beat:
            self.found, self.to_beat = (threshold, value), value
        if sign > 0 and self.to_beat == 0:
            self.is_open[:] = False
