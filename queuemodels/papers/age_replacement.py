"""Noh."""

from collections.abc import Mapping

import numpy as np

from queuemodels.models.age_replacement.search import Bounds, Intervals
from queuemodels.papers.base import Figure, Method, Paper, PrintedTable, Row, Trace
from queuemodels.quantities import dimensions
from queuemodels.quantities.rounding import percent
from queuemodels.scenario import NEVER, preset
from queuemodels.solving import Solution, problem_of
from queuemodels.support.fields import Domain, Number

_EXAMPLE = preset("age_replacement")
_MOST_INTERVALS = 20_000
_READING = (
    "Reproduces, truncated rather than rounded, with the costs read as failure 450, planned 70 "
    "and downtime 50 (the printed labels are mixed up). The printed bounds cannot be checked: "
    "their appendix is lost."
)


def _rows(printed: str) -> tuple[Row, ...]:
    return tuple(
        Row(f"t = {age}", _EXAMPLE.replace({"policy.age": float(age)}), {"cost": cost})
        for age, cost in map(str.split, printed.split(";"))
    )


TABLES = (
    PrintedTable(
        "Table 6.1: a coarse partition",
        _READING,
        _rows("4 82.70; 6 84.26; 8 88.25; 10 91.91; 12 94.75; 14 96.81; 16 98.26; 18 99.26"),
    ),
    PrintedTable(
        "Table 6.2: a finer partition",
        f"{_READING} The entry at 4.44 appears to be a misprint for 82.48486.",
        _rows(
            "3.11 85.29537; 3.12 85.24293; 3.13 85.19116; 3.14 85.14005; 3.15 85.08961; "
            "4.09 82.6126; 4.10 82.6045; 4.11 82.5967; 4.41 82.48437; 4.42 82.48432; "
            "4.43 82.48448; 4.44 82.48456; 5.44 83.3405; 5.45 83.3550; 5.46 83.3696; 5.47 83.3844"
        ),
    ),
    PrintedTable(
        "Table 6.3: the optimum",
        f"{_READING} The entry at 4.417 is off only in its tenth digit.",
        (
            *_rows("4.417 82.48431892"),
            Row("Optimum", _EXAMPLE, {"age": "4.4174", "cost": "82.48431867"}),
        ),
    ),
)

FIGURES = (
    Figure(
        "Cost against age",
        _EXAMPLE,
        {"policy.age": np.linspace(1, 18, 171)},
        ("cost",),
        "The paper tabulates this curve; the range is that of its tables.",
    ),
)


def _tolerance(rival: Solution) -> list[tuple[Number, float]]:
    help = "Stop when the best cost found is proven to be within this share of the optimum."
    return [
        (Number("epsilon", "Tolerance", "ε", dimensions.count("%"), help, Domain(0.001, 50)), 0.1)
    ]


def _stretches(spans: Intervals) -> list[tuple[float, float]]:
    """Neighbouring intervals joined up."""
    breaks = spans.start[1:] > spans.end[:-1]
    return list(
        zip(spans.start[np.append(True, breaks)], spans.end[np.append(breaks, True)], strict=True)
    )


@np.errstate(all="ignore")
def _shrink_zone(rival: Solution, options: Mapping[str, float]) -> Trace:
    problem = problem_of(rival.scenario)
    bounds, (low, high) = Bounds(problem), problem.ranges["age"]
    mean = problem.system["lifetime"].mean
    ages = np.unique(np.clip([*(low + np.linspace(0, 3 * mean, 13)), high], low, high))
    steps: list[dict[str, float | str]] = []
    zones: list[tuple[int, float, float]] = []
    age, best, gap = low, np.inf, 0.0
    for number in range(1, 15):
        spans, costs = bounds.split(ages)
        if costs.min() <= best:
            age, best = float(ages.flat[costs.argmin()]), float(costs.min())
        lower = bounds.lower(spans, best, use_slopes=False)
        floor = float(np.clip(lower.min(initial=best), 0, best))
        gap = 1 - floor / best if best else 0.0
        spans = spans.where(lower <= best)
        zones += [(number, *ends) for ends in _stretches(spans)] if spans.start.size else []
        shown = NEVER if np.isinf(age) else age
        steps.append({"round": number, "age": shown, "cost": best, "lower bound": floor})
        steps[-1] |= {"gap (%)": 100 * gap, "intervals left": len(spans.start)}
        if gap <= options["epsilon"] / 100 or not 0 < len(spans.start) <= _MOST_INTERVALS:
            break
        end = np.where(np.isinf(spans.end), 3 * spans.start, spans.end)
        ages = np.linspace(spans.start, end, 5, axis=-1)
        ages[:, -1] = spans.end
    remark = f"The last round proves a gap of {percent(gap, 2)}."
    return Trace(tuple(steps), {"age": steps[-1]["age"]}, ("age",), (remark,), tuple(zones))


PAPER = Paper(
    "Noh",
    TABLES,
    FIGURES,
    (
        Method(
            "Shrinking the admissible zone",
            "Cut the ages into intervals, bound the cost from below on each, discard those whose "
            "bound is above the best cost found, and cut the rest finer. The paper's bounds are "
            "lost, so these come from the fact that each term of the cost moves one way with age.",
            ("age",),
            _shrink_zone,
            _tolerance,
        ),
    ),
)
