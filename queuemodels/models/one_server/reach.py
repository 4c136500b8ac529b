"""The largest threshold that could meet a limit, at any speed. Searches stop there.

Below, r is the rate of jobs, and c = E[X²]/E[X] for a batch X. By Lorden's bound on renewals, the
count spends at most (k + c)/r within any k + 1 levels as it climbs. A cycle has at least
N/(1 − ρ) jobs. ``docs/waits.md`` gives the argument for percentiles.

Each bound is tested against the measures themselves in
``tests/models/one_server/test_thresholds.py``.
"""

from dataclasses import replace

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.state import CountedState, WaitingState
from queuemodels.models.one_server.resumed import batch_of

# The same for every threshold from 1 up.
_FREE_OF_THRESHOLD = {"load", "p_busy", "p_broken", "p_idle", "availability", "failure_rate"}


def largest_useful(problem: Problem, key: str, side: int, bound: float) -> float:
    """No larger N has side·(measure − bound) ≤ 0; ∞ where that cannot be said."""
    if side < 0:
        return np.inf
    batch = batch_of(problem.system)
    rate, c = problem.system["arrival_rate"] * batch.mean, 1 + batch.pairs / batch.mean
    measure = problem.model.measure(key)
    if measure.family is WaitingState.percentiles:
        starts_in_time = problem.system["startup"].cdf(max(bound, 0))
        on_time = rate * bound + starts_in_time * (rate * bound + 2 * c)
        return on_time / (measure.number / 100)
    if measure.family is CountedState.tails:
        return (measure.number + c) / (1 - bound) if bound < 1 else np.inf
    # Before service starts, (N − c)/2 or more are waiting on average.
    if key in ("mean_in_system", "mean_waiting"):
        return 2 * bound + c
    if key in ("mean_time_in_system", "mean_wait"):
        return 2 * rate * bound + c
    if key in ("mean_cycle", "mean_off_period", "mean_idle_period"):
        return rate * bound
    return bound if key == "mean_at_switch_on" else np.inf


def least_mean_wait(problem: Problem) -> float:
    """By Markov's inequality, a minimum on a percentile is one on the mean."""
    measures = {key: problem.model.measure(key) for key in problem.limits}
    return max(
        (
            problem.limits[key][0] * (1 - measure.number / 100)
            for key, measure in measures.items()
            if measure.family is WaitingState.percentiles
        ),
        default=0.0,
    )


def _up_to(problem: Problem, largest: float) -> Problem | None:
    """The problem with N at most about ``largest``; None if that leaves nothing."""
    low, high = problem.ranges["N"]
    if low == 0 or largest >= high:
        return problem
    largest = np.floor(largest * (1 + 1e-9))
    if largest < low:
        return None
    return replace(problem.narrowed(N=(low, largest)), capped=problem.capped | {"N"})


def within_reach(problem: Problem) -> Problem | None:
    """The problem without the thresholds that its limits, or its goal, rule out."""
    largest = [largest_useful(problem, *bound) for bound in problem.bounds()]
    if {problem.goal, *problem.limits} <= _FREE_OF_THRESHOLD:
        largest.append(problem.ranges["N"][0])
    return _up_to(problem, min(largest, default=np.inf))


def whatever_the_threshold(problem: Problem) -> Problem | None:
    """A problem for one threshold, with the limits on which N has no bearing; None if none."""
    limits = {key: ends for key, ends in problem.limits.items() if key in _FREE_OF_THRESHOLD}
    low, high = problem.ranges["N"]
    if not limits or low == high:
        return None
    return replace(problem.narrowed(N=(low, low)), limits=limits, goal="load", sign=1)
