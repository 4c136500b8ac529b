"""Covering a roster with shifts, by integer programming.

The programmes say by how much the number on duty changes at each period, not what it is. That gives
two coefficients a shift, however long it is. Tests compare the result with a plain covering.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from queuemodels.solving.day.programmes import Constraint, minimise
from queuemodels.solving.day.stretches import Stretch
from queuemodels.support.fields import Array


class Patterns:
    """Every shift that fits in a stretch, by its first period and its number of periods."""

    def __init__(self, stretch: Stretch, lengths: Sequence[float]) -> None:
        count = len(stretch)
        spans = sorted({round(length / stretch.period) for length in lengths})
        self.shifts = [
            (first, span)
            for first in range(count)
            for span in spans
            if span <= (count if stretch.repeats else count - first)
        ]
        self.spans = np.array([span for _, span in self.shifts], int)
        self._differences = sparse.eye_array(count) - sparse.eye_array(count, k=-1)
        self._comings = sparse.lil_array((count, len(self.shifts)), dtype=int)
        for column, (first, span) in enumerate(self.shifts):
            self._comings[first, column] = 1
            if first + span > count:  # it is still on duty when the day starts again
                self._comings[0, column] = 1
            if first + span != count:
                self._comings[(first + span) % count, column] -= 1

    def add_up_to(self, roster: Array, additions: Mapping[str, Any]) -> Constraint:
        """The group "shifts" has on duty the ``roster``, plus what other groups add to it."""
        terms = {name: -self._differences @ matrix for name, matrix in additions.items()}
        changes = self._differences @ roster
        return Constraint({"shifts": self._comings, **terms}, changes, changes)

    def cover(self, needed: Array, most: float) -> Array | None:
        """The roster of fewest hours with at least those ``needed``, and at most ``most``.

        Of those that tie, it is the one whose greatest surplus is least.
        """
        count, same = len(needed), sparse.eye_array(len(needed))
        costs = {"shifts": 0 * self.spans, "surplus": np.ones(count)}
        covers = [
            self.add_up_to(needed, {"surplus": same}),
            Constraint({"surplus": same}, high=most - needed),
        ]
        found = minimise(costs, covers)
        if found is None:
            return None
        ties = [
            Constraint({"surplus": np.ones((1, count))}, high=found["surplus"].sum()),
            Constraint({"surplus": same, "greatest": -np.ones((count, 1))}, high=0),
        ]
        costs |= {"surplus": np.zeros(count), "greatest": np.ones(1)}
        return needed + (minimise(costs, covers + ties) or found)["surplus"]

    def counts(self, roster: Array) -> Array | None:
        """How many of each shift make up exactly this roster, with the fewest people."""
        found = minimise({"shifts": np.ones(len(self.shifts))}, [self.add_up_to(roster, {})])
        return None if found is None else found["shifts"]
