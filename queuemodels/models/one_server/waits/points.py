"""A grid of systems as a numbered list, from which any points can be taken."""

from typing import Any

import numpy as np

from queuemodels.distributions import Empirical, Family
from queuemodels.models.framework.outcome import grid_shape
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
            changes = {key: taken(part) for key, part in value.parameters().items()}
            # One that is the same everywhere keeps what it has cached.
            is_same = all(changes[key] is part for key, part in value.parameters().items())
            return value if is_same else value.changed(**changes)
        if not isinstance(value, np.ndarray):
            return value
        values = np.broadcast_to(value, shape)[place]
        # Transforms are quicker for one number than for an array of equal ones.
        return values.flat[0].item() if np.all(values == values.flat[0]) else values

    return {key: taken(value) for key, value in system.items()}
