"""The joint optimum over (N, μ₁, μ₂).

The cost is not convex, so a grid that hugs the stability boundary finds every basin. SLSQP then
descends in each, first with N as a real number and then at the whole numbers around it.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.problem import Policy, Problem
from queuemodels.models.working_breakdowns.queue import Speed, load_at
from queuemodels.support.fields import Array, Numeric

KEYS = ("N", "fast_rate", "slow_rate")
_MOST_BASINS = 4
_LIMIT_MARGIN = 1e-9  # SLSQP may end this far outside a constraint


class _Point(NamedTuple):
    value: float
    policy: tuple[float, ...]


def joint_optimum(problem: Problem) -> Policy | None:
    if any(map(problem.is_free, KEYS)):
        best = _best_of_basins(problem)
    else:
        best = _at(problem, tuple(problem.ranges[key][0] for key in KEYS))
    return dict(zip(KEYS, best.policy, strict=True)) if np.isfinite(best.value) else None


def _best_of_basins(problem: Problem) -> _Point:
    best = _Point(np.inf, ())
    for start in _basins(problem):
        relaxed = _descend(problem, start, KEYS)
        if relaxed.value < best.value or not np.isfinite(relaxed.value):
            best = min(best, _best_whole_threshold(problem, relaxed.policy))
        if not problem.is_plain:
            best = min(best, _at(problem, start))
    return best


def _at(problem: Problem, policy: tuple[float, ...]) -> _Point:
    value = problem.feasible_objective(dict(zip(KEYS, policy, strict=True)))
    return _Point(float(value), policy)


def least_rate(problem: Problem, key: str, other_rate: Numeric) -> Numeric:
    """Roughly the rate ``key`` at which the load is 1, given the other rate."""
    system = problem.system
    alpha, beta = system["breakdown_rate"], system["repair_rate"]
    modes = [("service", alpha, beta), ("slow_service", beta, alpha)]
    (shape, restarts, weight), (other, *other_mode) = modes if key == "fast_rate" else modes[::-1]
    supplied = other_mode[1] * Speed(system[other], other_rate).effective(other_mode[0])
    needed = (system["arrival_rate"] * (alpha + beta) - supplied) / (weight or np.inf)
    if np.all(needed <= 0):
        return np.zeros(np.shape(needed))
    rates = max(np.max(needed), restarts) * np.geomspace(1e-7, 1e2, 200)
    table = np.maximum.accumulate(
        np.maximum(Speed(system[shape], rates).effective(restarts), 1e-300)
    )
    logs = np.interp(np.log(np.maximum(needed, 1e-300)), np.log(table), np.log(rates))
    return np.where(needed > 0, np.exp(logs), 0)


def _ladder(floor: Numeric, top: float, scale: float, count: int) -> Array:
    """Rates from ``floor`` to ``top``, crowded at the floor, along a new last axis."""
    floor = np.minimum(floor, top)[..., None]
    room = top - floor
    first = np.minimum(3e-3 * np.maximum(floor, scale), room / count) + 1e-300
    steps = first * (room / first) ** np.linspace(0, 1, count - 1)
    return np.minimum(np.concatenate([floor, floor + steps], axis=-1), top)


def _basins(problem: Problem) -> list[tuple[float, ...]]:
    """Starting points: the best local minima of a grid, or its least infeasible points."""
    from scipy.ndimage import minimum_filter

    (low_n, high_n), (low1, high1), (low2, high2) = (problem.ranges[key] for key in KEYS)
    scale = problem.system["arrival_rate"]
    count = 20 if problem.is_plain else 32
    if problem.is_plain:
        high1, high2 = _affordable_rates(problem)
    slow = np.array([low2])
    if high2 > low2:
        floors = np.maximum(least_rate(problem, "slow_rate", np.array([high1, low1])), low2)
        slow = np.unique(_ladder(floors, high2, scale, count * 3 // 4))
    fast = np.full((len(slow), 1), low1)
    if high1 > low1:
        fast = _ladder(
            np.maximum(least_rate(problem, "fast_rate", slow), low1), high1, scale, count
        )
    thresholds = np.unique(np.round(np.geomspace(low_n + 1, high_n + 1, 50))) - 1
    objective, violations = problem.assess(
        {"N": thresholds[:, None, None], "fast_rate": fast, "slow_rate": slow[:, None]}
    )
    excess = sum((np.maximum(violation, 0) for violation in violations), np.zeros(objective.shape))
    feasible = np.where(excess > 0, np.inf, objective)
    rankings = [feasible]
    if violations:
        # A feasible region can be thinner than the grid, so nearly feasible points start too.
        size = np.abs(objective) + 1e-300
        rankings += [objective + size * excess, np.where(np.isfinite(objective), excess, np.inf)]
        rankings = rankings[:2] if np.isfinite(feasible).any() else rankings[1:]
    starts: dict[tuple[float, ...], None] = {}
    for ranking in rankings:
        surface = np.fmin(ranking, np.inf).min(axis=0)
        lowest = np.isfinite(surface) & (surface == minimum_filter(surface, 3, mode="nearest"))
        values, first = np.unique(surface[lowest], return_index=True)
        margin = 0.1 if problem.is_plain else 1.0
        close = first[values <= values[:1] + margin * np.abs(values[:1])][:_MOST_BASINS]
        for i, j in np.argwhere(lowest)[close]:
            n = thresholds[np.fmin(ranking[:, i, j], np.inf).argmin()]
            starts[float(n), float(fast[i, j]), float(slow[i])] = None
    return list(starts)


def _affordable_rates(problem: Problem) -> tuple[float, float]:
    """No optimum spends more on one rate than some policy costs in all."""
    system, ranges = problem.system, problem.ranges
    trial = (system["arrival_rate"] + system["breakdown_rate"]) * 4.0 ** np.arange(-2, 8)
    policy = {key: np.clip(trial, *ranges[key]) for key in KEYS[1:]}
    thresholds = np.round(np.geomspace(*np.add(ranges["N"], 1), 8))[:, None] - 1
    budget = problem.assess({"N": thresholds, **policy})[0].min()
    fast, slow = (
        float(np.clip(budget / price, *ranges[key])) if price else ranges[key][1]
        for key in KEYS[1:]
        for price in [problem.costs[key]]
    )
    return fast, slow


def _best_whole_threshold(problem: Problem, relaxed: tuple[float, ...]) -> _Point:
    low, high = problem.ranges["N"]
    threshold, *rates = relaxed
    best = _Point(np.inf, relaxed)
    for n, step in ((np.floor(threshold), -1), (np.floor(threshold) + 1, 1)):
        for _ in range(50):
            if not low <= n <= high:
                break
            found = _descend(problem, (float(n), *rates), KEYS[1:])
            if not found.value < best.value - 1e-14 * abs(found.value):
                break
            best, n = found, n + step
            # Only where N is large, or limits bend the cost, can the relaxed N be off by more.
            if problem.is_plain and n < 100:
                break
    return best


def _descend(problem: Problem, start: tuple[float, ...], keys: tuple[str, ...]) -> _Point:
    """A local optimum over the free decisions among ``keys``; its value is ∞ if infeasible."""
    free = [i for i, key in enumerate(KEYS) if key in keys and problem.is_free(key)]
    if not free:
        return _at(problem, start)
    best = _Point(np.inf, start)
    for _ in range(6):
        found, converged = _LocalSearch(problem, best.policy, free).run()
        improved = found.value < best.value - 1e-13 * abs(found.value)
        best = found if found.value <= best.value else best
        if converged or not improved:
            break
    return best


class _LocalSearch:
    """One SLSQP run, in coordinates where the objective has unit curvature at the start."""

    def __init__(self, problem: Problem, start: tuple[float, ...], free: list[int]) -> None:
        self.problem, self.start, self.free = problem, np.array(start), free
        self.low, self.high = np.array([problem.ranges[KEYS[i]] for i in free]).T
        # asinh is a logarithm that reaches 0, where a rate's optimum often lies.
        usual = 0.05 * problem.system["arrival_rate"]
        self.knee = np.array([0.01, *(min(usual, rate or usual) for rate in start[1:])])[free]
        self.ends = np.arcsinh(np.array([self.low, self.high]) / self.knee)
        self.origin = np.arcsinh(self.start[free] / self.knee)
        self.spare = float(np.clip(1 - load_at(problem.system, *start[1:]), 1e-7, 0.3))
        self.best = _Point(np.inf, start)
        self.last: tuple[bytes, Array, Array] | None = None

    def _evaluate(self, points: Array) -> Array:
        """The objective and violations (rows) at each point (columns), noting the best."""
        chosen = self.knee * np.sinh(points)
        chosen = np.where(points <= self.ends[0] + 1e-12, self.low, chosen)
        chosen = np.where(points >= self.ends[1] - 1e-12, self.high, chosen)
        policies = np.tile(self.start, (len(points), 1))
        policies[:, self.free] = chosen
        objective, violations = self.problem.assess(dict(zip(KEYS, policies.T, strict=True)))
        if objective[0] < self.best.value and all(violation[0] <= 0 for violation in violations):
            self.best = _Point(float(objective[0]), tuple(policies[0].tolist()))
        return np.array([objective, *violations])

    def _stencil(self, centre: Array, step: float) -> tuple[Array, Array, Array]:
        """Values, slopes and curvatures along each axis, from points inside the ranges."""
        step = np.minimum(step, (self.ends[1] - self.ends[0]) / 4)
        near = np.where(centre + step > self.ends[1], -2 * step, step)
        far = np.where(centre - step < self.ends[0], 2 * step, -step)
        values = self._evaluate(np.vstack([centre, centre + np.diag(near), centre + np.diag(far)]))
        to_near, to_far = np.split(values[:, 1:] - values[:, :1], 2, axis=1)
        curvature = 2 * (to_near / near - to_far / far) / (near - far)
        return values[:, 0], to_near / near - curvature * near / 2, curvature

    @property
    def _tolerance(self) -> float:
        if not self.problem.is_plain:
            return 1e-11
        # A small fractional N is only a guide to which two whole numbers to try.
        return 1e-7 if 0 in self.free and self.start[0] < 30 else 1e-13

    def run(self) -> tuple[_Point, bool]:
        from scipy.optimize import minimize

        value, slope, curvature = self._stencil(self.origin, 1e-2 * self.spare)
        if not np.isfinite(value).all():
            return self.best, True
        size = abs(value[0]) or 1.0
        stiffness = np.maximum(np.abs(curvature[0]), np.abs(slope[0])) / size
        floor = 1e-10 if self.problem.is_plain else 1e-3
        self.unit = 1 / np.sqrt(np.clip(np.nan_to_num(stiffness, nan=1e4), floor, 1e12))
        self.sizes = np.array([size, *np.ones(len(value) - 1)])
        limits = {
            "type": "ineq",
            "fun": lambda x: -self._scaled(x)[0][1:] - _LIMIT_MARGIN,
            "jac": lambda x: -self._scaled(x)[1][1:],
        }
        result = minimize(
            lambda x: self._scaled(x)[0][0],
            np.zeros(len(self.free)),
            jac=lambda x: self._scaled(x)[1][0].copy(),
            bounds=((self.ends - self.origin) / self.unit).T,
            constraints=[limits] if len(value) > 1 else [],
            method="SLSQP",
            options={"ftol": self._tolerance, "maxiter": 60},
        )
        # After a long way the scaling is stale, and a small step no longer shows convergence.
        travelled = np.abs(result.x * self.unit).max()
        ended = np.array(self.best.policy)[self.free]
        is_stale = (
            travelled > 1.5 or self.spare < 0.02 or any((ended > 0) & (ended < self.knee / 100))
        )
        return self.best, bool(result.success) and not is_stale

    def _scaled(self, x: Array) -> tuple[Array, Array]:
        if self.last is None or self.last[0] != x.tobytes():
            centre = np.clip(self.origin + x * self.unit, *self.ends)
            value, slope, _ = self._stencil(centre, 1e-4 * self.spare)
            # An unstable point is merely very bad, so that the line search backs away from it.
            value = np.where(np.isfinite(value), value / self.sizes, 1e3)
            slope = np.where(np.isfinite(slope), slope * self.unit / self.sizes[:, None], 0)
            self.last = x.tobytes(), value, slope
        return self.last[1:]
