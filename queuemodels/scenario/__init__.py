"""Scenarios: a model with its inputs, and how they are checked, stored and shared."""

from queuemodels.scenario.core import Scenario
from queuemodels.scenario.files import load, load_all, preset, presets, save
from queuemodels.scenario.stored import NEVER

__all__ = ["NEVER", "Scenario", "load", "load_all", "preset", "presets", "save"]
