"""The transient M(t)/M(t)/c(t)+M queue through one period, by uniformisation.

Nobody is interrupted, so after a cut more can be in service than are on duty. A state is therefore
a pair: the row counts those in service beyond the number on duty, and the column counts those
waiting (or, below 0, the free servers). Only the window of states with a chance above
``_NEGLIGIBLE`` is carried.

Service is in order, so later arrivals cannot affect a waiting job. Its fate follows from the same
chain with no arrivals, in which the column is its place in line. That is averaged over the moment
of arrival: exactly while the wait would end within the period, and by Gauss–Legendre after that.

Invariant: a distribution keeps a total of 1, and a line loses only those who start or give up.
Tests compare it with the matrix exponential of the whole chain, Erlang's formulas and simulation.

Numba's cache notices a change to this file only, so every compiled function is here.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from queuemodels.errors import InputError, Offer
from queuemodels.support.fields import Array

try:
    import numba
except ImportError as error:
    raise InputError(
        f"Computing a day as it unfolds needs Numba, which cannot be loaded here ({error}). "
        'Install it with pip, or on an Intel Mac with conda; or set day.method to "steady".',
        offers=[Offer("Plan each period as steady", {"day.method": "steady"})],
    ) from None

_NEGLIGIBLE = 1e-12
_SETTLED = 1e-8  # a distribution that moves less than this in one service time is steady
_FOREVER = 1e100
_MOST_STATES = 4_000_000
_STEP_OVERHEAD = 40  # what a row costs at each step, in states

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compiled(function: _Function) -> _Function:
    options = {
        "nogil": True,
        "error_model": "numpy",
        "fastmath": {"contract", "reassoc"},
    }
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder is writable
        return numba.njit(**options)(function)


class Queue(NamedTuple):
    """Consecutive periods. Unless they repeat, the last one's servers stay to clear the line."""

    servers: Array
    arrival_rates: Array
    service_rates: Array
    period: float
    abandonment_rate: float
    room: int
    repeats: bool
    # One number: the state updates still allowed. Once it is negative, results mean nothing.
    allowance: Array


class Distribution(NamedTuple):
    chances: Array
    first: int  # the column of ``chances[:, 0]``
    servers: int


class Rates(NamedTuple):
    arrival: float
    service: float
    abandonment: float
    room: int
    is_line: bool  # whether the column is one job's place in line


def empty() -> Distribution:
    return Distribution(np.ones((1, 1)), 0, 0)


@_compiled
def _cropped(chances: Array, first: int, servers: int) -> Distribution:
    rows, low, high = 1, chances.shape[1], 0
    for row in range(chances.shape[0]):
        for at in range(chances.shape[1]):
            if chances[row, at]:
                rows, low, high = row + 1, min(low, at), max(high, at + 1)
    kept = np.zeros((rows, max(high - low, 0)))
    for row in range(rows):
        for at in range(low, high):
            kept[row, at - low] = chances[row, at]
    return Distribution(kept, first + low, servers)


@_compiled
def _restaffed(state: Distribution, servers: int, is_line: bool, allowance: Array) -> Distribution:
    """Just after the number on duty changes. New servers take waiting jobs at once."""
    rows, width = state.chances.shape
    added, last = servers - state.servers, state.first + width - 1
    first = min(state.first - added, max(state.first, 0))
    most_beyond = rows - 1 + min(last, 0) - added
    shape = max(most_beyond, 0) + 1, max(last - max(added - rows + 1, 0), 0) - first + 1
    if added > 0 and last < 0:
        shape = 1, width
    if shape[0] * shape[1] > _MOST_STATES:
        allowance[0] = -1
        return state
    chances = np.zeros(shape)
    for row in range(rows):
        for at in range(max(-state.first, 0) if row else 0, width):
            column = state.first + at
            beyond, waiting = row + min(column, 0) - added, max(column, 0)
            column = waiting + min(beyond, 0)
            if column > 0 or not is_line:
                chances[max(beyond, 0), column - first] += state.chances[row, at]
    return _cropped(chances, first, servers)


@_compiled
def _step_chances(rates: Rates, servers: int, first: int, width: int, pace: float) -> Array:
    """By column, one step's chance to stay, to come from the left and to come from the right.

    The first three are for row 0, where a service moves a column. The others leave service out.
    """
    steps = np.zeros((6, width))
    for at in range(width):
        column = first + at
        arrives = rates.arrival / pace if column < rates.room else 0.0
        serves = (servers + min(column, 0)) * rates.service / pace
        gives_up = max(column, 0) * rates.abandonment / pace
        moves_up = max(column - rates.is_line, 0) * rates.abandonment / pace
        steps[0, at], steps[3, at] = 1 - arrives - gives_up - serves, 1 - arrives - gives_up
        if at + 1 < width:
            steps[1, at + 1] = steps[4, at + 1] = arrives
        if at:
            steps[2, at - 1], steps[5, at - 1] = moves_up + serves, moves_up
    return steps


@_compiled
def _step(
    old: Array, new: Array, steps: Array, window: tuple[int, int, int], servers: int, serves: float
) -> None:
    # Unsigned indices spare Numba its check for negative ones, so the loop is vectorised.
    rows, low, high = window
    one = np.uint64(1)
    for row in range(rows):
        kind = 3 if row else 0
        leaves = (servers + row) * serves if row else 0.0
        enters = (servers + row + 1) * serves
        for at in range(np.uint64(low), np.uint64(high)):
            new[row, at] = (
                old[row, at] * (steps[kind, at] - leaves)
                + old[row, at - one] * steps[kind + 1, at]
                + old[row, at + one] * steps[kind + 2, at]
                + old[row + 1, at] * enters
            )


@_compiled
def _add(total: Array, chances: Array, weight: float, window: tuple[int, int, int]) -> None:
    rows, low, high = window
    for row in range(rows):
        for at in range(np.uint64(low), np.uint64(high)):
            total[row, at] += weight * chances[row, at]


@_compiled
def _dropped(new: Array, old: Array, top: int, bottom: int, low: int, high: int) -> bool:
    """Clear an edge of the window, if all of it is negligible."""
    for row in range(top, bottom):
        for at in range(low, high):
            if abs(new[row, at]) > _NEGLIGIBLE:
                return False
    for row in range(top, bottom):
        for at in range(low, high):
            new[row, at] = old[row, at] = 0.0
    return True


@_compiled
def _narrowed(new: Array, old: Array, window: tuple[int, int, int]) -> tuple[int, int, int]:
    rows, low, high = window
    top = rows - rows  # a literal 0 would make Numba compile the helper twice
    while low < high and _dropped(new, old, top, rows, high - 1, high):
        high -= 1
    while low < high and _dropped(new, old, top, rows, low, low + 1):
        low += 1
    while rows > 1 and _dropped(new, old, rows - 1, rows, low, high):
        rows -= 1
    return rows, low, high


@_compiled
def _change(new: Array, old: Array, window: tuple[int, int, int]) -> float:
    rows, low, high = window
    total = 0.0
    for row in range(rows):
        for at in range(low, high):
            total += abs(new[row, at] - old[row, at])
    return total


@_compiled
def _uniformised(
    state: Distribution, rates: Rates, duration: float, last: int, allowance: Array
) -> tuple[bool, Distribution, Distribution]:
    """Whether columns up to ``last`` were enough, the end, and the time spent in each state."""
    rows, given = state.chances.shape
    # A column of zeros on each side, and a row of them below, spare the steps any edge cases.
    first = 0 if rates.is_line else -state.servers - 1
    width = last - first + 2
    if rows * width > _MOST_STATES:
        allowance[0] = -1
        return True, state, state
    old, new = np.zeros((rows + 1, width)), np.zeros((rows + 1, width))
    end, spent = np.zeros((rows, width)), np.zeros((rows, width))
    low = state.first - first
    for row in range(rows):
        for at in range(given):
            old[row, low + at] = state.chances[row, at]
    window = rows, low, low + given
    busiest = state.servers + rows - 1 + min(last, 0)
    pace = 1.01 * (rates.arrival + busiest * rates.service + max(last, 0) * rates.abandonment)
    steps = _step_chances(rates, state.servers, first, width, pace)
    allowance[0] -= 4 * rows * width

    # The number of steps is Poisson. `weight` is its chance of `count`, and `beyond` of more.
    mean = pace * duration
    fewest, most = np.floor(max(mean - 7 * mean**0.5, 0.0)), mean + 7 * mean**0.5 + 9
    count, weight, beyond, time_left = 0.0, 0.0, 1.0, duration
    while count < most and window[1] < window[2] and allowance[0] >= 0:
        if count >= fewest:
            at_fewest = count == fewest
            weight = _poisson(count, mean) if at_fewest else weight * mean / count
            beyond -= weight
            _add(end, old, weight, window)
        _add(spent, old, beyond / pace, window)
        time_left -= beyond / pace
        window = window[0], max(window[1] - 1, 1), min(window[2] + 1, width - 1)
        _step(old, new, steps, window, state.servers, rates.service / pace)
        allowance[0] -= window[0] * (window[2] - window[1] + _STEP_OVERHEAD)
        window = _narrowed(new, old, window)
        old, new, count = new, old, count + 1
        if not rates.is_line:
            if window[2] == width - 1 and last < rates.room:
                return False, state, state
            if int(count) % 64 == 0 and _change(new, old, window) * pace < _SETTLED * rates.service:
                break
    _add(end, old, max(beyond, 0.0), window)
    _add(spent, old, max(time_left, 0.0), window)
    _narrowed(end, end, (rows, low - low, width))
    return True, _cropped(end, first, state.servers), _cropped(spent, first, state.servers)


@_compiled
def _poisson(count: float, mean: float) -> float:
    return math.exp(count * math.log(max(mean, 1e-300)) - mean - math.lgamma(count + 1))


@_compiled
def _advanced(
    state: Distribution, rates: Rates, duration: float, allowance: Array
) -> tuple[Distribution, Distribution]:
    """The distribution after ``duration``, and the time spent in each state."""
    last = state.first + state.chances.shape[1] - 1
    # Spare columns cost little, unless giving up makes them quicken the pace.
    spare = 0 if rates.is_line else 16 if rates.abandonment and last >= 0 else 256
    if rates.abandonment and last < 0:
        spare = min(spare, 16 - last)
    while True:
        reach = min(last + spare, rates.room)
        fits, end, spent = _uniformised(state, rates, duration, reach, allowance)
        if fits:
            return end, spent
        spare *= 2


@_compiled
def _total(state: Distribution) -> float:
    total = 0.0
    for row in range(state.chances.shape[0]):
        for at in range(state.chances.shape[1]):
            total += state.chances[row, at]
    return total


@_compiled
def _followed(
    line: Distribution, queue: Queue, period: int, time_left: float, duration: float
) -> tuple[float, float, int]:
    """The time that a line waits within ``duration``, how many then remain, and the last period.

    It starts ``time_left`` before the end of ``period``.
    """
    waited, count = 0.0, len(queue.servers)
    while line.chances.size and queue.allowance[0] >= 0:
        if period == count - 1 and not queue.repeats:
            time_left = _FOREVER
        span, service = min(time_left, duration), queue.service_rates[period % count]
        rates = Rates(0.0, service, queue.abandonment_rate, queue.room, bool(count))
        if span > 0:
            line, spent = _advanced(line, rates, span, queue.allowance)
            waited += _total(spent)
        if duration <= time_left:
            break
        period, duration, time_left = period + 1, duration - span, queue.period
        line = _restaffed(line, queue.servers[period % count], rates.is_line, queue.allowance)
    return waited, _total(line), period


@_compiled
def _joined(state: Distribution, room: int, scale: float) -> Distribution:
    """The place in line of a job that arrives to find ``state``, if it has to wait."""
    rows, width = state.chances.shape
    places = np.zeros((rows, width))
    for row in range(rows):
        for at in range(max(-state.first, 0), min(room - state.first, width)):
            places[row, at] = scale * state.chances[row, at]
    return _cropped(places, state.first + 1, state.servers)


@_compiled
def _tally(totals: Array, spent: Distribution, room: int, levels: Array) -> None:
    """Add to the integrals of (busy, waiting, any free, full, staying on, above each level)."""
    for row in range(spent.chances.shape[0]):
        for at in range(spent.chances.shape[1]):
            time, column = spent.chances[row, at], spent.first + at
            totals[0] += time * (spent.servers + row + min(column, 0))
            totals[1] += time * max(column, 0)
            totals[2] += time * (column < 0)
            totals[3] += time * (column >= room)
            totals[4] += time * row
            for index in range(len(levels)):
                totals[5 + index] += time * (spent.servers + row + column > levels[index])


@_compiled
def run_period(
    start: Distribution, queue: Queue, period: int, wait: float, rule: Array, levels: Array
) -> tuple[Distribution, Array, float, float, int]:
    """One period, from the distribution at the end of the one before.

    ``rule`` has rows of (time, weight): first the stretch whose waits end within the period, then
    the quadrature nodes for the rest. Returns the end, the means of ``_tally``, the shares of
    arrivals that start after waiting at most ``wait`` and that are still waiting then, and the last
    period whose staff matters to those. All are linear in ``start``, which may be a difference.
    """
    arrival, service = queue.arrival_rates[period], queue.service_rates[period]
    rates = Rates(arrival, service, queue.abandonment_rate, queue.room, period < 0)
    state = _restaffed(start, queue.servers[period], rates.is_line, queue.allowance)
    totals, now, started, late, reach = np.zeros(5 + len(levels)), 0.0, 0.0, 0.0, period
    for node in range(len(rule) + 1):
        time = rule[node, 0] if node < len(rule) else queue.period
        if time <= now or not state.chances.size or queue.allowance[0] < 0:
            continue
        state, spent = _advanced(state, rates, time - now, queue.allowance)
        _tally(totals, spent, queue.room, levels)
        now = time
        if node < len(rule):
            line = _joined(state if node else spent, queue.room, 1.0 if node else 1 / time)
            time_left = queue.period - time if node else _FOREVER
            waited, remaining, last = _followed(line, queue, period, time_left, wait)
            started += rule[node, 1] * (_total(line) - remaining - rates.abandonment * waited)
            late, reach = late + rule[node, 1] * remaining, max(reach, last)
    for index in range(len(totals)):
        totals[index] /= queue.period
    return state, totals, started / queue.period, late / queue.period, reach


@_compiled
def waiting_to_come(end: Distribution, queue: Queue, period: int) -> tuple[float, float, int]:
    """How many wait at the end of ``period``, how long in all they still will, and until when."""
    rows, width = end.chances.shape
    places = np.zeros((rows, max(end.first + width - 1, 0)))
    for row in range(rows):
        behind = 0.0
        for place in range(places.shape[1], 0, -1):
            behind += end.chances[row, place - end.first] if place >= end.first else 0.0
            places[row, place - 1] = behind
    line = _cropped(places, rows // rows, end.servers)
    waited, _, last = _followed(line, queue, period, 0.0, _FOREVER / 2)
    return _total(line), waited, last


@_compiled
def distance(one: Distribution, other: Distribution) -> float:
    """The total difference between two distributions with the same number on duty."""
    shared = 0.0
    low = max(one.first, other.first)
    high = min(one.first + one.chances.shape[1], other.first + other.chances.shape[1])
    for row in range(min(one.chances.shape[0], other.chances.shape[0])):
        for at in range(low, high):
            shared += min(one.chances[row, at - one.first], other.chances[row, at - other.first])
    return 2 * (1 - shared)
