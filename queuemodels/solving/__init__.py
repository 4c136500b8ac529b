"""From a scenario to its cheapest policy."""

from queuemodels.solving.problems import best_reachable, problem_of, search
from queuemodels.solving.solution import Solution, numeric_policy, outcome_of, solution_rows
from queuemodels.solving.solver import as_scenario, as_solution, solve, solve_briefly

__all__ = [
    "Solution",
    "as_scenario",
    "as_solution",
    "best_reachable",
    "numeric_policy",
    "outcome_of",
    "problem_of",
    "search",
    "solution_rows",
    "solve",
    "solve_briefly",
]
