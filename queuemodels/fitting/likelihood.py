"""Maximum-likelihood fits with right-censoring and late entry, and how well they fit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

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
from queuemodels.distributions.empirical import compress
from queuemodels.support.fields import Array


class Sample(NamedTuple):
    time: Array  # the age at failure, or when last seen running
    failed: Array
    entry: Array  # the age at which observation began

    def take(self, rows: Array) -> "Sample":
        return Sample(*(column[rows] for column in self))


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    log_likelihood: float
    aic: float
    parameters: Mapping[str, float]  # in the family's textbook form

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "distribution": self.distribution.to_dict()}


class _Family(NamedTuple):
    """Parameters are unconstrained, for times in units of the exponential fit's mean."""

    log_density: Callable[[Array, Array], Array]
    log_survival: Callable[[Array, Array], Array]
    starts: Callable[[float, float], list[list[float]]]  # from the mean and deviation of log times
    bounds: list[tuple[float, float]]
    build: Callable[[Array, float], tuple[Distribution, dict[str, float]]]


def _log(value: Array) -> Array:
    return np.log(np.maximum(value, 1e-300))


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


_SCALES = (-25.0, 25.0)
# Shapes stay just inside what a scenario accepts.
FAMILIES = {
    "exponential": _Family(
        lambda p, t: -p[0] - t * np.exp(-p[0]),
        lambda p, t: -t * np.exp(-p[0]),
        lambda centre, sd: [[0.0]],
        [(0.0, 0.0)],
        lambda p, unit: (Exponential(unit), {"rate": 1 / unit}),
    ),
    "gamma": _Family(
        _gamma_log_density,
        lambda p, t: _log(special.gammaincc(np.exp(p[1]), t * np.exp(p[1] - p[0]))),
        lambda centre, sd: [[0, 0], [centre + sd**2 / 2, -2 * np.log(sd)]],
        [_SCALES, (-5.9, 13.8)],
        _gamma,
    ),
    "weibull": _Family(
        lambda p, t: p[1] - np.log(t) + (z := _weibull_log_hazard_total(p, t)) - np.exp(z),
        lambda p, t: -np.exp(_weibull_log_hazard_total(p, t)),
        lambda centre, sd: [[0, 0], [centre + 0.45 * sd, np.log(1.28 / sd)]],
        [_SCALES, (-2.3, 6.9)],
        _weibull,
    ),
    "lognormal": _Family(
        lambda p, t: (
            -(((np.log(t) - p[0]) / np.exp(p[1])) ** 2) / 2 - p[1] - np.log(t * np.sqrt(2 * np.pi))
        ),
        lambda p, t: special.log_ndtr((p[0] - np.log(t)) / np.exp(p[1])),
        lambda centre, sd: [[0, 0], [centre, np.log(sd)]],
        [_SCALES, (-6.9, 1.31)],
        _lognormal,
    ),
    "hyperexponential": _Family(
        lambda p, t: _mixture(p, t, 1),
        lambda p, t: _mixture(p, t, 0),
        lambda centre, sd: [[0, 0.7, -0.5], [2.5, 0.3, -2], [-2, 2.5, -0.1]],
        [(-15.0, 15.0), (-9.0, 20.0), (-9.0, 20.0)],
        _two_phase,
    ),
}


class Likelihood:
    """A sample, reduced so that a fit takes the same time however many rows there are."""

    def __init__(self, sample: Sample) -> None:
        self.failures = int(sample.failed.sum())
        self.unit = float((sample.time - sample.entry).sum() / self.failures)
        logs = np.log(sample.time / self.unit)
        self.centre, self.spread = float(logs.mean()), max(float(logs.std()), 1e-3)
        width = float(np.clip(logs[sample.failed].std(), 1e-3, 1)) / 2
        groups = (
            sample.time[sample.failed],
            sample.time[~sample.failed],
            sample.entry[sample.entry > 0],
        )
        self.ended, self.running, self.entered = (
            compress(*np.unique(group / self.unit, return_counts=True), panel_width=width)
            for group in groups
        )

    def _loss(self, p: Array, family: _Family) -> float:
        total = (
            self.ended[1] @ family.log_density(p, self.ended[0])
            + self.running[1] @ family.log_survival(p, self.running[0])
            - self.entered[1] @ family.log_survival(p, self.entered[0])
        )
        # Far from the data the terms are huge and cancel, and mean nothing.
        return (
            -total / self.failures if np.isfinite(total) and total < 30 * self.failures else 1e300
        )

    @np.errstate(all="ignore")
    def fit(self, name: str) -> Fit:
        from scipy.optimize import minimize

        family = FAMILIES[name]
        low, high = np.array(family.bounds).T
        best = None
        for start in np.clip(family.starts(self.centre, self.spread), low, high):
            steps = np.where(start + 0.2 < high, 0.2, -0.2) * np.eye(len(start))
            found = minimize(
                self._loss,
                start,
                args=(family,),
                method="Nelder-Mead",
                bounds=family.bounds,
                options={
                    "xatol": 1e-8,
                    "fatol": 1e-12,
                    "initial_simplex": [start, *(start + steps)],
                },
            )
            best = found if best is None or found.fun < best.fun - 1e-11 else best
        assert best is not None
        log_likelihood = float(-self.failures * (best.fun + np.log(self.unit)))
        distribution, parameters = family.build(best.x, self.unit)
        return Fit(distribution, log_likelihood, 2 * len(low) - 2 * log_likelihood, parameters)


def kaplan_meier(sample: Sample) -> tuple[Array, Array]:
    """The failure times, and the estimated share surviving past each."""
    times, failures = np.unique(sample.time[sample.failed], return_counts=True)
    at_risk = np.searchsorted(np.sort(sample.entry), times) - np.searchsorted(
        np.sort(sample.time), times
    )
    return times, np.cumprod(1 - failures / at_risk)


def misfit(sample: Sample, fit: Fit) -> float:
    """The share of failures that the fit puts in the wrong age band; 0 if chance explains it.

    Observed and expected failures are compared in up to ten bands, which allows for censoring and
    late entry.
    """
    ended = np.sort(sample.time[sample.failed])
    distinct, bands = np.unique(ended), min(10, len(ended) // 10)
    cuts = np.unique(np.searchsorted(distinct, ended[np.arange(1, bands) * len(ended) // bands]))
    cuts = cuts[cuts > 0]
    if len(cuts) < 3:
        return 0.0
    # Band edges fall between recorded values, so that rounding in the data does no harm.
    edges = np.array([0, *(distinct[cuts - 1] + distinct[cuts]) / 2, sample.time.max()])

    def hazard_total(t: Array) -> Array:
        return -_log(1 - fit.distribution.cdf(t) + 1e-16)

    leave, enter = hazard_total(sample.time), hazard_total(sample.entry)
    by_edge = [(np.minimum(leave, h) - np.minimum(enter, h)).sum() for h in hazard_total(edges)]
    observed, expected = np.histogram(ended, edges)[0], np.maximum(np.diff(by_edge), 1e-9)
    chance = special.chdtrc(len(cuts) - 1, ((observed - expected) ** 2 / expected).sum())
    return float(np.abs(observed - expected).sum() / (2 * len(ended))) if chance < 0.001 else 0.0
