"""The table in which a day's arrivals and roster are typed or pasted, and the day's settings."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.quantities.dimensions import TIME
from queuemodels.quantities.time_units import Unit
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, reader_of, units_of
from queuemodels.scenario.day import EXACT, STEADY, method_of, minutes_in, repeats
from queuemodels.solving import Solution
from queuemodels.support.fields import POSITIVE
from queuemodels.tables.day_rows import DayRow, handling_scale, read_rows, rows_of
from queuemodels.ui.binding import bound
from queuemodels.ui.display import markdown_text
from queuemodels.ui.drafts import Draft

_BLANK_ROWS, _TABLE_HEIGHT, _ROW_HEIGHT = 12, 350, 24
_METHODS = {EXACT: "As the day unfolds", STEADY: "Each period as steady"}
_TABLE_HELP = (
    "Click a cell and paste from a spreadsheet: times and arrivals into the first column, or "
    "numbers alone into their own. Times such as 08:00 or Mon 08:00 set the periods, and 0 "
    "arrivals means closed. Give a roster to see how it does, or leave it empty to get a plan."
)


def _no_edits() -> dict[str, Any]:
    return {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


@dataclass
class _Entry:
    """What is in the table and the boxes. It reaches the scenario only once it is a valid day."""

    source: object  # what of the scenario it last agreed with
    period: str
    shifts: str
    first_rows: list[DayRow]  # that the table was drawn with; Streamlit reports edits to these
    edits: Mapping[str, Any] = field(default_factory=_no_edits)
    table_key: str = ""
    error: str = ""

    @property
    def rows(self) -> list[DayRow]:
        cells = [row._asdict() for row in self.first_rows]
        for at, changed in self.edits["edited_rows"].items():
            cells[int(at)] |= changed
        cells = [row for at, row in enumerate(cells) if at not in self.edits["deleted_rows"]]
        cells += self.edits["added_rows"]
        return [DayRow(*(str(row.get(name) or "") for name in DayRow._fields)) for row in cells]

    def redraw(self, rows: list[DayRow]) -> None:
        self.first_rows, self.edits = rows or [DayRow()] * _BLANK_ROWS, _no_edits()


def _source(scenario: Scenario) -> object:
    return scenario.day, scenario.time_unit, handling_scale(scenario).unit


def _in_words(scenario: Scenario, length: float) -> str:
    if not (minutes := minutes_in(scenario.time_unit)):
        return f"{length:.10g}"
    minutes *= length
    return f"{minutes / 60:.10g} h" if minutes >= 59.999 else f"{minutes:.10g} min"


def _entry_for(scenario: Scenario) -> _Entry:
    entry, day = st.session_state.get("day-entry"), scenario.day or {}
    if entry is None or entry.source != _source(scenario):
        period = day.get("period", 60 / (minutes_in(scenario.time_unit) or 60))
        shifts = ", ".join(_in_words(scenario, length) for length in day.get("shifts", ()))
        entry = _Entry(_source(scenario), _in_words(scenario, period), shifts, [])
        entry.redraw(rows_of(scenario))
        st.session_state["day-entry"] = entry
    elif entry.table_key not in st.session_state:  # Streamlit forgets a table that is out of sight
        entry.redraw(entry.rows)
    return entry


def _read_length(scenario: Scenario, text: str, name: str, unit: str) -> float:
    reader = replace(reader_of(scenario), in_a_box=True)
    plain_unit = Unit(unit) if minutes_in(scenario.time_unit) else None
    return POSITIVE.check(reader.read(text, TIME, name, line_unit=plain_unit).value, name)


def _with_entry(scenario: Scenario, entry: _Entry) -> Scenario:
    period = _read_length(scenario, entry.period, "The length of a period", "minute")
    keys = read_rows(entry.rows, scenario, period)
    if keys is None:
        return scenario.replace({"day": None})
    # A comma between two digits is a decimal one.
    parts = re.split(r";|,\s+|(?<!\d),|\s+(?:or|and)\s+", entry.shifts)
    lengths = [_read_length(scenario, x, "A shift's length", "hour") for x in parts if x.strip()]
    day = {**(scenario.day or {"method": EXACT}), **keys, "shifts": lengths or None}
    changed = scenario.replace({"day": day})
    if scenario.day and _is_close(scenario.day["arrival_rates"], day["arrival_rates"]):
        return changed
    # The arrival slider scales the day, and reads best as its busiest period.
    return changed.replace({"system.arrival_rate": max(day["arrival_rates"])})


def _is_close(old: list[float], new: list[float]) -> bool:
    return len(old) == len(new) and all(
        abs(x - y) <= 1e-8 * x for x, y in zip(old, new, strict=True)
    )


def _edit(draft: Draft, entry: _Entry, name: str, value: Any) -> None:
    setattr(entry, name, value)
    try:
        scenario = _with_entry(draft.scenario, entry)
    except InputError as error:
        entry.error = str(error)
        return
    if scenario.system != draft.scenario.system:
        draft.tracks.pop("system.arrival_rate", None)
    draft.scenario, entry.source, entry.error = scenario, _source(scenario), ""
    if scenario.day:
        entry.period = _in_words(scenario, scenario.day["period"])


def _edit_period(draft: Draft, entry: _Entry, text: str) -> None:
    """The counts stay, and their times follow the new length."""
    rows = entry.rows
    entry.redraw([*rows[:1], *(row._replace(start="") for row in rows[1:])])
    _edit(draft, entry, "period", text)
    if not entry.error:
        entry.redraw(rows_of(draft.scenario))


def _show_table(draft: Draft, entry: _Entry) -> None:
    import pandas as pd

    words = units_of(draft.scenario).words
    titles = (
        "From",
        words("Jobs arriving"),
        "Roster",
        handling_scale(draft.scenario).title("Handling time"),
    )

    def editor(label: str, key: str, value: object) -> None:
        entry.table_key = key
        st.data_editor(
            pd.DataFrame(entry.first_rows, dtype=object),
            key=key,
            num_rows="dynamic",
            hide_index=True,
            height=_TABLE_HEIGHT,
            row_height=_ROW_HEIGHT,
            placeholder="",
            column_config=dict(
                zip(DayRow._fields, map(st.column_config.TextColumn, titles), strict=True)
            ),
        )

    bound(editor, "", "day-table", entry.edits, lambda edits: _edit(draft, entry, "edits", edits))


def _show_settings(draft: Draft, entry: _Entry) -> None:
    scenario = draft.scenario
    bound(
        st.text_input,
        "Length of a period",
        "day-period",
        entry.period,
        lambda text: _edit_period(draft, entry, text),
    )
    bound(
        st.text_input,
        "Shift lengths",
        "day-shifts",
        entry.shifts,
        lambda text: _edit(draft, entry, "shifts", text),
        placeholder="8 h, 4 h",
        help="Leave this empty to let the number on duty change every period.",
    )
    if not scenario.day:
        return

    def choose(key: str, value: object) -> None:
        draft.scenario = draft.scenario.replace({f"day.{key}": value})
        entry.source = _source(draft.scenario)

    bound(
        st.selectbox,
        "Compute",
        "day-method",
        method_of(scenario.day),
        lambda method: choose("method", method),
        options=list(_METHODS),
        format_func=_METHODS.get,
    )
    bound(
        st.checkbox,
        "The end runs into the start",
        "day-repeats",
        repeats(scenario.day, scenario.time_unit),
        lambda is_on: choose("repeats", is_on),
        help="As in a service that never closes. Otherwise the first period starts empty.",
    )


def _show_buttons(draft: Draft, entry: _Entry, solution: Solution | None) -> None:
    def fill(rows: list[DayRow]) -> None:
        entry.redraw(rows)
        _edit(draft, entry, "edits", _no_edits())
        st.rerun()

    with st.container(horizontal=True):
        plan = solution and not entry.error and solution.day_plan
        if plan and plan.planned_by and st.button("Copy the plan into the roster"):
            pairs = zip(rows_of(draft.scenario), plan.servers, strict=True)
            fill([row._replace(servers=str(servers)) for row, servers in pairs])
        if any(row.servers for row in entry.rows) and st.button("Clear the roster"):
            fill([row._replace(servers="") for row in entry.rows])
        if any(map(any, entry.rows)) and st.button("Clear the table"):
            fill([])


def show_entry(draft: Draft, solution: Solution | None) -> None:
    entry = _entry_for(draft.scenario)
    st.caption(_TABLE_HELP)
    table, settings = st.columns([5, 2])
    with table:
        _show_table(draft, entry)
    with settings:
        _show_settings(draft, entry)
    if entry.error:
        kept = " The last valid day is still in use." if draft.scenario.day else ""
        st.error(markdown_text(in_labels(entry.error, draft.scenario) + kept))
    _show_buttons(draft, entry, solution)
