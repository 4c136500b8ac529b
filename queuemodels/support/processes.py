"""Starting another Python on this same package."""

import os
import sys
from pathlib import Path

_PACKAGE_PARENT = Path(__file__).resolve().parents[2]


def python_command(module: str, *arguments: str) -> list[str]:
    """With -P, a user's ``queue.py`` in the current folder does not stand in for Python's."""
    return [sys.executable, "-P", "-m", module, *arguments]


def python_environment() -> dict[str, str]:
    """This process's environment, in which a checkout is found even if it is not installed."""
    if not (_PACKAGE_PARENT / "pyproject.toml").exists():
        return dict(os.environ)
    folders = filter(None, [str(_PACKAGE_PARENT), os.environ.get("PYTHONPATH")])
    return {**os.environ, "PYTHONPATH": os.pathsep.join(folders)}
