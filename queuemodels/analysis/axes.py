"""The values that an axis takes, and sensible ranges for one."""

from collections.abc import Sequence

import numpy as np

from queuemodels.errors import InputError
from queuemodels.models.framework.outcome import Outcome
from queuemodels.scenario.core import find_parameter, model_of
from queuemodels.scenario.parameters import Parameter, with_values
from queuemodels.solving import Solution, numeric_policy
from queuemodels.support.fields import Array

MAX_SIDE = 250
MAX_POINTS = MAX_SIDE**2
_ROUND_FACTORS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_STEEP = 1.5  # times the least cost


def check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"The grid has {points:,} points, and the limit is {MAX_POINTS:,} "
            f"({MAX_SIDE}×{MAX_SIDE}). Use fewer points."
        )


def axis_values(parameter: Parameter, low: float, high: float, count: int) -> Array:
    """Up to ``count`` evenly spaced values; whole numbers, each once, for a whole-number axis."""
    for end in (low, high):
        parameter.domain.check(end, parameter.key)
    if low > high:
        raise InputError(
            f"The range of {parameter.key} is reversed ({low:g} to {high:g}). Put the lower end "
            "first."
        )
    if count < 1 or (low == high) != (count == 1):
        raise InputError(
            f"The range of {parameter.key} is empty ({count} points from {low:g} to {high:g}). "
            "Give two different ends and at least 2 points."
        )
    check_size(count)
    values = np.linspace(low, high, count)
    return np.unique(np.round(values).astype(int)) if parameter.domain.integer else values


def round_levels(
    values: Array, count: int, whole: bool = False, factors: Sequence[float] = _ROUND_FACTORS
) -> Array:
    """``count`` evenly spaced round numbers that start above the least value and span the rest."""
    low, high = float(values.min()), float(values.max())
    rough = (high - low if high - low > 1e-6 * abs(high) else abs(high) or 1) / (count + 0.5)
    power = 10.0 ** np.floor(np.log10(rough))
    step = power * next(factor for factor in factors if factor * power >= rough)
    step = max(step, 1) if whole else step
    levels = step * (np.floor(low / step) + np.arange(1, count + 1))
    return np.array([float(f"{level:.12g}") for level in levels])


def current_value(solution: Solution, parameter: Parameter) -> float:
    if parameter.decision:
        return numeric_policy(solution)[parameter.decision]
    assert parameter.value is not None
    return parameter.value


def along(solution: Solution, key: str, values: Array) -> Outcome:
    """The outcome as one number varies and the policy is otherwise kept."""
    scenario = solution.scenario
    system, costs, policy = with_values(scenario.system, scenario.costs, {key: values})
    return Outcome(model_of(scenario), system, costs, {**numeric_policy(solution), **policy})


def usual_range(solution: Solution, key: str) -> tuple[float, float]:
    """A range around the current value that shows how the cost behaves."""
    scenario = solution.scenario
    parameter, model = find_parameter(scenario, key), model_of(scenario)
    value, domain = current_value(solution, parameter), parameter.domain
    if value == 0 or np.isinf(value):
        value = model.usual_size(scenario.system, key)
        return _rounded(parameter, domain.low if domain.low == 0 else value / 4, 2 * value)
    if parameter.decision and domain.integer:
        high = min(max(3 * value, 12), domain.high, model.largest_count(scenario.system))
        low = _foot_of_the_wall(solution, parameter, value)
        return low, high if low == domain.low else min(high, value + 3 * (value - low))
    if parameter.decision:
        return _rounded(parameter, value / 4, 3 * value)
    factors = np.array([2.0, 2.5, 3.0, 3.5])
    # Reach just past the edge of stability if it is near, so that the chart shows where it is.
    beyond = np.isnan(along(solution, key, domain.clip(value * factors))["cost"] + 0 * factors)
    return _rounded(parameter, value / 4, value * factors[beyond.argmax()])


def _foot_of_the_wall(solution: Solution, parameter: Parameter, value: float) -> float:
    """Where the cost soars, if that is just below a large count; or else the least count."""
    below = (value - 2 ** np.arange(2, np.log2(value / 2))).astype(int)
    if below.size:
        is_steep = ~(along(solution, parameter.key, below)["cost"] < _STEEP * solution.cost)
        if is_steep.any():
            return float(max(below[is_steep.argmax()], parameter.domain.low))
    return parameter.domain.low


def _rounded(parameter: Parameter, low: float, high: float) -> tuple[float, float]:
    high = max(high, low + 4) if parameter.domain.integer else high
    low, high = (float(parameter.domain.clip(float(f"{end:.2g}"))) for end in (low, high))
    return low, high
