"""How exactly a policy must be followed: what it rounds to, and what is nearly as good."""

import math
from itertools import product

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.inputs import Decision
from queuemodels.models.framework.outcome import Interval, Policy
from queuemodels.quantities.units import Scale
from queuemodels.support.fields import Array

NEAR_OPTIMAL = 0.01
_ROUNDING_COST = 5e-4  # the share by which rounding may change the cost
_FULL_DIGITS, _MOST_DIGITS = 4, 9
_REACH = 4  # the range is looked for from a quarter of the optimum to four times it


@np.errstate(all="ignore")
def rounded_policy(problem: Problem, policy: Policy) -> Policy:
    """The policy in the fewest digits that cost the same and keep to its limits and jumps."""
    model = problem.model
    keys = [
        d.key
        for d in model.decisions
        if not d.domain.integer
        and 0 < policy[d.key] < math.inf
        and not model.is_before_a_jump(d.key, policy[d.key])
    ]
    if not keys:
        return policy
    cost = float(problem.outcome(policy)["cost"])
    # Nearly always a few digits do, and limits on waits are slow to check.
    for some_digits in (range(2, 5), range(5, _MOST_DIGITS + 1)):
        trials = [
            dict(zip(keys, values, strict=True))
            for digits in some_digits
            for values in product(*(_roundings(problem, key, policy[key], digits) for key in keys))
        ]
        together = policy | {key: np.array([trial[key] for trial in trials]) for key in keys}
        costs = problem.feasible_objective(together) if trials else np.zeros(0)
        for at in np.flatnonzero(np.abs(costs - cost) <= _ROUNDING_COST * cost):
            if not any(model.jumps_between(key, policy[key], trials[at][key]) for key in keys):
                return policy | trials[at]
    return policy


def _roundings(problem: Problem, key: str, value: float, digits: int) -> list[float]:
    """The round numbers on either side, the nearer first, as stored values."""
    scale, (low, high) = problem.model.scale(key, value), problem.ranges[key]
    if low == high or not problem.model.units.is_real:  # the user's own value, or a paper's
        digits = max(digits, _FULL_DIGITS)
    shown = scale.shown(value)
    size = math.floor(math.log10(shown)) + 1
    step = 10.0 ** (size - max(digits, min(size, 3)))  # 266 days is not rounded to 270
    steps = round(shown / step, 6)
    sides = sorted({math.floor(steps), math.ceil(steps)}, key=lambda side: abs(side - steps))
    values = [scale.stored(float(f"{side * step:.12g}")) for side in sides]
    return [x for x in values if low == high or low <= x <= high]


@np.errstate(all="ignore")
def near_optimal_range(
    problem: Problem, policy: Policy, decision: Decision, cost: float
) -> Interval | None:
    """Round values around the optimum that keep to the limits and cost at most 1% more.

    The other decisions stay as they are. The upper end is ∞ if "never" is as good.
    """
    key, value = decision.key, policy[decision.key]
    if not 0 < value < math.inf:
        return None
    if decision.domain.integer:
        values = _whole_numbers_around(value)
    else:
        values = _round_numbers_around(value, problem.model.scale(key, value))
    low, high = problem.ranges[key]
    values = np.unique([value, *values, *([math.inf] if decision.may_be_never else [])])
    values = values[(low <= values) & (values <= high)]
    values = values.astype(int) if decision.domain.integer else values
    is_near = problem.outcome(policy | {key: values})["cost"] <= cost * (1 + NEAR_OPTIMAL)
    if problem.limits and is_near.any():
        is_near[is_near] = problem.meets_limits(problem.outcome(policy | {key: values[is_near]}))
    first = last = int(np.searchsorted(values, value))
    while first > 0 and is_near[first - 1]:
        first -= 1
    while last + 1 < len(values) and is_near[last + 1]:
        last += 1
    return (float(values[first]), float(values[last])) if first < last else None


def _whole_numbers_around(value: float) -> Array:
    steps = np.round(np.append(np.arange(1, 20), np.geomspace(20, 20 + _REACH * value, 30)))
    values = np.append(value - steps, value + steps)
    return values[(values >= 1) & (values <= _REACH * value + 10)]


def _round_numbers_around(value: float, scale: Scale) -> Array:
    """Those of two digits, as they are shown."""
    shown = scale.shown(value)
    power = math.floor(math.log10(shown))
    numbers = np.outer(10.0 ** np.arange(power - 2, power + 1), np.arange(10, 100)).ravel()
    numbers = numbers[(shown / _REACH <= numbers) & (numbers <= shown * _REACH)]
    return np.array([scale.stored(float(f"{number:.2g}")) for number in numbers])
