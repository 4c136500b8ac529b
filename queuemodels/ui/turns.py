"""Visitors take turns, in order of arrival, and frames get the time that answers leave.

Python runs one thread at a time, and NumPy hands over at almost every call. Thirty pages computed
together therefore take far longer than the same thirty computed one after another.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from queuemodels.ui.internals import stop_if_outdated

_LONGEST_TURN = 0.4  # seconds; a run that takes longer carries on beside the others
_LONGEST_WAIT = 0.04  # between looks at whether the visitor has moved on


class _Line:
    def __init__(self) -> None:
        self.changed = threading.Condition()
        self.threads: list[int] = []
        self.turn_began = 0.0

    @contextmanager
    def turn(self) -> Iterator[None]:
        me = threading.get_ident()
        with self.changed:
            if not self.threads:
                self.turn_began = time.monotonic()
            self.threads.append(me)
        try:
            while not self.wait_until(lambda: me not in self.threads[1:], _LONGEST_WAIT):
                stop_if_outdated()
            yield
        finally:
            self.remove(me)

    def wait_until(self, is_ready: Callable[[], bool], seconds: float) -> bool:
        with self.changed:
            if self.threads and time.monotonic() > self.turn_began + _LONGEST_TURN:
                self.remove(self.threads[0])
            return self.changed.wait_for(is_ready, seconds)

    def remove(self, thread: int) -> None:
        with self.changed:
            if thread in self.threads:
                if thread == self.threads[0]:
                    self.turn_began = time.monotonic()
                self.threads.remove(thread)
                self.changed.notify_all()


_answers, _frames = _Line(), _Line()
turn = _answers.turn


def step_aside(seconds: float) -> bool:
    """Give up any turn, wait at most this long for the line to empty, and say whether it has."""
    _answers.remove(threading.get_ident())
    return _answers.wait_until(lambda: not _answers.threads, seconds)


def give_way() -> None:
    """Wait until nobody is waiting for an answer, or stop if this visitor has moved on."""
    stop_if_outdated()
    while not step_aside(_LONGEST_WAIT):
        stop_if_outdated()


@contextmanager
def spare_time(seconds: float) -> Iterator[Callable[[], bool]]:
    """A share of ``seconds``. The function gives way to answers, and says if any time is left."""
    step_aside(0)
    with _frames.turn():
        end = time.monotonic() + seconds / max(len(_frames.threads), 1)

        def has_time() -> bool:
            give_way()
            return time.monotonic() < end

        yield has_time
