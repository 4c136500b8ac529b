"""What a model declares."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from queuemodels.models.framework.inputs import Cost, Decision, Random
from queuemodels.models.framework.problem import Interval, Policy, Problem
from queuemodels.models.framework.state import (
    MAX_TAIL_LEVEL,
    Measure,
    SteadyState,
    Values,
    tail_key,
)
from queuemodels.support.fields import Array, Number, Numeric
from queuemodels.support.text import Units, plain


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
    def check(self, problem: Problem) -> None:
        """Raise if no policy in the problem's ranges has a steady state, or it is too large."""

    @abstractmethod
    def search(self, problem: Problem) -> Found | None:
        """The global optimum within the ranges and limits; None if nothing is feasible."""

    @abstractmethod
    def advice(self, policy: Policy, units: Units) -> str:
        """The policy as a sentence."""

    def default_ranges(self, system: Values, chosen: Mapping[str, Interval]) -> dict[str, Interval]:
        """Where to search. ``chosen`` is what the user fixed, with ±∞ for an end left open."""
        return {d.key: (d.domain.low, d.domain.high) for d in self.decisions}

    def search_grid(self, problem: Problem) -> dict[str, Array] | None:
        """Optima without limits for a grid of inputs (∞ where none), if that takes one call."""
        return None

    def notes(self, problem: Problem, policy: Policy) -> list[str]:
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
