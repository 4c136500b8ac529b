"""The cumulative hazard at ages too great to reach by drawing lives until one lasts so long."""

import numpy as np
from scipy import linalg

from queuemodels.distributions import (
    Deterministic,
    Distribution,
    Empirical,
    Hyperexponential,
    PhaseType,
)
from queuemodels.support.fields import Array

_RARE = 0.05  # to draw a life as long as this share of them takes 20 tries
_POINTS = 20_000


@np.errstate(all="ignore")
def great_ages(life: Distribution, last: float) -> Array:
    """A row of ages from a rare one to ``last``, and one of −ln P(T > age). Just ∞ if none is."""
    ages = life.mean * np.geomspace(1e-3, 1e3, 400)  # the mean bounds how far out the rare ones are
    first = ages[np.argmax(life.cdf(ages) >= 1 - _RARE)]
    if last <= first:
        return np.array([[np.inf], [0.0]])
    ages = np.geomspace(first, last, _POINTS)
    if isinstance(life, Hyperexponential | PhaseType):
        return _in_phases(life, ages[np.linspace(0, _POINTS - 1, 1000).astype(int)])
    if isinstance(life, Empirical | Deterministic):
        return np.array([ages, -np.log1p(-life.cdf(ages))])
    hazards = -life.to_scipy().logsf(ages)
    # SciPy's gamma tail underflows near e^(−700), where its hazard has all but settled.
    end = int(np.flatnonzero(hazards < 700)[-1]) if np.isinf(hazards[-1]) else _POINTS - 1
    slope = (hazards[end] - hazards[end - 1]) / (ages[end] - ages[end - 1])
    hazards[end:] = hazards[end] + slope * (ages[end:] - ages[end])
    return np.array([ages, hazards])


def _in_phases(life: Hyperexponential | PhaseType, ages: Array) -> Array:
    if isinstance(life, PhaseType):
        start, rates = np.array(life.initial), np.array(life.generator)
    else:
        start, rates = np.array(life.probabilities), -np.diag(life.rates)
    # With the slowest decay taken out, nothing underflows.
    decay = -linalg.eigvals(rates).real.max()
    moves = linalg.expm(ages[:, None, None] * (rates + decay * np.eye(len(start))))
    return np.array([ages, decay * ages - np.log(moves.sum(axis=-1) @ start / start.sum())])
