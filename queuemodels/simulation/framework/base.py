"""What a simulator declares, and the record that its loop writes to."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from queuemodels.models.framework.state import Values
from queuemodels.support.fields import Array, Numeric

WAIT_BINS, BINS_PER_DECADE = 6000, 300

TOTALS = np.dtype(
    [
        ("time_in", float, 5),  # by state, in the order of the model's shares
        ("area", float),  # ∫ number in the system
        ("waited", float),
        ("served", float),
        ("switch_ons", float),
        ("failures", float),
        ("planned", float),
        ("events", float),
    ]
)
LOG = np.dtype(
    [
        *TOTALS.descr,
        ("wait_counts", float, WAIT_BINS),
        ("wait_sums", float, WAIT_BINS),
        # Kept from one call to the next.
        ("clock", float),
        ("state", int),
        ("present", int),
        ("head", int),  # where the oldest job is, in a ring of arrival times
        ("next_arrival", float),
        ("path_rows", int),
        ("wait_unit", float),  # the middle of the wait bins
        ("stop", bool),  # set from another thread
        ("overflow", bool),
    ],
    align=True,
)


class Simulator(ABC):
    """One run of one scenario, cut into cycles whose totals are independent, or nearly so."""

    level_names: ClassVar[tuple[str, ...]] = ("Jobs in the system",)
    levels_are_ages: ClassVar[bool] = False

    def __init__(self, system: Values, policy: Values, rng: np.random.Generator) -> None:
        self.system, self.policy, self.rng = system, policy, rng
        self.logs = np.zeros(1, LOG)
        self.log: Any = self.logs[0]
        self.path = np.zeros((0, 4))  # rows of (time, state, level, second level)
        self.prepare()

    @abstractmethod
    def prepare(self) -> None:
        """Pack the inputs for the compiled loop, and set ``log["wait_unit"]``."""

    @abstractmethod
    def run(self, cycles: int) -> None:
        """Add this many cycles to the log. With 0, only compile."""

    def warm_up(self) -> None:  # noqa: B027
        """Reach the point at which cycles start. What this logs is thrown away."""

    def rare_events(self) -> dict[str, str]:
        """Totals that must be seen often before an interval can be trusted, with their names."""
        return {}

    def extra_totals(self, totals: Array, time: Array) -> dict[str, Numeric]:
        """For each further measure, the total that is divided by time to estimate it."""
        return {}
