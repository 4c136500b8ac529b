"""A bound on the work that a day may take. It counts state updates, so answers are repeatable."""

import numpy as np

from queuemodels.support.progress import Progress

_CALL_OVERHEAD = 100_000  # what the Python around one period costs, in state updates


class Exhausted(Exception):
    """The work allowed has been used up."""


class Effort:
    def __init__(self, updates: float, progress: Progress) -> None:
        self.allowed, self.progress = int(updates), progress
        self.allowance = np.array([self.allowed])  # the compiled loops count it down

    @property
    def _share_done(self) -> float:
        # Most days need a small part of what is allowed, and a bar should move for them too.
        return (1 - max(int(self.allowance[0]), 0) / self.allowed) ** 0.5

    def renewed(self) -> "Effort":
        """Half as much again, for finishing off. The bar stays where it is."""
        share = self._share_done
        return Effort(self.allowed / 2, lambda _: self.progress(share))

    def charge(self, updates: int) -> None:
        self.allowance[0] -= updates
        if self.allowance[0] < 0:
            raise Exhausted
        self.progress(self._share_done)

    def check(self) -> None:
        self.charge(_CALL_OVERHEAD)
