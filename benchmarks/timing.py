"""Timing and printing."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable

from queuemodels.quantities.rounding import plain


def seconds(work: Callable[[], object], repeats: int = 9) -> float:
    """The median time, after one run to warm up."""
    work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def in_fresh_process(setup: str, work: str) -> tuple[float, float]:
    """The seconds that ``work`` takes after ``setup``, and the process's peak memory in MB."""
    code = (
        f"import time, queuemodels as qm\n{setup}\nstarted = time.perf_counter()\n{work}\n"
        "peak = open('/proc/self/status').read().split('VmHWM:')[1].split()[0]\n"
        "print(time.perf_counter() - started, int(peak) / 1024)"
    )
    took, peak = subprocess.check_output([sys.executable, "-c", code]).split()
    return float(took), float(peak)


def ms(value: float) -> str:
    return f"{plain(1000 * value, 3)} ms"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
