"""The ``fit`` command."""

import shlex
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import queuemodels as qm
from queuemodels.cli.printing import print_error, print_json, print_table, say
from queuemodels.errors import InputError, quoted
from queuemodels.fitting.results import family_table, rate_sentence
from queuemodels.fitting.roles import ARRIVALS, ROLES, assumption_notes, by_role, guess_role, usable
from queuemodels.fitting.units import known_unit
from queuemodels.records.options import CHOICES, COLUMNS
from queuemodels.records.wording import counted, with_names

HELP = "fit distributions and arrivals to a table of records; with no columns named, guess them"
_COLUMN = {"metavar": "COLUMN"}
_VALUES = {"metavar": "VALUE", "action": "append"}
_OPTIONS: dict[str, tuple[dict[str, Any], str]] = {
    "time": (_COLUMN, "durations, or ages at failure or when last seen"),
    "event": (_COLUMN, "whether each ended in a failure"),
    "failed_value": (_VALUES, "a value in --event that marks a failure; repeatable"),
    "running": (_COLUMN, "in place of --event: survivors' ages, or with --count their numbers"),
    "entry": (_COLUMN, "age when observation began"),
    "start": (_COLUMN, "start times, in place of --time"),
    "end": (_COLUMN, "end times, in place of --time"),
    "as_of": ({"metavar": "TIME"}, "when the records were taken; rows with no end still ran then"),
    "lower": (_COLUMN, "age at the last inspection that found it running"),
    "upper": (_COLUMN, "age at the inspection that found it failed; blank if still running"),
    "arrival": (_COLUMN, "arrival times, or with --count the periods or hours of the day"),
    "date": (_COLUMN, "dates, where they are apart from the times"),
    "gap": (_COLUMN, "gaps between arrivals, in place of --arrival"),
    "count": (_COLUMN, "how many units or arrivals a row stands for"),
    "case": (_COLUMN, "ticket or case numbers, where one has several rows"),
    "case_time": ({}, "how the durations in a case's rows combine, if they differ"),
    "wait": (_COLUMN, "waits in the queue, from which patience is fitted"),
    "outcome": (_COLUMN, "whether each wait ended in service or in giving up"),
    "gave_up": (_VALUES, "a value in --outcome that marks giving up; repeatable"),
    "where": (_VALUES | {"metavar": "COLUMN=VALUE"}, "keep matching rows; repeatable"),
    "since": ({"metavar": "TIME"}, "keep rows from this time on"),
    "until": ({"metavar": "TIME"}, "keep rows before this time"),
    "hours": ({"metavar": "FROM-TO"}, "keep rows in these hours of the day, such as 9-17"),
    "skip_gaps": ({"action": "store_true"}, "leave nights and other long gaps out of the rate"),
    "unit": ({}, "time unit of the results"),
    "number_unit": ({}, "time unit of plain numbers, if not --unit"),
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
    scenario, keywords = arguments.into and qm.load(arguments.into), _keywords(arguments)
    if scenario:
        keywords["unit"] = keywords["unit"] or known_unit(scenario)
    try:
        result = qm.fit(arguments.file, **keywords)
    except InputError as error:
        raise InputError(with_names(str(error), _FLAGS)) from None
    flags = [word for option, x in result.guessed.items() for word in (_FLAGS[option], x)]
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
        if result.patience:
            say("", "Patience:")
            _print_fits(result.patience, with_b10=False)


def _print_filled_in(
    scenario: qm.Scenario, result: qm.FitResult, role: str, opening: list[str]
) -> None:
    """Only the scenario goes to standard output, so that it can be piped."""
    fits = by_role(result, role)
    if not (used := usable(scenario, fits)):
        what = " or ".join(ROLES[role].lower() for role in fits)
        raise InputError(f"The {scenario.model} model has no input for {what}. Check --role.")
    with warnings.catch_warnings(record=True, action="always") as warned:
        filled = qm.apply_fits(scenario, used, convert=True)
    notes = [*opening, *result.notes, *(str(warning.message) for warning in warned)]
    notes += assumption_notes(scenario, fits)
    notes.append(f"Filled in: {', '.join(ROLES[role].lower() for role in used)}.")
    for note in _with_flags(notes):
        print_error(note)
    print_json(filled.to_dict())


def _keywords(arguments: Namespace) -> dict[str, Any]:
    options = {option: getattr(arguments, option) for option in _OPTIONS}
    if not all("=" in text for text in arguments.where or []):
        raise InputError("--where must be COLUMN=VALUE, such as outcome=AGENT.")
    options["where"] = dict(text.split("=", 1) for text in arguments.where or [])
    options["window"] = options.pop("since"), options.pop("until")
    if arguments.hours:
        try:
            first, last = map(float, arguments.hours.split("-"))
        except ValueError:
            raise InputError(f"--hours must be like 9-17, not {quoted(arguments.hours)}.") from None
        options["hours"] = first, last
    return options


def _with_flags(notes: Iterable[str]) -> list[str]:
    return [with_names(note, _FLAGS) for note in notes]


def _as_json(result: qm.FitResult) -> dict[str, Any]:
    patience = {"patience": _as_json(result.patience)} if result.patience else {}
    return result.to_dict() | {"notes": _with_flags(result.notes)} | patience


def _print_fits(result: qm.FitResult, with_b10: bool) -> None:
    say(f"{counted(result.rows_used, 'row')} used.", *_with_flags(result.notes))
    if result.arrivals:
        say("", rate_sentence(result.arrivals, result.unit, 7))
    if result.fits:
        say("")
        print_table(family_table(result, with_b10, 7))
