"""The keys of a day, and the names of its periods."""

import pytest

import queuemodels as qm
from queuemodels.scenario.day import method_of, period_starts, repeats
from queuemodels.scenario.links import from_token, to_token

DESK = qm.preset("staffing").replace({"day": {"period": 60, "arrival_rates": [1, 2, 1]}})


def test_every_key_is_stored_and_can_be_removed():
    keys = {"method": "exact", "repeats": False, "start": "Tue 08:30", "shifts": [120, 60]}
    keys |= {"service_rates": [0.2, 0.25, 0.2], "servers": [7, 12, 7]}
    full = DESK.replace({f"day.{key}": value for key, value in keys.items()})
    assert from_token(to_token(full)).day == DESK.day | keys
    assert full.replace({f"day.{key}": None for key in keys}) == DESK


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("method", "exactly", "Did you mean 'exact'"),
        ("repeats", "yes", "true or false"),
        ("start", "25:00", 'such as "08:00"'),
        ("start", "Someday", 'such as "08:00"'),
        ("start", 8, 'such as "08:00"'),
        ("servers", [1, 2], "differ in length: 2 and 3"),
        ("servers", [1, 2.5, 1], r"servers\[1\] must be a whole number"),
        ("service_rates", [1, 0, 1], r"service_rates\[1\] must be a number above 0"),
        ("shifts", [100], "not a whole number of periods of 60. Give a length such as 120"),
    ],
)
def test_a_bad_key_says_why(key, value, message):
    with pytest.raises(qm.InputError, match=message):
        DESK.replace({f"day.{key}": value})


def test_a_roster_or_shifts_make_a_day_exact():
    extras = [{}, {"servers": [1]}, {"shifts": [1]}, {"servers": [1], "method": "steady"}]
    assert [method_of(day) for day in extras] == ["steady", "exact", "exact", "steady"]


@pytest.mark.parametrize(
    ("rates", "unit", "expected"),
    [
        ([1] * 24, "hour", True),
        ([1] * 48, "hour", True),
        ([1] * 23, "hour", False),
        ([1] * 23 + [0], "hour", False),
        ([1] * 24, "", False),
    ],
)
def test_whole_days_that_never_close_repeat(rates, unit, expected):
    day = {"period": 1, "arrival_rates": rates}
    assert repeats(day, unit) == expected
    assert repeats(day | {"repeats": not expected}, unit) != expected


@pytest.mark.parametrize(
    ("period", "unit", "count", "start", "last"),
    [
        (0.25, "Hours", 96, None, "23:45"),
        (1800, "s", 49, None, "day 2, 00:00"),
        (2.5, "shift", 3, None, "5"),
        (60, "minute", 4, "22:30", "01:30"),
        (1, "hour", 168, None, "Sun 23:00"),
        (1, "hour", 48, "sunday 6:00", "Tue 05:00"),
        (1, "day", 8, "Mon", "week 2, Mon 00:00"),
    ],
)
def test_periods_are_named_by_the_clock_where_the_unit_is_known(period, unit, count, start, last):
    day = DESK.replace(
        {"day": {"period": period, "arrival_rates": [1] * count, "start": start}}
    ).day
    assert period_starts(day, unit)[-1] == last
