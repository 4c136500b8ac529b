"""Work that visitors share: only what follows from a built-in example and a stop of its sliders.

Anything with a visitor's own number or word in it is never looked up here or put here, so it can
be neither shown to another visitor nor guessed from how fast an answer comes.
"""

import threading
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

MOST_BYTES = 96 * 2**20


class BoundedCache:
    """Drops the least recently used entries. Threads share its values, so none may be changed."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes, self.bytes = most_bytes, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """None if it is not there. A key of None marks what is private, and never is."""
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: object, size: int) -> None:
        with self._lock:
            if key is None or key in self._entries:
                return
            self._entries[key] = value, size
            self.bytes += size
            while self.bytes > self.most_bytes:
                self.bytes -= self._entries.popitem(last=False)[1][1]


shared = BoundedCache(MOST_BYTES)
