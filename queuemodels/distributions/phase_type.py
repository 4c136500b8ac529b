"""Phase-type times: how long a Markov chain takes to be absorbed.

Transforms come from one Schur decomposition of the generator, and the phases at a time from
transition matrices over halving lengths. Tested in ``tests/distributions/test_families.py``,
against the plain matrix formulas.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from queuemodels.distributions.base import AtAge, Distribution
from queuemodels.distributions.hyperexponential import MAX_PHASES
from queuemodels.errors import InputError
from queuemodels.quantities.dimensions import RATE, share
from queuemodels.support.fields import ANY_NUMBER, Array, Numeric, check_list, check_probabilities


@dataclass(frozen=True, init=False)
class PhaseType(Distribution):
    """The time that a Markov chain takes to leave its phases for good.

    Parameters
    ----------
    initial
        The chance of starting in each phase.
    generator
        The rates between phases, a row for each. What a row lacks of 0 is the rate of ending.

    Examples
    --------
    >>> qm.PhaseType([1, 0], [[-2, 2], [0, -4]]).mean
    0.75
    """

    initial: tuple[float, ...]
    generator: tuple[tuple[float, ...], ...]
    family = "phase_type"
    lists = MappingProxyType({"initial": share(), "generator": RATE})

    def __init__(self, initial: ArrayLike, generator: ArrayLike) -> None:
        self._accept(initial=initial, generator=generator)

    @classmethod
    def _checked(cls, raw: Mapping[str, Any], where: str) -> dict[str, Any]:
        initial = check_probabilities(raw["initial"], f"{where}.initial", MAX_PHASES)
        key, size, given = f"{where}.generator", len(initial), raw["generator"]
        not_square = InputError(
            f"{key} must be {size} rows of {size} numbers, one for each entry of {where}.initial."
        )
        if not isinstance(given, list | tuple | np.ndarray) or len(given) != size:
            raise not_square
        rows = [
            check_list(row, f"{key}[{i}]", ANY_NUMBER, MAX_PHASES) for i, row in enumerate(given)
        ]
        if any(len(row) != size for row in rows):
            raise not_square
        _check_generator(np.array(rows), key)
        return {"initial": initial, "generator": tuple(tuple(row.tolist()) for row in rows)}

    @property
    def _start(self) -> Array:
        return np.array(self.initial) / sum(self.initial)

    @property
    def _rates(self) -> Array:
        return np.array(self.generator, dtype=float)

    @property
    def _exits(self) -> Array:
        return np.maximum(-self._rates.sum(axis=1), 0)

    @cached_property
    def _remaining(self) -> Array:
        """The mean time left, from each phase."""
        return np.linalg.solve(-self._rates, np.ones(len(self.initial)))

    @cached_property
    def _schur(self) -> tuple[Array, Array]:
        return linalg.schur(self._rates, output="complex")

    @property
    def mean(self) -> Numeric:
        return float(self._start @ self._remaining)

    @property
    def second_moment(self) -> Numeric:
        return float(2 * self._start @ np.linalg.solve(-self._rates, self._remaining))

    def _resolvent(self, s: Numeric, vector: Array) -> Array:
        """(sI − generator)⁻¹ · vector for every s, by back-substitution in the Schur form."""
        triangle, basis = self._schur
        solved = np.zeros((*np.shape(s), len(basis)), complex) + vector @ basis.conj()
        for i in reversed(range(len(basis))):
            later = solved[..., i + 1 :] @ triangle[i, i + 1 :]
            solved[..., i] = (solved[..., i] + later) / (s - triangle[i, i])
        result = solved @ basis.T
        return result if np.iscomplexobj(s) else result.real

    @cached_property
    def _leaps(self) -> tuple[Array, Array]:
        """Times that halve from one that nothing outlasts, and the transitions over each."""
        shortest = 0.1 / np.abs(self._rates).max()
        lengths = shortest * 2.0 ** np.arange(
            np.ceil(np.log2(1e3 * self._remaining.max() / shortest)), -1, -1
        )
        return lengths, linalg.expm(lengths[:, None, None] * self._rates)

    def _phases(self, t: Numeric) -> Array:
        """The chance of each phase at time t. An ``expm`` for each t would be far slower."""
        lengths, transitions = self._leaps
        left = np.minimum(t, lengths[0])[..., None]
        phases, rates = self._start + 0 * left, self._rates
        for length, transition in zip(lengths, transitions, strict=True):
            if (leaps := left >= length).any():
                phases, left = np.where(leaps, phases @ transition, phases), left - leaps * length
        term = phases
        for order in range(1, 12):
            term = term @ rates * (left / order)
            phases = phases + term
        return np.maximum(phases, 0)

    def _failed_and_run(self, t: Numeric, phases: Array) -> tuple[Numeric, Numeric]:
        """P(T ≤ t) and E[min(T, t)]. Early on they come from a series, in which nothing cancels."""
        failed, run = 1 - phases.sum(-1), (self._start - phases) @ self._remaining
        shortest = self._leaps[0][-1]
        if np.any(is_early := t < shortest):
            early = np.minimum(t, shortest)[..., None]
            time_in = term = self._start * early
            for order in range(2, 13):
                term = term @ self._rates * (early / order)
                time_in = time_in + term
            failed = np.where(is_early, time_in @ self._exits, failed)
            run = np.where(is_early, time_in.sum(-1), run)
        return np.maximum(failed, 0), np.maximum(run, 0)

    def cdf(self, t: Numeric) -> Numeric:
        return self._failed_and_run(t, self._phases(t))[0]

    def excess_transform(self, s: Numeric) -> Numeric:
        return self._resolvent(s, np.ones(len(self.initial))) @ self._start / self.mean

    def excess_slope(self, s: Numeric) -> Numeric:
        once = self._resolvent(s, np.ones(len(self.initial)))
        return -(self._resolvent(s, once) @ self._start) / self.mean

    def at_age(self, t: Numeric, rate: Numeric) -> AtAge:
        phases = self._phases(t)
        return AtAge(
            *self._failed_and_run(t, phases),
            (phases * self._resolvent(rate, self._exits)).sum(-1),
        )

    def density_range(self, start: Numeric, end: Numeric) -> tuple[Numeric, Numeric]:
        phases = self._phases(start)
        # From `start` on, the density's slope is −phases·T²·(a vector of probabilities).
        drift = np.abs(phases @ self._rates @ self._rates).sum(-1) * (end - start)
        density = phases @ self._exits
        return np.maximum(density - drift, 0), density + drift

    def _stretched(self, factor: float) -> Distribution:
        return self.changed(generator=tuple(map(tuple, (self._rates / factor).tolist())))


def _check_generator(rates: Array, key: str) -> None:
    leaving = -np.diag(rates)
    moves = rates + np.diag(leaving)
    exits = -rates.sum(axis=1)
    for i in range(len(rates)):
        if leaving[i] < 1e-18:
            raise InputError(f"{key}[{i}][{i}] must be negative: minus the rate of leaving there.")
        if moves[i].min() < 0:
            raise InputError(f"{key}[{i}][{moves[i].argmin()}] is a rate, so must be 0 or more.")
        if exits[i] < -1e-12 * leaving[i]:
            raise InputError(f"{key}[{i}] must add up to 0 or less, not {-exits[i]:g}.")
    can_end = exits > 1e-12 * leaving
    for _ in rates:
        can_end |= (moves > 0) @ can_end
    if not can_end.all():
        raise InputError(
            f"{key} never ends once in row {can_end.argmin()}. Make that row, or one that it "
            "leads to, add up to less than 0."
        )
