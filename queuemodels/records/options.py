"""What the user says about a file where the file itself cannot."""

from dataclasses import dataclass

from queuemodels.errors import unknown

SECONDS_IN = {
    "second": 1.0,
    "minute": 60.0,
    "hour": 3600.0,
    "day": 86_400.0,
    "week": 604_800.0,
    "year": 31_557_600.0,
}
# The options that name a column.
COLUMNS = (
    *("time", "event", "running", "entry", "start", "end", "lower", "upper"),
    *("arrival", "date", "gap", "count", "case", "wait", "outcome"),
)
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
}
LEAVE_OUT = "none"  # as ``as_of``: rows with no end are not to be used


@dataclass(frozen=True)
class Reading:
    unit: str | None = None  # of the results
    number_unit: str | None = None  # of plain numbers, if it is not ``unit``
    decimal: str | None = None
    date_order: str | None = None
    clock: str | None = None  # how a duration such as 2:30 is meant
    serial_dates: str | None = None  # whether 45719.5 is a date
    time_zone: str | None = None  # of times that carry no offset
    failed_value: tuple[str, ...] = ()  # the flags that mark a failure
    gave_up: tuple[str, ...] = ()  # the outcomes that mark a caller who gave up
    as_of: str | None = None  # when the records were taken
    case_time: str | None = None  # how the durations in one case's rows combine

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
