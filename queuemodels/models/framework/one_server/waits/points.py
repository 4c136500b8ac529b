"""A grid of systems as a numbered list, from which any points can be taken."""

from dataclasses import fields
from typing import Any

import numpy as np

from queuemodels.distributions import Empirical, Family
from queuemodels.models.framework.problem import grid_shape
from queuemodels.models.framework.state import Values
from queuemodels.support.fields import Array


def systems_at(system: Values, numbers: Array) -> Values:
    """The systems at these places in the flattened grid, with inputs in the places' shape."""
    shape = grid_shape(system)
    if not shape:
        return system
    place = np.unravel_index(numbers, shape)

    def taken(value: Any) -> Any:
        if isinstance(value, Family) and not isinstance(value, Empirical):
            return value.changed(**changes) if (changes := of_family(value)) else value
        if not isinstance(value, np.ndarray):
            return value
        values = np.broadcast_to(value, shape)[place]
        # Transforms are quicker for one number than for an array of equal ones.
        return values.flat[0].item() if np.all(values == values.flat[0]) else values

    def of_family(family: Family) -> dict[str, Array]:
        given = {field.name: getattr(family, field.name) for field in fields(family)}
        return {key: taken(value) for key, value in given.items() if isinstance(value, np.ndarray)}

    return {key: taken(value) for key, value in system.items()}
