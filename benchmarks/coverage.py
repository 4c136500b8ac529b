"""How often the simulator's 95% interval holds the exact cost."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import queuemodels as qm
from benchmarks.timing import row
from queuemodels.models import MODELS


def _covers(solution: qm.Solution, seed: int) -> bool:
    held = solution.scenario.replace({"policy": solution.policy})
    return solution.cost in qm.simulate(held, seed, max_seconds=600).cost


def cases() -> list[tuple[str, qm.Scenario, int]]:
    busy = {"system.arrival_rate": 0.99 / (1 + 0.05 / 3), "costs.holding": 0.01, "policy.N": 9}
    return [
        *(
            (f"`{key}`, {name} preset", qm.preset(key, name), 400)
            for name in ("paper", "realistic")
            for key in MODELS
        ),
        ("`startup`, N = 5,000", qm.preset("startup").replace({"policy.N": 5000}), 200),
        ("`startup`, 99% load and cheap holding", qm.preset("startup").replace(busy), 200),
    ]


def main() -> None:
    with ProcessPoolExecutor() as pool:
        for label, scenario, runs in cases():
            hits = sum(pool.map(partial(_covers, qm.solve(scenario)), range(runs), chunksize=10))
            row(label, runs, f"{hits / runs:.1%}")
