"""The best step in two variables, on quadratic models of an objective and of its constraints.

At a fixed y every model is a parabola in x, so the best x is an end, a vertex or a root. Without
constraints the best y is one of five values too; with them it is found by zooming in.
Everything broadcasts, so that many problems take one call.

This is the subproblem of a trust-region search: a step never leaves its box. Tested through
``working_breakdowns``, in ``tests/conformance/test_optima.py``: no policy of a dense grid beats the
result.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.support.fields import Array

_SAMPLES = np.linspace(-1, 1, 17)
_ZOOMS = 5


class Quadratics(NamedTuple):
    """c + x·gx + y·gy + ½(x²·xx + 2xy·xy + y²·yy). Row 0 is the objective; others must be ≤ 0."""

    c: Array
    gx: Array
    gy: Array
    xx: Array
    xy: Array
    yy: Array

    @classmethod
    def through(cls, values: Array, x: Array, y: Array) -> "Quadratics":
        """From values on axes (0, x[0], x[1]) and (0, y[0], y[1]), which come first."""
        c = values[0, 0]
        gx, xx = _parabola(values[1, 0] - c, values[2, 0] - c, *x)
        gy, yy = _parabola(values[0, 1] - c, values[0, 2] - c, *y)
        near, far = (
            (values[i, i] - values[i, 0] - values[0, i] + c) / (x[i - 1] * y[i - 1]) for i in (1, 2)
        )
        return cls(c, gx, gy, xx, (near + far) / 2, yy)


class Box(NamedTuple):
    low_x: Array
    high_x: Array
    low_y: Array
    high_y: Array


class Step(NamedTuple):
    x: Array
    y: Array
    value: Array
    violation: Array  # the sum of the constraints that are above 0


def _parabola(to_near: Array, to_far: Array, near: Array, far: Array) -> tuple[Array, Array]:
    curvature = 2 * (to_near / near - to_far / far) / (near - far)
    return to_near / near - curvature * near / 2, curvature


def _roots(level: Array, slope: Array, curvature: Array) -> tuple[Array, Array]:
    """Where a parabola is 0, nearer root first. If it never is, the second is its vertex."""
    root = np.sqrt(np.maximum(slope**2 - 2 * curvature * level, 0))
    larger = -slope - np.copysign(root, slope)
    return 2 * level / larger, larger / curvature


def _on_constraints(model: Quadratics, x: Array, slack: Array) -> Array:
    """For each constraint, the nearest y that is on it at this x."""
    c, gx, gy, xx, xy, yy = (part[1:] for part in model)
    aim = c + x * (gx + x * xx / 2) + slack
    return _roots(aim, gy + x * xy, yy)[0]


def best_index(value: Array, violation: Array) -> Array:
    """Along axis 0, the least value among those of least violation. Ties go to the first."""
    is_least = violation <= np.fmin.reduce(violation, axis=0) * (1 + 1e-12)
    return np.where(is_least, np.fmin(value, 1e300), np.inf).argmin(axis=0)


def _inside(points: list[Array], low: Array, high: Array) -> Array:
    """The points along a new first axis, moved into a range; NaN goes to its low end."""
    stacked = np.empty((len(points), *np.broadcast(*points).shape))
    for row, point in zip(stacked, points, strict=True):
        row[...] = point
    return np.fmin(np.fmax(stacked, low), high)


def _best_at(model: Quadratics, box: Box, y: Array, slack: Array) -> Step:
    """The best step with one of the values of y along its first axis."""
    c, gx, gy, xx, xy, yy = (part[:, None] for part in model)
    level, slope = c + y * (gy + y * yy / 2), gx + y * xy
    candidates = [-slope[0] / xx[0], box.low_x, box.high_x]
    for j in range(1, len(c)):
        candidates += _roots(level[j] + slack[j - 1], slope[j], xx[j])
    x = _inside(candidates, box.low_x, box.high_x)
    values = level[:, None] + x * (slope[:, None] + x * (xx[:, None] / 2))
    shape = values.shape[3:]
    x, values = x.reshape(len(x) * len(y), -1), values.reshape(len(c), len(x) * len(y), -1)
    violation = np.maximum(values[1:], 0).sum(axis=0)
    best = best_index(values[0], violation) if len(c) > 1 else np.fmin(values[0], np.inf).argmin(0)
    each = np.arange(len(best))
    found = x[best, each], y.reshape(len(y), -1)[best % len(y), each], values[0, best, each]
    return Step(*(part.reshape(shape) for part in (*found, violation[best, each])))


def best_step(model: Quadratics, box: Box, slack: Array) -> Step:
    """Exact without constraints; with them, a start for ``refined``.

    A step onto a constraint aims ``slack`` below 0, so that rounding cannot break it.
    """
    _, gx, gy, xx, xy, yy = (part[0] for part in model)
    ys = [0 * gy, (gx * xy - gy * xx) / (xx * yy - xy**2), box.low_y, box.high_y]
    ys += [-(gy + xy * x) / yy for x in (box.low_x, box.high_x)]
    if len(model.c) > 1:
        ys += [share * end for share in (0.1, 0.25, 0.5, 0.75) for end in (box.low_y, box.high_y)]
        ys += list(_on_constraints(model, np.zeros(()), slack))
    return _best_at(model, box, _inside(ys, box.low_y, box.high_y), slack)


def refined(model: Quadratics, box: Box, slack: Array, step: Step) -> Step:
    width = (box.high_y - box.low_y) / 4
    for _ in range(_ZOOMS):
        ys = [step.y, *(step.y + np.multiply.outer(_SAMPLES, width))]
        ys += list(_on_constraints(model, step.x, slack))
        step, width = _best_at(model, box, _inside(ys, box.low_y, box.high_y), slack), width / 8
    return step
