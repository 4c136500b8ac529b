"""Which layout a table has and which columns fill its roles, or else the question to ask.

Every layout is matched on its own. One is set aside if it gives way to another that surely fits,
or if another accounts for all of its columns and more. The surest of the rest is taken if there is
exactly one. Nothing depends on the order of the layouts or of the columns.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from queuemodels.errors import quoted
from queuemodels.records import flags
from queuemodels.records import vocabulary as words
from queuemodels.records.columns import which_unit
from queuemodels.records.layouts import LAYOUTS, POSSIBLE, SURE, Role, Sign
from queuemodels.records.options import COLUMNS, NO_COLUMN, SEVERAL, Columns, names_in
from queuemodels.records.profiles import Kind, Profile, profiles
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.rows import check_computed
from queuemodels.records.signs import Row
from queuemodels.tables.table import Table

_MOST_CHOICES = 12
_LENGTHS = ("time", "gap", "wait", "upper", "lower", "entry")
_ANY_COLUMN = Sign(doubt="may be the column")


class Guess(NamedTuple):
    layout: str | None
    columns: Columns
    questions: tuple[AmbiguityError, ...] = ()  # what the guess could not settle
    number_unit: str | None = None  # as the headers give it
    unit: str | None = None  # one that suits the results

    @property
    def question(self) -> AmbiguityError | None:
        return next(iter(self.questions), None)


class _Match(NamedTuple):
    layout: str
    weight: int  # that of its weakest needed role
    columns: Columns
    explains: frozenset[str]  # the columns that have a role, or contend for one
    questions: tuple[AmbiguityError, ...]


@np.errstate(all="ignore")
def guess_layout(table: Table, answers: Mapping[str, Any]) -> Guess:
    """``answers`` has the options that the user gave, with "" for "no column".

    They add to the guess: one that only repeats it is not taken as news, and so changes nothing.
    """
    said = {
        key: _as_named(table, key, answers[key]) for key in (*COLUMNS, "layout") if key in answers
    }
    named = names_in({key: x for key, x in said.items() if x and key != "layout"})
    columns, stated = profiles(table, named), dict[str, Any]()
    while True:
        guess = _choose(columns, stated)
        asked = {question.option for question in guess.questions}
        so_far = {**guess.columns, "layout": guess.layout}
        news = {
            key: answer
            for key, answer in said.items()
            if key not in stated
            and ((answer or None) != so_far.get(key) or asked & {key, "layout"})
        }
        if not news:
            return _with_details(guess, columns, answers)
        stated |= news


def _as_named(table: Table, option: str, answer: Any) -> Any:
    if option in SEVERAL:
        return _in_order([table.column(name).name for name in answer])
    return answer if option == "layout" or not answer else table.column(answer).name


def _in_order(names: list[str]) -> tuple[str, ...]:
    return tuple(sorted(names, key=lambda name: (words.weekday_in(name) or 0, name)))


def _choose(columns: list[Profile], stated: Mapping[str, Any]) -> Guess:
    keys = [stated["layout"]] if stated.get("layout") else LAYOUTS
    given = {option: name for option, name in stated.items() if name and option != "layout"}
    found = _best([match for key in keys if (match := _match(key, columns, given, stated))])
    if len(found) == 1:
        return Guess(found[0].layout, found[0].columns, found[0].questions)
    return Guess(None, given, (_which_layout(found),) if found else ())


def _best(matches: list[_Match]) -> list[_Match]:
    sure = {match.layout for match in matches if match.weight == SURE}
    standing = [match for match in matches if sure.isdisjoint(LAYOUTS[match.layout].gives_way_to)]
    likely = [match for match in standing if match.weight > POSSIBLE] or standing
    fullest = [match for match in likely if not any(match.explains < m.explains for m in likely)]
    return [match for match in fullest if match.weight == max(m.weight for m in fullest)]


def _match(
    key: str, columns: list[Profile], given: Columns, stated: Mapping[str, Any]
) -> _Match | None:
    """The layout's roles filled in turn, or None if one that it needs cannot be."""
    layout, is_forced = LAYOUTS[key], bool(stated.get("layout"))
    refused = stated.keys() - given.keys()
    if not is_forced and (given.keys() - layout.roles.keys() or refused & set(layout.needs)):
        return None
    match = _Match(key, SURE, given, frozenset(names_in(given)), ())
    by_name = {column.name: column for column in columns}
    roles = {option: by_name[name] for option, name in given.items() if isinstance(name, str)}
    is_settled = is_forced or not given.keys().isdisjoint(layout.needs)
    for option, role in layout.roles.items():
        is_needed = option in layout.needs
        if option in given or (option in refused and not is_needed):
            continue
        in_lists = names_in({key: match.columns.get(key, ()) for key in SEVERAL})
        row = Row([column for column in columns if column.name not in in_lists], roles)
        signs = (*role, _ANY_COLUMN) if is_needed and is_forced else role
        sign, found = _candidates(signs, row, option)
        if not found and is_needed:
            return None
        if is_needed and is_settled and sign.weight == POSSIBLE:
            sign = sign._replace(doubt="")  # the doubt was about the layout
        if found:
            match = _with_role(match, option, sign, found, is_needed)
        if found and option not in SEVERAL and found[0].name in match.explains:
            roles = {**roles, option: found[0]}
    return match


def _with_role(
    match: _Match, option: str, sign: Sign, found: list[Profile], is_needed: bool
) -> _Match:
    names = _in_order([column.name for column in found])
    if is_needed:
        match = match._replace(weight=min(match.weight, sign.weight))
    if is_needed or not sign.doubt:
        match = match._replace(explains=match.explains.union(names))
    if sign.doubt or (len(names) > 1 and option not in SEVERAL):
        question = _which_column(option, sign, found, is_needed)
        return match._replace(questions=(*match.questions, question))
    return match._replace(
        columns={**match.columns, option: names if option in SEVERAL else names[0]}
    )


def _candidates(role: Role, row: Row, option: str) -> tuple[Sign, list[Profile]]:
    """The first sign that any column shows, and those that show it best."""
    for sign in role:
        if found := sign.fits(row):
            least = min(map(sign.prefer, found))
            found = [column for column in found if not sign.prefer(column) > least]
            are_one = option not in SEVERAL and all(map(found[0].restates, found[1:]))
            return sign, found[:1] if are_one else found
    return _ANY_COLUMN, []


def _which_column(option: str, sign: Sign, found: list[Profile], is_needed: bool) -> AmbiguityError:
    holds = COLUMNS[option].holds
    cause, meaning = f"{quoted(found[0].name)} {sign.doubt}.", f"it holds {holds}"
    if not sign.doubt or (len(found) > 1 and is_needed):
        cause, meaning = f"Several columns could hold {holds}.", ""
    choices = {column.name: meaning for column in found[:_MOST_CHOICES]}
    question = AmbiguityError(cause, option, choices | {NO_COLUMN: "no column does"})
    question.is_precaution = bool(sign.doubt) and not is_needed
    return question


def _which_layout(matches: list[_Match]) -> AmbiguityError:
    names = sorted(set().union(*(match.explains for match in matches)))[:_MOST_CHOICES]
    cause = f"{' and '.join(map(quoted, names))} can be read in several ways. What is one row?"
    layouts = {match.layout: LAYOUTS[match.layout] for match in matches}
    return AmbiguityError(
        cause, "layout", {k: f"{x.row}, with {x.title}" for k, x in layouts.items()}
    )


def _with_details(guess: Guess, columns: list[Profile], answers: Mapping[str, Any]) -> Guess:
    """With its units, and the questions about what the chosen columns' values mean."""
    for column in columns:  # with no values, such a column cannot show its role
        if column.says(words.EVENT, words.REVERSED, words.UNITS_COUNT, words.ANY_LENGTH):
            check_computed(column.table.cells[column.name])
    ordered = {option: guess.columns[option] for option in COLUMNS if option in guess.columns}
    chosen = {key: c for key, name in ordered.items() for c in columns if c.name == name}
    plain = _plain_times(chosen, has_periods=bool(ordered.keys() & {"count", "weekday"}))
    named = (words.unit_in(column.name) for column in plain.values())
    number_unit = answers.get("number_unit") or next(filter(None, named), None)
    questions, event = list(guess.questions), chosen.get("event")
    is_bare = (
        event and len(event.seen) > 1 and event.is_yes_or_no and not answers.get("failed_value")
    )
    if event and is_bare and not event.says(words.EVENT, words.CAUSE):
        questions.append(flags.which_value(event.cells, "failed_value", "a failure"))
    lengths = [column for key, column in plain.items() if key in _LENGTHS]
    if lengths and "arrival" in chosen.keys() - plain.keys() and not number_unit:
        questions.append(which_unit(lengths[0].name))
    return Guess(guess.layout, ordered, tuple(questions), number_unit, _unit(chosen, number_unit))


def _plain_times(chosen: Mapping[str, Profile], has_periods: bool) -> dict[str, Profile]:
    """The times that are plain numbers, and so need a unit. Lengths come first."""
    options = (*_LENGTHS, "start", "end") if has_periods else (*_LENGTHS, "arrival", "start", "end")
    times = {key: chosen[key] for key in options if key in chosen}
    return {key: c for key, c in times.items() if c.kind == Kind.NUMBER and not c.is_unix_time}


def _unit(chosen: Mapping[str, Profile], number_unit: str | None) -> str | None:
    """One that suits the results."""
    kinds = {column.kind for option, column in chosen.items() if option != "date"}
    if "asset" in chosen and kinds & {Kind.STAMP, Kind.DATE}:
        return "day"
    if number_unit:
        return number_unit
    return "hour" if kinds & {Kind.STAMP, Kind.CLOCK} else "day" if Kind.DATE in kinds else None
