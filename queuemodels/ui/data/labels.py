"""What the page calls each option, in its controls and in messages."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.records.flags import BLANK
from queuemodels.records.layouts import LAYOUTS
from queuemodels.records.options import COLUMNS
from queuemodels.records.wording import with_names
from queuemodels.tables.names import one_line
from queuemodels.ui.display import markdown_text

LABELS = {option: role.label for option, role in COLUMNS.items()} | {
    "layout": "Each row is",
    "failed_value": "Values that mean failed",
    "gave_up": "Values that mean gave up",
    "as_of": "Records taken on",
    "number_unit": "Plain numbers in this file are",
    "time_zone": "Time zone",
    "assets": "Assets in all",
    "after_failure": "After a failure",
    "where": "Only where the column",
    "since": "Records start on",
    "until": "Only before",
    "window": "Records start on” or “Only before",
    "hours": "Opening hours",
    "days": "Weekdays",
    "skip_gaps": "Leave out long gaps",
    "sheet": "Sheet",
    "encoding": "Text encoding",
    "header_row": "Header row",
    "decimal": "Decimal mark",
    "date_order": "Order of dates",
    "clock": "Two-part durations",
    "serial_dates": "Day numbers as dates",
    "apply_fits": "Model",
    "period_time": "A period's duration",
    "case_time": "A case's durations",
}


def labelled(message: object) -> str:
    """A message as Markdown, naming options as the page does."""
    return markdown_text(
        with_names(str(message), {key: f"“{label}”" for key, label in LABELS.items()})
    )


@contextmanager
def showing_labelled_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        st.error(labelled(error))


def shown_value(word: str) -> str:
    return "(blank)" if word == BLANK else one_line(word)


def layout_name(key: str) -> str:
    return f"{LAYOUTS[key].row.capitalize()}: {LAYOUTS[key].title}" if key else "not yet known"
