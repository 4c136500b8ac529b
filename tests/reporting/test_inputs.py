import queuemodels as qm
from queuemodels.reporting.inputs import inputs_that_differ

CALLS = qm.preset("staffing")


def test_inputs_that_differ_are_given_as_they_were_said():
    busier = CALLS.replace({"system.arrival_rate": "240 an hour"})
    [texts] = inputs_that_differ([CALLS, busier]).values()
    assert texts == ["180 calls an hour", "240 calls an hour"]


def test_the_least_difference_is_still_shown():
    nudged = CALLS.replace({"system.arrival_rate": CALLS.system["arrival_rate"] + 1e-9})
    [texts] = inputs_that_differ([CALLS, nudged]).values()
    assert len(set(texts)) == 2
    assert inputs_that_differ([CALLS, CALLS]) == {}
