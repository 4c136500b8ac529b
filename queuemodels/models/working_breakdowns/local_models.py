"""The objective and the limits near some policies, as quadratics in the two rates.

A rate moves as log(rate + knee). That is a logarithm which reaches 0, where an optimum often lies.
Near overload the cost is a narrow valley along the edge of stability. A rate then moves as the
power of (rate + knee) in which capacity is linear, which makes that valley straight.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import boxcox, inv_boxcox1p

from queuemodels.models.framework.base import Problem
from queuemodels.models.working_breakdowns.queue import MODES, RATES, Speed, load_at
from queuemodels.numerics.quadratics import Quadratics
from queuemodels.support.fields import Array

_LIMIT_MARGIN = 1e-11  # as a move of the rates
_NEAR_OVERLOAD = 0.1
_TAIL_ROUNDING = 3e-13  # of a probability found by the FFT


class LocalModels(NamedTuple):
    """Each array has the policies along its last axis."""

    rates: Array
    ends: Array  # of their ranges: (low or high, rate)
    knee: Array
    power: Array  # 0 for the logarithm
    spare: Array  # 1 − load
    noise: Array  # the rounding in each limit
    models: Array  # (coefficient, objective or limit, threshold); the first threshold is its own

    def where(self, keep: Array) -> "LocalModels":
        return LocalModels(*(part[..., keep] for part in self))

    @property
    def values(self) -> Array:
        return self.models[0, :, 0]

    @property
    def steepness(self) -> Array:
        return np.hypot(*self.models[1:3, :, 0])

    @property
    def exists(self) -> Array:
        return np.isfinite(self.models[:, :, 0].sum(axis=(0, 1)))

    @property
    def margin(self) -> Array:
        """How far inside each limit to stay. One that the rates cannot move may be met exactly."""
        steepness = self.steepness[1:]
        return np.fmin(_LIMIT_MARGIN * steepness + 1e-14 + self.noise, 1e-2 * steepness)

    @property
    def room(self) -> Array:
        """The moves that reach the ends of the ranges."""
        return boxcox((self.ends + self.knee) / (self.rates + self.knee), self.power)

    def moved(self, move: Array) -> Array:
        (low, high), (down, up) = self.ends, self.room
        rates = np.clip(
            self.rates + (self.rates + self.knee) * inv_boxcox1p(move, self.power), low, high
        )
        return np.where(move <= down, low, np.where(move >= up, high, rates))


def fit_local_models(problem: Problem, thresholds: Array, rates: Array) -> LocalModels:
    """Fit the quadratics around each pair of ``rates``, at each row of ``thresholds``."""
    ends = np.array([[problem.ranges[key][end] + 0 * rates[0] for key in RATES] for end in (0, 1)])
    is_free, usual = ends[0] < ends[1], 0.05 * problem.system["arrival_rate"]
    knee = np.where(rates > 0, np.minimum(usual, rates), usual)
    spare = 1 - load_at(problem.system, *rates)
    power, share = _near_overload(problem, rates, knee, spare)
    # Limits can be noisy, and need the longer step. Without them the shorter is more exact.
    near = np.clip(spare / share, 1e-7, 0.3) * (2e-4 if problem.is_plain else 3e-3)
    moves = np.array([0 * near, near, np.where(rates > 0, -near, 2 * near)])
    fast, slow = (rates + (rates + knee) * inv_boxcox1p(moves, power) * is_free).swapaxes(0, 1)
    objective, violations = problem.assess(
        {"N": thresholds, "fast_rate": fast[:, None, None], "slow_rate": slow[:, None]}
    )
    functions, noise = [objective], np.zeros((len(violations), len(spare)))
    for row, (key, side, bound) in enumerate(problem.bounds()):
        functions.append(_straightened(violations[row], side, bound))
        noise[row] = min(rounding(problem, key) / (abs(bound) or 1), 0.1) * is_free.any(axis=0)
    models = np.array(Quadratics.through(np.stack(functions, 2), moves[1:, 0], moves[1:, 1]))
    return LocalModels(rates.copy(), ends, knee, power, spare, noise, models)


def _near_overload(
    problem: Problem, rates: Array, knee: Array, spare: Array
) -> tuple[Array, Array]:
    """Each rate's power, and the share of capacity that a unit move of it adds."""
    system, is_near = problem.system, spare < _NEAR_OVERLOAD
    if not is_near.any():
        return np.zeros(rates.shape), np.ones(rates.shape)
    step, restarts = 1e-3, [system[key] for _, key in MODES]
    nearby = rates + (rates + knee) * np.expm1(step * np.arange(3))[:, None, None]
    added = [
        Speed(system[shape], nearby[:, i]).effective(restarts[i]) * restarts[1 - i]
        for i, (shape, _) in enumerate(MODES)
    ]
    first, second = np.diff(np.stack(added, axis=1), axis=0)
    power = np.fmin(np.fmax(np.log(second / first) / step, 0), 3)
    share = np.abs(first) / (step * system["arrival_rate"] * sum(restarts))
    return power * is_near, np.where(is_near, share, 1)


def rounding(problem: Problem, key: str) -> float:
    """The absolute error of a measure, where that is more than its last digits."""
    return _TAIL_ROUNDING if key != "cost" and problem.model.measure(key).family else 0.0


def _straightened(violation: Array, side: int, bound: float) -> Array:
    """Nearly log(value/bound), with the violation's sign: a quadratic follows that further."""
    return side * np.log1p(side * violation / 1.001) if bound > 0 else violation
