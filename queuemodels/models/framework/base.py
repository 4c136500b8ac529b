"""What a model declares, and the optimisation problem that it is asked to solve."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

import numpy as np

from queuemodels.distributions import Family
from queuemodels.models.framework.inputs import Cost, Decision, Random
from queuemodels.models.framework.state import (
    MAX_TAIL_LEVEL,
    Measure,
    SteadyState,
    Values,
    tail_key,
)
from queuemodels.support.fields import Array, Number, Numeric
from queuemodels.support.text import Units, plain

Policy = dict[str, float]
Interval = tuple[float, float]

# A measure that equals its limit but for rounding meets it.
_LIMIT_ROUNDING = 1e-12


@dataclass(frozen=True)
class Guide:
    """A model in words, for the overview, its page and its report."""

    title: str
    short_title: str
    situation: str
    question: str
    source: str
    diagram: tuple[tuple[str, str], ...]  # a cycle of (state, what ends it)
    assumptions: tuple[str, ...]
    formulas: tuple[tuple[str, str], ...]  # (caption, LaTeX)


class Found(NamedTuple):
    policy: Policy
    gap: float | None = None  # proven relative distance from the optimum, where there is one


class Model(ABC):
    key: ClassVar[str]
    order: ClassVar[int]
    guide: ClassVar[Guide]
    system: ClassVar[tuple[Number | Random, ...]]
    costs: ClassVar[tuple[Cost, ...]]
    decisions: ClassVar[tuple[Decision, ...]]
    state: ClassVar[type[SteadyState]]
    shares: ClassVar[tuple[str, ...]]  # the measures that split time between states
    headline: ClassVar[tuple[str, ...]]
    surface_axes: ClassVar[tuple[str, str]]
    cost_unit: ClassVar[str] = "{currency} per {time}"
    counted: ClassVar[str] = "Jobs in the system"
    default_time_unit: ClassVar[str] = ""
    no_value: ClassVar[str] = "Unstable"  # what a point without a steady state is called

    @abstractmethod
    def check(self, problem: "Problem") -> None:
        """Raise if no policy in the problem's ranges has a steady state, or it is too large."""

    @abstractmethod
    def search(self, problem: "Problem") -> Found | None:
        """The global optimum within the ranges and limits; None if nothing is feasible."""

    @abstractmethod
    def advice(self, policy: Policy, units: Units) -> str:
        """The policy as a sentence."""

    def default_ranges(self, system: Values, chosen: Mapping[str, Interval]) -> dict[str, Interval]:
        """Where to search. ``chosen`` is what the user fixed, with ±∞ for an end left open."""
        return {d.key: (d.domain.low, d.domain.high) for d in self.decisions}

    def search_grid(self, problem: "Problem") -> dict[str, Array] | None:
        """Optima without limits for a grid of inputs (∞ where none), if that takes one call."""
        return None

    def notes(self, problem: "Problem", policy: Policy) -> list[str]:
        return []

    def usual_size(self, system: Values, key: str) -> float:
        """A natural size for the number ``key``, for when its own value is 0 or "never"."""
        return 1.0

    def cost_divisor(self, system: Values) -> Numeric:
        return 1

    def largest_count(self, system: Values) -> float:
        """The most that can be in the system."""
        return np.inf

    def memory_per_point(self, system: Values, policy: Values) -> int:
        """Roughly how many numbers one grid point needs at once, so that grids can be split."""
        return 1

    def measure_keys(self, system: Values, mean_count: float) -> list[str]:
        """The measures to offer, with the chance of well over ``mean_count`` in the system."""
        keys = list(self.state.measures())
        level = min(1.5 * mean_count + 1, self.largest_count(system) - 1, MAX_TAIL_LEVEL)
        return [*keys[:4], tail_key(int(level)), *keys[4:]]

    def describe(self, policy: Values) -> str:
        """A policy in symbols: "N = 2, μ₁ = 3.06"."""
        return ", ".join(
            f"{d.symbol} = {plain(policy[d.key])}" for d in self.decisions if d.key in policy
        )

    def measure(self, key: object, where: str = "") -> Measure:
        """A measure by name; the cost counts as one."""
        if key == "cost":
            return Measure("cost", "Cost", self.cost_unit, lambda state: np.nan)
        return self.state.find_measure(key, where)


class Outcome:
    """The cost and measures of one policy, or of a grid of them; NaN where there are none."""

    @np.errstate(all="ignore")
    def __init__(self, model: Model, system: Values, costs: Values, policy: Values) -> None:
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


@dataclass(frozen=True)
class Problem:
    """Minimise ``sign`` times ``goal`` over the ranges, keeping measures within the limits."""

    model: Model
    system: Values
    costs: Values
    ranges: Mapping[str, Interval]  # a held decision has equal ends
    limits: Mapping[str, Interval] = field(default_factory=dict)
    capped: frozenset[str] = frozenset()  # decisions whose upper end the user chose
    goal: str = "cost"
    sign: int = 1

    @property
    def is_plain(self) -> bool:
        """Whether this is simply the least cost, with no limits."""
        return self.goal == "cost" and self.sign == 1 and not self.limits

    def is_free(self, key: str) -> bool:
        return bool(np.any(self.ranges[key][0] < self.ranges[key][1]))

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
        values = {key: outcome[key] for key in {self.goal, *self.limits}}
        broken = [side * (values[key] - at) / (abs(at) or 1) for key, side, at in self.bounds()]
        shape = np.broadcast(0, *policy.values()).shape
        objective, *violations = (
            np.broadcast_to(np.fmin(value, np.inf), shape)
            for value in (self.sign * values[self.goal], *broken)
        )
        return objective, violations

    def meets_limits(self, outcome: Outcome) -> Numeric:
        met = True
        for key, side, bound in self.bounds():
            met = met & (side * (outcome[key] - bound) <= 0)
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
