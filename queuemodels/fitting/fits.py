"""Fitting one file."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from queuemodels.distributions import Distribution, Empirical
from queuemodels.errors import InputError, unknown
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.likelihood import FAMILIES, Fit, Likelihood, Sample, kaplan_meier, misfit
from queuemodels.support.text import percent
from queuemodels.tables.options import Reading

if TYPE_CHECKING:
    import pandas as pd

    from queuemodels.fitting.selection import LeftOut, Selection
    from queuemodels.tables.files import Table

EMPIRICAL = "empirical"
_FEW_FAILURES = 20
_SURVIVAL_POINTS = 2_000


@dataclass(frozen=True, eq=False)
class FitResult:
    """The distributions that fit a file's durations, best first, and its arrivals."""

    rows_used: int
    fits: tuple[Fit, ...]
    arrivals: Arrivals | None
    unit: str | None
    warnings: tuple[str, ...]  # about the file's reading and the models' assumptions
    left_out: tuple["LeftOut", ...]
    sample: Sample | None = field(repr=False)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.warnings, *map(str, self.left_out))

    def distribution(self, family: str | None = None) -> Distribution:
        """The best fit, or that of a family, which may be ``"empirical"``."""
        if self.sample is None:
            raise InputError("No durations were fitted. Name a time column, or a start and an end.")
        if family == EMPIRICAL:
            return empirical(self.sample)
        known = {fit.distribution.family: fit.distribution for fit in self.fits}
        if family is not None and family not in known:
            raise unknown("family", family, [*known, EMPIRICAL])
        return known[family] if family else self.fits[0].distribution

    def to_dict(self) -> dict[str, Any]:
        """What ``queuemodels fit --json`` prints."""
        return {
            "rows_used": self.rows_used,
            "fits": [fit.to_dict() for fit in self.fits],
            "notes": list(self.notes),
            "unit": self.unit,
            **({"arrivals": self.arrivals.to_dict()} if self.arrivals else {}),
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row for each family."""
        import pandas as pd

        return pd.DataFrame(
            {
                "family": time.family,
                "aic": fit.aic,
                "mean": time.mean,
                "cv": np.sqrt(time.second_moment / time.mean**2 - 1),
            }
            for fit in self.fits
            for time in [fit.distribution]
        )


def fit(
    source: str | Path | bytes,
    time: str | None = None,
    event: str | None = None,
    entry: str | None = None,
    **options: Any,
) -> FitResult:
    """Fit the durations and arrivals in a CSV, TSV or xlsx file, given as a path or as bytes.

    ``time`` is the column of durations, ``event`` says which of them ended in a failure, and
    ``entry`` has the age at which observation began. The options are those of the command:
    ``arrival``, ``start``, ``end``, ``date``, ``where`` (a mapping), ``window`` and ``hours``
    (pairs), ``skip_gaps``, ``unit``, ``number_unit``, ``decimal``, ``date_order``, ``clock``,
    ``serial_dates``, ``time_zone``, ``failed_value``, ``sheet``, ``encoding`` and ``header_row``.
    """
    # These load pandas, which the rest of the package starts without.
    from queuemodels.fitting.selection import Selection
    from queuemodels.tables.files import read_table

    groups = [
        [f.name for f in fields(Selection)],
        [f.name for f in fields(Reading)],
        ["sheet", "encoding", "header_row"],
    ]
    for name in options:
        if not any(name in group for group in groups):
            raise unknown("option", name, [known for group in groups for known in group])
    choosing, reading, opening = (_given(options, group) for group in groups)
    selection = Selection(time, event, entry, **choosing)
    table = read_table(source, expected=time or selection.arrival or selection.start, **opening)
    return fit_table(table, selection, Reading(**reading))


def _given(options: Mapping[str, Any], names: list[str]) -> dict[str, Any]:
    return {name: options[name] for name in names if options.get(name) is not None}


@np.errstate(all="ignore")
def fit_table(table: "Table", selection: "Selection", reading: Reading) -> FitResult:
    from queuemodels.fitting.selection import Selector

    selector = Selector(table, selection, reading)
    arrivals, arrived = selector.arrivals(), selector.kept.sum()
    sample = selector.sample()
    notes = [*table.notes, *selector.notes]
    if arrivals and (extra := arrived - selector.kept.sum()):
        notes.append(f"{extra:,} rows with no usable duration still count as arrivals.")
    if selector.unit and not (reading.unit or reading.number_unit):
        notes.append(f"Times are given in {selector.unit}s.")
    fits = _fit_families(sample, notes) if sample else ()
    used = int(selector.kept.sum())
    return FitResult(
        used, fits, arrivals, selector.unit, tuple(notes), tuple(selector.left_out), sample
    )


def _fit_families(sample: Sample, notes: list[str]) -> tuple[Fit, ...]:
    ended = sample.time[sample.failed]
    if not ended.size:
        raise InputError(
            "No row ends in a failure, so no lifetime can be estimated. Check the event column."
        )
    if len(ended) < _FEW_FAILURES:
        what = "durations" if sample.failed.all() else "failures"
        notes.append(
            f"There are too few {what} ({len(ended)}) to be sure of the shape. See the uncertainty "
            "before acting on the answer."
        )
    likelihood = Likelihood(sample)
    if ended.min() == ended.max():
        notes.append(
            "Every duration that ended is the same, so no shape can be fitted: use the "
            "empirical one."
        )
        return (likelihood.fit("exponential"),)
    fits = sorted(map(likelihood.fit, FAMILIES), key=lambda fit: fit.aic)
    fits = [fit for fit in fits if 1e-18 < fit.distribution.mean < 1e18]
    if (misplaced := misfit(sample, fits[0])) > 0.03:
        notes.append(
            f"No family fits well: even the best, {fits[0].distribution.family}, puts "
            f"{percent(misplaced, 2)} of the durations in the wrong range. Use the empirical "
            "distribution, or filter the rows into more alike groups."
        )
    if fits[0].distribution.cdf(sample.time.max()) < 0.5:
        notes.append(
            "Most of the fitted lifetimes lie beyond the oldest age observed, so their mean is an "
            "extrapolation that depends on the family."
        )
    return tuple(fits)


def empirical(sample: Sample) -> Empirical:
    """The durations themselves or, with censoring or late entry, the Kaplan–Meier quantiles."""
    if sample.failed.all() and not sample.entry.any():
        return Empirical(sample.time)
    times, survival = kaplan_meier(sample)
    if survival[-1] > 0 or survival[:-1].min(initial=1) == 0:
        raise InputError(
            "The data do not show the whole range of lifetimes: the oldest units are still "
            "running, or some ages were never observed. Choose a fitted family instead."
        )
    shares = (np.arange(_SURVIVAL_POINTS) + 0.5) / _SURVIVAL_POINTS
    return Empirical(times[np.searchsorted(1 - survival, shares)])
