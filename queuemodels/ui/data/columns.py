"""The controls that say how a file is opened, what its columns hold, and which rows to use."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any
from zoneinfo import available_timezones

import streamlit as st

from queuemodels.fitting.roles import ARRIVALS, ROLES, guess_role
from queuemodels.records.flags import BLANK, as_words
from queuemodels.records.guessing import Guess
from queuemodels.records.options import LEAVE_OUT, SECONDS_IN
from queuemodels.tables.names import one_line
from queuemodels.tables.table import Table
from queuemodels.ui.binding import bound
from queuemodels.ui.data.labels import COLUMN_LABELS, LABELS
from queuemodels.ui.data.sources import Source

ZONES = sorted(available_timezones())
_MOST_VALUES = 200
_WIDTH = 215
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


def shown_value(word: str) -> str:
    return "(blank)" if word == BLANK else one_line(word)


class Form:
    """Widgets for one file, which keep their values across pages."""

    def __init__(self, source: Source) -> None:
        self.opening, self.answers = source.opening, source.answers
        self.file_name, self.prefix = source.name, f"source-{source.number}"

    def _plain(self, widget: Callable[..., Any], label: str, name: str, **options: Any) -> Any:
        key = f"{self.prefix}-{self.opening}-{name}"
        return widget(label, key=key, persist_state="session", **options)

    def _answer(
        self, widget: Callable[..., Any], label: str, option: str, value: Any, **more: Any
    ) -> None:
        apply = partial(self.answers.__setitem__, option)
        bound(widget, label, f"{self.prefix}-{option}", value, apply, **more)

    def pick(
        self, label: str, option: str, options: Sequence[str], guess: str | None, **more: Any
    ) -> str | None:
        """One of the options or, if they include "", none. It follows the guess until it is set."""
        value = self.answers.get(option, guess)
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
            control(_row_input, "header_row", None, placeholder="found by itself", help=help)

    def describe(self, table: Table, guess: Guess) -> tuple[str, dict[str, Any]]:
        """The role of the file's durations, and the keywords with which to fit it."""
        columns, names = guess.columns, ["", *table.cells.columns]
        in_view = [o for o in COLUMN_LABELS if o in columns or o in self.answers] or [
            "time",
            "arrival",
        ]
        role = guess_role(columns, self.file_name)
        with st.container(horizontal=True):
            if columns.keys() & {"time", "end", "upper"}:
                roles = [role for role in ROLES if role != ARRIVALS]
                look = {"format_func": ROLES.get}
                role = self.pick("The durations are", "role", roles, role, **look) or role
            for option in in_view:
                label, help = COLUMN_LABELS[option]
                self.pick(label, option, names, columns.get(option), help=help)
            details = self._details(table, guess)
        others = st.expander("Other columns: counts, cases, dates, inspections, waits")
        with others, st.container(horizontal=True):
            for option, (label, help) in COLUMN_LABELS.items():
                if option not in in_view:
                    self.pick(label, option, names, None, help=help)
        with st.expander(LABELS["where"]):
            filters = self._filters(table, is_timed=bool(columns.keys() & {"arrival", "start"}))
        return role, {**self.answers, **columns, **details, **filters}

    def _details(self, table: Table, guess: Guess) -> dict[str, Any]:
        columns = guess.columns
        for option, column in ("failed_value", "event"), ("gave_up", "outcome"):
            if column in columns:
                self._values(option, table, columns[column])
        if "end" in columns:
            help = f"Rows with no end were still running then. “{LEAVE_OUT}” leaves them out."
            look = {"placeholder": "YYYY-MM-DD", "help": help, "width": _WIDTH}
            self._answer(
                st.text_input, LABELS["as_of"], "as_of", self.answers.get("as_of", ""), **look
            )
        units = ["", *SECONDS_IN]
        label, look = LABELS["number_unit"], {"format_func": _unit_name}
        details = {"number_unit": self.pick(label, "number_unit", units, guess.number_unit, **look)}
        if columns.keys() & {"arrival", "start"}:
            help = "For clock changes, and for abbreviations such as CST."
            details["time_zone"] = self.pick(
                LABELS["time_zone"], "time_zone", ["", *ZONES], None, help=help
            )
        return details

    def _values(self, option: str, table: Table, column: str) -> None:
        values = as_words(table.cells[column]).value_counts().index[:_MOST_VALUES].tolist()
        chosen = [value for value in self.answers.get(option, []) if value in values]
        if option in self.answers and not chosen:
            del self.answers[option]  # they were another column's
        self._answer(partial(_several, values), LABELS[option], option, chosen)

    def _filters(self, table: Table, is_timed: bool) -> dict[str, Any]:
        filters: dict[str, Any] = {}
        with st.container(horizontal=True):
            names = ["", *table.cells.columns]
            if column := self._plain(
                st.selectbox, "Where the column", "filter", options=names, format_func=_or_none
            ):
                values = table.cells[column].value_counts().index[:_MOST_VALUES].tolist()
                value = self._plain(
                    st.selectbox,
                    "Has the value",
                    f"filter-{column}",
                    options=values,
                    accept_new_options=True,
                )
                filters["where"] = {column: value or ""}
        if not is_timed:
            return filters
        with st.container(horizontal=True):
            filters["window"] = tuple(
                self._plain(st.text_input, label, label, placeholder="2025-03-31 08:00").strip()
                or None
                for label in LABELS["window"].split(" / ")
            )
            hour = partial(st.number_input, min_value=0.0, max_value=24.0, step=1.0, format="%g")
            filters["hours"] = tuple(
                self._plain(hour, label, label, value=value, help="Of each day.")
                for label, value in zip(LABELS["hours"].split(" / "), (0.0, 24.0), strict=True)
            )
        help = "Nights, weekends and the like then do not dilute the arrival rate."
        filters["skip_gaps"] = self._plain(st.checkbox, LABELS["skip_gaps"], "gaps", help=help)
        return filters


def _several(options: list[str], label: str, key: str, value: list[str]) -> None:
    look: dict[str, Any] = {"format_func": shown_value, "placeholder": "as the words say"}
    st.multiselect(label, options, value, key=key, width=_WIDTH, **look)


def _row_input(label: str, **options: Any) -> None:
    st.number_input(label, min_value=0, max_value=1_000_000, step=1, **options)


def _sheet_name(name: str) -> str:
    return name or "the first with data"


def _unit_name(name: str) -> str:
    return f"{name}s" if name else "in the model's time unit"
