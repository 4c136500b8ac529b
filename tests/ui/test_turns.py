import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from queuemodels.ui import turns


class Outdated(Exception):
    pass


@pytest.fixture(autouse=True)
def waiting(monkeypatch):
    """Released each time a waiting thread looks whether its visitor has moved on."""
    looks = threading.Semaphore(0)
    monkeypatch.setattr(turns, "_LONGEST_TURN", 600)
    monkeypatch.setattr(turns, "stop_if_outdated", looks.release)
    return looks


def await_line(length):
    while len(turns._answers.threads) < length:
        threading.Event().wait(0.001)


def take_turn(log, name):
    with turns.turn():
        log.append(name)


def test_answers_go_one_at_a_time_in_order_of_arrival():
    log = []
    with ThreadPoolExecutor(4) as pool, turns.turn():
        for number in range(4):
            pool.submit(take_turn, log, number)
            await_line(number + 2)
        log.append("first")
    assert log == ["first", 0, 1, 2, 3]


def test_a_long_turn_does_not_hold_up_the_next(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN", 0.01)
    log = []
    with ThreadPoolExecutor(1) as pool, turns.turn():
        pool.submit(take_turn, log, "next").result(timeout=60)
    assert log == ["next"]


def test_a_visitor_who_has_moved_on_leaves_the_line(monkeypatch):
    def stop():
        raise Outdated

    monkeypatch.setattr(turns, "stop_if_outdated", stop)
    with ThreadPoolExecutor(1) as pool, turns.turn():
        with pytest.raises(Outdated):
            pool.submit(take_turn, [], "never").result(timeout=60)
        assert turns._answers.threads == [threading.get_ident()]


def test_frames_wait_for_answers(waiting):
    log = []

    def make_frames():
        with turns.spare_time(600) as has_time:
            log.append(has_time())

    with ThreadPoolExecutor(1) as pool, turns.turn():
        pool.submit(make_frames)
        assert all(waiting.acquire(timeout=60) for _ in range(3))
        log.append("answer")
    assert log == ["answer", True]


def test_spare_time_runs_out():
    with turns.spare_time(0) as has_time:
        assert not has_time()
