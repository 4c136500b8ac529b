"""The boxes in which a day's arrivals are typed or pasted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, units_of
from queuemodels.scenario.day import minutes_in
from queuemodels.support.fields import POSITIVE
from queuemodels.tables.pasted import read_pasted
from queuemodels.ui.binding import bound
from queuemodels.ui.display import markdown_text

Change = Callable[[str, Any], None]
_COUNTS, _RATES = "counts", "rates"


@dataclass
class _Entry:
    """What is in the boxes. It reaches the scenario only once it is a valid day."""

    day: Mapping[str, Any] | None  # the scenario's, when the boxes last agreed with it
    time_unit: str
    text: str
    period: float
    kind: str
    error: str = ""


def _entry_for(scenario: Scenario) -> _Entry:
    entry, day = st.session_state.get("day-entry"), scenario.day
    if entry is None or (entry.day, entry.time_unit) != (day, scenario.time_unit):
        hour = 60 / (minutes_in(scenario.time_unit) or 60)
        period = day["period"] if day else hour
        text = ", ".join(f"{rate * period:.6g}" for rate in day["arrival_rates"]) if day else ""
        entry = _Entry(day, scenario.time_unit, text, period, _COUNTS)
        st.session_state["day-entry"] = entry
    return entry


def _day_from(entry: _Entry, scenario: Scenario) -> dict[str, Any] | None:
    pasted = read_pasted(entry.text)
    if not pasted.numbers:
        return None
    if pasted.minutes and (unit := minutes_in(scenario.time_unit)):
        entry.period = pasted.minutes / unit
    period = POSITIVE.check(entry.period, "The length of a period")
    scale = period if entry.kind == _COUNTS else 1
    return {"period": period, "arrival_rates": [number / scale for number in pasted.numbers]}


def show_entry(scenario: Scenario, change: Change) -> None:
    entry, units = _entry_for(scenario), units_of(scenario)

    def edited(name: str, value: Any) -> None:
        setattr(entry, name, value)
        try:
            day = _day_from(entry, scenario)
            changed = scenario.replace({"day": day})
        except InputError as error:
            entry.error = str(error)
        else:
            entry.day, entry.error = changed.day, ""
            change("day", day)

    numbers, settings = st.columns([3, 2])
    with numbers:
        bound(
            st.text_area,
            "Arrivals by period",
            "day-text",
            entry.text,
            partial(edited, "text"),
            height=124,
            placeholder="0, 0, 40, 180, 330, 360, …\nor, line by line: 08:00 180",
            help="One number for each period from midnight, and 0 where you are closed. You can "
            "paste a row or a column from a spreadsheet, or two columns of times and numbers. "
            "Empty the box to remove the day.",
        )
    with settings:
        kinds = {_COUNTS: "Arrivals in each period", _RATES: units("Rates per {time}")}
        bound(
            st.selectbox,
            "The numbers are",
            "day-kind",
            entry.kind,
            partial(edited, "kind"),
            options=list(kinds),
            format_func=kinds.get,
        )
        bound(
            st.number_input,
            markdown_text(units.title("Length of a period", "{times}")),
            "day-period",
            float(entry.period),
            partial(edited, "period"),
            step=15 / (minutes_in(scenario.time_unit) or 15),
            format="%.6g",
        )
    if entry.error:
        kept = " The last valid day is still in use." if scenario.day else ""
        st.error(markdown_text(in_labels(entry.error, scenario) + kept))
