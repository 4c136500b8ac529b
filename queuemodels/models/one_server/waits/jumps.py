"""Waits that a real share of the jobs have exactly.

Only a job of the batch that switches the server on, or finds it idle, can have one: any other
waits for part of something already under way. It waits for the startup and for the j jobs ahead
of it, so fixed and empirical times give it a wait with jumps.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import fft, special

from queuemodels.distributions import BatchSize, Deterministic, Distribution, Empirical
from queuemodels.models.framework.state import Values
from queuemodels.numerics.series import coefficients
from queuemodels.support.fields import Array

SMALLEST_JUMP = 2e-5  # smaller ones are left to the inversion, which smooths them
_MOST_JUMPS = 2_000
_MOST_PAIRS = 20_000  # in one sum of two times
_MOST_SUMMED = 200  # empirical times, one after another


class Atoms(NamedTuple):
    times: Array
    sizes: Array

    def heaviest(self, count: int, floor: float = 1e-9) -> "Atoms":
        kept = np.flatnonzero(self.sizes > floor)
        if len(kept) > count:
            kept = kept[np.argpartition(self.sizes[kept], -count)[-count:]]
        return Atoms(self.times[kept], self.sizes[kept])

    def plus(self, other: "Atoms") -> "Atoms":
        """Of the sum of two independent times."""
        if len(other.times) == 1:
            return Atoms(self.times + other.times, self.sizes * other.sizes)
        other = other.heaviest(max(200, _MOST_PAIRS // max(len(self.times), 1)))
        own = self.heaviest(_MOST_PAIRS // max(len(other.times), 1))
        times, sizes = np.add.outer(other.times, own.times), np.outer(other.sizes, own.sizes)
        return _merged([Atoms(times.ravel(), sizes.ravel())])


_NONE, _ZERO = Atoms(np.zeros(0), np.zeros(0)), Atoms(np.zeros(1), np.ones(1))


def _merged(parts: list[Atoms]) -> Atoms:
    """All the atoms, with times that differ only by rounding made one."""
    times, sizes = (np.concatenate(column) for column in zip(_NONE, *parts, strict=True))
    if len(times) < 2:
        return Atoms(times, sizes)
    order = np.argsort(times, kind="stable")
    times = times[order]
    firsts = np.flatnonzero(np.diff(times, prepend=-np.inf) > 1e-13 * times)
    return Atoms(times[firsts], np.add.reduceat(sizes[order], firsts))


def _unstretched(time: Distribution) -> Distribution:
    return getattr(time, "base", time)


def has_atoms(time: Distribution) -> bool:
    return isinstance(_unstretched(time), Deterministic | Empirical)


@lru_cache(maxsize=8)
def _sample_sums(sample: Empirical) -> list[Atoms]:
    """Of the sum of 0, 1, 2, … draws. ``_sum_of`` lengthens the list as it is needed."""
    times, counts = np.unique(sample.values, return_counts=True)
    return [_ZERO, Atoms(times, counts / counts.sum()).heaviest(_MOST_JUMPS, SMALLEST_JUMP)]


def _sum_of(time: Distribution, count: int, floor: float = SMALLEST_JUMP) -> Atoms:
    """Of the sum of ``count`` such times; none if all are sure to be below ``floor``."""
    if count == 0 or isinstance(time, Deterministic):
        return Atoms(np.array([count * time.mean]), np.ones(1))
    sample = _unstretched(time)
    if not isinstance(sample, Empirical) or count > _MOST_SUMMED:
        return _NONE
    sums = _sample_sums(sample)
    while (known := len(sums)) <= count:
        # A further draw never makes the heaviest atom heavier.
        if sums[known - 1].sizes.max(initial=0) < floor:
            return _NONE
        sums[known : known + 1] = [sums[known - 1].plus(sums[1]).heaviest(_MOST_JUMPS)]
    return Atoms(sums[count].times * (time.mean / sample.mean), sums[count].sizes)


def finest_step(time: Distribution) -> float:
    """The shortest step between a time's heavy atoms, or 0, over its mean; ∞ if it has none."""
    sample = _unstretched(time)
    if not isinstance(sample, Empirical):
        return 1.0 if has_atoms(time) else np.inf
    heavy = _sample_sums(sample)[1].heaviest(100, floor=0.01).times
    return np.diff(np.union1d(heavy, 0)).min(initial=np.inf) / sample.mean


@lru_cache(maxsize=64)
def _batch_series(batch: BatchSize, size: int) -> tuple[Array, Array]:
    """P(X > k), and the chance that exactly k jobs are ever present as they gather."""
    tail = coefficients(batch.tail_series, size)
    return tail, coefficients(lambda z: 1 / ((1 - z) * batch.tail_series(z)), size)


def _places(batch: BatchSize, threshold: int) -> Array:
    """The chance that the batch which reaches the threshold has a job with j ahead, for each j."""
    longest = len(getattr(batch, "probabilities", ())) or 12 * batch.mean
    tail, reached = _batch_series(batch, 1 << int(threshold + longest).bit_length())
    reached, length = reached[:threshold], 2 * len(tail)
    places = fft.irfft(fft.rfft(reached, length) * fft.rfft(tail, length))[: len(tail)]
    places[:threshold] = np.cumsum(reached * tail[threshold - 1 :: -1])
    return places


def _work_ahead(system: Values, threshold: int, jobs: float, until: float) -> Atoms:
    """Of the service times ahead of a job, as shares of all the jobs."""
    service, batch = system["service"], system.get("batch")
    if batch is None or batch.mean == 1:
        ahead, shares = np.array([threshold - 1]), np.array([1 / jobs])
    else:
        shares = _places(batch, threshold) / jobs
        ahead = np.flatnonzero(shares > 1e-9)
        shares = shares[ahead]
    if isinstance(service, Deterministic):
        return Atoms(ahead * service.mean, shares)
    likely = (ahead <= _MOST_SUMMED) & (shares > SMALLEST_JUMP) & (ahead * service.mean < 9 * until)
    parts = []
    for count, share in zip(ahead[likely].tolist(), shares[likely], strict=True):
        times, sizes = _sum_of(service, count, SMALLEST_JUMP / shares.sum())
        if not times.size:
            break
        parts.append(Atoms(times, share * sizes))
    return _merged(parts)


def _with_repairs(system: Values, work: Atoms, until: float) -> Atoms:
    expected = system["breakdown_rate"] * work.times
    parts = [Atoms(work.times, work.sizes * np.exp(-expected))]
    if not has_atoms(system["repair"]) or not expected.any():
        return parts[0]
    least, most = expected.min(), min(expected.max(), until / system["repair"].mean + 10)
    first = max(1, int(least - 5 * np.sqrt(least)))
    for count in range(first, min(int(most + 5 * np.sqrt(most)) + 5, first + _MOST_SUMMED)):
        chance = np.exp(special.xlogy(count, expected) - expected - special.gammaln(count + 1))
        stopped = Atoms(work.times, work.sizes * chance).heaviest(_MOST_JUMPS, SMALLEST_JUMP / 100)
        repairs = _sum_of(system["repair"], count) if stopped.times.size else _NONE
        if stopped.sizes.sum() * repairs.sizes.max(initial=0) > SMALLEST_JUMP / 2:
            parts.append(stopped.plus(repairs))
    return _merged(parts)


def wait_jumps(system: Values, threshold: int, jobs: float, until: float) -> Atoms:
    """The jumps in (0, ``until``], for one system without vacations and ``jobs`` in a cycle."""
    work = _work_ahead(system, threshold, jobs, until)
    work = Atoms(work.times, work.sizes * (work.times <= until)).heaviest(_MOST_JUMPS)
    times, sizes = _with_repairs(system, work, until).plus(_sum_of(system["startup"], 1))
    kept = Atoms(times, sizes * ((times > 0) & (times <= until)))
    return kept.heaviest(_MOST_JUMPS, SMALLEST_JUMP)
