"""Reading a frozen distribution of ``scipy.stats``, without importing that: it is slow to."""

from typing import Any

import numpy as np

from queuemodels.distributions.base import Family
from queuemodels.errors import InputError
from queuemodels.support.fields import POSITIVE

_TIMES = ("expon", "erlang", "gamma", "lognorm", "weibull_min", "uniform")


def is_from_scipy(raw: object) -> bool:
    return any(kind.__module__.startswith("scipy.stats") for kind in type(raw).__mro__)


def from_scipy(raw: Any, where: str, is_batch: bool) -> Family | dict[str, Any]:
    """Ours, or its scenario form, which is still to be checked."""
    if not hasattr(raw, "dist"):
        if not hasattr(raw, "freeze"):  # SciPy's newer classes
            raise _no_such_family(where, type(raw).__name__, is_batch, "sample")
        if raw.numargs or (not hasattr(raw, "xk") and raw.name in _TIMES):
            raise InputError(
                f"{where} is scipy.stats.{raw.name} itself. Call it with its parameters, as in "
                "scipy.stats.gamma(2, scale=5)."
            )
        raw = raw.freeze()
    name = raw.dist.name
    keys = [*(raw.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1, **dict(zip(keys, raw.args, strict=False)), **raw.kwds}
    ours = getattr(raw.dist, "ours", None)
    if ours is not None and (given["loc"], given["scale"]) == (0, 1):
        return ours
    if name not in (("geom",) if is_batch else _TIMES):
        raise _no_such_family(where, f"scipy.stats.{name}", is_batch, "rvs")
    if name != "uniform" and np.any(given["loc"] != 0):
        raise InputError(
            f"{where} is shifted by loc={given['loc']}, and our families are not. Fit it with "
            f"floc=0, or {_use_a_sample(is_batch, 'rvs')}"
        )
    return _scenario_form(name, given, where)


def _scenario_form(name: str, given: dict[str, Any], where: str) -> dict[str, Any]:
    def positive(key: str) -> float:
        return POSITIVE.check(given[key], f"{where}.{key}")

    scale = positive("scale")
    match name:
        case "expon":
            return {"family": "exponential", "mean": scale}
        case "erlang":
            return {"family": "erlang", "mean": positive("a") * scale, "k": given["a"]}
        case "gamma":
            return {"family": "gamma", "shape": given["a"], "scale": scale}
        case "lognorm":
            return {"family": "lognormal", "log_mean": np.log(scale), "log_sd": given["s"]}
        case "weibull_min":
            return {"family": "weibull", "shape": given["c"], "scale": scale}
        case "uniform":
            return {"family": "uniform", "low": given["loc"], "high": given["loc"] + scale}
        case _:
            return {"family": "geometric", "mean": 1 / positive("p")}


def _use_a_sample(is_batch: bool, method: str) -> str:
    if is_batch:
        return "give the chances of 1, 2, 3, … jobs to TableBatch."
    return f"give a large sample of it: Empirical(distribution.{method}(100_000))."


def _no_such_family(where: str, name: str, is_batch: bool, method: str) -> InputError:
    known = "geom" if is_batch else ", ".join(_TIMES)
    return InputError(
        f"{where} cannot be {name}. From scipy.stats, it takes a frozen {known}. For any other, "
        f"{_use_a_sample(is_batch, method)}"
    )
