"""Records followed all the way into a scenario give the right input, by flags and by the guess."""

import json
import shlex

import pandas as pd
import pytest

from queuemodels.cli import main
from tests.cases import DATA

FOLDER = DATA / "records"
COUNTS = "--arrival interval_start --count calls_offered"
SECONDS = "--number-unit second"
AGES = "--asset asset --time age_days --event status --number-unit day"


def busiest(scenario):
    return max(scenario["day"]["arrival_rates"])


def arrivals(scenario):
    return sum(scenario["day"]["arrival_rates"]) * scenario["day"]["period"]


def longest_handling(scenario):
    return 1 / min(scenario["day"]["service_rates"])


def mean_service(scenario):
    return 1 / scenario["system"]["service_rate"]


def system(key):
    return lambda scenario: scenario["system"][key]


def parameter(family, name):
    def find(answer):
        fits = {fit["distribution"]["family"]: fit for fit in answer["fits"]}
        return fits[family]["parameters"][name]

    return find


SHAPE = parameter("weibull", "shape")
# A file, its flags, the scenario, what to look at, the right value, and what the guess asks.
CASES = [
    ("quiet_weekends.csv", COUNTS, "desk", busiest, 5, ""),
    (
        "handling_time_by_period.csv",
        f"{COUNTS} --time aht_seconds {SECONDS}",
        *("desk", longest_handling, 7, ""),
    ),
    ("column_per_weekday.csv", "--arrival Interval", "desk", arrivals, 5460, ""),
    (
        "daily_totals.csv",
        "--arrival date --count calls --hours 9-17",
        *("desk", system("arrival_rate"), 4.193, "--hours"),
    ),
    (
        "talk_hold_wrap.csv",
        "--arrival call_start --time talk_seconds --plus hold_seconds --plus wrap_seconds",
        *("desk", mean_service, 4.717, ""),
    ),
    (
        "no_unit.csv",
        f"--arrival interval_start --count calls --time AHT {SECONDS}",
        *("desk", mean_service, 3.691, "--number-unit"),
    ),
    (
        "unit_in_header.csv",
        "--time repair_time_hours --role repair",
        *("crew", system("repair_rate"), 4.01, ""),
    ),
    ("answer_keeps_the_guess.csv", "--arrival 'Call Time'", "desk", arrivals, 80, ""),
    ("asset_history.csv", AGES, "crew", system("failure_rate"), 0.009583, ""),
    ("asset_history.csv", f"{AGES} --after-failure new", "", SHAPE, 1.249, "--after-failure"),
    (
        "patched_machines.csv",
        "--asset machine --gap 'days between failures' --after-failure old",
        *("", SHAPE, 2.704, "--after-failure"),
    ),
    (
        "failure_log.csv",
        "--asset machine_id --arrival failed_at --since 2023-03-04 --as-of 2025-03-03 --assets 6",
        *("crew", system("failure_rate"), 0.01826, "--since"),
    ),
    (
        "left_interval_right.csv",
        "--lower lower --upper upper --event event --count count",
        *("", SHAPE, 0.7814, ""),
    ),
    ("age_beside_time.csv", "--time time --event failed", "", SHAPE, 1.478, "--time"),
    (
        "early_failures.csv",
        "--time time --count quantity --event category",
        *("", parameter("exponential", "rate"), 2.222e-08, ""),
    ),
    ("out_of_range_date.xlsx", "--time hours", "", lambda answer: answer["rows_used"], 60, ""),
    ("out_of_range_duration.xlsx", "--time hours", "", lambda answer: answer["rows_used"], 60, ""),
]
SAID = [
    ("no_time_column.csv", "--count 'Incoming Calls'", "no column has the times"),
    ("formulas_not_computed.xlsx", "--time hours --event failed", "30 formulas with no saved"),
    ("formulas_not_computed.xlsx", "", "30 formulas with no saved"),
    ("no_unit.csv", "--arrival interval_start --time AHT --into desk.json", "Set --number-unit"),
    ("daily_totals.csv", "", "spread over all 24"),
    ("early_failures.csv", "", "cannot be fitted here: gamma, weibull"),
    ("talk_hold_wrap.csv", "--time talk_seconds", "'wrap_seconds' may be a further part"),
    ("asset_history.csv", "--time age_days --event status", "'asset' looks like assets"),
    ("asset_history.csv", "--after-failure new", "12 assets watched for 32.9 years in all: 115"),
    ("quiet_weekends.csv", "", "Monday to Friday, 08:00 to 14:00: 1,201 calls a day; Saturday"),
    ("quiet_weekends.csv", "--days sat,sun", "Saturday and Sunday, 08:00 to 14:00: 240 calls"),
    ("failure_log.csv", "--since 2023-03-04 --into crew.json", "Set --as-of"),
    ("failure_log.csv", "--since 2023-03-04 --as-of 2025-03-03 --into crew.json", "never failed"),
]


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    return lambda name, flags: (main(["fit", name, *shlex.split(flags)]), *capsys.readouterr())


def output(scenario):
    return f"--into {scenario}.json" if scenario else "--json"


def test_every_file_is_a_case():
    files = {path.name for path in FOLDER.iterdir()} - {"README.md", "desk.json", "crew.json"}
    assert files == {case[0] for case in [*CASES, *SAID]}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_by_flags_and_by_the_guess(run, case):
    name, flags, scenario, look_at, right, asks = case
    status, printed, notes = run(name, f"{flags} {output(scenario)}")
    assert status == 0, notes
    assert look_at(json.loads(printed)) == pytest.approx(right, rel=2e-3)
    status, guessed, notes = run(name, output(scenario))
    if asks:
        assert (status, f"Set {asks} to" in notes) == (2, True), notes
    else:
        assert look_at(json.loads(guessed)) == pytest.approx(look_at(json.loads(printed)))


@pytest.mark.parametrize(("name", "flags", "said"), SAID)
def test_what_matters_is_said(run, name, flags, said):
    printed = "".join(run(name, flags)[1:])
    assert said in printed
    assert "`" not in printed


def test_only_the_warnings_for_the_chosen_model_are_given(run):
    assert "varies by hour" in run("quiet_weekends.csv", "")[1]
    guess, last = run("quiet_weekends.csv", "--into desk.json")[2].splitlines()
    assert ("Guessed" in guess, "1,201 calls a day" in last) == (True, True)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("talk_hold_wrap.csv", ""),
        ("handling_time_by_period.csv", ""),
        ("daily_totals.csv", "--hours 9-17"),
    ],
)
def test_dates_saved_as_a_spreadsheets_day_numbers(run, tmp_path, name, flags):
    table = pd.read_csv(FOLDER / name)
    days = (pd.to_datetime(table.iloc[:, 0]) - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")
    table.assign(**{table.columns[0]: days.round(6)}).to_csv(tmp_path / name, index=False)
    flags += " --into desk.json"
    assert "Set --serial-dates" in run(str(tmp_path / name), flags)[2]
    ours, right = run(str(tmp_path / name), f"{flags} --serial-dates yes"), run(name, flags)
    assert json.loads(ours[1])["system"] == pytest.approx(json.loads(right[1])["system"], rel=1e-4)
    assert json.loads(ours[1]).get("day") == json.loads(right[1]).get("day")
