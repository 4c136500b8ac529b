"""What the page calls each option, in its controls and in messages."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.records.wording import with_names
from queuemodels.ui.display import markdown_text

COLUMN_LABELS = {
    "time": ("Duration or age", "How long each took; for lifetimes, the age at failure or now."),
    "event": ("Failed or still running", "1/0, failed/censored, or a cause of failure."),
    "running": ("Survivors' column", "If they have one: their ages or, with a count, how many."),
    "entry": ("Age when first observed", "For units that were already old when records began."),
    "start": ("Start time", "With an end time, in place of a duration."),
    "end": ("End time", "With a start time. Blank for what is still running."),
    "lower": ("Last found running", "The age at that inspection; 0 or blank if there was none."),
    "upper": ("Found failed", "The age at that inspection; blank if it is still running."),
    "arrival": ("Arrival time", "When each job arrived or, with a count, the period or hour."),
    "date": ("Date", "Only if dates are in a column apart from the times."),
    "gap": ("Gap between arrivals", "In place of arrival times."),
    "count": ("Count", "How many units, or arrivals, a row stands for."),
    "case": ("Ticket or case", "Where one has several rows, to count it once."),
    "wait": ("Wait in the queue", "With an outcome, it shows how long callers will wait."),
    "outcome": ("Answered or gave up", "How each wait ended."),
}
LABELS = {option: label for option, (label, _) in COLUMN_LABELS.items()} | {
    "failed_value": "Values that mean failed",
    "gave_up": "Values that mean gave up",
    "as_of": "Records taken on",
    "number_unit": "Plain numbers in this file are",
    "time_zone": "Time zone",
    "where": "Use only some rows",
    "window": "From this time / Until this time",
    "hours": "From this hour / Until this hour",
    "skip_gaps": "Leave out long gaps",
    "sheet": "Sheet",
    "encoding": "Text encoding",
    "header_row": "Header row",
    "decimal": "Decimal mark",
    "date_order": "Order of dates",
    "clock": "Two-part durations",
    "serial_dates": "Day numbers as dates",
    "apply_fits": "3. Use them in a model",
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
