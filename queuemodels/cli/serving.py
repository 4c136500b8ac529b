"""Starting the dashboard."""

import os
import socket
import subprocess
import sys
from argparse import Namespace
from pathlib import Path

from queuemodels.errors import InputError
from queuemodels.support.fields import Domain


def _app_path() -> Path:
    """A wheel carries the app inside the package; a checkout has it beside the package."""
    package = Path(__file__).resolve().parent.parent
    packaged = package / "_dashboard" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


def _check_free(address: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        socket.create_server((address, port), family=family).close()
    except OSError as error:
        raise InputError(
            f"Cannot listen on {address} port {port}: {os.strerror(abs(error.errno or 0))}. "
            "Choose another --port or --address."
        ) from None


def serve(arguments: Namespace) -> int:
    Domain(1, 65_535, integer=True).check(arguments.port, "--port")
    _check_free(arguments.address, arguments.port)
    command = [sys.executable, "-m", "streamlit", "run", str(_app_path())]
    command += [f"--server.port={arguments.port}", f"--server.address={arguments.address}"]
    command += ["--server.headless=true"] * arguments.headless
    # The matrices are tiny, and idle BLAS threads would spin against the visitors.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Each run has its own thread, and glibc would grow a separate heap for many of them.
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that signals reach the server itself
    return subprocess.call(command)
