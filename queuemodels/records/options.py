"""What the user says about a file where the file itself cannot."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from queuemodels.errors import unknown
from queuemodels.quantities.time_units import SECONDS_IN


class Role(NamedTuple):
    """What a column can be, under the name that the page gives it."""

    label: str
    holds: str


# The options that name a column.
COLUMNS = {
    "time": Role("Duration or age", "the durations, or the ages at failure or when last seen"),
    "plus": Role("Further parts", "a further part of each duration, such as hold or wrap-up time"),
    "event": Role("Failed or still running", "whether each failed or is still running"),
    "running": Role("Survivors' column", "the survivors' ages or, beside a count, their numbers"),
    "entry": Role("Age when first observed", "the ages at which observation began"),
    "start": Role("Start time", "when each started, or was installed"),
    "end": Role("End time", "when each ended; blank for what is still running"),
    "lower": Role("Last found running", "the age at the last inspection that found it running"),
    "upper": Role("Found failed", "the age at the inspection that found it failed"),
    "arrival": Role("When", "when each arrived or failed or, beside counts, the periods"),
    "date": Role("Date", "the dates or weekdays, where they are apart from the times"),
    "gap": Role("Time since the last", "the gaps between arrivals, or between an asset's events"),
    "count": Role("Count", "how many units or arrivals each row stands for"),
    "weekday": Role("Weekdays' columns", "the counts of the weekday that its header names"),
    "case": Role("Ticket or case", "the ticket or case, where one has several rows"),
    "asset": Role("Machine or asset", "the asset to whose history each row belongs"),
    "wait": Role("Wait in the queue", "the waits in the queue, which show callers' patience"),
    "outcome": Role("Answered or gave up", "whether each wait ended in service or in giving up"),
}
SEVERAL = ("plus", "weekday")  # these name any number of columns
Columns = Mapping[str, str | tuple[str, ...]]  # by option
NO_COLUMN = ""  # the answer that no column is meant
REPLACED, PATCHED = "new", "old"
AFTER_FAILURE = {
    REPLACED: "it is replaced, and as good as new",
    PATCHED: "it is patched, and as old as before",
}
# With one of these there is something to fit.
PRINCIPAL = ("time", "end", "upper", "arrival", "gap", "wait")
CHOICES = {
    "unit": list(SECONDS_IN),
    "number_unit": list(SECONDS_IN),
    "decimal": [".", ","],
    "date_order": ["dmy", "mdy", "ymd"],
    "clock": ["h:mm", "m:ss"],
    "serial_dates": ["yes", "no"],
    "case_time": ["sum", "longest"],
    "period_time": ["mean", "total"],
    "after_failure": list(AFTER_FAILURE),
}
LEAVE_OUT = "none"  # as ``as_of``: rows with no end are not to be used


def names_in(columns: Columns) -> list[str]:
    return [
        name
        for names in columns.values()
        for name in ([names] if isinstance(names, str) else names)
    ]


@dataclass(frozen=True)
class Reading:
    unit: str | None = None  # of the results
    number_unit: str | None = None  # of plain numbers, if their header does not say
    # Of the scenario that the results go into. It says nothing about the file, so that is asked.
    model_unit: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    clock: str | None = None  # how a duration such as 2:30 is meant
    serial_dates: str | None = None  # whether 45719.5 is a date
    time_zone: str | None = None  # of times that carry no offset
    failed_value: tuple[str, ...] = ()  # the flags that mark a failure
    gave_up: tuple[str, ...] = ()  # the outcomes that mark a caller who gave up
    as_of: str | None = None  # when the records were taken
    case_time: str | None = None  # how the durations in one case's rows combine
    period_time: str | None = None  # whether a period's duration is its jobs' mean or their total
    assets: int | None = None  # how many there are, with those that never failed
    after_failure: str | None = None

    def __post_init__(self) -> None:
        for option, choices in CHOICES.items():
            if getattr(self, option) not in (None, *choices):
                raise unknown(option, getattr(self, option), choices)

    @property
    def seconds(self) -> float:
        """The length of the results' unit. With none chosen, clock times are given in seconds."""
        return SECONDS_IN[self.unit or self.number_unit or "second"]

    @property
    def number_scale(self) -> float:
        return SECONDS_IN[self.number_unit] / self.seconds if self.number_unit else 1.0
