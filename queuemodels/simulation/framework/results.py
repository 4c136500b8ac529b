"""What a simulation returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from queuemodels.support.fields import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Estimate:
    """A simulated value and its 95% interval."""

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
class Simulation:
    policy: Mapping[str, Any]
    cost: Estimate
    measures: Mapping[str, Estimate]
    customers: int  # completed services or replacements
    seconds: float  # without compiling
    wait_percentiles: Mapping[str, float]
    wait_distribution: tuple[tuple[float, float], ...]  # (wait, share who waited at most that)
    time_cap_hit: bool
    intervals_in_doubt: bool  # the cap came too soon for them to be trusted; a note says why
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """What ``queuemodels simulate --json`` prints."""
        stored = asdict(self) | {"notes": list(self.notes)}
        del stored["wait_distribution"]
        return stored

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
