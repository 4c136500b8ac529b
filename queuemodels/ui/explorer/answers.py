"""The words at the top of a model page: the answer, or why there is none."""

from collections.abc import Callable, Iterable
from typing import Any

from queuemodels.analysis.curves import holding_note
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.solving import Solution
from queuemodels.solving.readings import measure_figure


def answer_of(solution: Solution, solver: Callable[[Scenario], Solution]) -> dict[str, Any]:
    """``solver`` finds the optimum that a held policy is priced against."""
    notes = filter(None, [holding_note(solution, solver), *solution.notes])
    return {
        "text": str(solution),
        "isProblem": False,
        "notes": [in_labels(note, solution.scenario) for note in notes],
        "headline": _headline(solution),
    }


def no_answer(messages: Iterable[object], scenario: Scenario) -> dict[str, Any]:
    text = " ".join(in_labels(message, scenario) for message in messages)
    return {"text": text, "isProblem": True, "notes": [], "headline": []}


def _headline(solution: Solution) -> list[dict[str, str]]:
    model, items = model_of(solution.scenario), []
    plan = solution.day_plan
    for key in model.headline:
        value = plan.as_it_unfolds.overall(key) if plan else solution.measures.get(key)
        number, unit = measure_figure(solution.scenario, key, value)
        label = model.measure(key).label + (", overall" if plan else "")
        items.append({"label": label, "value": number, "unit": unit})
    return items
