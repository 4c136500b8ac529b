"""The bookkeeping that every loop shares."""

import math
from typing import Any

from queuemodels.simulation.framework.base import BINS_PER_DECADE, PATH_COLUMNS, WAIT_BINS, Path
from queuemodels.simulation.framework.compiling import compiled

Log = Any  # one record of a simulator's log
_EARLY_SPACING = 1.03  # rows before the path's start are evenly spread on a logarithmic axis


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
def trace(log: Log, path: Path, level: float, second_level: float) -> None:
    """Write the present moment in the path, if one is kept."""
    if len(path.rows) and not log.stop:
        _write_row(log, path, level, second_level)


@compiled
def _write_row(log: Log, path: Path, level: float, second_level: float) -> None:
    """The last row is overwritten until it is time for the next. The run ends with the path."""
    if log.path_rows == 0 or log.clock > log.next_row_after:
        if log.path_rows == len(path.rows):
            log.stop = True
            return
        log.path_rows += 1
        log.next_row_after = log.clock + log.path_gap
        if log.clock < log.path_start:
            log.next_row_after = min(log.clock * _EARLY_SPACING, log.path_start)
    row = path.rows[log.path_rows - 1]
    row[0], row[1], row[2], row[3] = log.clock, log.state, level, second_level
    for at in range(len(path.totals)):
        row[PATH_COLUMNS + at] = path.totals[at]
    if log.clock > log.path_end:
        log.stop = True
