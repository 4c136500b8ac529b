"""How often the simulator's 95% interval holds the exact cost."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import queuemodels as qm
from benchmarks.timing import row
from queuemodels.models import MODELS
from queuemodels.scenario.files import opening_preset


class Case(NamedTuple):
    label: str
    scenario: qm.Scenario
    runs: int = 200
    max_seconds: float = 600


def _check(case: Case, exact: float, seed: int) -> tuple[bool, bool]:
    run = qm.simulate(case.scenario, seed, max_seconds=case.max_seconds)
    return exact in run.cost, run.intervals_in_doubt


def cases() -> list[Case]:
    paper = qm.preset("startup")
    busy = {"system.arrival_rate": 0.99 / (1 + 0.05 / 3), "costs.holding": 0.01, "policy.N": 9}
    heavy = {"system.service": qm.Lognormal(1, 4)}
    return [
        *(Case(f"`{key}`, opening preset", opening_preset(key), 400) for key in MODELS),
        Case("`startup`, always on", opening_preset("startup").replace({"policy.N": 0})),
        Case("`startup`, N = 5,000", paper.replace({"policy.N": 5000})),
        Case("`startup`, 99% load and cheap holding", paper.replace(busy), 100),
        Case("`startup`, lognormal service with CV 4, 2 s cap", paper.replace(heavy), 100, 2),
    ]


def main() -> None:
    row("Case", "Runs", "Covered", "Not in doubt", "Covered of those")
    with ProcessPoolExecutor() as pool:
        for case in cases():
            solution = qm.solve(case.scenario)
            held = case._replace(scenario=case.scenario.replace({"policy": solution.policy}))
            runs = list(pool.map(partial(_check, held, solution.cost), range(case.runs)))
            share = sum(covers for covers, _ in runs) / case.runs
            trusted = [covers for covers, in_doubt in runs if not in_doubt]
            row(case.label, case.runs, f"{share:.1%}", len(trusted), sum(trusted))
