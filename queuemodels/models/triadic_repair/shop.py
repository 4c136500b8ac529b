"""The steady state of the repair shop, for any grid of inputs and policies."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from queuemodels.models.framework.state import CountedState, Values, measure
from queuemodels.models.triadic_repair.passages import Passages, Rewards
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import RATE, SHARE_OF_TIME, TIME
from queuemodels.support.fields import Array, Numeric

_MOST_CELLS = 250_000  # levels × columns tabulated at once
ROUNDING = 1e-12  # Lλ may exceed 1 by this


def _distinct(*values: Numeric) -> tuple[list[Array], Array]:
    """The distinct combinations of broadcast values, and which one each grid point has."""
    tables, code = [], np.zeros((), int)
    for value in values:
        table, index = np.unique(value, return_inverse=True)
        tables.append(table)
        code = code * len(table) + index.reshape(np.shape(value))
    sizes = [len(table) for table in tables]
    if np.prod(sizes, dtype=float) > 4 * np.size(code):
        used, column = np.unique(code, return_inverse=True)
    else:  # counting is far quicker than sorting
        present = np.bincount(np.ravel(code)) > 0
        used, column = np.flatnonzero(present), (np.cumsum(present) - 1)[code]
    picks = np.unravel_index(used, sizes)
    return [t[i] for t, i in zip(tables, picks, strict=True)], np.reshape(column, np.shape(code))


class ShopState(CountedState):
    def __init__(self, system: Values, costs: Values, policy: Values) -> None:
        self.machines, self.failure = system["machines"], system["failure_probability"]
        self.repair = policy["repair_probability"]
        q, n, m = (np.asarray(policy[key], dtype=int) for key in "QNM")
        largest = np.asarray(self.machines, dtype=int)
        valid = (q < n) & (n < m) & (m <= largest) & (largest * self.failure <= 1 + ROUNDING)
        self.columns, column = _distinct(largest, self.failure, self.repair, np.minimum(m, largest))
        self.levels = int(largest.max()) + 1
        self.low_at = column * self.levels + np.minimum(n, self.levels - 1)
        self.high_at = column * self.levels + np.minimum(q, self.levels - 1)

        self.blocks = list(self._blocks())
        time = self._rewards(np.ones(self.levels))
        self.low_time = np.logaddexp(time.low_off, time.low_one)
        self.high_time = np.logaddexp(time.high_two, time.high_one)
        # Low and high passages happen in the ratio of the chances of crossing over.
        low_weight = self.low_time - self._stack([b.reaches_upper for b in self.blocks])
        high_weight = self.high_time - self._stack([b.reaches_empty for b in self.blocks])
        odds = low_weight[self.low_at] - high_weight[self.high_at] + np.where(valid, 0, np.nan)
        self.low_share, self.high_share = expit(odds), expit(-odds)
        self.jobs = self._rewards(np.arange(self.levels, dtype=float))
        self.share_off, self.share_two = self._low(time.low_off), self._high(time.high_two)
        self.share_one = self._low(time.low_one) + self._high(time.high_one)

    def _blocks(self) -> Iterator[Passages]:
        sizes, failure, repair, upper = self.columns
        for size in np.unique(sizes):
            same = np.flatnonzero(sizes == size)
            for block in np.array_split(same, min(len(same), 1 + len(same) * size // _MOST_CELLS)):
                yield Passages(int(size), failure[block], repair[block], upper[block])

    def _stack(self, tables: list[Array]) -> Array:
        """One flat table, column after column."""
        flat = np.full((len(self.columns[0]), self.levels), np.nan)
        start = 0
        for table in tables:
            flat[start : start + table.shape[1], : len(table)] = table.T
            start += table.shape[1]
        return flat.ravel()

    def _rewards(self, per_slot: Array) -> Rewards:
        parts = [block.rewards(per_slot[: len(block.level)]) for block in self.blocks]
        return Rewards(*(self._stack(list(tables)) for tables in zip(*parts, strict=True)))

    def _low(self, reward: Array) -> Numeric:
        """The long-run rate of a reward earned in low passages."""
        return self.low_share * np.exp(reward - self.low_time)[self.low_at]

    def _high(self, reward: Array) -> Numeric:
        return self.high_share * np.exp(reward - self.high_time)[self.high_at]

    def _average(self, earned: Rewards) -> Numeric:
        low = np.logaddexp(earned.low_off, earned.low_one)
        return self._low(low) + self._high(np.logaddexp(earned.high_two, earned.high_one))

    def more_than(self, level: int) -> Numeric:
        return np.minimum(self._average(self._rewards(1.0 * (np.arange(self.levels) > level))), 1)

    def probabilities(self, size: int) -> Array:
        level = np.arange(self.levels)
        return np.array([self._average(self._rewards(1.0 * (level == n))) for n in range(size)])

    @measure("Mean machines down", dimensions.count("machines"))
    def mean_in_system(self) -> Numeric:
        return self._average(self.jobs)

    @measure("Mean machines waiting", dimensions.count("machines"))
    def mean_waiting(self) -> Numeric:
        return np.maximum(self.mean_in_system - self.mean_busy, 0)

    @measure("Mean time down", TIME)
    def mean_time_in_system(self) -> Numeric:
        return self.mean_in_system / self.failure_rate

    @measure("Mean wait for repair", TIME)
    def mean_wait(self) -> Numeric:
        return self.mean_waiting / self.failure_rate

    @measure("Mean machines running", dimensions.count("machines"), higher_is_better=True)
    def mean_operating(self) -> Numeric:
        return self.failure_rate / self.failure

    @measure("Machine availability", SHARE_OF_TIME, higher_is_better=True)
    def availability(self) -> Numeric:
        return self.mean_operating / self.machines

    @measure("Repairer utilisation", SHARE_OF_TIME)
    def utilisation(self) -> Numeric:
        return self.mean_busy / 2

    @measure("Failures", RATE)
    def failure_rate(self) -> Numeric:
        # Failures equal repairs, and this side has no cancellation when nearly all are down.
        return self.repair * self.mean_busy

    @measure("Repairer switch-ons", RATE)
    def switch_on_rate(self) -> Numeric:
        return self._low(np.zeros(1)) + self._high(np.zeros(1))

    @measure("No repairer", SHARE_OF_TIME)
    def p_off(self) -> Numeric:
        return self.share_off

    @measure("One repairer", SHARE_OF_TIME)
    def p_one(self) -> Numeric:
        return self.share_one

    @measure("Two repairers", SHARE_OF_TIME)
    def p_two(self) -> Numeric:
        return self.share_two

    @measure("Mean repairers busy", dimensions.count("repairers"))
    def mean_busy(self) -> Numeric:
        return self.share_one + 2 * self.share_two

    @measure("Mean repairers busy as a pair", dimensions.count("repairers"))
    def mean_busy_in_pair(self) -> Numeric:
        return 2 * self.share_two

    @measure("Mean repairers idle", dimensions.count("repairers"))
    def mean_idle(self) -> Numeric:
        return 2 * self.share_off + self.share_one

    @measure("Part of the mean down: no repairer", dimensions.count("machines"))
    def mean_while_off(self) -> Numeric:
        return self._low(self.jobs.low_off)

    @measure("Part of the mean down: one repairer", dimensions.count("machines"))
    def mean_while_one(self) -> Numeric:
        return self._low(self.jobs.low_one) + self._high(self.jobs.high_one)

    @measure("Part of the mean down: two repairers", dimensions.count("machines"))
    def mean_while_two(self) -> Numeric:
        return self._high(self.jobs.high_two)
