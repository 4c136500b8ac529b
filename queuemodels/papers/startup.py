"""Wang, Wang and Pearn (2007)."""

import math
from collections.abc import Mapping

import numpy as np

from queuemodels.analysis.axes import along
from queuemodels.distributions import Exponential, Gamma
from queuemodels.errors import InputError
from queuemodels.models.one_server.resumed import completion_load
from queuemodels.models.startup import square_root_term
from queuemodels.papers.base import Figure, Method, Paper, PrintedTable, Row, Trace
from queuemodels.quantities.rounding import plain
from queuemodels.scenario import Scenario, preset
from queuemodels.solving import Solution, problem_of

_KEYS = {
    "λ": "system.arrival_rate",
    "μ": "system.service.rate",
    "α": "system.breakdown_rate",
    "β": "system.repair.rate",
    "γ": "system.startup.rate",
    "Cs": "costs.setup",
    "Ch": "costs.holding",
    "Csp": "costs.startup",
    "Ci": "costs.off",
}


def _with(values: Mapping[str, float]) -> Scenario:
    return preset("startup").replace({_KEYS[symbol]: value for symbol, value in values.items()})


def _rows(symbols: str, printed: str, fixed: Mapping[str, float] | None = None) -> tuple[Row, ...]:
    """``printed`` has each column's inputs, N* and reduced cost, with ";" between columns."""
    rows = []
    for *inputs, threshold, cost in map(str.split, printed.split(";")):
        values = dict(zip(symbols.split(), map(float, inputs), strict=True))
        label = ", ".join(f"{symbol} = {value:g}" for symbol, value in values.items())
        rows.append(
            Row(label, _with({**(fixed or {}), **values}), {"N": threshold, "reduced_cost": cost})
        )
    return tuple(rows)


_REDUCED = " The tables print the cost without the terms that do not depend on N."
TABLES = (
    PrintedTable(
        "Table 1: arrival and service rates",
        "Every digit reproduces." + _REDUCED,
        _rows(
            "λ μ",
            ".3 .5 7 55.3856; .3 1 9 85.1964; .3 1.5 10 94.5549; .3 2 10 99.1349; "
            ".2 1 8 85.5034; .4 1 10 82.2018; .6 1 10 69.7010; .8 1 8 47.7634",
        ),
    ),
    PrintedTable(
        "Table 2: breakdown and repair rates",
        "The table appears to have been computed with λ/β where λ/γ was meant: repeating that "
        "slip gives every printed digit. N* is unaffected.",
        _rows(
            "α β",
            ".5 1 7 48.6806; .5 2 9 63.8626; .5 3 9 68.4962; .5 4 9 70.8162; "
            ".4 2 9 66.7410; .8 2 8 54.7399; 1.2 2 6 41.5367; 1.6 2 4 26.2598",
            {"λ": 0.5},
        ),
    ),
    PrintedTable(
        "Table 3: startup rate",
        "The table appears to keep λ/γ at its value for γ = 3 while the startup's second moment "
        "varies: repeating that slip gives every printed digit. N* is unaffected.",
        _rows(
            "γ",
            ".4 9 85.4241; .8 9 85.2503; 1.2 9 85.2181; 1.6 9 85.2068; "
            "2 9 85.2016; 2.4 9 85.1987; 2.8 9 85.1970; 3.2 9 85.1959",
        ),
    ),
    PrintedTable(
        "Table 4: setup and holding costs",
        "Every digit reproduces." + _REDUCED,
        _rows(
            "Cs Ch",
            "1000 5 9 85.1964; 1000 10 6 101.9221; 1000 15 5 114.0319; 1000 20 5 124.3333; "
            "400 10 4 78.3476; 600 10 5 87.3775; 800 10 6 95.0861; 900 10 6 98.5041",
        ),
    ),
    PrintedTable(
        "Table 5: startup and off costs",
        "Every digit reproduces." + _REDUCED,
        _rows(
            "Csp Ci",
            "80 20 9 57.5492; 80 30 9 64.4228; 80 40 9 71.2964; 80 50 9 78.1701; "
            "35 25 9 60.6423; 45 25 9 60.7187; 55 25 9 60.7951; 65 25 9 60.8714",
        ),
    ),
)


def _figure(
    number: int, x: str, ends: tuple[float, float], by: Mapping[str, list[float]], **fixed: float
) -> Figure:
    vary = {_KEYS[x]: np.linspace(*ends, 200), **{_KEYS[s]: np.array(v) for s, v in by.items()}}
    chosen = f"The text gives no range for {x}; {ends[0]:g} to {ends[1]:g} is used. N* is rounded."
    return Figure(f"Figure {number}: N* against {x}", _with(fixed), vary, ("policy.N",), chosen)


FIGURES = (
    _figure(1, "λ", (0.01, 1.95), {"μ": [0.5, 1, 1.5, 2]}),
    _figure(2, "μ", (0.2, 5), {"λ": [0.2, 0.4, 0.6, 0.8]}),
    _figure(3, "α", (0, 4), {"β": [1, 2, 3, 4]}, λ=0.5),
    _figure(4, "β", (0.4, 10), {"α": [0.4, 0.8, 1.2, 1.6]}, λ=0.5),
    _figure(5, "γ", (0.01, 3.2), {}),
    _figure(6, "γ", (0.01, 3.2), {}, Cs=500, Ci=40),
    Figure(
        "Figure 7: cost against γ and N",
        _with({"λ": 0.4, "Cs": 200, "Ci": 10, "Csp": 90}).replace(
            {"system.repair": Gamma(0.2, 5), "system.startup": Exponential(1)}
        ),
        {"policy.N": np.arange(1, 26), _KEYS["γ"]: np.linspace(0.1, 1, 37)},
        ("cost",),
        "The paper gives only the repair time's mean and deviation, on which alone the cost "
        "depends; a gamma shape is used.",
        is_surface=True,
    ),
)


def threshold_slopes(scenario: Scenario) -> dict[str, float]:
    """Derivatives of (26), N* = √K − λu, by dotted key. Each time keeps its shape as it changes.

    K = λu + λ²σ² + 2λ(1 − ρ)c/Cₕ, with u and σ² the startup's mean and variance, ρ the load, and
    c = Cₛ + (Csp − Cᵢ)u.
    """
    system, costs = scenario.system, scenario.costs
    lam, alpha, startup = system["arrival_rate"], system["breakdown_rate"], system["startup"]
    service, repair, u = system["service"].mean, system["repair"].mean, startup.mean
    variance, load = startup.second_moment - u**2, completion_load(system)
    net, scale = costs["startup"] - costs["off"], 2 * lam / costs["holding"]
    c, spare = costs["setup"] + net * u, 1 - load
    of_term = {
        "λ": u + 2 * lam * variance + scale / lam * c * (1 - 2 * load),
        "μ": scale * c * load * service,
        "α": -scale * c * lam * service * repair,
        "β": scale * c * lam * service * alpha * repair**2,
        "γ": -u * (lam * u + 2 * lam**2 * variance + scale * spare * net * u),
        "Cs": scale * spare,
        "Ch": -scale * spare * c / costs["holding"],
        "Csp": scale * spare * u,
        "Ci": -scale * spare * u,
    }
    direct = {"λ": -u, "γ": lam * u**2}
    root = math.sqrt(square_root_term(system, costs))
    return {
        _KEYS[s]: d / (2 * root) + direct.get(s, 0) for s, d in of_term.items() if u or s != "γ"
    }


def _closed_form(rival: Solution, options: Mapping[str, float]) -> Trace:
    scenario = rival.scenario
    if "service_rate" in rival.policy:
        scenario = scenario.replace({"system.service.rate": rival.policy["service_rate"]})
    system = scenario.system
    if scenario.costs["holding"] == 0:
        raise InputError("The closed form divides by costs.holding. Give a holding cost above 0.")
    term = float(square_root_term(system, scenario.costs))
    real, slopes = 1.0, {}
    remark = f"The square root's argument is {plain(term)}, so the cost only rises with N."
    if term > 0:
        real = math.sqrt(term) - system["arrival_rate"] * system["startup"].mean
        remark, slopes = f"The closed form gives {plain(real, 6)}.", threshold_slopes(scenario)
    low, high = problem_of(scenario).ranges["N"]
    tried = np.clip([real, math.floor(real), math.ceil(real)], max(low, 1), high)
    costs = along(rival, "policy.N", tried)["cost"]
    names = ("Closed form", "Rounded down", "Rounded up")
    steps = zip(names, tried.tolist(), costs.tolist(), strict=True)
    return Trace(
        tuple({"step": name, "N": n, "cost": cost} for name, n, cost in steps),
        {"N": int(tried[1 + costs[1:].argmin()])},
        ("N",),
        (remark,),
        slopes=tuple(slopes.items()),
    )


PAPER = Paper(
    "Wang, Wang and Pearn (2007)",
    TABLES,
    FIGURES,
    (
        Method(
            "Closed form and rounding",
            "Treat N as a real number and set the cost's derivative to zero. The cost falls and "
            "then rises, so the best whole number is one of the two beside that root.",
            ("N",),
            _closed_form,
        ),
    ),
)
