"""Estimates from generated data with known parameters."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import queuemodels as qm
from queuemodels.fitting.relevance import assumption_notes
from queuemodels.fitting.survival import kaplan_meier
from queuemodels.records.sample import Sample


def table(**columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def log(seconds, **more):
    times = pd.Timestamp("2025-01-06") + pd.to_timedelta(np.round(seconds), unit="s")
    return table(at=times, **more)


def notes(result):
    return " ".join(result.notes)


@pytest.mark.parametrize(
    ("family", "draw", "truth"),
    [
        ("weibull", lambda rng, n: 80 * rng.weibull(3.5, n), {"shape": 3.5, "scale": 80}),
        ("gamma", lambda rng, n: rng.gamma(4, 20, n), {"shape": 4, "scale": 20}),
        ("lognormal", lambda rng, n: rng.lognormal(4, 0.6, n), {"log_mean": 4, "log_sd": 0.6}),
    ],
)
def test_censored_late_entry_lifetimes(family, draw, truth):
    rng = np.random.default_rng(1)
    life, entry = draw(rng, 30_000), rng.uniform(0, 70, 30_000)
    life, entry = life[life > entry], entry[life > entry]
    seen = np.minimum(life, entry + rng.uniform(10, 60, len(life)))
    data = table(age=seen, failed=seen == life, entry=entry)
    result = qm.fit(data, "age", "failed", "entry")
    assert result.fits[0].distribution.family == family
    assert result.fits[0].parameters == pytest.approx(truth, rel=0.04)
    assert "No family" not in notes(result)
    right = result.fits[0].distribution.mean
    assert qm.fit(data, "age", "failed").distribution(family).mean > 1.05 * right
    assert qm.fit(data, "age", entry="entry").distribution(family).mean < 0.95 * right


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_fits_equal_scipys(scale):
    rng = np.random.default_rng(2)
    life = rng.gamma(2, 3, 800)
    seen, failed = np.minimum(life, 9), life < 9
    fits = {
        f.distribution.family: f for f in qm.fit(table(t=seen * scale, e=failed), "t", "e").fits
    }
    data = stats.CensoredData.right_censored(seen, ~failed)
    for family, peer in (
        ("weibull", stats.weibull_min),
        ("gamma", stats.gamma),
        ("lognormal", stats.lognorm),
    ):
        best = peer(*peer.fit(data, floc=0))
        log_likelihood = best.logpdf(seen[failed]).sum() + best.logsf(seen[~failed]).sum()
        assert fits[family].distribution.mean == pytest.approx(best.mean() * scale, rel=1e-4)
        aic = 4 - 2 * (log_likelihood - failed.sum() * np.log(scale))
        assert fits[family].aic == pytest.approx(aic, abs=1e-4)


def test_two_phases_are_recovered():
    rng = np.random.default_rng(3)
    times = rng.exponential(np.where(rng.random(20_000) < 0.8, 1, 10))
    best = qm.fit(table(t=times), "t").distribution()
    assert sorted(best.rates) == pytest.approx([0.1, 1], rel=0.06)
    assert max(best.probabilities) == pytest.approx(0.8, abs=0.02)


def test_very_regular_times():
    times = np.random.default_rng(3).gamma(10_000, 0.01, 3000)
    assert qm.fit(table(t=times), "t").distribution("gamma").cv == pytest.approx(0.01, rel=0.05)
    assert "the same" in notes(qm.fit(table(t=[5] * 30), "t"))


def test_kaplan_meier_equals_scipys():
    times, failed = np.array([1, 2, 2, 3, 4, 5.0]), np.array([1, 1, 0, 1, 0, 1], bool)
    at, survival = kaplan_meier(Sample.of(times, failed, np.zeros(6)))
    assert survival == pytest.approx(
        stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf.evaluate(at)
    )


def test_a_shape_that_no_family_has_is_called_out():
    rng = np.random.default_rng(4)
    times = np.append(rng.normal(10, 1, 500), rng.normal(30, 2, 500))
    result = qm.fit(table(t=times), "t")
    assert "No family fits" in notes(result)
    assert result.distribution("empirical").mean == pytest.approx(times.mean())


def test_few_or_no_failures():
    assert "too few failures (2)" in notes(
        qm.fit(table(t=range(1, 31), e=[1, 1] + [0] * 28), "t", "e")
    )
    with pytest.raises(qm.InputError, match="No row ends in a failure"):
        qm.fit(table(t=[1, 2, 3], e=[0, 0, 0]), "t", "e")


@pytest.mark.parametrize("mean_gap", [3, 200, 30_000])
def test_steady_arrivals_raise_no_alarm(mean_gap):
    seconds = np.cumsum(np.random.default_rng(5).exponential(mean_gap, 5000))
    result = qm.fit(log(seconds), arrival="at", unit="hour")
    assert result.arrivals.rate == pytest.approx(3600 / mean_gap, rel=0.04)
    assert result.arrivals.batch == qm.FixedBatch(1)
    assert [note for note in result.notes if "not batches" not in note] == []


def test_batches_are_found():
    rng = np.random.default_rng(6)
    seconds = np.repeat(np.cumsum(rng.exponential(600, 3000)), rng.choice([1, 3], 3000))
    result = qm.fit(log(seconds), arrival="at", unit="hour")
    assert result.arrivals.batch.probabilities[:3] == pytest.approx([0.5, 0, 0.5], abs=0.03)
    for model, rate in ("batch_vacations", 6), ("startup", 12):
        system = qm.apply_fits(qm.preset(model), {"arrivals": result}).system
        assert system["arrival_rate"] == pytest.approx(rate, rel=0.05)


@pytest.mark.parametrize("hours", [(9, 17), (22, 6)])
def test_nights_dilute_the_rate_until_they_are_left_out(hours):
    seconds = np.cumsum(np.random.default_rng(7).exponential(120, 14_000))
    data = log(seconds[(seconds / 3600 - hours[0]) % 24 < 8])
    assert "dilute" in notes(qm.fit(data, arrival="at"))
    for remedy in {"hours": hours}, {"skip_gaps": True}:
        result = qm.fit(data, arrival="at", unit="hour", **remedy)
        assert result.arrivals.rate == pytest.approx(30, rel=0.04)
        assert "varies" not in notes(result)


def test_arrivals_that_are_not_poisson():
    rng = np.random.default_rng(8)
    seconds = np.cumsum(rng.exponential(60, 9000))
    busy_afternoons = seconds[(seconds % 86_400 > 43_200) | (rng.random(9000) < 0.5)]
    assert "varies by hour" in notes(qm.fit(log(busy_afternoons), arrival="at"))
    assert "more regular" in notes(qm.fit(log(seconds[::4]), arrival="at"))


def test_a_memoryless_input_takes_only_the_mean():
    times = np.random.default_rng(9).gamma(9, 0.5, 200)
    fits, scenario = {"repair": qm.fit(table(t=times), "t")}, qm.preset("age_replacement")
    assert qm.apply_fits(scenario, fits).system["repair_rate"] == pytest.approx(1 / times.mean())
    assert "memoryless" in assumption_notes(scenario, fits)[0]


def service_data(mean, size):
    times = np.random.default_rng(10).exponential(1, size)
    return {"service": qm.fit(table(t=times * mean / times.mean()), "t")}


@pytest.mark.slow
def test_bootstrap_matches_the_sampling_theory_of_a_mean():
    scenario, family = qm.preset("startup"), {"service": "exponential"}
    edge = 1 / (0.3 * (1 + 0.05 / 3))
    fits = service_data(0.95 * edge, 400)
    spread = qm.bootstrap(scenario, fits, family, replicates=1000)
    error = fits["service"].sample.time.std() / 20
    assert spread.overload_chance == pytest.approx(stats.norm.sf(0.05 * edge / error), abs=0.04)
    assert sum(share for _, share in spread.policy_shares) == pytest.approx(
        1 - spread.overload_chance
    )


def test_more_data_narrows_the_answer():
    scenario = qm.preset("startup")
    few, again, many = (
        qm.bootstrap(scenario, service_data(1, n), replicates=40) for n in (25, 25, 5000)
    )
    assert few.cost_interval == again.cost_interval
    assert (
        few.cost_interval[0]
        < many.cost_interval[0]
        < 102.89
        < many.cost_interval[1]
        < few.cost_interval[1]
    )
    assert (many.least_regret_policy, many.expected_regret) == ({"N": 9}, 0)
    assert few.expected_regret > 0


@pytest.mark.parametrize(
    ("model", "role"), [("age_replacement", "lifetime"), ("working_breakdowns", "repair")]
)
def test_bootstrap_of_continuous_decisions(model, role):
    fits = {role: qm.fit(table(t=9 * np.random.default_rng(11).weibull(2.5, 60)), "t")}
    spread = qm.bootstrap(qm.preset(model), fits, replicates=30)
    best = qm.solve(qm.apply_fits(qm.preset(model), fits))
    assert spread.cost_interval[0] < best.cost < spread.cost_interval[1]
    assert spread.least_regret_policy == pytest.approx(best.policy, rel=0.2)
    assert sum(share for _, share in spread.policy_shares) == pytest.approx(1)
    assert len(spread.policy_shares) < 16
