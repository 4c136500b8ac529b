"""Goswami and Vijaya Laxmi (2014)."""

from collections.abc import Mapping

import numpy as np

from queuemodels.analysis.axes import along
from queuemodels.errors import InputError
from queuemodels.papers.base import Figure, Method, Paper, PrintedTable, Row, Trace
from queuemodels.quantities.dimensions import NUMBER
from queuemodels.scenario import preset
from queuemodels.solving import Solution, problem_of
from queuemodels.support.fields import Array, Domain, Number

_MU = "repair_probability"
_AXIS = f"policy.{_MU}"
_EXAMPLE = preset("triadic_repair")


def _rows(columns: str, printed: Mapping[float, str]) -> tuple[Row, ...]:
    return tuple(
        Row(
            f"λ = {failure}",
            _EXAMPLE.replace({"system.failure_probability": failure}),
            dict(zip(f"{_MU} cost mean_in_system {columns}".split(), values.split(), strict=True)),
        )
        for failure, values in printed.items()
    )


_TABLE_3 = {
    0.021: "3 4 6.0199; 3 4 5.8314; 3 4 5.7570",
    0.023: "3 4 6.6266; 3 4 6.2963; 3 4 6.1455",
    0.025: "6 7 7.2669; 3 4 6.8510; 3 4 6.5774",
    0.027: "7 8 7.7844; 8 9 7.3680; 3 4 7.0554",
    0.029: "7 8 8.3960; 8 9 7.7863; 8 9 7.4888",
}
_WITH_TEN = "Reproduces with L = 10 machines, to the last digit give or take one."
TABLES = (
    PrintedTable(
        "Table 1: best repair probability",
        _WITH_TEN,
        _rows(
            "mean_operating p_one mean_busy_in_pair availability utilisation",
            {
                0.09: "0.2692 13.4650 5.3095 4.6905 0.4302 1.1378 0.4690 0.7840",
                0.08: "0.2612 13.2227 5.1277 4.8723 0.5026 0.9896 0.4872 0.7461",
                0.07: "0.2545 12.9530 4.9028 5.0971 0.5840 0.8179 0.5097 0.7010",
                0.06: "0.2471 12.6499 4.6383 5.3617 0.6635 0.6383 0.5362 0.6509",
                0.05: "0.2329 12.3108 4.3739 5.6261 0.7193 0.4882 0.5626 0.6038",
            },
        ),
    ),
    PrintedTable(
        "Table 2: the same by simulated annealing",
        _WITH_TEN,
        _rows(
            "mean_operating availability utilisation",
            {
                0.09: "0.2692 13.4650 5.3095 4.6905 0.4690 0.7840",
                0.08: "0.2612 13.2227 5.1277 4.8723 0.4872 0.7461",
                0.07: "0.2545 12.9530 4.9029 5.0971 0.5097 0.7010",
                0.06: "0.2471 12.6499 4.6383 5.3617 0.5362 0.6509",
                0.05: "0.2329 12.3108 4.3739 5.6261 0.5626 0.6038",
            },
        ),
    ),
    PrintedTable(
        "Table 3: best Q and N",
        "The table states neither L nor μ, and no L from 14 to 34, with μ in steps of 0.05, gives "
        "it. A row opens with L = 20 and μ optimised, which is our choice and not the paper's.",
        tuple(
            Row(
                f"λ = {failure}, M = {m}",
                _EXAMPLE.replace(
                    {"system": {"machines": 20, "failure_probability": failure}, "policy": {"M": m}}
                ),
                dict(zip(("Q", "N", "cost"), cell.split(), strict=True)),
            )
            for failure, cells in _TABLE_3.items()
            for m, cell in enumerate(cells.split(";"), 11)
        ),
        reproducible=False,
    ),
)

_SPEEDS = {_AXIS: np.linspace(0.05, 0.95, 91)}
_FIFTEEN = _EXAMPLE.replace({"system": {"machines": 15, "failure_probability": 0.055}, _AXIS: 0.5})
_N_AND_M = {"policy.N": np.arange(4, 14), "policy.M": np.arange(5, 15)}
_EVERY_VALID = "The text gives no ranges; every valid threshold below L is used."
FIGURES = (
    Figure(
        "Figure 1: cost against μ",
        _EXAMPLE.replace({"policy.M": 8}),
        _SPEEDS,
        ("cost",),
        "M = 8 follows the figure's caption; the tables have M = 7.",
    ),
    Figure(
        "Figure 2: machines and repairers against μ",
        _EXAMPLE,
        _SPEEDS,
        ("mean_operating", "mean_idle", "p_one", "mean_busy_in_pair"),
    ),
    Figure(
        "Figure 3: machines down against Q",
        _FIFTEEN.replace({"policy.N": 10, "policy.M": 12}),
        {"policy.Q": np.arange(3, 10), _AXIS: np.array([0.2, 0.3, 0.4, 0.5])},
        ("mean_in_system",),
        "The text gives no inputs; L = 15, λ = 0.055, N = 10, M = 12 and these μ are our choice.",
    ),
    Figure(
        "Figure 4: machines down against N and M",
        _FIFTEEN,
        _N_AND_M,
        ("mean_in_system",),
        _EVERY_VALID,
        is_surface=True,
    ),
    Figure(
        "Figure 5: machines down against Q and N",
        _FIFTEEN.replace({"policy.M": 14}),
        {"policy.Q": np.arange(3, 13), "policy.N": np.arange(4, 14)},
        ("mean_in_system",),
        "The text gives no inputs; those of Figure 4 are used, with M = 14.",
        is_surface=True,
    ),
    Figure(
        "Figure 6: availability against N and M",
        _FIFTEEN,
        _N_AND_M,
        ("availability",),
        _EVERY_VALID,
        is_surface=True,
    ),
)


def _cost(rival: Solution, speed: float) -> float:
    return float(along(rival, _AXIS, np.asarray(speed))["cost"])


def _pattern(rival: Solution) -> list[tuple[Number, float]]:
    return [
        (Number(key, f"{key.title()} point", "μ", NUMBER, "A start.", Domain(0.001, 0.999)), value)
        for key, value in (("low", 0.2), ("middle", 0.25), ("high", 0.3))
    ]


def _quadratic_fit(rival: Solution, options: Mapping[str, float]) -> Trace:
    if len(set(options.values())) < 3:
        raise InputError("The three starting points must differ. Change one of them.")
    low, high = problem_of(rival.scenario).ranges[_MU]
    points = {speed: _cost(rival, speed) for speed in sorted(options.values())}
    steps = [{"step": "Start", _MU: speed, "cost": cost} for speed, cost in points.items()]
    for number in range(1, 41):
        speeds, best = sorted(points), min(points, key=points.__getitem__)
        first = int(np.clip(speeds.index(best) - 1, 0, len(speeds) - 3))
        a, b, c = speeds[first : first + 3]
        left, right = (points[b] - points[a]) / (b - a), (points[c] - points[b]) / (c - b)
        # A parabola that opens downwards has no minimum: step outwards past the best point.
        outwards = best + np.sign(best - b) * (c - a)
        vertex = (a + b) / 2 - left * (c - a) / (2 * (right - left)) if right > left else outwards
        trial = float(np.clip(vertex, low, high))
        if min(abs(trial - speed) for speed in speeds) < 1e-6:
            break
        points[trial] = _cost(rival, trial)
        steps.append({"step": f"Fit {number}", _MU: trial, "cost": points[trial]})
    return Trace(tuple(steps), {_MU: min(points, key=points.__getitem__)}, (_MU,))  # type: ignore[arg-type]


def _seed(rival: Solution) -> list[tuple[Number, float]]:
    help = "The same seed gives the same steps."
    return [(Number("seed", "Seed", "", NUMBER, help, Domain(0, 1e9, integer=True)), 1)]


def _anneal(rival: Solution, options: Mapping[str, float]) -> Trace:
    from scipy.optimize import dual_annealing

    steps: list[dict[str, float | str]] = []

    def cost(speed: Array) -> float:
        value = _cost(rival, speed[0])
        steps.append({"step": f"Trial {len(steps) + 1}", _MU: float(speed[0]), "cost": value})
        return value

    low, high = problem_of(rival.scenario).ranges[_MU]
    if low == high:
        raise InputError("The search range of μ is a single value. Widen it.")
    found = dual_annealing(
        cost,
        [(low, high)],
        maxiter=150,
        initial_temp=20,
        no_local_search=True,
        rng=int(options["seed"]),
    )
    return Trace(tuple(steps), {_MU: float(found.x[0])}, (_MU,))


PAPER = Paper(
    "Goswami and Vijaya Laxmi (2014)",
    TABLES,
    FIGURES,
    (
        Method(
            "Quadratic fit search",
            "With the thresholds held, fit a parabola through three values of μ, try its lowest "
            "point, keep the best three and repeat. It is a local method, and the cost can have "
            "several dips.",
            (_MU,),
            _quadratic_fit,
            _pattern,
        ),
        Method(
            "Simulated annealing",
            "With the thresholds held, try random values of μ, accepting dearer ones less and "
            "less often. SciPy's generalised annealing is used, with no final polish.",
            (_MU,),
            _anneal,
            _seed,
        ),
    ),
)
