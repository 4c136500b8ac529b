"""The wait's distribution function and percentiles, over a grid of systems and thresholds.

By numerical inversion of the wait's Laplace transform (``numerics/laplace.py``). Tested in
``tests/models/one_server/test_waits.py``, where its mean must be the mean wait.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from queuemodels.distributions import Deterministic, Distribution, FixedBatch
from queuemodels.errors import InputError
from queuemodels.models.framework.outcome import grid_shape
from queuemodels.models.framework.state import Values
from queuemodels.models.one_server.waits import jumps, transforms
from queuemodels.models.one_server.waits.points import systems_at
from queuemodels.numerics import laplace
from queuemodels.support.fields import Array, Numeric

_LARGEST_BATCH_THRESHOLD = 10_000
_MOST_TERMS = 5_120
_MOST_WORK = 13_000_000  # terms times contour points, for one threshold
_NUMBERS_AT_ONCE = 1 << 16
_NO_TIME = Deterministic(0.0)


def _steps(time: Distribution) -> Numeric:
    """The shortest step at which sums of such times bunch together; ∞ if they do not."""
    is_regular = time.second_moment < 1.09 * time.mean**2
    step = np.minimum(jumps.finest_step(time), np.where(is_regular, 1, np.inf))
    return np.where(time.mean > 0, step * time.mean, np.inf)


def _has_closed_form(system: Values) -> bool:
    """Whether jobs come singly and are seen at once, so that any N takes the same work."""
    return "batch" not in system or (
        bool(np.all(system["batch"].mean == 1)) and not np.any(system["vacation"].mean)
    )


def largest_threshold(system: Values) -> float:
    """The largest N for which waits can be computed."""
    return np.inf if _has_closed_form(system) else _LARGEST_BATCH_THRESHOLD


class _Waits(laplace.Transforms):
    """At each point, the number of a system in its grid, and a threshold: 0 at all or at none."""

    def __init__(
        self, system: Values, numbers: Array, thresholds: Array, jobs: Array, mean: Array
    ) -> None:
        self.is_left_on = not thresholds.any()
        self.system, self.numbers, self.jobs, self.mean = system, numbers, jobs, mean
        self.thresholds = np.maximum(thresholds, 1)
        self.has_closed_form = self.is_left_on or _has_closed_form(system)
        if thresholds.max() > largest_threshold(system):
            raise InputError(
                "With batches or vacations, wait percentiles can be computed for policy.N up to "
                f"{_LARGEST_BATCH_THRESHOLD:,}, not {thresholds.max():,}. Hold policy.N lower or "
                "give it a max, or use mean_wait."
            )
        self.shape = grid_shape(system)
        self.unit = self._each(1 / system["arrival_rate"])
        self.batch_mean = self._each(system["batch"].mean if "batch" in system else 1)
        self.step = self._each(_steps(system["service"]))
        self.is_exact = self._each(jumps.has_atoms(system["service"]))
        if not self.is_left_on:
            self._allow_for_switching()
        self.is_exact &= jobs * jumps.SMALLEST_JUMP < self.batch_mean

    def _each(self, value: Numeric) -> Array:
        return np.broadcast_to(value, self.shape).ravel()[self.numbers]

    def _allow_for_switching(self) -> None:
        startup, vacation = self.system["startup"], self.system.get("vacation", _NO_TIME)
        may_be_first = (self.thresholds == 1) | (self.batch_mean > 1)
        self.is_exact |= may_be_first & self._each(startup.mean > 0)
        self.is_exact &= self._each(jumps.has_atoms(startup) & (vacation.mean == 0))
        self.step = np.minimum(self.step, self._each(_steps(vacation)))

    def may_jump(self, points: Array) -> Array:
        return self.is_exact[points]

    def jumps(self, point: int, until: float) -> tuple[Array, Array]:
        system = systems_at(self.system, self.numbers[point])
        if self.is_left_on:
            system = {**system, "startup": _NO_TIME}
        return jumps.wait_jumps(system, int(self.thresholds[point]), self.jobs[point], until)

    def terms_range(self, points: Array, horizons: Array) -> tuple[Array, Array]:
        # A batch served at a regular pace makes a staircase, which too few terms would not see.
        stairs = 2 * laplace.PERIOD * horizons / self.step[points]
        fewest = np.minimum(stairs, np.minimum(80 * self.batch_mean[points], 2_560))
        contour = 1 if self.has_closed_form else 2 * self.thresholds[points]
        return fewest, np.minimum(_MOST_TERMS, _MOST_WORK / contour)

    def transform(self, points: Array, horizons: Array, s: Array) -> Array:
        # Points that differ only in N share a row.
        distinct, rows = np.unique(self.numbers[points] + 1j * horizons, return_inverse=True)
        numbers, horizons = distinct.real.astype(int), distinct.imag
        thresholds = self.thresholds[points]
        if not self.has_closed_form:
            return (
                self._in_batches(numbers, horizons, s, rows, thresholds) / self.jobs[points, None]
            )
        system, s = systems_at(self.system, numbers[:, None]), _over(s, horizons)
        if self.is_left_on:
            parts = transforms.left_on(system, system.get("batch", FixedBatch(1)), s)
            sums = np.broadcast_to(parts, (len(numbers), s.shape[1]))[rows]
        else:
            sums = transforms.one_at_a_time(system, s, rows, thresholds)
        return sums / self.jobs[points, None]

    def _in_batches(
        self, numbers: Array, horizons: Array, s: Array, rows: Array, thresholds: Array
    ) -> Array:
        sums = np.empty((len(rows), len(s)), complex)
        largest = np.zeros(len(numbers), int)
        np.maximum.at(largest, rows, thresholds)
        for group in _groups(largest):
            count = int(largest[group].max())
            system = systems_at(self.system, numbers[group, None, None])
            sizes = transforms.batch_sizes(system["batch"], count)
            mine = np.flatnonzero(np.isin(rows, group))
            places = np.searchsorted(group, rows[mine])
            step = max(1, _NUMBERS_AT_ONCE // (len(group) * transforms.contour_size(count)))
            for start in range(0, len(s), step):
                part = slice(start, start + step)
                table = transforms.in_batches(
                    system, sizes, _over(s[part], horizons[group])[..., None]
                )
                table = np.broadcast_to(table, (len(group), *table.shape[1:]))
                sums[mine, part] = table[places, :, thresholds[mine] - 1]
        return sums


def _over(s: Array, horizons: Array) -> Array:
    """A row of s for each horizon, or one if they are equal: shared times are then done once."""
    return s / (horizons[:1] if np.ptp(horizons) == 0 else horizons)[:, None]


def _groups(largest: Array) -> Iterator[Array]:
    """Rows of similar largest thresholds, as many together as are quick to work on."""
    classes = np.ceil(2 * np.log2(largest + 3))
    for size_class in np.unique(classes):
        rows = np.flatnonzero(classes == size_class)
        work = len(rows) * transforms.contour_size(int(largest[rows].max()))
        yield from np.array_split(rows, min(len(rows), 1 + 4 * work // _NUMBERS_AT_ONCE))


class WaitDistribution(NamedTuple):
    """All four broadcast together. A threshold of 0 is a server that is always on."""

    system: Values
    threshold: Numeric
    jobs: Numeric  # the mean number in a cycle, or in a busy period; NaN with no steady state
    mean: Numeric

    def within(self, time: Numeric, compared_with: float | None = None) -> Numeric:
        """P(wait ≤ time); see ``laplace.within``."""
        return self._over_grid(partial(laplace.within, compared_with=compared_with), time)

    def percentile(self, share: float) -> Numeric:
        return self._over_grid(lambda waits, _: laplace.percentile(waits, share), 0.0)

    @np.errstate(all="ignore")
    def _over_grid(self, compute: Callable[[_Waits, Array], Array], time: Numeric) -> Numeric:
        shape = grid_shape(self.system)
        system_numbers = np.arange(np.prod(shape, dtype=int)).reshape(shape)
        columns = np.broadcast_arrays(system_numbers, self.threshold, self.jobs, self.mean, time)
        numbers, thresholds, jobs, mean, times = (column.ravel() for column in columns)
        values = np.full(len(numbers), np.nan)
        exists = np.isfinite(thresholds + jobs + mean + times)
        for branch in (thresholds == 0, thresholds > 0):
            at = np.flatnonzero(exists & branch)
            if at.size:
                at = at[np.lexsort((thresholds[at], numbers[at]))]
                whole = thresholds[at].astype(int)
                waits = _Waits(self.system, numbers[at], whole, jobs[at], mean[at])
                values[at] = compute(waits, times[at])
        return values.reshape(columns[0].shape)[()]
