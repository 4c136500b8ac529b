import threading

import pytest
import streamlit as st

import queuemodels as qm
from queuemodels.ui import jobs


@pytest.fixture(autouse=True)
def session(monkeypatch):
    monkeypatch.setattr(st, "session_state", {})
    monkeypatch.setattr(jobs, "_HEAVY_AFTER", 0)
    monkeypatch.setattr(jobs, "_heavy_slots", threading.BoundedSemaphore(1))


def is_a_slot_free():
    is_free = jobs._heavy_slots.acquire(blocking=False)
    if is_free:
        jobs._heavy_slots.release()
    return is_free


def test_a_result_is_kept_until_its_inputs_change():
    results = iter("abc")
    found = [jobs.remembered("slot", inputs, lambda: next(results)) for inputs in (1, 1, 2, 1)]
    assert found == ["a", "a", "b", "c"]


def test_the_least_recently_used_result_is_forgotten():
    for number in range(jobs._MOST_REMEMBERED + 1):
        jobs.remembered("used", 0, list)
        jobs.remembered(str(number), 0, list)
    kept = [jobs.is_remembered(slot, 0) for slot in ("used", "0", "1", "2")]
    assert kept == [True, False, False, True]


def test_a_refusal_is_remembered_with_its_kind(monkeypatch):
    overloaded = qm.preset("startup").replace({"system.arrival_rate": 5})
    for _ in range(2):
        with pytest.raises(qm.OverloadError, match="overloaded"):
            jobs.solved(overloaded)
        monkeypatch.setattr(jobs, "solve", None)


def test_a_heavy_job_holds_a_slot_until_it_ends_however_it_ends(monkeypatch):
    def job(progress):
        progress(0.1)
        assert not is_a_slot_free()
        monkeypatch.setattr(jobs, "MAX_JOB_SECONDS", -1)
        progress(0.2)

    with pytest.raises(qm.InputError, match="was stopped"):
        jobs.run_job("slot", 1, "Working", job)
    assert is_a_slot_free()
    assert not jobs.is_remembered("slot", 1)


@pytest.mark.parametrize("is_dragging", [True, False])
def test_a_heavy_job_waits_for_the_end_of_a_drag(is_dragging):
    with jobs.postponing_heavy_jobs(is_dragging):
        jobs.run_job("slot", 1, "Working", lambda progress: progress(0.5))
    assert jobs.is_remembered("slot", 1) is not is_dragging
