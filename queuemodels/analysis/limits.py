"""What better service costs."""

import numpy as np

from queuemodels.analysis.curves import try_solve
from queuemodels.analysis.sensitivity import benchmark_scenario
from queuemodels.solving import Solution, best_reachable, outcome_of, problem_of, solve_briefly
from queuemodels.support.progress import Progress, silent

_DEAREST = 3.0  # times the free optimum; beyond it the curve would show nothing else


def tightening_steps(
    solution: Solution, measure: str, lower_is_better: bool, progress: Progress = silent
) -> list[Solution]:
    """The cheapest policies as a limit on ``measure`` tightens. Other limits stay."""
    scenario = benchmark_scenario(solution).replace({f"limits.{measure}": None})
    found = [solve_briefly(scenario)]
    start = float(outcome_of(found[0])[measure])
    best = best_reachable(problem_of(scenario), measure, 1 if lower_is_better else -1)
    shares = np.linspace(0, 1 - 1e-9, 17)[1:]
    for share in shares:
        progress(share)
        bound = start + share * ((start if best is None else best) - start)
        reached = outcome_of(found[-1])[measure]
        if reached <= bound if lower_is_better else reached >= bound:
            continue
        limit = {"max" if lower_is_better else "min": bound}
        limited = try_solve(scenario, {f"limits.{measure}": limit})
        if limited is None or (limited.cost > _DEAREST * found[0].cost and len(found) > 2):
            break
        found.append(limited)
    return found
