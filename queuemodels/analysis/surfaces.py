"""Two-input surfaces, with their landmarks."""

import time
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from queuemodels.analysis.axes import current_value
from queuemodels.analysis.curves import try_solve
from queuemodels.analysis.sweeps import Grid, Sweep
from queuemodels.errors import InputError
from queuemodels.scenario.core import find_parameter, model_of
from queuemodels.solving import Solution, outcome_of
from queuemodels.support.fields import Array
from queuemodels.support.progress import Progress, silent

_QUICK_SECONDS = 1.0

Point = tuple[float, float, float]  # x, y and the quantity shown


@dataclass(frozen=True, eq=False)
class Surface:
    grid: Sweep
    quantity: str
    treatment: str  # what happens to the decisions that are not axes, in words
    current: Point | None = None
    optimum: Point | None = None
    valley: tuple[Array, Array] | None = None  # grid indices of the cheapest points


class SurfaceBuilder:
    """Computes a surface, through coarser ones if it takes long."""

    def __init__(
        self, solution: Solution, vary: Mapping[str, Array], quantity: str, reoptimise: bool
    ) -> None:
        if len(vary) != 2:
            raise InputError("A surface needs two different axes. Change one of them.")
        scenario, self.quantity = solution.scenario, quantity
        ranges = {key: x for key, x in scenario.policy.items() if isinstance(x, Mapping)}
        scenario = scenario.replace({"policy": ranges if reoptimise else solution.policy})
        self.grid = Grid(scenario, vary, [] if quantity.startswith("policy.") else [quantity])
        decisions = model_of(scenario).decisions
        others = ", ".join(d.symbol for d in decisions if f"policy.{d.key}" not in vary)
        self.treatment = (
            others and f"{others} {'re-optimised at each point' if reoptimise else 'held'}"
        )
        self.decisions = [d.key for d in decisions if f"policy.{d.key}" in vary]
        self.current, self.optimum = (
            self._point(
                try_solve(scenario, {f"policy.{key}": x.get(key) for key in self.decisions})
            )
            for x in (solution.policy, ranges)
        )
        self.stride = 1 << max(int(np.log2(max(self.grid.shape) / 4)), 0)
        self.latest: Surface | None = None
        self.is_complete = False

    def refine(self, progress: Progress = silent) -> Surface:
        """The next finer surface, or the complete one if that is quick."""
        grid, started, already = self.grid, time.perf_counter(), self.grid.done.sum()

        def fill(stride: int) -> None:
            grid.fill(stride, lambda share: progress(float(grid.done.mean())))

        fill(stride := self.stride)
        per_point = (time.perf_counter() - started) / max(grid.done.sum() - already, 1)
        # A vectorised pass takes hardly longer for many points than for a few.
        is_quick = grid.is_held or per_point * (~grid.done).sum() < _QUICK_SECONDS
        if is_quick or np.isnan(grid.values["cost"]).all():
            fill(stride := 1)
        self.latest = self._surface(grid.result(stride))
        self.stride, self.is_complete = max(stride // 2, 1), stride == 1
        return self.latest

    def _point(self, solution: Solution | None) -> Point | None:
        if solution is None:
            return None
        x, y = (
            current_value(solution, find_parameter(solution.scenario, k)) for k in self.grid.axes
        )
        return x, y, float(outcome_of(solution)[self.quantity.removeprefix("policy.")])

    def _surface(self, grid: Sweep) -> Surface:
        cost = np.fmin(grid.cost, np.inf)
        if np.isinf(cost).all():
            return Surface(grid, self.quantity, self.treatment, self.current)
        (x_key, x), (_, y) = grid.axes.items()
        i, j = np.unravel_index(cost.argmin(), cost.shape)
        optimum = self.optimum if self.decisions else (x[i], y[j], grid[self.quantity][i, j])
        # The valley follows the best value of a decision, where an axis is one.
        across = int(bool(self.decisions) and not x_key.startswith("policy."))
        lines = np.flatnonzero(np.isfinite(cost).any(axis=across))
        best = cost.argmin(axis=across)[lines]
        valley = (lines, best) if across else (best, lines)
        return Surface(grid, self.quantity, self.treatment, self.current, optimum, valley)
