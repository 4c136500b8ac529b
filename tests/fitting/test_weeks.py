"""Days and weeks, against the rates that generated them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.fitting.relevance import notes_for
from queuemodels.records.opening import Opening, read_days

PROFILE = np.array([0] * 8 + [60, 120, 150, 120, 90, 60] + [0] * 10)
HOURS = pd.date_range("2025-03-05", periods=24 * 28, freq="h")  # from a Wednesday
NAMES = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


def counts(levels, seed=1, swing=0.0):
    rng = np.random.default_rng(seed)
    daily = np.repeat(1 + swing * rng.standard_normal(28), 24)
    means = np.array(levels)[HOURS.day_of_week] * PROFILE[HOURS.hour] * daily
    return pd.DataFrame({"interval": HOURS, "calls": rng.poisson(means)})


def log_of(table):
    starts = table["interval"].repeat(table["calls"])
    later = np.random.default_rng(2).uniform(0, 3600, len(starts))
    return pd.DataFrame({"arrived": starts + pd.to_timedelta(later.round(2), "s")})


def week(result):
    return np.reshape(result.arrivals.day.arrival_rates, (-1, 24))


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x[x["calls"] > 0], log_of])
@pytest.mark.parametrize("levels", [[1, 1, 1, 1, 1, 0.3, 0.3], [1.4, 1, 1, 1, 1, 0.5, 0]])
def test_weekdays_that_differ_give_a_week(form, levels):
    result = qm.fit(form(counts(levels)), unit="hour")
    assert week(result) == pytest.approx(np.outer(levels, PROFILE), rel=0.12, abs=7)
    assert "swings" not in " ".join(result.notes)
    day = qm.apply_fits(qm.preset("staffing"), {"arrivals": result}, convert=True).day
    assert (day["method"], day["start"], len(day["arrival_rates"])) == ("exact", "Mon 00:00", 168)


@pytest.mark.parametrize("form", [lambda x: x, log_of])
def test_closed_weekends_and_a_holiday_do_not_dilute_the_working_day(form):
    table = counts([1, 1, 1, 1, 1, 0, 0])
    table.loc[table["interval"].dt.day == 17, "calls"] = 0
    result = qm.fit(form(table), unit="hour")
    assert week(result) == pytest.approx(PROFILE[None], rel=0.06)
    assert result.reading.startswith("Monday to Friday, 08:00 to 14:00: ")


@pytest.mark.parametrize("form", [lambda x: x, log_of])
def test_days_can_be_picked(form):
    result = qm.fit(form(counts([1] * 5 + [0.3] * 2)), days="mon-fri", hours=(8, 14), unit="hour")
    assert week(result) == pytest.approx(PROFILE[None], rel=0.06)
    assert result.arrivals.rate == pytest.approx(100, rel=0.02)


def test_a_weekday_that_closes_early_is_not_staffed_late():
    table = counts([1] * 6 + [0])
    is_closed = (HOURS.day_of_week == 5) & (HOURS.hour >= 11)
    rates = week(qm.fit(table[(table["calls"] > 0) & ~is_closed], unit="hour"))
    assert (rates[5, 11:].sum(), rates[4, 11]) == (0, pytest.approx(120, rel=0.1))


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([0.2, 0.9, 1, 1.5]), min_size=7, max_size=7), st.integers(0, 99))
def test_a_plan_has_the_arrivals_that_were_seen(levels, seed):
    rates = week(qm.fit(table := counts(levels, seed), unit="hour"))
    assert rates.sum() * 28 / len(rates) == pytest.approx(table["calls"].sum())


def test_swings_from_day_to_day_are_measured_and_are_no_week():
    table = counts([1] * 7, swing=0.15)
    daily = table["calls"].to_numpy().reshape(28, 24).sum(axis=1)
    swing = np.sqrt(daily.var(ddof=1) - daily.mean()) / daily.mean()
    result = qm.fit(table)
    assert f"from day to day by about {100 * swing:.0f}%" in " ".join(result.notes)
    assert len(week(result)) == 1


def test_a_week_by_columns_or_by_names_is_taken_as_it_stands():
    forecast = np.outer(PROFILE[8:14], [1.02, 1, 1, 0.99, 0.97, 0.255])
    wide = pd.DataFrame(forecast, columns=["Montag", "Di", "Wed calls", "Thursday", "ven.", "Sa"])
    long = pd.DataFrame(forecast, range(8, 14), NAMES[:6]).stack().rename_axis(["Hour", "Day"])
    wide = wide.assign(
        Sunday="closed", Total=forecast.sum(1), Zeit=[f"{h}:00" for h in range(8, 14)]
    )
    for table in wide, long.rename("Calls").reset_index():
        assert week(qm.fit(table))[:6, 8:14] == pytest.approx(forecast.T)


def test_a_weekdays_missing_count_is_not_passed_over():
    table = {"time": ["8:00", "9:00", "10:00"], "Mon": [5, 9, 7], "Tue": [4, None, 6]}
    assert "'Tue' has no count in 1 period" in " ".join(qm.fit(table).notes)
    with pytest.raises(qm.InputError, match="row 2 of column 'Tue' has '#REF!'"):
        qm.fit(table | {"Tue": [4, "#REF!", 6]})


def test_daily_totals_fill_the_opening_hours():
    table = counts([1] * 5 + [0.3] * 2).resample("D", on="interval").sum().reset_index()
    dates_only = table.loc[table.index.repeat(table["calls"]), ["interval"]]
    for source in table, dates_only:
        rates = qm.fit(source, hours=(8.5, 16.5), unit="hour").arrivals.day.arrival_rates
        right = np.outer([1] * 5 + [0.3] * 2, [0] * 17 + [75] * 16 + [0] * 15)
        assert rates == pytest.approx(right.ravel(), rel=0.06)
    with pytest.warns(UserWarning, match="spread over all 24"):
        qm.apply_fits(qm.preset("staffing"), {"arrivals": qm.fit(table)}, convert=True)


def test_hours_in_utc_are_called_that():
    log = log_of(counts([0.2] * 7))["arrived"].dt.strftime("%Y-%m-%dT%H:%M:%SZ").to_frame()
    assert "hours are in UTC" in " ".join(qm.fit(log).notes)
    local = qm.fit(log, time_zone="Asia/Tokyo")
    assert ("UTC" in " ".join(local.notes), "17:00 to 23:00" in local.reading) == (False, True)


@pytest.mark.parametrize("afternoon", [240, 420])
def test_a_log_of_calls_gives_handling_times_by_period_only_if_they_differ(afternoon):
    log = log_of(counts([0.3] * 7))
    means = np.where(log["arrived"].dt.hour < 12, 240, afternoon)
    result = qm.fit(log.assign(handle_seconds=np.random.default_rng(3).exponential(means)))
    fits = {"arrivals": result, "service": result}
    day = qm.apply_fits(qm.preset("staffing"), fits, convert=True).day
    if afternoon == 240:
        assert "service_rates" not in day
    else:
        times = 1 / np.array(day["service_rates"][8:14])
        assert times == pytest.approx([240] * 4 + [420] * 2, rel=0.12)


def test_a_periods_total_time_is_asked_about():
    table = counts([1] * 7).query("calls > 0")
    table["Total handle time (s)"] = 200 * table["calls"]
    with pytest.raises(qm.InputError, match="`period_time`"):
        qm.fit(table)
    assert qm.fit(table, period_time="total").distribution("exponential").mean == pytest.approx(200)


@pytest.mark.parametrize("name", ["Skill", "Jono"])
def test_queues_are_not_pooled_without_a_word(name):
    table = pd.concat([counts([1] * 7).assign(**{name: queue}) for queue in ("sales", "billing")])
    notes = notes_for(qm.preset("staffing"), {"arrivals": qm.fit(table)})
    assert f"different values of '{name}' were pooled" in " ".join(notes)
    assert "pooled" not in " ".join(qm.fit(table, where={name: "sales"}).notes)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.sets(st.integers(0, 6), min_size=1), st.integers(0, 23), st.integers(1, 23))
def test_the_open_clock_counts_the_open_hours(days, first, length):
    opening, wall = (
        Opening((first, (first + length) % 24), tuple(days)),
        3600.0 * np.arange(-200, 500),
    )
    is_open = opening.in_hours(wall) & opening.on_days(wall)
    assert np.diff(opening.clock(wall)).tolist() == (3600 * is_open[:-1]).tolist()


def test_ways_to_name_days():
    assert read_days("Mon-Fri") == read_days("weekdays") == read_days(NAMES[:5]) == (0, 1, 2, 3, 4)
    assert read_days("sun-tue, thursday") == (0, 1, 3, 6)
    with pytest.raises(qm.InputError, match="like mon-fri"):
        read_days("1-5")
