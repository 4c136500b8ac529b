"""Numbers and units as people read them."""

from queuemodels.quantities.rounding import money, percent, plain, round_up
from queuemodels.quantities.units import Units

__all__ = ["Units", "money", "percent", "plain", "round_up"]
