"""Each family against SciPy's own distributions and adaptive quadrature."""

import itertools

import numpy as np
import pytest
from scipy import integrate, linalg, special, stats

import queuemodels as qm
from tests.cases import SHAPES


def lognormal(cv):
    sd = np.sqrt(np.log1p(cv**2))
    return qm.Lognormal(2.0, cv), stats.lognorm(sd, scale=2 * np.exp(-(sd**2) / 2))


def weibull(shape):
    return qm.Weibull(2.0, shape), stats.weibull_min(shape, scale=2 / special.gamma(1 + 1 / shape))


CONTINUOUS = [
    (qm.Exponential(2.0), stats.expon(scale=2)),
    (qm.Erlang(2.0, 4), stats.gamma(4, scale=0.5)),
    (qm.Uniform(1.0, 3.0), stats.uniform(1, 2)),
    *((qm.Gamma(2.0, cv), stats.gamma(cv**-2, scale=2 * cv**2)) for cv in (0.02, 0.5, 2.0)),
    *map(lognormal, (0.02, 0.3, 1.0, 3.0, 20.0)),
    *map(weibull, (0.3, 0.7, 1.0, 2.5, 40.0)),
]


def expect(peer, function, start=0.0, scale=1.0):
    """E[function(T); T > start], by adaptive quadrature over short pieces."""
    tails = 10.0 ** -np.arange(1, 25, 0.5)
    edges = [start, *peer.ppf([*tails[:32], 0.5]), *peer.isf(tails)]
    edges += list(start + scale * 2.0 ** np.arange(-3, 6))
    edges = np.unique(np.clip(edges, max(start, peer.ppf(1e-16)), peer.isf(1e-25)))
    found = integrate.quad_vec(
        lambda u: (
            function(edges[:-1] + u * np.diff(edges))
            * peer.pdf(edges[:-1] + u * np.diff(edges))
            * np.diff(edges)
        ).sum(),
        0,
        1,
        epsabs=1e-14,
        epsrel=1e-12,
        limit=100,
    )
    return found[0]


@pytest.mark.parametrize(("ours", "peer"), CONTINUOUS, ids=lambda x: str(x)[:32].split(" obj")[0])
def test_continuous_family(ours, peer):
    assert (ours.mean, ours.second_moment) == pytest.approx((peer.mean(), peer.moment(2)))
    assert ours.excess_transform(0.0) == pytest.approx(1, rel=1e-12)
    assert ours.excess_slope(0.0) == pytest.approx(-peer.moment(2) / 4, rel=1e-10)
    for s in (1e-7, 0.3, 40.0, 0.5 + 3j, 0.2 - 1j):
        expected = expect(peer, lambda t, s=s: -np.expm1(-s * t) / s, scale=1 / s.real) / 2
        assert ours.excess_transform(s) == pytest.approx(expected, rel=1e-10)
    for s in (1e-7, 0.3, 40.0):
        expected = -expect(peer, lambda t, s=s: special.gammainc(2, s * t) / s**2, scale=1 / s) / 2
        assert ours.excess_slope(s) == pytest.approx(expected, rel=1e-10)
    for age, rate in itertools.product((0.0, 0.01, 1.9, 6.0), (1e-3, 1.0, 500.0)):
        seen = ours.at_age(age, rate)
        soon = expect(peer, lambda t, a=age, r=rate: np.exp(-r * (t - a)), age, 1 / rate)
        assert seen.failed == pytest.approx(peer.cdf(age), abs=1e-13)
        assert seen.fails_soon == pytest.approx(soon, abs=1e-10)
        assert seen.time_run == pytest.approx(
            2 - expect(peer, lambda t, a=age: t - a, age), abs=1e-9
        )


def complex_points(count, lowest, highest):
    rng = np.random.default_rng(0)
    return np.exp(rng.uniform(lowest, highest, count) + 1j * rng.uniform(-1.57, 1.57, count))


@pytest.mark.parametrize("size", [-18, 0, 3, 16])
@pytest.mark.parametrize(
    "ours",
    [
        *(qm.Lognormal(2, cv) for cv in (0.001, 1, 20)),
        *(qm.Weibull(2, shape) for shape in (0.3, 2.5, 1000)),
        qm.Empirical(np.random.default_rng(0).lognormal(0, 2, 300)),
    ],
    ids=lambda ours: str(ours)[:28],
)
def test_a_transform_at_many_points_equals_that_at_a_few(ours, size):
    s = complex_points(12_000, size, size + 0.5)
    together = ours.excess_transform(s)[::20]
    np.testing.assert_allclose(together, ours.excess_transform(s[::20]), rtol=1e-13)
    # A single point is summed node by node, with neither patches nor a power series.
    alone = [ours.excess_transform(point) for point in s[::600]]
    np.testing.assert_allclose(together[::30], alone, rtol=1e-13)


@pytest.mark.parametrize(
    ("family", "low", "high"), [(qm.Lognormal, 0.001, 1000), (qm.Weibull, 0.1, 1000)]
)
def test_a_transform_of_many_shapes_equals_that_of_each(family, low, high):
    s, shapes = complex_points(60, -10, 10), np.geomspace(low, high, 40)
    each = [family(2, shape).excess_transform(s) for shape in shapes]
    np.testing.assert_allclose(family(2, shapes[:, None]).excess_transform(s), each, rtol=1e-11)


@pytest.mark.parametrize("name", SHAPES)
def test_density_range_holds_every_slope_of_the_cdf(name):
    time = SHAPES[name]
    edges = np.sort(np.append(np.random.default_rng(1).uniform(0, 4, 40), 0))
    low, high = time.density_range(edges[:-1], edges[1:])
    inner = np.linspace(edges[:-1], edges[1:], 30)
    slopes = np.diff(time.cdf(inner), axis=0) / np.diff(inner, axis=0)
    assert (slopes >= low - 1e-8).all()
    assert (slopes <= high + 1e-8).all()


def test_phase_type_matches_matrix_formulas():
    time = SHAPES["phase_type"]
    start, rates = np.array(time.initial), np.array(time.generator)
    for s in (0.0, 0.7, 1 + 5j):
        expected = start @ np.linalg.solve(s * np.eye(3) - rates, np.ones(3))
        assert time.excess_transform(s) * time.mean == pytest.approx(expected)

    def survival(t):
        return (start @ linalg.expm(rates * t)).sum()

    later = integrate.quad(lambda u: 2 * np.exp(-2 * u) * survival(0.8 + u), 0, 30)[0]
    expected = (1 - survival(0.8), integrate.quad(survival, 0, 0.8)[0], survival(0.8) - later)
    assert time.at_age(0.8, 2.0) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (qm.PhaseType((1, 0), ((-2, 2), (0, -2))), qm.Erlang(1.0, 2)),
        (qm.PhaseType((0.3, 0.7), ((-2, 0), (0, -5))), qm.Hyperexponential((0.3, 0.7), (2, 5))),
        (qm.Empirical([1.5, 1.5]), qm.Deterministic(1.5)),
    ],
)
def test_families_agree_where_they_overlap(first, second):
    for method, arguments in [
        ("excess_transform", [np.array([1e-9 + 0j, 2 + 1j])]),
        ("excess_slope", [np.array([0, 1e-9, 3])]),
        ("at_age", [np.array([0, 0.7, 1.5, 4]), 1.3]),
    ]:
        ours, theirs = (getattr(time, method)(*arguments) for time in (first, second))
        np.testing.assert_allclose(ours, theirs, rtol=1e-10, atol=1e-14)


def test_long_sample_is_compressed_without_loss():
    values = np.append(np.random.default_rng(2).lognormal(0, 1.2, 20_000), [0, 0])
    time = qm.Empirical(values)
    for s in (1e-6, 0.5, 300.0, 0.05 + 2j, 4 - 4j):
        expected = np.mean(-np.expm1(-s * values) / s) / values.mean()
        assert time.excess_transform(s) == pytest.approx(expected, rel=1e-11)
    ages = np.array([3.0, 0.0, 0.5, 1e4])
    soon = [np.where(values > t, np.exp(-2 * np.abs(values - t)), 0).mean() for t in ages]
    assert time.at_age(ages, 2.0).fails_soon == pytest.approx(soon, abs=1e-14)


@pytest.mark.parametrize("name", SHAPES)
def test_a_grid_of_means_equals_single_values(name):
    means = np.array([0.01, 7.0])
    grid = SHAPES[name].with_mean(means)
    for i, mean in enumerate(means):
        single = SHAPES[name].with_mean(mean)
        assert single.mean == pytest.approx(mean)
        assert grid.second_moment[i] == pytest.approx(single.second_moment)
        assert grid.excess_slope(0.4)[i] == pytest.approx(single.excess_slope(0.4))
        assert np.array(grid.at_age(3.0, 0.5))[:, i] == pytest.approx(
            np.array(single.at_age(3.0, 0.5))
        )
