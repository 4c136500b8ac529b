"""Larger moves for the search: many periods change at once, chosen by an integer programme.

Each small change to one period is scored alone. Taking those effects to add up, ``milp`` picks the
cheapest set that keeps the limits (sequential linear programming, in a trust region). The effects
do not quite add up, so the pick is scored exactly, and kept only if it holds and saves. If it
misses, the effects are measured again from there, and another set is picked.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from queuemodels.solving.day.programmes import Constraint, minimise
from queuemodels.solving.day.scoring import Score
from queuemodels.solving.day.search import ROUGHLY, Search
from queuemodels.solving.day.shifts import Patterns
from queuemodels.support.fields import Array

_SLACK_UNIT = 2e-4  # effects are rounded to this share of a limit
_UPDATES_AN_EFFECT = 500_000  # about what a programme costs, in the units of ``Effort``
_MOST_PICKS, _MOST_PICKS_OF_SHIFTS = 3, 8  # a whole shift is worth more tries
_TIE_BREAK = 0.01  # of a server's pay
_WORTH_SAVING = 1e-4
_WINDOW = 96  # the periods that may change at once


class Effects(NamedTuple):
    """What each of some changes does alone, in a column for each."""

    roster: Array
    slack: Array
    cost: Array


def exchange(search: Search, patterns: Patterns | None = None) -> None:
    """Improve the search's best. With ``patterns``, it stays a sum of those shifts."""
    count = len(search.stretch)
    steps = (-1, 1) if patterns is None else (-2, -1, 1, 2)
    for first in range(0, max(count - _WINDOW // 4, 1), 3 * _WINDOW // 4):
        changes = [(at, step) for at in range(count)[first : first + _WINDOW] for step in steps]
        while _exchange_once(search, changes, patterns):
            pass


def _exchange_once(
    search: Search, changes: list[tuple[int, int]], patterns: Patterns | None
) -> bool:
    known = search.best
    for _ in range(_MOST_PICKS if patterns is None else _MOST_PICKS_OF_SHIFTS):
        effects = _effects(search, known, changes)
        picked = _pick(search, known, effects, patterns) if len(effects.cost) else None
        if picked is None or not search.allows(roster := known.roster + effects.roster @ picked):
            return False
        known = search.tried(known, roster)
        if search.keep_if_better(known):
            return True
        if not len(known.missed):
            return False
    return False


def _effects(search: Search, known: Score, changes: list[tuple[int, int]]) -> Effects:
    rosters, slacks, costs = [], [], []
    for at, step in changes:
        roster = known.roster.copy()
        roster[at] += step
        if search.allows(roster):
            score = search.scorer.rescore(known, roster, ROUGHLY)
            rosters.append(roster - known.roster)
            slacks.append((score.slack - known.slack).ravel())
            costs.append(score.cost(search.overtime_price) - known.cost(search.overtime_price))
    return Effects(np.transpose(rosters), np.transpose(slacks), np.array(costs))


def _pick(
    search: Search, known: Score, effects: Effects, patterns: Patterns | None
) -> Array | None:
    """Which changes to make, as 0 or 1 for each; None if no set of them would save."""
    count, roster, slack = len(known.roster), known.roster, known.slack.ravel()
    in_units, spare = np.round(effects.slack / _SLACK_UNIT), np.floor(slack / _SLACK_UNIT)
    at_risk = spare + np.minimum(in_units, 0).sum(axis=1) < 0
    costs, unchanged = {"changes": effects.cost}, known.cost(search.overtime_price)
    constraints = [
        Constraint({"changes": effects.roster != 0}, high=1),
        Constraint({"changes": in_units[at_risk]}, low=-spare[at_risk]),
    ]
    if patterns is not None:
        # With the pay on the shifts, HiGHS sees that only a whole shift can be saved.
        pay = search.scorer.problem.costs["server"]
        costs = {
            "changes": effects.cost - pay * effects.roster.sum(axis=0),
            "shifts": pay * patterns.spans,
        }
        unchanged -= pay * roster.sum()
        constraints.append(patterns.add_up_to(roster, {"changes": effects.roster}))
    if search.roughness_price:
        same, edges = sparse.eye_array(count, format="csr"), count - (not search.stretch.repeats)
        rises = (same[np.roll(np.arange(count), -1)] - same)[:edges]
        costs["jumps"] = np.full(edges, search.roughness_price)
        for signed in rises, -rises:
            terms = {"jumps": sparse.eye_array(edges), "changes": -signed @ effects.roster}
            constraints.append(Constraint(terms, low=signed @ roster))
    search.scorer.effort.charge(_UPDATES_AN_EFFECT * (count + int(np.count_nonzero(in_units))))
    # The smaller the changes, the better their effects add up, so ties go to those.
    ties = _TIE_BREAK * search.scorer.problem.costs["server"] * (effects.roster**2).sum(axis=0)
    found = minimise(costs | {"changes": costs["changes"] + ties}, constraints)
    if found is None:
        return None
    predicted = unchanged + sum(costs[name] @ found[name] for name in costs)
    return (
        found["changes"]
        if predicted < search.objective(search.best) * (1 - _WORTH_SAVING)
        else None
    )
