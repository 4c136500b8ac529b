"""A trust-region search over both rates and a whole N, from many starting points at once.

Method. Each iteration fits quadratic models of the objective and the limits in the two rates, at
the iterate's own N and at others at doubling distances, and solves the subproblem within a box,
the trust region. The step is accepted if the actual reduction is enough of the predicted one, and
the box grows or shrinks by the same ratio. With limits, reductions are those of the ℓ1 merit
function, objective + penalty × violation. The costly part of the formulas does not depend on N, so
the other thresholds come almost free.

Invariant. ``best`` holds only policies that meet the limits, and its values never rise.

Tested in ``tests/conformance/test_optima.py``: no policy of a dense grid beats the result.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.points import at_points
from queuemodels.models.working_breakdowns.local_models import (
    LocalModels,
    fit_local_models,
    rounding,
)
from queuemodels.numerics.quadratics import Box, Quadratics, Step, best_index, best_step, refined
from queuemodels.support.fields import Array

_MOST_ITERATIONS = 100
_LARGEST_RADIUS = 1.0  # a step changes a rate by a factor of about e at most
_SMALLEST_RADIUS = 1e-9
# Of actual to predicted reduction: for a step to be accepted, and for the region to grow.
_ACCEPTABLE_RATIO, _GOOD_RATIO = 0.05, 0.6
_ITERATIONS_BEFORE_PRUNING = 8
_ITERATIONS_AT_FIXED_THRESHOLD = 4


class Iterates(NamedTuple):
    """One search for each place on the last axis. Those of one ``group`` compete for one answer."""

    group: Array
    point: Array  # in the problem's flat grid
    low: Array  # the range of N
    high: Array
    threshold: Array
    rates: Array  # fast, then slow
    value: Array  # the objective; ∞ until a policy is known to meet the limits

    def where(self, keep: Array) -> "Iterates":
        return Iterates(*(part[..., keep] for part in self))

    def joined(self, other: "Iterates") -> "Iterates":
        return Iterates(*(np.concatenate(pair, axis=-1) for pair in zip(self, other, strict=True)))


class _TrialStep(NamedTuple):
    """The solution of the subproblem, for each search that is still active."""

    search: Array
    threshold: Array
    rates: Array
    lengths: Array  # along each rate
    predicted_value: Array
    predicted_reduction: Array  # of the objective
    violation: Array  # of the limits, before the step
    violation_reduction: Array  # as predicted
    margin: Array  # how far inside each limit counts as meeting it

    @property
    def length(self) -> Array:
        return self.lengths.max(axis=0)

    def where(self, keep: Array) -> "_TrialStep":
        return _TrialStep(*(part[..., keep] for part in self))


class TrustRegionSearch:
    """After ``run``, ``best`` has the best policy that each search saw."""

    def __init__(self, problem: Problem, starts: Iterates) -> None:
        count = len(starts.group)
        self.problem, self.is_limited = problem, bool(problem.limits)
        self.current = Iterates(*(part.copy() for part in starts))
        self.best = Iterates(*(part.copy() for part in starts))
        self.best.value[:] = np.inf
        self.rate_radius = np.full((2, count), _LARGEST_RADIUS)
        self.threshold_radius = np.minimum(
            starts.high - starts.low, np.maximum(starts.threshold / 2, 4)
        )
        jumps = 2.0 ** np.arange(int(self.threshold_radius.max()).bit_length())
        self.threshold_steps = np.append(0, np.outer(jumps, [-1, 1]))[:, None]
        # Whether the next N up or down might win if its rates were tuned properly.
        self.neighbour_may_win = np.ones(count, bool)
        self.penalty = np.zeros(count)
        self.models = self._evaluate(np.arange(count), starts.threshold, starts.rates)
        # An objective other than the cost may fall towards 0 for ever.
        size = np.abs(self.models.values[0])
        self.negligible = rounding(problem, problem.goal) + 1e-8 * size * (problem.goal != "cost")

    def run(self) -> None:
        active = np.flatnonzero(self.models.exists)
        if self.is_limited and self.threshold_radius.any():
            self._tune_rates_alone(active)
            active = active[self.neighbour_may_win[active]]
        self._iterate(active, _MOST_ITERATIONS)

    def _tune_rates_alone(self, active: Array) -> None:
        """Far from its limits, a search might leave a good N before seeing what it can do."""
        radius, self.threshold_radius = self.threshold_radius, np.zeros_like(self.threshold_radius)
        self._iterate(active, _ITERATIONS_AT_FIXED_THRESHOLD)
        self.threshold_radius = radius
        self.rate_radius = np.maximum(self.rate_radius, _LARGEST_RADIUS / 2)

    def _iterate(self, active: Array, most: int) -> None:
        for iteration in range(most):
            if not active.size:
                return
            step = self._solve_subproblem(active)
            goes_on = ~self._has_converged(step)
            if iteration >= _ITERATIONS_BEFORE_PRUNING:
                goes_on &= self._can_catch_up(step, min(_MOST_ITERATIONS - iteration, 50))
            if self.problem.is_plain:
                goes_on &= ~self._take_last_newton_step(step)
            step = step.where(goes_on)
            if step.search.size:
                self._accept_or_reject(step)
            active = self._without_duplicates(step.search)

    def _thresholds_around(self, active: Array, threshold: Array) -> Array:
        low, high = self.current.low[active], self.current.high[active]
        return np.clip(threshold + self.threshold_steps, low, high)

    def _evaluate(self, active: Array, threshold: Array, rates: Array) -> LocalModels:
        problem = at_points(self.problem, self.current.point[active])
        models = fit_local_models(problem, self._thresholds_around(active, threshold), rates)
        is_feasible = (models.values[1:] <= -models.noise).all(axis=0)
        self._record(active, threshold, rates, np.where(is_feasible, models.values[0], np.inf))
        return models

    def _record(self, active: Array, threshold: Array, rates: Array, value: Array) -> None:
        is_better = value < self.best.value[active]
        at = active[is_better]
        self.best.threshold[at], self.best.value[at] = threshold[is_better], value[is_better]
        self.best.rates[:, at] = rates[:, is_better]

    def _solve_subproblem(self, active: Array) -> _TrialStep:
        """The best step that the models predict within the trust region."""
        local, each = self.models.where(active), np.arange(len(active))
        radius, margin = self.rate_radius[:, active], local.margin
        low, high = np.clip(local.room, -radius, radius)
        box, quadratics = Box(low[0], high[0], low[1], high[1]), local.models
        quadratics[0, 1:] += margin[:, None]

        by_threshold = best_step(Quadratics(*quadratics), box, margin[:, None])
        is_trusted = np.abs(self.threshold_steps) <= self.threshold_radius[active]
        chosen = best_index(
            by_threshold.value, np.where(is_trusted, by_threshold.violation, np.inf)
        )
        step = Step(*(part[chosen, each] for part in by_threshold))
        thresholds = self._thresholds_around(active, self.current.threshold[active])
        if self.is_limited:
            step = refined(Quadratics(*quadratics[:, :, chosen, each]), box, margin, step)
        else:
            # The models may understate a reduction, so a neighbour is allowed half as much again.
            at_best = by_threshold.value - (quadratics[0, 0] - by_threshold.value) / 2
            may_win = (at_best < step.value) & (np.abs(thresholds - thresholds[0]) == 1)
            self.neighbour_may_win[active] = may_win.any(axis=0) | (radius < 0.1).any(axis=0)

        move = np.array([step.x, step.y])
        violation = np.maximum(local.values[1:], 0).sum(axis=0)
        return _TrialStep(
            search=active,
            threshold=thresholds[chosen, each],
            rates=local.moved(move),
            lengths=np.abs(move),
            predicted_value=step.value,
            predicted_reduction=local.values[0] - step.value,
            violation=violation,
            violation_reduction=violation - step.violation,
            margin=margin,
        )

    def _has_converged(self, step: _TrialStep) -> Array:
        tolerance = (1e-11 if self.is_limited else 1e-15) * np.abs(step.predicted_value)
        promises_progress = np.where(
            step.violation > 0,
            step.violation_reduction > 1e-4 * step.violation,
            step.predicted_reduction > tolerance + self.negligible[step.search],
        )
        has_room = self.rate_radius[:, step.search].max(axis=0) > _SMALLEST_RADIUS
        return ~(promises_progress & has_room)

    def _can_catch_up(self, step: _TrialStep, iterations_left: int) -> Array:
        """Whether this pace, kept up, would meet the limits and reach the best of the group."""
        best_of_group = np.full(self.current.group.max() + 1, np.inf)
        np.minimum.at(best_of_group, self.current.group, self.best.value)
        behind = step.predicted_value - best_of_group[self.current.group[step.search]]
        reaches_best = behind <= iterations_left * np.abs(step.predicted_reduction)
        return reaches_best & (step.violation <= iterations_left * step.violation_reduction)

    def _take_last_newton_step(self, step: _TrialStep) -> Array:
        """Without limits, a tiny step well inside the region is recorded with no evaluation."""
        active = step.search
        room = np.minimum(self.models.spare, self.rate_radius.min(axis=0))[active]
        is_last = (step.length < 1e-4 * room) & (step.threshold == self.current.threshold[active])
        value = np.where(is_last, step.predicted_value, np.inf)
        self._record(active, step.threshold, step.rates, value)
        return is_last

    def _accept_or_reject(self, step: _TrialStep) -> None:
        active = step.search
        before = self.models.where(active)
        after = self._evaluate(active, step.threshold, step.rates)
        actual, predicted = before.values[0] - after.values[0], step.predicted_reduction
        if self.is_limited:
            # A penalty that could fall again would let a search cycle.
            penalty = np.maximum(self.penalty[active], _least_penalty(before, after, step))
            self.penalty[active] = penalty
            violation_after = np.maximum(after.values[1:] + step.margin, 0).sum(axis=0)
            actual += penalty * (step.violation - violation_after)
            predicted = predicted + penalty * step.violation_reduction
        is_accepted = (actual > _ACCEPTABLE_RATIO * predicted) & after.exists
        self._update_rate_radius(step, is_accepted, actual > _GOOD_RATIO * predicted)
        self._update_threshold_radius(step, is_accepted)
        at = active[is_accepted]
        for part, new in zip(self.models, after, strict=True):
            part[..., at] = new[..., is_accepted]
        self.current.threshold[at] = step.threshold[is_accepted]

    def _update_rate_radius(self, step: _TrialStep, is_accepted: Array, is_good: Array) -> None:
        active, length = step.search, step.length
        radius = self.rate_radius[:, active]
        grown = np.where(is_good, np.maximum(3 * length, radius), radius)
        if self.is_limited:  # the subproblem is solved only as finely as the radius is small
            grown = np.minimum(grown, np.maximum(30 * length, radius / 30))
        changes_threshold = step.threshold != self.current.threshold[active]
        shrunk = np.where(changes_threshold, radius / 2, np.minimum(length / 4, radius))

        # A rate can have an infinite slope at 0. That is no reason to distrust the other.
        is_at_zero = self.models.rates[:, active] == 0
        leaves_zero = is_at_zero & (step.lengths > 1e-3 * length)
        shrunk = np.where(leaves_zero[::-1], radius, shrunk)
        shrunk = np.where(leaves_zero, step.lengths / 8, shrunk)
        grown = np.where(is_at_zero & (step.lengths == 0), np.minimum(grown, radius), grown)
        grown = np.minimum(grown, _LARGEST_RADIUS)
        self.rate_radius[:, active] = np.where(is_accepted, grown, shrunk)

    def _update_threshold_radius(self, step: _TrialStep, is_accepted: Array) -> None:
        radius = self.threshold_radius[step.search]
        jump = np.abs(step.threshold - self.current.threshold[step.search])
        grown = np.maximum(radius, 2 * jump)
        shrunk = np.where(jump > 0, np.minimum(radius / 2, np.maximum(jump / 2, 1)), radius)
        self.threshold_radius[step.search] = np.where(is_accepted, grown, shrunk)

    def _without_duplicates(self, active: Array) -> Array:
        """Of the searches of a group that share a cell of a grid of policies, keep the best."""
        models, current = self.models, self.current
        width = np.clip(models.spare, 1e-8, 0.3) * (0.1 if self.is_limited else 0.5)
        width = 2 ** np.floor(np.log2(width))
        rate_cells = np.log(models.rates + 1e-300) // width
        cells = np.array([*rate_cells, width, current.threshold, current.group])
        violation = np.maximum(models.values[1:], 0).sum(axis=0)
        order = np.lexsort((models.values[0], violation, *cells))
        is_duplicate = np.zeros(len(order), bool)
        is_duplicate[order[1:]] = (np.diff(cells[:, order]) == 0).all(axis=0)
        self.neighbour_may_win[active[is_duplicate[active]]] = False
        return active[~is_duplicate[active]]


def _least_penalty(before: LocalModels, after: LocalModels, step: _TrialStep) -> Array:
    """A penalty at which breaking a limit does not pay, and this step lowers the merit function."""
    gradients, size = before.steepness, np.abs(before.values[0]) + 1e-300
    worst_limit = np.maximum(before.values, after.values)[1:].argmax(axis=0)
    multiplier = gradients[0] / gradients[1 + worst_limit, np.arange(len(worst_limit))]
    penalty = np.fmax(np.fmin(2 * multiplier, 1e6 * size), 1e-6 * size)
    for_this_step = -2 * step.predicted_reduction / step.violation_reduction
    return np.maximum(penalty, np.where(step.violation_reduction > 0, for_this_step, 0))
