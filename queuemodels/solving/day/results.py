"""What planning or scoring a day returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from queuemodels.scenario.day import EXACT, STEADY

OFFERED_LOAD = "offered_load"  # in place of a day's own method, where it is too large for that


@dataclass(frozen=True)
class Period:
    """One period of a day. Its cost is per unit of time."""

    arrival_rate: float
    policy: Mapping[str, Any]
    cost: float
    measures: Mapping[str, float]


@dataclass(frozen=True)
class Shift:
    """``count`` servers who start together, ``start`` after the first period does."""

    start: float
    length: float
    count: int


@dataclass(frozen=True)
class DayPlan:
    """A roster and how it does. Times are in the scenario's unit."""

    periods: tuple[Period, ...]
    period: float
    planned_by: str  # "exact", "steady" or "offered_load"; or "", for a roster that was given
    scored_by: str
    missed: tuple[int, ...] = ()  # the periods that break a limit, counted from 0
    closings: int = 0
    overtime: float = 0.0  # the servers' time after all the closings, which the cost leaves out
    shifts: tuple[Shift, ...] = ()
    time_before_shifts: float = 0.0  # the ``server_time`` of the roster that they cover
    was_cut_short: bool = False
    steady: "DayPlan | None" = None  # the steady plan, scored as the day unfolds

    @property
    def servers(self) -> list[int]:
        return [period.policy["servers"] for period in self.periods]

    @property
    def server_time(self) -> float:
        return sum(self.servers) * self.period

    @property
    def cost(self) -> float:
        """Of the whole day."""
        return sum(period.cost for period in self.periods) * self.period

    @property
    def as_it_unfolds(self) -> "DayPlan":
        """Itself; or, where its figures are steady ones, the true ones if those are known."""
        is_checked = self.scored_by == STEADY and self.steady and self.steady.scored_by == EXACT
        return self.steady if is_checked and self.steady else self

    def overall(self, key: str) -> float:
        """A measure over all the periods, weighted by what it is a share or a mean of."""
        weights = [period.arrival_rate for period in self.periods]
        if key == "utilisation":
            weights = [float(servers) for servers in self.servers]
        elif key in ("mean_waiting", "mean_in_system"):
            weights = [float(servers > 0) for servers in self.servers]
        elif key == "mean_wait":
            weights = [p.arrival_rate * (1 - p.measures["p_blocked"]) for p in self.periods]
        total = sum(w * p.measures[key] for w, p in zip(weights, self.periods, strict=True))
        return total / sum(weights)

    def to_dict(self) -> dict[str, Any]:
        """The keys that a day adds to a solution's."""
        totals = ("cost", "server_time", "overtime", "planned_by", "scored_by")
        return {
            "day": [asdict(period) for period in self.periods],
            "day_totals": {key: getattr(self, key) for key in totals} | {"missed": [*self.missed]},
            **({"shifts": [asdict(shift) for shift in self.shifts]} if self.shifts else {}),
        }
