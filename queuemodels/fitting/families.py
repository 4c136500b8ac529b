"""The families that are fitted, in the form that the search needs."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from queuemodels.distributions import (
    Distribution,
    Exponential,
    Gamma,
    Hyperexponential,
    Lognormal,
    Weibull,
)
from queuemodels.support.fields import Array


class FittedFamily(NamedTuple):
    """Parameters are unconstrained, for times in units of the exponential fit's mean."""

    log_density: Callable[[Array, Array], Array]
    log_survival: Callable[[Array, Array], Array]
    starts: Callable[[float, float], list[list[float]]]  # from the mean and deviation of log times
    bounds: list[tuple[float, float]]
    build: Callable[[Array, float], tuple[Distribution, dict[str, float]]]


def safe_log(value: Array) -> Array:
    return np.log(np.maximum(value, 1e-300))


def _exponential(p: Array, unit: float) -> tuple[Distribution, dict[str, float]]:
    mean = float(np.exp(p[0]) * unit)
    return Exponential(mean), {"rate": 1 / mean}


def _weibull(p: Array, unit: float) -> tuple[Distribution, dict[str, float]]:
    scale, shape = float(np.exp(p[0]) * unit), float(np.exp(p[1]))
    return Weibull(float(scale * special.gamma(1 + 1 / shape)), shape), {
        "shape": shape,
        "scale": scale,
    }


def _gamma(p: Array, unit: float) -> tuple[Distribution, dict[str, float]]:
    mean, shape = float(np.exp(p[0]) * unit), float(np.exp(p[1]))
    return Gamma(mean, shape**-0.5), {"shape": shape, "scale": mean / shape}


def _lognormal(p: Array, unit: float) -> tuple[Distribution, dict[str, float]]:
    centre, sd = float(p[0] + np.log(unit)), float(np.exp(p[1]))
    made = Lognormal(float(np.exp(centre + sd**2 / 2)), float(np.sqrt(np.expm1(sd**2))))
    return made, {"log_mean": centre, "log_sd": sd}


def _two_phase(p: Array, unit: float) -> tuple[Distribution, dict[str, float]]:
    share, rates = float(special.expit(p[0])), (np.exp(p[1:]) / unit).tolist()
    parameters = {"first_share": share, "first_rate": rates[0], "second_rate": rates[1]}
    return Hyperexponential((share, 1 - share), tuple(rates)), parameters


def _mixture(p: Array, t: Array, power: int) -> Array:
    first, second = (
        special.log_expit(side * p[0]) + power * log_rate - np.exp(log_rate) * t
        for side, log_rate in ((1, p[1]), (-1, p[2]))
    )
    return np.logaddexp(first, second)


def _weibull_log_hazard_total(p: Array, t: Array) -> Array:
    return np.minimum(np.exp(p[1]) * (np.log(t) - p[0]), 300)


def _gamma_log_density(p: Array, t: Array) -> Array:
    shape, x = np.exp(p[1]), t * np.exp(p[1] - p[0])
    return shape * np.log(x) - x - special.gammaln(shape) - np.log(t)


def _gamma_log_survival(p: Array, t: Array) -> Array:
    shape, x = np.exp(p[1]), t * np.exp(p[1] - p[0])
    early, result = x < shape, np.empty(np.shape(x))
    result[early] = np.log1p(-special.gammainc(shape, x[early]))  # a survival near 1 would round
    result[~early] = safe_log(special.gammaincc(shape, x[~early]))
    return result


_SCALES = (-25.0, 25.0)
# Shapes stay just inside what a scenario accepts.
FAMILIES = {
    "exponential": FittedFamily(
        lambda p, t: -p[0] - t * np.exp(-p[0]),
        lambda p, t: -t * np.exp(-p[0]),
        lambda centre, sd: [[0.0]],
        [_SCALES],
        _exponential,
    ),
    "gamma": FittedFamily(
        _gamma_log_density,
        _gamma_log_survival,
        lambda centre, sd: [[0, 0], [centre + sd**2 / 2, -2 * np.log(sd)]],
        [_SCALES, (-5.9, 13.8)],
        _gamma,
    ),
    "weibull": FittedFamily(
        lambda p, t: p[1] - np.log(t) + (z := _weibull_log_hazard_total(p, t)) - np.exp(z),
        lambda p, t: -np.exp(_weibull_log_hazard_total(p, t)),
        lambda centre, sd: [[0, 0], [centre + 0.45 * sd, np.log(1.28 / sd)]],
        [_SCALES, (-2.3, 6.9)],
        _weibull,
    ),
    "lognormal": FittedFamily(
        lambda p, t: (
            -(((np.log(t) - p[0]) / np.exp(p[1])) ** 2) / 2 - p[1] - np.log(t * np.sqrt(2 * np.pi))
        ),
        lambda p, t: special.log_ndtr((p[0] - np.log(t)) / np.exp(p[1])),
        lambda centre, sd: [[0, 0], [centre, np.log(sd)]],
        [_SCALES, (-6.9, 1.31)],
        _lognormal,
    ),
    "hyperexponential": FittedFamily(
        lambda p, t: _mixture(p, t, 1),
        lambda p, t: _mixture(p, t, 0),
        lambda centre, sd: [[0, 0.7, -0.5], [2.5, 0.3, -2], [-2, 2.5, -0.1]],
        [(-15.0, 15.0), (-9.0, 20.0), (-9.0, 20.0)],
        _two_phase,
    ),
}
