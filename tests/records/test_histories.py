"""An asset's history, however it is written down, against the processes that made it."""

import numpy as np
import pandas as pd
import pytest

import queuemodels as qm
from queuemodels.fitting.relevance import notes_for
from queuemodels.fitting.trend import laplace_score

START, WATCH = pd.Timestamp("2022-01-01"), 1000
DATES = {"since": "2022-01-01", "as_of": str(START + pd.Timedelta(days=WATCH))}


def failures(seed, assets, after, shape=2.5, scale=300):
    """A renewal process, or a power-law one."""
    steps = np.random.default_rng(seed).exponential(1, (assets, 80))
    ages = scale * (
        np.cumsum(steps ** (1 / shape), 1) if after == "new" else np.cumsum(steps, 1) ** (1 / shape)
    )
    asset, _ = np.nonzero(ages < WATCH)
    return pd.DataFrame({"machine": [f"M{x}" for x in asset], "days": ages[ages < WATCH].round(3)})


def with_ends(rows):
    ends = pd.DataFrame({"machine": rows["machine"].unique(), "days": WATCH, "status": "running"})
    return pd.concat([rows.assign(status="failed"), ends]).sort_values(["machine", "days"])


def dated(rows):
    at = (START + pd.to_timedelta(rows["days"], "D")).dt.round("s")
    return pd.DataFrame({"machine": rows["machine"], "failed_at": at})


def weibull(result):
    return next(fit.parameters for fit in result.fits if fit.distribution.family == "weibull")


@pytest.mark.parametrize("after", ["new", "old"])
def test_ages_gaps_and_dates_recover_the_same_process(after):
    rows = failures(1, 150, after)
    ages = with_ends(rows)
    gaps = ages.assign(days=ages.groupby("machine")["days"].diff().fillna(ages["days"]))
    found = [
        qm.fit(ages.sample(frac=1, random_state=1), after_failure=after),
        qm.fit(gaps.rename(columns={"days": "days since last failure"}), after_failure=after),
        qm.fit(dated(rows).sort_values("failed_at"), after_failure=after, **DATES),
    ]
    assert weibull(found[0]) == pytest.approx({"shape": 2.5, "scale": 300}, rel=0.08)
    for result in found:
        assert weibull(result) == pytest.approx(weibull(found[0]), rel=1e-5)
        assert result.distribution("exponential").mean == pytest.approx(150 * WATCH / len(rows))
        assert "Laplace" not in " ".join(result.notes)


def test_patched_assets_have_the_power_law_processs_closed_form():
    rows = failures(2, 20, "old")
    shape = len(rows) / np.log(WATCH / rows["days"]).sum()
    right = {"shape": shape, "scale": WATCH * (20 / len(rows)) ** (1 / shape)}
    assert weibull(qm.fit(with_ends(rows), after_failure="old")) == pytest.approx(right, rel=1e-5)


@pytest.mark.parametrize(("truth", "choice"), [("old", "new"), ("new", "old")])
def test_a_choice_that_the_records_contradict_is_called_out(truth, choice):
    notes = qm.fit(with_ends(failures(3, 20, truth)), after_failure=choice).notes
    assert f"set `after_failure` to {truth}" in " ".join(notes)


def test_without_a_trend_the_score_is_standard_normal():
    result = qm.fit(with_ends(failures(4, 12, "new", shape=4, scale=150)), after_failure="new")
    sample, rng, scores = result.sample, np.random.default_rng(4), []
    for _ in range(2000):
        redrawn = sample._replace(time=rng.weibull(4, len(sample.time)))
        scores.append(laplace_score(redrawn, result.history))
    assert (np.mean(scores), np.std(scores)) == pytest.approx((0, 1), abs=0.06)


@pytest.mark.parametrize(
    ("after", "time", "entry"),
    [("new", [100, 150, 50, 200], [0, 0, 0, 0]), ("old", [100, 250, 50, 250], [0, 100, 0, 50])],
)
def test_a_planned_replacement_renews_and_a_check_does_not(after, time, entry):
    events = ["failure", "ok", "planned", "failure", "end"]
    table = {"pump": ["A"] * 5, "age": [100, 180, 250, 300, 500], "event": events}
    sample = qm.fit(table, "age", "event", asset="pump", after_failure=after).sample
    assert (sample.time.tolist(), sample.entry.tolist()) == (time, entry)
    assert sample.failed.tolist() == [True, False, True, False]


@pytest.mark.parametrize(("marks", "failed"), [(("Breakdown", "PM"), 3), (("Vika", "Huolto"), 6)])
def test_planned_work_in_a_log_is_no_failure_or_is_warned_of(marks, failed):
    dates = pd.date_range("2022-02-01", periods=6, freq="37D")
    table = {"Equipment": list("AABABB"), "Date": dates, "Work type": marks * 3}
    result = qm.fit(table, after_failure="new", **DATES)
    assert (result.failures, "marks planned work" in " ".join(result.notes)) == (
        failed,
        failed == 6,
    )


def test_assets_are_watched_from_their_own_installation():
    table = {
        "asset": ["A", "A", "B"],
        "installed": ["2020-01-01", "2020-01-01", "2020-01-21"],
        "failed": ["2020-01-16", "2020-01-26", "2020-01-23"],
    }
    options = {"after_failure": "old", "since": "2020-01-11", "as_of": "2020-01-31"}
    sample = qm.fit(table, **options).sample
    assert (sample.entry.tolist(), sample.time.tolist()) == (
        [10, 15, 25, 0, 2],
        [15, 25, 30, 2, 10],
    )


@pytest.mark.parametrize("repair", ["repair_hours", "restored_at"])
def test_a_failure_log_gives_a_crew_both_its_rates(repair):
    log = dated(rows := failures(5, 8, "new", shape=1))
    log[repair] = 12 if repair == "repair_hours" else log["failed_at"] + pd.Timedelta("12h")
    found = qm.fit(log, after_failure="new", assets=10, unit="day", **DATES)
    crew = qm.apply_fits(qm.preset("repair_crew"), {"lifetime": found, "repair": found})
    assert crew.system["failure_rate"] == pytest.approx(len(rows) / (10 * WATCH))
    assert crew.system["repair_rate"] == pytest.approx(2)
    with pytest.raises(qm.InputError, match="but the file has"):
        qm.fit(log, after_failure="new", assets=2, **DATES)


def test_patched_assets_are_priced_as_patched():
    fits = {"lifetime": qm.fit(with_ends(failures(6, 20, "old")), after_failure="old")}
    part = qm.preset("part_replacement")
    assert qm.apply_fits(part, fits).system["rule"] == "minimal_repair"
    by_age = qm.apply_fits(part.replace({"system.rule": "age"}), fits)
    assert "were patched after a failure" in " ".join(notes_for(by_age, fits))


def test_the_bootstrap_draws_whole_assets():
    """Half of the machines fail ten times as often, which single gaps would average out."""
    good, bad = failures(7, 5, "new", 1, 400), failures(8, 5, "new", 1, 40)
    result = qm.fit(
        with_ends(pd.concat([good, bad.assign(machine="B" + bad["machine"])])), after_failure="new"
    )
    by_asset = np.bincount(result.history.asset, result.sample.failed)
    rng = np.random.default_rng(7)
    drawn = [result.sample.resampled_by(result.history.asset, rng).failures for _ in range(2000)]
    assert np.std(drawn) == pytest.approx(by_asset.std() * np.sqrt(len(by_asset)), rel=0.06)
    crew = qm.preset("repair_crew").replace({"system.machines": 10})
    as_gaps = qm.fit(result.sample.time, event=result.sample.failed)
    widths = [
        np.ptp(qm.bootstrap(crew, {"lifetime": fit}, replicates=60).cost_interval)
        for fit in (result, as_gaps)
    ]
    assert widths[0] > 1.5 * widths[1]
