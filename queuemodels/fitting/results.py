"""What fitting one file gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from queuemodels.distributions import Distribution
from queuemodels.errors import InputError, unknown
from queuemodels.fitting.arrivals import Arrivals
from queuemodels.fitting.likelihood import Fit
from queuemodels.fitting.survival import empirical
from queuemodels.quantities.rounding import plain
from queuemodels.records.sample import Sample
from queuemodels.support.arguments import check_type

if TYPE_CHECKING:
    import pandas as pd

    from queuemodels.records.histories import History
    from queuemodels.records.rows import LeftOut

EMPIRICAL = "empirical"


@dataclass(frozen=True, eq=False)
class FitResult:
    """The fits to one file. ``api.results.FitResult`` describes each field."""

    rows_used: int
    fits: tuple[Fit, ...]
    arrivals: Arrivals | None
    unit: str | None
    warnings: tuple[str, ...]
    left_out: tuple["LeftOut", ...]
    sample: Sample | None
    reading: str = ""
    patience: "FitResult | None" = None
    guessed: Mapping[str, Any] = field(default_factory=dict)
    history: "History | None" = None
    repairs: "FitResult | None" = None

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.warnings, *map(str, self.left_out))

    @property
    def failures(self) -> int:
        """How many durations ended."""
        return self.sample.failures if self.sample else 0

    @property
    def running(self) -> int:
        """How many had not ended when they were last seen."""
        return self.sample.running if self.sample else 0

    def distribution(self, family: str | None = None) -> Distribution:
        """The best fit, or that of a family, which may be ``"empirical"``."""
        check_type(family, str | None, "family", "a family's name")
        if self.sample is None:
            raise InputError("No durations were fitted. Name `time`, or `start` and `end`.")
        if family == EMPIRICAL:
            return empirical(self.sample)
        known = {fit.distribution.family: fit.distribution for fit in self.fits}
        if family is not None and family not in known:
            raise unknown("family", family, [*known, EMPIRICAL])
        return known[family] if family else self.fits[0].distribution

    def to_dict(self) -> dict[str, Any]:
        """What ``queuemodels fit --json`` prints."""
        return {
            "reading": self.reading,
            "rows_used": self.rows_used,
            "failures": self.failures,
            "running": self.running,
            "fits": [fit.to_dict() for fit in self.fits],
            "notes": list(self.notes),
            "unit": self.unit,
            **({"arrivals": self.arrivals.to_dict()} if self.arrivals else {}),
            **({"patience": self.patience.to_dict()} if self.patience else {}),
            **({"repairs": self.repairs.to_dict()} if self.repairs else {}),
            **({"assets": self.history.assets} if self.history else {}),
        }

    def to_frame(self) -> "pd.DataFrame":
        """One row for each family."""
        import pandas as pd

        return pd.DataFrame(
            {
                "family": fit.distribution.family,
                "aic": fit.aic,
                "mean": fit.distribution.mean,
                "cv": _cv(fit.distribution),
            }
            for fit in self.fits
        )


def _cv(time: Distribution) -> float:
    return float(np.sqrt(time.second_moment / time.mean**2 - 1))


def rate_sentence(arrivals: Arrivals, unit: str | None, digits: int = 4) -> str:
    rate = f"{plain(arrivals.rate, digits)} per {unit or 'time unit'}"
    return f"Arrivals: {rate}, {plain(arrivals.batch.mean)} at a time."


def family_table(result: FitResult, with_b10: bool, digits: int = 4) -> list[list[str]]:
    """A header and a row for each family, with 95% intervals in brackets."""

    def estimate(fit: Fit, name: str, value: float | None) -> str:
        if value is None:
            return "–"
        ends = fit.intervals.get(name)
        interval = f" ({plain(ends[0], 3)} to {plain(ends[1], 3)})" if ends else ""
        return plain(value, digits) + interval

    table = [
        ["Family", "AIC above the best", "Mean (95%)", "B10 life (95%)", "CV", "Parameters (95%)"]
    ]
    for fit in result.fits:
        parameters = (f"{name} {estimate(fit, name, x)}" for name, x in fit.parameters.items())
        table.append(
            [
                fit.distribution.family,
                f"{fit.aic - result.fits[0].aic:,.1f}",
                estimate(fit, "mean", fit.distribution.mean),
                estimate(fit, "b10", fit.b10),
                plain(_cv(fit.distribution)),
                ", ".join(parameters),
            ]
        )
    return table if with_b10 else [row[:3] + row[4:] for row in table]
