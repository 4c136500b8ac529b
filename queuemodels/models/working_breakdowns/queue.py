"""The steady state of the queue that slows down when broken.

Service starts afresh at each breakdown and repair, so each speed enters only through its
effective rate ν(s) = B(s)/R(s), with B the service transform and R that of its survival
function. With w = 1 − z, ν₁ taken at α + λw, ν₂ at β + λw, aᵢ = λz − νᵢ and θ = 1 + … + z^(N−1):

    F  = z(αa₂ + βa₁) + w·a₁a₂
    G₁ = −z[λθ(wa₂ + βz)P₀₀ + βν₂P₂₀] / F
    G₂ = −z[αλzθP₀₀ + (αλz + a₁(β + λw))P₂₀] / F

F has one root with z in [0, 1). Both brackets vanish there, which gives P₂₀/P₀₀.

A server that is left on (N = 0) is that of N = 1, idle instead of off, and never switched on.

Tested against full Markov chains in ``tests/models/test_formulas.py``.
"""

from dataclasses import replace

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.models.framework.outcome import grid_shape
from queuemodels.models.framework.state import Values, measure
from queuemodels.models.one_server.queue import SwitchedQueue
from queuemodels.models.one_server.switched import stable
from queuemodels.numerics.roots import unit_root
from queuemodels.numerics.series import coefficients, laurent_coefficients, pick
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import SHARE_OF_TIME
from queuemodels.support.fields import Array, Numeric

RATES = ("fast_rate", "slow_rate")
# For each rate, the keys of its service shape and of the rate at which its mode ends.
MODES = (("service", "breakdown_rate"), ("slow_service", "repair_rate"))


class Speed:
    """A service shape run at a rate, which may be 0."""

    def __init__(self, shape: Distribution, rate: Numeric) -> None:
        self.shape, self.rate = shape, rate
        self.runs = np.greater(rate, 0)
        self.stretch = 1 / (np.where(self.runs, rate, 1) * shape.mean)

    def effective(self, s: Numeric) -> Numeric:
        """ν(s): completions per unit time when service restarts at rate s."""
        return (self.rate / self.shape.excess_transform(s * self.stretch) - s) * self.runs

    def effective_slope(self, s: Numeric) -> Numeric:
        x = s * self.stretch
        slope = -self.shape.excess_slope(x) / self.shape.excess_transform(x) ** 2
        return (slope / self.shape.mean - 1) * self.runs


def keeps_its_digits(system: Values) -> Numeric:
    """Beyond these ratios of rates, cancellation leaves fewer than seven digits."""
    lam, alpha, beta = (system[f"{name}_rate"] for name in ("arrival", "breakdown", "repair"))
    return (alpha <= 1e8 * lam) & (beta <= 1e12 * lam) & (alpha + beta >= 1e-9 * lam)


def load_at(system: Values, fast_rate: Numeric, slow_rate: Numeric) -> Numeric:
    alpha, beta = system["breakdown_rate"], system["repair_rate"]
    fast = Speed(system["service"], fast_rate).effective(alpha)
    slow = Speed(system["slow_service"], slow_rate).effective(beta)
    return _load(system, fast, slow)


def _load(system: Values, fast: Numeric, slow: Numeric) -> Numeric:
    alpha, beta = system["breakdown_rate"], system["repair_rate"]
    return system["arrival_rate"] * (alpha + beta) / np.maximum(beta * fast + alpha * slow, 0)


def _positive_root(b: Numeric, c: Numeric) -> Numeric:
    """Of x² + bx = c, without cancellation."""
    larger = (np.abs(b) + np.sqrt(b * b + 4 * c)) / 2
    return np.where(b > 0, c / larger, larger)


class WorkingState(SwitchedQueue):
    tails = replace(SwitchedQueue.tails, memory_per_point=lambda level: 20 * max(level, 8))

    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        self.system, self.threshold = system, np.maximum(policy["N"], 1)
        is_switched = np.greater(policy["N"], 0)
        self.job_rate = lam = system["arrival_rate"]
        self.breakdown_rate = alpha = system["breakdown_rate"]
        self.repair_rate = beta = system["repair_rate"]
        self.fast = Speed(system["service"], policy["fast_rate"])
        self.slow = Speed(system["slow_service"], policy["slow_rate"])

        a1, a2, f = self._terms(0.0)
        load = _load(system, lam - a1, lam - a2)
        exists = np.where(keeps_its_digits(system), stable(load), np.nan)
        self.capacity_used, f = load * exists, f * exists
        n = self.threshold
        idle = self._idle_ratio(exists)

        # Values at w = 0 and derivatives in w, all relative to P₀₀.
        fast_slope, slow_slope = self.fast.effective_slope(alpha), self.slow.effective_slope(beta)
        da1, da2 = -lam * (1 + fast_slope), -lam * (1 + slow_slope)
        df = alpha * da2 + beta * da1 + a1 * a2 - f
        pairs = n * (n - 1.0) / 2
        healthy = -beta * (lam * n + (lam - a2) * idle) / f
        broken = -(alpha * lam * n + (alpha * lam + a1 * beta) * idle) / f
        d_healthy = lam * (n * (a2 - beta) - beta * pairs + beta * slow_slope * idle)
        d_broken = (da1 * beta + (a1 - alpha) * lam) * idle - alpha * lam * (pairs + n)

        self.empty_off = 1 / (n + idle + healthy + broken)
        self.empty_broken = idle * self.empty_off
        self.jobs_off = pairs * self.empty_off
        self.jobs_healthy = (healthy + (d_healthy + healthy * df) / f) * self.empty_off
        self.jobs_broken = (broken + (d_broken + broken * df) / f) * self.empty_off
        self.mean_present = np.maximum(self.jobs_off + self.jobs_healthy + self.jobs_broken, 0)
        self.share_serving = np.maximum(healthy + broken, 0) * self.empty_off
        self.share_off = n * self.empty_off * is_switched
        self.share_idle = self.empty_off * ~is_switched
        on = self.share_serving + self.empty_broken
        self.share_busy, self.share_broken = (
            on * (beta / (alpha + beta)),
            on * (alpha / (alpha + beta)),
        )
        self.cycle_rate = lam * self.empty_off * is_switched

    def _terms(self, w: Numeric) -> tuple[Numeric, Numeric, Numeric]:
        """a₁, a₂ and F."""
        lam, alpha, beta = self.job_rate, self.breakdown_rate, self.repair_rate
        z, shift = 1 - w, lam * w
        a1 = lam * z - self.fast.effective(alpha + shift)
        a2 = lam * z - self.slow.effective(beta + shift)
        return a1, a2, z * (alpha * a2 + beta * a1) + w * a1 * a2

    def _past_root(self, w: Numeric) -> Numeric:
        """Has the sign of F, and is nearly straight, so its root takes half the steps.

        F = 0 is a quadratic in w for the slower mode, with coefficients that hardly move.
        """
        lam, alpha, beta = self.job_rate, self.breakdown_rate, self.repair_rate
        fast, slow = self.fast.effective(alpha + lam * w), self.slow.effective(beta + lam * w)
        leaving = np.where(fast < slow, alpha, beta)
        apart = w / (1 - w + 1e-100) * np.abs(fast - slow)
        pull = (leaving + _positive_root(apart + 2 * leaving - (alpha + beta), alpha * beta)) / lam
        return w - _positive_root(np.minimum(fast, slow) / lam - 1 + pull, pull)

    def _idle_ratio(self, exists: Numeric) -> Numeric:
        """P₂₀/P₀₀, from whichever bracket suffers less cancellation at the root."""
        lam, alpha, beta = self.job_rate, self.breakdown_rate, self.repair_rate
        w = unit_root(self._past_root, self._past_root(0.0) * exists, self._past_root(1.0))
        a1, a2, _ = self._terms(w)
        z, slow = 1 - w, lam * (1 - w) - a2
        top, bottom = -(w * a2 + beta * z), -(alpha * lam * z + a1 * (beta + lam * w))
        # Each ratio's digits: its size against that of the terms it was subtracted from.
        first_digits = np.minimum(top / (w * slow + beta * z + lam * z * w), slow / (beta + lam))
        second_digits = bottom / ((alpha + lam) * (beta * (1 + z) + lam))
        ratio = np.where(first_digits > second_digits, top / (beta * slow), alpha * z / bottom)
        # With both speeds negligible at the root, the system is never found empty and broken.
        ratio = np.where(np.isfinite(ratio) & (ratio > 0), ratio, 0)
        return ratio * lam * -np.expm1(self.threshold * np.log1p(-w)) / w

    def _series(self, z: Array) -> tuple[Numeric, Numeric]:
        """A and B, free of N, with G(z) = A·θ·P₀₀ + B·P₂₀."""
        lam, alpha, beta = self.job_rate, self.breakdown_rate, self.repair_rate
        w = 1 - z
        a1, a2, f = self._terms(w)
        from_off = lam * (w * a2 + (alpha + beta) * z)
        from_idle = beta * (lam * z - a2) + alpha * lam * z + a1 * (beta + lam * w)
        return 1 - z * from_off / f, 1 - z * from_idle / f

    def probabilities(self, size: int) -> Array:
        def generating(z: Array) -> Numeric:
            from_off, from_idle = self._series(z)
            theta = (1 - z**self.threshold) / (1 - z)
            return from_off * theta * self.empty_off + from_idle * self.empty_broken

        return coefficients(generating, size)

    def more_than(self, level: int) -> Numeric:
        def running_totals(points: Array) -> Array:
            z = points[:, 0]
            return np.stack(self._series(z), axis=1) / (1 - z[:, None])

        ndim = max(np.ndim(self.capacity_used), len(grid_shape(self.system)))
        # A and B each have a pole at the root of F. It cancels only with every term of θ.
        totals = laurent_coefficients(running_totals, level + 1, ndim + 1)
        # Each term of θ takes the next lower coefficient, so one table serves every threshold.
        off = pick(np.cumsum(totals[:, 0], axis=0), np.minimum(self.threshold, len(totals)) - 1)
        return np.clip(1 - off * self.empty_off - totals[0, 1] * self.empty_broken, 0, 1)

    @measure("Broken with nothing to serve", SHARE_OF_TIME)
    def p_broken_empty(self) -> Numeric:
        return self.empty_broken

    @measure("Part of the mean number: server off", dimensions.count("jobs"))
    def mean_while_off(self) -> Numeric:
        return self.jobs_off

    @measure("Part of the mean number: server healthy", dimensions.count("jobs"))
    def mean_while_busy(self) -> Numeric:
        return np.maximum(self.jobs_healthy, 0)

    @measure("Part of the mean number: server broken", dimensions.count("jobs"))
    def mean_while_broken(self) -> Numeric:
        return np.maximum(self.jobs_broken, 0)
