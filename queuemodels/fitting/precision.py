"""Confidence intervals for a fit, from the curvature of its likelihood."""

from collections.abc import Callable

import numpy as np
from scipy import special

from queuemodels.fitting.families import FittedFamily
from queuemodels.support.fields import Array

Interval = tuple[float, float]

_Z_95 = float(special.ndtri(0.975))
_STEP = 1e-4
_WIDEST = 25  # a half-width in logarithms beyond which the data say nothing
# The scale on which a quantity's error is taken as normal, and the way back. Others use logs.
_SCALES: dict[str, tuple[Callable[..., float], Callable[..., float]]] = {
    "log_mean": (float, float),
    "first_share": (special.logit, special.expit),
}


def b10_life(family: FittedFamily, point: Array, unit: float) -> float | None:
    from scipy.optimize import brentq

    def excess(log_age: float) -> float:
        return float(family.log_survival(point, np.exp([log_age]))[0] - np.log(0.9))

    if not excess(-200) > 0 > excess(60):
        return None
    return float(np.exp(brentq(excess, -200, 60, xtol=1e-13)) * unit)


def wald_intervals(
    family: FittedFamily, point: Array, unit: float, loss: Callable[[Array], float]
) -> dict[str, Interval | None]:
    """``loss`` is minus the log-likelihood, which is least at ``point``."""

    def quantities(at: Array) -> dict[str, float]:
        distribution, parameters = family.build(at, unit)
        found = {**parameters, "mean": distribution.mean, "b10": b10_life(family, at, unit) or 0}
        return {name: _SCALES.get(name, (np.log,))[0](x) for name, x in found.items()}

    centres = quantities(point)
    intervals: dict[str, Interval | None] = dict.fromkeys(centres)
    steps = _STEP * np.eye(len(point))
    curvature = _curvature(loss, point, steps)
    low, high = np.array(family.bounds).T
    is_inside = np.all((point > low + 2 * _STEP) & (point < high - 2 * _STEP))
    if not (is_inside and np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature)[0] > 1e-3):
        return intervals
    moved = [(quantities(point + step), quantities(point - step)) for step in steps]
    for name, centre in centres.items():
        slope = np.array([ahead[name] - behind[name] for ahead, behind in moved]) / (2 * _STEP)
        half = _Z_95 * np.sqrt(slope @ np.linalg.solve(curvature, slope))
        if half < _WIDEST:
            back = _SCALES.get(name, (np.log, np.exp))[1]
            intervals[name] = float(back(centre - half)), float(back(centre + half))
    return intervals


def _curvature(loss: Callable[[Array], float], point: Array, steps: Array) -> Array:
    def second_difference(a: Array, b: Array) -> float:
        return loss(point + a + b) - loss(point + a - b) - loss(point - a + b) + loss(point - a - b)

    return np.array([[second_difference(a, b) for a in steps] for b in steps]) / (2 * _STEP) ** 2
