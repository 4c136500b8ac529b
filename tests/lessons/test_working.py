"""Each lesson's numbers, against the textbook formula that it teaches."""

import math
from functools import cache

import numpy as np
import pytest

import queuemodels as qm
from queuemodels.lessons.reading import lesson_files, read_lesson
from queuemodels.lessons.working import work_out
from queuemodels.papers.batch_vacations import TABLES
from queuemodels.scenario.links import from_token
from queuemodels.ui.lessons import lesson_data

RIGHT = {
    "square_root": "Twice as many",
    "nearly_full": "More than three times as long",
    "variability": "About as long as for the slower robot",
    "never_replace": "Never, until it fails",
    "pooling": "It falls by more than half",
    "check_the_table": "About half as much again",
}


@cache
def worked(key):
    return work_out(read_lesson(lesson_files()[key].read_bytes()))


def numbers(key, *lines):
    lesson = worked(key)
    return [np.array(series.values) for series in (lesson.slider, *map(lesson.lines.get, lines))]


def test_there_are_six():
    assert list(lesson_files()) == list(RIGHT)


@pytest.mark.parametrize("key", RIGHT)
def test_the_page_gets_the_right_guess_and_a_link_for_each_stop(key):
    data = lesson_data(worked(key))
    assert data["guesses"][data["right"]] == RIGHT[key]
    assert "{" not in data["situation"] + data["question"] + data["why"]
    for link, scenario in zip(data["links"], worked(key).scenarios, strict=True):
        page, token = link.split("?s=")
        assert (page, from_token(token)) == (scenario.model, scenario)


def test_square_root():
    setup, best = numbers("square_root", "best")
    assert np.abs(best - np.sqrt(2 * 2 * setup * (1 - 0.5) / 1)).max() < 0.51
    assert "from 10 parts to 20 parts" in lesson_data(worked("square_root"))["why"]


def test_nearly_full():
    busy, wait, line = numbers("nearly_full", "wait", "line")
    assert wait == pytest.approx(3 * busy / (1 - busy))
    assert line == pytest.approx(busy**2 / (1 - busy))
    assert "from 17 minutes to 57 minutes" in lesson_data(worked("nearly_full"))["why"]


def test_variability():
    cv, person, robot = numbers("variability", "person", "robot")
    assert person == pytest.approx(0.1 * 7**2 * (1 + cv**2) / (2 * 0.3))
    assert robot == pytest.approx(0.1 * 8**2 / (2 * 0.2))


def test_never_replace():
    shape, age, best, fixed, never = numbers("never_replace", "age", "best", "fixed", "never")
    assert never == pytest.approx(9500 / 540)
    assert np.isinf(age[shape <= 1]).all()
    assert (best <= np.minimum(fixed, never) * (1 + 1e-9)).all()
    survives = math.exp(-260 / 540)
    swapping = (1400 * survives + 9500 * (1 - survives)) / (540 * (1 - survives))
    assert fixed[shape == 1] == pytest.approx(swapping)
    assert "at an age of 260 days" in lesson_data(worked("never_replace"))["situation"]


def test_pooling():
    busy, pooled, apart = numbers("pooling", "pooled", "apart")
    for servers, wait in (20, pooled), (10, apart):
        load = servers * busy
        queued = load**servers / math.factorial(servers) / (1 - busy)
        erlang_c = queued / (queued + sum(load**n / math.factorial(n) for n in range(servers)))
        assert wait == pytest.approx(erlang_c * 360 * busy / (servers - load))


def test_check_the_table():
    threshold, true, printed, floor = numbers("check_the_table", "true", "printed", "floor")
    row, asked = TABLES[0].rows[0], worked("check_the_table").scenarios[list(threshold).index(25)]
    assert (asked.system, asked.costs) == (row.scenario.system, row.scenario.costs)
    assert row.printed == {"N": "25", "cost": str(printed[0])}
    busy = 0.6 / 0.55 * 0.5
    assert floor == pytest.approx(100 * busy + 200 * busy * 0.2 * 0.2)
    assert true[threshold == 25] == pytest.approx(qm.simulate(asked).cost.mean, rel=0.01)
