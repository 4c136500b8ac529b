"""A day of 96 periods at about 1,000 servers, against pyworkforce's Erlang C."""

from functools import partial

import numpy as np

import queuemodels as qm
from benchmarks.timing import ms, row, seconds

_MINUTES, _HANDLING, _TARGET_WAIT, _LEVEL = 15, 3.0, 20 / 60, 0.8
_RATES = (330 * (1 + 0.2 * np.sin(np.linspace(0, 2 * np.pi, 96, endpoint=False) + 0.1))).tolist()


def _with_pyworkforce() -> list[int]:
    from pyworkforce.queuing import ErlangC

    periods = (
        ErlangC(transactions=rate * _MINUTES, aht=_HANDLING, asa=_TARGET_WAIT, interval=_MINUTES)
        for rate in _RATES
    )
    return [period.required_positions(_LEVEL)["raw_positions"] for period in periods]


def main() -> None:
    day = qm.Scenario(
        "staffing",
        {"arrival_rate": 330, "service_rate": 1 / _HANDLING, "target_wait": _TARGET_WAIT},
        {"server": 1, "waiting": 0},
        limits={"service_level": {"min": _LEVEL}},
        day={"period": _MINUTES, "arrival_rates": _RATES},
    )
    ours = [period.policy["servers"] for period in qm.solve(day).day]
    same = sum(a == b for a, b in zip(ours, _with_pyworkforce(), strict=True))
    peer = seconds(_with_pyworkforce)
    row("Case", "Time", "Times faster than pyworkforce")
    row(f"pyworkforce, Erlang C; the same servers in {same} of {len(ours)} periods", ms(peer), "")
    for label, changes in {
        "`qm.solve`, Erlang C": {},
        "`qm.solve`, with abandonment": {"system.abandonment_rate": 0.2},
        "`qm.solve`, with abandonment and 100 places": {
            "system.abandonment_rate": 0.2,
            "system.waiting_room": 100,
        },
    }.items():
        took = seconds(partial(qm.solve, day.replace(changes)))
        row(label, ms(took), f"{peer / took:.1f}")
