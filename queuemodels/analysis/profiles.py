"""The optimum along one input, worked out coarsely first and as finely as is quick."""

import time

import numpy as np

from queuemodels.analysis.sweep_results import Sweep
from queuemodels.analysis.sweeps import sweep
from queuemodels.errors import InputError
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.solving import Solution, numeric_policy
from queuemodels.support.fields import Array
from queuemodels.support.progress import Progress, silent

_STEP_SECONDS = 0.05
_ENOUGH = ((26, 0.2), (5, 5.0))  # this many points will do, once they took this many seconds


class InputProfile:
    def __init__(self, scenario: Scenario, key: str, values: Array) -> None:
        self.scenario, self.key, self.values = scenario, key, values
        self.decisions = [decision.key for decision in model_of(scenario).decisions]
        self.known: dict[float, list[float]] = {}  # the cost, then each decision
        self.batch, self.seconds = 3, 0.0
        last = len(values) - 1
        # The ends, then the places with most factors of 2: each pass halves the gaps.
        self.order = sorted(range(last + 1), key=lambda i: (0 < i < last, -(i & -i)))

    @property
    def is_complete(self) -> bool:
        is_enough = any(len(self.known) >= n and self.seconds > cap for n, cap in _ENOUGH)
        return is_enough or not self._missing()

    @property
    def is_quick(self) -> bool:
        """Whether a few more steps would complete it."""
        return not self.known or 4 * self.batch > len(self._missing())

    def add(self, value: float, solution: Solution | None) -> None:
        """Keep an answer that was worked out for another purpose."""
        if self.values[0] <= value <= self.values[-1]:
            row = [solution.cost, *numeric_policy(solution).values()] if solution else None
            self.known[value] = row or self._no_answer()

    def refine(self, progress: Progress = silent) -> None:
        """Solve as many more points as take about a twentieth of a second."""
        values, started = sorted(self._missing()[: self.batch]), time.thread_time()
        if not values:
            return
        try:
            grid = sweep(self.scenario, {self.key: values}, (), progress)
            rows = np.column_stack([grid.cost, *grid.policy.values()]).tolist()
        except InputError:
            rows = [self._no_answer() for _ in values]
        self.known.update(zip(values, rows, strict=True))
        took = max(time.thread_time() - started, 1e-3)
        self.seconds += took
        self.batch = max(int(len(values) * _STEP_SECONDS / took), 2)

    def filled(self) -> Sweep:
        while not self.is_complete:
            self.refine()
        return self.result()

    def result(self) -> Sweep:
        values = sorted(self.known)
        cost, *policy = np.array([self.known[value] for value in values], float).T
        decisions = dict(zip(self.decisions, policy, strict=True))
        return Sweep(self.scenario, {self.key: np.array(values)}, cost, decisions, {})

    def _missing(self) -> list[float]:
        return [value for value in self.values[self.order].tolist() if value not in self.known]

    def _no_answer(self) -> list[float]:
        return [np.nan] * (1 + len(self.decisions))
