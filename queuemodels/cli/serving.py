"""Starting the dashboard."""

import os
import socket
import subprocess
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import NoReturn

from queuemodels.errors import InputError
from queuemodels.support.processes import python_command, python_environment


class Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def server_flags() -> Parser:
    parser = Parser(prog="queuemodels", add_help=False, allow_abbrev=False)
    parser.add_argument("--port", type=int, default=8501, help="default: %(default)s")
    parser.add_argument("--address", default="127.0.0.1", help="default: %(default)s")
    parser.add_argument("--headless", action="store_true", help="do not open a browser")
    parser.set_defaults(run=serve)
    return parser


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
    if not 1 <= arguments.port <= 65_535:  # a Domain would import NumPy before the server starts
        raise InputError(f"--port must be a whole number from 1 to 65,535, not {arguments.port}.")
    _check_free(arguments.address, arguments.port)
    flags = [f"--server.port={arguments.port}", f"--server.address={arguments.address}"]
    if arguments.headless:
        flags.append("--server.headless=true")
    command = python_command("queuemodels.server", "run", str(_app_path()), *flags)
    environment = python_environment()
    # The matrices are tiny, and idle BLAS threads would spin against the visitors.
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Each run has its own thread, and glibc would grow a separate heap for many of them.
    environment.setdefault("MALLOC_ARENA_MAX", "2")
    if os.name == "posix":
        os.execve(command[0], command, environment)  # so that signals reach the server itself
    return subprocess.call(command, env=environment)
