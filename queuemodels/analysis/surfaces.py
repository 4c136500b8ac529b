"""A quantity over two numbers of a scenario, with its landmarks.

``COMPARED`` is each point's cost against the cheapest that could be chosen instead. Over two
decisions that is one optimum. Over a decision and an input it is the cheapest for the same value
of the input, so a few values beyond the ends of the decision's axis are evaluated too. Over two
inputs there is nothing to compare, and what matters is which policy wins.
"""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from queuemodels.analysis.axes import axis_values, current_value, usual_range
from queuemodels.analysis.curves import try_solve
from queuemodels.analysis.sweep_results import Sweep, sweep_part
from queuemodels.analysis.sweeps import BREACH, Grid
from queuemodels.errors import InputError
from queuemodels.models.framework.inputs import Special
from queuemodels.models.framework.outcome import Outcome
from queuemodels.quantities.dimensions import TIME
from queuemodels.scenario.core import Scenario, find_parameter, is_held, model_of
from queuemodels.scenario.parameters import with_values
from queuemodels.scenario.scales import scale_of, shown_in
from queuemodels.solving import Solution, outcome_of
from queuemodels.solving.solution import policy_to_follow
from queuemodels.support.fields import Array

COMPARED = "compared"
USUAL_SIDE = 41
_MOST_WHOLE_NUMBERS = 64  # up to this many, an axis has every one
_SMOOTH = 1.15  # a neighbour that costs more than this many times as much may be across a jump
_BEYOND = np.geomspace(1.06, 20, 16)  # times the ends of a decision's axis

Point = tuple[float, float, float]  # x, y and the quantity shown


@dataclass(frozen=True, eq=False)
class Surface:
    grid: Sweep  # a decision's axis ends with its special value, such as "never", if it has one
    quantity: str  # COMPARED, "cost", a decision or a measure
    treatment: str = ""  # what happens to the decisions that are not axes, in words
    cheapest: Array | None = None  # what the costs are compared with; it broadcasts to the grid
    current: Point | None = None
    optimum: Point | None = None
    optimum_name: str = ""
    rivals: tuple[tuple[str, Point], ...] = ()  # the alternatives that lie on it, by label

    @property
    def measured(self) -> str:
        """The key of the numbers that the surface is drawn from."""
        return _measured(self.quantity)

    @property
    def is_policy_map(self) -> bool:
        return self.quantity.startswith("policy.") or (
            self.quantity == COMPARED and self.cheapest is None
        )

    @np.errstate(all="ignore")
    def excess(self) -> Array:
        """By what share each point costs more than the cheapest."""
        cost = self.grid.cost
        return np.where(cost <= self.cheapest, 0, cost / self.cheapest - 1)


def _measured(quantity: str) -> str:
    return "cost" if quantity == COMPARED else quantity


def decisions_among(keys: Iterable[str]) -> list[str]:
    return [key.removeprefix("policy.") for key in keys if key.startswith("policy.")]


def needs_search(keys: Iterable[str], quantity: str) -> bool:
    """Whether the surface shows the best policy, so that no decision can be held."""
    return quantity.startswith("policy.") or (quantity == COMPARED and not decisions_among(keys))


def special_on(scenario: Scenario, key: str) -> Special | None:
    """The other kind of policy, such as "Always on", that this axis can hold."""
    for decision in model_of(scenario).decisions:
        special = decision.special
        if key == f"policy.{decision.key}" and special and special.value >= decision.domain.low:
            return special
    return None


def usual_axes(
    solution: Solution, keys: Iterable[str], count: int = USUAL_SIDE
) -> dict[str, Array]:
    axes = {}
    for key in keys:
        parameter, (low, high) = find_parameter(solution.scenario, key), usual_range(solution, key)
        has_every_one = parameter.domain.integer and high - low < _MOST_WHOLE_NUMBERS
        points = _MOST_WHOLE_NUMBERS if has_every_one and high > low else count
        axes[key] = axis_values(parameter, low, high, points)
    return axes


class SurfaceBuilder:
    """Computes a surface around a solution, through coarser ones if it takes long."""

    def __init__(
        self,
        solution: Solution,
        vary: Mapping[str, Array],
        quantity: str = COMPARED,
        reoptimise: bool = False,
    ) -> None:
        if len(vary) != 2:
            raise InputError("A surface needs two different axes. Change one of them.")
        self.solution, self.vary, self.quantity = solution, vary, quantity
        self.reoptimise = reoptimise or needs_search(vary, quantity)
        ranges = {key: x for key, x in solution.scenario.policy.items() if isinstance(x, Mapping)}
        policy = ranges if self.reoptimise else solution.policy
        self.grid = _wide_grid(solution.scenario.replace({"policy": policy}), vary, quantity)
        here, best = self._here_and_best(ranges)
        self.current, self.optimum = self.point_of(here), self.point_of(best)
        self.optimum_name = _name(best.scenario, vary, policy_to_follow(best)) if best else ""
        self.stride = 1 if self.grid.is_held else 1 << int(np.log2(max(*self.grid.shape, 4) / 4))
        self.latest: Surface | None = None
        self.is_complete = False
        self.seconds = 0.0  # of this thread's work

    @property
    def share_done(self) -> float:
        return float(self.grid.done.mean())

    def refine(self, seconds: float) -> Surface | None:
        """Work for about this long, and give the finest surface so far."""
        deadline, started = time.monotonic() + seconds, time.thread_time()
        finest = 0
        while not self.is_complete and self.grid.fill(self.stride, deadline=deadline):
            finest, self.is_complete = self.stride, self.stride == 1
            self.stride = max(self.stride // 2, 1)
        if finest:
            self.latest = self._surface(self.grid.result(finest))
        self.seconds += time.thread_time() - started
        return self.latest

    def build(self) -> Surface:
        self.stride = 1
        surface = self.refine(np.inf)
        assert surface is not None
        return surface

    def _here_and_best(
        self, ranges: Mapping[str, object]
    ) -> tuple[Solution | None, Solution | None]:
        solution, scenario = self.solution, self.grid.scenario
        decisions = decisions_among(self.vary)
        here: Solution | None = solution
        if self.reoptimise and any(is_held(solution.scenario, key) for key in solution.policy):
            here = try_solve(scenario, {f"policy.{key}": solution.policy[key] for key in decisions})
        best = here
        if any(is_held(solution.scenario, key) for key in decisions):
            best = try_solve(scenario, {f"policy.{key}": ranges.get(key) for key in decisions})
        return here, best if decisions else None

    def point_of(self, solution: Solution | None) -> Point | None:
        if solution is None:
            return None
        x, y = (current_value(solution, find_parameter(solution.scenario, k)) for k in self.vary)
        key = _measured(self.quantity).removeprefix("policy.")
        return x, y, solution.cost if key == "cost" else float(outcome_of(solution)[key])

    def _rivals(self) -> tuple[tuple[str, Point], ...]:
        """A special policy has its own strip, and needs no mark."""
        solution = self.solution
        if self.quantity != COMPARED or len(decisions_among(self.vary)) != len(solution.policy):
            return ()
        specials = [special_on(solution.scenario, key) for key in self.vary]
        return tuple(
            (other.label, point)
            for other in solution.alternatives
            if np.isfinite(other.cost)
            and (point := self.point_of(replace(solution, policy=other.policy, cost=other.cost)))
            and not any(s and s.value == at for s, at in zip(specials, point, strict=False))
            and len(solution.policy) == 2
        )

    def _surface(self, wide: Sweep) -> Surface:
        surface = _cropped(wide, self.vary, self.quantity)
        optimum, cheapest = self.optimum, surface.cheapest
        if optimum and cheapest is not None and cheapest.size == 1:
            cheapest = np.fmin(cheapest, optimum[2])
        decisions = model_of(wide.scenario).decisions
        others = ", ".join(d.symbol for d in decisions if f"policy.{d.key}" not in self.vary)
        how = "re-optimised at each point" if self.reoptimise else "held"
        return replace(
            surface,
            treatment=f"{others} {how}" if others else "",
            cheapest=cheapest,
            current=self.current,
            optimum=optimum,
            optimum_name=self.optimum_name,
            rivals=self._rivals(),
        )


def surface_of(grid: Sweep, quantity: str) -> Surface:
    """A user's sweep of two keys as a surface. Its costs are compared, as on the dashboard."""
    scenario, vary = grid.scenario, {key: np.unique(x) for key, x in grid.axes.items()}
    for key, values in vary.items():
        if unit := scale_of(scenario, key, float(np.median(values))).unit:
            scenario = shown_in(scenario, key, unit) if key.startswith("policy.") else scenario
    grid = replace(grid, scenario=scenario)
    has_choice = decisions_among(vary) or not all(is_held(scenario, key) for key in grid.policy)
    quantity = COMPARED if quantity == "cost" and has_choice else quantity
    wide = _wide_grid(scenario, vary, quantity)
    if wide.is_held:  # and so quick to do again
        wide.fill()
        grid = wide.result()
    else:
        grid = sweep_part(grid, [np.unique(x, return_index=True)[1] for x in grid.axes.values()])
    surface = _cropped(grid, vary, quantity)
    cost = _allowed_cost(surface.grid)
    if len(decisions_among(vary)) < 2 or np.isinf(cost).all():
        return surface
    (x, y), (i, j) = surface.grid.axes.values(), np.unravel_index(cost.argmin(), cost.shape)
    name = _name(scenario, vary, dict(zip(decisions_among(vary), (x[i], y[j]), strict=True)))
    optimum = x[i], y[j], surface.grid[surface.measured][i, j]
    return replace(surface, optimum=optimum, optimum_name=name)


def _name(scenario: Scenario, keys: Iterable[str], best: Mapping[str, float]) -> str:
    """The decisions among the axes, in the axes' units: "N* = 10, μ* = 3.4"."""
    model, parts = model_of(scenario), []
    for decision in model.decisions:
        if (key := f"policy.{decision.key}") not in keys:
            continue
        special, scale = special_on(scenario, key), scale_of(scenario, key)
        text = model.shown_text(decision.key, best[decision.key], scale, 4)
        unit = scale.words(text) if decision.dimension == TIME else ""
        is_special = special and best[decision.key] == special.value
        parts.append(
            special.label
            if special and is_special
            else f"{decision.symbol}* = {text} {unit}".strip()
        )
    return ", ".join(parts)


def _wide_grid(scenario: Scenario, vary: Mapping[str, Array], quantity: str) -> Grid:
    """The axes, with their special values and whatever else it takes to find the cheapest."""
    extra = {}
    for key, values in vary.items():
        special = special_on(scenario, key)
        extra[key] = [special.value] if special else []
        if quantity == COMPARED and decisions_among(vary) == [key.removeprefix("policy.")]:
            domain = find_parameter(scenario, key).domain
            beyond = np.concatenate([values[0] / _BEYOND, values[-1] * _BEYOND, [domain.low]])
            if domain.integer:
                nearby = np.arange(1, 9)
                beyond = np.concatenate([beyond.round(), values[0] - nearby, values[-1] + nearby])
                beyond = np.minimum(beyond, model_of(scenario).largest_count(scenario.system))
            beyond = domain.clip(beyond)
            extra[key] += beyond[(beyond < values[0]) | (beyond > values[-1])].tolist()
    is_measure = quantity != COMPARED and not quantity.startswith("policy.")
    return Grid(scenario, vary, [quantity] if is_measure else [], extra, keeps_breaches=True)


def _cropped(wide: Sweep, vary: Mapping[str, Array], quantity: str) -> Surface:
    kept = []
    for key, values in wide.axes.items():
        special = special_on(wide.scenario, key)
        is_shown = (vary[key][0] <= values) & (values <= vary[key][-1])
        kept.append(np.flatnonzero(is_shown | (values == (special.value if special else np.nan))))
    grid = sweep_part(wide, kept)
    along = tuple(i for i, key in enumerate(vary) if key.startswith("policy."))
    if quantity != COMPARED or not along:
        return Surface(grid, quantity)
    cheapest = _allowed_cost(wide).min(axis=along, keepdims=True)
    if len(along) == 1 and (values := list(wide.axes.values())[along[0]]).dtype.kind == "f":
        # A smooth decision's best value lies between two points of the grid.
        for between in (_cheapest_on_a_limit, _cheapest_on_a_parabola):
            cheapest = np.fmin(cheapest, np.expand_dims(between(wide, values, along[0]), along[0]))
    return Surface(grid, quantity, cheapest=np.where(np.isinf(cheapest), np.nan, cheapest))


def _allowed_cost(grid: Sweep) -> Array:
    """∞ where there is no answer, or a limit is broken."""
    return np.where(grid.measures.get(BREACH, 0) > 0, np.inf, np.fmin(grid.cost, np.inf))


@np.errstate(all="ignore")
def _cheapest_on_a_limit(grid: Sweep, values: Array, along: int) -> Array:
    breaches = grid.measures.get(BREACH, np.zeros(grid.cost.shape))
    cost, breach = (np.moveaxis(z, along, 0) for z in (grid.cost, breaches))
    share = breach[:-1] / (breach[:-1] - breach[1:])
    crosses = (breach[:-1] * breach[1:] < 0) & np.isfinite(values[1:, None])
    on_limit = np.where(crosses, cost[:-1] + share * np.diff(cost, axis=0), np.inf)
    return np.fmin.reduce(on_limit, axis=0, initial=np.inf)


@np.errstate(all="ignore")
def _cheapest_on_a_parabola(grid: Sweep, values: Array, along: int) -> Array:
    """Through the cheapest point and its two neighbours, and again closely around that vertex.

    NaN where the cheapest point has not got two neighbours.
    """
    cost = np.moveaxis(_allowed_cost(grid), along, 0)
    cheapest = cost.argmin(axis=0)
    rows = np.clip(cheapest + np.array([[-1], [0], [1]]), 0, len(values) - 1)
    x, y = values[rows], np.take_along_axis(cost, rows, axis=0)
    vertex, least = _vertex(x, y)
    columns = np.flatnonzero((y.max(axis=0) < _SMOOTH * y[1]) & np.isfinite(least))
    found = np.full(len(cheapest), np.nan)
    if columns.size:
        closer = (vertex + (x[2] - x[0]) / 8 * np.array([[-1], [0], [1]]))[:, columns]
        costs = _costs_at(grid, along, closer, cheapest[columns], columns)
        second, least = _vertex(closer, costs)
        is_inside = (closer[0] <= second) & (second <= closer[2])
        found[columns] = np.fmin(costs[1], np.where(is_inside, least, np.nan))
    return found


def _vertex(x: Array, y: Array) -> tuple[Array, Array]:
    """Of the parabola through three points, which lie along the first axis."""
    left, right = np.diff(y, axis=0) / np.diff(x, axis=0)
    curvature = (right - left) / (x[2] - x[0])
    slope = left + curvature * (x[1] - x[0])
    return x[1] - slope / (2 * curvature), y[1] - slope**2 / (4 * curvature)


def _costs_at(grid: Sweep, along: int, values: Array, rows: Array, columns: Array) -> Array:
    """With the decision on the axis at ``values``, and the rest as at these points of the grid."""
    scenario, model, keys = grid.scenario, model_of(grid.scenario), list(grid.axes)
    policy = {}
    for decision in model.decisions:
        chosen = np.moveaxis(grid.policy[decision.key], along, 0)[rows, columns]
        policy[decision.key] = chosen.astype(int) if decision.domain.integer else chosen
    policy[keys[along].removeprefix("policy.")] = values
    other = keys[1 - along]
    changes = {} if other.startswith("limits.") else {other: grid.axes[other][columns]}
    system, costs, _ = with_values(scenario.system, scenario.costs, changes)
    return np.broadcast_to(Outcome(model, system, costs, policy)["cost"], values.shape)
