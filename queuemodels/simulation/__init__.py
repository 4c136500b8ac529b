"""Event-by-event simulation. It follows the models' rules and uses none of their formulas.

A model's simulator is the module with the model's key here, or ``simulator`` in such a package.
Numba is imported with it.
"""

from queuemodels.simulation.framework.paths import sample_path
from queuemodels.simulation.framework.results import Estimate, Simulation
from queuemodels.simulation.framework.runs import simulate

__all__ = ["Estimate", "Simulation", "sample_path", "simulate"]
