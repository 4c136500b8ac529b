"""Many local searches at once, each over both rates and a whole N.

A search fits quadratics to the objective and the limits around its rates, for its own N and for
others at doubling distances, and takes the best step that they predict within a trusted radius.
The costly part of the formulas does not depend on N, so the other thresholds come almost free.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.points import at_points
from queuemodels.models.framework.problem import Problem
from queuemodels.models.working_breakdowns.local_models import (
    LocalModels,
    fit_local_models,
    rounding,
)
from queuemodels.numerics.quadratics import Box, Quadratics, Step, best_index, best_step, refined
from queuemodels.support.fields import Array

_MOST_STEPS = 100
_WIDEST = 1.0  # a step changes a rate by a factor of about e at most
_PATIENCE = 8
_HELD_STEPS = 4


class Iterates(NamedTuple):
    """Local searches, along the last axis. Those of one ``group`` compete for one answer."""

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


class _Move(NamedTuple):
    """A proposed step for each search that is still going."""

    search: Array
    threshold: Array
    rates: Array
    lengths: Array  # along each rate
    value: Array  # as predicted
    gain: Array  # the predicted fall in the objective
    violation: Array  # over the limits, before the step
    relief: Array  # its predicted fall
    margin: Array  # how far inside each limit counts as meeting it

    def where(self, keep: Array) -> "_Move":
        return _Move(*(part[..., keep] for part in self))


class TrustRegionSearch:
    """After ``run``, ``best`` has the best policy that each search saw."""

    def __init__(self, problem: Problem, starts: Iterates) -> None:
        self.problem, self.is_limited, count = problem, bool(problem.limits), len(starts.group)
        self.now, self.best = (Iterates(*(part.copy() for part in starts)) for _ in range(2))
        self.best.value[:] = np.inf
        # How far each search trusts its quadratics: along each rate, and in N.
        self.radius = np.full((2, count), _WIDEST)
        self.reach = np.minimum(starts.high - starts.low, np.maximum(starts.threshold / 2, 4))
        jumps = 2.0 ** np.arange(int(self.reach.max()).bit_length())
        self.offsets = np.append(0, np.outer(jumps, [-1, 1]))[:, None]
        # Whether a neighbouring N might win if its rates were tuned properly.
        self.neighbour_may_win = np.ones(count, bool)
        self.price = np.zeros(count)
        self.here = self._fit(np.arange(count), starts.threshold, starts.rates)
        # An objective other than the cost may fall towards 0 for ever.
        size = np.abs(self.here.values[0])
        self.negligible = rounding(problem, problem.goal) + 1e-8 * size * (problem.goal != "cost")

    def run(self) -> None:
        live = np.flatnonzero(self.here.exists)
        if self.is_limited and self.reach.any():
            # Far from its limits, a search might leave a good N before seeing what it can do.
            reach, self.reach = self.reach, np.zeros_like(self.reach)
            self._descend(live, _HELD_STEPS)
            self.reach, self.radius = reach, np.maximum(self.radius, _WIDEST / 2)
            live = live[self.neighbour_may_win[live]]
        self._descend(live, _MOST_STEPS)

    def _descend(self, live: Array, steps: int) -> None:
        for turn in range(steps):
            if not live.size:
                return
            move = self._propose(live)
            move = move.where(self._is_worth_trying(move, turn))
            if move.search.size:
                self._try(move)
            live = self._without_followers(move.search)

    def _thresholds(self, live: Array, threshold: Array) -> Array:
        return np.clip(threshold + self.offsets, self.now.low[live], self.now.high[live])

    def _fit(self, live: Array, threshold: Array, rates: Array) -> LocalModels:
        problem = at_points(self.problem, self.now.point[live])
        found = fit_local_models(problem, self._thresholds(live, threshold), rates)
        value = np.where((found.values[1:] <= -found.noise).all(axis=0), found.values[0], np.inf)
        self._note(live, threshold, rates, value)
        return found

    def _note(self, live: Array, threshold: Array, rates: Array, value: Array) -> None:
        keep = value < self.best.value[live]
        at = live[keep]
        self.best.threshold[at], self.best.value[at] = threshold[keep], value[keep]
        self.best.rates[:, at] = rates[:, keep]

    def _propose(self, live: Array) -> _Move:
        here, each = self.here.where(live), np.arange(len(live))
        room, margin = here.room, here.margin
        low, high = np.clip(room, -self.radius[:, live], self.radius[:, live])
        box, models = Box(low[0], high[0], low[1], high[1]), here.models
        models[0, 1:] += margin[:, None]
        steps = best_step(Quadratics(*models), box, margin[:, None])
        is_trusted = np.abs(self.offsets) <= self.reach[live]
        chosen = best_index(steps.value, np.where(is_trusted, steps.violation, np.inf))
        step = Step(*(part[chosen, each] for part in steps))
        thresholds = self._thresholds(live, self.now.threshold[live])
        if self.is_limited:
            step = refined(Quadratics(*models[:, :, chosen, each]), box, margin, step)
        else:
            hoped = steps.value - (models[0, 0] - steps.value) / 2
            is_rival = (hoped < step.value) & (np.abs(thresholds - thresholds[0]) == 1)
            self.neighbour_may_win[live] = is_rival.any(axis=0) | (self.radius[:, live] < 0.1).any(
                axis=0
            )
        move, violation = np.array([step.x, step.y]), np.maximum(here.values[1:], 0).sum(axis=0)
        gain, relief = here.values[0] - step.value, violation - step.violation
        place = thresholds[chosen, each], here.moved(move)
        return _Move(live, *place, np.abs(move), step.value, gain, violation, relief, margin)

    def _is_worth_trying(self, move: _Move, turn: int) -> Array:
        live, length = move.search, move.lengths.max(axis=0)
        least_gain = (1e-11 if self.is_limited else 1e-15) * np.abs(move.value)
        worth = move.gain > least_gain + self.negligible[live]
        worth = np.where(move.violation > 0, move.relief > 1e-4 * move.violation, worth)
        worth &= self.radius[:, live].max(axis=0) > 1e-9
        if turn >= _PATIENCE:  # give up where even this pace, kept up, would not be enough
            leaders = np.full(self.now.group.max() + 1, np.inf)
            np.minimum.at(leaders, self.now.group, self.best.value)
            behind = move.value - leaders[self.now.group[live]]
            left = min(_MOST_STEPS - turn, 50)
            worth &= (behind <= left * np.abs(move.gain)) & (move.violation <= left * move.relief)
        if self.problem.is_plain:  # Newton's last small step needs no check
            is_last = length < 1e-4 * np.minimum(self.here.spare, self.radius.min(axis=0))[live]
            is_last &= move.threshold == self.now.threshold[live]
            self._note(live, move.threshold, move.rates, np.where(is_last, move.value, np.inf))
            worth &= ~is_last
        return worth

    def _try(self, move: _Move) -> None:
        live = move.search
        here, there = self.here.where(live), self._fit(live, move.threshold, move.rates)
        achieved, expected = here.values[0] - there.values[0], move.gain
        if self.is_limited:
            # A price that could fall again would let a search go round in circles.
            price = self.price[live] = np.maximum(self.price[live], _price(here, there, move))
            left = np.maximum(there.values[1:] + move.margin, 0).sum(axis=0)
            achieved += price * (move.violation - left)
            expected = expected + price * move.relief
        is_taken = (achieved > 0.05 * expected) & there.exists
        self._adjust_trust(move, is_taken, achieved > 0.6 * expected)
        at = live[is_taken]
        for part, new in zip(self.here, there, strict=True):
            part[..., at] = new[..., is_taken]
        self.now.threshold[at] = move.threshold[is_taken]

    def _adjust_trust(self, move: _Move, is_taken: Array, is_good: Array) -> None:
        live, length = move.search, move.lengths.max(axis=0)
        radius, reach = self.radius[:, live], self.reach[live]
        jump = np.abs(move.threshold - self.now.threshold[live])
        wider = np.where(is_good, np.maximum(3 * length, radius), radius)
        if self.is_limited:  # zooming is only as fine as the radius is small
            wider = np.minimum(wider, np.maximum(30 * length, radius / 30))
        narrower = np.where(jump > 0, radius / 2, np.minimum(length / 4, radius))
        # A rate can have an infinite slope at 0. That is no reason to distrust the other.
        at_zero = self.here.rates[:, live] == 0
        leaves_zero = at_zero & (move.lengths > 1e-3 * length)
        narrower = np.where(leaves_zero[::-1], radius, narrower)
        narrower = np.where(leaves_zero, move.lengths / 8, narrower)
        wider = np.where(at_zero & (move.lengths == 0), np.minimum(wider, radius), wider)
        self.radius[:, live] = np.where(is_taken, np.minimum(wider, _WIDEST), narrower)
        shorter = np.where(jump > 0, np.minimum(reach / 2, np.maximum(jump / 2, 1)), reach)
        self.reach[live] = np.where(is_taken, np.maximum(reach, 2 * jump), shorter)

    def _without_followers(self, live: Array) -> Array:
        """Drop the searches that have come to where a better one of their group is."""
        here, now = self.here, self.now
        cell = np.clip(here.spare, 1e-8, 0.3) * (0.1 if self.is_limited else 0.5)
        cell = 2 ** np.floor(np.log2(cell))
        keys = np.array([*np.log(here.rates + 1e-300) // cell, cell, now.threshold, now.group])
        order = np.lexsort((here.values[0], np.maximum(here.values[1:], 0).sum(axis=0), *keys))
        follows = np.zeros(len(order), bool)
        follows[order[1:]] = (np.diff(keys[:, order]) == 0).all(axis=0)
        self.neighbour_may_win[live[follows[live]]] = False
        return live[~follows[live]]


def _price(here: LocalModels, there: LocalModels, move: _Move) -> Array:
    """A price for violation at which breaking a limit does not pay, and this step does."""
    steepness, size = here.steepness, np.abs(here.values[0]) + 1e-300
    worst = np.maximum(here.values, there.values)[1:].argmax(axis=0)
    ratio = steepness[0] / steepness[1 + worst, np.arange(len(worst))]
    price = np.fmax(np.fmin(2 * ratio, 1e6 * size), 1e-6 * size)
    return np.maximum(price, np.where(move.relief > 0, -2 * move.gain / move.relief, 0))
