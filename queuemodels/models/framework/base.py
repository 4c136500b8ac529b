"""A search problem, and the model that solves it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from queuemodels.errors import Offer
from queuemodels.models.framework.declarations import Declarations
from queuemodels.models.framework.outcome import Interval, Outcome, Policy, grid_shape
from queuemodels.models.framework.state import Values
from queuemodels.models.framework.watch import Watch
from queuemodels.support.fields import Array, Numeric

# A measure that equals its limit but for rounding meets it.
_LIMIT_ROUNDING = 1e-12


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


class Found(NamedTuple):
    policy: Policy
    gap: float | None = None  # proven relative distance from the optimum, where there is one
    runner_up: Policy | None = None  # the best of another kind, if the search found it on its way


@dataclass(frozen=True)
class Alternative:
    """What a sensible operator might do instead of the answer, priced."""

    key: str
    label: str
    policy: Mapping[str, Any]
    cost: float
    meets_limits: bool = True
    # Ends "22% less than …". The answer's sentence uses the first; the JSON lists all with one.
    compared_as: str = ""
    note: str = ""
    offer: Offer | None = None


class Model(Declarations, ABC):
    """What a model adds to its declarations: a search, and what to say about the result."""

    watch: ClassVar[Watch] = Watch()  # what its Watch tab shows

    @abstractmethod
    def check(self, problem: Problem) -> None:
        """Raise if no policy in the problem's ranges has a steady state, or it is too large."""

    @abstractmethod
    def search(self, problem: Problem) -> Found | None:
        """The global optimum within the ranges and limits; None if nothing is feasible."""

    @abstractmethod
    def advice(self, policy: Policy) -> str:
        """The policy as a sentence."""

    def default_ranges(self, system: Values, chosen: Mapping[str, Interval]) -> dict[str, Interval]:
        """Where to search. ``chosen`` is what the user fixed, with ±∞ for an end left open."""
        return {d.key: (d.domain.low, d.domain.high) for d in self.decisions}

    def search_grid(self, problem: Problem) -> dict[str, Array] | None:
        """Optima without limits for a grid of inputs, if that takes one call.

        Where there is none, a decision is ∞; or NaN, if it may be "never".
        """
        return None

    def search_each(self, problem: Problem) -> list[Found | None]:
        """``search`` for each point of one axis of inputs, by ``search_grid``; empty without that.

        None stands for a point that is left to ``search`` itself, which may refuse it.
        """
        grid = self.search_grid(problem)
        if grid is None:
            return []
        is_found = np.ones(problem.shape, bool)
        for d in self.decisions:
            is_found &= ~np.isnan(grid[d.key]) if d.may_be_never else np.isfinite(grid[d.key])
        values = {d.key: np.broadcast_to(grid[d.key], problem.shape) for d in self.decisions}
        return [
            Found({key: float(x[point]) for key, x in values.items()}) if is_found[point] else None
            for point in range(len(is_found))
        ]

    def notes(self, problem: Problem, policy: Policy) -> list[str]:
        return []

    def alternatives(self, problem: Problem, found: Found) -> list[Alternative]:
        return []

    def cost_caveat(self, problem: Problem, policy: Policy) -> str:
        """A sentence in place of "That costs …", where the long-run cost would mislead."""
        return ""
