"""Global search over many discrete candidates that share one continuous variable.

Every candidate is evaluated on a grid. A cell of three neighbouring points survives only if its
values, less four times the dip that their curvature implies, could still be feasible and beat the
best point so far. Survivors are split until they cannot.

This is branch and bound with an estimated, not a proven, bound. The best point so far is always
feasible. Tested through the models that use it, in ``tests/conformance/test_optima.py``: no policy
of a dense grid beats the result.
"""

from collections.abc import Callable

import numpy as np

from queuemodels.support.fields import Array

# (candidates, positions) -> (objective, violations); feasible where every violation is ≤ 0.
Assess = Callable[[Array, Array], tuple[Array, list[Array]]]

_BLOCK_POINTS = 400_000
_MOST_CELLS = 20_000
_TIE = 1e-13
_NUDGES = np.append(0, np.outer([1e-10, 1e-8, 1e-6, 1e-4], [1, -1]))


def minimise_cells(
    assess: Assess,
    count: int,
    low: float,
    high: float,
    *,
    first_cells: int = 32,
    most_pieces: int = 32,
    finest: float = 1e-11,
    below: float = np.inf,
) -> tuple[int, float] | None:
    """The best feasible (candidate, position), or None. Ties go to the first candidate.

    A cell is cut into at most ``most_pieces`` in a round, until it is no wider than ``finest``.
    Only an objective under ``below`` counts.
    """
    search = _Search(assess, below)
    grid = np.linspace(low, high, 2 * first_cells + 1 if high > low else 1)
    for block in np.array_split(np.arange(count), 1 + count * len(grid) // _BLOCK_POINTS):
        search.visit(block, grid[None, :])
    width = (high - low) / first_cells
    while width > finest:
        candidates, starts = search.take_survivors()
        if not candidates.size:
            break
        # With few survivors a round costs the same however finely they are cut.
        pieces = most_pieces if len(candidates) <= 4 else 4
        positions = starts[:, None] + np.linspace(0, width, 2 * pieces + 1)
        search.visit(candidates, np.minimum(positions, high))
        width /= pieces
    return search.best and _confirmed(assess, *search.best, low, high)


def _confirmed(
    assess: Assess, candidate: int, position: float, low: float, high: float
) -> tuple[int, float]:
    """Computed alone, a point on the edge of feasibility can round to the wrong side of it."""
    for nudged in np.clip(position + _NUDGES, low, high):
        objective, violations = assess(np.array(candidate), nudged)
        if objective < np.inf and all(violation <= 0 for violation in violations):
            return candidate, float(nudged)
    return candidate, position


def _optimistic(values: Array) -> Array:
    left, middle, right = values[:, :-2:2], values[:, 1::2], values[:, 2::2]
    return np.minimum(np.minimum(left, right), middle) - np.abs(left + right - 2 * middle) / 2


class _Search:
    def __init__(self, assess: Assess, below: float) -> None:
        self.assess = assess
        self.best: tuple[int, float] | None = None
        self.value = below
        self.cells: list[tuple[Array, Array, Array]] = []

    @property
    def to_beat(self) -> float:
        return self.value - _TIE * abs(self.value) if self.value < np.inf else np.inf

    def visit(self, candidates: Array, positions: Array) -> None:
        objective, violations = self.assess(candidates[:, None], positions)
        positions = np.broadcast_to(positions, objective.shape)
        feasible, bound = objective, _optimistic(objective)
        for violation in violations:
            feasible = np.where(violation <= 0, feasible, np.inf)
            bound = np.where(_optimistic(violation) <= 0, bound, np.inf)
        by_candidate = feasible.min(axis=1)
        least = by_candidate.min()
        if least < self.to_beat:
            row = np.argmax(by_candidate <= least + _TIE * abs(least))
            self.value = by_candidate[row]
            self.best = int(candidates[row]), float(positions[row, feasible[row].argmin()])
        rows, cells = np.nonzero(bound < self.to_beat)
        self.cells.append((candidates[rows], positions[rows, 2 * cells], bound[rows, cells]))

    def take_survivors(self) -> tuple[Array, Array]:
        candidates, starts, bounds = map(np.concatenate, zip(*self.cells, strict=True))
        self.cells = []
        keep = np.flatnonzero(bounds < self.to_beat)
        # So many survive only when whole families of candidates cost the same.
        keep = np.sort(keep[np.argsort(bounds[keep], kind="stable")[:_MOST_CELLS]])
        return candidates[keep], starts[keep]
