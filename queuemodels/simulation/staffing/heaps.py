"""Times in a binary heap, the earliest first. An array's first element counts them."""

import numpy as np

from queuemodels.simulation.framework.compiling import compiled
from queuemodels.support.fields import Array


@compiled
def size(heap: Array) -> int:
    return int(heap[0])


@compiled
def earliest(heap: Array) -> float:
    return heap[1] if heap[0] else np.inf


@compiled
def push(heap: Array, time: float) -> None:
    heap[0] += 1
    at = size(heap)
    while at > 1 and heap[at // 2] > time:
        heap[at] = heap[at // 2]
        at //= 2
    heap[at] = time


@compiled
def pop(heap: Array) -> None:
    last = heap[size(heap)]
    heap[0] -= 1
    at, count = 1, size(heap)
    while 2 * at <= count:
        child = 2 * at
        if child < count and heap[child + 1] < heap[child]:
            child += 1
        if last <= heap[child]:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = last
