"""A problem whose inputs are a grid, as a flat list of points that can be picked from."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from queuemodels.distributions import Family
from queuemodels.models.framework.base import Problem
from queuemodels.support.fields import Array


def whole_shape(problem: Problem) -> tuple[int, ...]:
    """The shape that the inputs and the ends of the ranges span."""
    ends = [np.shape(end) for pair in problem.ranges.values() for end in pair]
    return np.broadcast_shapes(problem.shape, *ends)


def flattened(problem: Problem) -> Problem:
    """The problem with each array spread over the whole grid, along one axis."""
    shape = whole_shape(problem)
    return _with_arrays(problem, lambda values: np.broadcast_to(values, shape).ravel())


def at_points(flat: Problem, points: Array) -> Problem:
    return _with_arrays(flat, lambda values: values[points])


def _with_arrays(problem: Problem, change: Callable[[Array], Array]) -> Problem:
    def changed(value: Any) -> Any:
        if isinstance(value, Family):
            parts = {k: v for k, v in vars(value).items() if k in _number_keys(value)}
            arrays = {key: change(part) for key, part in parts.items() if _is_array(part)}
            return replace(value, **arrays) if arrays else value
        return change(value) if _is_array(value) else value

    return replace(
        problem,
        system={key: changed(value) for key, value in problem.system.items()},
        costs={key: changed(value) for key, value in problem.costs.items()},
        ranges={key: (changed(low), changed(high)) for key, (low, high) in problem.ranges.items()},
    )


def _number_keys(family: Family) -> set[str]:
    # A family without a mean of its own is stretched by a factor.
    return {"factor", *(number.key for number in family.numbers)}


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.ndim > 0
