"""The answer to a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from queuemodels.models.framework.problem import Outcome, Policy
from queuemodels.scenario.core import Scenario, as_number, model_of, units_of
from queuemodels.support.fields import Array, Domain

if TYPE_CHECKING:
    import pandas as pd

MAX_DISTRIBUTION = 1 << 21


@dataclass(frozen=True)
class Solution:
    """The cheapest policy of a scenario, with its cost and performance measures."""

    scenario: Scenario = field(repr=False)
    policy: Mapping[str, Any]
    cost: float
    cost_parts: Mapping[str, float]
    measures: Mapping[str, float]
    notes: tuple[str, ...] = ()
    optimality_gap: float | None = None

    def __str__(self) -> str:
        model, units = model_of(self.scenario), units_of(self.scenario)
        advice = model.advice(numeric_policy(self), units)
        return f"{advice} That costs {units.cost_rate(self.cost, model.cost_unit)}."

    def to_dict(self) -> dict[str, Any]:
        """What ``queuemodels solve --json`` prints."""
        gap = {} if self.optimality_gap is None else {"optimality_gap": self.optimality_gap}
        return {
            "policy": dict(self.policy),
            "cost": self.cost,
            "cost_parts": dict(self.cost_parts),
            "measures": dict(self.measures),
            "notes": list(self.notes),
            **gap,
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row for each decision, cost part and measure."""
        import pandas as pd

        return pd.DataFrame(solution_rows(self), columns=["group", "key", "label", "value", "unit"])

    def distribution(self, size: int | None = None, tail: float = 1e-9) -> Array:
        """P(n in the system) for n = 0, 1, …: ``size`` values, or all but ``tail`` of the total."""
        model = model_of(self.scenario)
        largest = model.largest_count(self.scenario.system) + 1
        count = int(min(2.5 * self.measures["mean_in_system"] + 32, MAX_DISTRIBUTION))
        if size is not None:
            count = int(Domain(1, MAX_DISTRIBUTION, integer=True).check(size, "size"))
        elif np.isfinite(largest):
            count = int(largest)
        with np.errstate(all="ignore"):
            state = outcome_of(self).state
            while True:
                found = np.maximum(state.probabilities(int(min(count, largest))), 0)
                if size or count >= min(largest, MAX_DISTRIBUTION) or found.sum() > 1 - tail:
                    return np.pad(found, (0, count - len(found)))
                count = min(4 * count, MAX_DISTRIBUTION)


def solution_rows(solution: Solution) -> list[tuple[str, str, str, Any, str]]:
    model, units = model_of(solution.scenario), units_of(solution.scenario)
    cost_unit = units(model.cost_unit)
    measures = [model.measure(key) for key in solution.measures]
    return [
        *(
            ("policy", d.key, d.name, solution.policy[d.key], units(d.unit))
            for d in model.decisions
        ),
        ("cost", "cost", "Total cost", solution.cost, cost_unit),
        *(("cost", c.key, c.label, solution.cost_parts[c.key], cost_unit) for c in model.costs),
        *(("measure", m.key, m.label, solution.measures[m.key], units(m.unit)) for m in measures),
    ]


def numeric_policy(solution: Solution) -> Policy:
    return {key: as_number(value) for key, value in solution.policy.items()}


def outcome_of(solution: Solution) -> Outcome:
    scenario = solution.scenario
    return Outcome(model_of(scenario), scenario.system, scenario.costs, numeric_policy(solution))
