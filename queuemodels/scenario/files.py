"""Scenario files, and the presets that ship as such files."""

import json
from collections.abc import Iterable
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from queuemodels.errors import InputError, quoted, unknown
from queuemodels.models import find_model
from queuemodels.scenario.core import Scenario
from queuemodels.support.arguments import check_type
from queuemodels.support.decoding import decode, read_bytes

MAX_SCENARIOS = 10_000
_MAX_CONTAINERS = 30 * MAX_SCENARIOS  # objects and lists


def _check_counts(text: str) -> None:
    """Counted in the text, because parsing so much would itself take long."""
    if text.count('"model"') > MAX_SCENARIOS:
        raise _too_many_scenarios()
    if text.count("{") + text.count("[") > _MAX_CONTAINERS:
        raise InputError(
            f"The file has over {_MAX_CONTAINERS:,} objects and lists, which is the limit. "
            "Check that it holds scenarios, and split it."
        )


def _too_many_scenarios() -> InputError:
    return InputError(
        f"The file has over {MAX_SCENARIOS:,} scenarios, which is the limit. Split it, or use a "
        "sweep."
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"The key {quoted(key)} appears twice in one object. Remove one.")
        found[key] = value
    return found


def parse_json(data: bytes) -> Any:
    """JSON in any encoding that an editor saves."""
    text = decode(data)[0].rstrip("\x1a\0")
    if not text.strip():
        raise InputError("The file is empty. It should hold a scenario in JSON.")
    _check_counts(text)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        near = text[max(error.pos - 12, 0) : error.pos + 12]
        raise InputError(
            f"Not valid JSON at line {error.lineno}, column {error.colno}, near {quoted(near)}: "
            f'{error.msg}. JSON needs straight quotes (") and decimal points, and allows no '
            "comments or trailing commas."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "Not a scenario: the JSON is nested too deeply or has a huge number."
        ) from None


def read_entries(source: str | Path | bytes) -> tuple[list[Any], bool]:
    """A file's unchecked scenarios, and whether it held a list."""
    parsed = parse_json(read_bytes(source))
    if parsed == []:
        raise InputError("The file is an empty list. Put at least one scenario in it.")
    if isinstance(parsed, list) and len(parsed) > MAX_SCENARIOS:
        raise _too_many_scenarios()
    return (parsed, True) if isinstance(parsed, list) else ([parsed], False)


def load_all(source: str | Path | bytes) -> list[Scenario]:
    """Read a file with one scenario or a list of them.

    Parameters
    ----------
    source
        The file's path or its bytes. ``"-"`` is standard input.

    Examples
    --------
    >>> qm.save([qm.preset("startup"), qm.preset("age_replacement")], "both.json")
    >>> [scenario.model for scenario in qm.load_all("both.json")]
    ['startup', 'age_replacement']
    """
    return _checked(*read_entries(source))


def _checked(entries: list[Any], is_list: bool) -> list[Scenario]:
    scenarios = []
    for number, entry in enumerate(entries, 1):
        try:
            scenarios.append(Scenario.from_dict(entry))
        except InputError as error:
            raise InputError(f"Scenario {number}: {error}" if is_list else str(error)) from None
    return scenarios


def load(source: str | Path | bytes) -> Scenario:
    """Read a file with one scenario.

    Parameters
    ----------
    source
        The file's path or its bytes. ``"-"`` is standard input.

    Examples
    --------
    >>> qm.save(qm.preset("startup"), "oven.json")
    >>> qm.load("oven.json").costs["holding"]
    5.0
    """
    entries, is_list = read_entries(source)
    if len(entries) > 1:
        raise InputError(f"The file has {len(entries)} scenarios, and this needs a file with one.")
    return _checked(entries, is_list)[0]


def to_json(scenarios: Scenario | Iterable[Scenario]) -> str:
    stored = (
        scenarios.to_dict() if isinstance(scenarios, Scenario) else [s.to_dict() for s in scenarios]
    )
    return json.dumps(stored, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def save(scenarios: Scenario | Iterable[Scenario], path: str | Path) -> None:
    """Write one scenario, or a list of them, at full precision.

    Parameters
    ----------
    scenarios
        What to write. Each is checked again, so that the file is sure to open.
    path
        Where to write it. A file that is there is replaced.

    Examples
    --------
    >>> qm.save(qm.preset("startup"), "oven.json")
    >>> qm.load("oven.json") == qm.preset("startup")
    True
    """
    check_type(path, str | PathLike, "path", "a file's path")
    check_type(scenarios, Scenario | Iterable, "scenarios", "a Scenario or a list of them")
    checked = (
        _checked_again(scenarios)
        if isinstance(scenarios, Scenario)
        else map(_checked_again, scenarios)
    )
    Path(path).write_text(to_json(checked), encoding="utf-8")


def _checked_again(scenario: Scenario) -> Scenario:
    check_type(scenario, Scenario, "each of scenarios", "a Scenario")
    return scenario.replace({})


@cache
def presets(model: str) -> dict[str, Scenario]:
    return {
        key: Scenario.from_dict(raw)
        for key, raw in parse_json(
            (Path(__file__).parent / "presets" / f"{find_model(model).key}.json").read_bytes()
        ).items()
    }


def opening_preset(model: str) -> Scenario:
    """The example that a model's page opens on: the first in its file."""
    return preset(model, next(iter(presets(model))))


def preset(model: str, which: str | None = None) -> Scenario:
    """A ready-made scenario, by name.

    Parameters
    ----------
    model
        A model's name. ``list_models`` gives them, with their presets.
    which
        The preset's name. The default is ``"paper"``, or the first if the model has no paper.

    Examples
    --------
    >>> qm.preset("startup", "realistic").name
    'Reflow oven'
    """
    check_type(model, str, "model", "a model's name")
    check_type(which, str | None, "which", "a preset's name")
    known = presets(model)
    if which is None:
        which = "paper" if "paper" in known else next(iter(known))
    if which not in known:
        raise unknown("preset", which, known)
    return known[which].replace({})
