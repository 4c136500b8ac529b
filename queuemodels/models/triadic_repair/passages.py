"""Expected rewards over the two kinds of passage that the triadic chain strings together.

A *low* passage runs from empty, through the off phase and one repairer from N, to 0 or M.
A *high* passage runs from M with two repairers down to Q or Q − 1, then with one to 0 or M.
For one M, both are tabulated for every N and Q in O(L) work; any triple is then a weighted mean
of one low and one high passage.

Passages can last 1e300 slots and more, so everything is a logarithm of a sum of positive terms.
Arrays have the number of machines down along axis 0, and one column for each (λ, μ, M).

Tested against the full Markov chain in ``tests/models/test_formulas.py``.
"""

from typing import NamedTuple

import numpy as np

from queuemodels.support.fields import Array

_add = np.logaddexp


class Rewards(NamedTuple):
    """Log expected reward of a passage, in its first phase and in its one-repairer phase."""

    low_off: Array
    low_one: Array
    high_two: Array
    high_one: Array


def _sum_below(logs: Array) -> Array:
    """Row n is the log-sum of the rows before n."""
    return np.concatenate([np.full_like(logs[:1], -np.inf), _add.accumulate(logs[:-1], axis=0)])


def _sum_from(logs: Array) -> Array:
    return _add.accumulate(logs[::-1], axis=0)[::-1]


def _shifted(logs: Array, by: int) -> Array:
    """Row n takes row n + by, or log 0 past the end."""
    moved = np.roll(logs, -by, axis=0)
    moved[-1 if by > 0 else 0] = -np.inf
    return moved


class Passages:
    def __init__(self, machines: int, failure: Array, repair: Array, upper: Array) -> None:
        """``failure`` and ``repair`` are per column; ``upper`` is each column's M."""
        pairs, self.pair_of = np.unique(failure + 1j * repair, return_inverse=True)
        self.level = level = np.arange(machines + 1)[:, None]
        self.upper = upper
        fails = np.minimum((machines - level) * pairs.real, 1)
        repair = np.minimum(pairs.imag, 1 - 1e-16)
        self.off_time = -np.log(fails)
        self._one_repairer(fails, repair)
        self._two_repairers(fails, repair)
        self.reaches_upper = self.scale[:, self.pair_of] - self.whole_scale
        self.reaches_empty = self._after_two(self.scale_above - self.whole_scale)

    def _one_repairer(self, fails: Array, repair: Array) -> None:
        """A birth–death walk: its scale function and speed measure give all exits and times."""
        up, down = np.log(fails) + np.log1p(-repair), np.log1p(-fails) + np.log(repair)
        odds = down - up
        odds[[0, -1]] = 0  # the walk is never at 0 or L
        steps = np.cumsum(odds, axis=0)
        self.speed = -up - steps
        self.speed[[0, -1]] = -np.inf
        self.scale = _sum_below(steps)
        self.below_upper = self.level < self.upper
        self.scale_above = _sum_from(np.where(self.below_upper, steps[:, self.pair_of], -np.inf))
        self.whole_scale = self.scale_above[0]

    def _two_repairers(self, fails: Array, repair: Array) -> None:
        """From n the count first drops below n at n − 1, or skips to n − 2."""
        self.rise = fails * (1 - repair) ** 2
        drop_one = 2 * (1 - fails) * repair * (1 - repair) + fails * repair**2
        drop_two = (1 - fails) * repair**2
        self.leave, skips = np.empty_like(fails), np.zeros((len(fails) + 1, len(repair)))
        for n in reversed(range(len(fails))):
            self.leave[n] = drop_one[n] + drop_two[n] + self.rise[n] * skips[n + 1]
            skips[n] = drop_two[n] / self.leave[n]
        lands = ((drop_one + self.rise * skips[1:]) / self.leave)[:, self.pair_of]
        skips = skips[:-1, self.pair_of]
        # The chance that n is a new lowest point on the way down from M.
        visits = np.zeros(skips.shape)
        visits[self.upper, np.arange(len(self.upper))] = 1
        for n in range(int(self.upper.max()), 1, -1):
            visits[n - 1] += visits[n] * lands[n]
            visits[n - 2] += visits[n] * skips[n]
        self.visits = np.log(visits)
        self.skipped = _shifted(self.visits + np.log(skips), 1)

    def _after_two(self, by_start: Array) -> Array:
        """Average a one-repairer quantity over where the two-repairer phase ends: Q or Q − 1."""
        return _add(self.visits + by_start, self.skipped + _shifted(by_start, -1))

    def rewards(self, per_slot: Array) -> Rewards:
        """For a reward of ``per_slot[n]`` in each slot with n machines down."""
        reward, columns = np.log(per_slot).reshape(len(self.level), -1), self.pair_of
        weight = self.speed + reward
        from_below = _add.accumulate(self.scale + weight, axis=0)[:, columns]
        from_above = _shifted(_sum_from(self.scale_above + weight[:, columns]), 1)
        one = _add(self.scale_above + from_below, self.scale[:, columns] + from_above)
        one -= self.whole_scale
        # A descent from n earns (reward + rise · the descent from n + 1) / leave.
        carry = np.cumsum(np.log(self.rise / self.leave)[:-1], axis=0)
        carry = np.concatenate([np.zeros_like(carry[:1]), carry])
        descent = _sum_from(carry + reward - np.log(self.leave)) - carry
        return Rewards(
            low_off=_sum_below(self.off_time + reward)[:, columns],
            low_one=one,
            high_two=_shifted(_sum_from(self.visits + descent[:, columns]), 1),
            high_one=self._after_two(one),
        )
