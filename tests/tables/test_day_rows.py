"""A day as a table of text."""

import pytest

import queuemodels as qm
from queuemodels.scenario.day import period_starts
from queuemodels.tables.day_rows import DayRow, read_rows, rows_of
from tests.days import reference_day

DESK = qm.preset("staffing", "day").replace({"day": None})


def read(text, scenario=DESK):
    rows = [DayRow(*line.split("|")) for line in text.split("/")]
    keys = read_rows(rows, scenario, 60)
    return keys and scenario.replace({"day": keys}).day


@pytest.mark.parametrize(
    ("text", "period", "start", "counts"),
    [
        ("|60/| 1,5 /|/", 60, None, [60, 1.5]),
        ("Time|Calls/8:00|10/8:30|20/|30", 30, "08:00", [10, 20, 30]),
        ("11:00 PM|5/12:00 AM|7", 60, "23:00", [5, 7]),
        ("02:00-04:00|5/04:00-06:00|7", 120, "02:00", [5, 7]),
        ("09:00:00|5/|7/11:00:00|0", 60, "09:00", [5, 7, 0]),
        ("Sun 6:00|1/Sun 12:00|2/Monday 06:00|3", 360, "Sun 06:00", [1, 2, 0, 0, 3]),
    ],
)
def test_times_and_arrivals(text, period, start, counts):
    day = read(text)
    assert (day["period"], day.get("start")) == (period, start)
    assert [rate * period for rate in day["arrival_rates"]] == pytest.approx(counts)


def test_a_roster_and_handling_times():
    day = read("|60|9|0:04:00/|0||0/|30|5|2/|30|5|120 s/|30|5|")
    assert day["servers"] == [9, 0, 5, 5, 5]
    assert day["service_rates"] == pytest.approx([1 / 4, 1 / 8, 1 / 2, 1 / 2, 1 / 8])
    assert read("/08:00") is None


@pytest.mark.parametrize("unit", ["minute", "hour", "shift"])
@pytest.mark.parametrize("period", [30, 1440, 0.5])
def test_a_day_comes_back_from_its_own_table(unit, period):
    keys = {"servers": [8, 14, 16, 14, 18, 16], "period": period}
    scenario = reference_day("handling time by period", **keys).replace({"time_unit": unit})
    day = scenario.day | read_rows(rows_of(scenario), scenario, period)
    assert period_starts(day, unit) == period_starts(scenario.day, unit)
    for key in "arrival_rates", "service_rates", "servers":
        assert day[key] == pytest.approx(scenario.day[key], rel=1e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("|1,200/|1,300", "Row 1: arrivals .*1200"),
        ("|1/|two", "Row 2: arrivals must be .*'two'"),
        ("|1/|-2", "0 or more"),
        ("|1/|nan", "Row 2"),
        ("|10/|/|20", "Row 2: arrivals must not be empty"),
        ("|10|3/|20", "Row 2: the roster must not be empty"),
        ("08:00|1/09:00|2/11:00|3", "Row 3 .* not evenly spaced"),
        ("08:00|1/08:00|2", "not evenly spaced"),
        ("Mon 08:00|1/Mon 09:00|2/Mon 11:00|3", "not evenly spaced"),
        ("|1/09:00|2", "Row 1 has no time"),
        ("8|10/9|20", "'8' is not a time of day"),
        ("|120\n130", "several cells pasted into one"),
        ("120/130", "under the arrivals"),
        ("Time|Calls|AHT/08:00|10|300", "'AHT' looks like the handling time"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(text, message):
    with pytest.raises(qm.InputError, match=message):
        read(text)
