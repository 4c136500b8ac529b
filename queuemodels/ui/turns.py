"""Visitors take turns, in order of arrival.

Python runs one thread at a time, and NumPy hands over at almost every call. Thirty pages computed
together therefore take far longer than the same thirty computed one after another.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_LONGEST_TURN = 0.4  # seconds; a run that takes longer carries on beside the others

_changed = threading.Condition()
_line: list[int] = []
_turn_began = 0.0


def _remove(thread: int) -> None:
    global _turn_began
    if thread in _line:
        if thread == _line[0]:
            _turn_began = time.monotonic()
        _line.remove(thread)
        _changed.notify_all()


def await_turn() -> None:
    global _turn_began
    me = threading.get_ident()
    with _changed:
        if not _line:
            _turn_began = time.monotonic()
        _line.append(me)
        while me in _line[1:]:
            left = _turn_began + _LONGEST_TURN - time.monotonic()
            if left > 0:
                _changed.wait(left)
            else:
                _remove(_line[0])


@contextmanager
def turn() -> Iterator[None]:
    await_turn()
    try:
        yield
    finally:
        step_aside(0)


def step_aside(seconds: float) -> None:
    """Give up any turn, and wait at most this long for the line to empty."""
    with _changed:
        _remove(threading.get_ident())
        _changed.wait_for(lambda: not _line, seconds)
