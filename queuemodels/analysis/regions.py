"""Which policy wins where, on a grid of inputs, as a few named regions."""

from typing import NamedTuple

import numpy as np

from queuemodels.analysis.axes import round_levels
from queuemodels.analysis.sweep_results import Sweep
from queuemodels.models.framework.inputs import Decision
from queuemodels.scenario.core import is_held, model_of
from queuemodels.scenario.scales import scale_of
from queuemodels.support.fields import Array

MOST_REGIONS = 8  # besides those of special policies
_FACTORS = (1, 2, 5, 10)


class Region(NamedTuple):
    name: str
    inside: Array
    is_special: bool = False


def special_wins(grid: Sweep) -> list[Region]:
    """Where each kind of policy such as "Always on" is best, unless it is held or is an axis."""
    return [
        Region(decision.special.label, wins, is_special=True)
        for decision in _searched(grid)
        if decision.special and (wins := grid.policy[decision.key] == decision.special.value).any()
    ]


def policy_regions(grid: Sweep, only: str = "") -> list[Region]:
    """By the whole-number decisions if few sets of them win; or else by ranges of one decision.

    ``only`` is the key of a decision to go by instead.
    """
    model = model_of(grid.scenario)
    decisions = [d for d in model.decisions if d.key == only] or _searched(grid)
    specials = [r for r in special_wins(grid) if any(_has(d, r) for d in decisions)]
    rest = np.isfinite(grid.cost) & ~np.any([region.inside for region in specials], axis=0)
    if not rest.any() or not decisions:
        return specials
    varying = [d for d in decisions if np.ptp(grid.policy[d.key][rest]) > 0]
    counts = [d for d in varying or decisions if d.domain.integer]
    if counts and (winners := _few_winners(grid, counts, rest)):
        return specials + winners
    candidates = counts or varying or decisions
    leading = max(candidates, key=lambda d: min(len(np.unique(grid.policy[d.key][rest])), 4))
    return specials + _ranges(grid, leading, rest)


def _few_winners(grid: Sweep, decisions: list[Decision], where: Array) -> list[Region]:
    """A region for each set of values that wins somewhere; none if there are too many to tell."""
    policies = np.stack([grid.policy[d.key] for d in decisions], axis=-1)
    winners = np.unique(policies[where], axis=0)
    if len(winners) > MOST_REGIONS:
        return []
    return [
        Region(
            ", ".join(_name(grid, d, x, x) for d, x in zip(decisions, winner, strict=True)),
            where & (policies == winner).all(axis=-1),
        )
        for winner in winners
    ]


def _has(decision: Decision, region: Region) -> bool:
    return decision.special is not None and decision.special.label == region.name


def _searched(grid: Sweep) -> list[Decision]:
    return [
        decision
        for decision in model_of(grid.scenario).decisions
        if f"policy.{decision.key}" not in grid.axes and not is_held(grid.scenario, decision.key)
    ]


def _ranges(grid: Sweep, decision: Decision, where: Array) -> list[Region]:
    values = grid.policy[decision.key]
    # A few extreme values would otherwise leave nearly all of the map in one range.
    factor = scale_of(grid.scenario, f"policy.{decision.key}").factor
    usual = factor * np.quantile(values[where], [0, 0.9])
    edges = round_levels(usual, MOST_REGIONS - 1, decision.domain.integer, _FACTORS) / factor
    classes, regions = np.searchsorted(edges, values, side="right"), []
    for number in np.unique(classes[where]):
        inside = where & (classes == number)
        low, high = values[inside].min(), values[inside].max()
        if not decision.domain.integer:
            low = edges[number - 1] if number else low
            high = edges[number] if number < len(edges) else high
        regions.append(Region(_name(grid, decision, low, high), inside))
    return regions


def _name(grid: Sweep, decision: Decision, low: float, high: float) -> str:
    model = model_of(grid.scenario)
    if low == high:
        return model.in_symbols(decision.key, float(low), digits=3)
    scale = scale_of(grid.scenario, f"policy.{decision.key}")
    unit = f" {scale.words()}" if scale.factor != 1 else ""
    return f"{decision.symbol} = {scale.number(low)}–{scale.number(high)}{unit}"
