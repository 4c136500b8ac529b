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
_LENGTHS = ("time", "gap", "wait", "upper", "lower", "entry", "running")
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
            return _with_details(guess, {column.name: column for column in columns}, answers)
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
    found = [match for key in keys if (match := _match(key, columns, given, stated))]
    sure = {match.layout for match in found if match.weight == SURE}
    found = [match for match in found if sure.isdisjoint(LAYOUTS[match.layout].gives_way_to)]
    found = [match for match in found if match.weight > POSSIBLE] or found
    found = [match for match in found if not any(match.explains < m.explains for m in found)]
    found = [match for match in found if match.weight == max(m.weight for m in found)]
    if len(found) == 1:
        return Guess(found[0].layout, found[0].columns, found[0].questions)
    return Guess(None, given, (_which_layout(found),) if found else ())


def _match(
    key: str, columns: list[Profile], given: Columns, stated: Mapping[str, Any]
) -> _Match | None:
    layout, is_forced = LAYOUTS[key], bool(stated.get("layout"))
    refused = stated.keys() - given.keys() - {"layout"}
    if not is_forced and (given.keys() - layout.roles.keys() or refused & set(layout.needs)):
        return None
    by_name = {column.name: column for column in columns}
    roles = {option: by_name[name] for option, name in given.items() if isinstance(name, str)}
    taken, explains, questions, weight = dict(given), set(names_in(given)), [], SURE
    # Once the user has settled the layout, a column that only could fill a needed role does.
    is_settled = is_forced or bool(given.keys() & set(layout.needs))
    for option, role in layout.roles.items():
        is_needed = option in layout.needs
        if option in given or (option in refused and not is_needed):
            continue
        free = [c for c in columns if c.name not in names_in(taken) or c in roles.values()]
        sign, found = _candidates(
            (*role, *[_ANY_COLUMN] * (is_needed and is_forced)), Row(free, roles), option
        )
        if not found:
            if is_needed:
                return None
            continue
        weight = min(weight, sign.weight) if is_needed else weight
        is_doubtful = sign.doubt and not (is_needed and is_settled and sign.weight == POSSIBLE)
        if option in SEVERAL and not is_doubtful:
            taken[option] = _in_order([column.name for column in found])
        elif len(found) == 1 and not is_doubtful:
            taken[option] = found[0].name
        else:
            questions.append(_which_column(option, sign, found, is_needed))
        if is_needed or not is_doubtful:
            explains |= {column.name for column in found}
            roles = roles if option in SEVERAL else {**roles, option: found[0]}
    return _Match(key, weight, taken, frozenset(explains), tuple(questions))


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


def _with_details(
    guess: Guess, columns: Mapping[str, Profile], answers: Mapping[str, Any]
) -> Guess:
    """With its units, and the questions about what the chosen columns' values mean."""
    for column in columns.values():
        if column.says(words.EVENT, words.REVERSED, words.UNITS_COUNT, words.ANY_LENGTH):
            check_computed(column.table.cells[column.name])
    chosen = {key: columns[name] for key, name in guess.columns.items() if isinstance(name, str)}
    timed = ("start", "end") if chosen.keys() & {"count"} else ("arrival", "start", "end")
    plain = [chosen[key] for key in (*_LENGTHS, *timed) if key in chosen]
    plain = [
        column for column in plain if column.kind == Kind.NUMBER and "weekday" not in guess.columns
    ]
    number_unit = answers.get("number_unit") or next(
        filter(None, (words.unit_in(c.name) for c in plain)), None
    )
    questions, event, clock = list(guess.questions), chosen.get("event"), chosen.get("arrival")
    if (
        event
        and len(event.seen) > 1
        and event.is_yes_or_no
        and not event.says(words.EVENT, words.CAUSE)
    ):
        questions.append(flags.which_value(event.cells, "failed_value", "a failure"))
    lengths = [column for key, column in chosen.items() if key in _LENGTHS and column in plain]
    if lengths and clock and (clock not in plain or clock.is_unix_time) and not number_unit:
        questions.append(which_unit(lengths[0].name))
    kinds = {column.kind for key, column in chosen.items() if key != "date"}
    is_hourly = kinds & {Kind.STAMP, Kind.CLOCK} and "asset" not in chosen
    unit = number_unit or (
        "hour" if is_hourly else "day" if kinds & {Kind.DATE, Kind.STAMP} else None
    )
    unanswered = tuple(x for x in questions if x.option in COLUMNS or not answers.get(x.option))
    ordered = {option: guess.columns[option] for option in COLUMNS if option in guess.columns}
    return Guess(guess.layout, ordered, unanswered, number_unit, unit)
