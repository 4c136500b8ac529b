"""From an analyst's own tables to fitted inputs, and on to the uncertainty of the decision."""

from queuemodels.fitting.resampling import bootstrap
from queuemodels.fitting.results import FitResult
from queuemodels.fitting.roles import apply_fits
from queuemodels.fitting.sources import fit
from queuemodels.fitting.uncertainty import Uncertainty

__all__ = ["FitResult", "Uncertainty", "apply_fits", "bootstrap", "fit"]
