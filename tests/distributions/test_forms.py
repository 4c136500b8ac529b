"""The ways of giving a distribution: checked objects, textbook parameters and SciPy's."""

import dataclasses
import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mypy import api as mypy
from scipy import stats

import queuemodels as qm
from queuemodels.scenario.links import from_token
from tests.cases import DATA, ROOT, SHAPES

BATCHES = [qm.GeometricBatch(2.5), qm.FixedBatch(3), qm.TableBatch([0.5, 0, 0.5])]
FROZEN = json.loads((DATA / "textbook_forms_version_1.json").read_text())


def as_read(distribution, key="service"):
    return qm.preset("batch_vacations").replace({f"system.{key}": distribution}).system[key]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: qm.Exponential(-1), "Exponential.mean must be a number above 0, not -1"),
        (lambda: qm.Exponential(np.nan), "Exponential.mean must be"),
        (lambda: qm.Exponential(), "Exponential.mean is missing"),
        (lambda: qm.Exponential(rate=0), "Exponential.rate must be"),
        (lambda: qm.Weibull(mean="x", shape=2), "Weibull.mean must be"),
        (lambda: qm.Weibull(mean=1, shape=None), "Weibull.shape is missing"),
        (lambda: qm.Weibull(1, 2, scale=3), "mean and shape, or else scale and shape"),
        (lambda: qm.Gamma(mean=1, shape=2), "mean and cv, or else shape and scale"),
        (lambda: qm.Lognormal(log_mean=1), "Lognormal.log_sd is missing"),
        (lambda: qm.Lognormal(log_mean=900, log_sd=1), "Lognormal.log_mean must be"),
        (lambda: qm.Erlang(1, 2.5), "Erlang.k must be a whole number"),
        (lambda: qm.Deterministic(-1), "Deterministic.mean must be"),
        (lambda: qm.Uniform(2, 1), "must be below Uniform.high"),
        (lambda: qm.Hyperexponential([0.5, 0.4], [1, 2]), "must add up to 1"),
        (lambda: qm.PhaseType([1], [[1]]), "must be negative"),
        (lambda: qm.Empirical(np.array([1, -2])), r"Empirical.values\[1\] must be"),
        (lambda: qm.GeometricBatch(0.5), "GeometricBatch.mean must be"),
        (lambda: qm.FixedBatch(0), "FixedBatch.size must be"),
        (lambda: qm.TableBatch([]), "must have 1 to"),
        (lambda: as_read({"family": "weibull", "scal": 1, "shape": 2}), "Did you mean 'scale'"),
        (lambda: as_read(qm.Exponential(np.ones(2))), "system.service.mean must be"),
        (lambda: as_read(stats.pareto(3)), r"scipy.stats.pareto.*Empirical\(distribution.rvs"),
        (lambda: as_read(stats.Normal()), r"Empirical\(distribution.sample"),
        (lambda: as_read(stats.gamma(2, 1)), "loc=1.*floc=0"),
        (lambda: as_read(stats.gamma), "Call it with its parameters"),
        (lambda: as_read(stats.expon(scale=-1)), "system.service.scale must be"),
        (lambda: as_read(stats.poisson(2), "batch"), "frozen geom.*TableBatch"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(qm.InputError, match=message):
        make()


def test_a_grid_may_hold_points_without_a_value():
    means = qm.Uniform(np.array([1.0, 5.0, np.nan]), 3.0).mean
    np.testing.assert_array_equal(means, [2, np.nan, np.nan])


@given(shape=st.floats(0.2, 3), scale=st.floats(1e-6, 1e6))
def test_textbook_parameters_are_scipys(shape, scale):
    for ours, peer in [
        (qm.Exponential(rate=1 / scale), stats.expon(0, scale)),
        (qm.Weibull(scale=scale, shape=shape), stats.weibull_min(shape, scale=scale)),
        (qm.Gamma(shape=shape, scale=scale), stats.gamma(a=shape, scale=scale)),
        (qm.Lognormal(log_mean=np.log(scale), log_sd=shape), stats.lognorm(shape, 0, scale)),
    ]:
        shares = np.array([0.05, 0.5, 0.99])
        assert ours.cdf(peer.ppf(shares)) == pytest.approx(shares, rel=1e-9)
        assert as_read(peer).cdf(peer.ppf(shares)) == pytest.approx(shares, rel=1e-9)


def test_textbook_parameters_by_dotted_key():
    pumps = qm.preset("age_replacement", "realistic")
    changes = {"system.lifetime.scale": 1000, "system.lifetime.shape": 4}
    assert pumps.replace(changes).system["lifetime"] == qm.Weibull(scale=1000, shape=4)
    oven = qm.preset("startup").replace({"system.repair": qm.Gamma(shape=4, scale=0.5)})
    assert oven.replace({"system.repair.shape": 16}).system["repair"] == qm.Gamma(8, 0.25)
    both = {"system.repair": stats.gamma(4), "system.repair.scale": 0.5}
    assert qm.preset("startup").replace(both) == oven
    with pytest.raises(qm.InputError, match=r"not varied\. Vary system\.lifetime\.mean or"):
        qm.sweep(pumps, {"system.lifetime.scale": [1, 2]})


@pytest.mark.parametrize("ours", [*SHAPES.values(), *BATCHES], ids=lambda ours: ours.family)
def test_to_scipy_and_back(ours):
    peer = ours.to_scipy()
    draws = peer.rvs(20_000, random_state=0)
    assert peer.mean() == pytest.approx(ours.mean)
    assert draws.mean() == pytest.approx(ours.mean, rel=0.04)
    back = as_read(peer, "batch" if ours in BATCHES else "service")
    assert type(back) is type(ours)
    assert back == ours or back.parameters() == pytest.approx(ours.parameters())
    if hasattr(peer.dist, "pdf"):
        times = peer.ppf([0.01, 0.5, 0.999])
        assert ours.cdf(times) == pytest.approx([0.01, 0.5, 0.999])
        slope = (ours.cdf(times * 1.00001) - ours.cdf(times * 0.99999)) / (2e-5 * times)
        assert peer.pdf(times) == pytest.approx(slope, rel=1e-5)
    assert pickle.loads(pickle.dumps(ours)) == dataclasses.replace(ours) == ours


@pytest.mark.parametrize("example", FROZEN, ids=range(len(FROZEN)))
def test_files_with_textbook_parameters_keep_opening(example):
    scenario = qm.load(json.dumps(example["file"]).encode())
    assert from_token(example["link"]) == scenario
    assert qm.solve(scenario).cost == pytest.approx(example["cost"], rel=1e-7)


@pytest.mark.slow
def test_mypy_tells_right_arguments_from_wrong(monkeypatch):
    right = ["Weibull(9, 2)", "Weibull(scale=9, shape=2)", "Empirical([1, 2.5])"]
    wrong = ['Weibull(mean="x", shape=None)', "Weibull(9)", "Erlang(1, 2.5)", "Uniform(1, None)"]
    monkeypatch.chdir(ROOT)
    program = "\n".join(["import queuemodels as qm", *(f"qm.{call}" for call in right + wrong)])
    lines = mypy.run(["--config-file=", "--follow-imports=silent", "-c", program])[0].splitlines()
    assert {int(line.split(":")[1]) for line in lines if ": error:" in line} == {5, 6, 7, 8}


@pytest.mark.parametrize("time", SHAPES.values(), ids=SHAPES)
def test_survival_density_and_tab_completion(time):
    ages = np.array([0.3, 0.7, 1.4])
    assert time.sf(ages) == pytest.approx(1 - time.cdf(ages))
    assert (time.sf(-1), time.sf(0)) == (1, 1)
    if isinstance(time, qm.Deterministic | qm.Empirical):
        with pytest.raises(qm.InputError, match="no density"):
            time.pdf(1)
    else:
        slope = (time.cdf(ages + 1e-6) - time.cdf(ages - 1e-6)) / 2e-6
        assert time.pdf(ages) == pytest.approx(slope, rel=1e-5)
    assert {"mean", "sf", *time.parameters()} <= set(dir(time))
    assert not {"at_age", "excess_transform", "numbers", "read", "unchecked"} & set(dir(time))


def test_a_weibull_shows_that_its_first_number_is_the_mean():
    life = qm.Weibull(1000, 2)
    assert repr(life) == "Weibull(mean=1000.0, shape=2.0, scale=1128.38)"
    assert qm.Weibull(mean=1000.0, shape=2.0, scale=1128.38) == life
    with pytest.raises(qm.InputError, match="Do not mix"):
        qm.Weibull(mean=1000, shape=2, scale=1000)
