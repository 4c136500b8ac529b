"""From an analyst's own tables to fitted inputs, and on to the uncertainty of the decision."""

from queuemodels.fitting.fits import FitResult, fit
from queuemodels.fitting.roles import apply_fits
from queuemodels.fitting.uncertainty import Uncertainty, bootstrap

__all__ = ["FitResult", "Uncertainty", "apply_fits", "bootstrap", "fit"]
