"""One file: what it was understood to be, and folded away, how it was read and fitted."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import streamlit as st

from queuemodels.charts.fitting import arrivals_chart, fit_charts
from queuemodels.errors import InputError
from queuemodels.fitting import FitResult
from queuemodels.fitting.results import EMPIRICAL, family_table
from queuemodels.fitting.roles import LIFETIME, guess_role
from queuemodels.fitting.summaries import time_text
from queuemodels.fitting.survival import why_not_empirical
from queuemodels.quantities.dimensions import TIME
from queuemodels.quantities.units import Units
from queuemodels.records.questions import AmbiguityError
from queuemodels.records.wording import counted
from queuemodels.tables.names import one_line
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


class Fitted(NamedTuple):
    result: FitResult
    role: str
    family: str | None


def show_summary(source: Source, unit: str) -> Fitted | None:
    """What the file says, or else what must be asked first."""
    try:
        with st.spinner("Reading"):
            result = source.fit(unit)
    except AmbiguityError as doubt:
        _show_preview(source)
        ask(doubt, source.answers, Form(source).prefix)
        return None
    first, _, rest = result.reading.partition(". ")
    st.subheader(markdown_text(f"{first.rstrip('.')}."), anchor=False)
    if patience := result.patience:
        mean = time_text(patience.distribution("exponential").mean, patience.unit)
        rest += f" Mean patience: {mean}."
    if left_out := sum(len(group.rows) for group in result.left_out):
        rest += f" {counted(left_out, 'row')} left out, for the reasons given below."
    st.markdown(markdown_text(f"{rest} {counted(result.rows_used, 'row')} used.".strip()))
    family = source.answers.get("family")
    return Fitted(result, _role(source), family if family in _families(result) else None)


def _role(source: Source) -> str:
    columns = source.guess().columns
    chosen = None if "asset" in columns else source.answers.get("role")
    return chosen or guess_role(columns, source.name)


def _families(result: FitResult) -> list[str]:
    has_empirical = result.sample and not why_not_empirical(result.sample)
    return sorted(fit.distribution.family for fit in result.fits) + [EMPIRICAL] * bool(
        has_empirical
    )


def _show_preview(source: Source) -> None:
    table = source.table()
    head = table.cells.iloc[:_PREVIEW_ROWS].itertuples()
    cells = ([one_line(str(cell))[:_PREVIEW_WIDTH] for cell in row] for row in head)
    show_table(["Row", *table.cells.columns], cells)


def show_controls(source: Source) -> None:
    """A refused file needs these most, so they are shown as far as it can be read."""
    form = Form(source)
    try:
        table = source.table()
    except InputError:
        form.show_opening([source.opening["sheet"]] if source.opening.get("sheet") else [])
        return
    _show_preview(source)
    st.caption(f"{counted(len(table.cells), 'row')}. The choices below begin as guesses.")
    with suppress(InputError):  # the summary has said why
        form.show_columns(table, source.guess(), _role(source))
    form.show_opening(table.sheets)
    offer_to_ask_again(source.answers, form.prefix)


def show_fit(source: Source, found: Fitted) -> None:
    form, result = Form(source), found.result
    units = Units(result.unit or "")
    _show_notes(result, form.prefix)
    if result.arrivals:
        show_chart(arrivals_chart(result.arrivals, units), f"{form.prefix}-arrivals")
    if result.sample:
        _show_families(result, found.role == LIFETIME, units)
        form.pick("Use", "family", ["", *_families(result)], None, format_func=_family_name)
        fitted = result.distribution(found.family)
        show_charts(fit_charts(result.sample, fitted, units), form.prefix)
    parts = {
        "Patience: a caller who was answered would have waited at least that long": result.patience,
        "Repair times": result.repairs,
    }
    for number, (title, part) in enumerate(parts.items()):
        if part and part.sample:
            st.markdown(f"**{title}.**")
            _show_notes(part, key := f"{form.prefix}-part-{number}")
            _show_families(part, False, units)
            show_charts(fit_charts(part.sample, part.distribution("exponential"), units), key)


def _family_name(name: str) -> str:
    return name or "the best fit"


def _show_families(result: FitResult, with_b10: bool, units: Units) -> None:
    header, *rows = family_table(result, with_b10)
    show_table(header, ([cell.replace("_", " ") for cell in row] for row in rows))
    b10 = " B10 is the age by which a tenth have failed." if with_b10 else ""
    st.caption(
        f"Times are in {units(TIME)}, with 95% intervals in brackets. Families within about 2 "
        f"of the best AIC fit equally well.{b10}"
    )


def _show_notes(result: FitResult, key: str) -> None:
    if result.warnings:
        st.markdown("\n".join(f"- {labelled(note)}" for note in result.warnings))
    if result.left_out:
        st.info("\n".join(f"- {labelled(group)}" for group in result.left_out))
        reasons = np.array([group.reason for group in result.left_out], object)
        listing = {
            "Row": np.concatenate([group.rows for group in result.left_out]),
            "Why": np.repeat(reasons, [len(group.rows) for group in result.left_out]),
        }
        download_table(listing, f"{key}-left-out", "Download the rows left out (CSV)")
