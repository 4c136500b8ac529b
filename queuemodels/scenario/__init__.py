"""Scenarios: a model with its inputs, and how they are checked, stored and shared."""

from queuemodels.scenario.core import NEVER, Scenario
from queuemodels.scenario.files import load, load_all, preset, presets, save

__all__ = ["NEVER", "Scenario", "load", "load_all", "preset", "presets", "save"]
