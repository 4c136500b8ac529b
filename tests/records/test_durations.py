"""Kinds of censoring, parts of a duration, and the units of plain numbers."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import queuemodels as qm
from queuemodels.fitting.sources import fit_source

CENSORED = stats.CensoredData([12, 25, 31], left=[10], right=[30, 40], interval=[[10, 20]])


def assert_as_scipy(result, data=CENSORED):
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    found = next(fit.parameters for fit in result.fits if fit.distribution.family == "weibull")
    assert found == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


@pytest.mark.parametrize(
    "kinds",
    [
        ("Exact", "Left", "Right", "Interval"),
        ("failed", "left-censored", "Right censored", "interval_censored"),
    ],
)
@pytest.mark.parametrize(
    ("left", "right"), [((10, 10), (30, 30)), ((0, 10), (30, None)), ((10, None), (None, 30))]
)
def test_kinds_of_censoring_wherever_the_one_age_stands(kinds, left, right):
    rows = [
        (12, 12, 0),
        (25, 25, 0),
        (31, 31, 0),
        (*left, 1),
        (*right, 2),
        (40, 40, 2),
        (10, 20, 3),
    ]
    table = pd.DataFrame(
        [(a, b, kinds[kind]) for a, b, kind in rows], columns=["lower", "upper", "type"]
    )
    assert_as_scipy(qm.fit(table))


def test_left_censoring_beside_one_column_of_ages():
    table = {"hours": [12, 25, 10, 30], "type": ["Exact", "Exact", "Left", "Right"]}
    assert_as_scipy(qm.fit(table), stats.CensoredData([12, 25], left=[10], right=[30]))
    with pytest.raises(qm.InputError, match="needs both its ends"):
        qm.fit(table | {"type": ["Exact", "Interval", "Left", "Right"]})


def test_scipys_censored_data():
    assert_as_scipy(qm.fit(CENSORED))


def test_arrays_of_flags_and_entries():
    ages, flags = pd.Series([5.0, 7, 9, 12], [9, 3, 1, 0]), np.array([True, False, True, True])
    sample = qm.fit(ages, event=flags, entry=[0, 1, 2, 0]).sample
    assert [x.tolist() for x in sample[:3]] == [[5, 7, 9, 12], flags.tolist(), [0, 1, 2, 0]]
    with pytest.raises(qm.InputError, match="event has 3 values for 4 durations"):
        qm.fit(ages, event=flags[:3])


@pytest.mark.parametrize("file", [lambda: io.StringIO("t\n1\n3"), lambda: io.BytesIO(b"t\n1\n3")])
def test_an_open_file(file):
    assert qm.fit(file()).sample.time.tolist() == [1, 3]


@pytest.mark.parametrize(
    "table",
    [
        {"Talk (s)": [60, 120, 0], "Hold (s)": [30, None, 0], "ACW (min)": [1, 0.5, 0]},
        {
            "Gesprächszeit": ["0:01:00", "0:02:00", ""],
            "Nachbearbeitung": ["1 min 30 s", "30 s", ""],
        },
        {"Talk (s)": [60, 120, 0], "Hold (s)": [90, 30, 0], "Handle time (s)": [150, 150, 0]},
    ],
)
def test_handling_time_is_the_sum_of_its_parts_once(table):
    assert qm.fit(table, unit="second").sample.time.tolist() == [150, 150]


def test_a_header_gives_its_unit_and_a_scenario_never_does():
    assert qm.fit({"hours": [24, 48]}, "hours", unit="day").sample.time.tolist() == [1, 2]
    assert qm.fit({"t": [24, 48]}, "t", unit="day").sample.time.tolist() == [24, 48]
    both = qm.fit({"age_days": [14, 28], "entry": [7, 0]}, "age_days", entry="entry", unit="week")
    assert both.sample.entry.tolist() == [1, 0]
    for columns in {"time": "a"}, {"gap": "a"}, {"arrival": "a"}, {"start": "a", "end": "b"}:
        with pytest.raises(qm.InputError, match="`number_unit`"):
            fit_source({"a": [1, 3, 4], "b": [2, 5, 9]}, columns | {"model_unit": "day"})


def test_the_least_and_the_most_are_not_minutes():
    table = {"t_min": [1, 2, 3], "t_max": [2, 4, None]}
    assert qm.fit(table, lower="t_min", upper="t_max", unit="hour").sample.lower.tolist() == [
        1,
        2,
        3,
    ]
