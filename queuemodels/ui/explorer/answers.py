"""The words at the top of a model page: the answer, or why there is none."""

from collections.abc import Callable, Iterable
from typing import Any

from queuemodels.analysis.curves import holding_note
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, model_of, units_of
from queuemodels.solving import Solution
from queuemodels.support.text import percent, plain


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
    model, units, items = model_of(solution.scenario), units_of(solution.scenario), []
    for measure in map(model.measure, model.headline):
        value, is_share = solution.measures.get(measure.key), measure.unit.is_share
        shown = "–" if value is None else percent(value, 3) if is_share else plain(value)
        unit = units(measure.unit).removeprefix("share").strip()
        items.append({"label": measure.label, "value": shown, "unit": unit})
    return items
