"""One file, from its preview to its fit."""

from typing import NamedTuple

import numpy as np
import streamlit as st

from queuemodels.charts.fitting import arrivals_chart, fit_charts
from queuemodels.errors import AmbiguityError
from queuemodels.fitting import FitResult
from queuemodels.fitting.fits import EMPIRICAL, fit_table
from queuemodels.support.text import Units, plain
from queuemodels.ui.binding import bound
from queuemodels.ui.data.columns import Form
from queuemodels.ui.data.sources import Source
from queuemodels.ui.display import download_table, literal, show_chart, show_charts, show_table

_PREVIEW_ROWS, _PREVIEW_WIDTH = 4, 40


class Fitted(NamedTuple):
    result: FitResult
    role: str
    family: str | None


def show_file(source: Source, unit: str) -> Fitted | None:
    sheet = st.session_state.get(f"sheet-{source.number}")
    with st.spinner("Reading"):
        table = source.table(sheet)
    if len(table.sheets) > 1:
        st.selectbox(
            "Sheet",
            table.sheets,
            None,
            key=f"sheet-{source.number}",
            placeholder="The first with rows",
            persist_state="session",
        )
    head = table.cells.iloc[:_PREVIEW_ROWS].itertuples()
    show_table(
        ["Row", *table.cells.columns],
        ([str(cell)[:_PREVIEW_WIDTH] for cell in row] for row in head),
    )
    st.caption(f"{len(table.cells):,} rows. The choices below are guesses: please check them.")
    form = Form(source, sheet)
    role, selection, reading = form.describe(table, unit)
    if source.answers:
        said = ", ".join(
            f"{option.replace('_', ' ')} “{answer}”" for option, answer in source.answers.items()
        )
        st.button(
            literal(f"Read with {said}. Ask me again"),
            f"forget-{source.number}",
            on_click=source.answers.clear,
            type="tertiary",
        )
    inputs = sheet, selection, reading
    try:
        if source.fitted is None or source.fitted[0] != inputs:
            with st.spinner("Fitting"):
                source.fitted = inputs, fit_table(table, selection, reading)
    except AmbiguityError as doubt:
        _ask(source, doubt)
        return None
    result, key, units = source.fitted[1], f"file-{source.number}", Units(unit)
    _show_notes(result, key)
    if seen := result.arrivals:
        st.markdown(f"**Arrival rate: {plain(seen.rate)} per {unit}.**")
        show_chart(arrivals_chart(seen, units), f"{key}-arrivals")
    if result.sample is None:
        return Fitted(result, role, None)
    summary = result.to_frame()
    summary["aic"] -= summary["aic"].min()
    details = [
        ", ".join(f"{k.replace('_', ' ')} {plain(x, 6)}" for k, x in fit.parameters.items())
        for fit in result.fits
    ]
    rows = (
        (*row, more) for row, more in zip(summary.itertuples(index=False), details, strict=True)
    )
    show_table(
        [
            "Family, best first",
            "AIC above the best",
            units.title("Mean", "{times}"),
            "CV",
            "Parameters",
        ],
        rows,
    )
    st.caption("Families within about 2 of the best AIC fit equally well.")
    options = ["", *sorted(summary["family"]), EMPIRICAL]
    family = form.pick(
        "Use", "family", options, None, format_func=lambda name: name or "the best fit", width=260
    )
    show_charts(fit_charts(result.sample, result.distribution(family), units), key)
    return Fitted(result, role, family)


def _ask(source: Source, doubt: AmbiguityError) -> None:
    def answer(choice: str) -> None:
        source.answers[doubt.option] = choice

    def describe(choice: str) -> str:
        return literal(f"“{choice}”: {doubt.choices[choice]}")

    st.warning(literal(doubt.cause))
    key = f"ask-{source.number}-{doubt.option}"
    bound(
        st.radio,
        "Which is meant?",
        key,
        None,
        answer,
        options=list(doubt.choices),
        format_func=describe,
        horizontal=True,
    )


def _show_notes(result: FitResult, key: str) -> None:
    st.markdown(f"**{result.rows_used:,} rows used.**")
    if result.warnings:
        st.warning("\n".join(f"- {literal(note)}" for note in result.warnings))
    if result.left_out:
        st.info("\n".join(f"- {literal(group)}" for group in result.left_out))
        reasons = np.array([group.reason for group in result.left_out], object)
        listing = {
            "Row": np.concatenate([group.rows for group in result.left_out]),
            "Why": np.repeat(reasons, [len(group.rows) for group in result.left_out]),
        }
        download_table(listing, f"{key}-left-out", "Download the rows left out (CSV)")
