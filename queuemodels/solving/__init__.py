"""From a scenario to its cheapest policy."""

from queuemodels.solving.solver import (
    Solution,
    best_reachable,
    numeric_policy,
    outcome_of,
    problem_of,
    search,
    solution_rows,
    solve,
)

__all__ = [
    "Solution",
    "best_reachable",
    "numeric_policy",
    "outcome_of",
    "problem_of",
    "search",
    "solution_rows",
    "solve",
]
