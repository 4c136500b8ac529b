"""The outcome of a policy, and the optimisation problem that a model is asked to solve."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from queuemodels.distributions import Family
from queuemodels.models.framework.state import Values
from queuemodels.support.fields import Array, Numeric

if TYPE_CHECKING:
    from queuemodels.models.framework.base import Model

Policy = dict[str, float]
Interval = tuple[float, float]

# A measure that equals its limit but for rounding meets it.
_LIMIT_ROUNDING = 1e-12


class Outcome:
    """The cost and measures of one policy, or of a grid of them; NaN where there are none."""

    @np.errstate(all="ignore")
    def __init__(self, model: "Model", system: Values, costs: Values, policy: Values) -> None:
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


@dataclass(frozen=True)
class Problem:
    """Minimise ``sign`` times ``goal`` over the ranges, keeping measures within the limits."""

    model: "Model"
    system: Values
    costs: Values
    ranges: Mapping[str, Interval]  # a held decision has equal ends
    limits: Mapping[str, Interval] = field(default_factory=dict)
    capped: frozenset[str] = frozenset()  # decisions whose upper end the user chose
    goal: str = "cost"
    sign: int = 1
    floored: frozenset[str] = frozenset()  # decisions whose lower end the user chose

    @property
    def seeks_least_cost(self) -> bool:
        return self.goal == "cost" and self.sign == 1

    @property
    def is_plain(self) -> bool:
        """Whether this is simply the least cost, with no limits."""
        return self.seeks_least_cost and not self.limits

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the grid that the inputs span; () for a single scenario."""
        return np.broadcast_shapes(grid_shape(self.system), grid_shape(self.costs))

    def is_free(self, key: str) -> bool:
        return bool(np.any(self.ranges[key][0] < self.ranges[key][1]))

    def narrowed(self, **ranges: Interval) -> "Problem":
        """The same problem, with other ranges for these decisions."""
        return replace(self, ranges={**self.ranges, **ranges})

    def bounds(self) -> list[tuple[str, int, float]]:
        """Each finite end of each limit, as (measure, side, bound): side·(value − bound) ≤ 0."""
        return [
            (key, side, bound + side * _LIMIT_ROUNDING * abs(bound))
            for key, ends in self.limits.items()
            for side, bound in zip((-1, 1), ends, strict=True)
            if np.isfinite(bound)
        ]

    def outcome(self, policy: Values) -> Outcome:
        return Outcome(self.model, self.system, self.costs, policy)

    def assess(self, policy: Values) -> tuple[Array, list[Array]]:
        """The objective, and by what share each limit is broken; ∞ without a steady state."""
        outcome = self.outcome(policy)
        goal = self.sign * outcome[self.goal]
        broken = [outcome.breach(*bound) for bound in self.bounds()]
        shape = np.broadcast(0, *policy.values()).shape
        objective, *violations = (
            np.broadcast_to(np.fmin(value, np.inf), shape)
            for value in (np.where(goal == -np.inf, np.inf, goal), *broken)
        )
        return objective, violations

    def meets_limits(self, outcome: Outcome) -> Numeric:
        met = True
        for bound in self.bounds():
            met = met & (outcome.breach(*bound) <= 0)
        return met

    def feasible_objective(self, policy: Values) -> Array:
        objective, violations = self.assess(policy)
        for violation in violations:
            objective = np.where(violation <= 0, objective, np.inf)
        return objective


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
