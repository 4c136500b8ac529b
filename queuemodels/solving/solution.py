"""The answer to a scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from queuemodels.errors import InputError, Offer
from queuemodels.models.framework.base import Alternative
from queuemodels.models.framework.outcome import Outcome, Policy
from queuemodels.models.framework.state import CountedState
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.scenario.stored import as_number
from queuemodels.solving.day import wording
from queuemodels.solving.day.results import DayPlan, Period
from queuemodels.solving.day.tables import stored_columns
from queuemodels.solving.problems import problem_of
from queuemodels.solving.sentences import answer_text
from queuemodels.solving.tolerances import rounded_policy
from queuemodels.support.arguments import check_type
from queuemodels.support.fields import Array, Domain

if TYPE_CHECKING:
    import pandas as pd

MAX_DISTRIBUTION = 1 << 21


@dataclass(frozen=True)
class Solution:
    """The cheapest policy of a scenario. ``api.results.Solution`` describes each field."""

    scenario: Scenario
    policy: Mapping[str, Any]
    cost: float
    cost_parts: Mapping[str, float]
    measures: Mapping[str, float]
    notes: tuple[str, ...] = ()
    optimality_gap: float | None = None
    alternatives: tuple[Alternative, ...] = ()
    day: tuple[Period, ...] = ()
    day_plan: DayPlan | None = None

    @property
    def offers(self) -> tuple[Offer, ...]:
        """Changes to the scenario that its notes suggest."""
        if self.day_plan:
            return wording.offers(self.scenario, self.day_plan)
        return tuple(other.offer for other in self.alternatives if other.offer)

    def measure(self, key: str) -> float:
        """Any measure, numbered ones such as ``"wait_p95"`` too; NaN if it has no value here."""
        check_type(key, str, "key", "a measure's name")
        if key == "cost":
            return self.cost
        if key in self.measures:
            return self.measures[key]
        value = float(outcome_of(self)[model_of(self.scenario).measure(key).key])
        return value if np.isfinite(value) else np.nan

    def __str__(self) -> str:
        if self.day_plan:
            return wording.sentence(self.scenario, self.day_plan)
        problem = problem_of(self.scenario)
        return answer_text(problem, self._rounded, self.cost, self.alternatives)

    @cached_property
    def _rounded(self) -> Policy:
        return rounded_policy(problem_of(self.scenario), numeric_policy(self))

    def to_dict(self) -> dict[str, Any]:
        """What ``queuemodels solve --json`` prints."""
        gap = {} if self.optimality_gap is None else {"optimality_gap": self.optimality_gap}
        rivals = [
            {
                "key": other.key,
                "policy": dict(other.policy),
                "cost": other.cost if np.isfinite(other.cost) else None,
                "meets_limits": other.meets_limits,
            }
            for other in self.alternatives
            if other.compared_as
        ]
        return {
            "policy": dict(self.policy),
            "cost": self.cost,
            "cost_parts": dict(self.cost_parts),
            "measures": dict(self.measures),
            "notes": list(self.notes),
            **gap,
            **({"alternatives": rivals} if rivals else {}),
            **(self.day_plan.to_dict() if self.day_plan else {}),
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row for each decision, cost part and measure."""
        import pandas as pd

        return pd.DataFrame(solution_rows(self), columns=["group", "key", "label", "value", "unit"])

    def day_frame(self) -> "pd.DataFrame":
        """The day's plan, with one row for each period."""
        import pandas as pd

        if not self.day:
            raise InputError(
                "The scenario has no day. Give it one, as in preset('staffing', 'day')."
            )
        return pd.DataFrame(stored_columns(self.scenario, self.day))

    def distribution(self, size: int | None = None, tail: float = 1e-9) -> Array:
        """P(n in the system) for n = 0, 1, …: ``size`` values, or all but ``tail`` of the total."""
        model = model_of(self.scenario)
        if not issubclass(model.state, CountedState):
            raise InputError(f"The {model.key} model has no queue, so no number in the system.")
        Domain(0, 1).check(tail, "tail")
        largest = model.largest_count(self.scenario.system) + 1
        count = int(min(2.5 * self.measures["mean_in_system"] + 32, MAX_DISTRIBUTION))
        if size is not None:
            count = int(Domain(1, MAX_DISTRIBUTION, integer=True).check(size, "size"))
        elif np.isfinite(largest):
            count = int(largest)
        with np.errstate(all="ignore"):
            state = cast(CountedState, outcome_of(self).state)
            while True:
                found = np.maximum(state.probabilities(int(min(count, largest))), 0)
                if size or count >= min(largest, MAX_DISTRIBUTION) or found.sum() > 1 - tail:
                    return np.pad(found, (0, count - len(found)))
                count = min(4 * count, MAX_DISTRIBUTION)


def solution_rows(solution: Solution) -> list[tuple[str, str, str, Any, str]]:
    model, units = model_of(solution.scenario), units_of(solution.scenario)
    cost_dimension = units(model.cost_dimension)
    measures = [model.measure(key) for key in solution.measures]
    return [
        *(
            ("policy", d.key, d.name, solution.policy[d.key], units(d.dimension))
            for d in model.decisions
        ),
        ("cost", "cost", "Total cost", solution.cost, cost_dimension),
        *(
            ("cost", c.key, c.label, solution.cost_parts[c.key], cost_dimension)
            for c in model.costs
        ),
        *(
            ("measure", m.key, m.label, solution.measures[m.key], units(m.dimension))
            for m in measures
        ),
    ]


def numeric_policy(solution: Solution) -> Policy:
    return {key: as_number(value) for key, value in solution.policy.items()}


def policy_to_follow(solution: Solution) -> Policy:
    """As the answer's sentence has it: rounded, but within the limits."""
    return solution._rounded


def outcome_of(solution: Solution) -> Outcome:
    scenario = solution.scenario
    return Outcome(model_of(scenario), scenario.system, scenario.costs, numeric_policy(solution))
