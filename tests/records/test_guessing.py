"""Columns are known by their values as well as their names; no guess is better than a wrong one."""

import numpy as np
import pandas as pd
import pytest

import queuemodels as qm
from queuemodels.records.guessing import guess_layout
from queuemodels.tables.files import read_table

N = 60
rng = np.random.default_rng(0)
LIFE = np.minimum(np.round(900 * rng.weibull(2.5, N)), 1000)
FAILED = LIFE < 1000
MOMENT = pd.Timestamp("2025-03-03") + pd.to_timedelta(np.cumsum(rng.integers(9, 4000, N)), "s")
LENGTH = rng.integers(30, 900, N)
LATER = MOMENT + pd.to_timedelta(LENGTH, "s")
INSTALLED = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 900, N), "D")
SMALL = rng.integers(1, 7, N)
GROUPED = {"age": [100, 200, 300, 400, 500, 600], "count": [1, 4, 2, 7, 3, 40]}
HOURS = pd.date_range("2025-03-03", periods=N, freq="h")
CALLS = rng.poisson(14, N)
VALUES = {
    "life": LIFE,
    "words": np.where(FAILED, "Failure", "Suspension"),
    "letters": np.where(FAILED, "F", "S"),
    "german": np.where(FAILED, "ausgefallen", "läuft"),
    "strange": np.where(FAILED, "rikki", "ehjä"),
    "ones": FAILED * 1,
    "causes": np.where(FAILED, "seal", ""),
    "small": SMALL,
    "row": np.arange(N) + 1,
    "serial": rng.permutation(N) + 70_000,
    "name": [f"P{i}" for i in range(N)],
    "place": rng.choice(["north", "south", "east"], N),
    "sex": rng.choice(["F", "M"], N),
    "price": np.round(rng.uniform(5, 90, N), 2),
    "moment": MOMENT,
    "later": LATER,
    "day": MOMENT.strftime("%d.%m.%Y"),
    "clock": MOMENT.strftime("%H:%M:%S"),
    "unix": (MOMENT - pd.Timestamp(0)).total_seconds().astype(int),
    "length": LENGTH,
    "hms": [f"0:{s // 60:02}:{s % 60:02}" for s in LENGTH],
    "elapsed": np.cumsum(LENGTH),
    "elapsed_later": np.cumsum(LENGTH) + SMALL,
    "installed": INSTALLED,
    "removed": (INSTALLED + pd.to_timedelta(LIFE, "D")).where(FAILED),
    "lower": LIFE // 250 * 250,
    "upper": np.where(FAILED, LIFE // 250 * 250 + 250, np.nan),
    "hours": HOURS,
    "days": pd.date_range("2025-03-03", periods=N),
    "hour": HOURS.hour,
    "date": HOURS.date,
    "calls": CALLS,
    "ticket": [f"T{i // 3}" for i in range(N)],
    "thrice": MOMENT[np.arange(N) // 3],
    "outcome": rng.choice(["Answered", "Abandoned"], N),
    "abandoned": rng.integers(0, 2, N),
    "answered": MOMENT + pd.Timedelta("9s"),
    "machine": [f"M{i // 10}" for i in range(N)],
    "odometer": np.cumsum(LENGTH.reshape(-1, 10), axis=1).ravel(),
    "last_runs": np.where(np.arange(N) % 10 < 9, "Ausfall", "läuft"),
}
# Each column is "header=values" and, if it has a part, ":option". "?option" is the question.
CASES = [
    "Unit=row|Cycles=life:time|Type=words:event",
    "Betriebsstunden=life:time|Zustand=german:event|Anzahl=small:count",
    "km=life:time|F/S=letters:event|Qty=small:count",
    "Time to failure=life:time|State=letters:event|Number in State=small:count",
    "x=life:time|y=letters:event|Serial No=serial",
    "durée=life:time|défaillance=ones:event|effectif=small:count",
    "horas=life:time|fallo=ones:event|cantidad=small:count",
    "AgeAtFailure=life:time|Failed=ones:event|Site=place|Cost=price",
    "hours=life:time|failure mode=causes:event",
    "hours=life:time|sex=sex",
    "hours=life:time|tila=strange|?event",
    "hours=life:time|flag=ones|?event",
    "hours=life:time|cens=ones:event|?failed_value",
    "asset=name|commissioned=installed:start|removed=removed:end",
    "Einbau=installed:start|Ausfall=removed:end",
    "alku=installed:start|loppu=removed:end",
    "installed=installed|hours=life:time|status=letters:event",
    "Last inspection=lower:lower|Found failed=upper:upper",
    "L=lower:lower|R=upper:upper|n=small:count",
    "von=lower:lower|bis=upper:upper",
    "left=lower:lower|right=upper:upper",
    "start=elapsed:start|finish=elapsed_later:end|id=row",
    "start=elapsed|stop=elapsed_later|event=ones|?layout",
    "Zeit=hours:arrival|Anrufe=calls:count",
    "Interval Start=hours:arrival|Calls Offered=calls:count",
    "date=days:arrival|orders=calls:count",
    "Date=date:date|Hour=hour:arrival|Volume=calls:count",
    "hora=hour:arrival|llegadas=calls:count",
    "tunti=hour:arrival|puhelut=calls|?count",
    "ds=hours:arrival|y=calls|?count",
    "arrivals=calls|?time",
    "id=row|IAT=length:gap",
    "Time between arrivals (s)=length:gap|Service time (s)=small:time",
    "Zwischenankunftszeit=length:gap",
    "Time between failures=life:time",
    "arrival time=length|?layout",
    "arrival=elapsed:arrival|service=small:time",
    "time=elapsed:arrival|service=small:time",
    "Incident ID=ticket:case|Created=thrice:arrival|Priority=small",
    "viite=ticket|luotu=thrice:arrival|?case",
    "case=ticket|timestamp=moment:arrival|activity=place|?case",
    "created=moment:arrival|guests=small|table=place",
    "created=moment:arrival|quantity=small|?count",
    "created=moment:arrival|status=words|price=price",
    "Datum=day:date|Uhrzeit=clock:arrival|Dauer=hms:time",
    "date=day:date|time=clock:arrival|amount=price",
    "ts=unix|duration_s=length:time",
    "timestamp=unix:arrival|duration_s=length:time",
    "arrived=moment:arrival|duration=length:time|?number_unit",
    "Beginn=moment:start|Ende=later:end|Preis=price",
    "arrival=moment:arrival|departure=later",
    "call time=moment:arrival|queue (s)=small:wait|result=outcome:outcome|talk (s)=length:time",
    "offered=moment:arrival|wait_s=small:wait|abandoned=abandoned:outcome",
    "hours in service=life:time|state=words:event|Number of units=small:count",
    "number of cycles=life:time|Censoring Indicator=words:event|Count=small:count",
    "cycle_count=life:time|failed=ones:event",
    "Hours.L=lower:lower|Hours.U=upper:upper|Freq=small:count",
    "hours=life:time|status=ones:event|weight=small|?count",
    "duration=life:time|retry_count=small|?count",
    "repair_id=serial|minutes=length:time",
    "temp_min=price|name=name|?time",
    "timestamp=moment:arrival|age=small",
    "date=days|hours=life:time|failed=ones:event|quantity=small:count",
    "opened=moment:arrival|closed=later|reassignment_count=small|?count",
    "name=name|seats=small|?time",
    "name=name|foo=price|?time",
    "a=life|b=price|?time",
    "time=clock|?layout",
    "price=price|?time",
    "repair hours=price|downtime hours=life|?time",
    "time=life|status=ones:event|age=small|?time",
    "Date=day:date|Export date=installed|Call time=clock:arrival",
    "Interval=hours:arrival|Calls Offered=calls:count|Calls Answered=small|AHT (s)=length:time",
    "call time=moment:arrival|answered=answered:start|ended=later:end",
    "Equipment=machine:asset|Breakdown date=installed:arrival|Cause=place",
    "Anlage=machine:asset|Datum=installed:arrival",
    "Truck=machine:asset|Failed at=moment:arrival|Back in service=later:end",
    "Unit=machine:asset|TBF (h)=life:gap",
    "Lok=machine:asset|km=odometer:time|Ereignis=last_runs:event",
    "Unit=machine:asset|gap=life:gap|status=ones:event",
    "Engine=machine:asset|Hours=odometer:time",
    "machine=machine|hours=life:time|status=words:event",
    "machine=machine|timestamp=moment:arrival|cycle_time_s=length:time",
    "date=installed|machine=machine|downtime_min=length:time",
    "pump=machine|installed=installed:start|failed=removed:end",
]


def columns_of(case):
    named = (part.split(":")[0].split("=") for part in case.split("|") if "=" in part)
    return {name: np.asarray(VALUES[values]) for name, values in named}


@pytest.mark.parametrize("case", CASES)
def test_guess(case):
    parts = case.split("|")
    expected = {part.split(":")[1]: part.split("=")[0] for part in parts if ":" in part}
    question = next((part[1:] for part in parts if part.startswith("?")), None)
    table = read_table(pd.DataFrame(columns_of(case)).to_csv(index=False).encode())
    guess = guess_layout(table, {})
    assert (guess.columns, guess.question and guess.question.option) == (expected, question)


def test_a_count_of_no_known_name_is_asked_about():
    table = read_table({"hours": GROUPED["age"], "s": list("FFFFFS"), "kpl": GROUPED["count"]})
    assert guess_layout(table, {}).question.option == "count"
    assert guess_layout(table, {"count": "kpl"}).columns["count"] == "kpl"
    assert guess_layout(table, {"count": ""}).question is None


def test_a_frequency_table_of_durations_is_not_a_day_of_counts():
    table = read_table({"hours": range(1, 7), "count": GROUPED["count"]})
    assert guess_layout(table, {}).columns == {"time": "hours", "count": "count"}


@pytest.mark.parametrize("odd", ["n/a", "#REF!", "inf", "about 310"])
def test_an_odd_first_record_is_not_the_header(odd):
    table = read_table(f"hours,status,count\n{odd},F,1\n480,F,2\n900,S,60\n950,S,9".encode())
    assert list(table.cells.columns) == ["hours", "status", "count"]
    assert list(read_table(f"t,cause\n{odd},seal\n4,seal\n9,".encode()).cells) == ["t", "cause"]


VARIED_LIFE = np.round(rng.uniform(100, 900, N))  # survivors do not gather at one age


@pytest.mark.parametrize(
    ("name", "marks"),
    [
        ("Result", ("Broke", "OK")),
        ("X", ("x", "")),
        ("Work type", ("Unscheduled", "Scheduled")),
        ("Removal", ("U", "P")),
    ],
)
def test_an_outcome_in_unknown_words_is_asked_about_or_named(name, marks):
    frame = pd.DataFrame({"Run hours": VARIED_LIFE, name: np.where(FAILED, *marks)})
    with pytest.raises(qm.InputError, match=f"'{name}' could mark the units"):
        qm.fit(frame)
    assert f"'{name}' looks like a failure flag" in " ".join(qm.fit(frame, "Run hours").notes)


@pytest.mark.parametrize("name", ["#", "No.", "# failed"])
def test_a_count_named_like_a_row_number_is_asked_about(name):
    with pytest.raises(qm.InputError, match="could be a count"):
        qm.fit(pd.DataFrame({"age": GROUPED["age"], name: GROUPED["count"]}))


@pytest.mark.parametrize("name", ["case:concept:name", "Ref", "WO#", "number"])
def test_case_numbers_are_known_by_their_values(name):
    cases = np.repeat(np.arange(N), 3)
    times = MOMENT[cases] + pd.to_timedelta(np.tile([0, 400, 1500], N), "s")
    frame = pd.DataFrame({name: [f"INC{case:04}" for case in cases], "timestamp": times})
    with pytest.raises(qm.InputError, match="as if a case had several rows"):
        qm.fit(frame)
