"""A day cut at its closings into stretches, each of which can be computed alone."""

from dataclasses import dataclass

import numpy as np

from queuemodels.scenario.core import Scenario
from queuemodels.scenario.day import Day, period_starts, repeats
from queuemodels.support.fields import Array, Numeric


@dataclass(frozen=True, eq=False)
class Stretch:
    """Open periods in a row. It starts empty and ends in a closing, unless it ``repeats``."""

    periods: Array  # their places in the day; they may run past its end, into its start
    arrival_rates: Array
    service_rates: Array
    period: float
    repeats: bool

    def __len__(self) -> int:
        return len(self.periods)

    @property
    def size(self) -> float:
        """Arrivals times the root of the peak load. The work of scoring a roster grows with it."""
        peak = np.max(self.arrival_rates / self.service_rates)
        return float(self.arrival_rates.sum() * self.period * np.sqrt(max(peak, 1)))


def day_of(scenario: Scenario) -> Day:
    assert scenario.day is not None
    return scenario.day


def starts_of(scenario: Scenario) -> list[str]:
    return period_starts(day_of(scenario), scenario.time_unit)


def service_rates(scenario: Scenario) -> Array:
    day = day_of(scenario)
    usual = [scenario.system["service_rate"]] * len(day["arrival_rates"])
    return np.array(day.get("service_rates", usual), float)


def stretches_of(scenario: Scenario, roster: Numeric = 0) -> list[Stretch]:
    """A period is closed if it has no arrivals, and no servers in the ``roster``."""
    day = day_of(scenario)
    arrivals, services = np.array(day["arrival_rates"], float), service_rates(scenario)
    is_open = (arrivals > 0) | (np.asarray(roster) > 0)
    wraps, order = repeats(day, scenario.time_unit), np.arange(len(arrivals))
    if wraps and is_open.all():
        return [Stretch(order, arrivals, services, day["period"], True)]
    if wraps:
        order = np.roll(order, -np.argmin(is_open))
    runs = (run[is_open[run]] for run in np.split(order, np.flatnonzero(~is_open[order])))
    return [Stretch(at, arrivals[at], services[at], day["period"], False) for at in runs if len(at)]


def offered_load(stretch: Stretch) -> Array:
    """Each period's mean number in service if a server were always free: m′ = λ − μm."""
    steady = stretch.arrival_rates / stretch.service_rates
    services = stretch.service_rates * stretch.period
    forgotten = -np.expm1(-services)

    def at_starts(load: float) -> Array:
        loads = [load]
        for level, share in zip(steady.tolist(), forgotten.tolist(), strict=True):
            loads.append(loads[-1] + share * (level - loads[-1]))
        return np.array(loads)

    loads = at_starts(0.0)
    if stretch.repeats:
        loads = at_starts(loads[-1] / -np.expm1(-services.sum()))
    return steady + (loads[:-1] - steady) * forgotten / services
