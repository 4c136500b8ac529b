"""Every triple of thresholds, over the repair probabilities that could be cheap enough.

Each triple is a candidate of ``numerics/cells.py``, with the repair probability as its continuous
variable. Tested in ``tests/conformance/test_optima.py``: no policy of a dense grid beats the
result.
"""

import numpy as np
from scipy.special import expit, logit

from queuemodels.models.framework.base import Problem
from queuemodels.models.framework.outcome import Interval, Policy
from queuemodels.numerics.cells import minimise_cells
from queuemodels.support.fields import Array, Numeric

REPAIR = "repair_probability"
_CELL = 0.287  # in log-odds: 32 cells span the paper's range of μ
_NEARLY_CERTAIN = 0.99  # what lies above is wide in log-odds, but the cost is nearly straight
_PRICE_SHARES = np.append(0, np.geomspace(1e-4, 1, 60))[:, None, None]


def choices(problem: Problem, middle: Array) -> tuple[Array, Array]:
    """How many Q fit below each N, and how many M above."""
    (low_q, high_q), (low_m, high_m) = problem.ranges["Q"], problem.ranges["M"]
    below = np.minimum(high_q, middle - 1) - low_q + 1
    above = min(high_m, problem.system["machines"]) - np.maximum(low_m, middle + 1) + 1
    return np.maximum(below, 0).astype(int), np.maximum(above, 0).astype(int)


def triples_of(problem: Problem) -> Array:
    """Every valid (Q, N, M) in range, by M, then N, then Q: a block then shares its tables."""
    size = problem.system["machines"]
    q, n, m = (
        np.arange(low, min(high, size) + 1) for low, high in (problem.ranges[key] for key in "QNM")
    )
    which_n, which_q = np.nonzero(q < n[:, None])
    counts = np.searchsorted(n[which_n], m)
    pair = np.concatenate([np.arange(count) for count in counts])
    return np.array([q[which_q[pair]], n[which_n[pair]], np.repeat(m, counts)], dtype=int)


def best_policy(problem: Problem) -> Policy | None:
    triples = triples_of(problem)
    ends = affordable(problem, problem.ranges[REPAIR], _some_cost(problem, triples))
    return best_among(problem, triples, ends or problem.ranges[REPAIR])


def best_among(
    problem: Problem, triples: Array, ends: Interval, below: float = np.inf
) -> Policy | None:
    """The best policy with these thresholds, μ between ``ends``, and an objective ``below``."""
    low, high = ends
    start, end = _log_odds(ends)
    cells = 3 if low >= _NEARLY_CERTAIN else int(np.clip(np.ceil((end - start) / _CELL), 6, 32))

    def policy(candidate: Numeric, position: Numeric) -> dict[str, Numeric]:
        repair = np.where(position >= end - 1e-13, high, expit(position))
        return {
            **{key: values[candidate] for key, values in zip("QNM", triples, strict=True)},
            REPAIR: np.where(position <= start, low, repair),
        }

    best = minimise_cells(
        lambda *at: problem.assess(policy(*at)),
        len(triples[0]),
        start,
        end,
        first_cells=cells,
        below=below,
    )
    return {key: float(x) for key, x in policy(*best).items()} if best else None


def _log_odds(ends: Interval) -> Array:
    return logit(np.minimum(ends, 1 - 1e-9))


def _spread(ends: Interval, count: int) -> Array:
    start, end = _log_odds(ends)
    return np.array([ends[0], *expit(np.linspace(start, end, count))[1:-1], ends[1]])


def _some_cost(problem: Problem, triples: Array) -> float:
    """The least cost of a few policies within the limits; ∞ if looking would save no time."""
    uppers = np.unique(triples[2])
    if not (problem.seeks_least_cost and problem.is_free(REPAIR)) or len(uppers) < 4:
        return np.inf
    few = triples[:, np.isin(triples[2], uppers[[1, len(uppers) // 4, -1]])]
    few = few[:, np.unique(np.geomspace(1, few.shape[1], 60).astype(int)) - 1]
    policies = dict(zip("QNM", few[..., None], strict=True))
    repairs = _spread(problem.ranges[REPAIR], 25)
    return float(problem.feasible_objective({**policies, REPAIR: repairs}).min())


def affordable(problem: Problem, ends: Interval, cost: float) -> Interval | None:
    """The part of a range of μ outside which every policy costs more than ``cost``, if any.

    With b repairers busy, the number down is L − μb/λ on average, since failures equal repairs,
    and is at least b. Any mixture of the two gives a cost that is linear in the crew, and so is
    least for one of the three crews.
    """
    costs, size = problem.costs, problem.system["machines"]
    edges, crew = _spread(ends, 129), np.arange(3)[:, None]
    idle = costs["idle"] * (2 - crew)
    wages = idle + np.array([[0], [costs["one_busy"]], [2 * costs["two_busy"]]])
    by_balance = size - crew * edges[1:] / problem.system["failure_probability"]
    down = _PRICE_SHARES * by_balance + (1 - _PRICE_SHARES) * crew
    running = (wages + costs["holding"] * down).min(axis=1).max(axis=0)
    least = (running + costs["repair_speed"] * edges[:-1]) / size
    cells = np.flatnonzero(least <= cost * (1 + 1e-9))
    return (edges[cells[0]], edges[cells[-1] + 1]) if cells.size else None
