"""Scenarios: a model with its inputs, and how they are checked, stored and shared."""

from queuemodels.scenario.core import NEVER, Scenario
from queuemodels.scenario.files import load, preset, presets, save

__all__ = ["NEVER", "Scenario", "load", "preset", "presets", "save"]
