"""How sampling error in the data carries through to the decision."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.errors import InputError, OverloadError
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.fits import EMPIRICAL, FitResult, empirical
from queuemodels.fitting.likelihood import Likelihood
from queuemodels.fitting.roles import ARRIVALS, Fits, apply_fits, family_for, filled_in
from queuemodels.scenario.core import Scenario, as_number, is_held
from queuemodels.solving import Solution, problem_of, solve
from queuemodels.support.fields import Array, Domain
from queuemodels.support.progress import Progress, silent
from queuemodels.support.text import round_up

if TYPE_CHECKING:
    import pandas as pd

REPLICATES = Domain(20, 2_000, integer=True)
_MOST_CANDIDATES = 200


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """Intervals are the middle 95% of the resamples that have an answer."""

    policy_shares: tuple[tuple[Mapping[str, Any], float], ...]  # of all resamples, likeliest first
    costs: Array  # the optimal cost of each resample that has one
    cost_interval: tuple[float, float] | None
    overload_chance: float  # that the policy for the data as they stand has no steady state
    least_regret_policy: Mapping[str, Any] | None
    expected_regret: float | None  # its mean extra cost over each resample's own optimum
    notes: tuple[str, ...]

    def to_frame(self) -> "pd.DataFrame":
        """How often each policy is optimal."""
        import pandas as pd

        return pd.DataFrame({**policy, "share": share} for policy, share in self.policy_shares)


def _resample(result: FitResult, family: str | None, rng: np.random.Generator) -> Distribution:
    assert result.sample is not None
    size = len(result.sample.time)
    drawn = result.sample.take(rng.integers(size, size=size))
    if not drawn.failed.any():
        raise InputError("It has no failure.")
    if family == EMPIRICAL:
        return empirical(drawn)
    return Likelihood(drawn).fit(result.distribution(family).family).distribution


def _resample_arrivals(result: FitResult, rng: np.random.Generator) -> Arrivals:
    seen = result.arrivals
    assert seen is not None
    return replace(
        seen,
        gaps=rng.choice(seen.gaps, len(seen.gaps)),
        sizes=rng.choice(seen.sizes, len(seen.sizes)),
    )


def bootstrap(
    scenario: Scenario,
    fits: Fits,
    families: Mapping[str, str] | None = None,
    replicates: int = 200,
    seed: int = 0,
    progress: Progress = silent,
) -> Uncertainty:
    """Resample the rows, refit the chosen families and solve again. Arguments as ``apply_fits``."""
    REPLICATES.check(replicates, "replicates")
    rng = np.random.default_rng(int(Domain(0, 1e15, integer=True).check(seed, "seed")))
    fitted = apply_fits(scenario, fits, families)
    try:
        today: Solution | None = solve(fitted)
    except OverloadError:
        today = None
    solved: list[Solution] = []
    overloaded, failures = 0, Counter[str]()
    for done in range(replicates):
        progress(0.9 * done / replicates)
        try:
            values: dict[str, Arrivals | Distribution] = {
                role: _resample_arrivals(result, rng)
                if role == ARRIVALS
                else _resample(result, family_for(scenario, role, families or {}), rng)
                for role, result in fits.items()
            }
            solved.append(solve(filled_in(fitted, values)))
        except OverloadError:
            overloaded += 1
        except InputError as error:
            failures[str(error).split(". ")[0].rstrip(".")] += 1
    notes = [f"{count} resamples have no answer. {why}." for why, count in failures.most_common(3)]
    if not solved:
        return Uncertainty((), np.zeros(0), None, overloaded / replicates, None, None, tuple(notes))
    costs = np.array([one.cost for one in solved])
    tried = [*([today] if today else []), *solved[:_MOST_CANDIDATES]]
    candidates = list({tuple(one.policy.values()): one.policy for one in tried}.values())
    stable, regret = _regrets(candidates, solved, progress)
    if today:
        overloaded += int((~stable[:, 0]).sum())
    # A policy that can overload, or break a limit, has no finite regret: avoid that first.
    misses = np.isnan(regret).sum(axis=0)
    means = np.nansum(regret, axis=0) / np.maximum(len(solved) - misses, 1)
    best = int(np.lexsort((means, misses))[0])
    if misses[best]:
        notes.append(
            f"Even the safest policy overloads or breaks a limit in {misses[best]} resamples."
        )
    low, high = np.quantile(costs, [0.025, 0.975]).tolist()
    shares = _policy_shares(solved, replicates)
    chance = overloaded / replicates
    return Uncertainty(
        shares,
        costs,
        (low, high),
        chance,
        candidates[best],
        max(float(means[best]), 0),
        tuple(notes),
    )


def _regrets(
    candidates: list[Mapping[str, Any]], solved: list[Solution], progress: Progress
) -> tuple[Array, Array]:
    """For each resample (rows) and candidate: whether it is stable, and its extra cost."""
    policy = {key: np.array([as_number(one[key]) for one in candidates]) for key in candidates[0]}
    stable, regret = [], []
    for done, best in enumerate(solved):
        progress(0.9 + 0.1 * done / len(solved))
        problem = problem_of(best.scenario)
        outcome = problem.outcome(policy)
        cost = outcome["cost"]
        stable.append(np.isfinite(cost))
        regret.append(np.where(problem.meets_limits(outcome), cost - best.cost, np.nan))
    return np.array(stable), np.array(regret)


def _policy_shares(
    solved: list[Solution], replicates: int
) -> tuple[tuple[Mapping[str, Any], float], ...]:
    """Grouped by the free whole-number decisions or, if there are none, by rounded values."""
    first = solved[0]
    free = [key for key in first.policy if not is_held(first.scenario, key)] or list(first.policy)
    keys = [key for key in free if isinstance(first.policy[key], int)] or free
    columns = [_rounded([one.policy[key] for one in solved]) for key in keys]
    counts = Counter(zip(*columns, strict=True))
    return tuple(
        (dict(zip(keys, policy, strict=True)), n / replicates) for policy, n in counts.most_common()
    )


def _rounded(values: list[Any]) -> list[Any]:
    """Real values in about ten equal, round steps, so that their shares can be compared."""
    real = [value for value in values if isinstance(value, float)]
    spread = np.ptp(np.quantile(real, [0.025, 0.975])) if real else 0
    if not spread:
        return values
    step = round_up(spread / 12)
    return [float(f"{round(x / step) * step:.12g}") if isinstance(x, float) else x for x in values]
