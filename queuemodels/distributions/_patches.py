"""A costly analytic function at very many complex points, from a few samples of it.

The plane is cut into patches, equal in ln|x| and in angle. Samples on a circle around a patch give
the function's Taylor series there. A series is used only if it has fallen to rounding error.

Tested in ``tests/distributions/test_families.py``, where many points at once must equal the same
points a few at a time.
"""

from collections.abc import Callable

import numpy as np

from queuemodels.support.fields import Array

_WIDTH = 0.1
_RADIUS = 0.075  # relative to the centre; it reaches a patch's corners
_TERMS = 16
_ANGLES = 64  # patches in a full turn
_ROUNDING = 1e-15
_BLOCK = 1 << 13


def in_patches(function: Callable[[Array], Array], points: Array) -> Array:
    """``function`` at a flat array of points, to within a few units in the last place."""
    sizes = np.abs(points)
    if not (np.isfinite(sizes).all() and sizes.all()):
        return function(points)
    rings = np.rint(np.log(sizes) / _WIDTH).astype(int)
    sectors = np.rint(np.angle(points) / _WIDTH).astype(int) + _ANGLES // 2
    innermost = rings.min()
    patches = (rings - innermost) * _ANGLES + sectors
    counts = np.bincount(patches)
    crowded = np.flatnonzero(counts > _TERMS)
    if not crowded.size:
        return function(points)

    ring, sector = np.divmod(crowded, _ANGLES)
    centres = np.exp(_WIDTH * (ring + innermost + 1j * (sector - _ANGLES // 2)))
    circle = 1 + _RADIUS * np.exp(2j * np.pi * np.arange(_TERMS) / _TERMS)
    with np.errstate(all="ignore"):  # a circle may stray to where the function overflows
        series = np.fft.fft(function(np.outer(circle, centres)), axis=0) / _TERMS
        converged = np.abs(series[-2:]).max(axis=0) < _ROUNDING * np.abs(series[0])
    series[:, ~converged] = 0
    column_of = np.full(len(counts), -1)
    column_of[crowded[converged]] = np.flatnonzero(converged)
    columns = column_of[patches]

    values = np.empty_like(points)
    for start in range(0, len(points), _BLOCK):
        block = slice(start, start + _BLOCK)
        at = columns[block]
        offset = (points[block] / centres[at] - 1) / _RADIUS
        total = series[-1].take(at)
        for term in series[-2::-1]:
            total *= offset
            total += term.take(at)
        values[block] = total
    if (left := columns < 0).any():
        values[left] = function(points[left])
    return values
