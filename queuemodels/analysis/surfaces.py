"""Two-input surfaces, with their landmarks."""

import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from queuemodels.analysis.axes import axis_values, current_value, usual_range
from queuemodels.analysis.curves import try_solve
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.analysis.sweeps import Grid, sweep
from queuemodels.errors import InputError
from queuemodels.scenario.core import find_parameter, is_held, model_of
from queuemodels.scenario.stored import NEVER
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
    valley: tuple[Array, Array, Array] | None = None  # x, y and the quantity; NaN at a break
    rivals: tuple[tuple[str, Point], ...] = ()  # the alternatives that lie on it, by label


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
        is_optimal = not any(is_held(solution.scenario, key) for key in self.decisions)
        if reoptimise:
            here = try_solve(scenario, {f"policy.{k}": solution.policy[k] for k in self.decisions})
            self.current = self._point(here)
        else:
            self.current = self._point(solution)
        freed = {f"policy.{key}": ranges.get(key) for key in self.decisions}
        self.optimum = self.current if is_optimal else self._point(try_solve(scenario, freed))
        self.rivals = tuple(
            (other.label, point)
            for other in solution.alternatives
            if len(self.decisions) == len(decisions) == 2
            and np.isfinite(other.cost)
            and (point := self._point(replace(solution, policy=other.policy)))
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
        surface = surface_of(grid, self.quantity)
        optimum = self.optimum if self.decisions else surface.optimum
        return replace(
            surface,
            treatment=self.treatment,
            current=self.current,
            optimum=optimum,
            rivals=self.rivals,
        )


def surface_of(grid: Sweep, quantity: str) -> Surface:
    """A sweep of two keys, with its cheapest point and its valley."""
    cost = np.fmin(grid.cost, np.inf)
    if np.isinf(cost).all():
        return Surface(grid, quantity, "")
    (x, y), (i, j) = grid.axes.values(), np.unravel_index(cost.argmin(), cost.shape)
    cheapest = x[i], y[j], grid[quantity][i, j]
    return Surface(grid, quantity, "", optimum=cheapest, valley=_valley(grid, quantity))


def usual_axes(solution: Solution, keys: Iterable[str], count: int) -> dict[str, Array]:
    scenario = solution.scenario
    return {
        k: axis_values(find_parameter(scenario, k), *usual_range(solution, k), count) for k in keys
    }


@np.errstate(all="ignore")
def _valley(grid: Sweep, quantity: str) -> tuple[Array, Array, Array]:
    """The cheapest value of one axis for each of the other: of a decision, and a smooth one."""
    keys, axes = list(grid.axes), list(grid.axes.values())
    ranks = [(k.startswith("policy."), x.dtype.kind == "f") for k, x in grid.axes.items()]
    inner = int(ranks[1] > ranks[0])
    cost, shown = (np.moveaxis(z, inner, 1) for z in (np.fmin(grid.cost, np.inf), grid[quantity]))
    specials = {f"policy.{d.key}": d.special for d in model_of(grid.scenario).decisions}
    apart = [
        x == (special.value if (special := specials.get(key)) else np.nan)
        for key, x in zip(keys, axes, strict=True)
    ]
    rows, best, last = np.arange(len(cost)), cost.argmin(axis=1), cost.shape[1] - 1
    # The lowest point of a parabola through three cells lies between them, as the true one does.
    smooth = np.where(apart[inner], np.inf, cost)
    below, here, above = (smooth[rows, np.clip(best + step, 0, last)] for step in (-1, 0, 1))
    shift = (below - above) / (2 * (below - 2 * here + above))
    shift = np.where(np.isfinite(shift) & (best > 0) & (best < last), shift, 0)
    found = np.interp(best + shift, np.arange(last + 1), axes[inner])
    # On an edge of the grid that is not the least value, the valley has only left the picture.
    has_floor = axes[inner][0] <= find_parameter(grid.scenario, keys[inner]).domain.low
    is_beyond = ((best == last) | ((best == 0) & (not has_floor))) & ranks[inner][0]
    found[_never_wins(grid, inner)] = np.nan
    found[np.isinf(cost).all(axis=1) | apart[1 - inner] | is_beyond] = np.nan
    jumps = np.flatnonzero(np.diff(apart[inner][best])) + 1
    along, across, height = (
        np.insert(np.asarray(part, float), jumps, np.nan)
        for part in (axes[1 - inner], found, shown[rows, best])
    )
    return (along, across, height) if inner else (across, along, height)


def _never_wins(grid: Sweep, along: int) -> Array:
    """For each line of a surface along one axis, whether "never" beats every point on it."""
    key, least = list(grid.axes)[along], np.fmin(grid.cost, np.inf).min(axis=along)
    if any(d.may_be_never and key == f"policy.{d.key}" for d in model_of(grid.scenario).decisions):
        others = {name: values for name, values in grid.axes.items() if name != key}
        with suppress(InputError):
            return sweep(grid.scenario.replace({key: NEVER}), others).cost <= least
    return np.zeros(least.shape, bool)


def special_wins(grid: Sweep) -> list[tuple[str, Array]]:
    """For each kind of policy such as "Always on", its label and where on the grid it is best."""
    found = []
    for decision in model_of(grid.scenario).decisions:
        key, special = f"policy.{decision.key}", decision.special
        if special is None:
            continue
        wins = grid[key] == special.value
        if key in grid.axes:
            if all(name.startswith("policy.") for name in grid.axes):
                continue
            cost, along = np.fmin(grid.cost, np.inf), list(grid.axes).index(key)
            cheapest = wins & (cost == cost.min(axis=along, keepdims=True))
            lines = cheapest.any(axis=along) | _never_wins(grid, along)
            wins = np.broadcast_to(np.expand_dims(lines, along), wins.shape)
        elif is_held(grid.scenario, decision.key):
            continue
        if wins.any():
            found.append((f"{special.label} wins", wins))
    return found
