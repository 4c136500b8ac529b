"""The joint optimum over (N, μ₁, μ₂), by multistart.

The cost is not convex, so many trust-region searches start from a coarse grid, and those that end
well are restarted on either side of their N. All run together: for both branches, and over a whole
grid of inputs. The result is the best found, not a proven optimum; ``tests/conformance`` holds it
against a dense grid of policies.
"""

from dataclasses import replace

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Interval, Policy
from queuemodels.models.framework.points import at_points, flattened, whole_shape
from queuemodels.models.working_breakdowns.queue import RATES
from queuemodels.models.working_breakdowns.starts import promising_starts
from queuemodels.models.working_breakdowns.trust_region import Iterates, TrustRegionSearch
from queuemodels.support.fields import Array, Numeric

KEYS = ("N", *RATES)
_CLOSE = 0.03  # a search that ends this near to the best has its neighbouring N tried too
_MOST_ROUNDS = 20
_POINTS_AT_ONCE = 100


def joint_optima(problem: Problem, branches: list[Interval]) -> list[Policy | None]:
    """The optimum for each range of N, or None where nothing meets the limits."""
    problem = _without_unused_speed(problem)
    if not any(problem.narrowed(N=ends).is_free(key) for ends in branches for key in KEYS):
        rates = {key: problem.ranges[key][0] for key in RATES}
        return [_if_feasible(problem, {"N": low, **rates}) for low, _ in branches]
    if problem.is_plain or not problem.seeks_least_cost:
        return _policies(_optima(problem, branches, 1))
    # The cheapest policy of all is much quicker to find, and often meets the limits.
    free = _policies(_optima(replace(problem, limits={}), branches, 1))
    found = [policy and _if_feasible(problem, policy) for policy in free]
    if unmet := [i for i, policy in enumerate(found) if policy is None]:
        limited = _policies(_optima(problem, [branches[i] for i in unmet], 1))
        for i, policy in zip(unmet, limited, strict=True):
            found[i] = policy
    return found


def grid_optima(problem: Problem) -> dict[str, Array]:
    """The cheapest policy at each point of a grid of inputs or of held decisions; ∞ if none."""
    shape, flat = whole_shape(problem), flattened(_without_unused_speed(problem))
    size, found = int(np.prod(shape)), []
    for points in np.array_split(np.arange(size), 1 + size // _points_at_once(problem)):
        part = at_points(flat, points)
        low, high = part.ranges["N"]
        branches = [(0.0, 0.0), (1.0, high)] if np.all((low == 0) & (high > 0)) else [(low, high)]
        optima = _optima(part, branches, len(points))
        found.append(optima[1:, optima[0].argmin(axis=0), np.arange(len(points))])
    return dict(zip(KEYS, np.hstack(found).reshape(3, *shape), strict=True))


def _points_at_once(problem: Problem) -> int:
    return _POINTS_AT_ONCE * 8 ** sum(not problem.is_free(key) for key in RATES)


def _without_unused_speed(problem: Problem) -> Problem:
    """A server that never breaks needs no slow rate."""
    low, high = problem.ranges["slow_rate"]
    breaks = problem.system["breakdown_rate"] > 0
    if np.all(breaks):
        return problem
    top: Numeric = np.where(breaks, high, low)[()]
    return problem.narrowed(slow_rate=(low, top))


def _if_feasible(problem: Problem, policy: Policy) -> Policy | None:
    return policy if np.isfinite(problem.feasible_objective(policy)) else None


def _policies(optima: Array) -> list[Policy | None]:
    return [
        dict(zip(KEYS, policy, strict=True)) if np.isfinite(value) else None
        for value, *policy in optima[..., 0].T.tolist()
    ]


def _optima(problem: Problem, branches: list[Interval], count: int) -> Array:
    """The objective and then each decision, as (4, branch, point); ∞ where there is no policy."""
    best = np.full((4, len(branches) * count), np.inf)
    iterates = promising_starts(problem, branches, count)
    ends = np.zeros((2, len(branches) * count))
    ends[:, iterates.group] = iterates.low, iterates.high
    for turn in range(_MOST_ROUNDS):
        if not iterates.group.size:
            break
        search = TrustRegionSearch(problem, iterates)
        search.run()
        ended, before = search.best, best[0, iterates.group]
        is_better = ended.value < before - 1e-14 * np.abs(ended.value)
        winners = _best_of_groups(ended.where(is_better))
        best[:, winners.group] = winners.value, winners.threshold, *winners.rates
        least = best[0, iterates.group]
        is_close = ended.value <= least + (0 if turn else _CLOSE) * np.abs(least)
        again = ended.where(is_better & is_close & search.neighbour_may_win)
        iterates = _either_side(again._replace(low=ends[0, again.group], high=ends[1, again.group]))
    return best.reshape(4, len(branches), count)


def _best_of_groups(iterates: Iterates) -> Iterates:
    ranked = iterates.where(np.argsort(iterates.value, kind="stable"))
    return ranked.where(np.unique(ranked.group, return_index=True)[1])


def _either_side(iterates: Iterates) -> Iterates:
    """Searches of the thresholds below and above each one's own, from the same rates."""
    keys = [iterates.group, iterates.threshold, *np.round(np.log(iterates.rates + 1e-300), 1)]
    iterates = iterates.where(np.unique(keys, axis=1, return_index=True)[1])
    below, above = iterates.threshold - 1, iterates.threshold + 1
    both = iterates._replace(high=below, threshold=below).joined(
        iterates._replace(low=above, threshold=above)
    )
    return both.where(both.low <= both.high)
