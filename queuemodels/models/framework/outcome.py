"""The cost and the measures of a policy."""

import numpy as np

from queuemodels.distributions import Family
from queuemodels.models.framework.declarations import Declarations
from queuemodels.models.framework.state import Values
from queuemodels.support.fields import Numeric

Policy = dict[str, float]
Interval = tuple[float, float]


class Outcome:
    """The cost and measures of one policy, or of a grid of them; NaN where there are none."""

    @np.errstate(all="ignore")
    def __init__(self, model: Declarations, system: Values, costs: Values, policy: Values) -> None:
        system, costs = model.completed(system, costs)
        self.model, self.system, self.costs, self.policy = model, system, costs, policy
        self.state = model.state(system, costs, policy)

    @np.errstate(all="ignore")
    def cost_parts(self) -> dict[str, Numeric]:
        divisor = self.model.cost_divisor(self.system)
        return {c.key: self.costs[c.key] / divisor * self[c.per] for c in self.model.costs}

    @np.errstate(all="ignore")
    def __getitem__(self, key: str) -> Numeric:
        if key == "cost":
            return sum(self.cost_parts().values())
        if key in self.policy:
            return self.policy[key]
        return self.model.measure(key).formula(self.state)

    @np.errstate(all="ignore")
    def breach(self, key: str, side: int, bound: float) -> Numeric:
        """By what share the limit side·(value − bound) ≤ 0 is broken; NaN with no steady state."""
        measure = self.model.measure(key)
        if measure.family and measure.family.excess and (side > 0 or bound > 0):
            return side * measure.family.excess(self.state, measure.number, bound)
        share = side * (self[key] - bound) / (abs(bound) or 1)
        if not measure.may_lack_value:
            return share
        # What never happens breaks no limit, and what never ends breaks every maximum.
        return np.nan_to_num(share, nan=-1, posinf=1, neginf=-1) + 0 * self["cost"]


def grid_shape(values: Values) -> tuple[int, ...]:
    """The shape that the numbers and distribution parameters in ``values`` broadcast to."""
    shapes: list[tuple[int, ...]] = []
    for value in values.values():
        if isinstance(value, Family):
            names = ["mean", *(number.key for number in value.numbers)]
            shapes += [np.shape(getattr(value, name)) for name in names]
        else:
            shapes.append(np.shape(value))
    return np.broadcast_shapes(*shapes)
