"""The controls that say how a file is opened, what its columns hold, and which rows to use."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from zoneinfo import available_timezones

import streamlit as st

from queuemodels.fitting.roles import ARRIVALS, ROLES
from queuemodels.quantities.time_units import SECONDS_IN
from queuemodels.records.flags import as_words
from queuemodels.records.guessing import Guess
from queuemodels.records.layouts import LAYOUTS
from queuemodels.records.options import AFTER_FAILURE, COLUMNS, LEAVE_OUT, SEVERAL
from queuemodels.tables.table import Table
from queuemodels.ui.binding import bound
from queuemodels.ui.data.labels import LABELS, layout_name, shown_value
from queuemodels.ui.data.sources import NOT_A_TIME, Source

ZONES = sorted(available_timezones())
_MOST_VALUES = 200
_WIDTH = 215
_VALUES_OF = {"event": "failed_value", "outcome": "gave_up"}
_ENCODINGS = {
    "": "found by itself",
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
    "mac_roman": "Old Macintosh",
}


def _reopen(opening: dict[str, Any], answers: dict[str, Any], option: str, value: Any) -> None:
    opening[option] = None if value == "" else value
    answers.clear()  # the columns may now be others


def _or_none(name: str) -> str:
    return name or "none"


class Form:
    """Widgets for one file. Each shows the guess until it is set, and then the answer."""

    def __init__(self, source: Source) -> None:
        self.opening, self.answers = source.opening, source.answers
        self.prefix = f"source-{source.number}"

    def _answer(
        self, widget: Callable[..., Any], label: str, option: str, value: Any, **more: Any
    ) -> None:
        bound(widget, label, f"{self.prefix}-{option}", value, partial(self._set, option), **more)

    def _set(self, option: str, value: Any) -> None:
        self.answers[option] = value
        self.answers.pop(_VALUES_OF.get(option, ""), None)  # they were another column's

    def pick(
        self, label: str, option: str, options: Sequence[str], guess: str | None, **more: Any
    ) -> str | None:
        """One of the options or, if they include "", none. It follows the guess until it is set."""
        value = self.answers.get(option, guess) or ""
        value = value if value in options else options[0]
        more = {"format_func": _or_none, "width": _WIDTH} | more
        self._answer(st.selectbox, label, option, value, options=list(options), **more)
        return value or None

    def show_opening(self, sheets: Sequence[str]) -> None:
        def control(widget: Callable[..., Any], option: str, unset: Any, **more: Any) -> None:
            apply = partial(_reopen, self.opening, self.answers, option)
            value = unset if self.opening.get(option) is None else self.opening[option]
            name = f"{self.prefix}-{option}"
            bound(widget, LABELS[option], name, value, apply, width=_WIDTH, **more)

        with st.container(horizontal=True):
            if sheets:
                options = ["", *sheets]
                control(st.selectbox, "sheet", "", options=options, format_func=_sheet_name)
            else:
                options = list(_ENCODINGS)
                control(st.selectbox, "encoding", "", options=options, format_func=_ENCODINGS.get)
            help = "The row with the columns' names, or 0 if there is none."
            widget = partial(_whole_number, 0, placeholder="found by itself", help=help)
            control(widget, "header_row", None)

    def show_columns(self, table: Table, guess: Guess, role: str) -> None:
        """The controls are those of the layout's roles."""
        look = {"options": ["", *LAYOUTS], "format_func": layout_name, "width": 3 * _WIDTH}
        name = f"{self.prefix}-layout"
        bound(st.selectbox, LABELS["layout"], name, guess.layout or "", self._set_layout, **look)
        if not guess.layout:
            return
        layout, columns = LAYOUTS[guess.layout], guess.columns
        with st.container(horizontal=True):
            for option in dict.fromkeys([*layout.needs, *columns, *layout.roles]):
                self._column(option, list(table.cells.columns), columns.get(option))
        with st.container(horizontal=True):
            if columns.keys() & {"time", "end", "upper"} and "asset" not in columns:
                roles = [role for role in ROLES if role != ARRIVALS]
                self.pick("The durations are", "role", roles, role, format_func=ROLES.get)
            self._details(table, guess)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            self._filters(table, guess)

    def _set_layout(self, layout: str) -> None:
        for option in (*COLUMNS, *_VALUES_OF.values()):
            self.answers.pop(option, None)
        self.answers["layout"] = layout

    def _column(self, option: str, names: list[str], chosen: Any) -> None:
        label, holds = COLUMNS[option]
        help = f"{holds[0].upper()}{holds[1:]}."
        if option in SEVERAL:
            widget = partial(_several, names, placeholder="none", help=help)
            self._answer(widget, label, option, list(chosen or ()))
        else:
            self.pick(label, option, ["", *names], chosen, help=help)

    def _text(self, option: str, example: str, help: str) -> None:
        look = {"placeholder": example, "help": help, "width": _WIDTH}
        self._answer(st.text_input, LABELS[option], option, self.answers.get(option, ""), **look)

    def _details(self, table: Table, guess: Guess) -> None:
        columns = guess.columns
        for column, option in _VALUES_OF.items():
            if column in columns:
                self._values(option, table, str(columns[column]))
        if columns.keys() & {"end", "asset"}:
            help = f"What has no end was still running then. “{LEAVE_OUT}” leaves that time out."
            self._text("as_of", "YYYY-MM-DD", help)
        if "asset" in columns:
            meanings = {"": "not yet known", **AFTER_FAILURE}
            label = LABELS["after_failure"]
            self.pick(label, "after_failure", list(meanings), None, format_func=meanings.get)
            help = "With those that never failed, and so are not in the file."
            widget = partial(_whole_number, 1, placeholder="those in the file", help=help)
            self._answer(widget, LABELS["assets"], "assets", self.answers.get("assets"))
        units, look = ["", *SECONDS_IN, NOT_A_TIME], {"format_func": _unit_name}
        self.pick(LABELS["number_unit"], "number_unit", units, guess.number_unit, **look)
        if columns.keys() & {"arrival", "start"}:
            help = "For clock changes, times in UTC, and abbreviations such as CST."
            self.pick(LABELS["time_zone"], "time_zone", ["", *ZONES], None, help=help)

    def _values(self, option: str, table: Table, column: str) -> None:
        values = as_words(table.cells[column]).value_counts().index[:_MOST_VALUES].tolist()
        chosen = [value for value in self.answers.get(option, []) if value in values]
        widget = partial(_several, values, format_func=shown_value, placeholder="as the words say")
        self._answer(widget, LABELS[option], option, chosen)

    def _filters(self, table: Table, guess: Guess) -> None:
        if column := self.pick(LABELS["where"], "filter", ["", *table.cells.columns], None):
            values = table.cells[column].value_counts().index[:_MOST_VALUES].tolist()
            kept = self.answers.get(f"filter-{column}")
            look = {"options": [*values, *[kept] * (kept not in (None, *values))], "width": _WIDTH}
            widget = partial(st.selectbox, accept_new_options=True)
            self._answer(widget, "Has the value", f"filter-{column}", kept, **look)
        if not guess.columns.keys() & {"arrival", "start"}:
            return
        self._text(
            "since", "YYYY-MM-DD", "Earlier rows are left out. Assets were watched from then."
        )
        self._text("until", "YYYY-MM-DD", "Later rows are left out.")
        if "asset" not in guess.columns:
            self._text("hours", "such as 9-17", "Rows at other hours are left out.")
            self._text("days", "such as mon-fri", "Rows on other days are left out.")
            help = "Nights, weekends and the like then do not dilute the arrival rate."
            is_set = self.answers.get("skip_gaps", False)
            self._answer(st.checkbox, LABELS["skip_gaps"], "skip_gaps", is_set, help=help)


def _several(options: list[str], label: str, key: str, value: list[str], **look: Any) -> None:
    st.multiselect(label, options, value, key=key, width=_WIDTH, **look)


def _whole_number(least: int, label: str, **options: Any) -> None:
    options["width"] = _WIDTH
    st.number_input(label, least, 1_000_000, step=1, **options)


def _sheet_name(name: str) -> str:
    return name or "the first with data"


def _unit_name(name: str) -> str:
    return {"": "as their headers say", NOT_A_TIME: NOT_A_TIME}.get(name, f"{name}s")
