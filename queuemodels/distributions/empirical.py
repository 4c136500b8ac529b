"""The distribution that takes each observed value with equal probability."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType, ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import eval_legendre

from queuemodels.distributions._kernels import atoms_slope, atoms_transform
from queuemodels.distributions.base import AtAge, Distribution
from queuemodels.errors import InputError
from queuemodels.quantities.dimensions import TIME
from queuemodels.support.fields import NON_NEGATIVE, Array, Numeric, check_list

MAX_VALUES = 1_000_000
_PANEL_POINTS = 14


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Empirical(Distribution):
    """A sample of observed times, used as it stands.

    Parameters
    ----------
    values
        The times: a list, an array or a pandas Series.

    Examples
    --------
    >>> qm.Empirical([1, 2, 2, 5]).mean
    2.5
    """

    values: Any
    family = "empirical"
    lists = MappingProxyType({"values": TIME})

    def __init__(self, values: ArrayLike) -> None:
        self._accept(values=values)

    @classmethod
    def _checked(cls, raw: Mapping[str, Any], where: str) -> dict[str, Any]:
        given = raw["values"]
        if getattr(getattr(given, "dtype", None), "kind", "") in ("i", "u", "f"):
            given = np.asarray(given, float)  # which is checked all at once
        values = check_list(given, f"{where}.values", NON_NEGATIVE, MAX_VALUES)
        if not values.any():
            raise InputError(f"{where}.values are all 0. At least one must be above 0.")
        values.flags.writeable = False
        return {"values": values}

    @property
    def is_checked(self) -> bool:
        """Checking locks the values, so that a long sample need not be read again."""
        return not self.values.flags.writeable

    @cached_property
    def _digest(self) -> str:
        return hashlib.sha256(np.asarray(self.values, float).tobytes()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Empirical) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"Empirical(<{len(self.values):,} values, {self._digest[:24]}>)"

    @cached_property
    def _atoms(self) -> tuple[Array, Array]:
        times, counts = np.unique(np.asarray(self.values, float), return_counts=True)
        return times, counts / counts.sum()

    @cached_property
    def _moments(self) -> tuple[float, float]:
        times, weights = self._atoms
        return float(weights @ times), float(weights @ times**2)

    @cached_property
    def _running_totals(self) -> tuple[Array, Array]:
        times, weights = self._atoms
        share = np.append(0, np.cumsum(weights))
        return share / share[-1], np.append(0, np.cumsum(weights * times))

    @cached_property
    def _rules(self) -> dict[int, tuple[Array, Array]]:
        return {}

    @property
    def mean(self) -> Numeric:
        return self._moments[0]

    @property
    def second_moment(self) -> Numeric:
        return self._moments[1]

    def _rank(self, t: Numeric) -> Numeric:
        return np.searchsorted(self._atoms[0], t, side="right")

    def cdf(self, t: Numeric) -> Numeric:
        return self._running_totals[0][self._rank(t)]

    def _rule(self, level: int) -> tuple[Array, Array]:
        if level not in self._rules:
            self._rules[level] = compress(*self._atoms, panel_width=0.5**level)
        return self._rules[level]

    def excess_transform(self, s: Numeric) -> Numeric:
        if not np.iscomplexobj(s):
            return atoms_transform(s, *self._rule(0))
        # The nearer s is to the imaginary axis, the more e^(−st) oscillates before it dies.
        s = np.nan_to_num(s, nan=1.0)
        levels = np.ceil(np.log2(np.abs(s) / s.real) + 0.3).astype(int)
        result = np.empty(s.shape, complex)
        for level in np.unique(levels):
            result[levels == level] = atoms_transform(s[levels == level], *self._rule(int(level)))
        return result

    def excess_slope(self, s: Numeric) -> Numeric:
        return atoms_slope(s, *self._rule(0))

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        times, weights = self._atoms
        t, rate = np.broadcast_arrays(t, rate)
        rank = self._rank(t)
        failed, time_of_failed = (total[rank] for total in self._running_totals)
        soon = np.zeros(t.shape)
        for value in np.unique(rate):
            here = (rate == value) & (rank < len(times))
            # Sum each stretch between asked ages once, then carry the sums backwards.
            firsts, which = np.unique(rank[here], return_inverse=True)
            if not firsts.size:
                continue
            starts = np.repeat(times[firsts], np.diff(firsts, append=len(times)))
            terms = weights[firsts[0] :] * np.exp(-value * (times[firsts[0] :] - starts))
            sums = np.add.reduceat(terms, firsts - firsts[0])
            decay = np.exp(-value * np.diff(times[firsts]))
            for i in reversed(range(len(decay))):
                sums[i] += decay[i] * sums[i + 1]
            soon[here] = sums[which] * np.exp(-value * (times[rank[here]] - t[here]))
        return AtAge(failed, time_of_failed + t * (1 - failed), soon)

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        return 0.0, np.where(self._rank(end) > self._rank(start), np.inf, 0.0)

    def _stretched(self, factor: float) -> Distribution:
        return self.changed(values=self.values * factor)

    def _frozen(self, stats: ModuleType) -> Any:
        return self._frozen_atoms(stats, *np.unique(self.values, return_counts=True))


def compress(times: Array, weights: Array, panel_width: float) -> tuple[Array, Array]:
    """A short rule that sums smooth functions as the whole sample does, to rounding error.

    On each panel of log-time, a function is replaced by its polynomial through the Gauss points,
    which moves the sample's weights onto those points.
    """
    logs, shares = np.log(times[times > 0]) / panel_width, weights[times > 0]
    panels, panel_of = np.unique(np.floor(logs), return_inverse=True)
    if len(times) <= len(panels) * _PANEL_POINTS:
        return times, weights
    position = 2 * (logs - panels[panel_of]) - 1
    points, point_weights = np.polynomial.legendre.leggauss(_PANEL_POINTS)
    moved = np.zeros((len(panels), _PANEL_POINTS))
    for degree in range(_PANEL_POINTS):
        moment = np.bincount(panel_of, shares * eval_legendre(degree, position))
        moved += np.outer(moment, eval_legendre(degree, points) * point_weights * (degree + 0.5))
    return np.exp((panels[:, None] + (points + 1) / 2) * panel_width).ravel(), moved.ravel()
