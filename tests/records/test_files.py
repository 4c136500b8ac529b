"""Records as people keep them give the right value, by flags and by the guess."""

import datetime as dt
import io
import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.cli import main

FOLDER = Path(__file__).parents[1] / "data" / "layouts"
IN_SERVICE = "--start installed --end failed_on --unit day --as-of"
ASKS = {
    "install_and_failure_dates.csv": "--as-of",
    "mostly_running.csv": "--as-of",
    "one_means_running.csv": "--failed-value",
    "two_failure_modes.csv": "--failed-value",
    "hidden_sheet.xlsx": "--number-unit",
}
# Weibull values are SciPy's. A rate is (arrivals − 1) over the span, or a mean count per period.
RIGHT = {
    "quantity.csv": (
        "--time hours --event status --count quantity",
        {"shape": 2.77836, "scale": 3239.23, "failures": 20, "running": 300},
    ),
    "install_and_failure_dates.csv": (
        f"{IN_SERVICE} 2025-06-30",
        {"shape": 2.16991, "scale": 1566.76, "running": 22},
    ),
    "mostly_running.csv": (
        f"--event status {IN_SERVICE} 2023-03-31",
        {"shape": 4.56638, "scale": 1121.30},
    ),
    "blank_flag.csv": ("--time hours --event fault", {"shape": 2.22863, "scale": 963.267}),
    "inspections.csv": ("--lower start --upper end", {"shape": 1.96912, "scale": 2085.65}),
    "flag_named_category.csv": (
        "--time time --event category",
        {"shape": 2.53497, "scale": 944.515},
    ),
    "one_means_running.csv": (
        "--time x --event c --failed-value 0",
        {"shape": 2.18426, "scale": 924.710, "failures": 95},
    ),
    "two_failure_modes.csv": (
        "--time hours --event mode --failed-value seal --failed-value bearing",
        {"shape": 2.53497, "scale": 944.515, "failures": 23},
    ),
    "batches_to_the_second.csv": (
        "--arrival arrival --unit hour",
        {"batch_rate": 1.00243, "rate": 2.92667 * 1.00243},
    ),
    "hourly_counts.csv": ("--arrival timestamp --count calls --unit hour", {"rate": 13.75}),
    "counts_by_hour_of_day.csv": ("--arrival hour --count arrivals", {"rate": 13.75}),
    "interarrival.csv": ("--gap interarrival_min", {"rate": 0.235338}),
    "rows_per_ticket.csv": (
        "--arrival opened_at --case ticket --unit hour",
        {"rate": 1.90502, "batch_rate": 1.90502},
    ),
    "start_end_timestamps.csv": (
        "--start start_timestamp --end end_timestamp --unit hour",
        {"mean": 0.143949},
    ),
    "start_end_numbers.csv": ("--start start_time --end end_time", {"mean": 1.91667}),
    "no_durations.csv": (
        "--arrival 'Call Time' --date 'Call Date' --unit hour",
        {"rate": 1.51814, "failures": 0},
    ),
    "zone_abbreviations.csv": ("--start start --end end --unit hour", {"mean": 70.5 / 60}),
    "colon_dates.csv": ("--arrival when --unit hour", {"rate": 30 / (11 * 24 + 8.9)}),
    "over_24_hours.xlsx": ("--time t --unit hour", {"mean": 16.4}),
    "error_cells.xlsx": ("--time t --event e --entry entry", {"failures": 20, "mean": 260}),
    "hidden_sheet.xlsx": ("--time t", {"mean": 4.0}),
    "second_sheet.xlsx": ("--time minutes", {"mean": 12.585}),
    "far_empty_format.xlsx": ("--time t", {"mean": 3.02001}),
    "no_family_fits.csv": ("--time hours --event failed", {"failures": 120, "running": 80}),
    **{
        f"minutes.{kind}": ("--time minutes", {"mean": 12.585})
        for kind in ("csv.gz", "parquet", "xls", "ods")
    },
}


@pytest.fixture
def run(capsys):
    def running(name, *flags):
        status = main(["fit", str(FOLDER / name), *flags])
        return status, "".join(capsys.readouterr())

    return running


def values(printed, wanted):
    answer = json.loads(printed)
    fits = {fit["distribution"]["family"]: fit for fit in answer["fits"]}
    found = answer | answer.get("arrivals", {}) | fits.get("weibull", {}).get("parameters", {})
    found["mean"] = fits and fits["exponential"]["distribution"]["mean"]
    return {key: found[key] for key in wanted}


def test_every_file_has_a_right_value():
    assert {path.name for path in FOLDER.iterdir()} == {*RIGHT, "stray_far_cell.xlsx", "README.md"}


@pytest.mark.parametrize("name", RIGHT)
def test_by_flags(run, name):
    flags, right = RIGHT[name]
    status, printed = run(name, *shlex.split(flags), "--json")
    assert status == 0, printed
    assert values(printed, right) == pytest.approx(right, rel=1e-5)
    assert "unused column" not in printed


@pytest.mark.parametrize("name", RIGHT)
def test_by_the_guess(run, name):
    status, printed = run(name, "--json")
    if name in ASKS:
        assert status == 2
        assert f"Set {ASKS[name]} to" in printed
    else:
        assert values(printed, RIGHT[name][1]) == pytest.approx(RIGHT[name][1], rel=1e-5)


def test_the_printed_flags_give_the_guessed_answer(run):
    reading, guess, *rest = run("no_durations.csv")[1].splitlines()
    flags = shlex.split(guess.removeprefix("Guessed:"))
    assert run("no_durations.csv", *flags)[1].splitlines() == [reading, *rest]


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("quantity.csv", "", "320 units: 20 failed, 300 still running."),
        ("quantity.csv", "", "B10 life"),
        ("rows_per_ticket.csv", "", "120 tickets in 62.5 hours."),
        ("quantity.csv", "--time hours --event status", "'quantity' looks like a count"),
        ("hourly_counts.csv", "--arrival timestamp", "'calls' looks like a count"),
        ("flag_named_category.csv", "--time time", "'category' looks like a failure flag"),
        ("blank_flag.csv", "--time hours", "'fault' looks like a failure flag"),
        ("one_means_running.csv", "--time x", "'c' looks like a failure flag"),
        ("one_means_running.csv", "--time x --event c", "'1' counts as failed"),
        ("rows_per_ticket.csv", "--arrival opened_at", "'ticket' looks like a case number"),
        ("mostly_running.csv", "--start installed --end failed_on", "Set --as-of"),
        ("error_cells.xlsx", "", "20 rows left out: 'entry' has a spreadsheet error"),
        ("stray_far_cell.xlsx", "", "Delete the stray cells"),
        ("no_family_fits.csv", "", "one cause of failure at a time with --failed-value"),
    ],
)
def test_what_was_understood_is_said(run, name, flags, said):
    printed = run(name, *flags.split())[1]
    assert said in printed
    assert "`" not in printed


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def assert_same_fits(one, other):
    assert (one.reading, one.failures, one.running) == (
        other.reading,
        other.failures,
        other.running,
    )
    aics = [{fit.distribution.family: fit.aic for fit in r.fits} for r in (one, other)]
    assert aics[0] == pytest.approx(aics[1], abs=1e-4)


@pytest.mark.slow
@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans())
def test_counts_equal_the_same_rows_written_out(seed, is_inspected):
    rng = np.random.default_rng(seed)
    life, count = np.ceil(100 * rng.weibull(2, 30)) + 10, rng.integers(0, 9, 30)
    table = pd.DataFrame({"t": life, "e": rng.random(30) < 0.7, "entry": rng.integers(0, 9, 30)})
    table["lower"] = np.where(table["e"], life // 25 * 25, life)
    table["upper"] = np.where(table["e"], table["lower"] + 25, np.nan)
    columns = {"lower": "lower", "upper": "upper"} if is_inspected else {"time": "t", "event": "e"}
    counted = qm.fit(table.assign(n=count), entry="entry", count="n", **columns)
    written_out = qm.fit(table.loc[table.index.repeat(count)], entry="entry", **columns)
    assert_same_fits(counted, written_out)
    weibulls = [
        next(f for f in r.fits if "weibull" in repr(f).lower()) for r in (counted, written_out)
    ]
    assert weibulls[0].intervals["b10"] == pytest.approx(weibulls[1].intervals["b10"], rel=1e-4)
    curves = [r.plot().data[0].y for r in (counted, written_out)]
    assert curves[0] == pytest.approx(curves[1], abs=1e-6)
    assert [n for n in counted.warnings if "No family" in n] == [
        n for n in written_out.warnings if "No family" in n
    ]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6))
def test_counted_arrivals_equal_the_same_rows_written_out(seed):
    rng = np.random.default_rng(seed)
    at, count = np.cumsum(rng.exponential(5, 50)), rng.integers(1, 5, 50)
    counted = qm.fit({"at": at, "n": count}, arrival="at", count="n")
    assert counted.to_dict() | {"rows_used": 0} == qm.fit(
        {"at": at.repeat(count)}, arrival="at"
    ).to_dict() | {"rows_used": 0}


@pytest.mark.slow
@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from(["copies", "stages", "blanks"]))
def test_splitting_a_ticket_into_more_rows_changes_nothing(seed, how):
    rng = np.random.default_rng(seed)
    opened = pd.Timestamp("2025-03-03") + pd.to_timedelta(np.cumsum(rng.integers(1, 99, 40)), "min")
    length = pd.to_timedelta(rng.integers(1, 50, 40) * 4, "min")
    whole = pd.DataFrame({"ticket": range(40), "opened": opened, "closed": opened + length})
    split = whole.loc[whole.index.repeat(rng.integers(1, 5, 40))].reset_index(drop=True)
    stage = split.groupby("ticket").cumcount()
    is_last = stage == stage.groupby(split["ticket"]).transform("max")
    if how == "stages":
        split["opened"] += pd.to_timedelta(stage, "min")
        split["closed"] = split["closed"].where(is_last, split["opened"] + pd.Timedelta("1min"))
    elif how == "blanks":
        split["closed"] = split["closed"].where(is_last)
    columns = {"arrival": "opened", "start": "opened", "end": "closed", "case": "ticket"}
    one, other = (qm.fit(rows, **columns) for rows in (whole, split.sample(frac=1, random_state=1)))
    assert_same_fits(one, other)
    assert one.arrivals.to_dict() == other.arrivals.to_dict()


def test_a_cases_rows_with_different_durations():
    table = {"id": ["a", "a", "b"], "t": [1, 3, 5]}
    with pytest.raises(qm.InputError, match="`case_time`"):
        qm.fit(table, "t", case="id")
    for how, times in ("sum", [4, 5]), ("longest", [3, 5]):
        assert qm.fit(table, "t", case="id", case_time=how).sample.time.tolist() == times


def test_a_billion_units_are_not_written_out():
    table = {"t": [100, 200, 300], "e": ["F", "F", "S"], "n": [10**6, 3 * 10**6, 10**9]}
    result = qm.fit(table, "t", "e", count="n")
    assert (len(result.sample.time), result.running) == (3, 10**9)
    assert result.distribution("exponential").mean == pytest.approx((7e8 + 3e11) / 4e6)


@pytest.mark.parametrize(
    ("flags", "options", "failed"),
    [
        ([1, "", 1, ""], {}, [1, 0, 1, 0]),
        (["seal", "none", "shaft", "-"], {"failed_value": ["Seal", "shaft"]}, [1, 0, 1, 0]),
        (["seal", "", "shaft", ""], {"failed_value": "seal"}, [1, 0, 0, 0]),
        (["+", "", "+", ""], {"failed_value": ""}, [0, 1, 0, 1]),
        ([2.0, 1.0, 2.0, 1.0], {"failed_value": 2}, [1, 0, 1, 0]),
        (["défaillant", "en service", "panne", "censuré"], {}, [1, 0, 1, 0]),
        (["sí", "no", "sí", "no"], {}, [1, 0, 1, 0]),
        ([1, 0, "", 1], {}, [1, 0, 1]),
    ],
)
def test_ways_to_mark_a_failure(flags, options, failed):
    result = qm.fit(csv(t=[1, 2, 3, 4], status=flags), "t", "status", **options)
    assert result.sample.failed.tolist() == failed


def test_survivors_without_an_age_are_not_dropped():
    with pytest.raises(qm.InputError, match="no age for any unit that is still running"):
        qm.fit(b"t,e\n5,F\n7,F\n,S\n,S", "t", "e")


@pytest.mark.parametrize("no_end", ["", "n/a", "running", "9999-12-31"])
def test_ages_as_of_a_date(no_end):
    table = csv(a=["2025-01-01"] * 3, b=["2025-01-11", no_end, "2025-03-01"])
    sample = qm.fit(table, start="a", end="b", as_of=dt.date(2025, 1, 31)).sample
    assert (sample.time.tolist(), sample.failed.tolist()) == ([10, 30, 30], [1, 0, 0])


def test_dates_in_service_as_a_spreadsheets_day_numbers():
    table = b"installed,removed\n45658,45668\n45658,\n45660,45680"
    with pytest.raises(qm.InputError, match="`serial_dates`"):
        qm.fit(table, as_of="2025-01-31")
    assert qm.fit(table, as_of="2025-01-31", serial_dates="yes").sample.time.tolist() == [
        10,
        30,
        20,
    ]


def test_inspections_by_date():
    table = csv(
        fitted=["2025-01-01"] * 3,
        ok=["", "2025-01-11", "2025-01-21"],
        bad=["2025-01-11", "2025-01-21", ""],
    )
    sample = qm.fit(table, start="fitted", lower="ok", upper="bad", unit="day").sample
    assert (sample.lower.tolist(), sample.time.tolist()) == ([0, 10, 20], [10, 20, 20])


CALLS = [10, 30, 80, 120, 90, 60, 40, 10]


@pytest.mark.parametrize(
    "columns",
    [
        {"Hour": range(9, 17)},
        {"Uhrzeit": [f"{h}:00" for h in range(9, 17)]},
        {"slot": [f"{h:02}:00-{h + 1:02}:00" for h in range(9, 17)]},
        {"hour": [f"{h}-{h + 1}" for h in range(9, 17)]},
        {"time": ["9 AM", "10 AM", "11 AM", "12 PM", "1 PM", "2 PM", "3 PM", "4 PM"]},
        {"date": ["2025-03-03"] * 8, "hour": range(9, 17)},
        {"period": [f"2025-03-03 {h}:00" for h in range(9, 17)]},
    ],
    ids=range(7),
)
def test_a_day_of_counts(columns):
    arrivals = qm.fit(csv(**columns, calls=CALLS), unit="hour").arrivals
    assert arrivals.rate == pytest.approx(55)
    assert arrivals.day.to_dict() == {"period": 1, "arrival_rates": [0] * 9 + CALLS + [0] * 7}


def test_periods_without_a_row():
    hours = pd.date_range("2025-03-03", periods=48, freq="h")
    open_hours = hours[(hours.hour >= 9) & (hours.hour < 17)]
    nights = qm.fit({"at": open_hours, "n": CALLS * 2}, arrival="at", count="n")
    assert nights.arrivals.rate == pytest.approx(55)
    assert "16 periods with no row were left out" in " ".join(nights.notes)
    quiet = qm.fit({"at": hours.delete([5, 9, 10]), "n": [1] * 45}, arrival="at", count="n")
    assert quiet.arrivals.rate == pytest.approx(45 / 48)


def test_gaps_of_0_and_a_first_row_with_none():
    result = qm.fit(b"gap,t\n,1\n2,2\n0,3\n4,4\n2,5", "t", gap="gap")
    assert (result.arrivals.rate, result.failures) == (pytest.approx(4 / 8), 5)


def test_columns_in_different_units():
    result = qm.fit(b"gap_min,service_sec\n1,30\n2,60\n3,90", unit="minute")
    assert (result.arrivals.rate, result.distribution("exponential").mean) == (0.5, 1)


def test_tables_in_memory():
    frame = pd.DataFrame(
        {"at": pd.date_range("2025-03-30", periods=5, freq="h", tz="Europe/Berlin")}
    ).assign(took=pd.to_timedelta([1, 2, 30, None, 3], "h"))
    frame.to_parquet(stored := io.BytesIO())
    for source in frame, frame.set_index("at"), stored.getvalue():
        result = qm.fit(source, "took", arrival="at", unit="hour")
        assert (result.arrivals.rate, result.sample.time.tolist()) == (1, [1, 2, 30, 3])
    times = [1.234, 0.1 + 0.2, 1e-7, 2.5e11]
    for source in times, np.array(times), pd.Series(times, name="x"):
        assert qm.fit(source).sample.time.tolist() == times


@pytest.mark.parametrize(
    "wrong",
    [
        {"time": 3},
        {"where": "a=b"},
        {"hours": "9-17"},
        {"window": ("a",)},
        {"header_row": "2"},
        {"as_of": []},
        {"failed_value": [None]},
        {"source": 5},
        {"source": np.zeros((2, 2, 2))},
    ],
    ids=str,
)
def test_a_wrong_type_names_the_argument(wrong):
    with pytest.raises(qm.InputError, match=next(iter(wrong))):
        qm.fit(**{"source": [1, 2, 3]} | wrong)


@pytest.mark.parametrize("flags", [[], ["--time", "nope"], ["--time", "t", "--event", "e"]])
def test_control_characters_never_reach_the_terminal(tmp_path, capsys, flags):
    (tmp_path / "a.csv").write_text("t,e,h\x1b[2J\x9b\n1,\x1b[2J,1\n2,\x07,2\n\x1b[1m,x,3\n")
    main(["fit", str(tmp_path / "a.csv"), *flags])
    printed = "".join(capsys.readouterr())
    assert printed
    assert printed.replace("\n", "").isprintable()
