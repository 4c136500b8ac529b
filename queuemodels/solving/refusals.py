"""Why a scenario has no answer, and what would give it one."""

import math
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from queuemodels.errors import InfeasibleError, InputError, Offer
from queuemodels.models.framework.base import Problem
from queuemodels.scenario.core import Scenario
from queuemodels.scenario.options import options, with_option
from queuemodels.scenario.scales import scale_of
from queuemodels.solving.problems import best_reachable, problem_of, search

_DIGITS = 6


def beyond_precision() -> InputError:
    return InputError(
        "The rates and times in system differ too much in size to compute with. Check that they "
        "all use the same time unit."
    )


def no_policy(scenario: Scenario, problem: Problem) -> InputError:
    """The error for a search that found nothing."""
    free = replace(problem, limits={})
    sentences, relaxed = [], {}
    for key, side, bound in problem.bounds():
        # The highest value of a measure that is slow to compute lies far out, and helps nobody.
        measure = problem.model.measure(key)
        family, scale = measure.family, scale_of(scenario, key, bound)
        limit = scale.text(bound, _DIGITS)
        alone = replace(problem, limits={key: (bound, math.inf)})
        if side < 0 and family and family.excess and len(problem.bounds()) > 1 and search(alone):
            sentences.append(f"limits.{key}.min is {limit}, and can be met alone.")
            continue
        best = best_reachable(free, key, side)
        if best is None:
            continue
        end, most = ("max", "lowest") if side > 0 else ("min", "highest")
        reachable = scale.stored(_rounded_outwards(scale.shown(best), side))
        if side * (best - bound) > 0:
            relaxed[f"limits.{key}"] = {end: reachable}
        sentences.append(
            f"limits.{key}.{end} is {limit}, and the {most} that can be reached "
            f"is {scale.text(reachable, _DIGITS)}."
        )
    if not sentences:
        return beyond_precision()
    offers = _options_that_help(scenario, problem)
    keys = " or ".join(key for offer in offers for key in offer.changes)
    wider = f" Or give {keys}, which allows a policy that meets them." if offers else ""
    if len(problem.limits) == len(relaxed) == 1:
        offers.append(Offer("Relax the limit to what can be reached", relaxed))
    cause = "" if relaxed else " together"
    return InfeasibleError(
        f"No policy meets the limits{cause}. {' '.join(sentences)} Relax a limit, or free a "
        f"decision.{wider}",
        offers=offers,
    )


def _rounded_outwards(value: float, side: int) -> float:
    """Rounded so that, typed back in as the limit, it can be met."""
    context = Context(_DIGITS, rounding=ROUND_CEILING if side > 0 else ROUND_FLOOR)
    return float(context.create_decimal(Decimal(f"{value:.13g}")))


def _options_that_help(scenario: Scenario, problem: Problem) -> list[Offer]:
    """The optional inputs that each add policies, among them one that meets the limits."""
    offers = []
    for option in options(scenario):
        if option.is_on:
            continue
        try:
            wider = problem_of(with_option(scenario, option.key, on=True))
            if wider.model.decisions != problem.model.decisions and search(_added(wider, problem)):
                offers.append(Offer(option.label, {option.key: option.value}))
        except InputError:
            continue
    return offers


def _added(wider: Problem, failed: Problem) -> Problem:
    """Where an option adds only a special value, such as N = 0, the rest need not fail again."""
    for decision in wider.model.decisions:
        if decision.special and decision.key in failed.ranges:
            value, (low, _) = decision.special.value, failed.ranges[decision.key]
            if wider.ranges[decision.key][0] == value < low:
                return wider.narrowed(**{decision.key: (value, value)})
    return wider
