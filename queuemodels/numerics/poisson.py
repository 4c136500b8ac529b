"""Sums of Poisson terms, relative to one of them, that neither overflow nor cancel.

Near the mean a sum is the regularised incomplete gamma function. Far out it is an integral, by
Gauss–Laguerre quadrature. Everything is kept as a logarithm or a ratio of terms. Tested in
``tests/models/test_staffing.py``, against plain sums and Erlang B in exact fractions.
"""

import numpy as np
from scipy import special

from queuemodels.support.fields import Array, Numeric

_NODES, _WEIGHTS = special.roots_laguerre(20)
# This many standard deviations out, a tail is a smooth integral against e^(−u), while the
# incomplete gamma function starts to lose digits and then underflows.
_FAR = 4.0
_NEGLIGIBLE_MEAN = 1e-14


def log_term(count: Numeric, mean: Numeric) -> Numeric:
    """ln(e^(−mean) mean^count / count!), for any count above 0."""
    gap = (mean - count) / count
    log_ratio = np.where(gap > -0.5, np.log1p(gap), np.log(mean / count))
    square = count**-2.0
    series = (1 / 12 - (1 / 360 - (1 / 1260 - square / 1680) * square) * square) / count
    stirling = np.where(
        count > 20,
        0.5 * np.log(2 * np.pi * count) + series,
        special.gammaln(count + 1) - count * np.log(count) + count,
    )
    return count * (log_ratio - gap) - stirling


def log_sum_below(count: Numeric, mean: Numeric) -> Array:
    """ln of the terms below a whole ``count``, over the term at it."""
    count, mean = np.broadcast_arrays(count * 1.0, mean)
    found = np.array(np.log(special.gammaincc(count, mean)) - log_term(count, mean))
    far = mean - count > _FAR * np.sqrt(mean)
    if far.any():
        power, slope = count[far] - 1, mean[far] - count[far] + 1
        steps = _NODES / slope[:, None]
        integral = np.exp(power[:, None] * (np.log1p(steps) - steps)) @ _WEIGHTS
        found[far] = np.log(integral * count[far] / slope)
    return found


def sum_from(count: Numeric, mean: Numeric) -> tuple[Array, Array]:
    """For the terms at ``count`` + j, j ≥ 0: ln of their sum over the first, and the mean of j."""
    count, mean = np.broadcast_arrays(count, mean)
    log_sum, excess = np.empty((2, *count.shape))[:, None]
    count, mean = count[None], mean[None]
    far = count - mean > _FAR * np.sqrt(count)
    for part, method in (far, _far_tail), (~far, _near_tail):
        if part.any():
            log_sum[part], excess[part] = method(count[part], mean[part])
    return log_sum[0], excess[0]


def _far_tail(count: Array, mean: Array) -> tuple[Array, Array]:
    slope = count - mean
    steps = _NODES / slope[:, None]
    rises = -np.expm1(-steps)
    heights = np.exp(mean[:, None] * (rises - steps))
    integral = heights @ _WEIGHTS
    return np.log(integral * count / slope), mean * ((heights * rises) @ _WEIGHTS) / integral


def _near_tail(count: Array, mean: Array) -> tuple[Array, Array]:
    # Starting one term on keeps the digits of a sum that is nearly all its first term.
    floored = np.maximum(mean, _NEGLIGIBLE_MEAN)
    log_rest = np.log(special.gammainc(count + 1, floored)) - log_term(count + 1, floored)
    log_rest += np.log(mean / (count + 1))
    excess = mean * special.expit(-log_rest) + (mean - count) * special.expit(log_rest)
    return np.logaddexp(0, log_rest), excess
