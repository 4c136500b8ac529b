"""Integer programmes over named groups of variables, for ``scipy.optimize.milp``."""

import ctypes
import os
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from queuemodels.support.fields import Array, Numeric

# The nodes keep an answer repeatable. The seconds are a last resort, far above what is usual.
_OPTIONS = {"node_limit": 50, "time_limit": 20, "mip_rel_gap": 1e-4}
_diverting = threading.Lock()


class Constraint(NamedTuple):
    """low ≤ Σ matrix @ group ≤ high, with a matrix for each group that takes part."""

    terms: Mapping[str, Any]
    low: Numeric = -np.inf
    high: Numeric = np.inf


def minimise(
    costs: Mapping[str, Array], constraints: Sequence[Constraint]
) -> dict[str, Array] | None:
    """The cheapest whole numbers of 0 or more that were found, by group; None if none were."""
    rows = []
    for terms, low, high in constraints:
        height = next(iter(terms.values())).shape[0]
        blocks = [
            sparse.csr_array(terms.get(name, (height, len(cost))), dtype=float)
            for name, cost in costs.items()
        ]
        rows.append(optimize.LinearConstraint(sparse.hstack(blocks), low, high))
    prices = np.concatenate(list(costs.values()))
    # HiGHS prunes far more once it sees that all prices are whole multiples of one.
    prices = np.round(prices / (abs(prices).max() or 1), 9)
    with _output_diverted():
        found = optimize.milp(prices, integrality=1, constraints=rows, options=dict(_OPTIONS))
    if found.x is None:
        return None
    ends = np.cumsum([len(cost) for cost in costs.values()])
    return dict(zip(costs, np.split(np.round(found.x).astype(int), ends[:-1]), strict=True))


@contextmanager
def _output_diverted() -> Iterator[None]:
    """HiGHS now and then prints a debugging line, which would spoil JSON on standard output."""
    with _diverting, ExitStack() as undo:
        with suppress(OSError):  # a program without a console has nothing to divert
            kept = os.dup(1)
            undo.callback(os.close, kept)
            os.dup2(2, 1)
            undo.callback(os.dup2, kept, 1)
            if os.name == "posix":
                undo.callback(ctypes.CDLL(None).fflush, None)
        yield
