"""Running and remembering computations, so that one visitor cannot slow the rest.

Results are kept in the visitor's own session, never in a shared cache. Streamlit abandons a run
at its next call into Streamlit once an input changes, so a job that reports progress is dropped.
"""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.scenario import Scenario
from queuemodels.solving import Solution, solve
from queuemodels.support.progress import Progress, silent
from queuemodels.ui.internals import stop_if_outdated
from queuemodels.ui.turns import step_aside

MAX_HEAVY_JOBS = 2
MAX_JOB_SECONDS = 180
_HEAVY_AFTER = 0.4  # seconds
_MOST_REMEMBERED = 24
_LONGEST_PAUSE = 1.0

_Result = TypeVar("_Result")
_heavy_slots = threading.BoundedSemaphore(MAX_HEAVY_JOBS)


def remembered(slot: str, inputs: Hashable, compute: Callable[[], _Result]) -> _Result:
    """The last result in this slot if its inputs were the same; otherwise a new one."""
    memory: OrderedDict[str, tuple[Hashable, Any]] = st.session_state.setdefault(
        "memory", OrderedDict()
    )
    if not is_remembered(slot, inputs):
        memory.pop(slot, None)
        memory[slot] = inputs, compute()
    memory.move_to_end(slot)
    while len(memory) > _MOST_REMEMBERED:
        memory.popitem(last=False)
    return memory[slot][1]


def is_remembered(slot: str, inputs: Hashable) -> bool:
    memory = st.session_state.get("memory", {})
    return slot in memory and memory[slot][0] == inputs


def forget(slot: str) -> None:
    st.session_state.get("memory", {}).pop(slot, None)


def solved(scenario: Scenario, slot: str = "solution", progress: Progress = silent) -> Solution:
    """A refusal is remembered too: finding that no policy meets the limits takes a full search."""

    def attempt() -> Solution | InputError:
        try:
            return solve(scenario, progress)
        except InputError as error:
            return error.with_traceback(None)

    outcome = remembered(slot, repr(scenario), attempt)
    if isinstance(outcome, InputError):
        raise type(outcome)(str(outcome), offers=outcome.offers)
    return outcome


def run_job(slot: str, inputs: Hashable, label: str, job: Callable[[Progress], _Result]) -> _Result:
    """A remembered result that may take long."""
    with progress_bar(label) as progress:
        return remembered(slot, inputs, lambda: job(progress))


@contextmanager
def progress_bar(label: str, stop_key: str = "") -> Iterator[Progress]:
    """A reporter that shows a bar, and queues for a slot, once the job proves heavy.

    With ``stop_key`` it has a Stop button of that key, which ends the run as any widget does.
    """
    job = _Job(label, stop_key)
    try:
        yield job.report
    finally:
        job.release()
        job.place.empty()
        if job.stop_place:
            job.stop_place.empty()


class _Postponed(Exception):
    """A job proved heavy while the visitor was dragging a slider."""


@contextmanager
def postponing_heavy_jobs(is_dragging: bool) -> Iterator[None]:
    """A visitor's frames would wait behind a heavy job, whose inputs are about to change anyway."""
    st.session_state["is-dragging"] = is_dragging
    try:
        yield
    except _Postponed:
        st.caption("The rest follows when you let go of the slider.")
    finally:
        st.session_state["is-dragging"] = False


class _Job:
    def __init__(self, label: str, stop_key: str) -> None:
        self.label, self.place = label, st.empty()
        self.stop_key, self.stop_place = stop_key, st.empty() if stop_key else None
        self.started = self.shown = self.resumed = time.monotonic()
        self.has_slot = False

    def report(self, share: float) -> None:
        stop_if_outdated()
        now = time.monotonic()
        if now - self.started < _HEAVY_AFTER:
            return
        if st.session_state.get("is-dragging"):
            raise _Postponed
        if not self.has_slot:
            if self.stop_place:
                self.stop_place.button("Stop", key=self.stop_key)
            self._wait_for_slot()
            now = time.monotonic()
        elif now - self.started > MAX_JOB_SECONDS:
            raise InputError(
                f"This took over {MAX_JOB_SECONDS} s and was stopped. Ask for fewer points."
            )
        if now - self.shown > 0.25:
            self.place.progress(min(max(share, 0.0), 1.0), f"{self.label}…")
            self.shown = now
        # While others' sliders are being answered, a heavy job gets about a tenth of the time.
        step_aside(min(10 * (now - self.resumed), _LONGEST_PAUSE))
        self.resumed = time.monotonic()
        self.started += self.resumed - now  # waiting does not count against the cap

    def _wait_for_slot(self) -> None:
        step_aside(0)
        while not _heavy_slots.acquire(timeout=0.3):
            self.place.progress(0.0, "Waiting for other visitors' long jobs to finish…")
        self.has_slot, self.started = True, time.monotonic() - _HEAVY_AFTER

    def release(self) -> None:
        if self.has_slot:
            _heavy_slots.release()
