"""How the loops are compiled."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from queuemodels.errors import InputError

try:
    import numba
except ImportError as error:
    raise InputError(
        f"Simulation needs Numba, which cannot be loaded here ({error}). All else but an exact day "
        "works without it. Install it with pip, or on an Intel Mac with conda."
    ) from None

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _source_digest() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


_SOURCE_DIGEST = _source_digest()


@cache
def _remove_stale_files(folder: str) -> None:
    for path in Path(folder).glob("*.nb[ic]"):
        if _SOURCE_DIGEST not in path.name:
            with suppress(OSError):
                path.unlink()


def compiled(function: _Function) -> _Function:
    """Compile to run without the GIL, cached on disk where some folder is writable."""
    # The loops allocate nothing, and reference counting would take most of their time.
    options = {"nogil": True, "error_model": "numpy", "_nrt": False}
    # Numba names a cached file after the function, and would notice a change to the function's
    # own module only, not to the helpers compiled into it.
    function.__qualname__ += f"_{_SOURCE_DIGEST}"
    try:
        loop = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)
    _remove_stale_files(loop.stats.cache_path)
    return loop
