"""However the units still running are written down, the fit is that of one row for each unit."""

import numpy as np
import pandas as pd
import pytest

import queuemodels as qm

rng = np.random.default_rng(5)
LIFE, SEEN = np.ceil(20 * rng.weibull(2.5, 90)) * 50, rng.integers(6, 30, 90) * 50
AGE, FAILED = np.minimum(LIFE, SEEN), LIFE <= SEEN
NAMES = [f"P-{i}" for i in range(len(AGE))]
AT_FAILURE = np.where(FAILED, AGE, np.nan)
TALLY = pd.crosstab(AGE, FAILED)
COUNTS = {"Hours": TALLY.index, "Failures": TALLY[True], "Suspensions": TALLY[False]}
LISTS = {"failure_times": pd.Series(AGE[FAILED]), "right_censored": pd.Series(AGE[~FAILED])}


def as_file(columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def assert_same_as_rows(found):
    right = qm.fit({"age": AGE, "failed": FAILED}, "age", "failed")
    assert found.reading == right.reading
    for name in ("shape", "mean"):
        ours, theirs = (getattr(fit.distribution("weibull"), name) for fit in (found, right))
        assert ours == pytest.approx(theirs, rel=1e-6)


@pytest.mark.parametrize(
    "columns",
    [
        COUNTS,
        pd.DataFrame(COUNTS).replace(0, np.nan),
        pd.DataFrame(COUNTS).replace(0, np.nan).rename(columns={"Hours": "Revs"}),
        LISTS,
        {"Failures": LISTS["failure_times"], "Suspensions": LISTS["right_censored"]},
        {"Unit": NAMES, "Age at failure": AT_FAILURE, "Current age": np.where(FAILED, np.nan, AGE)},
    ],
)
def test_a_column_of_their_own_is_guessed(columns):
    assert_same_as_rows(qm.fit(as_file(columns)))


def test_where_every_unit_has_a_present_age_its_failure_wins():
    file = as_file({"Unit": NAMES, "Hours at failure": AT_FAILURE, "Running hours": SEEN})
    with pytest.raises(qm.InputError, match="Set `running` to 'Running hours'"):
        qm.fit(file)
    found = qm.fit(file, running="Running hours")
    assert_same_as_rows(found)
    assert "each taken as one unit, which failed" in " ".join(found.notes)


def test_a_hole_in_a_list_loses_only_its_own_unit():
    holed = {**LISTS, "failure_times": LISTS["failure_times"].drop(0)}
    sample = qm.fit(as_file(holed)).sample
    assert (sample.failures, sample.running) == (FAILED.sum() - 1, (~FAILED).sum())


def test_units_sorted_so_that_they_look_like_lists_are_refused():
    units = pd.DataFrame({"Unit": NAMES, "Failed at": AT_FAILURE, "Age": SEEN})
    with pytest.raises(qm.InputError, match="could be one unit or two"):
        qm.fit(as_file(units.sort_values("Failed at")), "Failed at", running="Age")


@pytest.mark.parametrize("name", ["Survivors", "Not censored yet"])
def test_a_total_of_those_left_is_asked_about(name):
    left = len(AGE) - TALLY[True].cumsum()
    with pytest.raises(qm.InputError, match="if it has each unit once"):
        qm.fit(as_file({"Hours": TALLY.index, "Failures": TALLY[True], name: left}))


@pytest.mark.parametrize(
    ("columns", "chosen"),
    [(COUNTS, {"time": "Hours", "count": "Failures"}), (LISTS, {"time": "failure_times"})],
)
def test_an_unused_column_of_survivors_is_named(columns, chosen):
    notes = " ".join(qm.fit(as_file(columns), **chosen).notes)
    assert f"{list(columns)[-1]!r} looks like units still running, and they were left out" in notes


def test_a_flag_and_a_column_of_survivors_exclude_each_other():
    with pytest.raises(qm.InputError, match="with no other column"):
        qm.fit(as_file(COUNTS), "Hours", event="Failures", running="Suspensions")


@pytest.mark.parametrize("mark", ["{}+", "{} +", "{}*", ">{}", "≥ {}"])
@pytest.mark.parametrize("beside", [{}, {"Unit": NAMES}])
def test_a_mark_on_the_age(mark, beside):
    ages = [
        f"{age:g}" if failed else mark.format(f"{age:g}")
        for age, failed in zip(AGE, FAILED, strict=True)
    ]
    for order in (1, -1):
        file = as_file({**beside, "life": ages[::order]})
        assert_same_as_rows(qm.fit(file))
        assert_same_as_rows(qm.fit(file, "life"))


def test_a_minus_sign_is_not_dropped_without_a_word():
    notes = qm.fit(as_file({"life": np.where(FAILED, AGE, -AGE)})).notes
    assert "If a minus sign marks the units still running" in " ".join(notes)


def test_exact_and_right_censored_are_seen_as_a_flag():
    file = as_file({"Hours": AGE, "Type": np.where(FAILED, "Exact", "Right")})
    assert_same_as_rows(qm.fit(file))
    assert_same_as_rows(qm.fit(file, failed_value="Exact"))


@pytest.mark.parametrize("none", ["", "9999-12-31", "1900-01-01", "in service"])
def test_a_placeholder_for_no_end_date(none):
    installed = pd.Timestamp("2025-06-30") - pd.to_timedelta(SEEN, "D")
    ends = (installed + pd.to_timedelta(LIFE, "D")).strftime("%Y-%m-%d")
    file = as_file({"Installed": installed, "Failed": np.where(FAILED, ends, none)})
    assert_same_as_rows(qm.fit(file, as_of="2025-06-30"))


@pytest.mark.parametrize("none", ["", "*", "inf"])
@pytest.mark.parametrize("names", [("xl", "xr"), ("Last seen OK (h)", "First seen cracked (h)")])
def test_inspections_under_unknown_names_are_asked_about(names, none):
    lower = np.where(FAILED, AGE - 50, AGE)
    file = as_file(dict(zip(names, (lower, np.where(FAILED, AGE.astype(str), none)), strict=True)))
    with pytest.raises(qm.InputError, match=r"Set `layout` to .* 'inspections'"):
        qm.fit(file)
    found = qm.fit(file, lower=names[0])
    assert f"{FAILED.sum()} of them between inspections), {(~FAILED).sum()} still" in found.reading


def test_rows_of_states_with_their_end_times():
    rows = pd.DataFrame({"State F or S": np.where(FAILED, "F", "S"), "State End Time": AGE})
    assert_same_as_rows(qm.fit(as_file(rows.value_counts().reset_index(name="Number in State"))))
