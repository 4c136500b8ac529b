"""The files that a visitor has added. They live in that visitor's session and nowhere else."""

import gc
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import pyarrow as pa
import streamlit as st

from queuemodels.errors import InputError
from queuemodels.fitting import FitResult
from queuemodels.fitting.fits import fit_table
from queuemodels.records import samples
from queuemodels.records.guessing import Guess, guess_layout
from queuemodels.records.keywords import checked, reading_with, selection_with
from queuemodels.records.layouts import LAYOUTS
from queuemodels.records.opening import read_hours
from queuemodels.records.options import COLUMNS
from queuemodels.records.questions import AmbiguityError
from queuemodels.support.decoding import MAX_BYTES
from queuemodels.tables.files import read_table
from queuemodels.tables.table import Table
from queuemodels.ui.data.labels import layout_name
from queuemodels.ui.display import markdown_text
from queuemodels.ui.internals import forget_upload

MAX_FILES = 6
NOT_A_TIME = "not times, but cycles, km or the like"  # as the unit of plain numbers
_MAX_TOTAL = 2 * MAX_BYTES
_GUESS_NEEDS = (*COLUMNS, "layout", "failed_value", "number_unit")
_numbers = itertools.count()
_Result = TypeVar("_Result")


@dataclass
class Source:
    name: str
    data: bytes
    number: int = field(default_factory=lambda: next(_numbers))
    # What the visitor chose, by keyword. Widgets outlive a removed file, so they hold only these.
    opening: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, Any] = field(default_factory=dict)
    was_refused: bool = False
    _kept: dict[str, tuple[str, Any]] = field(default_factory=dict)

    def remembered(self, step: str, inputs: object, compute: Callable[[], _Result]) -> _Result:
        """A step's result or refusal, computed again only when its inputs change."""
        key = repr((self.opening, inputs))
        if self._kept.get(step, ("",))[0] != key:
            self._kept.pop(step, None)  # free the old one first
            try:
                self._kept[step] = key, compute()
            except InputError as error:
                self._kept[step] = key, _without_traceback(error)
        outcome = self._kept[step][1]
        if isinstance(outcome, InputError):
            raise _without_traceback(outcome)
        return outcome

    def table(self) -> Table:
        return self.remembered("read", None, lambda: read_table(self.data, **self.opening))

    def keywords(self) -> dict[str, Any]:
        """The answers as ``qm.fit`` takes them. Only a column can be set to none."""
        said = {key: x.strip() if isinstance(x, str) else x for key, x in self.answers.items()}
        said = {key: x for key, x in said.items() if x or key in COLUMNS}
        if said.get("number_unit") == NOT_A_TIME:
            del said["number_unit"]
        if "hours" in said:
            said["hours"] = read_hours(said["hours"])
        if (value := self.answers.get(f"filter-{said.get('filter')}")) is not None:
            said["where"] = {said["filter"]: value}
        return checked(said | {"window": (None, said.get("until"))})

    def guess(self) -> Guess:
        table = self.table()
        said = {key: self.answers[key] for key in _GUESS_NEEDS if key in self.answers}
        return self.remembered("guess", said, lambda: guess_layout(table, said))

    def fit(self, unit: str) -> FitResult:
        table, guess = self.table(), self.guess()
        if guess.question:
            raise _without_traceback(guess.question)
        if not guess.layout:
            raise InputError("No column looks like durations or arrival times. Set `layout`.")
        options = {"number_unit": guess.number_unit, **self.keywords(), **guess.columns}
        if self.answers.get("number_unit") == NOT_A_TIME:
            options["number_unit"] = None
        else:
            options["model_unit"] = unit
        selection, reading = selection_with(options), reading_with(options)
        return self.remembered(
            "fit", (selection, reading), lambda: fit_table(table, selection, reading)
        )


def _without_traceback(error: InputError) -> InputError:
    """A traceback would keep alive everything that had been read."""
    if isinstance(error, AmbiguityError):
        return AmbiguityError(error.cause, error.option, error.choices, error.otherwise)
    return InputError(str(error))


def sources() -> list[Source]:
    return st.session_state.setdefault("sources", [])


def remove(number: int) -> None:
    sources()[:] = [source for source in sources() if source.number != number]
    gc.collect()  # so that no reference cycle can hold on to its table
    pa.default_memory_pool().release_unused()


def _add(name: str, data: bytes) -> None:
    if len(sources()) >= MAX_FILES or len(data) + sum(len(s.data) for s in sources()) > _MAX_TOTAL:
        st.session_state["source-error"] = (
            f"{name} was not added: the limit is {MAX_FILES} files and {_MAX_TOTAL >> 20} MB in "
            "all. Remove a file first."
        )
    else:
        sources().append(Source(name, data))


def _add_sample(kind: str) -> None:
    _add(f"generated_{kind}.csv", samples.sample_file(kind))


def _take_uploads(key: str) -> None:
    # Otherwise it is the browser repeating an uploader that has been replaced.
    is_current = key == f"upload-{st.session_state['uploads']}"
    for upload in st.session_state[key] if is_current else []:
        _add(upload.name, upload.getvalue())
        forget_upload(upload)
    st.session_state["uploads"] += is_current


def _download(label: str, data: str | Callable[[], bytes], name: str) -> None:
    st.download_button(label, data, name, "text/csv", on_click="ignore", type="tertiary")


def show_adder() -> None:
    # A new key empties the uploader, so that the list below is the one record of what is in use.
    key = f"upload-{st.session_state.setdefault('uploads', 0)}"
    st.file_uploader(
        "Logs, counts, durations or lifetimes: CSV, a spreadsheet or Parquet, to a million rows",
        accept_multiple_files=True,
        key=key,
        on_change=partial(_take_uploads, key),
    )
    names = {kind: kind.replace("_", " ") for kind in samples.KINDS}
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.text("Or try a generated sample:")
        for kind, name in names.items():
            st.button(name.capitalize(), on_click=partial(_add_sample, kind))
        with st.popover("Templates"):
            for key, layout in LAYOUTS.items():
                _download(layout_name(key), f"{layout.example}\n", f"template_{key}.csv")
        with st.popover("Download the samples"):
            for kind, name in names.items():
                data = partial(samples.sample_file, kind)
                _download(f"Generated {name}", data, f"generated_{kind}.csv")
    if message := st.session_state.pop("source-error", ""):
        st.error(markdown_text(message))
