"""Integrals of e^(−xu) that keep their digits near x = 0, and sums of them over nodes."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from queuemodels.distributions._patches import in_patches
from queuemodels.support.fields import Array, Numeric

_SERIES_TERMS = 12
_NEAR_ZERO = 1e-150  # makes s = 0 give the limit, and is too small to change any other value
_MANY_POINTS, _MANY_NODES = 2000, 8  # beyond both, local series are quicker than the sum itself
_MANY_TERMS = 5_000  # beyond this, setting up a power series pays
_POWERS = np.arange(1, 19)  # 1/19! is below double precision
BLOCK = 1 << 15  # elements per step, so that temporaries stay in the processor's cache


def decay_moment(power: int, x: Numeric) -> Numeric:
    """∫₀¹ u^power · e^(−xu) du, for complex x with Re x ≥ 0."""
    minus = -1e-300 - np.asarray(x)
    value = np.expm1(minus) / minus
    if power == 0:
        return value
    small = np.abs(minus) < 0.25
    decay, divisor = np.exp(minus), np.where(small, -1, minus)
    for k in range(1, power + 1):
        value = (decay - k * value) / divisor
    value = np.asarray(value)
    terms = [1 / (math.factorial(j) * (power + j + 1)) for j in range(_SERIES_TERMS)]
    value[small] = np.polyval(terms[::-1], minus[small])
    return value


def node_sum(kernel: Callable[[Array], Array], x: Numeric, nodes: Array, weights: Array) -> Numeric:
    """Σⱼ weightⱼ · kernel(x · nodeⱼ), over the last axis of ``nodes``, in bounded memory.

    One row of nodes may have several columns of weights, which gives the result a last axis.
    """
    x = np.asarray(x)
    if nodes.ndim > 1:
        step = max(1, BLOCK // np.broadcast(x, nodes[..., 0]).size)
        return sum(
            (kernel(x[..., None] * nodes[..., j : j + step]) * weights[..., j : j + step]).sum(-1)
            for j in range(0, nodes.shape[-1], step)
        )
    flat, step = x.reshape(-1, 1), max(1, BLOCK // nodes.size)
    parts = [kernel(flat[i : i + step] * nodes) @ weights for i in range(0, len(flat), step)]
    return np.concatenate(parts).reshape(x.shape + weights.shape[1:])


def _expm1_sum(x: Array, times: Array, weights: Array) -> Numeric:
    """Σⱼ weightⱼ · expm1(x · timeⱼ). The many short times of a rule share one power series."""
    if times.ndim > 1 or not np.iscomplexobj(x) or x.size * times.size < _MANY_TERMS:
        return node_sum(np.expm1, x, times, weights)
    reach = np.fmax.reduce(np.abs(x), axis=None)
    is_short = np.abs(times) * reach < 1
    if is_short.sum() < _MANY_NODES:
        return node_sum(np.expm1, x, times, weights)
    terms = np.cumprod(np.outer(1 / _POWERS, times[is_short] * reach), axis=0) @ weights[is_short]
    total = np.polyval(np.append(terms[::-1], 0), x / reach)
    if is_short.all():
        return total
    return total + node_sum(np.expm1, x, times[~is_short], weights[~is_short])


def atoms_transform(s: Numeric, times: Array, weights: Array) -> Numeric:
    """The excess transform of the distribution that puts ``weights`` on ``times``."""
    minus = -_NEAR_ZERO - np.asarray(s)
    total = partial(_expm1_sum, times=times, weights=weights)
    is_grid = np.iscomplexobj(minus) and minus.size > _MANY_POINTS
    if is_grid and times.ndim == 1 and times.size > _MANY_NODES:
        summed = in_patches(total, minus.ravel()).reshape(minus.shape)
    else:
        summed = total(minus)
    return summed / (minus * (weights * times).sum(-1))


def atoms_table(s: Array, times: Array, weights: Array) -> Array:
    """``atoms_transform`` with a row for each s, and a column for each column of ``weights``."""
    minus = -_NEAR_ZERO - s.ravel()
    return node_sum(np.expm1, minus, times, weights) / np.outer(minus, times @ weights)


def atoms_slope(s: Numeric, times: Array, weights: Array) -> Numeric:
    total = node_sum(lambda x: decay_moment(1, x), s, times, weights * times**2)
    return -total / (weights * times).sum(-1)
