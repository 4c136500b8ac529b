"""What a simulator declares, and the record that its loop writes to."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from queuemodels.models.framework.state import Values
from queuemodels.support.fields import Array, Numeric

WAIT_BINS, BINS_PER_DECADE = 40_000, 2_000
PATH_COLUMNS = 4  # time, state, level and second level; the totals so far follow them

_SHARED_TOTALS = (
    "area",  # ∫ number in the system
    "waited",
    "served",  # completed services or replacements
    "events",
)
_WORKING = [
    ("wait_counts", float, WAIT_BINS),
    ("wait_sums", float, WAIT_BINS),
    # Kept from one call to the next.
    ("clock", float),
    ("state", int),
    ("present", int),
    ("head", int),  # where the oldest job is, in a ring of arrival times
    ("next_arrival", float),
    ("path_rows", int),
    ("path_start", float),  # before this time, the path keeps only a few rows
    ("path_end", float),
    ("path_gap", float),  # changes within this time of each other share a row
    ("next_row_after", float),
    ("wait_unit", float),  # the middle of the wait bins
    ("stop", bool),  # set from another thread
    ("overflow", bool),
    ("undeclared_state", bool),
]


class Path(NamedTuple):
    rows: Array  # none, unless a path is kept
    totals: Array  # the log's own, seen as plain numbers, so that a loop can copy them


class Simulator(ABC):
    """One run of one scenario, cut into cycles whose totals are independent, or nearly so.

    Of the measures that it can estimate, a run reports those that the model has.
    """

    # A name for each state number that the loop uses. A measure's key makes it estimate that share.
    states: ClassVar[tuple[str, ...]]
    counts: ClassVar[tuple[str, ...]] = ()  # further totals that the loop adds to in the log
    level_names: ClassVar[tuple[str, ...]]  # the one or two levels that the sample path follows
    levels_are_ages: ClassVar[bool] = False
    # Besides the cost, the measure that must have settled before a run may end.
    watched: ClassVar[str] = "cost"

    def __init__(
        self,
        system: Values,
        policy: Values,
        rng: np.random.Generator,
        arrivals: np.random.Generator | None = None,
    ) -> None:
        """With a stream of their own, ``arrivals`` or lifetimes are the same under any policy."""
        self.system, self.policy, self.rng = system, policy, rng
        self.arrivals = arrivals or rng
        sums = [(name, float) for name in (*_SHARED_TOTALS, *self.counts)]
        totals: list[Any] = [("time_in", float, (len(self.states),)), *sums]
        self.totals_type = np.dtype(totals)
        self.logs = np.zeros(1, np.dtype([*totals, *_WORKING], align=True))
        self.log: Any = self.logs[0]
        self.keep_path(rows=0)
        self.prepare()

    def keep_path(self, rows: int, start: float = 0, end: float = np.inf, gap: float = 0) -> None:
        """Have the loop write its changes from ``start`` on, and stop after ``end`` or ``rows``."""
        totals = self.logs.view(np.uint8)[: self.totals_type.itemsize].view(float)
        self.path = Path(np.zeros((rows, PATH_COLUMNS + len(totals))), totals)
        self.log["path_start"], self.log["path_end"], self.log["path_gap"] = start, end, gap

    @abstractmethod
    def prepare(self) -> None:
        """Pack the inputs for the compiled loop, and set ``log["wait_unit"]`` if it notes waits."""

    @abstractmethod
    def run(self, cycles: int) -> None:
        """Add this many cycles to the log. With 0, only compile."""

    def warm_up(self) -> None:  # noqa: B027
        """Reach the point at which cycles start. What this logs is thrown away."""

    def start_new(self) -> None:  # noqa: B027
        """In place of ``warm_up``, for a run that is watched from an empty line or new parts."""

    def rare_events(self) -> dict[str, str]:
        """Totals that must be seen often before an interval can be trusted, with their names."""
        return {}

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        """For each measure that is a long-run rate, each batch's total, to divide by its time."""
        return dict(zip(self.states, totals["time_in"].T, strict=True))

    def ratios(self, totals: Array, time: Array) -> dict[str, tuple[Array, Array]]:
        """For each other measure, the two totals of which it is the ratio."""
        return {}

    def cost_totals(
        self, totals: Array, time: Array, prices: Mapping[str, float]
    ) -> tuple[Array, Array]:
        """Each batch's spending and time, given a price for each measure or decision."""
        amounts = {key: value * time for key, value in self.policy.items() if key in prices}
        amounts |= self.per_time(totals, time)
        return sum((price * amounts[key] for key, price in prices.items()), 0 * time), time

    def shortfalls(self, totals: Array, time: Array) -> dict[str, float]:
        """By how much measures may be too low, because of times too rare for the run to draw."""
        return {}


class CountingSimulator(Simulator):
    """A loop that keeps ``log.present`` up to date, and notes each wait."""

    level_names: ClassVar[tuple[str, ...]] = ("Jobs in the system",)
    watched = "mean_in_system"

    def per_time(self, totals: Array, time: Array) -> dict[str, Numeric]:
        counted = {"mean_in_system": totals["area"], "mean_waiting": totals["waited"]}
        return counted | super().per_time(totals, time)

    def ratios(self, totals: Array, time: Array) -> dict[str, tuple[Array, Array]]:
        return {
            "mean_time_in_system": (totals["area"], totals["served"]),
            "mean_wait": (totals["waited"], totals["served"]),
        }
