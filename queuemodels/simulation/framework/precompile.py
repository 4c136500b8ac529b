"""Compile every simulator ahead of time, so that no visitor waits for that."""

import os
import platform
import subprocess
import sys
import threading
from contextlib import suppress
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from queuemodels.errors import InputError
from queuemodels.models import MODELS
from queuemodels.scenario.files import opening_preset, presets
from queuemodels.simulation.framework.runs import build_days, build_simulator
from queuemodels.solving import solve, solve_briefly
from queuemodels.support.processes import python_command, python_environment

_PACKAGE = Path(__file__).parents[2]
_started = threading.Lock()


def compile_all() -> None:
    """Load each simulator from Numba's cache, compiling it into the cache if it is not there."""
    for key in MODELS:
        build_simulator(solve_briefly(opening_preset(key)), seed=0)
        for scenario in presets(key).values():
            if scenario.day:
                build_days(solve(scenario), seed=0, precision=0.5)
    with suppress(OSError):
        _stamp().write_text(_fingerprint(), encoding="ascii")


def _stamp() -> Path:
    """A file that says that the cache is full. It lies in the cache, and so goes with it."""
    folder = os.environ.get("NUMBA_CACHE_DIR") or Path(__file__).with_name("__pycache__")
    return Path(folder, "queuemodels-compiled.txt")


def _fingerprint() -> str:
    """Of all that would make Numba compile again. Asking Numba takes a second."""
    sources = [(path.name, path.stat().st_mtime) for path in sorted(_PACKAGE.rglob("*.py"))]
    numba = find_spec("numba")
    installed = numba and numba.origin and os.stat(numba.origin).st_mtime
    processor = os.environ.get("NUMBA_CPU_NAME") or platform.node()
    return sha256(repr([sources, installed, processor, sys.version]).encode()).hexdigest()


def _is_cache_full() -> bool:
    with suppress(OSError):
        return _stamp().read_text(encoding="ascii", errors="replace") == _fingerprint()
    return False


def start() -> None:
    """Begin ``compile_all`` in the background, unless that has been done, and return at once."""
    is_wanted = os.environ.get("NUMBA_DISABLE_JIT", "0") == "0"
    if is_wanted and _started.acquire(blocking=False) and not _is_cache_full():
        threading.Thread(target=_compile_aside, name="precompile", daemon=True).start()


def _compile_aside() -> None:
    # Compiling holds the GIL and would slow the sliders, so another process fills the cache.
    command, env = python_command(__name__, "--background"), python_environment()
    with suppress(OSError), subprocess.Popen(command, env=env, stdin=subprocess.PIPE) as child:
        child.wait()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # returns when the parent's end of the pipe closes
    os._exit(0)


def _compile_for_parent() -> None:
    if sys.platform != "win32":  # there, a blocked read of standard input can stall loading a DLL
        threading.Thread(target=_end_with_parent, daemon=True).start()
        os.nice(15)
    with suppress(InputError, KeyboardInterrupt):  # without Numba, the Check tab says so
        compile_all()


if __name__ == "__main__":
    if "--background" in sys.argv:
        _compile_for_parent()
    else:
        compile_all()
