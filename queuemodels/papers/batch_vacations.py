"""Ke (2004)."""

from collections.abc import Mapping

import numpy as np

from queuemodels.analysis.axes import along
from queuemodels.papers.base import Method, Paper, PrintedTable, Row, Trace
from queuemodels.scenario import preset
from queuemodels.solving import Solution, problem_of

_SHOWN_STEPS = 200
_EXPLANATION = (
    "The paper's mean queue length (20), and so its cost (38), is not right, and (10) needs E[S²] "
    "where it has E[S]². None of the printed costs can be reached with the stated inputs; four of "
    "the twelve lie below the cost of busy and broken time alone, which no N can change. The "
    "paper's own formula, as far as it can be read, does not give them either."
)


def _rows(keys: Mapping[str, str], printed: str, fixed: Mapping[str, float]) -> tuple[Row, ...]:
    rows = []
    for *inputs, threshold, cost in map(str.split, printed.split(";")):
        values = dict(zip(keys, map(float, inputs), strict=True))
        label = ", ".join(f"{keys[key]} = {value:g}" for key, value in values.items())
        scenario = preset("batch_vacations").replace({**fixed, **values})
        rows.append(Row(label, scenario, {"N": threshold, "cost": cost}))
    return tuple(rows)


TABLES = (
    PrintedTable(
        "Table 1: breakdowns and repairs",
        _EXPLANATION,
        _rows(
            {"system.breakdown_rate": "α", "system.repair.mean": "E[R]"},
            ".2 .2 25 59.982; .2 .5 25 62.716; .2 1 24 67.263; "
            ".3 .5 24 64.981; .1 .5 25 60.439; .05 .5 25 59.301",
            {},
        ),
    ),
    PrintedTable(
        "Table 2: vacations and startups",
        _EXPLANATION,
        _rows(
            {"system.vacation.mean": "E[V]", "system.startup.mean": "E[U]"},
            "10 2 35 74.139; 5 2 34 70.423; 1 2 12 50.322; "
            "5 5 36 74.743; 5 10 39 81.237; 5 15 41 87.130",
            {
                "system.batch.mean": 1 / 0.45,
                "system.breakdown_rate": 0.05,
                "system.repair.mean": 0.4,
            },
        ),
    ),
)


def _first_rise(rival: Solution, options: Mapping[str, float]) -> Trace:
    low, high = map(int, problem_of(rival.scenario).ranges["N"])
    top = low = min(max(low, 1), high)  # the paper never leaves the server on
    while True:
        top = min(high, 2 * top + 64)
        thresholds = np.arange(low, top + 1)
        costs = along(rival, "policy.N", thresholds)["cost"]
        changes = np.diff(costs)
        rises = np.flatnonzero(changes > 1e-13 * costs[1:])
        if rises.size or top == high:
            break
    last = int(rises[0]) if rises.size else len(costs) - 1
    first = max(0, last + 2 - _SHOWN_STEPS)
    steps = (
        {
            "N": int(thresholds[i]),
            "cost": costs[i],
            "change from N − 1": changes[i - 1] if i else "",
        }
        for i in range(first, min(last + 2, len(costs)))
    )
    remarks = (f"Only the last {_SHOWN_STEPS} steps are shown.",) if first else ()
    return Trace(tuple(steps), {"N": int(thresholds[last])}, ("N",), remarks)


PAPER = Paper(
    "Ke (2004)",
    TABLES,
    (),
    (
        Method(
            "First rise",
            "Try N = 1, 2, 3, … and stop at the first N for which N + 1 costs more. It is run here "
            "on the corrected cost.",
            ("N",),
            _first_rise,
        ),
    ),
)
