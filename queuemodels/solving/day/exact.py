"""One stretch of a day as it unfolds: its roster's true measures, or a roster for it.

Importing this imports Numba. Each function raises ``Exhausted`` if it has no answer in the effort
allowed.
"""

from contextlib import suppress

import numpy as np

from queuemodels.models.framework.base import Problem
from queuemodels.scenario.core import Scenario
from queuemodels.solving.day import refusals
from queuemodels.solving.day.effort import Effort, Exhausted
from queuemodels.solving.day.exchanges import exchange
from queuemodels.solving.day.results import Period
from queuemodels.solving.day.scoring import Scorer
from queuemodels.solving.day.search import Search, Unmendable
from queuemodels.solving.day.shifts import Patterns
from queuemodels.solving.day.steady import measure_keys
from queuemodels.solving.day.stretches import Stretch
from queuemodels.support.fields import Array

_FEW_ENOUGH_TO_EXCHANGE = 250  # servers a period; above that, exchanges save under 0.1%


def score(
    scenario: Scenario, problem: Problem, stretch: Stretch, roster: Array, effort: Effort
) -> tuple[list[Period], float]:
    """The periods, and the overtime after the closing."""
    scorer = Scorer(problem, stretch, effort, brief=False)
    if not scorer.surely_keeps_up(roster):
        served = scorer.most_served(roster)
        if served <= stretch.arrival_rates.sum() * stretch.period * (1 + 1e-6):
            raise refusals.endless_backlog(scenario, stretch, served)
    scored, keys, periods = scorer.score(roster), measure_keys(problem), []
    for at, period in enumerate(scored.periods):
        found = period.measures | scorer.percentiles(scored, at)
        rate, policy = float(stretch.arrival_rates[at]), {"servers": int(roster[at])}
        periods.append(Period(rate, policy, period.cost, {key: found[key] for key in keys}))
    return periods, scored.periods[-1].overtime


def plan(
    scenario: Scenario, problem: Problem, stretch: Stretch, start: Array, effort: Effort
) -> tuple[Array, bool]:
    """The cheapest roster found from ``start``, and whether the search was cut short."""
    search = Search(problem, stretch, effort)
    roster = np.clip(start, search.fewest, search.most).astype(int)
    while not search.allows(roster):
        if roster.min() == search.most:
            served = search.most * stretch.service_rates.sum() * stretch.period
            raise refusals.endless_backlog(scenario, stretch, served)
        roster = np.minimum(roster + 1, search.most)
    try:
        search.keep_if_better(search.mended(search.scorer.score(roster)))
        was_cut_short = not _improved(search)
        return search.confirmed(), was_cut_short
    except Unmendable as stuck:
        key = search.scorer.bounds[int(np.argmin(stuck.score.slack[stuck.at]))][0]
        raise refusals.no_roster(scenario, stretch.periods[stuck.at], key) from None


def _improved(search: Search) -> bool:
    """Whether the search ran to its end."""
    problem = search.scorer.problem
    try:
        # With neither limits nor a price on service, it would only starve the queue.
        if problem.limits or search.more_can_save:
            search.descend()
        if problem.limits and search.best.roster.mean() < _FEW_ENOUGH_TO_EXCHANGE:
            exchange(search)
    except Exhausted:
        return False
    return True


def cheaper_in_shifts(
    problem: Problem, stretch: Stretch, covered: Array, patterns: Patterns, effort: Effort
) -> Array:
    """A surplus in one period lets its neighbours do with fewer, which a covering cannot see."""
    search = Search(problem, stretch, effort)
    with suppress(Exhausted):
        if search.keep_if_better(search.scorer.score(covered)):
            exchange(search, patterns)
    with suppress(Exhausted, Unmendable):
        if search.has_best and np.array_equal(search.confirmed(), search.best.roster):
            return search.best.roster
    return covered
