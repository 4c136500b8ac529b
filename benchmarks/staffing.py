"""Days as they unfold; and a large one planned as steady, against pyworkforce's Erlang C."""

import time
from functools import partial

import numpy as np

import queuemodels as qm
from benchmarks.timing import ms, row, seconds

_MINUTES, _HANDLING, _TARGET_WAIT, _LEVEL = 15, 3.0, 20 / 60, 0.8
_RATES = (330 * (1 + 0.2 * np.sin(np.linspace(0, 2 * np.pi, 96, endpoint=False) + 0.1))).tolist()
_HOURS = np.arange(24)
_SHAPE = 0.6 - 0.4 * np.cos(2 * np.pi * (_HOURS - 2) / 24) + 0.1 * np.sin(2 * np.pi * _HOURS / 8)


def _with_pyworkforce() -> list[int]:
    from pyworkforce.queuing import ErlangC

    periods = (
        ErlangC(transactions=rate * _MINUTES, aht=_HANDLING, asa=_TARGET_WAIT, interval=_MINUTES)
        for rate in _RATES
    )
    return [period.required_positions(_LEVEL)["raw_positions"] for period in periods]


def _steady() -> None:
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


def _round_the_clock(load: float, handling: float, wait: float = _TARGET_WAIT) -> qm.Scenario:
    """24 hours that repeat, with this much work at the peak."""
    rates = load / handling * _SHAPE / _SHAPE.max()
    return qm.Scenario(
        "staffing",
        {"arrival_rate": rates.max(), "service_rate": 1 / handling, "target_wait": wait},
        {"server": 1},
        limits={"service_level": {"min": _LEVEL}},
        time_unit="minute",
        day={"period": 60, "arrival_rates": rates, "method": "exact"},
    )


def _as_it_unfolds() -> None:
    calls = _round_the_clock(44, 5)
    week = {"day.period": 30, "day.arrival_rates": np.tile(np.repeat(44 / 5 * _SHAPE, 2), 7)}
    qm.solve(calls)  # compiles
    row("24 hours that repeat", "Peak servers", "Scored", "Planned", "In steady plans")
    for label, day in {
        "five-minute calls": calls,
        "the same, with patience": calls.replace({"system.abandonment_rate": 0.25}),
        "the same, in shifts of 8 and 4 hours": calls.replace({"day.shifts": [480, 240]}),
        "five-minute calls, four times as many": _round_the_clock(190, 5),
        "two-hour stays, 80% within 30 minutes": _round_the_clock(52, 120, 30),
        "a week of half-hours": calls.replace(week),
    }.items():
        started = time.perf_counter()
        roster = [period.policy["servers"] for period in qm.solve(day).day]
        planned = time.perf_counter() - started
        if planned < 2:  # a slow plan is timed only once
            planned = seconds(partial(qm.solve, day), 3)
        given = day.replace({"day.servers": roster, "day.shifts": None})
        scored = seconds(partial(qm.solve, given), 5)
        steady = seconds(
            partial(qm.solve, day.replace({"day.method": "steady", "day.shifts": None})), 5
        )
        row(label, max(roster), ms(scored), ms(planned), f"{planned / steady:.0f}")


def main() -> None:
    _as_it_unfolds()
    _steady()
