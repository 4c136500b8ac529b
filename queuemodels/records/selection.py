"""Which columns of a table hold what, and which of its rows to use."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from queuemodels.errors import InputError
from queuemodels.records.opening import EVERY_DAY, Opening
from queuemodels.records.options import COLUMNS, Columns

_OF_A_HISTORY = {"asset", "time", "gap", "arrival", "date", "event", "start", "end"}


@dataclass(frozen=True)
class Selection:
    time: str | None = None
    plus: tuple[str, ...] = ()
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
    weekday: tuple[str, ...] = ()
    case: str | None = None
    asset: str | None = None
    wait: str | None = None
    outcome: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    window: tuple[str | None, str | None] = (None, None)
    hours: tuple[float, float] | None = None
    days: tuple[int, ...] = EVERY_DAY
    skip_gaps: bool = False

    def __post_init__(self) -> None:
        if fault := self._fault_in_history() if self.asset else self._fault():
            raise InputError(fault)
        hours = self.opening.hours
        if not (0 <= min(hours) < max(hours) <= 24) or tuple(hours) == (24, 0):
            raise InputError(
                "`hours` must be two different numbers from 0 to 24, such as 9 and 17."
            )

    def _fault(self) -> str:
        used = set(self.columns)
        lengths = used & {"time", "end", "upper"}
        for first, second in ("lower", "upper"), ("wait", "outcome"):
            if len(used & {first, second}) == 1:
                return f"Give both `{first}` and `{second}`, or neither."
        if len(lengths) > 1 or (not self.upper and bool(self.start) != bool(self.end)):
            return (
                "Give durations in one way: `time`, or `start` and `end`, or `lower` and `upper`."
            )
        if self.running and used - {"count"} != {"time", "running"}:
            return "`running` goes with `time`, and perhaps `count`, but with no other column."
        if self.plus and not used & {"time", "end"}:
            return "`plus` adds to a duration. Name `time` too, or `start` and `end`."
        if self.weekday and used != {"weekday", "arrival"}:
            return "`weekday` goes with `arrival`, for the times of day, and with no other column."
        if self.arrival and self.gap:
            return "Give arrivals in one way: `arrival`, or `gap`."
        if not (lengths or self.arrival or self.gap or self.wait):
            return "Name a column of durations (`time`) or of arrival times (`arrival`)."
        return ""

    def _fault_in_history(self) -> str:
        used = set(self.columns)
        if others := sorted(used - _OF_A_HISTORY):
            return f"`{others[0]}` does not go with `asset`. Leave one of them out."
        is_dated = self.arrival and not self.gap and not (self.time and self.end)
        if not (is_dated or used - {"asset", "event"} in ({"time"}, {"gap"})):
            return (
                "Give an asset's events in one way: by its age (`time`), by the time since its "
                "last (`gap`), or by their dates (`arrival`)."
            )
        return "" if self.opening.is_always else "`hours` and `days` do not go with `asset`."

    @property
    def columns(self) -> Columns:
        """The columns in use, by option."""
        return {option: name for option in COLUMNS if (name := getattr(self, option))}

    @property
    def opening(self) -> Opening:
        return Opening(self.hours or (0, 24), self.days)
