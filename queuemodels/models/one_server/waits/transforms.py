"""The sum of e^(−s·wait) over the jobs of one cycle. Over their mean number, it is the transform.

H, U and V are the transforms of a completion time, a startup and a vacation. X is the generating
function of a batch, and g(z) = λ(1 − X(z)). Every formula takes h = 1 − H, not H, which keeps its
digits at light load and for long waits.
"""

import numpy as np
from scipy import fft, special

from queuemodels.distributions import BatchSize, FixedBatch
from queuemodels.models.framework.state import Values
from queuemodels.numerics.series import coefficients
from queuemodels.support.fields import Array, Numeric

# The contour's radius to the power of the largest N. Rounding errors grow by its inverse, and
# its square is the aliasing error.
_SHRINKING = 1e-4


def _completion_gap(system: Values, s: Array) -> Array:
    """h = 1 − H, where H(s) = S(s + α(1 − R(s)))."""
    service, repair = system["service"], system["repair"]
    if np.any(system["breakdown_rate"]):
        s = s * (1 + system["breakdown_rate"] * repair.mean * repair.excess_transform(s))
    return s * service.mean * service.excess_transform(s)


def _startup_gap(system: Values, s: Array) -> Array:
    return s * system["startup"].mean * system["startup"].excess_transform(s)


def _log_of_rest(gap: Array) -> Array:
    """log(1 − gap), finite even where the gap is 1."""
    return special.log1p(np.where(gap == 1, 1e-16 - 1, -gap))


def _power_sum(logarithm: Array, count: Numeric) -> Array:
    """1 + x + … + x^(count − 1), from log x."""
    logarithm = logarithm - 1e-300
    return np.expm1(count * logarithm) / np.expm1(logarithm)


def _behind_others(system: Values, batch: BatchSize, s: Array, h: Array) -> Array:
    """K = g(H) / (h · (s − g(H))): the sum for an always-on server's busy period, times h/s."""
    if isinstance(batch, FixedBatch):
        tail = _power_sum(_log_of_rest(h), batch.size)
    else:
        tail = batch.tail_series(1 - h)
    stream = system["arrival_rate"] * tail
    return stream / (s - stream * h)


def left_on(system: Values, batch: BatchSize, s: Array) -> Array:
    """The sum for a server that is always on, over a busy period."""
    behind = _behind_others(system, batch, s, _completion_gap(system, s))
    return behind * s / system["arrival_rate"]


def one_at_a_time(system: Values, s: Array, rows: Array, thresholds: Array) -> Array:
    """The sum for single arrivals and no vacations, for each threshold and its row of ``s``.

    With A = λ/(λ + s), it is U·Σ A^(N−i)·H^(i−1) + λ(1 − U·H^N)/(s − λh), over i from 1 to N.
    """
    rate, h = system["arrival_rate"], _completion_gap(system, s)
    log_h, log_a = _log_of_rest(h), -special.log1p(s / rate)
    larger = np.where(log_a.real > log_h.real, log_a, log_h)
    ratio = np.where(log_a.real > log_h.real, log_h - log_a, log_a - log_h)
    by_row = log_h, larger, ratio, rate / (s - rate * h), _startup_gap(system, s)
    log_h, larger, ratio, behind, startup_gap = (
        np.broadcast_to(part, (rows.max() + 1, s.shape[1]))[rows] for part in by_row
    )
    n = thresholds[:, None]
    gathered = np.exp((n - 1) * larger) * _power_sum(ratio, n) - behind * np.expm1(n * log_h)
    return (1 - startup_gap) * gathered + behind * startup_gap


def contour_size(threshold: int) -> int:
    return fft.next_fast_len(2 * threshold + 6)


def batch_sizes(batch: BatchSize, count: int) -> Array:
    """P(X = j) for j below ``count``, along the last axis. Parameters have a last axis of 1."""
    tail = coefficients(batch.tail_series, count, np.ndim(batch.mean))
    tail = np.moveaxis(tail, 0, -1).reshape(*np.shape(batch.mean)[:-1], count)
    return np.maximum(-np.diff(tail, prepend=tail[..., :1]), 0)


def in_batches(system: Values, sizes: Array, s: Array) -> Array:
    """The sum for N = 1, 2, … along the last axis, as far as ``sizes`` goes. It is 1 long in s.

    With D = g(Hz) − g(z) and φ(x) = 1/(1 − V(x)), the sum is K·(1 − U) plus U·(1 − V) times the
    coefficient of z^(N−1) in [K·φ(g(Hz)) − D·(φ(g(Hz)) − φ(s + g(z))) / (h·(s − D))] / (1 − z).
    Without vacations it is the limit as they shrink to nothing. Batches of N or more all have the
    same effect on that coefficient, so ``sizes`` need not reach them.
    """
    rate, vacation, count = system["arrival_rate"], system["vacation"], sizes.shape[-1]
    points = contour_size(count)
    radii = _SHRINKING ** (np.arange(count) / count)
    h = _completion_gap(system, s)
    behind = _behind_others(system, system["batch"], s, h)

    # D/h = λ·Σ P(X = j)·(1 + H + … + H^(j−1))·zʲ, which has no cancellation.
    reach = 1 + int(np.max(np.nonzero(sizes > 1e-13)[-1], initial=0))
    weighted = (rate * sizes * radii)[..., :reach]
    powers = np.repeat(1 - h, reach, axis=-1)
    powers[..., :2] = np.arange(reach)[:2]
    np.cumprod(powers[..., 1:], axis=-1, out=powers[..., 1:])
    spread = fft.fft(weighted * np.cumsum(powers, axis=-1), points)
    g = rate - fft.fft(weighted, points)
    served, waited = g + h * spread, s + g

    if np.any(vacation.mean):
        first, second = (1 / (x * vacation.excess_transform(x)) for x in (served, waited))
        series = behind * first - spread * (first - second) / (waited - served)
        look = s * vacation.excess_transform(s)
    else:
        series, look = (behind - spread / waited) / served, s
    gathered = np.cumsum(fft.ifft(series)[..., :count] / radii, axis=-1)
    startup_gap = _startup_gap(system, s)
    return behind * startup_gap + (1 - startup_gap) * look * gathered
