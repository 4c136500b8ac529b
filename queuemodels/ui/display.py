"""Putting charts, tables and users' text on a page."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from itertools import cycle
from typing import Any

import streamlit as st

from queuemodels.charts.base import COLOURS, PLOTLY_CONFIG, Chart
from queuemodels.errors import InputError
from queuemodels.models.framework.declarations import Guide
from queuemodels.reporting import markup
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario import Scenario
from queuemodels.support.export import to_csv
from queuemodels.ui.internals import mount

CHART_CONFIG = PLOTLY_CONFIG | {"responsive": False}  # the browser code sizes each chart


def markdown_text(text: object) -> str:
    """Text that Streamlit's Markdown shows as typed."""
    # Links, emoji and arrows are found after unescaping, so an invisible joiner breaks them up.
    broken = re.sub(
        r"(:(?=\S)|@|www(?=\.)|(?<= )[-<>~](?=[-=>]+ ))",
        "\\1\u2060",
        " ".join(str(text).split()),
        flags=re.I,
    )
    # Screen readers get labels with their backslashes, so only what Markdown would act on has one.
    escaped = re.sub(r"[\\`*_\[\]<>$~#&|]|^[-+=]", r"\\\g<0>", broken)
    return re.sub(r"^(\d+)([.)])(?= |$)", r"\1\\\2", escaped)  # or it would start a numbered list


@contextmanager
def showing_errors(scenario: Scenario | None = None) -> Iterator[None]:
    """Turn bad input into a message, in the scenario's own labels, and carry on below it."""
    try:
        yield
    except InputError as error:
        st.error(markdown_text(in_labels(error, scenario) if scenario else error))


def drawable(chart: Chart | None) -> dict[str, str] | None:
    """A chart as the browser code takes it."""
    return {"title": chart.title, "figure": chart.to_json()} if chart else None


def show_chart(chart: Chart, key: str) -> None:
    key = f"chart-{key}".replace("__", "-")
    height = chart.figure["layout"]["height"]
    mount("chart", key, {"chart": drawable(chart), "config": CHART_CONFIG, "height": height})
    download_table(chart.table, key)


def show_charts(charts: Sequence[Chart], key: str) -> None:
    """Two abreast where there is room."""
    for first in range(0, len(charts), 2):
        row = charts[first : first + 2]
        places: Sequence[Any] = st.columns(2) if len(charts) > 1 else [st.container()]
        for i, (place, chart) in enumerate(zip(places, row, strict=False), first):
            with place:
                show_chart(chart, f"{key}-{i}")


def csv_text(columns: Mapping[str, Any]) -> str:
    import pandas as pd

    frame = pd.DataFrame(dict(columns)).replace(float("inf"), "never")
    return "\ufeff" + to_csv(frame)  # the mark makes Excel read λ and μ rightly


def download_table(
    columns: Mapping[str, Any], key: str, label: str = "Download data (CSV)"
) -> None:
    name = f"{key.removeprefix('chart-')}.csv"
    st.download_button(
        label,
        lambda: csv_text(columns).encode(),
        name,
        "text/csv",
        key=f"csv-{key}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def show_table(header: Sequence[str], rows: markup.Rows, key: str = "", digits: int = 5) -> None:
    """With a ``key``, the table can be downloaded."""
    listed = list(rows)
    st.html(markup.table(header, listed, digits))
    if key and listed:
        download_table(dict(zip(header, zip(*listed, strict=True), strict=True)), key)


def show_cycle(guide: Guide) -> None:
    """A small diagram of the states that a model cycles through."""
    arrows = ["→"] * (len(guide.diagram) - 1) + ["↺"]
    steps = "".join(
        f'<b style="border-color:{colour}">{escape(state)}</b><span>{escape(cause)}<i>{arrow}</i>'
        "</span>"
        for (state, cause), colour, arrow in zip(
            guide.diagram, cycle(COLOURS), arrows, strict=False
        )
    )
    st.html(f'<div class="qm-cycle">{steps}</div>')
