"""Fitting one table whose columns are known."""

import copy
from dataclasses import replace

import numpy as np

from queuemodels.errors import InputError, quoted
from queuemodels.fitting import summaries
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.logs import study_log
from queuemodels.fitting.ranking import fit_families
from queuemodels.fitting.results import FitResult
from queuemodels.fitting.trend import trend_notes
from queuemodels.fitting.weeks import with_service_times
from queuemodels.records.columns import Records
from queuemodels.records.durations import read_repairs, read_sample, read_waits
from queuemodels.records.histories import read_history
from queuemodels.records.logs import PeriodCounts, read_log
from queuemodels.records.options import Reading
from queuemodels.records.sample import Sample
from queuemodels.records.selection import Selection
from queuemodels.records.unused import unused_column_notes
from queuemodels.records.wording import AboutShape, AboutThePlan, counted
from queuemodels.tables.notes import Aside
from queuemodels.tables.table import Table


@np.errstate(all="ignore")
def fit_table(table: Table, selection: Selection, reading: Reading) -> FitResult:
    records = Records(table, selection, reading)
    result = _fit_history(records, selection.asset) if selection.asset else _fit_rows(records)
    notes = [*table.notes, *unused_column_notes(table, selection), *records.notes]
    if records.unit and not (reading.unit or reading.model_unit or reading.number_unit):
        notes.append(Aside(f"Times are given in {records.unit}s."))
    return replace(result, warnings=tuple(notes))


def _result(records: Records, sample: Sample | None, reading: str) -> FitResult:
    fits = fit_families(sample, records.notes) if sample else ()
    notes, left_out, rows = tuple(records.notes), tuple(records.left_out), int(records.kept.sum())
    return FitResult(rows, fits, None, records.unit, notes, left_out, sample, reading)


def _aside(records: Records) -> Records:
    """The same rows, from which more can be left out for a second fit."""
    aside = copy.copy(records)
    aside.left_out, aside.notes = [], []
    return aside


def _fit_rows(records: Records) -> FitResult:
    chosen, log = records.selection, read_log(records)
    arrivals = study_log(log, chosen, records.notes) if log else None
    period = log.period / log.unit_length if isinstance(log, PeriodCounts) else None
    arrived, patience = records.kept.sum(), _fit_patience(records)
    sample = read_sample(records, by_period=bool(period))
    described = sample and not period and summaries.sample_text(sample, chosen)
    parts = [described, patience and patience.reading]
    mean = np.average(sample.time, weights=sample.units) if sample and sample.is_complete else None
    opening = "" if mean is None else f"{summaries.time_text(mean, records.unit)} on average. "
    if arrivals:
        if extra := arrived - records.kept.sum():
            text = f"{extra:,} rows with no usable duration still count as arrivals."
            records.notes.append(Aside(text))
        arrivals = _with_service(records, arrivals, sample)
        opening = f"{summaries.volume_text(arrivals, chosen, records.unit, mean)}. "
        parts.insert(0, summaries.arrivals_text(arrivals, chosen, records.unit, period))
        if arrivals.day and records.times and records.times.is_utc:
            text = (
                "The plan's hours are in UTC, as the file's are. For local ones, set `time_zone`."
            )
            records.notes.append(AboutThePlan(text))
    reading = opening + "; ".join(part.rstrip(".") for part in parts if isinstance(part, str)) + "."
    return replace(_result(records, sample, reading), arrivals=arrivals, patience=patience)


def _with_service(records: Records, arrivals: Arrivals, sample: Sample | None) -> Arrivals:
    """Where the time that a job takes depends on when it came, a day's plan needs to know."""
    are_means = arrivals.is_counted and records.counts is not None
    if sample and are_means:
        records.notes.append(
            AboutShape(
                "Each duration was taken to hold for every arrival in its row. If it is their "
                "average, the mean is right but the spread is too small."
            )
        )
    times, usual = records.times, arrivals.usual_day
    if not (sample and sample.is_complete and times and usual) or records.has_only_dates:
        return arrivals
    day = with_service_times(usual, times.shown[records.kept], sample.time, sample.units, are_means)
    return arrivals if day is usual else replace(arrivals, usual_day=day, day=day)


def _fit_patience(records: Records) -> FitResult | None:
    """Callers who gave up are then left out of ``records``, because they had no service."""
    chosen, waits = records.selection, _aside(records)
    if not (chosen.wait and chosen.outcome):
        return None
    sample, gave_up = read_waits(waits, chosen.wait, chosen.outcome)
    records.unit = waits.unit
    if not sample.failures:
        raise InputError(
            f"Nobody who waited gave up, by {quoted(chosen.outcome)}. Check `gave_up`."
        )
    if chosen.time or chosen.end:
        records.drop(gave_up, "the caller gave up, and had no service")
    reading = f"of {sample.failures + sample.running:,} who waited, {sample.failures:,} gave up."
    return replace(_result(waits, sample, reading), rows_used=len(sample.time))


def _fit_history(records: Records, asset: str) -> FitResult:
    chosen, repairs = records.selection, None
    sample, history = read_history(records, asset)
    result = _result(records, sample, "")
    records.notes += trend_notes(sample, history)
    reading = summaries.history_text(sample, history, records.unit)
    if chosen.arrival and (chosen.time or chosen.end):
        times = read_repairs(aside := _aside(records))
        mean = summaries.time_text(times.time.mean(), aside.unit)
        repairs = _result(aside, times, f"{counted(times.failures, 'repair')} of {mean} each.")
        reading += f"; {repairs.reading.rstrip('.')}"
    return replace(result, reading=f"{reading}.", history=history, repairs=repairs)
