"""Which two policies to watch side by side."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from queuemodels.errors import InfeasibleError, InputError, OverloadError
from queuemodels.models.framework.outcome import Policy
from queuemodels.models.framework.state import Values
from queuemodels.scenario.core import Scenario, holding, is_held, model_of
from queuemodels.scenario.stored import as_number
from queuemodels.simulation.framework.base import Simulator
from queuemodels.simulation.framework.runs import simulator_class
from queuemodels.solving import Solution, problem_of, solve, solve_briefly


class Lane(NamedTuple):
    label: str
    policy: Policy
    cost: float  # exact; ∞ where the system is overloaded
    breaks_limits: bool


def lanes_of(scenario: Scenario, answer: Solution) -> list[Lane]:
    """The optimum, then the held policy or else the obvious rival, if there is one.

    Where the scenario is overloaded, ``answer`` is that of the nearest one that is not.
    """
    held = {key: value for key, value in scenario.policy.items() if is_held(scenario, key)}
    free = scenario.replace({f"policy.{key}": None for key in held})
    if answer.scenario != scenario:
        # A held policy can be watched even if it breaks the limits.
        watchable = (OverloadError, InfeasibleError) if held else (OverloadError,)
        with suppress(*watchable):
            answer = solve(scenario)
    own = _lane(scenario, "Your policy" if held else "Overloaded", {**answer.policy, **held})
    try:
        best = answer if answer.scenario == free else solve(free)
    except InputError:
        return [own, *_first_rival(free, own, None)]
    optimum = _lane(scenario, "Optimum", best.policy)
    if _differ(own, optimum):
        return [optimum, own]
    return [optimum, *_first_rival(free, optimum, best)]


def new_simulator(scenario: Scenario, lane: Lane, seed: int) -> Simulator:
    """With the same seed, every lane meets the same arrivals or lifetimes."""
    rng, arrivals = np.random.default_rng(seed).spawn(2)
    simulator = simulator_class(scenario)(problem_of(scenario).system, lane.policy, rng, arrivals)
    simulator.run(0)
    simulator.start_new()
    return simulator


def _lane(scenario: Scenario, label: str, policy: Values) -> Lane:
    numbers = {key: as_number(value) for key, value in policy.items()}
    problem = problem_of(scenario)
    outcome = problem.outcome(numbers)
    cost, meets_limits = float(outcome["cost"]), problem.meets_limits(outcome)
    return Lane(label, numbers, math.inf if math.isnan(cost) else cost, not meets_limits)


def _differ(one: Lane, other: Lane) -> bool:
    return not np.allclose(
        list(one.policy.values()), [other.policy[key] for key in one.policy], rtol=1e-4, atol=0
    )


def _first_rival(free: Scenario, first: Lane, best: Solution | None) -> list[Lane]:
    for label, policy, claimed_cost in _candidates(free, first, best):
        with suppress(InputError):
            scenario = holding(free, policy)
            whole = solve_briefly(scenario).policy if best else {**first.policy, **policy}
            rival = _lane(free, label, whole)
            # An alternative that is priced otherwise assumes other inputs, such as another rule.
            is_as_priced = claimed_cost is None or math.isclose(rival.cost, claimed_cost)
            if is_as_priced and _differ(rival, first):
                new_simulator(free, rival, seed=0)
                return [rival]
    return []


def _candidates(
    free: Scenario, first: Lane, best: Solution | None
) -> Iterator[tuple[str, Values, float | None]]:
    model = model_of(free)
    for other in best.alternatives if best else ():
        yield other.label, other.policy, other.cost
    for label, policy in model.watch.rivals(free.system).items():
        yield label, policy, None
    decision = model.decisions[0]
    doubled = {decision.key: 2 * first.policy[decision.key]}
    yield f"Twice the {decision.label.lower()}", doubled, None
