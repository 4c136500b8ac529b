"""Time zones, and the abbreviations that logs give for them."""

import datetime as dt
from collections.abc import Set
from zoneinfo import ZoneInfo

from queuemodels.errors import InputError, quoted
from queuemodels.records.questions import AmbiguityError

NUMERIC = "an offset"  # the mark of a time that ends in +01:00 or the like
NOT_ZONES = ("H", "HR", "HRS", "UHR", "UUR")
_NAMES_BY_HOURS = {
    -10: "HST",
    -9: "AKST HDT",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "CST MDT",
    -5: "EST CDT",
    -4: "AST EDT",
    -3.5: "NST",
    -3: "ADT BRT ART",
    -2.5: "NDT",
    0: "Z UT UTC GMT WET",
    1: "CET MEZ WEST BST WAT",
    2: "CEST MESZ EET SAST CAT",
    3: "EEST MSK EAT IDT",
    5: "PKT",
    5.5: "IST",
    7: "WIB ICT",
    8: "AWST HKT SGT",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
_USUAL = {name: hours for hours, names in _NAMES_BY_HOURS.items() for name in names.split()}
_ALSO = {"CST": [8], "IST": [1, 2], "AST": [3], "BST": [6], "PST": [8], "EST": [10]}
# These have no usual meaning, unless their company shows it.
_DOUBTFUL = {
    "CST": {"America/Chicago": "US Central", "Asia/Shanghai": "China", "America/Havana": "Cuba"},
    "IST": {"Asia/Kolkata": "India", "Europe/Dublin": "Ireland", "Asia/Jerusalem": "Israel"},
    "AST": {"America/Halifax": "Atlantic", "Asia/Riyadh": "Arabia"},
}
_NORTH_AMERICA = {f"{zone}{season}T" for zone in "AECMP" for season in "SD"}
_NEAR_HOURS = 3.5


def zone_named(name: str | None) -> ZoneInfo:
    try:
        return ZoneInfo(name or "UTC")
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"Unknown time zone {quoted(name)}. Use a name such as Europe/Berlin."
        ) from None


def offset_hours(abbreviation: str, time_zone: str | None, year: int) -> float:
    """Hours ahead of UTC. NaN leaves an unknown abbreviation to the time zone's own rules."""
    if not time_zone:
        return _USUAL.get(abbreviation, 0)  # check_marks asks, if this could matter
    seasons = [dt.datetime(year, month, 1, tzinfo=zone_named(time_zone)) for month in (1, 7)]
    own = {
        at.tzname(): (at.utcoffset() or dt.timedelta()) / dt.timedelta(hours=1) for at in seasons
    }
    if abbreviation in own:
        return own[abbreviation]
    if abbreviation not in _USUAL:
        return float("nan")
    home = min(own.values())
    meanings = [_USUAL[abbreviation], *_ALSO.get(abbreviation, [])]
    nearest = min(meanings, key=lambda hours: abs(hours - home))
    if abs(nearest - home) <= _NEAR_HOURS:
        return nearest
    if abbreviation in _DOUBTFUL:
        raise _which_zone(abbreviation, f"{abbreviation} is not a time of {quoted(time_zone)}.")
    return _USUAL[abbreviation]


def check_marks(marks: Set[str], time_zone: str | None) -> None:
    """Ask for the zone if times with these marks ("" for none) cannot be compared without it."""
    if time_zone or len(marks) < 2 or marks <= _NORTH_AMERICA:
        return
    if "" in marks:
        raise _which_zone("", "Only some of the times say which zone they are in.")
    for mark in sorted(marks - {NUMERIC}):
        if mark in _DOUBTFUL or mark not in _USUAL:
            raise _which_zone(mark, f"The times are in several zones, and {mark} is unclear.")


def _which_zone(abbreviation: str, cause: str) -> AmbiguityError:
    choices = _DOUBTFUL.get(abbreviation, {})
    return AmbiguityError(cause, "time_zone", choices, "a name such as Europe/Berlin")
