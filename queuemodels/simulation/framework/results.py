"""What a simulation returns."""

from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from queuemodels.errors import InputError
from queuemodels.solving import Solution
from queuemodels.support.fields import Array
from queuemodels.support.notebook import Displayed, Summary, plotly_figure

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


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


@dataclass(frozen=True, repr=False)
class Simulation(Displayed):
    """What a run saw.

    Attributes
    ----------
    policy
        The policy that was run.
    cost, measures
        Each an ``Estimate``.
    customers
        The services or replacements completed.
    seconds
        How long the run took, without compiling.
    wait_percentiles
        The waits ``"p50"`` to ``"p99"``, where anything waits.
    wait_distribution
        Pairs of a wait and the share who waited at most that.
    time_cap_hit
        Whether the run ended before it reached the precision.
    intervals_in_doubt
        Whether it ended too soon for the intervals to be trusted.
    notes
        Why, if so, and how the day's plan fared.
    day
        If the scenario has a day, each period's ``measures`` over many whole days, and the limits
        that it ``misses``.

    Examples
    --------
    >>> run = qm.simulate(qm.preset("startup"))
    >>> round(run.cost.mean, -1), run.time_cap_hit
    (100.0, False)
    >>> figure = run.plot("cost")
    """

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

    def plot(self, view: str | None = None) -> "Figure":
        """A Plotly figure: the ``"day"``, the ``"wait"``, the ``"cost"`` or a ``"path"``."""
        from queuemodels.charts.results import simulation_chart

        if self._solution is None:
            raise InputError("Only a simulation that simulate returned can be drawn.")
        return plotly_figure(simulation_chart(self, self._solution, view).figure)

    def _essentials(self) -> Mapping[str, object]:
        return {"policy": self.policy, "cost": asdict(self.cost), "customers": self.customers}

    def _summary(self) -> Summary:
        exact, rows = self._solution, []
        for key, estimate in {"cost": self.cost, **self.measures}.items():
            rows.append((key, exact.measure(key) if exact else None, *astuple(estimate)))
        headline = f"Simulated {self.customers:,} completions in {self.seconds:.2f} s"
        return Summary(headline, ["", "Exact", "Simulated", "95% from", "to"], rows, self.notes)


@dataclass(frozen=True, eq=False)
class SamplePath:
    """From each time on, the state (an index into its labels) and the levels drawn."""

    times: Array
    states: Array
    state_labels: tuple[str, ...]
    levels: Mapping[str, Array]
    levels_are_ages: bool  # ages grow between changes, and are NaN while a machine is down
