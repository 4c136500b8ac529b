"""The bootstrap: resampling the records, refitting them and solving again."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.errors import InputError, OverloadError
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.likelihood import Likelihood
from queuemodels.fitting.results import EMPIRICAL, FitResult
from queuemodels.fitting.roles import (
    ARRIVALS,
    Fits,
    apply_fits,
    arrivals_for,
    durations_for,
    family_for,
    filled_in,
)
from queuemodels.fitting.survival import empirical
from queuemodels.fitting.uncertainty import Uncertainty
from queuemodels.models.framework.base import Model
from queuemodels.quantities.rounding import plain, round_up
from queuemodels.scenario.core import Scenario, is_held, model_of
from queuemodels.scenario.stored import as_number
from queuemodels.solving import Solution, problem_of, solve_briefly
from queuemodels.support.arguments import generator_from
from queuemodels.support.fields import Array, Domain
from queuemodels.support.progress import Progress, silent

REPLICATES = Domain(20, 2_000, integer=True)
_MOST_CANDIDATES = 200
_FEW_ASSETS = 5


def _has_many_assets(result: FitResult) -> bool:
    """One asset's failures are not independent, so it is drawn whole if there are enough."""
    return bool(result.history and result.history.assets >= _FEW_ASSETS)


def _resample(result: FitResult, family: str | None, rng: np.random.Generator) -> Distribution:
    assert result.sample is not None
    if _has_many_assets(result):
        assert result.history is not None
        drawn = result.sample.resampled_by(result.history.asset, rng)
    else:
        drawn = result.sample.resampled(rng)
    if not drawn.failed.any():
        raise InputError("It has no failure.")
    if family == EMPIRICAL:
        return empirical(drawn)
    return Likelihood(drawn).distribution(result.distribution(family).family)


def bootstrap(
    scenario: Scenario,
    fits: Fits,
    families: Mapping[str, str] | None = None,
    replicates: int = 200,
    seed: int | np.random.Generator = 0,
    progress: Progress = silent,
) -> Uncertainty:
    """Resample the records, refit the chosen families and solve again.

    Parameters
    ----------
    scenario, fits, families
        As for ``apply_fits``.
    replicates : int
        How many resamples, from 20 to 2,000.
    seed : int or numpy.random.Generator
        The same seed gives the same result.
    progress : callable
        Called now and then with the share done.

    Examples
    --------
    >>> service = qm.fit(np.random.default_rng(1).exponential(1, 5000))
    >>> spread = qm.bootstrap(qm.preset("startup"), {"service": service}, replicates=20, seed=1)
    >>> spread.least_regret_policy
    {'N': 9}
    """
    replicates, rng = int(REPLICATES.check(replicates, "replicates")), generator_from(seed)
    fitted = apply_fits(scenario, fits, families)
    steady = fitted.replace({"day": None})
    try:
        today: Solution | None = solve_briefly(steady)
    except OverloadError:
        today = None

    def refitted(role: str) -> Arrivals | Distribution:
        if role == ARRIVALS:
            return arrivals_for(fitted, fits[role]).resampled(rng)
        family = family_for(scenario, role, families or {})
        return _resample(durations_for(role, fits[role]), family, rng)

    solved: list[Solution] = []
    overloaded, failures = 0, Counter[str]()
    for done in range(replicates):
        progress(0.9 * done / replicates)
        try:
            values = {role: refitted(role) for role in fits}
            solved.append(solve_briefly(filled_in(steady, values)))
        except OverloadError:
            overloaded += 1
        except InputError as error:
            failures[str(error).split(". ")[0].rstrip(".")] += 1
    notes = [f"{count} resamples have no answer. {why}." for why, count in failures.most_common(3)]
    notes += _cautions(fitted, fits)
    if not solved:
        chance = overloaded / replicates
        return Uncertainty((), np.zeros(0), None, chance, None, None, tuple(notes), fitted)
    costs = np.array([one.cost for one in solved])
    tried = [*([today] if today else []), *solved[:_MOST_CANDIDATES]]
    candidates = list({tuple(one.policy.values()): one.policy for one in tried}.values())
    stable, regret = _regrets(candidates, solved, progress)
    if today:
        overloaded += int((~stable[:, 0]).sum())
    best, mean_regret, misses = _least_regret(regret)
    if misses:
        notes.append(f"Even the safest policy overloads or breaks a limit in {misses} resamples.")
    low, high = np.quantile(costs, [0.025, 0.975]).tolist()
    shares = _policy_shares(model_of(fitted), solved, replicates)
    chance = overloaded / replicates
    return Uncertainty(
        shares, costs, (low, high), chance, candidates[best], mean_regret, tuple(notes), fitted
    )


def _cautions(fitted: Scenario, fits: Fits) -> list[str]:
    """What the resampling leaves out."""
    notes = []
    if any(result.history and not _has_many_assets(result) for result in fits.values()):
        notes.append(
            f"With under {_FEW_ASSETS} assets, their failures were resampled one by one, which "
            "leaves out how assets differ."
        )
    if fitted.day:
        rate = "busiest period" if ARRIVALS in fits else "steady arrival rate"
        notes.append(f"This is for the {rate} alone, not for the whole day.")
    return notes


def _least_regret(regret: Array) -> tuple[int, float, int]:
    """The best column, its mean regret, and in how many resamples it has none.

    A policy that overloads, or breaks a limit, has no finite regret: that is avoided first.
    """
    misses = np.isnan(regret).sum(axis=0)
    means = np.nansum(regret, axis=0) / np.maximum(len(regret) - misses, 1)
    best = int(np.lexsort((means, misses))[0])
    return best, max(float(means[best]), 0), int(misses[best])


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
        # The same policy's cost can differ in its last digit, by the order of adding its parts.
        extra = np.where(np.isclose(cost, best.cost, rtol=1e-12, atol=0), 0, cost - best.cost)
        regret.append(np.where(problem.meets_limits(outcome), extra, np.nan))
    return np.array(stable), np.array(regret)


def _policy_shares(
    model: Model, solved: list[Solution], replicates: int
) -> tuple[tuple[Mapping[str, Any], float], ...]:
    """Grouped by the free whole-number decisions or, if there are none, by rounded values."""
    first = solved[0]
    free = [key for key in first.policy if not is_held(first.scenario, key)] or list(first.policy)
    keys = [key for key in free if isinstance(first.policy[key], int)] or free
    columns = [_grouped(model, key, [one.policy[key] for one in solved]) for key in keys]
    counts = Counter(zip(*columns, strict=True))
    return tuple(
        (dict(zip(keys, policy, strict=True)), n / replicates) for policy, n in counts.most_common()
    )


def _grouped(model: Model, key: str, values: list[Any]) -> list[Any]:
    """Real values in about ten equal steps, so that their shares can be compared."""
    real = [value for value in values if isinstance(value, float)]
    spread = float(np.ptp(np.quantile(real, [0.025, 0.975]))) if real else 0
    if spread <= 1e-5 * max(real, default=0):
        spread = max(real, default=0) / 1_000  # one value, but for the search's own noise
    if not spread:
        return values
    step = round_up(spread / 12)
    # Where the cost jumps, a round value may be the very one to avoid. The model's wording shows
    # that, and a group then goes by its commonest member, as does one that would round to 0.
    has_jumps = any(model.decision_text(key, x) != plain(x) for x in set(real))
    is_constant = len(set(real)) == 1
    names: dict[int, float] = {}
    for value, _ in Counter(real).most_common():
        place = round(value / step)
        is_exact = has_jumps or is_constant or not place
        names.setdefault(place, value if is_exact else float(f"{place * step:.12g}"))
    return [names[round(x / step)] if isinstance(x, float) else x for x in values]
