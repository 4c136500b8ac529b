"""A scenario solved over a grid of inputs."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import replace
from functools import reduce
from itertools import islice
from typing import Any

import numpy as np

from queuemodels.analysis.axes import MAX_POINTS, check_size
from queuemodels.analysis.sweep_results import Sweep, sweep_part
from queuemodels.errors import InfeasibleError, InputError, OverloadError
from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Outcome
from queuemodels.scenario.core import Scenario, find_parameter, model_of, reader_of
from queuemodels.scenario.entries import Entries
from queuemodels.scenario.options import with_option
from queuemodels.scenario.parameters import with_values
from queuemodels.solving import Solution, as_scenario, problem_of, search
from queuemodels.support.arguments import check_progress, check_type, names_from
from queuemodels.support.fields import Array, check_list
from queuemodels.support.progress import Progress, silent

BREACH = "breach"  # as a measure: by what share the limits are broken, if it is above 0
_BLOCK_SECONDS = 0.05  # under a deadline, searches grow until one block takes this long
_MOST_NUMBERS = 2_500_000  # held at once by one vectorised call


def sweep(
    scenario: Scenario | Solution,
    vary: Mapping[str, Iterable[float]],
    measures: str | Iterable[str] = (),
    progress: Progress = silent,
) -> Sweep:
    """Solve the scenario at every combination of some values.

    Held decisions stay held, the others are optimised at each point, and limits apply.

    Parameters
    ----------
    scenario
        A scenario, or its solution.
    vary
        For each dotted key, its values. An optional input that the scenario lacks is switched on.
    measures
        The measures to keep for each point.
    progress
        Called with the share done. It may raise, to stop the work.

    Examples
    --------
    >>> vary = {"policy.N": range(1, 31), "system.arrival_rate": np.linspace(0.1, 0.9, 9)}
    >>> qm.sweep(qm.preset("startup"), vary, "mean_wait")["mean_wait"].shape
    (30, 9)
    """
    scenario = as_scenario(scenario)
    check_type(vary, Mapping, "vary", 'a dictionary such as {"costs.holding": [1, 2]}')
    check_progress(progress)
    grid = Grid(scenario, vary, names_from(measures, "measures"))
    grid.fill(progress=progress)
    return grid.result()


class Grid:
    """A sweep that can be filled in coarsely first, reusing each pass in the next."""

    def __init__(
        self,
        scenario: Scenario,
        vary: Mapping[str, Iterable[float]],
        measures: Iterable[str],
        extra: Mapping[str, Sequence[float]] | None = None,
        keeps_breaches: bool = False,
    ) -> None:
        """``extra`` values are sorted into the axes unchecked, so they may be ∞ for "never".

        With ``keeps_breaches``, a held policy that breaks a limit keeps its values, and ``BREACH``.
        """
        model = model_of(scenario)
        for key in vary:
            if key in model.optional.keys() - model.given:
                scenario = with_option(scenario, key, on=True)
        self.scenario, self.model = scenario, model_of(scenario)
        self.axes = _read_axes(scenario, vary)
        for key, more in (extra or {}).items():
            self.axes[key] = np.union1d(self.axes[key], np.array(more, self.axes[key].dtype))
        self.measures = [self.model.measure(key).key for key in measures if key != "cost"]
        self.shape = tuple(len(values) for values in self.axes.values())
        names = ["cost", *self.measures, *(f"policy.{d.key}" for d in self.model.decisions)]
        self.values = {name: np.full(self.shape, np.nan) for name in names}
        self.done = np.zeros(self.shape, bool)
        self.refusal: InputError | None = None
        # Holding each varied decision somewhere makes the problem say what is left to search.
        varied = {
            key: values[0].item() for key, values in self.axes.items() if key.startswith("policy.")
        }
        self.problem = problem_of(scenario.replace(varied) if varied else scenario)
        self.is_held = all(
            f"policy.{key}" in varied or not isinstance(scenario.policy.get(key, {}), Mapping)
            for key in self.problem.ranges
        )
        if keeps_breaches and self.is_held and self.problem.limits:
            self.values[BREACH] = np.full(self.shape, np.nan)
        self.largest_search = 16

    def fill(self, stride: int = 1, progress: Progress = silent, deadline: float = np.inf) -> bool:
        """Solve every ``stride``-th point along each axis, and the last; False if time ran out."""
        pending = [self._indices(stride)]
        total, finished = math.prod(map(len, pending[0])), 0
        while pending:
            block = pending.pop()
            size = math.prod(map(len, block))
            where = ... if size == self.done.size else np.ix_(*block)
            if self.done[where].all():
                finished += size
                continue
            if (started := time.monotonic()) > deadline:
                return False
            may_overrun = deadline < np.inf and not self.is_held and size > self.largest_search
            if not may_overrun and self._solve_together(block, where):
                finished += size
                if time.monotonic() - started < _BLOCK_SECONDS:
                    self.largest_search = max(self.largest_search, 3 * size)
            elif size == 1:
                self._solve_alone(tuple(int(index[0]) for index in block))
                finished += 1
            else:
                longest = int(np.argmax([len(index) for index in block]))
                halves = np.array_split(block[longest], 2)[::-1]
                pending += [[*block[:longest], half, *block[longest + 1 :]] for half in halves]
                continue
            self.done[where] = True
            progress(finished / total)
        return True

    def result(self, stride: int = 1) -> Sweep:
        if self.refusal and np.isnan(self.values["cost"]).all():
            raise self.refusal
        whole = Sweep(
            self.scenario,
            self.axes,
            self.values["cost"],
            {d.key: self.values[f"policy.{d.key}"] for d in self.model.decisions},
            {key: self.values[key] for key in (*self.measures, BREACH) if key in self.values},
        )
        return sweep_part(whole, self._indices(stride)) if stride > 1 else whole

    def _indices(self, stride: int) -> list[Array]:
        return [np.append(np.arange(0, size - 1, stride), size - 1) for size in self.shape]

    @np.errstate(all="ignore")
    def _solve_together(self, block: list[Array], where: Any) -> bool:
        """Solve a block in one vectorised call, if the model can and it fits in memory."""
        problem, size = self.problem, math.prod(map(len, block))
        if any(key.startswith("limits.") for key in self.axes):
            return False
        if not self.is_held and problem.limits and not self.model.grids_keep_limits:
            return False
        mesh = np.ix_(*block)
        changes = {key: v[index] for (key, v), index in zip(self.axes.items(), mesh, strict=True)}
        system, costs, varied = with_values(problem.system, problem.costs, changes)
        policy = {**{key: low for key, (low, _) in problem.ranges.items()}, **varied}
        exists: Any = True
        if not self.is_held:
            if varied and not self.model.grids_hold_decisions:
                return False
            held = {key: (values, values) for key, values in varied.items()}
            together = replace(problem, system=system, costs=costs).narrowed(**held)
            found = self.model.search_grid(together)
            if found is None:
                return False
            may_be_never = {d.key for d in self.model.decisions if d.may_be_never}
            for key, values in found.items():
                is_found = ~np.isnan(values) if key in may_be_never else np.isfinite(values)
                exists, policy[key] = exists & is_found, np.where(is_found, values, policy[key])
        named = map(self.model.measure, [*self.measures, *problem.limits])
        extras = [m.family.memory_per_point(m.number) for m in named if m.family]
        width = self.model.memory_per_point(system, policy) + max(extras, default=0)
        if size > 1 and size * width > _MOST_NUMBERS:
            return False
        outcome = Outcome(self.model, system, costs, policy)
        self._store(where, problem, outcome, exists)
        return True

    def _solve_alone(self, at: tuple[int, ...]) -> None:
        changes = {key: v[i].item() for (key, v), i in zip(self.axes.items(), at, strict=True)}
        try:
            problem = problem_of(self.scenario.replace(changes))
            found = search(problem)
        except (OverloadError, InfeasibleError):
            return
        except InputError as error:
            self.refusal = self.refusal or error
            return
        if found:
            self._store(at, problem, problem.outcome(found.policy), True)

    def _store(self, where: Any, problem: Problem, outcome: Outcome, exists: Any) -> None:
        cost = outcome["cost"]
        known = {"cost": cost}
        if BREACH in self.values:
            breaches = (outcome.breach(*bound) for bound in problem.bounds())
            known[BREACH] = reduce(np.maximum, breaches, -np.inf)
        else:
            exists = exists & problem.meets_limits(outcome)
        exists = np.isfinite(cost) & exists
        is_whole = exists.all()
        for name, values in self.values.items():
            value = known[name] if name in known else outcome[name.removeprefix("policy.")]
            if name in self.measures and self.model.measure(name).may_lack_value:
                value = np.where(np.isfinite(value), value, np.nan)
            values[where] = value if is_whole else np.where(exists, value, np.nan)


def _read_axes(scenario: Scenario, vary: Mapping[str, Iterable[float]]) -> dict[str, Array]:
    if not vary:
        raise InputError("Nothing is varied. Give at least one key, such as costs.holding.")
    axes = {}
    for key, given in vary.items():
        parameter = find_parameter(scenario, key)
        domain = parameter.domain
        values = list(islice(given, MAX_POINTS + 1)) if isinstance(given, Iterator) else given
        if isinstance(values, Sized):
            check_size(len(values))
        if isinstance(values, range):
            values = np.asarray(values)
        if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
            values = values.astype(float)
        values = Entries(reader_of(scenario)).plain(values, parameter.dimension, key)
        checked = check_list(values, key, domain, MAX_POINTS)
        axes[key] = checked.astype(int) if domain.integer else checked
    check_size(math.prod(map(len, axes.values())))
    for key in axes:
        if f"{key.removesuffix('.rate')}.mean" in axes:
            raise InputError(f"{key} is 1 over its mean, so vary only one of the two.")
    return axes
