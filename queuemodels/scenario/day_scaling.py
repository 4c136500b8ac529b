"""On a page, the system's rates stand for the day's: moving one scales every period's."""

from collections.abc import Mapping
from typing import Any

from queuemodels.scenario.core import Scenario

_BY_PERIOD = {"arrival_rate": "arrival_rates", "service_rate": "service_rates"}


def replace_and_scale(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """``Scenario.replace``, with the day following the arrival and service rates."""
    changed = scenario.replace(changes)
    if not scenario.day or changed.day != scenario.day:
        return changed
    scaled = {}
    for single, by_period in _BY_PERIOD.items():
        ratio = changed.system[single] / scenario.system[single]
        if ratio != 1 and by_period in scenario.day:
            # Rounded, so that moving a slider away and back gives the very same day.
            rates = [float(f"{rate * ratio:.12g}") for rate in scenario.day[by_period]]
            scaled[f"day.{by_period}"] = rates
    return changed.replace(scaled) if scaled else changed
