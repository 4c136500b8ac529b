"""One file, from its preview to its fit."""

from typing import NamedTuple

import numpy as np
import streamlit as st

from queuemodels.charts.fitting import arrivals_chart, fit_charts
from queuemodels.errors import InputError
from queuemodels.fitting import FitResult
from queuemodels.fitting.fits import fit_table
from queuemodels.fitting.results import EMPIRICAL, family_table
from queuemodels.fitting.roles import LIFETIME
from queuemodels.fitting.survival import why_not_empirical
from queuemodels.records.keywords import reading_with, selection_with
from queuemodels.records.options import PRINCIPAL
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.wording import counted
from queuemodels.support.text import Units, plain
from queuemodels.tables.names import one_line
from queuemodels.tables.table import Table
from queuemodels.ui.data.columns import Form
from queuemodels.ui.data.labels import labelled
from queuemodels.ui.data.questions import ask, offer_to_ask_again
from queuemodels.ui.data.sources import Source
from queuemodels.ui.display import (
    download_table,
    markdown_text,
    show_chart,
    show_charts,
    show_table,
)

_PREVIEW_ROWS, _PREVIEW_WIDTH = 4, 40
_PAIRS = {"start": "end", "lower": "upper", "wait": "outcome"}


class Fitted(NamedTuple):
    result: FitResult
    role: str
    family: str | None


def show_file(source: Source, unit: str) -> Fitted | None:
    form = Form(source)
    table = _open(source, form)
    guess = source.guess()
    role, options = form.describe(table, guess)
    offer_to_ask_again(source.answers, form.prefix)
    if guess.question:
        ask(guess.question, source.answers, form.prefix)
        return None
    if missing := _still_to_choose(guess.columns):
        st.info(labelled(missing), icon=":material/help:")
        return None
    given = {option: value for option, value in options.items() if value} | {"unit": unit}
    selection, reading = selection_with(given), reading_with(given)
    try:
        with st.spinner("Fitting"):
            result = source.remembered(
                "fit", (selection, reading), lambda: fit_table(table, selection, reading)
            )
    except AmbiguityError as doubt:
        ask(doubt, source.answers, form.prefix)
        return None
    return Fitted(result, role, _show_result(result, role, form, Units(unit)))


def _open(source: Source, form: Form) -> Table:
    """The table, below which are its controls: a refused file needs those most."""
    try:
        with st.spinner("Reading"):
            table = source.table()
    except InputError:
        form.show_opening([source.opening["sheet"]] if source.opening.get("sheet") else [])
        raise
    head = table.cells.iloc[:_PREVIEW_ROWS].itertuples()
    cells = ([one_line(str(cell))[:_PREVIEW_WIDTH] for cell in row] for row in head)
    show_table(["Row", *table.cells.columns], cells)
    if len(table.sheets) > 1 or any(x is not None for x in source.opening.values()):
        form.show_opening(table.sheets)
    else:
        with st.expander("Not as it looks in your file? Set the encoding or the header row"):
            form.show_opening(table.sheets)
    rows = counted(len(table.cells), "row")
    st.caption(f"{rows}. The choices below begin as guesses: please check them.")
    return table


def _still_to_choose(columns: dict[str, str]) -> str:
    for first, second in _PAIRS.items():
        if second in columns and first not in columns:
            return f"Which column goes with `{second}`? Choose it under `{first}`."
        if first in columns and not columns.keys() & {second, "upper"}:
            return f"Which column goes with `{first}`? Choose it under `{second}`."
    if not columns.keys() & set(PRINCIPAL):
        return "Which column holds durations, or arrival times? Choose it above."
    return ""


def _show_result(result: FitResult, role: str, form: Form, units: Units) -> str | None:
    """Returns the family that the visitor chose, if any."""
    st.markdown(f"**{markdown_text(result.reading)}** {counted(result.rows_used, 'row')} used.")
    _show_notes(result, form.prefix)
    if seen := result.arrivals:
        st.markdown(f"**Arrival rate: {plain(seen.rate)} {units('per {time}')}.**")
        show_chart(arrivals_chart(seen, units), f"{form.prefix}-arrivals")
    family = None
    if result.sample:
        _show_families(result, role == LIFETIME, units)
        options = ["", *sorted(fit.distribution.family for fit in result.fits)]
        options += [] if why_not_empirical(result.sample) else [EMPIRICAL]
        family = form.pick("Use", "family", options, None, format_func=_family_name)
        show_charts(fit_charts(result.sample, result.distribution(family), units), form.prefix)
    if (patience := result.patience) and patience.sample:
        memoryless = patience.distribution("exponential")
        st.markdown(f"**Mean patience: {plain(memoryless.mean)} {units('{times}')}.**")
        with st.expander("How patience was fitted"):
            st.markdown("A caller who was answered would have waited at least that long.")
            _show_notes(patience, f"{form.prefix}-patience")
            _show_families(patience, False, units)
            show_charts(fit_charts(patience.sample, memoryless, units), f"{form.prefix}-patience")
    return family


def _family_name(name: str) -> str:
    return name or "the best fit"


def _show_families(result: FitResult, with_b10: bool, units: Units) -> None:
    header, *rows = family_table(result, with_b10)
    show_table(header, ([cell.replace("_", " ") for cell in row] for row in rows))
    b10 = " B10 is the age by which a tenth have failed." if with_b10 else ""
    st.caption(
        f"Times are in {units('{times}')}, with 95% intervals in brackets. Families within about 2 "
        f"of the best AIC fit equally well.{b10}"
    )


def _show_notes(result: FitResult, key: str) -> None:
    if result.warnings:
        st.warning("\n".join(f"- {labelled(note)}" for note in result.warnings))
    if result.left_out:
        st.info("\n".join(f"- {labelled(group)}" for group in result.left_out))
        reasons = np.array([group.reason for group in result.left_out], object)
        listing = {
            "Row": np.concatenate([group.rows for group in result.left_out]),
            "Why": np.repeat(reasons, [len(group.rows) for group in result.left_out]),
        }
        download_table(listing, f"{key}-left-out", "Download the rows left out (CSV)")
