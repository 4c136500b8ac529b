"""Least-cost policies for queues and machines. The names listed here are the public interface."""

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
from queuemodels.scenario import Scenario, load, preset, save
from queuemodels.solving import Solution, solve

__all__ = [
    "Deterministic",
    "Empirical",
    "Erlang",
    "Exponential",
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
    "Solution",
    "TableBatch",
    "Uniform",
    "Weibull",
    "load",
    "preset",
    "save",
    "solve",
]
