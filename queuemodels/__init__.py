"""Least-cost policies for queues and machines.

>>> import queuemodels as qm
>>> bearing = qm.preset("part_replacement").replace({"system.lifetime.mean": "2 years"})
>>> best = qm.solve(bearing)
>>> round(best.policy["age"]), round(best.cost, 2)
(351, 6.57)

``print(best)`` gives the answer in words, and ``best.plot()`` shows why. ``list_models`` and
``describe`` say what there is, ``Scenario`` takes your own numbers, ``fit`` takes your records, and
``simulate`` checks an answer.
"""

import sys

# `python -m queuemodels` puts the current folder first on the path, where a user's `queue.py`
# would stand in for Python's. That must be undone before anything else is imported.
if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] == __name__ and not sys.flags.safe_path:
    del sys.path[0]

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

__version__ = "1.1.0"

if TYPE_CHECKING:
    from queuemodels.api import *  # noqa: F403
else:
    # They are imported on first use, so that the dashboard's server can start without SciPy.
    def _load() -> dict[str, object]:
        api = import_module("queuemodels.api")
        globals().update({name: getattr(api, name) for name in ("__all__", *api.__all__)})
        return globals()

    def __getattr__(name: str) -> object:
        # `from queuemodels import models` asks here first, and must not load all the rest.
        if name != "__main__" and name.isidentifier() and find_spec(f"{__name__}.{name}"):
            return import_module(f"{__name__}.{name}")
        if name in _load():
            return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(_load())
