from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from queuemodels.errors import InputError
from queuemodels.quantities import dimensions
from queuemodels.quantities.dimensions import INTEREST, NUMBER, PRICE_RATE, RATE, TIME
from queuemodels.quantities.parsing import AmbiguousQuantityError
from queuemodels.quantities.reading import Reader, seconds_in
from queuemodels.quantities.time_units import Unit

FILE, BOX = Reader("hour", "kr"), Reader("hour", "kr", in_a_box=True)
PRICE, SHARE, CHANCE = dimensions.price("failure"), dimensions.share(), dimensions.chance()
EVERY_DIMENSION = [NUMBER, SHARE, TIME, RATE, CHANCE, INTEREST, PRICE, PRICE_RATE]


@pytest.mark.parametrize(
    ("said", "dimension", "in_hours"),
    [
        ("20 s", TIME, 1 / 180),
        ("5min", TIME, 1 / 12),
        ("1.5 h", TIME, 1.5),
        ("1/2 h", TIME, 0.5),
        ("1 h 30 min", TIME, 1.5),
        ("2 Days", TIME, 48),
        ("3 weeks", TIME, 504),
        ("18 months", TIME, 13_149),
        ("2 years", TIME, 17_532),
        ("0:04:17", TIME, 257 / 3600),
        (timedelta(minutes=45), TIME, 0.75),
        (pd.Timedelta("2h"), TIME, 2),
        (np.timedelta64(90, "m"), TIME, 1.5),
        ("400 per 30 min", RATE, 800),
        ("400 calls per 30 min", RATE, 800),
        ("180/h", RATE, 180),
        ("3 a day", RATE, 0.125),
        ("257 s each", RATE, 3600 / 257),
        ("every 200 hours", RATE, 0.005),
        ("every day", RATE, 1 / 24),
        ("one in 2 days", RATE, 1 / 48),
        ("36 h a repair", RATE, 1 / 36),
        (timedelta(minutes=5), RATE, 12),
        ("never", RATE, 0),
        ("1%", CHANCE, 0.01),
        ("every 50 h", CHANCE, 0.02),
        ("6% a year", INTEREST, 0.06 / 8766),
        ("30 per hour", PRICE_RATE, 30),
        ("€30/h", PRICE_RATE, 30),
        ("28 EUR an hour", PRICE_RATE, 28),
        ("300 kr/8 h", PRICE_RATE, 37.5),
        ("65000 a year", PRICE_RATE, 65_000 / 8766),
        ("65 000 a year", PRICE_RATE, 65_000 / 8766),
        ("900 per month", PRICE_RATE, 900 / 730.5),
        ("€2", PRICE, 2),
        ("9500 a failure", PRICE, 9500),
        ("80%", SHARE, 0.8),
        ("1/3", NUMBER, 1 / 3),
    ],
)
def test_forms(said, dimension, in_hours):
    assert FILE.read(said, dimension, "key").value == pytest.approx(in_hours, rel=1e-14)


@pytest.mark.parametrize(
    ("said", "dimension", "message"),
    [
        ("3 per hour", TIME, "must be a time, such as 20 s"),
        ("5 min", PRICE_RATE, "a price for a time, such as 30 per hour"),
        ("30 per hour", PRICE, "a price, such as 250"),
        ("€5", TIME, "must be a time"),
        ("80%", TIME, "must be a time"),
        ("8%", INTEREST, "such as 6% a year"),
        ("5 min", NUMBER, "a plain number"),
        ("3 fortnights", TIME, "'fortnights' is not a unit: those are seconds"),
        ("5 m", TIME, "'m' is not a unit"),
        ("70k a year", PRICE_RATE, "'k' is not a unit"),
        ("1.5 million a year", PRICE_RATE, "'million' is not a unit"),
        ("5 min per hour", RATE, "must be a rate"),
        ("400 per 0 min", RATE, "must be a rate"),
        ("0 s", RATE, "a mean time must be above 0"),
        ("1/0", NUMBER, "a plain number"),
        ("1e999 h", TIME, "must be a time"),
        ("1,5 h", TIME, "Write 1.5 h"),
        ("4:17", TIME, "Write 4 min 17 s or 4 h 17 min"),
        ("400/30 min", RATE, "Write 400 per 30 minutes or every"),
    ],
)
def test_refusals_give_a_form_that_works(said, dimension, message):
    with pytest.raises(InputError, match=message):
        FILE.read(said, dimension, "key")


@pytest.mark.parametrize("unit", ["", "shift"])
def test_a_quantity_needs_a_real_time_unit(unit):
    with pytest.raises(InputError, match='Set time_unit to one such as "minute"'):
        Reader(unit).read("5 min", TIME, "key")
    assert Reader(unit).read("80%", SHARE, "key").value == 0.8


@pytest.mark.parametrize(
    ("typed", "number"),
    [
        ("1,5", 1.5),
        ("1,500.25", 1500.25),
        ("1.500,25", 1500.25),
        ("0,500", 0.5),
        ("1,500,000", 15e5),
    ],
)
def test_commas_in_a_box(typed, number):
    assert BOX.read(typed, NUMBER, "key").value == number


def test_an_ambiguous_comma_is_asked_about():
    with pytest.raises(AmbiguousQuantityError) as asked:
        BOX.read("1,500 a day", PRICE_RATE, "key")
    assert [BOX.read(text, PRICE_RATE, "key").value for text in asked.value.choices] == [
        62.5,
        0.0625,
    ]


def test_a_plain_number_in_a_box_has_the_unit_of_its_line():
    assert BOX.read("90", TIME, "key", line_unit=Unit("minute")).value == 1.5
    assert BOX.read("6", RATE, "key", line_unit=Unit("minute")).value == 10
    assert BOX.read("€48", PRICE_RATE, "key", line_unit=Unit("day", True)).value == 2
    assert BOX.read("80", SHARE, "key").value == 0.8
    assert BOX.read("2 h", TIME, "key", line_unit=Unit("minute")) == (2, Unit("hour"))


def test_a_cell_that_is_no_time():
    assert seconds_in("1,5 min") == 90
    assert np.isnan([seconds_in(cell) for cell in ("90", "3 per hour", "soon", "1,500 s")]).all()


PIECES = [
    "1",
    "0",
    "2.5",
    "1,5",
    "1e400",
    ",",
    ".",
    "/",
    ":",
    "%",
    "-",
    " ",
    " per ",
    "h",
    "€",
    "²",
]


@given(
    st.lists(st.sampled_from(PIECES), max_size=7).map("".join) | st.text(max_size=20),
    st.sampled_from(EVERY_DIMENSION),
)
def test_any_text_is_a_number_or_a_message(text, dimension):
    try:
        value = BOX.read(text, dimension, "key").value
    except InputError as error:
        assert str(error).startswith("key ")
    else:
        assert not np.isnan(value)
