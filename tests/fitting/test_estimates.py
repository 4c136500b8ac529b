"""Inspections, intervals and zones, against independent answers."""

import numpy as np
import pytest
from scipy import optimize, stats

import queuemodels as qm
from queuemodels.fitting.likelihood import Likelihood
from queuemodels.fitting.survival import kaplan_meier, misfit, turnbull
from queuemodels.records.sample import Sample


def inspected(life, rng, every=30, until=130):
    """Each unit is inspected at its own even steps."""
    step = every * rng.uniform(0.5, 1.5, len(life))
    lower, failed = life // step * step, life < until // step * step
    lower = np.where(failed, lower, until // step * step)
    return Sample(
        np.where(failed, lower + step, lower), failed, 0 * life, np.ones(len(life)), lower
    )


@pytest.mark.parametrize("size", [300, 20_000])
@pytest.mark.parametrize(
    ("family", "peer"),
    [("weibull", stats.weibull_min), ("gamma", stats.gamma), ("lognormal", stats.lognorm)],
)
def test_inspections_give_scipys_likelihood(family, peer, size):
    rng = np.random.default_rng(1)
    sample = inspected(100 * rng.weibull(3, size), rng)
    fit = Likelihood(sample).fit(family)
    shape = fit.parameters.get("shape") or fit.parameters["log_sd"]
    scale = fit.parameters.get("scale") or np.exp(fit.parameters["log_mean"])

    def log_likelihood(shape, scale):
        lives = peer(shape, scale=scale)
        return np.log(lives.sf(sample.lower) - sample.failed * lives.sf(sample.time)).sum()

    assert fit.log_likelihood == pytest.approx(log_likelihood(shape, scale), abs=1e-3)
    for a, b in (1.002, 1), (0.998, 1), (1, 1.002), (1, 0.998):
        assert log_likelihood(a * shape, b * scale) < log_likelihood(shape, scale)
    assert fit.b10 == pytest.approx(peer(shape, scale=scale).ppf(0.1))


def test_turnbull_is_the_likeliest_curve():
    rng = np.random.default_rng(2)
    sample = inspected(100 * rng.weibull(2, 25), rng)
    ages = np.append(np.unique(sample.time[sample.failed]), np.inf)
    upper = np.where(sample.failed, sample.time, np.inf)
    covers = (sample.lower[:, None] < ages) & (ages <= upper[:, None])
    best = optimize.minimize(
        lambda mass: 25 * mass.sum() - np.log(covers @ mass).sum(),
        np.full(len(ages), 1 / len(ages)),
        bounds=[(1e-12, 1)] * len(ages),
        tol=1e-13,
    )
    at, survival = turnbull(sample)
    assert survival == pytest.approx(1 - np.cumsum(best.x)[np.searchsorted(ages, at)], abs=1e-4)


def test_turnbull_is_kaplan_meier_for_exact_ages_with_late_entry():
    rng = np.random.default_rng(3)
    time = np.ceil(50 * rng.weibull(2, 200)) + 1
    sample = Sample.of(time, rng.random(200) < 0.7, np.floor(time * rng.random(200) ** 3))
    assert np.array(turnbull(sample)) == pytest.approx(np.array(kaplan_meier(sample)), abs=1e-6)


def test_turnbull_follows_the_truth_in_a_large_fleet():
    rng = np.random.default_rng(4)
    at, survival = turnbull(inspected(100 * rng.weibull(3, 50_000), rng))
    assert survival == pytest.approx(np.exp(-((at / 100) ** 3)), abs=0.03)


def test_a_misfit_shows_through_inspections():
    rng = np.random.default_rng(5)
    one_cause = inspected(100 * rng.weibull(3, 2000), rng, 10)
    two_causes = inspected(rng.normal(rng.choice([30, 100], 2000), 5), rng, 10)
    shares = [misfit(s, Likelihood(s).distribution("weibull")) for s in (one_cause, two_causes)]
    assert shares[0] == 0
    assert shares[1] > 0.2


@pytest.mark.slow
def test_intervals_cover_the_truth():
    rng, truth = np.random.default_rng(6), stats.weibull_min(2, scale=100)
    true = {"shape": 2, "scale": 100, "mean": truth.mean(), "b10": truth.ppf(0.1)}
    hits = []
    for _ in range(200):
        life = truth.rvs(100, rng)
        fit = Likelihood(Sample.of(np.minimum(life, 110), life < 110, 0 * life)).fit("weibull")
        hits.append([low < true[name] < high for name, (low, high) in fit.intervals.items()])
    assert np.mean(hits, axis=0) == pytest.approx([0.95] * 4, abs=0.04)


def test_the_exponentials_interval_is_the_textbooks():
    (fit,) = qm.fit({"t": [8.0], "n": [25]}, "t", count="n").fits
    assert fit.intervals["mean"] == pytest.approx(8 * np.exp([-1.959964 / 5, 1.959964 / 5]))


@pytest.mark.parametrize("seed", range(6))
def test_batches_with_exact_stamps(seed):
    rng = np.random.default_rng(seed)
    stamps = 1.7e9 + np.round(np.cumsum(rng.exponential(3600, 150)))
    assert qm.fit({"at": stamps.repeat(rng.integers(1, 6, 150))}, arrival="at").arrivals.has_batches


def test_a_busy_log_rounded_to_the_minute_has_no_batches():
    minutes = np.arange(300).repeat(np.random.default_rng(7).poisson(12, 300))
    assert not qm.fit({"at": minutes}, arrival="at").arrivals.has_batches


@pytest.mark.parametrize(
    ("start", "end", "zone", "hours"),
    [
        ("10:00 CST", "03:00 UTC", "Asia/Shanghai", 1),
        ("10:00 CST", "17:00 UTC", "America/Chicago", 1),
        ("10:00 CST", "17:00 UTC", "America/New_York", 1),
        ("10:00 CST", "12:00 EST", None, 1),
        ("10:00 IST", "05:30 UTC", "Asia/Kolkata", 1),
        ("10:00 IST", "10:00 GMT", "Europe/Dublin", 1),
        ("10:00 NZDT", "10:00 NZST", None, 1),
        ("10:00 XYZ", "11:00 XYZ", None, 1),
        ("10:00 CST", "17:00 UTC", None, None),
        ("10:00 XYZ", "11:00 XYT", None, None),
        ("10:00", "11:00 CET", None, None),
    ],
)
def test_zone_abbreviations(start, end, zone, hours):
    table = {"a": [f"2025-01-15 {start}"], "b": [f"2025-01-15 {end}"]}
    options = {"start": "a", "end": "b", "unit": "hour", "time_zone": zone}
    if hours:
        assert qm.fit(table, **options).sample.time.tolist() == [hours]
    else:
        with pytest.raises(qm.InputError, match="`time_zone`"):
            qm.fit(table, **options)


def test_groups_of_ages_never_round_onto_an_observed_failure():
    lives = qm.fit(np.repeat([90.0, 120, 150, 180, 260], 2))
    scenario = qm.preset("age_replacement", "realistic").replace(
        {"system.repair_rate": 0.5, "costs": {"failure": 14000, "planned": 2500, "downtime": 600}}
    )
    seed = np.random.default_rng(1)
    spread = qm.bootstrap(scenario, {"lifetime": lives}, {"lifetime": "empirical"}, 40, seed)
    assert len(spread.policy_shares) > 1
    for policy, _ in spread.policy_shares:
        assert policy["age"] not in lives.sample.time
    assert "just before 90" in spread.plot().data[0].x[0]
    assert "just before 90" in spread._repr_html_()


def test_results_show_briefly_and_safely():
    result = qm.fit({"<b>hours</b>": np.arange(1, 5000)})
    assert len(repr(result)) < 200
    assert "&lt;b&gt;hours" in result._repr_html_()
    assert [trace.name for trace in result.plot("weibull").data] == ["Data", "Fit: weibull"]
