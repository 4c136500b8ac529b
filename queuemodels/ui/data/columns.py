"""Confirming what a file's columns hold, and which rows to use."""

from collections.abc import Callable, Sequence
from typing import Any
from zoneinfo import available_timezones

import streamlit as st

from queuemodels.errors import InputError, quoted
from queuemodels.fitting.roles import ARRIVALS, ROLES
from queuemodels.fitting.selection import Selection
from queuemodels.tables.files import Table
from queuemodels.tables.guessing import guess_columns, guess_role, guess_unit
from queuemodels.tables.options import SECONDS_IN, Reading
from queuemodels.ui.data.sources import Source

_COLUMNS = {
    "time": (
        "Duration or age",
        "How long each one took; for lifetimes, the age at failure or now.",
    ),
    "event": ("Failed or still running", "1/0, true/false, yes/no or failed/censored."),
    "entry": ("Age when first observed", "For units that were already old when records began."),
    "arrival": ("Arrival time", "When each job arrived."),
    "start": ("Start time", "With an end time, in place of a duration."),
    "end": ("End time", "With a start time, in place of a duration."),
    "date": ("Date", "Only if dates are in a column apart from the times."),
}
_MOST_FILTER_VALUES = 200
_ZONES = sorted(available_timezones())


class Form:
    """Widgets for one sheet of one file, which keep their values across pages."""

    def __init__(self, source: Source, sheet: str | None) -> None:
        self.source, self.prefix = source, f"source-{source.number}-{sheet}"

    def ask(self, widget: Callable[..., Any], label: str, name: str, **options: Any) -> Any:
        return widget(label, key=f"{self.prefix}-{name}", persist_state="session", **options)

    def pick(
        self, label: str, name: str, options: Sequence[str], guess: str | None, **more: Any
    ) -> Any:
        """One of the options or, if they include "", none."""
        more.setdefault("format_func", lambda option: option or "none")
        index = options.index(guess) if guess in options else 0
        return self.ask(st.selectbox, label, name, options=options, index=index, **more) or None

    def describe(self, table: Table, unit: str) -> tuple[str, Selection, Reading]:
        """The role of the file's durations, and how to read it."""
        guesses, names = guess_columns(table), ["", *table.cells.columns]
        places = [*st.columns(4), *st.columns(4), *st.columns(4)[:1]]
        roles = [role for role in ROLES if role != ARRIVALS]
        with places[0]:
            role = self.pick(
                "The durations are",
                "role",
                roles,
                guess_role(guesses, self.source.name),
                format_func=ROLES.get,
            )
        chosen = {}
        for place, (field, (label, help)) in zip(places[1:], _COLUMNS.items(), strict=False):
            with place:
                chosen[field] = self.pick(label, field, names, guesses.get(field), help=help)
        with st.container(horizontal=True):
            guess = guess_unit(chosen["time"] or chosen["arrival"] or "")
            number_unit = self.pick(
                "Plain numbers in this file are",
                f"unit-{guess}",
                ["", *SECONDS_IN],
                guess,
                format_func=lambda name: f"{name}s" if name else "in the time unit chosen above",
            )
            zone = (
                self.pick("Time zone, for clock changes", "zone", ["", *_ZONES], None)
                if chosen["arrival"] or chosen["start"]
                else None
            )
        filters = self._filters(table, is_timed=bool(chosen["arrival"] or chosen["start"]))
        if chosen["arrival"] and chosen["time"] and not number_unit:
            arrival, time = (table.cells[chosen[key]].iloc[:100] for key in ("arrival", "time"))
            if arrival.str.contains(":").any() and time.str.fullmatch(r"[\d.,]+").mean() > 0.5:
                raise InputError(
                    f"The arrivals are clock times, but {quoted(time.name)} has plain numbers. "
                    "Say above whether they are seconds, minutes or hours."
                )
        return (
            role,
            Selection(**chosen, **filters),
            Reading(unit, number_unit, time_zone=zone, **self.source.answers),
        )

    def _filters(self, table: Table, is_timed: bool) -> dict[str, Any]:
        filters: dict[str, Any] = {}
        with st.expander("Use only some rows"):
            with st.container(horizontal=True):
                if column := self.pick(
                    "Where the column", "filter", ["", *table.cells.columns], None
                ):
                    values = table.cells[column].value_counts().index[:_MOST_FILTER_VALUES].tolist()
                    value = self.pick(
                        "Has the value", f"filter-{column}", values, None, accept_new_options=True
                    )
                    filters["where"] = {column: value or ""}
            if is_timed:
                with st.container(horizontal=True):
                    filters["window"] = tuple(
                        self.ask(
                            st.text_input, label, label, placeholder="2025-03-31 08:00"
                        ).strip()
                        or None
                        for label in ("From this time", "Until this time")
                    )
                    filters["hours"] = tuple(
                        self.ask(
                            st.number_input,
                            label,
                            label,
                            min_value=0.0,
                            max_value=24.0,
                            value=hour,
                            step=1.0,
                            format="%g",
                        )
                        for label, hour in (
                            ("From this hour of the day", 0.0),
                            ("Until this hour", 24.0),
                        )
                    )
                filters["skip_gaps"] = self.ask(
                    st.checkbox, "Leave long gaps, such as nights, out of the arrival rate", "gaps"
                )
        return filters
