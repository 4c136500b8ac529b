"""The renewal function of a lifetime that takes exact values. It jumps at every sum of them."""

import numpy as np

from queuemodels.distributions import Deterministic, Distribution, Empirical
from queuemodels.models.part_replacement.renewal import FEWEST_LIVES, Renewals, renewal_quotient
from queuemodels.support.fields import Array

SAME_TIME = 1e-13  # times this near, relatively, differ only by rounding
_MOST_STEPS = 1 << 16
_SMOOTHED_STEPS = 24_576  # where the values share no step of their own
_STEPS_PER_BEND = 8
_MOST_LIVES = 256  # in the horizon
_MOST_SUMS = 20_000
_NOISE = 1e-10  # a smaller jump may be the FFT's rounding


def exact_values(life: Distribution) -> Array:
    """The equally likely values of a fixed or observed lifetime; none for any other."""
    if isinstance(life, Empirical):
        return life.values
    return np.array([life.mean] if isinstance(life, Deterministic) else [])


class JumpingRenewals(Renewals):
    """Exact where the values are multiples of one step, as recorded values usually are.

    Otherwise the first failures are listed exactly, for as long as their sums are few. The later
    ones have so many small jumps that they are smoothed, on a fine lattice.
    """

    def __init__(self, life: Distribution) -> None:
        super().__init__(life)
        values = exact_values(life)
        lives, counts = np.unique(values[values > 0], return_counts=True)
        chances, lasting = counts / counts.sum(), counts.sum() / len(values)
        self._later = np.zeros((2, 1))  # times, and the smoothed failures by then
        self.horizon = float(np.clip(5 * lives[-1], FEWEST_LIVES, _MOST_LIVES))
        if step := _common_step(lives, finest=self.horizon / _MOST_STEPS):
            size = min(int(_MOST_LIVES / step), _MOST_STEPS)
            self.horizon = (size - 0.5) * step
            single = _on_lattice(np.round(lives / step), chances, size)
            times, sizes = np.arange(size) * step, renewal_quotient(single, single)
        else:
            listed = _first_failures(lives, chances)
            times, sizes = _merged(*map(np.concatenate, zip(*listed, strict=True)))
            self._later = _later_failures(listed[0], listed[-1], self.horizon)
            self._later[1] /= lasting
            self.bends = self._later[0, ::_STEPS_PER_BEND]
        is_real = (sizes > _NOISE) & (times <= self.horizon)
        self.jumps = times[is_real]
        # Each new part is followed by a geometric number that fail at once.
        self._totals = (1 + np.append(0, np.cumsum(sizes[is_real]))) / lasting - 1
        last = np.linspace(0.75, 1, 1001) * self.horizon
        self.doubt = float(np.abs(self._within_horizon(last) - self.asymptote(last)).max())

    def _within_horizon(self, times: Array) -> Array:
        listed = self._totals[np.searchsorted(self.jumps, times, side="right")]
        return listed + np.interp(times, self._later[0], self._later[1])


def _common_step(lives: Array, finest: float) -> float:
    """The longest step of which every life is a multiple; 0 if it would be too fine."""
    step = lives[0]
    while step >= finest:
        step = lives[-1] / np.round(lives[-1] / step)
        rests = np.abs(lives - step * np.round(lives / step))
        if (rests <= SAME_TIME / 4 * lives).all():
            return float(step)
        rest = rests.max()
        while rest > 1e-9:  # Euclid's algorithm
            step, rest = rest, abs(step - rest * np.round(step / rest))
        if rests.max() <= 1e-9:
            break
    return 0.0


def _on_lattice(positions: Array, chances: Array, size: int) -> Array:
    below, part = np.divmod(np.minimum(positions, size), 1)
    index = below.astype(int)
    shared = np.bincount(index, chances * (1 - part), size + 2)
    return (shared + np.bincount(index + 1, chances * part, size + 2))[:size]


def _merged(times: Array, sizes: Array) -> tuple[Array, Array]:
    order = np.argsort(times)
    times = times[order]
    firsts = np.flatnonzero(np.diff(times, prepend=-1) > SAME_TIME / 4 * times)
    return times[firsts], np.add.reduceat(sizes[order], firsts)


def _first_failures(lives: Array, chances: Array) -> list[tuple[Array, Array]]:
    """The possible times of the first failure, the second and so on, with their chances."""
    listed, room = [(lives, chances)], _MOST_SUMS
    while (room := room - len(listed[-1][0]) * len(lives)) > 0 and len(listed) < _MOST_LIVES:
        times, sizes = listed[-1]
        listed.append(_merged(np.add.outer(times, lives).ravel(), np.outer(sizes, chances).ravel()))
    return listed


def _later_failures(
    first: tuple[Array, Array], last_listed: tuple[Array, Array], horizon: float
) -> Array:
    size, step = _SMOOTHED_STEPS + 1, horizon / _SMOOTHED_STEPS
    single, latest = (
        _on_lattice(times / step, sizes, size) for times, sizes in (first, last_listed)
    )
    sizes = renewal_quotient(latest, single) - latest
    times = np.append(0, np.arange(size) + 0.5) * step
    return np.array([times, np.append(0, np.cumsum(np.where(sizes > _NOISE, sizes, 0)))])
