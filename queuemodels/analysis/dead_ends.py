"""Where along an input there is no answer, and the nearest value that has one."""

from itertools import pairwise

import numpy as np

from queuemodels.analysis.sweep_results import Sweep
from queuemodels.analysis.sweeps import BREACH
from queuemodels.errors import InputError, OverloadError
from queuemodels.scenario.core import Scenario, find_parameter, is_held, model_of
from queuemodels.solving import problem_of, search
from queuemodels.support.fields import Array
from queuemodels.support.progress import Progress, silent

_FACTORS = (1.05, 1.25, 2, 4, 10, 100, 10_000)


@np.errstate(all="ignore")
def _has_answer(scenario: Scenario, key: str, value: float, searches: bool) -> bool:
    try:
        problem = problem_of(scenario.replace({key: value}))
        if searches:
            return search(problem) is not None
        problem.model.check(problem)
    except InputError:
        return False
    return True


def no_answer_label(grid: Sweep) -> str:
    """Why some points of a grid have no answer, judged by a quick check of a few of them."""
    scenario, model = grid.scenario, model_of(grid.scenario)
    if all(f"policy.{key}" in grid.axes or is_held(scenario, key) for key in grid.policy):
        hides_breaches = scenario.limits and BREACH not in grid.measures
        return f"{model.no_value} or beyond a limit" if hides_breaches else model.no_value
    missing, reasons = np.argwhere(np.isnan(grid.cost)), []
    for at in missing[[0, len(missing) // 2, -1]] if len(missing) else ():
        changes = {key: x[i].item() for (key, x), i in zip(grid.axes.items(), at, strict=True)}
        reasons.append(_reason(scenario, changes))
    return " or ".join(dict.fromkeys(reasons)).capitalize()


@np.errstate(all="ignore")
def _reason(scenario: Scenario, changes: dict[str, float]) -> str:
    try:
        problem = problem_of(scenario.replace(changes))
        problem.model.check(problem)
    except OverloadError:
        return model_of(scenario).no_value
    except InputError:
        return "No answer"
    return "Beyond a limit" if scenario.limits else "No finite optimum"


def answered(
    scenario: Scenario,
    key: str,
    values: Array,
    now: float,
    searches: bool,
    progress: Progress = silent,
) -> Array:
    """Which of the sorted ``values`` have an answer, by bisection from ``now`` and the ends.

    Without ``searches`` only the model's quick check is made, which finds an overload. Limits that
    cannot be met and resources that are free take a search.
    """
    known: dict[int, bool] = {}

    def probe(index: int) -> bool:
        progress(0)
        known[index] = _has_answer(scenario, key, values[index].item(), searches)
        return known[index]

    last = len(values) - 1
    for index in {0, int(np.abs(values - now).argmin()), last}:
        probe(index)
    if not any(known.values()):
        for index in range(1, last, max(last // 8, 1)):
            probe(index)
    for low, high in pairwise(sorted(known)):
        while known[low] != known[high] and high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if probe(middle) == known[low] else (low, middle)
    probed = sorted(known)
    before = np.searchsorted(probed, np.arange(last + 1), side="right") - 1
    return np.array([known[index] for index in probed])[before]


def nearest_working(scenario: Scenario, key: str, now: float, step: float) -> float | None:
    """The nearest value of three digits that has an answer. From 0, it starts at ``step``."""
    domain = find_parameter(scenario, key).domain

    def rounded(value: float) -> float:
        return float(domain.clip(value if domain.integer else float(f"{value:.3g}")))

    ladder = [now * factor**side for factor in _FACTORS for side in (-1, 1)]
    trials = dict.fromkeys(map(rounded, ladder if now else [step, 10 * step, 100 * step]))
    good = next((x for x in trials if x != now and _has_answer(scenario, key, x, True)), None)
    bad = now
    while good is not None and now and (middle := rounded((good + bad) / 2)) not in (good, bad):
        good, bad = (middle, bad) if _has_answer(scenario, key, middle, True) else (good, middle)
    return good


def working_price(scenario: Scenario, key: str, earlier: float | None) -> float | None:
    """The price as it was ``earlier``, or failing that a usual one, if that has an answer."""
    usual = model_of(scenario).usual_size(problem_of(scenario).system, key)
    trials = filter(None, [earlier, usual])
    return next((price for price in trials if _has_answer(scenario, key, price, True)), None)
