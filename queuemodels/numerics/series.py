"""Power-series coefficients from a generating function, by the FFT on a circle inside |z| = 1.

Abate and Whitt's damped contour: with radius^points = 1e-13 the aliasing error is 1e-13 of a
later coefficient, and rounding errors grow by at most the fourth root of 1e13.

Tested through the queue-length distributions, against full Markov chains in
``tests/models/test_formulas.py``.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from queuemodels.support.fields import Array, Numeric

_ALIASING = 1e-13


def _half_circle(size: int) -> tuple[Array, float]:
    """The upper half of the contour, offset by half a step so that no point is real."""
    half = fft.next_fast_len(max(2 * size, 16))
    radius = _ALIASING ** (1 / (2 * half))
    return radius * np.exp(1j * np.pi * (np.arange(half) + 0.5) / half), radius


def _along_first_axis(values: Array, ndim: int) -> Array:
    return values.reshape(-1, *[1] * ndim)


def coefficients(series: Callable[[Array], Numeric], size: int, ndim: int = 0) -> Array:
    """The first ``size`` coefficients, along a new axis before ``ndim`` axes of parameters."""
    return _terms(series, size, ndim, below_zero=False)


def laurent_coefficients(series: Callable[[Array], Numeric], size: int, ndim: int = 0) -> Array:
    """Coefficients from ``size`` − 1 downwards, past 0 until they are negligible.

    The series may have poles inside the unit circle. Sums of these coefficients in which the poles
    cancel are then exact, whether a pole lies inside the contour or not.
    """
    return _terms(series, size, ndim, below_zero=True)[::-1]


def _terms(series: Callable[[Array], Numeric], size: int, ndim: int, below_zero: bool) -> Array:
    z, radius = _half_circle(size)
    powers = np.arange(-2 * len(z) if below_zero else 0, size)
    summed = fft.fft(series(_along_first_axis(z, ndim)), n=2 * len(z), axis=0)
    summed = summed[powers] if below_zero else summed[:size]
    undo = np.exp(-powers * (np.log(radius) + 0.5j * np.pi / len(z))) / len(z)
    return (summed * _along_first_axis(undo, summed.ndim - 1)).real


def pick(table: Array, index: Numeric) -> Numeric:
    """``table[index]`` along the first axis, with ``index`` broadcast against the other axes."""
    ndim = max(table.ndim - 1, np.ndim(index))
    table = table.reshape(len(table), *[1] * (ndim - table.ndim + 1), *table.shape[1:])
    index = np.asarray(index, dtype=int)
    return np.take_along_axis(
        table, index.reshape((1,) * (ndim + 1 - index.ndim) + index.shape), 0
    )[0]
