"""What a simulation returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from queuemodels.solving import Solution
from queuemodels.support.fields import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Estimate:
    """A simulated value and its 95% interval.

    Attributes
    ----------
    mean
        The value.
    low, high
        The ends of the interval.

    Examples
    --------
    >>> 10.1 in qm.Estimate(10, 9.8, 10.2)
    True
    """

    mean: float
    low: float
    high: float

    def __contains__(self, value: float) -> bool:
        rounding = 1e-12 * abs(value)
        return self.low - rounding <= value <= self.high + rounding

    @property
    def precision(self) -> float:
        """The interval's half-width, relative to the value."""
        return (self.high - self.low) / (2 * abs(self.mean)) if self.mean else 0.0


@dataclass(frozen=True)
class SimulatedPeriod:
    """What became of one period's arrivals, over many runs of the whole day."""

    arrival_rate: float
    policy: Mapping[str, Any]
    measures: Mapping[str, Estimate]
    misses: tuple[str, ...]  # the limits that the whole interval breaks
    borderline: tuple[str, ...]  # those that the estimate breaks, but not its whole interval

    def to_dict(self) -> dict[str, Any]:
        flags = {"misses": list(self.misses), "borderline": list(self.borderline)}
        return asdict(self) | flags | {"misses_target": bool(self.misses)}


@dataclass(frozen=True)
class Simulation:
    """What a run saw. ``api.results.Simulation`` describes each field."""

    policy: Mapping[str, Any]
    cost: Estimate
    measures: Mapping[str, Estimate]
    customers: int
    seconds: float
    wait_percentiles: Mapping[str, float]
    wait_distribution: tuple[tuple[float, float], ...]
    time_cap_hit: bool
    intervals_in_doubt: bool
    notes: tuple[str, ...]
    day: tuple[SimulatedPeriod, ...] = ()
    _solution: Solution | None = field(default=None, compare=False, kw_only=True)

    def to_dict(self) -> dict[str, Any]:
        """What ``queuemodels simulate --json`` prints."""
        stored = asdict(replace(self, _solution=None)) | {"notes": list(self.notes)}
        del stored["wait_distribution"], stored["_solution"], stored["day"]
        return stored | ({"day": [period.to_dict() for period in self.day]} if self.day else {})

    def to_frame(self) -> "pd.DataFrame":
        """The cost and each measure, with the ends of its interval."""
        import pandas as pd

        estimates = {"cost": self.cost, **self.measures}
        return pd.DataFrame([{"key": key, **asdict(value)} for key, value in estimates.items()])


@dataclass(frozen=True, eq=False)
class SamplePath:
    """From each time on, the state (an index into its labels) and the levels drawn."""

    times: Array
    states: Array
    state_labels: tuple[str, ...]
    levels: Mapping[str, Array]
    levels_are_ages: bool  # ages grow between changes, and are NaN while a machine is down
