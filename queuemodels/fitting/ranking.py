"""Every family fitted to one sample and ranked by AIC, with what limits the trust in them."""

from contextlib import suppress

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.errors import InputError
from queuemodels.fitting.families import FAMILIES
from queuemodels.fitting.likelihood import Fit, Likelihood
from queuemodels.fitting.survival import misfit, why_not_empirical
from queuemodels.quantities.rounding import percent
from queuemodels.records.sample import Sample
from queuemodels.records.wording import AboutShape
from queuemodels.tables.notes import Aside

_FEW_FAILURES = 20


def fit_families(sample: Sample, notes: list[str]) -> tuple[Fit, ...]:
    _check_estimable(sample)
    if sample.failures < _FEW_FAILURES:
        what = "durations" if sample.failed.all() else "failures"
        notes.append(
            f"There are too few {what} ({sample.failures}) to be sure of the mean or the shape. "
            "See the uncertainty before acting on the answer."
        )
    likelihood, ended = Likelihood(sample), sample.take(sample.failed)
    if np.ptp(ended.time) == 0 and np.ptp(ended.lower) == 0:
        has_empirical = not why_not_empirical(sample)
        remedy = "use the empirical one" if has_empirical else "only the exponential is given"
        text = f"Every duration that ended is the same, so no shape can be fitted: {remedy}."
        notes.append(AboutShape(text))
        return (likelihood.fit("exponential"),)
    found = {name: _fit_if_possible(likelihood, name) for name in FAMILIES}
    fits = sorted(filter(None, found.values()), key=lambda fit: fit.aic)
    if not fits:
        raise InputError("No family gives these records a mean within reach. Check the columns.")
    if missing := [name for name, fit in found.items() if not fit]:
        notes.append(Aside(f"Left out, as they cannot be fitted here: {', '.join(missing)}."))
    notes += map(AboutShape, _doubts(sample, fits[0].distribution))
    return tuple(fits)


def _fit_if_possible(likelihood: Likelihood, family: str) -> Fit | None:
    """A few early failures among many survivors can put a family's mean beyond any number."""
    with suppress(InputError, ArithmeticError, np.linalg.LinAlgError):
        fit = likelihood.fit(family)
        if 1e-18 < fit.distribution.mean < 1e18 and abs(fit.aic) < 1e200:
            return fit
    return None


def _doubts(sample: Sample, best: Distribution) -> list[str]:
    doubts, reached = [], best.cdf(sample.time.max())
    # A much-patched asset outlives every unpatched one, and there the cdf has no digits left.
    is_comparable = reached < 1 - 1e-12 or not sample.entry.any()
    if is_comparable and (misplaced := misfit(sample, best)) > 0.03:
        remedy = (
            "Fit more alike groups of rows with `where`, or one cause of failure at a time "
            "with `failed_value`; failing that, see whether the answer changes with the family."
            if why_not_empirical(sample)
            else "Use the empirical distribution, or fit more alike groups of rows with `where`."
        )
        doubts.append(
            f"No family fits well: even the best, {best.family}, puts {percent(misplaced, 2)} of "
            f"the durations in the wrong range. {remedy}"
        )
    if reached < 0.5:
        doubts.append(
            "Most of the fitted lifetimes lie beyond the oldest age observed, so their mean is an "
            "extrapolation that depends on the family."
        )
    return doubts


def _check_estimable(sample: Sample) -> None:
    if not sample.failures:
        raise InputError(
            "No row ends in a failure, so no lifetime can be estimated. Check `event` and "
            "`failed_value`."
        )
    if not (sample.lower > sample.entry).any():
        raise InputError(
            "Every unit had failed by its first inspection, so no lifetime can be estimated. "
            "Add the units that were found running."
        )
