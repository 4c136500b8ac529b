"""The public interface, which ``queuemodels`` itself exports."""

from queuemodels import fitting, simulation, solving
from queuemodels.analysis import sweeps
from queuemodels.api.catalogue import describe, list_models
from queuemodels.api.input_studies import safe_ranges, sensitivity
from queuemodels.api.policy_studies import compare, cost_curve, trade_off
from queuemodels.api.results import FitResult, Simulation, Solution, Sweep, Uncertainty, returning
from queuemodels.api.study import Study
from queuemodels.distributions import (
    Deterministic,
    Empirical,
    Erlang,
    Exponential,
    FixedBatch,
    Gamma,
    GeometricBatch,
    Hyperexponential,
    Lognormal,
    PhaseType,
    TableBatch,
    Uniform,
    Weibull,
)
from queuemodels.errors import InfeasibleError, InputError, OverloadError
from queuemodels.fitting import apply_fits
from queuemodels.reporting.reports import report
from queuemodels.scenario import Scenario, load, load_all, preset, save
from queuemodels.simulation import Estimate

solve = returning(Solution, solving.solve)
sweep = returning(Sweep, sweeps.sweep)
simulate = returning(Simulation, simulation.simulate)
fit = returning(FitResult, fitting.fit)
bootstrap = returning(Uncertainty, fitting.bootstrap)

__all__ = [
    "Deterministic",
    "Empirical",
    "Erlang",
    "Estimate",
    "Exponential",
    "FitResult",
    "FixedBatch",
    "Gamma",
    "GeometricBatch",
    "Hyperexponential",
    "InfeasibleError",
    "InputError",
    "Lognormal",
    "OverloadError",
    "PhaseType",
    "Scenario",
    "Simulation",
    "Solution",
    "Study",
    "Sweep",
    "TableBatch",
    "Uncertainty",
    "Uniform",
    "Weibull",
    "apply_fits",
    "bootstrap",
    "compare",
    "cost_curve",
    "describe",
    "fit",
    "list_models",
    "load",
    "load_all",
    "preset",
    "report",
    "safe_ranges",
    "save",
    "sensitivity",
    "simulate",
    "solve",
    "sweep",
    "trade_off",
]
