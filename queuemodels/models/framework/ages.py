"""Replacement ages in words.

Where some lifetimes end at exactly one age, the cost jumps there, and the best age is often just
before it. Plain rounding would then print the very age to avoid.
"""

import copy
from typing import Self

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.models.framework.base import Alternative, Model, Problem
from queuemodels.models.framework.declarations import JUST_BEFORE
from queuemodels.models.framework.state import Values
from queuemodels.quantities.rounding import plain
from queuemodels.quantities.units import Scale, Units


@np.errstate(all="ignore")
def ends_between(lifetime: Distribution, one: float, other: float) -> bool:
    """Whether some lifetimes end at one exact age above the lesser age and up to the greater."""
    start, end = sorted((one, other))
    return 0 < start < end < np.inf and bool(np.isinf(lifetime.density_range(start, end)[1]))


def is_just_before(age: float, lifetime: Distribution) -> bool:
    return ends_between(lifetime, age, age * (1 + JUST_BEFORE))


def age_text(age: float | str, lifetime: Distribution, scale: Scale, digits: int) -> str:
    """An age as "104.3", "just before 90" or "never", never rounded across a jump in the cost."""
    if isinstance(age, str) or not 0 < age < np.inf:
        return plain(age)
    just_before = is_just_before(age, lifetime)
    for count in range(digits, 18):
        text = scale.number(age, count)
        read = scale.stored(float(text.replace(",", "")))
        if not ends_between(lifetime, age, np.nextafter(read, 0) if just_before else read):
            break
    return f"just before {text}" if just_before else text


def priced_age(problem: Problem, key: str, label: str, age: float) -> Alternative:
    outcome = problem.outcome({"age": age})
    cost = float(np.fmin(outcome["cost"], np.inf))
    return Alternative(key, label, {"age": age}, cost, bool(problem.meets_limits(outcome)))


class AgeModel(Model):
    """A model with ``system.lifetime`` and the decision ``age``, which it prints safely."""

    lifetime: Distribution | None = None  # known once configured

    def configured(self, system: Values, costs: Values, units: Units | None = None) -> Self:
        model = copy.copy(super().configured(system, costs, units))
        model.lifetime = system["lifetime"]
        return model

    def jumps_near(self, age: float) -> Distribution | None:
        """A distribution whose exact values are the ages near this one at which the cost jumps."""
        return self.lifetime

    def jumps_between(self, key: str, one: float, other: float) -> bool:
        jumps = self.jumps_near(one)
        return jumps is not None and ends_between(jumps, one, other)

    def shown_text(self, key: str, value: float | str, scale: Scale, digits: int) -> str:
        jumps = None if isinstance(value, str) or not 0 < value < np.inf else self.jumps_near(value)
        if jumps is None:
            return super().shown_text(key, value, scale, digits)
        return age_text(value, jumps, scale, digits)

    def at_age(self, age: float) -> str:
        """For a sentence: "at an age of 104 days", or "just before 90 days"."""
        text = self.say("age", age)
        return text if text.startswith("just") else f"at an age of {text}"

    def jump_notes(self, age: float) -> list[str]:
        """Why an age is "just before" another, if it is."""
        if self.lifetime is None or not is_just_before(age, self.lifetime):
            return []
        return [
            f"Replace {self.say('age', age)}, not at "
            "it: some lifetimes end exactly there, and would count as failures."
        ]
