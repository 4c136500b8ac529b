"""The steady state of a fleet with spares and a crew: a birth–death chain in the number broken.

With n broken, failures come at min(M, M + S − n)·λ and repairs at min(n, c)·μ. The ratios of
neighbouring probabilities are summed as logarithms, so no fleet is too large for them.

Tested in ``tests/models/test_repair_crew.py``, against the full chain and the binomial case.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.state import CountedState, Values, measure
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE, SHARE_OF_TIME, TIME
from queuemodels.support.fields import Array, Numeric

_MOST_CELLS = 200_000  # probabilities held at once


class _Fleets(NamedTuple):
    """One fleet a row."""

    machines: Array
    spares: Array
    repairers: Array
    ratio: Array  # λ/μ

    def highest_level(self) -> Array:
        """A number broken beyond which the chances are below 1e-30 of the likeliest.

        Past both the likeliest level and the last spare, the j-th step down in probability is by
        at least j/M, so j steps together are by exp(−j²/2M).
        """
        machines, spares, repairers, ratio = self
        stuck = spares + np.maximum(machines - repairers / ratio, 0)
        reach = np.maximum(stuck, machines * ratio) + 12 * np.sqrt(machines) + 2
        return np.minimum(reach, machines + spares).astype(int)

    def running(self, broken: Array) -> Array:
        return np.clip(self.machines + self.spares - broken, 0, self.machines)

    def probabilities(self, broken: Array) -> Array:
        steps = self.running(broken[:-1]) * self.ratio / np.minimum(broken[1:], self.repairers)
        logs = np.zeros((len(steps), len(broken)))
        np.cumsum(np.log(steps), axis=1, out=logs[:, 1:])
        weights = np.exp(logs - logs.max(axis=1, keepdims=True))
        return weights / weights.sum(axis=1, keepdims=True)


# For each fleet (a row) and number broken (a column), the things to average.
_Amounts = Callable[[_Fleets, Array], list[Array]]


def _usual_amounts(fleets: _Fleets, broken: Array) -> list[Array]:
    busy, missing = np.minimum(broken, fleets.repairers), np.maximum(broken - fleets.spares, 0)
    return [busy, broken - busy, missing, fleets.running(broken), missing > 0, missing == 0]


class FleetState(CountedState):
    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        self.system, self.crew = system, policy["repairers"]
        ratio = system["failure_rate"] / system["repair_rate"]
        columns = np.broadcast_arrays(system["machines"], policy["spares"], self.crew, ratio)
        self.shape = columns[0].shape
        self.fleets = _Fleets(*(column.reshape(-1, 1).astype(float) for column in columns))
        self.busy, self.waiting, self.missing, self.running, self.short, self.whole = self._means(
            _usual_amounts
        )

    def _blocks(self) -> Iterator[tuple[Array, _Fleets, Array]]:
        """Rows of similar length, their fleets, and the numbers broken that they reach."""
        lengths = self.fleets.highest_level().ravel() + 1
        order = np.argsort(-lengths)
        while order.size:
            longest = lengths[order[0]]
            rows, order = np.split(order, [max(_MOST_CELLS // longest, 1)])
            yield rows, _Fleets(*(column[rows] for column in self.fleets)), np.arange(longest)

    def _means(self, amounts: _Amounts) -> Array:
        places, means = [], []
        for rows, fleets, broken in self._blocks():
            chances = fleets.probabilities(broken)
            places.append(rows)
            means.append([(chances * amount).sum(axis=1) for amount in amounts(fleets, broken)])
        return np.hstack(means)[:, np.argsort(np.concatenate(places))].reshape(-1, *self.shape)

    def probabilities(self, size: int) -> Array:
        broken = np.arange(max(self.fleets.highest_level().max() + 1, size))
        return self.fleets.probabilities(broken)[0, :size]

    def more_than(self, level: int) -> Numeric:
        return np.minimum(self._means(lambda fleets, broken: [broken > level])[0], 1)

    @measure("Mean machines broken", dimensions.count("machines"))
    def mean_in_system(self) -> Numeric:
        return self.busy + self.waiting

    @measure("Mean waiting for repair", dimensions.count("machines"))
    def mean_waiting(self) -> Numeric:
        return self.waiting

    @measure("Mean machines missing", dimensions.count("machines"))
    def mean_missing(self) -> Numeric:
        return self.missing

    @measure("Availability", dimensions.share("the fleet"), higher_is_better=True)
    def availability(self) -> Numeric:
        return np.minimum(self.running / self.system["machines"], 1)

    @measure("Mean time broken", TIME)
    def mean_time_in_system(self) -> Numeric:
        return self.mean_in_system / self.failure_rate

    @measure("Mean wait for repair", TIME)
    def mean_wait(self) -> Numeric:
        return self.waiting / self.failure_rate

    @measure("Repairer utilisation", SHARE_OF_TIME)
    def utilisation(self) -> Numeric:
        return np.minimum(self.busy / self.crew, 1)

    @measure("Failures", RATE)
    def failure_rate(self) -> Numeric:
        return self.running * self.system["failure_rate"]

    @measure("Whole fleet running", SHARE_OF_TIME, higher_is_better=True)
    def p_all_running(self) -> Numeric:
        return np.minimum(self.whole, 1)

    @measure("Short of machines", SHARE_OF_TIME)
    def p_short(self) -> Numeric:
        return np.minimum(self.short, 1)
