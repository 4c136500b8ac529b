"""Choosing repairers and spares, against trying every pair near the answer."""

import numpy as np

import queuemodels as qm
from benchmarks.timing import ms, row, seconds
from queuemodels.solving import problem_of


def _compare(machines: int) -> None:
    scenario = qm.preset("repair_crew").replace({"system.machines": machines})
    best = qm.solve(scenario).policy
    sizes = (best["repairers"] + 1, best["spares"] + 1)
    ours = seconds(lambda: qm.solve(scenario), 5)
    row_of_pairs = {"repairers": best["repairers"], "spares": np.arange(sizes[1])}
    every = sizes[0] * seconds(lambda: problem_of(scenario).assess(row_of_pairs), 3)
    row(f"{machines:,} machines", dict(best), ms(ours), f"{every / ours:,.0f}×")


def main() -> None:
    row("Fleet", "Answer", "Whole solve", "Faster than every pair up to the answer")
    for machines in (500, 5000, 20_000):
        _compare(machines)
