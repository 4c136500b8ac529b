"""Compile every simulator ahead of time, so that no visitor waits for that."""

import os
import subprocess
import sys
import threading
from contextlib import suppress

from queuemodels.errors import InputError
from queuemodels.models import MODELS
from queuemodels.scenario.files import opening_preset, presets
from queuemodels.simulation.framework.runs import build_days, build_simulator
from queuemodels.solving import solve, solve_briefly
from queuemodels.support.processes import python_command, python_environment

_started = threading.Lock()


def compile_all() -> None:
    """Load each simulator from Numba's cache, compiling it into the cache if it is not there."""
    for key in MODELS:
        build_simulator(solve_briefly(opening_preset(key)), seed=0)
        for scenario in presets(key).values():
            if scenario.day:
                build_days(solve(scenario), seed=0, precision=0.5)


def start() -> None:
    """Begin ``compile_all`` in the background, unless that has been done, and return at once."""
    if _started.acquire(blocking=False):
        threading.Thread(target=_compile_aside, name="precompile", daemon=True).start()


def _compile_aside() -> None:
    # Compiling holds the GIL and would slow the sliders, so another process fills the cache.
    command, env = python_command(__name__, "--background"), python_environment()
    with suppress(OSError), subprocess.Popen(command, env=env, stdin=subprocess.PIPE) as child:
        child.wait()
    with suppress(InputError):  # without Numba, the Check tab says so
        compile_all()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent's end of the pipe closes
    os._exit(0)


def _compile_for_parent() -> None:
    if sys.platform != "win32":  # there, a blocked read of standard input can stall loading a DLL
        threading.Thread(target=_end_with_parent, daemon=True).start()
        os.nice(15)
    with suppress(InputError, KeyboardInterrupt):
        compile_all()


if __name__ == "__main__":
    if "--background" in sys.argv:
        _compile_for_parent()
    else:
        compile_all()
