"""Maximum-likelihood fits to censored and left-truncated samples, with weights.

An exact age adds its log density, a right-censored one its log survival, and an interval-censored
one the log of its interval's chance. Left truncation takes away the log survival at entry.
Nelder–Mead finds the maximum. Tests compare the fits with SciPy's.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.distributions.empirical import compress
from queuemodels.fitting.families import FAMILIES, FittedFamily, safe_log
from queuemodels.fitting.precision import Interval, b10_life, wald_intervals
from queuemodels.records.sample import Sample, tally
from queuemodels.support.fields import Array

_MOST_INTERVALS = 2_000
_NODES = np.polynomial.legendre.leggauss(6)[0]


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    log_likelihood: float
    aic: float
    parameters: Mapping[str, float]  # in the family's textbook form
    b10: float | None = None  # the age by which a tenth have failed
    # At 95%, for each parameter, "mean" and "b10". None where the data do not bound one.
    intervals: Mapping[str, Interval | None] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        intervals = {name: ends and list(ends) for name, ends in self.intervals.items()}
        return {**vars(self), "distribution": self.distribution.to_dict(), "intervals": intervals}


class Likelihood:
    """A sample, reduced so that a fit takes the same time however many rows there are."""

    def __init__(self, sample: Sample) -> None:
        found, units = sample.found_failed, sample.units
        exact, middle = sample.failed & ~found, (sample.lower + sample.time) / 2
        self.failures, self.exact_failures = sample.failures, float(units[exact].sum())
        self.unit = float((units * (middle - sample.entry)).sum() / self.failures)
        logs = np.log(middle / self.unit)
        self.centre = float(np.average(logs, weights=units))
        self.spread = max(_deviation(logs, units), 1e-3)
        width = float(np.clip(_deviation(logs[sample.failed], units[sample.failed]), 1e-3, 1)) / 2

        def reduced(ages: Array, rows: Array) -> tuple[Array, Array]:
            return compress(*tally(ages[rows] / self.unit, units[rows]), panel_width=width)

        self.ended, self.running = reduced(sample.time, exact), reduced(sample.time, ~sample.failed)
        self.entered = reduced(sample.entry, sample.entry > 0)
        self.found_at_first = reduced(sample.time, found & (sample.lower == 0))
        later = sample.take(found & (sample.lower > 0))
        self.found_later = _reduce_intervals(
            later.lower / self.unit, later.time / self.unit, later.units, width
        )

    def _loss(self, p: Array, family: FittedFamily) -> float:
        total = (
            self.ended[1] @ family.log_density(p, self.ended[0])
            + self.running[1] @ family.log_survival(p, self.running[0])
            - self.entered[1] @ family.log_survival(p, self.entered[0])
        )
        if self.exact_failures < self.failures:
            ages, weights = self.found_at_first
            total += weights @ safe_log(-np.expm1(family.log_survival(p, ages)))
            lower, upper, weights = self.found_later
            reached, passed = family.log_survival(p, lower), family.log_survival(p, upper)
            total += weights @ (reached + safe_log(-np.expm1(passed - reached)))
        # Far from the data the terms are huge and cancel, and mean nothing.
        return (
            -total / self.failures if np.isfinite(total) and total < 30 * self.failures else 1e300
        )

    @np.errstate(all="ignore")
    def _best_point(self, name: str) -> Array:
        from scipy.optimize import minimize

        if name == "exponential" and self.exact_failures == self.failures:
            return np.zeros(1)  # its mean is the unit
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
        return best.x

    def distribution(self, name: str) -> Distribution:
        """The likeliest member of a family, and nothing else."""
        return FAMILIES[name].build(self._best_point(name), self.unit)[0]

    @np.errstate(all="ignore")
    def fit(self, name: str) -> Fit:
        family, point = FAMILIES[name], self._best_point(name)
        loss = partial(self._loss, family=family)
        log_likelihood = -self.failures * loss(point) - self.exact_failures * np.log(self.unit)
        distribution, parameters = family.build(point, self.unit)
        return Fit(
            distribution,
            float(log_likelihood),
            float(2 * len(point) - 2 * log_likelihood),
            parameters,
            b10_life(family, point, self.unit),
            wald_intervals(family, point, self.unit, lambda p: self.failures * loss(p)),
        )


def _deviation(values: Array, weights: Array) -> float:
    centred = values - np.average(values, weights=weights)
    return float(np.sqrt(np.average(centred**2, weights=weights)))


def _reduce_intervals(
    lower: Array, upper: Array, weights: Array, panel_width: float
) -> tuple[Array, Array, Array]:
    """Fewer intervals, over which smooth functions sum as over all of them.

    This is ``compress`` in two dimensions: an interval's place, and its length in logarithms.
    A crowded panel's weights move onto a grid of Gauss points.
    """
    pairs, weights = tally(lower + 1j * upper, weights)
    lower, upper = pairs.real, pairs.imag
    if len(pairs) <= _MOST_INTERVALS:
        return lower, upper, weights
    place, length = np.log(upper) / panel_width, 2 * np.log(np.log(upper / lower))
    panels, panel_of, sizes = np.unique(
        np.floor(place) + 1j * np.floor(length), return_inverse=True, return_counts=True
    )
    along, across = _shares_of_nodes(place % 1), _shares_of_nodes(length % 1)
    crowded = sizes > len(_NODES) ** 2
    alone = ~crowded[panel_of]
    parts = [(lower[alone], upper[alone], weights[alone])]
    for i, j in np.ndindex(len(_NODES), len(_NODES)):
        ends = np.exp((panels.real[crowded] + (_NODES[i] + 1) / 2) * panel_width)
        ratios = np.exp(np.exp((panels.imag[crowded] + (_NODES[j] + 1) / 2) / 2))
        moved = np.bincount(panel_of, weights * along[i] * across[j])
        parts.append((ends / ratios, ends, moved[crowded]))
    lower, upper, weights = map(np.concatenate, zip(*parts, strict=True))
    return lower, upper, weights


def _shares_of_nodes(position: Array) -> list[Array]:
    """Each node's Lagrange polynomial, at positions from 0 to 1."""
    basis = np.linalg.inv(np.vander(_NODES)).T
    return [np.polyval(coefficients, 2 * position - 1) for coefficients in basis]
