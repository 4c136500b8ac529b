"""The share that survives each age, estimated without a family, and how far a fit is from it."""

import numpy as np
from scipy import special

from queuemodels.distributions import Distribution, Empirical
from queuemodels.distributions.empirical import MAX_VALUES
from queuemodels.errors import InputError
from queuemodels.fitting.families import safe_log
from queuemodels.records.sample import Sample, tally
from queuemodels.support.fields import Array

_SURVIVAL_POINTS = 2_000
_MOST_AGES = 500  # Turnbull's estimate merges neighbouring ages beyond so many
_MOST_ROUNDS = 5_000


def survival_curve(sample: Sample) -> tuple[Array, Array]:
    """Ages, and the estimated share surviving past each."""
    return turnbull(sample) if sample.found_failed.any() else kaplan_meier(sample)


def _total_below(values: Array, weights: Array, limits: Array) -> Array:
    order = np.argsort(values)
    return np.append(0, np.cumsum(weights[order]))[np.searchsorted(values[order], limits)]


def kaplan_meier(sample: Sample) -> tuple[Array, Array]:
    times, failures = tally(sample.time[sample.failed], sample.units[sample.failed])
    entered = _total_below(sample.entry, sample.units, times)
    at_risk = entered - _total_below(sample.time, sample.units, times)
    return times, np.cumprod(1 - failures / at_risk)


def turnbull(sample: Sample) -> tuple[Array, Array]:
    """The likeliest survival curve when failures are known only to lie in intervals.

    Failures can only be placed in the innermost overlaps of the intervals. Each round shares
    every failure among its overlaps as the last curve would, and takes the Kaplan–Meier estimate
    of the result. The curve is given at the overlaps' upper ends, where it is determined.
    """
    ages = np.unique([sample.entry, sample.lower, sample.time])
    if len(ages) > _MOST_AGES:
        ages = ages[np.linspace(0, len(ages) - 1, _MOST_AGES).astype(int)]
    # Place 2i is the i-th age itself, and place 2i + 1 the stretch up to the next.
    entry, lower, upper = (
        2 * np.searchsorted(ages, ends) for ends in (sample.entry, sample.lower, sample.time)
    )
    failed, units = sample.failed, sample.units
    first = np.where(failed, np.minimum(lower + 1, upper), upper + 1)
    entry = np.minimum(entry, first - 1)
    ends = np.unique(np.append(upper[failed], entry))
    ends = ends[np.diff(np.searchsorted(np.sort(first), ends, "right"), prepend=0) > 0]
    is_covered = np.searchsorted(np.sort(first[failed]), ends, "right") > np.searchsorted(
        np.sort(upper[failed]), ends
    )
    ends = ends[is_covered]
    present = _total_below(entry, units, ends) - _total_below(upper[~failed], units[~failed], ends)
    spans, weights = tally(
        np.searchsorted(ends, first[failed]) + 1j * np.searchsorted(ends, upper[failed], "right"),
        units[failed],
    )
    start, stop, size = spans.real.astype(int), spans.imag.astype(int), len(ends) + 1
    survival = np.linspace(1, 1 / size, size)
    for _ in range(_MOST_ROUNDS):
        density = weights / np.maximum(survival[start] - survival[stop], 1e-200)
        covering = np.cumsum(np.bincount(start, density, size) - np.bincount(stop, density, size))
        failures = np.maximum(-np.diff(survival) * covering[:-1], 0)
        at_risk = np.maximum(present - np.cumsum(failures) + failures, 1e-200)
        hazard = np.minimum(failures / at_risk, 1 - 1e-7)  # so that later entrants keep a chance
        last, survival = survival, np.append(1, np.cumprod(1 - hazard))
        if np.abs(survival - last).max() < 1e-9:
            break
    return ages[ends // 2], survival[1:]


def empirical(sample: Sample) -> Empirical:
    """The durations themselves or, with censoring or late entry, the Kaplan–Meier quantiles."""
    if sample.is_complete and sample.failures <= MAX_VALUES:
        return Empirical(np.repeat(sample.time, sample.units.astype(int)))
    if why := why_not_empirical(sample):
        raise InputError(f"{why} Choose a fitted family instead.")
    times, survival = kaplan_meier(sample)
    points = MAX_VALUES if sample.is_complete else _SURVIVAL_POINTS
    return Empirical(times[np.searchsorted(1 - survival, (np.arange(points) + 0.5) / points)])


def why_not_empirical(sample: Sample) -> str:
    """Why the sample has no empirical distribution, or "" if it has one."""
    if sample.is_complete:
        return ""
    if sample.found_failed.any():
        return "The ages at failure are known only to lie between inspections."
    survival = kaplan_meier(sample)[1]
    if survival[-1] > 0 or survival[:-1].min(initial=1) == 0:
        return (
            "The data do not show the whole range of lifetimes: the oldest units are still "
            "running, or some ages were never observed."
        )
    return ""


def misfit(sample: Sample, fitted: Distribution) -> float:
    """The share of failures that the fit puts in the wrong age band; 0 if chance explains it.

    Observed and expected failures are compared in up to ten bands, which allows for censoring and
    late entry. A failure between inspections is spread over its interval as the fit would have it.
    """
    cuts = _band_edges(sample)
    if len(cuts) < 3:
        return 0.0

    def hazard_total(t: Array) -> Array:
        return -safe_log(1 - fitted.cdf(t) + 1e-16)

    exact, found = sample.take(~sample.found_failed), sample.take(sample.found_failed)
    enter, leave = hazard_total(sample.entry), hazard_total(exact.time)
    reached = hazard_total(found.lower)
    width = np.maximum(hazard_total(found.time) - reached, 1e-9)
    edges = np.array([0, *cuts, sample.time.max()])
    failures, exposure = [], []
    for edge, level in zip(edges, hazard_total(edges), strict=True):
        # On the scale of total hazard, a lifetime is exponential with a mean of 1.
        into = np.clip(level - reached, 0, width) + width * (found.time <= edge)
        into = np.minimum(into, width)
        share = np.expm1(-into) / np.expm1(-width)
        lived = np.minimum(reached, level) + share + into * np.exp(-width) / np.expm1(-width)
        failures.append(exact.units @ (exact.failed & (exact.time <= edge)) + found.units @ share)
        exposure.append(
            exact.units @ np.minimum(leave, level)
            + found.units @ lived
            - sample.units @ np.minimum(enter, level)
        )
    observed, expected = np.diff(failures), np.maximum(np.diff(exposure), 1e-9)
    chance = special.chdtrc(len(cuts) - 1, ((observed - expected) ** 2 / expected).sum())
    misplaced = np.abs(observed - expected).sum() / (2 * sample.failures)
    return float(misplaced) if chance < 0.001 else 0.0


def _band_edges(sample: Sample) -> Array:
    """Ages that split the failures into bands of about equal numbers."""
    ages, failures = tally(sample.time[sample.failed], sample.units[sample.failed])
    bands = min(10, sample.failures // 10)
    ranks = np.arange(1, bands) * sample.failures // max(bands, 1)
    cuts = np.unique(np.searchsorted(np.cumsum(failures), ranks, "right"))
    cuts = cuts[cuts > 0]
    if sample.found_failed.any():
        return ages[cuts - 1]  # at inspections, where the count is known
    return (ages[cuts - 1] + ages[cuts]) / 2  # between recorded values, which may be rounded
