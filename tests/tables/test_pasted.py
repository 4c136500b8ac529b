"""A day's numbers, as typed or pasted."""

import pytest

import queuemodels as qm
from queuemodels.tables.pasted import read_pasted


@pytest.mark.parametrize(
    ("text", "numbers", "minutes"),
    [
        ("", [], None),
        ("0 1.5\t3;4", [0, 1.5, 3, 4], None),
        ("[1, 2, 3]", [1, 2, 3], None),
        ("1,2,3", [1, 2, 3], None),
        ("Calls\r\n10\r\n20\r\n", [10, 20], None),
        ("Time,Calls\n01:00,10\n01:30,20", [0, 0, 10, 20], 30),
        ("12:00 AM\t5\n12:00 PM\t7", [5, 7], 720),
        ("02:00-04:00 5\n04:00-06:00 7", [0, 5, 7], 120),
    ],
)
def test_pasted_text(text, numbers, minutes):
    assert read_pasted(text) == (numbers, minutes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,5", "comma"),
        ("1,200 1,300", "comma"),
        ("8 10\n9 20\n10 30", "two columns"),
        ("1 two", "'two' is not a number"),
        ("1 -2", "0 or more"),
        ("1 nan", "not a number"),
        ("08:00 1\n09:00 2\n11:00 3", "evenly spaced"),
        ("08:00 1\n2", "each with a time"),
        ("10\n\n20\n30", "Line 2 is empty"),
        ("10\t\t20", "empty cell"),
    ],
)
def test_pasted_text_that_cannot_be_trusted_is_refused(text, message):
    with pytest.raises(qm.InputError, match=message):
        read_pasted(text)
