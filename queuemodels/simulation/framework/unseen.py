"""What a run has probably missed: times so long that it drew none of them.

A queue's mean grows with the square of its longest delays. With a heavy tail, much of that comes
from times as rare as one a run, and nothing in the run itself shows that they are missing.
"""

import numpy as np

from queuemodels.distributions import Distribution

_STEPS = 600
_RARE = 2  # times a run; one run in seven draws nothing that rare


class LongTimes:
    """The tail of ``stretch`` times a distribution, cut short at the rate ``interruptions``."""

    def __init__(self, time: Distribution, stretch: float = 1, interruptions: float = 0) -> None:
        lengths = (time.mean or 1) * np.geomspace(1, 1e12, _STEPS)
        longer = (1 - time.cdf(lengths)) * np.exp(-interruptions * stretch * lengths)
        # Below this, a chance of 1 − cdf is only rounding.
        self.longer = np.minimum.accumulate(np.where(longer > 1e-14, longer, 0))
        squares = (stretch * lengths) ** 2
        steps = np.diff(squares) * np.sqrt(self.longer[1:] * self.longer[:-1])
        beyond = np.append(np.cumsum(steps[::-1])[::-1], 0)
        self.square_beyond = squares * self.longer + beyond

    def missed_squares(self, draws: float) -> float:
        """The expected sum of squares of the times that so many draws may well not include."""
        rare = self.square_beyond[self.longer * draws <= _RARE]
        return draws * float(rare[0]) if rare.size else 0.0
