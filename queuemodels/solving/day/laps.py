"""The distribution that a repeating day comes back to, by going round without measuring anything.

A long backlog forgets its start only after thousands of laps. GMRES solves x = lap(x) in about the
root of that number. It works on a fixed block of states, so its answer is only a better start, and
plain laps alone decide whether the day has settled. Tests compare it with Erlang's formulas.
"""

import numpy as np
from scipy.sparse import linalg

from queuemodels.solving.day import chain
from queuemodels.solving.day.effort import Effort
from queuemodels.support.fields import Array

_NO_RULE, _NO_LEVELS = np.zeros((0, 2)), np.zeros(0)
_PLAIN_LAPS, _MOST_LAPS = 10, 400  # before GMRES, and within it
_MOST_NUMBERS = 20_000_000  # that GMRES may keep


def settled(
    state: chain.Distribution, queue: chain.Queue, tolerance: float, effort: Effort
) -> chain.Distribution:
    """From one at the end of the last period."""
    while True:
        for _ in range(_PLAIN_LAPS):
            before, state = state, _after_a_lap(state, queue, effort)
            state.chances[:] /= state.chances.sum()
            if chain.distance(before, state) <= tolerance:
                return state
        state = _by_gmres(state, queue, tolerance, effort)


def _after_a_lap(
    state: chain.Distribution, queue: chain.Queue, effort: Effort
) -> chain.Distribution:
    for period in range(len(queue.servers)):
        if state.chances.size:
            state = chain.run_period(state, queue, period, 0.0, _NO_RULE, _NO_LEVELS)[0]
            effort.check()
    return state


def _by_gmres(
    state: chain.Distribution, queue: chain.Queue, tolerance: float, effort: Effort
) -> chain.Distribution:
    """The block has room for twice as long a line."""
    rows, width = state.chances.shape
    first, last = -state.servers, min(2 * max(state.first + width, 0), queue.room)
    shape = rows, last - first + 1

    def in_block(found: chain.Distribution) -> Array:
        block, (down, across) = np.zeros(shape), np.indices(found.chances.shape)
        places = np.minimum(down, rows - 1), np.minimum(found.first + across, last) - first
        np.add.at(block, places, found.chances)
        return block.ravel()

    def lost_in_a_lap(vector: Array) -> Array:
        moved = chain.Distribution(np.array(vector).reshape(shape), first, state.servers)
        return vector - in_block(_after_a_lap(moved, queue, effort))

    known = in_block(state)
    correction, _ = linalg.gmres(
        linalg.LinearOperator((len(known),) * 2, lost_in_a_lap, dtype=float),
        -lost_in_a_lap(known),
        rtol=1e-5,
        atol=tolerance / np.sqrt(len(known)) / 10,
        restart=min(_MOST_LAPS, _MOST_NUMBERS // len(known)),
        maxiter=1,
    )
    chances = np.maximum(known + correction, 0)
    return chain.Distribution((chances / chances.sum()).reshape(shape), first, state.servers)
