"""The replacement of one part, beside relife."""

import itertools
from collections.abc import Callable

import numpy as np

import queuemodels as qm
from benchmarks.timing import ms, row, seconds

_REPEATS = 41


def _new_shapes(scenario: qm.Scenario) -> Callable[[], qm.Solution]:
    """A solve that meets a lifetime of another shape each time, so that no table is reused."""
    shape = scenario.system["lifetime"].shape
    ready = [
        scenario.replace({"system.lifetime.shape": shape * (1 + step)})
        for step in np.random.default_rng().uniform(0, 1e-3, _REPEATS + 1)
    ]
    scenarios = itertools.cycle(ready)
    return lambda: qm.solve(next(scenarios))


def discounted_age() -> None:
    from relife.lifetime_models import Weibull
    from relife.policies import AgeReplacementPolicy

    scenario = qm.preset("part_replacement", "transformer")
    life, costs = scenario.system["lifetime"], scenario.costs

    def peer() -> float:
        policy = AgeReplacementPolicy(Weibull(life.shape, 1 / life.scale))
        return policy.compute_optimal_ar(
            cf=costs["failure"],
            cp=costs["planned"],
            discounting_rate=scenario.system["discount_rate"],
        )

    np.testing.assert_allclose(qm.solve(scenario).policy["age"], peer(), rtol=1e-4)
    theirs = seconds(peer, _REPEATS)
    for label, solve in (
        ("a new shape of lifetime", _new_shapes(scenario)),
        ("a shape already met", lambda: qm.solve(scenario)),
    ):
        mine = seconds(solve, _REPEATS)
        row(
            f"Discounted age, with the best calendar rule too: {label}",
            ms(mine),
            f"relife, age alone, {ms(theirs)}",
            f"{theirs / mine:.2f}× its speed",
        )


def other_rules() -> None:
    bearing = qm.preset("part_replacement")
    for rule in ("block", "minimal_repair"):
        solve = _new_shapes(bearing.replace({"system.rule": rule}))
        row(f"Rule `{rule}`, a new shape of lifetime", ms(seconds(solve, _REPEATS)), "", "")
    vary = {
        "costs.failure": np.linspace(4000, 20_000, 50),
        "system.lifetime.shape": np.linspace(2, 5, 50),
    }
    by_calendar = bearing.replace({"system.rule": "block"})
    took = seconds(lambda: qm.sweep(by_calendar, vary), 3)
    row("Rule `block`, 50×50 optima over price and shape", ms(took), "", "")


def main() -> None:
    row("Case", "Time", "Peer", "Ratio")
    discounted_age()
    other_rules()
