"""A simulator may have any number of states, and only those that it declares."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

import queuemodels as qm
from queuemodels.simulation.framework.base import Simulator
from queuemodels.simulation.framework.recording import spend


class Tour(Simulator):
    """Spends k + 1 time units in each state k below 7."""

    states = tuple("abcdefg")
    level_names = ("Level",)

    def prepare(self):
        pass

    def run(self, cycles):
        for state in range(7):
            self.log["state"] = state
            spend(self.log, cycles * (state + 1.0))


def test_a_seventh_state_has_its_own_time():
    tour = Tour({}, {}, np.random.default_rng(0))
    tour.run(1)
    assert (tour.log["time_in"].tolist(), tour.log["area"]) == ([1, 2, 3, 4, 5, 6, 7], 0)


def test_an_undeclared_state_is_an_error(monkeypatch):
    short = type("Short", (Tour,), {"states": tuple("abcdef")})
    monkeypatch.setitem(
        sys.modules, "queuemodels.simulation.startup", SimpleNamespace(SIMULATOR=short)
    )
    with pytest.raises(IndexError, match="Short entered a state"):
        qm.simulate(qm.preset("startup"))
