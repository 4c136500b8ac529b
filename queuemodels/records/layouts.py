"""The ways in which people keep records, each declared once.

The guess, the page's controls, the templates and the manual's table all derive from ``LAYOUTS``.
A layout has roles, and a role has signs, best first: the headers and values that fit it.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from queuemodels.records import signs as has
from queuemodels.records import vocabulary as words
from queuemodels.records.profiles import LENGTHS, MOMENTS, Kind, Profile

# How far a sign shows that the table has the layout.
POSSIBLE, LIKELY, SURE = range(3)
NUMBER, DATE = (Kind.NUMBER,), (Kind.DATE,)
TIMES = (*MOMENTS, Kind.CLOCK, Kind.NUMBER)


class Sign(NamedTuple):
    kinds: tuple[Kind, ...] = ()  # of cell; none for any
    says: str = ""  # a pattern that the header matches
    holds: Callable[[Profile, has.Row], Any] = lambda column, row: True
    unless: str = "(?!)"  # and one that it does not
    weight: int = SURE
    doubt: str = ""  # if so, the user is asked, with this after the column's name
    prefer: Callable[[Profile], Any] = lambda column: 0  # the least, where several fit

    def fits(self, row: has.Row) -> list[Profile]:
        found = (c for c in row.free(*self.kinds, says=self.says) if not c.says(self.unless))
        return [column for column in found if self.holds(column, row)]


Role = tuple[Sign, ...]  # with no signs, only the user can fill it


class Layout(NamedTuple):
    row: str  # what one row is
    title: str
    needs: tuple[str, ...]
    roles: Mapping[str, Role]  # by option; a role's signs may look at those before it
    example: str
    gives_way_to: tuple[str, ...] = ()  # if the table surely fits one of these, it is that


def _any(*patterns: str) -> str:
    return "|".join(patterns)


def _is_total(column: Profile) -> bool:
    return column.says(words.TOTAL)


def _fewest_rows_each(column: Profile) -> float:
    """A machine's own name, rather than its type."""
    return -column.variety


def _is_plain_flag(column: Profile) -> bool:
    return not column.says("stat|event|cens")


_NAMED_TIME: Role = (
    Sign(LENGTHS, words.HANDLING, has.is_duration, prefer=_is_total),
    Sign(LENGTHS, words.SERVICE, has.is_duration, words.FURTHER_PART, prefer=_is_total),
    Sign(LENGTHS, "", has.is_length_or_rival, words.FURTHER_PART),
    Sign((Kind.LENGTH,), "", has.is_duration),
    Sign(LENGTHS, words.TIME, has.is_bare_time),
    Sign(LENGTHS, words.DURATION, has.is_duration),
)
_ALONE = Sign(LENGTHS, "", has.stands_alone, _any(words.START, words.END))
_ANY_TIME = Sign(LENGTHS, weight=POSSIBLE, doubt="is not clearly a column of durations")
PLUS: Role = (Sign(LENGTHS, words.FURTHER_PART, has.adds_to_talk),)
EVENT: Role = (
    Sign(holds=lambda column, row: column.has_flag_words, prefer=_is_plain_flag),
    Sign(holds=lambda c, row: c.is_named_flag and c.is_yes_or_no, prefer=_is_plain_flag),
    Sign(holds=lambda column, row: column.is_named_flag, prefer=_is_plain_flag),
)
_UPKEEP = Sign(holds=has.tells_failures_from_upkeep)
MAYBE_EVENT = Sign(holds=has.may_be_flag, doubt="could mark the units that are still running")
ENTRY: Role = (
    Sign(LENGTHS, words.ENTRY, has.precedes_the_end),
    Sign(LENGTHS, words.START, has.starts_a_watch),
)
_COUNT_DOUBT = "could be a count, with each row standing for several"
COUNT: Role = (
    Sign(NUMBER, "", lambda column, row: not row.is_log and has.is_sure_count(column, row)),
    Sign(NUMBER, "", has.is_count, doubt=_COUNT_DOUBT),
    Sign(NUMBER, "", has.may_be_count, doubt=_COUNT_DOUBT),
)
CASE: Role = (
    Sign(holds=has.is_case),
    Sign((), "", has.may_be_case, words.ANY_LENGTH, doubt="repeats, as if a case had several rows"),
)
DATES: Role = (
    Sign(DATE, _any(words.ARRIVAL, words.START), has.dates_the_times, prefer=Profile.middle),
    Sign(DATE, words.DATE, has.is_their_date),
    Sign(DATE, words.DATE, has.dates_the_times),
    Sign(DATE, "", has.dates_the_times),
    Sign(holds=has.dates_the_times),
)
_START: Role = (Sign(TIMES, words.START, has.starts_the_span, prefer=lambda c: -c.middle()),)
_END: Role = (
    Sign(TIMES, f"(?=.*(?:{words.SERVICE})).*(?:{words.END})", has.ends_a_span, words.WAIT),
    Sign(TIMES, words.END, has.ends_a_span, words.WAIT),
)
WAITS = {
    "wait": (Sign(LENGTHS, words.WAIT, has.is_only_wait),),
    "outcome": (Sign(holds=lambda c, row: row.first("wait") and has.tells_who_gave_up(c)),),
}
_SERVICE = {
    "time": _NAMED_TIME,
    "plus": PLUS,
    "end": _END,
    "start": _START,
    "event": (),
    "entry": (),
}
_NO_ARRIVAL = _any(words.GAP, words.END)
_NO_PERIOD = _any(words.SERVICE, words.WAIT, words.GAP, words.END)
_NO_COUNT = _any(words.IDENTIFIER, words.OTHER_NUMBER, words.ANY_LENGTH, words.WAIT, words.DATE)
_ASSET_DOUBT = "could say which machine or asset each row belongs to"
_OTHER_LABEL = _any(words.OTHER_NUMBER, words.CAUSE, words.QUEUE, words.ANY_LENGTH)
_SURVIVORS = ("two_lists", "life_table")
_LOGS = ("arrivals", "gaps", "period_counts")
_HISTORIES = ("asset_ages", "asset_gaps")

A_JOB, A_PERIOD, A_LIFE, AN_EVENT = "a job", "a period", "a unit's life", "an asset's event"

LAYOUTS = {
    "durations": Layout(
        A_JOB,
        "how long it took",
        ("time",),
        {
            "time": (*_NAMED_TIME, _ALONE._replace(weight=LIKELY), _ANY_TIME),
            "plus": PLUS,
            "entry": ENTRY,
            "event": (MAYBE_EVENT,),
            "count": COUNT,
            "case": CASE,
        },
        "repair_hours\n1.5\n0.75\n4\n2.25",
        (*_LOGS, *_SURVIVORS, *_HISTORIES, "lifetimes", "inspections", "waits"),
    ),
    "start_and_end": Layout(
        A_JOB,
        "when it started and ended (or a unit: when it was installed and failed)",
        ("start", "end"),
        {
            "end": (
                *(sign._replace(holds=has.ends_by_the_clock) for sign in _END),
                *(sign._replace(holds=has.ends_plain_span, weight=LIKELY) for sign in _END),
                Sign(MOMENTS, "", has.is_later_of_two, weight=LIKELY),
            ),
            "start": (*_START, Sign(MOMENTS, "", has.precedes_the_end)),
            "date": DATES,
            "plus": (),
            "event": EVENT,
            "entry": (),
            "count": COUNT,
            "case": CASE,
        },
        "started,ended\n2025-03-03 09:00,2025-03-03 09:25\n2025-03-03 09:10,2025-03-03 10:05\n"
        "2025-03-03 11:40,2025-03-03 11:52",
        (*_LOGS, "durations", "inspections", "waits"),
    ),
    "arrivals": Layout(
        A_JOB,
        "when it arrived",
        ("arrival",),
        {
            "arrival": (
                *(
                    Sign(kinds, says, has.is_arrival, _NO_ARRIVAL, prefer=Profile.middle)
                    for kinds in ((Kind.STAMP, Kind.CLOCK, Kind.NUMBER), DATE)
                    for says in ("arriv|creat", words.ARRIVAL)
                ),
                Sign(NUMBER, "arriv", has.rises_and_falls, _NO_ARRIVAL, doubt="rises and falls"),
                Sign(TIMES, "", has.is_moment, _any(_NO_ARRIVAL, words.START), LIKELY),
                Sign(TIMES, "", has.is_moment, _NO_ARRIVAL, LIKELY),
                Sign(TIMES, "", has.is_arrival, weight=POSSIBLE, doubt="may hold arrival times"),
            ),
            "date": DATES,
            **WAITS,
            **_SERVICE,
            "count": COUNT,
            "case": CASE,
        },
        "arrived,talk_seconds,wrap_seconds\n2025-03-03 09:00:05,161,46\n2025-03-03 09:02:35,88,30\n"
        "2025-03-03 09:03:10,245,27\n2025-03-03 09:07:41,132,64",
        ("period_counts", "weekday_columns"),
    ),
    "gaps": Layout(
        A_JOB,
        "the time since the arrival before",
        ("gap",),
        {
            "gap": (
                Sign(LENGTHS, words.GAP, lambda column, row: column.is_quantity),
                Sign(NUMBER, "arriv", has.rises_and_falls, _NO_ARRIVAL, doubt="rises and falls"),
            ),
            **WAITS,
            **_SERVICE,
            "count": COUNT,
        },
        "interarrival_min,service_min\n0.5,1.5\n6.25,3.5\n2.75,5\n10.5,1.75",
        ("period_counts", "asset_gaps"),
    ),
    "waits": Layout(
        A_JOB,
        "how long it waited, and whether it gave up",
        ("wait", "outcome"),
        {**WAITS, **_SERVICE, "count": COUNT, "case": CASE},
        "wait_seconds,outcome\n12,answered\n95,abandoned\n40,answered\n61,abandoned",
        _LOGS,
    ),
    "period_counts": Layout(
        A_PERIOD,
        "how many arrived in it",
        ("arrival", "count"),
        {
            "arrival": (Sign((), "", has.is_period, _NO_PERIOD, prefer=has.period_step),),
            "count": (
                Sign(NUMBER, words.OFFERED, unless=_any(words.ANY_LENGTH, words.OTHER_NUMBER)),
                Sign(
                    NUMBER,
                    words.ARRIVALS_COUNT,
                    unless=_any(words.ANY_LENGTH, words.GAVE_UP, words.ANSWERED),
                ),
                Sign(NUMBER, words.ARRIVALS_COUNT, unless=words.DURATION),
                Sign(NUMBER, "", lambda column, row: column.is_count),
                Sign(
                    NUMBER,
                    "",
                    lambda c, row: c.is_whole and not (c.counts_up or has.is_period(c, row)),
                    _any(_NO_COUNT, words.PERIOD),
                    doubt="could be the number of arrivals in each period",
                ),
            ),
            "date": DATES,
            "time": _NAMED_TIME,
            "plus": PLUS,
        },
        "interval_start,calls_offered,aht_seconds\n2025-03-03 08:00,120,180\n"
        "2025-03-03 09:00,240,200\n2025-03-03 10:00,300,260\n2025-03-03 11:00,180,240",
        ("weekday_columns",),
    ),
    "weekday_columns": Layout(
        A_PERIOD,
        "how many arrived in it on each weekday",
        ("arrival", "weekday"),
        {
            "weekday": (Sign(holds=has.is_weekday),),
            "arrival": (Sign((), "", has.is_daily_period, _NO_PERIOD, prefer=has.period_step),),
        },
        "interval,Mon,Tue,Wed,Thu,Fri\n08:00,120,110,100,95,80\n09:00,240,230,220,210,200\n"
        "10:00,300,290,280,270,260",
    ),
    "lifetimes": Layout(
        A_LIFE,
        "its age, and whether it failed or is still running",
        ("time", "event"),
        {
            "event": EVENT,
            "time": (
                *_NAMED_TIME,
                _ALONE,
                Sign(NUMBER, words.END, has.ends_a_watch, weight=LIKELY),
                _ANY_TIME,
            ),
            "entry": ENTRY,
            "count": COUNT,
            "case": CASE,
        },
        "age_days,status,entry_days\n310,failed,0\n480,running,0\n620,failed,120\n750,running,40",
        (*_LOGS, *_SURVIVORS, *_HISTORIES, "inspections", "waits"),
    ),
    "inspections": Layout(
        A_LIFE,
        "the two inspections between which it failed",
        ("lower", "upper"),
        {
            "upper": (
                Sign((*LENGTHS, *MOMENTS), words.UPPER, has.is_upper_end),
                Sign(NUMBER, words.END, has.ends_an_interval, weight=LIKELY),
                Sign(LENGTHS, "", has.is_open_upper_end, weight=POSSIBLE, doubt="is left open"),
            ),
            "lower": tuple(
                Sign((*LENGTHS, *MOMENTS), says, has.precedes_the_end)
                for says in (words.LOWER, words.START, "")
            ),
            "start": (Sign(MOMENTS, words.START, has.is_installation, prefer=Profile.middle),),
            "event": EVENT,
            "entry": (),
            "count": COUNT,
            "case": (),
        },
        "lower_hours,upper_hours,count\n0,500,2\n500,1000,7\n1000,1500,11\n1500,,30",
        _LOGS,
    ),
    "two_lists": Layout(
        A_LIFE,
        "its age in one column if it failed, and in another if it is still running",
        ("time", "running"),
        {
            "time": (Sign(LENGTHS, words.EVENT, has.has_failure_ages, words.SURVIVORS),),
            "running": (
                Sign(LENGTHS, words.SURVIVORS, has.excludes_failures),
                Sign(
                    LENGTHS,
                    words.SURVIVORS,
                    has.has_survivors,
                    doubt="could be the ages of units that have not failed",
                ),
            ),
        },
        "hours_at_failure,hours_so_far\n310,\n,480\n620,\n,750",
        _LOGS,
    ),
    "life_table": Layout(
        A_LIFE,
        "an age, with how many failed then and how many were last seen running",
        ("time", "count", "running"),
        {
            "count": (
                Sign(
                    NUMBER,
                    words.EVENT,
                    has.counts_failures,
                    _any(words.SURVIVORS, words.DURATION, words.TIME),
                ),
            ),
            "running": (
                Sign(NUMBER, words.WITHDRAWN, has.counts_each_once),
                Sign(
                    NUMBER,
                    words.SURVIVORS,
                    has.has_survivors,
                    doubt="looks like a count of units still running. It can be used if it has "
                    "each unit once, at the age when it was last seen",
                ),
            ),
            "time": tuple(
                Sign(LENGTHS, says, lambda column, row: column.is_quantity)
                for says in (words.DURATION, words.TIME, "")
            ),
        },
        "hours,failures,suspensions\n100,2,0\n200,5,3\n300,4,1\n400,6,30",
        _LOGS,
    ),
    "failure_log": Layout(
        AN_EVENT,
        "its date",
        ("asset", "arrival"),
        {
            "arrival": (
                Sign(MOMENTS, words.FAILURE, has.is_failure_date, prefer=Profile.middle),
                Sign(MOMENTS, "", has.dates_an_event, words.START, prefer=Profile.middle),
                Sign(MOMENTS, "", unless=words.START, weight=POSSIBLE, prefer=Profile.middle),
            ),
            "event": (_UPKEEP, *EVENT[:2]),
            "asset": (
                Sign((), words.ASSET, has.is_only_label, _OTHER_LABEL, prefer=_fewest_rows_each),
                Sign((Kind.TEXT,), "", has.repeats, _OTHER_LABEL, POSSIBLE, _ASSET_DOUBT),
            ),
            "date": (),
            "start": (Sign(MOMENTS, words.START, has.precedes_the_failure),),
            "time": (Sign(LENGTHS, words.REPAIR, has.is_duration),),
            "end": (Sign(MOMENTS, words.RESTORED, has.ends_the_repair),),
        },
        "machine,failed_on\nM1,2024-01-15\nM2,2024-02-20\nM1,2024-04-02\nM2,2024-07-19\n"
        "M1,2024-09-30",
    ),
    "asset_ages": Layout(
        AN_EVENT,
        "the asset's age by then",
        ("asset", "time"),
        {
            "event": (_UPKEEP, *EVENT),
            "time": (
                *_NAMED_TIME[2:],
                Sign(NUMBER, "", lambda c, row: c.is_quantity and c.variety > 0.5, words.ASSET),
            ),
            "asset": (
                Sign((), words.ASSET, has.has_own_ages),
                Sign((), "", has.is_oldest_when_last_seen, _OTHER_LABEL),
                Sign((), words.ASSET, has.has_rising_ages, _OTHER_LABEL, doubt=_ASSET_DOUBT),
            ),
        },
        "pump,age_days,status\nP1,55,failed\nP1,138,failed\nP1,282,failed\nP1,400,running\n"
        "P2,90,failed\nP2,310,failed\nP2,400,running",
    ),
    "asset_gaps": Layout(
        AN_EVENT,
        "the time since its last",
        ("asset", "gap"),
        {
            "event": (_UPKEEP, *EVENT),
            "gap": (
                Sign(LENGTHS, words.BETWEEN_FAILURES),
                Sign(LENGTHS, words.GAP, lambda column, row: row.first("event"), "arriv"),
            ),
            "asset": (Sign((), words.ASSET, has.repeats, _OTHER_LABEL, prefer=_fewest_rows_each),),
        },
        "machine,days_between_failures\nM1,436\nM1,59\nM1,94\nM2,380\nM2,120\nM2,45",
    ),
}
