"""Which columns of a table hold what, and which of its rows to use."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from queuemodels.errors import InputError
from queuemodels.records.options import COLUMNS


@dataclass(frozen=True)
class Selection:
    time: str | None = None
    event: str | None = None
    running: str | None = None
    entry: str | None = None
    count: str | None = None
    start: str | None = None
    end: str | None = None
    lower: str | None = None
    upper: str | None = None
    arrival: str | None = None
    date: str | None = None
    gap: str | None = None
    case: str | None = None
    wait: str | None = None
    outcome: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    window: tuple[str | None, str | None] = (None, None)
    hours: tuple[float, float] = (0, 24)
    skip_gaps: bool = False

    def __post_init__(self) -> None:
        if bool(self.lower) != bool(self.upper):
            raise InputError("Give both `lower` and `upper`, or neither.")
        if bool(self.wait) != bool(self.outcome):
            raise InputError("Give both `wait` and `outcome`, or neither.")
        lengths = [name for name in (self.time, self.end, self.upper) if name]
        if len(lengths) > 1 or (not self.upper and bool(self.start) != bool(self.end)):
            raise InputError(
                "Give durations in one way: `time`, or `start` and `end`, or `lower` and `upper`."
            )
        if self.running and self.columns.keys() - {"count"} != {"time", "running"}:
            raise InputError(
                "`running` goes with `time`, and perhaps `count`, but with no other column."
            )
        if self.arrival and self.gap:
            raise InputError("Give arrivals in one way: `arrival`, or `gap`.")
        if not (lengths or self.arrival or self.gap or self.wait):
            raise InputError("Name a column of durations (`time`) or of arrival times (`arrival`).")
        if not (0 <= min(self.hours) < max(self.hours) <= 24) or tuple(self.hours) == (24, 0):
            raise InputError(
                "`hours` must be two different numbers from 0 to 24, such as 9 and 17."
            )

    @property
    def columns(self) -> dict[str, str]:
        """The columns in use, by option."""
        return {option: name for option in COLUMNS if (name := getattr(self, option))}

    @property
    def all_day(self) -> bool:
        return self.hours[1] - self.hours[0] == 24
