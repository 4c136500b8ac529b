"""The ``fit`` command."""

import shlex
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import queuemodels as qm
from queuemodels.cli.printing import print_error, print_json, print_table, say
from queuemodels.errors import InputError
from queuemodels.fitting import FitResult
from queuemodels.fitting.relevance import notes_for
from queuemodels.fitting.results import family_table, rate_sentence
from queuemodels.fitting.roles import ARRIVALS, ROLES, by_role, guess_role, is_patched, usable
from queuemodels.fitting.sources import fit_source
from queuemodels.quantities.time_units import real_unit
from queuemodels.records.opening import read_hours
from queuemodels.records.options import CHOICES, COLUMNS, PATCHED, REPLACED, SEVERAL, names_in
from queuemodels.records.wording import counted, with_names

HELP = "fit distributions and arrivals to a table of records; with no columns named, guess them"
_VALUES = {"metavar": "VALUE", "action": "append"}
_OPTIONS: dict[str, tuple[dict[str, Any], str]] = {
    "layout": ({"metavar": "NAME"}, "what one row is, where the guess asks"),
    **{
        option: ((_VALUES if option in SEVERAL else {}) | {"metavar": "COLUMN"}, role.holds)
        for option, role in COLUMNS.items()
    },
    "failed_value": (_VALUES, "a value in --event that marks a failure; repeatable"),
    "gave_up": (_VALUES, "a value in --outcome that marks giving up; repeatable"),
    "as_of": ({"metavar": "TIME"}, "when the records were taken; what has no end still ran then"),
    "assets": ({"metavar": "N", "type": int}, "how many assets, with those that never failed"),
    "after_failure": ({}, "whether a failed asset is replaced (new) or patched (old)"),
    "case_time": ({}, "how the durations in a case's rows combine, if they differ"),
    "period_time": ({}, "whether a duration beside a period's count is for one job or for all"),
    "where": (_VALUES | {"metavar": "COLUMN=VALUE"}, "keep matching rows; repeatable"),
    "since": ({"metavar": "TIME"}, "keep rows from this time on; when a watch over assets began"),
    "until": ({"metavar": "TIME"}, "keep rows before this time"),
    "hours": ({"metavar": "FROM-TO"}, "the opening hours, such as 9-17; other rows are left out"),
    "days": ({"metavar": "DAYS"}, "keep rows on these weekdays, such as mon-fri"),
    "skip_gaps": ({"action": "store_true"}, "leave nights and other long gaps out of the rate"),
    "unit": ({}, "time unit of the results"),
    "number_unit": ({}, "time unit of plain numbers, if their header does not say"),
    "decimal": ({"metavar": "MARK"}, "decimal mark, . or ,"),
    "date_order": ({}, "order of day, month and year"),
    "clock": ({}, "meaning of a duration such as 2:30"),
    "serial_dates": ({}, "whether times such as 45719.5 are a spreadsheet's dates"),
    "time_zone": ({"metavar": "NAME"}, "zone of times without an offset, such as Europe/Berlin"),
    "sheet": ({"metavar": "NAME"}, "sheet of a workbook"),
    "encoding": ({"metavar": "NAME"}, "text encoding, such as cp1250"),
    "header_row": ({"metavar": "ROW", "type": int}, "row of the column names; 0 for none"),
}
_FLAGS = {option: f"--{option.replace('_', '-')}" for option in _OPTIONS}
_FLAGS |= {"window": "--since or --until", "apply_fits": "--into"}


def add_flags(flag: Callable[..., object]) -> None:
    for option, (settings, help) in _OPTIONS.items():
        choices = {"choices": CHOICES[option]} if option in CHOICES else {}
        flag(_FLAGS[option], help=help, **settings, **choices)
    flag("--into", metavar="SCENARIO", help="print this scenario file with the fitted inputs")
    roles = [role for role in ROLES if role != ARRIVALS]
    flag("--role", choices=roles, help="with --into, what the durations are; default: a guess")


def run_fit(arguments: Namespace) -> None:
    if arguments.role and not arguments.into:
        raise InputError("--role says where the durations go in --into. Give that too.")
    scenario = arguments.into and qm.load(arguments.into)
    try:
        keywords = _keywords(arguments, scenario)
        result = fit_source(arguments.file, keywords)
    except InputError as error:
        raise InputError(with_names(str(error), _FLAGS)) from None
    flags = [
        word
        for option, value in result.guessed.items()
        for name in names_in({option: value})
        for word in (_FLAGS[option], name)
    ]
    opening = [result.reading, f"Guessed: {shlex.join(flags)}"] if flags else [result.reading]
    if scenario:
        chosen = keywords | dict(result.guessed)
        columns = {option: chosen[option] for option in COLUMNS if chosen[option]}
        role = arguments.role or guess_role(columns, Path(arguments.file).name)
        _print_filled_in(scenario, result, role, opening)
    elif arguments.json:
        print_json(_as_json(result) | ({"flags": flags} if flags else {}))
    else:
        say(*opening)
        _print_fits(result, with_b10=not result.arrivals)
        for title, part in ("Patience:", result.patience), ("Repairs:", result.repairs):
            if part:
                say("", title)
                _print_fits(part, with_b10=False)


def _print_filled_in(
    scenario: qm.Scenario, result: FitResult, role: str, opening: list[str]
) -> None:
    """Only the scenario goes to standard output, so that it can be piped."""
    fits = by_role(result, role)
    if not (used := usable(scenario, fits)):
        what = " or ".join(ROLES[role].lower() for role in fits)
        raise InputError(f"The {scenario.model} model has no input for {what}. Check --role.")
    with warnings.catch_warnings(record=True, action="always") as warned:
        filled = qm.apply_fits(scenario, used, convert=True)
    notes = [*opening[1:], *map(str, result.left_out), *notes_for(filled, fits)]
    notes += [str(warning.message) for warning in warned]
    notes.append(f"Filled in: {', '.join(ROLES[role].lower() for role in used)}. {result.reading}")
    for note in _with_flags(notes):
        print_error(note)
    print_json(filled.to_dict())


def _keywords(arguments: Namespace, scenario: qm.Scenario | None) -> dict[str, Any]:
    options = {option: getattr(arguments, option) for option in _OPTIONS}
    if not all("=" in text for text in arguments.where or []):
        raise InputError("--where must be COLUMN=VALUE, such as outcome=AGENT.")
    options["where"] = dict(text.split("=", 1) for text in arguments.where or [])
    options["window"] = options.pop("since"), options.pop("until")
    options["hours"] = read_hours(arguments.hours) if arguments.hours else None
    if scenario:
        options["model_unit"] = real_unit(scenario.time_unit)
        options["after_failure"] = arguments.after_failure or (
            PATCHED if is_patched(scenario) else REPLACED
        )
    return options


def _with_flags(notes: Iterable[str]) -> list[str]:
    return [with_names(note, _FLAGS) for note in notes]


def _as_json(result: FitResult) -> dict[str, Any]:
    parts = {"patience": result.patience, "repairs": result.repairs}
    nested = {key: _as_json(part) for key, part in parts.items() if part}
    return result.to_dict() | {"notes": _with_flags(result.notes)} | nested


def _print_fits(result: FitResult, with_b10: bool) -> None:
    say(f"{counted(result.rows_used, 'row')} used.", *_with_flags(result.notes))
    if result.arrivals:
        say("", rate_sentence(result.arrivals, result.unit, 7))
    if result.fits:
        say("")
        print_table(family_table(result, with_b10, 7))
