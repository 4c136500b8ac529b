"""Random times and batch sizes inside compiled loops, for every family."""

import math
from typing import Any, NamedTuple

import numpy as np

from queuemodels.simulation.framework.compiling import compiled
from queuemodels.support.fields import Array

Rng = np.random.Generator
CONSTANT, EXPONENTIAL, GAMMA, LOGNORMAL, WEIBULL, UNIFORM, MIXTURE, PHASES, SAMPLE = range(9)
GEOMETRIC, TABLE = 9, 10


class Draw(NamedTuple):
    """``scale`` times a standard draw of some kind."""

    kind: int
    scale: float
    shape: float
    table: Array


def pack(family: Any, stretch: float = 1.0) -> Draw:
    """A distribution as plain numbers, from its stored parameters."""
    kind, scale, shape, table = CONSTANT, 1.0, 0.0, [[0.0]]
    match family.family:
        case "deterministic" | "fixed":
            scale = family.mean
        case "exponential":
            kind, scale = EXPONENTIAL, family.mean
        case "erlang" | "gamma":
            shape = family.k if family.family == "erlang" else family.cv**-2
            kind, scale = GAMMA, family.mean / shape
        case "lognormal":
            shape = math.sqrt(math.log1p(family.cv**2))
            kind, scale = LOGNORMAL, family.mean * math.exp(-(shape**2) / 2)
        case "weibull":
            kind, scale, shape = (
                WEIBULL,
                family.mean / math.gamma(1 + 1 / family.shape),
                family.shape,
            )
        case "uniform":
            kind, scale, shape = UNIFORM, family.high, family.low / family.high
        case "hyperexponential":
            kind, table = MIXTURE, [_cumulative(family.probabilities), family.rates]
        case "phase_type":
            kind, table = PHASES, _phase_table(family.initial, np.array(family.generator))
        case "empirical":
            kind, table = SAMPLE, [family.values]
        case "geometric":
            kind, shape = GEOMETRIC, -math.log1p(-1 / family.mean) if family.mean > 1 else math.inf
        case "table":
            kind, table = TABLE, [_cumulative(family.probabilities)]
        case _:
            raise NotImplementedError(f"No sampler for the {family.family} family.")
    return Draw(kind, float(scale * stretch), float(shape), np.array(table, dtype=float))


def _cumulative(weights: Any) -> Any:
    total = np.cumsum(weights)
    return total / total[-1]


def _phase_table(initial: Any, rates: Array) -> Any:
    """Cumulative chances of the next phase from each phase, of the first phase, then the rates."""
    leaving = -np.diag(rates)
    moves = np.cumsum((rates + np.diag(leaving)) / leaving[:, None], axis=1)
    return np.vstack([moves, _cumulative(initial), leaving])


@compiled
def _choose(rng: Rng, table: Array, row: int) -> int:
    """The first column whose cumulative chance exceeds a uniform draw; past the end if none."""
    u, low, high = rng.random(), 0, table.shape[1]
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if table[row, middle] <= u else (low, middle)
    return low


@compiled
def _tabled(rng: Rng, kind: int, table: Array) -> float:
    if kind == MIXTURE:
        return rng.standard_exponential() / table[1, _choose(rng, table, 0)]
    if kind == SAMPLE:
        return table[0, int(rng.random() * table.shape[1])]
    if kind == TABLE:
        return 1.0 + _choose(rng, table, 0)
    phases, total = table.shape[1], 0.0
    phase = _choose(rng, table, phases)
    while phase < phases:
        total += rng.standard_exponential() / table[phases + 1, phase]
        phase = _choose(rng, table, phase)
    return total


@compiled
def draw(rng: Rng, of: Draw) -> float:
    if of.kind == CONSTANT:
        value = 1.0
    elif of.kind == EXPONENTIAL:
        value = rng.standard_exponential()
    elif of.kind == GAMMA:
        value = rng.standard_gamma(of.shape)
    elif of.kind == LOGNORMAL:
        value = math.exp(of.shape * rng.standard_normal())
    elif of.kind == WEIBULL:
        value = rng.standard_exponential() ** (1 / of.shape)
    elif of.kind == UNIFORM:
        value = of.shape + (1 - of.shape) * rng.random()
    elif of.kind == GEOMETRIC:
        value = 1.0 + math.floor(rng.standard_exponential() / of.shape)
    else:
        value = _tabled(rng, of.kind, of.table)
    return of.scale * value


@compiled
def time_until(rng: Rng, rate: float) -> float:
    """An exponential time; never, at rate 0."""
    return rng.standard_exponential() / rate if rate > 0 else math.inf
