"""The cumulative hazard H = −ln P(T > t), with its digits kept far into both tails.

Each family uses the form that does not cancel on its side of the median. Tested in
``tests/models/test_part_replacement.py``, where an Erlang lifetime must agree in its gamma and
phase-type forms.
"""

import numpy as np
from scipy import linalg, special

from queuemodels.distributions import (
    Deterministic,
    Distribution,
    Empirical,
    Erlang,
    Exponential,
    Gamma,
    Hyperexponential,
    Lognormal,
    PhaseType,
    Uniform,
    Weibull,
)
from queuemodels.support.fields import Array

_TAYLOR_TERMS = 14


def cumulative_hazard(life: Distribution, ages: Array) -> Array:
    """For a lifetime whose parameters are single numbers, and finite ages."""
    match life:
        case Weibull():
            return (ages / life.scale) ** life.shape
        case Exponential():
            return ages / life.mean
        case Lognormal():
            return -special.log_ndtr((life.log_mean - np.log(ages)) / life.log_sd)
        case Gamma() | Erlang():
            return _gamma_hazard(_stages(life), ages * _stages(life) / life.mean)
        case Hyperexponential():
            shares = np.array(life.probabilities) / sum(life.probabilities)
            logs = np.log(shares) - np.multiply.outer(ages, life.rates)
            return _from_nearer_tail(life.cdf(ages), -np.logaddexp.reduce(logs, axis=-1))
        case PhaseType():
            return _phase_hazard(life, ages)
    return -np.log1p(-life.cdf(ages))


def final_hazard(life: Distribution) -> float:
    """The limit of H(t)/t: how often a part that is only ever patched fails in the end."""
    match life:
        case Weibull() if life.shape <= 1:
            return 1 / life.mean if life.shape == 1 else 0.0
        case Exponential():
            return 1 / life.mean
        case Lognormal():
            return 0.0
        case Gamma() | Erlang():
            return _stages(life) / life.mean
        case Hyperexponential():
            pairs = zip(life.probabilities, life.rates, strict=True)
            return min(rate for share, rate in pairs if share > 0)
        case PhaseType():
            return float(-linalg.eigvals(_reachable_phases(life)[1]).real.max())
    return np.inf


def life_span(life: Distribution) -> tuple[float, float]:
    """The shortest and the longest life."""
    match life:
        case Uniform():
            return life.low, life.high
        case Deterministic():
            return life.mean, life.mean
        case Empirical():
            return life.values.min(), life.values.max()
    return 0.0, np.inf


def _stages(life: Gamma | Erlang) -> float:
    return life.shape if isinstance(life, Gamma) else life.k


def _from_nearer_tail(failed: Array, from_survival: Array) -> Array:
    return np.where(failed < 0.5, -np.log1p(-failed), from_survival)


def _gamma_hazard(k: float, x: Array) -> Array:
    survival = special.gammaincc(k, x)
    hazard = _from_nearer_tail(special.gammainc(k, x), -np.log(survival))
    if (is_far := survival < 1e-250).any():
        # Legendre's continued fraction, which is short this far out.
        far = fraction = x[is_far]
        for n in range(12, 0, -1):
            fraction = far + 2 * n - 1 - k - n * (n - k) / fraction
        hazard[is_far] = far - k * np.log(far) + special.gammaln(k) + np.log(fraction)
    return hazard


def _reachable_phases(life: PhaseType) -> tuple[Array, Array]:
    start, rates = np.array(life.initial) / sum(life.initial), np.array(life.generator)
    from scipy.sparse import csgraph  # slow to import, and seldom needed

    steps = csgraph.shortest_path(rates > 0, unweighted=True, indices=np.flatnonzero(start))
    kept = np.isfinite(steps).any(axis=0)
    return start[kept], rates[np.ix_(kept, kept)]


def _phase_hazard(life: PhaseType, ages: Array) -> Array:
    """Leaps of doubling length, rescaled after each so that nothing underflows."""
    start, rates = _reachable_phases(life)
    exits, shortest = np.maximum(-rates.sum(axis=1), 0), 0.125 / np.abs(rates).max()
    leaps, rest = np.divmod(ages.ravel(), shortest)

    def short_step(phases: Array, lengths: Array) -> tuple[Array, Array]:
        """Where each row gets to, and the chance that it ends on the way."""
        term, ended = phases, np.zeros(len(phases))
        for order in range(1, _TAYLOR_TERMS):
            ended += term @ exits * (lengths / order)
            term = term @ rates * (lengths[:, None] / order)
            phases = phases + term
        return np.maximum(phases, 0), ended

    phases, failed = short_step(np.tile(start, (len(rest), 1)), rest)
    leap, ends = short_step(np.eye(len(start)), np.full(len(start), shortest))
    logs, leap_log = np.zeros(len(rest)), 0.0
    while leaps.any():
        leaps, odd = np.divmod(leaps, 2)
        rows = np.flatnonzero(odd)
        failed[rows] += np.exp(logs[rows]) * (phases[rows] @ ends)
        moved = phases[rows] @ leap
        size = np.maximum(moved.sum(axis=1), 1e-300)
        phases[rows], logs[rows] = moved / size[:, None], logs[rows] + leap_log + np.log(size)
        ends, leap = ends + np.exp(leap_log) * (leap @ ends), leap @ leap
        leap, leap_log = leap / leap.max(), 2 * leap_log + np.log(leap.max())
    from_survival = -logs - np.log(phases.sum(axis=1))
    return _from_nearer_tail(failed, from_survival).reshape(ages.shape)
