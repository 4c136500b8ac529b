"""How long jobs report progress."""

from collections.abc import Callable

# Called with the share done, from 0 to 1. It may raise, to abandon the job.
Progress = Callable[[float], None]


def silent(share: float) -> None:
    """Report nothing."""


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """The reporter for step ``index`` of ``count`` equal steps."""
    return lambda share: progress((index + share) / count)
