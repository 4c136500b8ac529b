"""Yen, Wang and Chen (2020)."""

from collections.abc import Mapping

import numpy as np

from queuemodels.analysis.curves import SLOPE
from queuemodels.papers.base import Figure, Method, Paper, PrintedTable, Row, Trace
from queuemodels.quantities import dimensions
from queuemodels.scenario import Scenario, preset
from queuemodels.solving import Solution, problem_of, solve_briefly
from queuemodels.support.fields import Array, Number

_KEYS = {
    "λ": "system.arrival_rate",
    "α": "system.breakdown_rate",
    "β": "system.repair_rate",
    "N": "policy.N",
    "μ₁": "policy.fast_rate",
    "μ₂": "policy.slow_rate",
}
_RATES = ("fast_rate", "slow_rate")
_HELD_RATES = {"μ₁": 2.5, "μ₂": 2.0}


def _with(values: Mapping[str, float]) -> Scenario:
    return preset("working_breakdowns").replace({_KEYS[s]: value for s, value in values.items()})


_TABLE_1 = {
    0.4: "339.12 316.37 326.74 345.78 368.51 393.24 419.20 446.00 473.39 501.23",
    1.0: "522.29 469.43 468.16 480.59 498.97 520.59 544.23 569.24 595.22 621.92",
    2.0: "926.11 921.24 936.73 958.26 982.65 1008.68 1035.73 1063.46 1091.67 1120.23",
}
_TABLE_2 = {
    (0.4, 0.2, 0.3): "2 3.061 0.904 310.70",
    (1.0, 0.2, 0.3): "3 4.277 2.037 448.78",
    (2.0, 0.2, 0.3): "4 5.313 3.831 591.93",
    (1.0, 0.25, 0.3): "3 4.336 2.231 458.86",
    (1.0, 0.3, 0.3): "3 4.387 2.388 467.79",
    (0.4, 0.2, 0.4): "2 2.944 0.765 302.07",
    (0.4, 0.2, 0.5): "2 2.889 0.600 296.21",
}
TABLES = (
    PrintedTable(
        "Table 1: cost at held rates",
        "The rows for λ = 0.4 and 1.0 reproduce to 0.01. The row for λ = 2.0 is printed a few "
        "hundredths too low; the best N is the same.",
        tuple(
            Row(f"λ = {rate}, N = {n}", _with({"λ": rate, "N": n, **_HELD_RATES}), {"cost": cost})
            for rate, costs in _TABLE_1.items()
            for n, cost in enumerate(costs.split(), 1)
        ),
    ),
    PrintedTable(
        "Table 2: joint optimum",
        "Every N* agrees. The printed costs are 0.2 to 0.7% too high and the rates slightly off. "
        "We do not know the cause.",
        tuple(
            Row(
                "λ = {}, α = {}, β = {}".format(*inputs),
                _with(dict(zip("λαβ", inputs, strict=True))),
                dict(zip(("N", *_RATES, "cost"), printed.split(), strict=True)),
            )
            for inputs, printed in _TABLE_2.items()
        ),
    ),
)

_SLOPE_CASES = {"λ": (0.6, 0.8), "μ₁": (1, 2), "μ₂": (0.8, 2), "α": (0.2, 0.5), "β": (3, 5)}
FIGURES = (
    Figure(
        "Figure 2: cost against N",
        _with(_HELD_RATES),
        {"policy.N": np.arange(1, 11), _KEYS["λ"]: np.array([0.4, 1, 2])},
        ("cost",),
    ),
    Figure(
        "Figure 3: cost against μ₁ and μ₂",
        _with({"N": 2}),
        {_KEYS["μ₁"]: np.linspace(1, 10, 46), _KEYS["μ₂"]: np.linspace(1, 20, 39)},
        ("cost",),
        is_surface=True,
    ),
    *(
        Figure(
            f"Figure {number}: slope of the cost in {symbol}",
            _with({s: low for s, (low, _) in _SLOPE_CASES.items()}),
            {_KEYS[symbol]: np.linspace(*ends, 41), "policy.N": np.array([1, 3, 9])},
            (SLOPE,),
            "The paper does not restate the service shape here; its earlier Erlang-2 is used.",
        )
        for number, (symbol, ends) in enumerate(_SLOPE_CASES.items(), 4)
    ),
)


def _starts(rival: Solution) -> list[tuple[Number, float]]:
    rate = rival.scenario.system["arrival_rate"]
    unit, help = dimensions.rate("jobs"), "Where the search begins."
    return [
        (Number("fast_rate", "Start", "μ₁", unit, help), 6.25 * rate),
        (Number("slow_rate", "Start", "μ₂", unit, help), 5 * rate),
    ]


def _two_stage(rival: Solution, options: Mapping[str, float]) -> Trace:
    from scipy.optimize import minimize

    scenario = rival.scenario
    problem, scale = problem_of(scenario), scenario.system["arrival_rate"]
    steps: list[dict[str, float | str]] = []
    policy = {key: float(np.clip(options[key], *problem.ranges[key])) for key in _RATES}

    def cost(rates: Array) -> float:
        trial = {**policy, **dict(zip(_RATES, rates * scale, strict=True))}
        return min(float(problem.feasible_objective(trial)), 1e3 * (rival.cost or 1))

    def record(step: str, rates: Array) -> None:
        policy.update(zip(_RATES, (rates * scale).tolist(), strict=True))
        steps.append({"step": step, **policy, "cost": float(problem.feasible_objective(policy))})

    for _ in range(30):
        held = {f"policy.{key}": policy[key] for key in _RATES}
        threshold = solve_briefly(scenario.replace(held)).policy["N"]
        if threshold == policy.get("N"):
            break
        policy["N"] = threshold
        start = np.array([policy[key] for key in _RATES]) / scale
        record("Direct search on N", start)
        minimize(
            cost,
            start,
            method="L-BFGS-B",
            bounds=np.array([problem.ranges[key] for key in _RATES]) / scale,
            callback=lambda rates: record("Quasi-Newton step", rates),
            options={"maxiter": 40, "ftol": 1e-12, "gtol": 1e-7 * rival.cost},
        )
    return Trace(tuple(steps), policy, _RATES)


PAPER = Paper(
    "Yen, Wang and Chen (2020)",
    TABLES,
    FIGURES,
    (
        Method(
            "Direct search and quasi-Newton",
            "Find the best N for the current rates, improve the two rates by quasi-Newton (BFGS) "
            "steps, and repeat until N stays put. It is a local method: the start can matter.",
            ("N", *_RATES),
            _two_stage,
            _starts,
        ),
    ),
)
