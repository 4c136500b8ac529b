"""The day follows the system's rates on a page."""

import pytest

from queuemodels.scenario.day_scaling import replace_and_scale
from tests.days import reference_day

DAY = reference_day(
    "handling time by period", arrival_rates=[1, 2, 4, 2, 0, 1], service_rates=[0.25] * 6
)


def test_each_rate_scales_its_own_list_and_comes_back():
    busier = replace_and_scale(DAY, {"system.arrival_rate": 4.4})
    assert busier.day == DAY.day | {"arrival_rates": [1.1, 2.2, 4.4, 2.2, 0, 1.1]}
    assert replace_and_scale(busier, {"system.arrival_rate": 4}) == DAY
    slower = replace_and_scale(DAY, {"system.service_rate.mean": 2 / DAY.system["service_rate"]})
    assert slower.day["service_rates"] == pytest.approx([0.125] * 6)
    assert DAY.replace({"system.arrival_rate": 4.4}).day == DAY.day
