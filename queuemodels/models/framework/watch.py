"""What a model shows when it is watched: where its jobs or machines are, and against what."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.support.fields import Array


class Tone(StrEnum):
    """How a state is coloured."""

    RESTING = auto()
    READY = auto()
    WORKING = auto()
    WARNING = auto()
    BROKEN = auto()


class Shape(StrEnum):
    LINE = auto()  # with its head on the right
    STATIONS = auto()  # a fixed number, each taken or free
    SERVERS = auto()  # stations in the colour of the state
    AGE = auto()  # grows between events, and is NaN while the machine is down


class Events(NamedTuple):
    """What a simulator saw, just after each event."""

    states: Array  # by the simulator's names
    levels: Mapping[str, Array]
    totals: Array  # the simulator's counts so far, by name
    levels_are_ages: bool

    @property
    def present(self) -> Array:
        return next(iter(self.levels.values()))


@dataclass(frozen=True, eq=False)
class Place:
    label: str
    shape: Shape
    values: Array  # how many are there after each event, or the age
    size: float = 0  # the number of stations, or the greatest age to make room for
    marks: Mapping[str, float] = field(default_factory=dict)  # values at which the policy acts
    losses: Mapping[str, Array] = field(default_factory=dict)  # how many have left it unserved


def each_level(system: Values, policy: Policy, events: Events) -> list[Place]:
    shape = Shape.AGE if events.levels_are_ages else Shape.LINE
    return [Place(name, shape, values) for name, values in events.levels.items()]


def no_rivals(system: Values) -> dict[str, Policy]:
    return {}


@dataclass(frozen=True)
class Watch:
    """Without any of these, Watch shows the levels that the simulator traces."""

    # In the order that a job or a machine passes through them.
    places: Callable[[Values, Policy, Events], list[Place]] = each_level
    # Obvious policies, by name, for when no priced alternative can be run. Decisions that one
    # leaves out are optimised.
    rivals: Callable[[Values], dict[str, Policy]] = no_rivals
    tones: Mapping[str, Tone] = field(default_factory=dict)  # by the simulator's names of states


def ages(system: Values, policy: Policy, events: Events) -> list[Place]:
    """The places of a model with ``system.lifetime`` and the decision ``age``."""
    marks = {"Replace": policy["age"]} if np.isfinite(policy["age"]) else {}
    size = 1.8 * system["lifetime"].mean
    return [Place(name, Shape.AGE, age, size, marks) for name, age in events.levels.items()]


def at_the_mean_life(system: Values) -> dict[str, Policy]:
    return {"Replace at the mean life": {"age": system["lifetime"].mean}}
