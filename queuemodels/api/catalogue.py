"""What models there are, and what each takes and gives."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from queuemodels.models import MODELS, find_model
from queuemodels.models.framework.inputs import Choice, Input, Random
from queuemodels.models.framework.measures import Measure
from queuemodels.quantities.units import Units
from queuemodels.scenario.files import presets

if TYPE_CHECKING:
    import pandas as pd

_Row = tuple[str, str, str, str, str, str, str]
_COLUMNS = ["key", "kind", "label", "unit", "valid", "when", "help"]


def list_models() -> "pd.DataFrame":
    """Each model, with the question that it answers and its presets, the page's opening one first.

    Examples
    --------
    >>> "paper" in qm.list_models().loc["startup", "presets"]
    True
    """
    import pandas as pd

    rows = [
        (key, model.guide.title, model.guide.group, model.guide.question, list(presets(key)))
        for key, model in MODELS.items()
    ]
    columns = ["model", "title", "group", "question", "presets"]
    return pd.DataFrame(rows, columns=columns).set_index("model")


def describe(model: str) -> "pd.DataFrame":
    """A model's inputs, decisions and measures, by the keys that scenarios and results use.

    Parameters
    ----------
    model
        A model's name, from ``list_models``.

    Examples
    --------
    >>> qm.describe("startup").loc["costs.idle", ["kind", "when"]].tolist()
    ['input', 'optional']
    """
    import pandas as pd

    return pd.DataFrame(list(_rows(model)), columns=_COLUMNS).set_index("key")


def _rows(key: str) -> Iterator[_Row]:
    model = find_model(key)
    declared, units = type(model), Units(model.default_time_unit, "money")
    yield from (_input_row(f"system.{item.key}", item, units) for item in declared.system)
    yield from (_input_row(f"costs.{item.key}", item, units) for item in declared.costs)
    for d in declared.decisions:
        valid = str(d.domain) + (', or "never"' if d.may_be_never else "")
        yield (
            f"policy.{d.key}",
            "decision",
            d.name,
            units(d.dimension),
            valid,
            _when(d.needs),
            d.help,
        )
    for m in model.state.declared(Measure).values():
        yield m.key, "measure", m.label, units(m.dimension), "", _when(m.needs), ""
    for kind in model.numbered_measures():
        label, valid = re.sub(r"\{.*?\}", "K", kind.label), f"K is {kind.number.domain}"
        yield (
            f"{kind.prefix}K",
            "measure",
            label,
            units(kind.dimension),
            valid,
            "when named",
            kind.number.help,
        )


def _when(needs: str) -> str:
    return f"with {needs}" if needs else "always"


def _input_row(key: str, item: Input, units: Units) -> _Row:
    when = "optional" if item.optional else _when(item.needs)
    if isinstance(item, Random):
        return key, "input", item.label, "", ", ".join(item.families), when, item.help
    if isinstance(item, Choice):
        valid = f"{', '.join(item.options)}; by default {item.default}"
        return key, "input", item.label, "", valid, "optional", item.help
    return key, "input", item.name, units(item.dimension), str(item.domain), when, item.help
