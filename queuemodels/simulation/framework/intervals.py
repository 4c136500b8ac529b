"""Confidence intervals from the totals of equal batches of cycles."""

import numpy as np
from scipy import special

from queuemodels.simulation.framework.results import Estimate
from queuemodels.support.fields import Array


class Ratio:
    """A long-run ratio, such as cost over time, estimated from each batch's two totals."""

    def __init__(self, top: Array, bottom: Array, shortfall: float = 0.0) -> None:
        self.shortfall = shortfall  # what values too rare to have been drawn may add
        self.count, self.value = len(top), float(top.sum() / bottom.sum())
        residuals = (top - self.value * bottom) / bottom.mean()
        self.spread = float(residuals.std(ddof=1))
        is_constant = self.spread <= 1e-12 * abs(self.value)
        scores = residuals * (0 if is_constant else 1 / self.spread)
        self.skewness = float(np.mean(scores**3))
        self.correlation = float(np.mean(scores[1:] * scores[:-1]))

    def estimate(self) -> Estimate:
        """Student's interval, lengthened on the side where rare large cycles may be unseen."""
        error = self.spread / np.sqrt(self.count)
        t = special.stdtrit(self.count - 1, 0.975)
        lean = self.skewness * (2 * t**2 + 1) / (6 * np.sqrt(self.count))  # Johnson's correction
        low, high = self.value - error * (t - min(lean, 0)), self.value + error * (t + max(lean, 0))
        return Estimate(self.value, max(float(low), 0.0), float(high + self.shortfall))

    @property
    def looks_normal(self) -> bool:
        """Whether the batches are long enough for the interval to be believed."""
        return abs(self.skewness) < 1.2 and self.correlation < 3 / np.sqrt(self.count)
