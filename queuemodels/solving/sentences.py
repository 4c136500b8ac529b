"""An answer in a few sentences: what to do, what it costs, and how exactly to follow it."""

import math
from collections.abc import Iterable

from queuemodels.models.framework.base import Alternative, Model, Problem
from queuemodels.models.framework.outcome import Policy
from queuemodels.solving.tolerances import near_optimal_range


def answer_text(
    problem: Problem, rounded: Policy, cost: float, alternatives: Iterable[Alternative]
) -> str:
    model, say = problem.model, problem.model.units.words
    rival = next((other for other in alternatives if other.compared_as), None)
    against = f", {_against(model, cost, rival)}" if rival else ""
    sentences = (
        say(model.advice(rounded)),
        model.cost_caveat(problem, rounded) or f"That costs {model.say_cost(cost)}{against}.",
        _range_text(problem, rounded, cost),
    )
    return " ".join(filter(None, sentences))


def _against(model: Model, cost: float, other: Alternative) -> str:
    rival = model.units.words(other.compared_as)
    if not math.isfinite(other.cost):
        return f"while the cost of {rival} has no bound"
    difference = model.units.difference(cost, other.cost, model.cost_dimension)
    if difference == "the same":
        return f"the same as {rival}"
    words = f"{difference} than {rival}"
    return words if other.meets_limits else f"{words}, which would break the limits"


def _range_text(problem: Problem, policy: Policy, cost: float) -> str:
    """For the first decision that was optimised."""
    model = problem.model
    decision = next((d for d in model.decisions if problem.is_free(d.key)), None)
    ends = decision and cost and near_optimal_range(problem, policy, decision, cost)
    if not decision or not ends:
        return ""
    scale = model.scale(decision.key, policy[decision.key])
    low, high = (model.exact_text(decision.key, x, scale) for x in sorted(ends, key=scale.shown))
    is_plain_which = sum(d.dimension == decision.dimension for d in model.decisions) == 1
    subject = "Anything" if is_plain_which else f"Any {decision.in_sentence}"
    if math.isinf(ends[1]):
        return f"{subject} from {low} {scale.words(low)} up, or never, is within 1%."
    return f"{subject} from {low} to {f'{high} {scale.words(high)}'.strip()} is within 1%."
