"""Bracketed roots of many equations at once.

False position with the Anderson–Björck correction, and bisection if that stalls. Each root stays
between its two latest points of opposite sign. Tested against SciPy in
``tests/models/test_formulas.py``.
"""

from collections.abc import Callable

import numpy as np

from queuemodels.support.fields import Array


def unit_root(function: Callable[[Array], Array], at_zero: Array, at_one: Array) -> Array:
    """Roots in (0, 1], to full relative precision, given f(0) < 0 ≤ f(1); elsewhere 1.

    SciPy's ``elementwise.find_root`` gives the same roots,
    but its fixed cost per call is several times this whole loop, and a search makes dozens of
    small calls.
    """
    at_zero, at_one = np.broadcast_arrays(at_zero, at_one)
    kept, latest = np.zeros(at_zero.shape), np.ones(at_zero.shape)
    f_kept, f_latest = at_zero, at_one
    active = (at_zero < 0) & (at_one > 0)
    for turn in range(200):
        if not active.any():
            break
        trial = (kept * f_latest - latest * f_kept) / (f_latest - f_kept)
        if turn > 10 and turn % 2:
            trial = (kept + latest) / 2  # a stalled secant must not outlast bisection
        trial = np.where(active, trial, latest)
        f_trial = function(trial)
        crossed = (f_trial > 0) != (f_latest > 0)
        shrink = 1 - f_trial / f_latest
        f_kept = np.where(crossed, f_latest, f_kept * np.where(shrink > 0, shrink, 0.5))
        kept = np.where(crossed, latest, kept)
        # A tiny step alone could be a stall, so the residual must have fallen too.
        settled = (np.abs(trial - latest) < 1e-11 * trial) & (np.abs(f_trial) < -1e-6 * at_zero)
        active = active & ~settled & (f_trial != 0) & (np.abs(trial - kept) > 1e-14 * trial)
        latest, f_latest = trial, f_trial
    return latest
