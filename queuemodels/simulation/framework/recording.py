"""The bookkeeping that every loop shares."""

import math
from typing import Any

from queuemodels.simulation.framework.base import BINS_PER_DECADE, WAIT_BINS
from queuemodels.simulation.framework.compiling import compiled
from queuemodels.support.fields import Array

Log = Any  # one record of a simulator's log


@compiled
def spend(log: Log, duration: float) -> None:
    """Let time pass with nothing changing."""
    if not 0 <= log.state < log.time_in.shape[0]:  # compiled code checks no index
        log.undeclared_state = log.stop = True
        return
    log.time_in[log.state] += duration
    log.area += log.present * duration
    log.clock += duration
    log.events += 1


@compiled
def note_wait(log: Log, wait: float) -> None:
    slot = 0
    if wait > 0:
        position = math.log10(wait / log.wait_unit) * BINS_PER_DECADE + WAIT_BINS / 2
        slot = int(min(max(position, 1), WAIT_BINS - 1))
    log.waited += wait
    log.wait_counts[slot] += 1
    log.wait_sums[slot] += wait


@compiled
def trace(log: Log, path: Array, level: float, second_level: float) -> None:
    """Add the present moment to the sample path, while there is room."""
    row = log.path_rows
    if row < len(path):
        path[row, 0], path[row, 1] = log.clock, log.state
        path[row, 2], path[row, 3] = level, second_level
        log.path_rows += 1
