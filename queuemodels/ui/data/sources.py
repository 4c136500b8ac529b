"""The files that a visitor has added. They live in that visitor's session and nowhere else."""

import itertools
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from queuemodels.fitting import FitResult, samples
from queuemodels.support.decoding import MAX_BYTES
from queuemodels.tables.files import Table, read_table
from queuemodels.ui.display import literal

MAX_FILES = 6
_MAX_TOTAL = 2 * MAX_BYTES
_SAMPLES = {"event_log": "event log", "durations": "durations", "lifetimes": "lifetimes"}
_numbers = itertools.count()


@dataclass
class Source:
    name: str
    data: bytes
    number: int = field(default_factory=lambda: next(_numbers))
    answers: dict[str, str] = field(default_factory=dict)  # to the questions that the file raised
    read: tuple[str | None, Table] | None = None
    fitted: tuple[Any, FitResult] | None = None

    def table(self, sheet: str | None) -> Table:
        if self.read is None or self.read[0] != sheet:
            self.read = None  # free the old one first
            self.read = sheet, read_table(self.data, sheet)
        return self.read[1]


def sources() -> list[Source]:
    return st.session_state.setdefault("sources", [])


def _add(name: str, data: bytes) -> None:
    if len(sources()) >= MAX_FILES or len(data) + sum(len(s.data) for s in sources()) > _MAX_TOTAL:
        st.session_state["source-error"] = (
            f"{name} was not added: the limit is {MAX_FILES} files and {_MAX_TOTAL >> 20} MB in "
            "all. Remove a file first."
        )
    else:
        sources().append(Source(name, data))


def show_adder() -> None:
    # A new key empties the uploader, so that the list below is the one record of what is in use.
    key = f"upload-{st.session_state.setdefault('uploads', 0)}"

    def take() -> None:
        if key != f"upload-{st.session_state['uploads']}":
            return  # the browser repeating an uploader that has been replaced
        for upload in st.session_state[key]:
            _add(upload.name, upload.getvalue())
        st.session_state["uploads"] += 1

    label = "Event logs, columns of durations, or lifetimes: CSV, TSV or xlsx, to a million rows"
    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=take)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.text("Or try a generated sample:")
        for kind, name in _SAMPLES.items():
            file_name = f"generated_{kind}.csv"
            st.button(
                name.capitalize(),
                on_click=lambda k=kind, n=file_name: _add(n, samples.sample_file(k)),
            )
        with st.popover("Download samples and templates"):
            for (kind, name), rows in itertools.product(_SAMPLES.items(), (None, 3)):
                what = "template" if rows else "sample"
                st.download_button(
                    f"Generated {what}: {name}",
                    partial(samples.sample_file, kind, rows),
                    f"generated_{kind}_{what}.csv",
                    "text/csv",
                    on_click="ignore",
                    type="tertiary",
                )
    if message := st.session_state.pop("source-error", ""):
        st.error(literal(message))
