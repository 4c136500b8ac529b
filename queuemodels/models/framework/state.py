"""Steady states, and what some of them add: a number in the system, and a wait."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, TypeVar

import numpy as np

from queuemodels.models.framework.measures import NumberedMeasure, measure
from queuemodels.quantities.dimensions import NUMBER, SHARE_OF_TIME, TIME
from queuemodels.support.fields import Array, Domain, Number, Numeric

__all__ = ["CountedState", "SteadyState", "Values", "WaitingState", "measure"]

Values = Mapping[str, Any]
_Declared = TypeVar("_Declared")
_MOST_COUNTED = 10_000


class SteadyState(ABC):
    """A model's long-run behaviour, for inputs and policies that may be arrays.

    Measures are computed when read. They are NaN wherever there is no steady state.
    """

    @abstractmethod
    def __init__(self, system: Values, costs: Values, policy: Values) -> None: ...

    @classmethod
    def declared(cls, kind: type[_Declared]) -> dict[str, _Declared]:
        """The measures, or the numbered measures, in the order of their declarations."""
        return {
            name: member
            for owner in reversed(cls.__mro__)
            for name, member in vars(owner).items()
            if isinstance(member, kind)
        }


def _well_above_the_mean(measures: Mapping[str, float], largest_count: float) -> int:
    level = 1.5 * measures.get("mean_in_system", 5) + 1
    return int(max(min(level, largest_count - 1, _MOST_COUNTED), 0))


class CountedState(SteadyState):
    """A system that holds a number of jobs or machines. It declares ``mean_in_system``."""

    @abstractmethod
    def probabilities(self, size: int) -> Array:
        """P(n in the system) for n below ``size``, for a single scenario."""

    @abstractmethod
    def more_than(self, level: int) -> Numeric:
        """P(more than ``level`` in the system)."""

    tails = NumberedMeasure(
        "p_more_than_",
        Number("K", "More than", "", NUMBER, "A number present.", Domain(0, _MOST_COUNTED, True)),
        "Chance of more than {:,} in the system",
        SHARE_OF_TIME,
        lambda state, level: state.more_than(level),
        usual=_well_above_the_mean,
        memory_per_point=lambda level: 2 * level,
    )


class WaitingState(SteadyState):
    """A system in which the distribution of a job's wait is known."""

    share_error: ClassVar[float] = 1e-12  # in ``wait_within``

    @abstractmethod
    def wait_within(self, time: Numeric) -> Numeric:
        """P(wait ≤ ``time``), for times of 0 or more that broadcast against the state."""

    @abstractmethod
    def wait_percentile(self, share: float) -> Numeric:
        """The least time that this share of the jobs wait at most."""

    def short_of(self, share: float, time: float) -> Numeric:
        """``share`` less P(wait ≤ ``time``). Where that is far from 0, it may be understated."""
        return share - self.wait_within(time)

    def _percentile_excess(self, percent: int, bound: float) -> Numeric:
        if bound < 0:
            return 1.0
        short_by = self.short_of(percent / 100, bound)
        # A share that is right but for the method's error meets a limit from either side.
        short_by = short_by - np.clip(short_by, -self.share_error, self.share_error)
        return short_by / (1 - percent / 100)

    percentiles = NumberedMeasure(
        "wait_p",
        Number("K", "Percent of jobs", "", NUMBER, "How many stay within it.", Domain(1, 99, True)),
        "Wait that {}% stay within",
        TIME,
        lambda state, percent: state.wait_percentile(percent / 100),
        usual=lambda measures, largest_count: 95,
        memory_per_point=lambda percent: 200,
        excess=_percentile_excess,
    )
