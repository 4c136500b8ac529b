"""Fitting one table whose columns are known."""

import copy

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.fitting.families import FAMILIES
from queuemodels.fitting.likelihood import Fit, Likelihood
from queuemodels.fitting.logs import read_arrivals
from queuemodels.fitting.results import FitResult
from queuemodels.fitting.survival import misfit, why_not_empirical
from queuemodels.records.columns import Records
from queuemodels.records.durations import read_sample, read_waits
from queuemodels.records.options import Reading
from queuemodels.records.sample import Sample
from queuemodels.records.selection import Selection
from queuemodels.records.signs import unused_column_notes
from queuemodels.records.wording import counted
from queuemodels.support.text import percent
from queuemodels.tables.table import Table

_FEW_FAILURES = 20


@np.errstate(all="ignore")
def fit_table(table: Table, selection: Selection, reading: Reading) -> FitResult:
    records = Records(table, selection, reading)
    arrivals, arrivals_read = read_arrivals(records)
    arrived = records.kept.sum()
    patience = _fit_patience(records)
    sample = read_sample(records)
    notes = [*table.notes, *unused_column_notes(table, selection.columns, selection.where)]
    notes += records.notes
    if arrivals and (extra := arrived - records.kept.sum()):
        notes.append(f"{extra:,} rows with no usable duration still count as arrivals.")
    if sample and arrivals and arrivals.is_counted:
        notes.append(
            "Each duration was taken to hold for every arrival in its row. If it is their "
            "average, the mean is right but the spread is too small."
        )
    if records.unit and not (reading.unit or reading.number_unit):
        notes.append(f"Times are given in {records.unit}s.")
    fits = _fit_families(sample, notes) if sample else ()
    read = [arrivals_read, sample and _describe(sample, selection), patience and patience.reading]
    return FitResult(
        int(records.kept.sum()),
        fits,
        arrivals,
        records.unit,
        tuple(notes),
        tuple(records.left_out),
        sample,
        "; ".join(part.rstrip(".") for part in read if part) + ".",
        patience,
    )


def _describe(sample: Sample, selection: Selection) -> str:
    if sample.is_complete and not selection.event:
        return f"{counted(sample.failures, 'duration')}, all of which ended"
    failed = f"{sample.failures:,} failed"
    if found := sample.units[sample.found_failed].sum():
        failed += f" ({found:,.0f} of them between inspections)"
    late = sample.units[sample.entry > 0].sum()
    units = counted(sample.failures + sample.running, "unit")
    return f"{units}: {failed}, {sample.running:,} still running" + (
        f"; {late:,.0f} first seen after age 0" if late else ""
    )


def _fit_patience(records: Records) -> FitResult | None:
    """Callers who gave up are then left out of ``records``, because they had no service."""
    chosen = records.selection
    if not (chosen.wait and chosen.outcome):
        return None
    waits = copy.copy(records)
    waits.left_out, waits.notes = [], []
    sample, gave_up = read_waits(waits, chosen.wait, chosen.outcome)
    records.unit = waits.unit
    if not sample.failures:
        raise InputError(
            f"Nobody who waited gave up, by {quoted(chosen.outcome)}. Check `gave_up`."
        )
    if chosen.time or chosen.end:
        records.drop(gave_up, "the caller gave up, and had no service")
    fits = _fit_families(sample, waits.notes)
    reading = f"of {sample.failures + sample.running:,} who waited, {sample.failures:,} gave up."
    notes, left_out = tuple(waits.notes), tuple(waits.left_out)
    return FitResult(len(sample.time), fits, None, waits.unit, notes, left_out, sample, reading)


def _fit_families(sample: Sample, notes: list[str]) -> tuple[Fit, ...]:
    _check_estimable(sample)
    if sample.failures < _FEW_FAILURES:
        what = "durations" if sample.failed.all() else "failures"
        notes.append(
            f"There are too few {what} ({sample.failures}) to be sure of the shape. See the "
            "uncertainty before acting on the answer."
        )
    likelihood, ended = Likelihood(sample), sample.take(sample.failed)
    has_empirical = not why_not_empirical(sample)
    if np.ptp(ended.time) == 0 and np.ptp(ended.lower) == 0:
        remedy = "use the empirical one" if has_empirical else "only the exponential is given"
        notes.append(f"Every duration that ended is the same, so no shape can be fitted: {remedy}.")
        return (likelihood.fit("exponential"),)
    fits = sorted(map(likelihood.fit, FAMILIES), key=lambda fit: fit.aic)
    fits = [fit for fit in fits if 1e-18 < fit.distribution.mean < 1e18]
    if not fits:
        raise InputError("No family gives these records a mean within reach. Check the columns.")
    best = fits[0].distribution
    if (misplaced := misfit(sample, best)) > 0.03:
        remedy = (
            "Use the empirical distribution, or fit more alike groups of rows with `where`."
            if has_empirical
            else "Fit more alike groups of rows with `where`, or one cause of failure at a time "
            "with `failed_value`; failing that, see whether the answer changes with the family."
        )
        notes.append(
            f"No family fits well: even the best, {best.family}, puts {percent(misplaced, 2)} of "
            f"the durations in the wrong range. {remedy}"
        )
    if best.cdf(sample.time.max()) < 0.5:
        notes.append(
            "Most of the fitted lifetimes lie beyond the oldest age observed, so their mean is an "
            "extrapolation that depends on the family."
        )
    return tuple(fits)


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
