"""From a scenario to its cheapest policy."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from queuemodels.errors import InfeasibleError, InputError
from queuemodels.models.framework.base import Found, Interval, Outcome, Policy, Problem
from queuemodels.scenario.core import Scenario, as_decision, as_number, model_of, units_of
from queuemodels.support.fields import Array, Domain
from queuemodels.support.text import money, percent, plain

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


def _ends(given: Any) -> Interval:
    if isinstance(given, Mapping):
        return as_number(given.get("min", -np.inf)), as_number(given.get("max", np.inf))
    return as_number(given), as_number(given)


def problem_of(scenario: Scenario) -> Problem:
    """The search that a scenario asks for."""
    model = model_of(scenario)
    chosen = {d.key: _ends(scenario.policy.get(d.key, {})) for d in model.decisions}
    defaults = model.default_ranges(scenario.system, chosen)
    ranges = {}
    for decision in model.decisions:
        (low, high), (usual_low, usual_high) = chosen[decision.key], defaults[decision.key]
        # A chosen end beyond the default range opens the other end as far as is valid.
        if low == -np.inf:
            low = usual_low if usual_low <= high else decision.domain.low
        if high == np.inf and not decision.may_be_never:
            high = usual_high if usual_high >= low else decision.domain.high
        ranges[decision.key] = (low, high)
    limits = {key: _ends(ends) for key, ends in scenario.limits.items()}
    capped = frozenset(key for key, (_, high) in chosen.items() if high < np.inf)
    return Problem(model, scenario.system, scenario.costs, ranges, limits, capped)


def search(problem: Problem) -> Found | None:
    """Check and solve a problem. Points without a steady state are NaN on the way, silently."""
    with np.errstate(all="ignore"):
        problem.model.check(problem)
        return problem.model.search(problem)


def solve(scenario: Scenario) -> Solution:
    """Find the cheapest policy over the decisions that are not held, within any limits.

    Raises ``InputError``, or its kinds ``OverloadError`` and ``InfeasibleError``.
    """
    problem = problem_of(scenario)
    model, found = problem.model, search(problem)
    with np.errstate(all="ignore"):
        if found is None:
            raise _no_policy(problem)
        outcome = problem.outcome(found.policy)
        parts = {key: float(value) for key, value in outcome.cost_parts().items()}
        measures = {key: float(outcome[key]) for key in [*model.state.measures(), *problem.limits]}
        if not np.isfinite([*parts.values(), *measures.values()]).all():
            raise _beyond_precision()
        cost = sum(parts.values())
        notes = [*model.notes(problem, found.policy), *_bound_notes(problem, found.policy)]
        notes += _limit_notes(problem, cost)
    policy = {d.key: as_decision(d, found.policy[d.key]) for d in model.decisions}
    return Solution(scenario, policy, cost, parts, measures, tuple(notes), found.gap)


def best_reachable(problem: Problem, key: str, sign: int) -> float | None:
    """The least (sign 1) or greatest (sign −1) value of a measure, within the problem's limits."""
    found = search(replace(problem, goal=key, sign=sign))
    with np.errstate(all="ignore"):
        return float(problem.outcome(found.policy)[key]) if found else None


def _beyond_precision() -> InputError:
    return InputError(
        "The rates and times in system differ too much in size to compute with. Check that they "
        "all use the same time unit."
    )


def _no_policy(problem: Problem) -> InputError:
    free = replace(problem, limits={})
    sentences, alone_fails = [], False
    for key, side, bound in problem.bounds():
        best = best_reachable(free, key, side)
        if best is None:
            break
        alone_fails |= side * (best - bound) > 0
        end, most = ("max", "lowest") if side > 0 else ("min", "highest")
        sentences.append(
            f"limits.{key}.{end} is {plain(bound, 6)}, and the {most} that can be reached is "
            f"{plain(best, 6)}."
        )
    if not sentences:
        return _beyond_precision()
    cause = "" if alone_fails else " together"
    return InfeasibleError(
        f"No policy meets the limits{cause}. {' '.join(sentences)} Relax a limit, or free a "
        "decision."
    )


def _bound_notes(problem: Problem, policy: Policy) -> list[str]:
    notes = []
    for decision in problem.model.decisions:
        value, (low, high) = policy[decision.key], problem.ranges[decision.key]
        if low == high or value not in (low, high) or np.isinf(value):
            continue
        end = "lower" if value == low else "upper"
        is_last = value == (decision.domain.low if value == low else decision.domain.high)
        advice = "It can go no further." if is_last else "A wider range may be cheaper."
        notes.append(
            f"{decision.name} is on the {end} bound of its search ({plain(value)}). {advice}"
        )
    return notes


def _limit_notes(problem: Problem, cost: float) -> list[str]:
    if not problem.limits or not any(map(problem.is_free, problem.ranges)):
        return []
    try:
        free = best_reachable(replace(problem, limits={}), "cost", 1)
    except InputError:
        return ["Without the limits there is no finite optimum."]
    if free is None or cost <= free * (1 + 1e-9):
        return ["The limits cost nothing: the cheapest policy already meets them."]
    share = f" ({percent(cost / free - 1)})" if free else ""
    return [f"The limits add {money(cost - free)}{share} to the free optimum of {money(free)}."]
