"""Mixtures of exponential times."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

from numpy.typing import ArrayLike

from queuemodels.distributions.base import AtAge, Distribution
from queuemodels.distributions.elementary import Exponential
from queuemodels.errors import InputError
from queuemodels.quantities.dimensions import RATE, share
from queuemodels.support.fields import (
    POSITIVE,
    Numeric,
    check_list,
    check_probabilities,
)

MAX_PHASES = 50


@dataclass(frozen=True, init=False)
class Hyperexponential(Distribution):
    """A mixture of exponential times.

    Parameters
    ----------
    probabilities
        The chance of each kind of time. They add up to 1.
    rates
        For each kind, 1 over its mean.

    Examples
    --------
    >>> qm.Hyperexponential([0.5, 0.5], rates=[1, 4]).mean
    0.625
    """

    probabilities: tuple[float, ...]
    rates: tuple[float, ...]
    family = "hyperexponential"
    lists = MappingProxyType({"probabilities": share(), "rates": RATE})

    def __init__(self, probabilities: ArrayLike, rates: ArrayLike) -> None:
        self._accept(probabilities=probabilities, rates=rates)

    @classmethod
    def _checked(cls, raw: Mapping[str, Any], where: str) -> dict[str, Any]:
        shares = check_probabilities(raw["probabilities"], f"{where}.probabilities", MAX_PHASES)
        rates = check_list(raw["rates"], f"{where}.rates", POSITIVE, MAX_PHASES)
        if len(rates) != len(shares):
            raise InputError(
                f"{where}.rates has {len(rates)} entries and {where}.probabilities has "
                f"{len(shares)}. Give one rate for each probability."
            )
        return {"probabilities": shares, "rates": tuple(rates.tolist())}

    @property
    def _parts(self) -> list[tuple[float, Exponential]]:
        total = sum(self.probabilities)
        pairs = zip(self.probabilities, self.rates, strict=True)
        return [(share / total, Exponential.unchecked(mean=1 / rate)) for share, rate in pairs]

    @property
    def mean(self) -> Numeric:
        return sum(p * part.mean for p, part in self._parts)

    @property
    def second_moment(self) -> Numeric:
        return sum(p * part.second_moment for p, part in self._parts)

    def cdf(self, t: Numeric) -> Numeric:
        return sum(p * part.cdf(t) for p, part in self._parts)

    def excess_transform(self, s: Numeric) -> Numeric:
        return sum(p * part.mean * part.excess_transform(s) for p, part in self._parts) / self.mean

    def excess_slope(self, s: Numeric) -> Numeric:
        return sum(p * part.mean * part.excess_slope(s) for p, part in self._parts) / self.mean

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        seen = [[p * value for value in part.at_age(t, rate)] for p, part in self._parts]
        return AtAge(*map(sum, zip(*seen, strict=True)))

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        ranges = [(p, part.density_range(start, end)) for p, part in self._parts]
        return sum(p * low for p, (low, _) in ranges), sum(p * high for p, (_, high) in ranges)

    def _stretched(self, factor: float) -> Distribution:
        return self.changed(rates=tuple(rate / factor for rate in self.rates))
