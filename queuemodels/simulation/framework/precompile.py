"""Compile every simulator into Numba's cache, so that no visitor waits for that."""

from queuemodels.models import MODELS
from queuemodels.scenario import preset
from queuemodels.simulation import simulate

if __name__ == "__main__":
    for key in MODELS:
        simulate(preset(key))
