"""The best (repairers, spares), by branch and bound.

Every measure moves one way with the repairers and one way with the spares, so over a box of
policies it lies between its values at the four corners. That needs no convexity.

Tested against trying every pair, in ``tests/models/test_repair_crew.py``.
"""

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Policy
from queuemodels.support.fields import Array

KEYS = ("repairers", "spares")
_ALL_AT_ONCE = 40_000  # policies times machines: so few are quicker tried than bounded
_BOXES = 48  # bounded in one round
_ROUNDING = 1e-13


def best_policy(problem: Problem) -> Policy | None:
    search = _Search(problem)
    ranges = np.array([problem.ranges[key] for key in KEYS], dtype=int)
    search.visit(_likely_policies(problem, ranges))
    # A box is [[fewest, most repairers], [fewest, most spares]].
    boxes = search.affordable(ranges[None])
    while len(boxes):
        widths = boxes[..., 1] - boxes[..., 0] + 1
        size = problem.system["machines"] + boxes[:, 1, 1]
        if widths.prod(axis=1) @ size <= _ALL_AT_ONCE:
            search.visit(np.vstack([_pairs(*(np.arange(a, b + 1) for a, b in x)) for x in boxes]))
            break
        # The cheapest boxes go first: they are quick to evaluate, and may rule out the rest.
        boxes = boxes[np.argsort(boxes[..., 0] @ (search.prices + search.nudges), kind="stable")]
        boxes = search.affordable(np.vstack([search.split(boxes[:_BOXES]), boxes[_BOXES:]]))
    return search.best


def _pairs(repairers: Array, spares: Array) -> Array:
    return np.column_stack([np.repeat(repairers, len(spares)), np.tile(spares, len(repairers))])


def _likely_policies(problem: Problem, ranges: Array) -> Array:
    """A few policies around the work that the whole fleet brings, for a first cost to beat."""
    system = problem.system
    work = min(system["failure_rate"] / system["repair_rate"], 1) * system["machines"]
    around = np.ceil(work + np.sqrt(work + 1) * np.array([0, 1, 3]))
    repairers, spares = (np.clip([low, *around], low, high) for low, high in ranges)
    return _pairs(np.unique(repairers), np.unique(spares)).astype(int)


def _halves(boxes: Array, axes: Array) -> Array:
    """Each box cut in two across its axis; nearer its low end if it spans orders of magnitude."""
    rows = np.arange(len(boxes))
    low, high = boxes[rows, axes].T
    middle = np.where(high > 8 * (low + 1), np.sqrt((low + 1) * high), (low + high) / 2).astype(int)
    lower, upper = boxes.copy(), boxes.copy()
    lower[rows, axes, 1], upper[rows, axes, 0] = middle, middle + 1
    return np.vstack([lower, upper])


def _change(values: Array) -> Array:
    """From values by (box, repairers' end, spares' end), their most change along each axis."""
    return np.column_stack([np.ptp(values, axis=axis).max(axis=1) for axis in (1, 2)])


class _Search:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.value = problem, np.inf
        self.best: Policy | None = None
        self.prices, self.nudges = np.zeros(2), np.zeros(2)
        if problem.seeks_least_cost:
            self.prices = np.array([problem.costs["repairer"], problem.costs["spare"]])
            # Of what costs nothing, take no more than helps.
            self.nudges = 1e-12 * (max(problem.costs.values()) or 1) * (self.prices == 0)

    def visit(self, policies: Array) -> tuple[Array, list[Array]]:
        """Keep the best of these policies, and return their objective and violations."""
        objective, violations = self.problem.assess(dict(zip(KEYS, policies.T, strict=True)))
        value = objective + policies @ self.nudges
        for violation in violations:
            value = np.where(violation <= 0, value, np.inf)
        if value[at := value.argmin()] < self.value:
            self.value, self.best = value[at], dict(zip(KEYS, policies[at].tolist(), strict=True))
        return objective, violations

    def affordable(self, boxes: Array) -> Array:
        """The boxes, less whatever costs more in wages and spares alone than the best so far."""
        if not (self.problem.seeks_least_cost and self.best):
            return boxes
        prices = self.prices + self.nudges
        left = self.value - boxes[..., 0] @ prices
        boxes, left = boxes[left >= 0], left[left >= 0]
        boxes[..., 1] = np.minimum(boxes[..., 1], boxes[..., 0] + left[:, None] // prices)
        return boxes

    def split(self, boxes: Array) -> Array:
        """The halves of those boxes that could hold something better than their own corners."""
        corners = np.stack([boxes[:, 0, [0, 0, 1, 1]], boxes[:, 1, [0, 1, 0, 1]]], axis=-1)
        policies, which = np.unique(corners.reshape(-1, 2), axis=0, return_inverse=True)
        objective, violations = self.visit(policies)
        which, prices = which.reshape(-1, 2, 2), self.prices + self.nudges
        unpriced = (objective - policies @ self.prices)[which]
        floor = unpriced.min(axis=(1, 2)) + boxes[..., 0] @ prices
        widths = np.ptp(boxes, axis=2)
        to_beat = self.value - _ROUNDING * abs(self.value) if self.best else np.inf
        keep = (floor < to_beat) & (widths.max(axis=1) > 1)
        # Cut where the bound is loosest, or where a limit turns from met to broken.
        slack = (
            np.minimum(_change(unpriced), widths * prices) if prices.any() else _change(unpriced)
        )
        gain = slack / (slack.max(axis=1, keepdims=True) + 1e-300) + 1e-9 * widths
        for violation in violations:
            is_met = violation[which] <= 0
            keep &= is_met.any(axis=(1, 2))
            gain = gain + _change(is_met * 2.0)
        axes = np.where(widths > 0, gain, -1).argmax(axis=1)
        return _halves(boxes[keep], axes[keep])
