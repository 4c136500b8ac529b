"""A day in tables."""

import pytest

import queuemodels as qm
from queuemodels.analysis import comparison
from queuemodels.solving.day.tables import plan_columns
from tests.days import REFERENCE


def test_a_roster_is_compared_with_the_plan_by_its_day():
    planned = qm.preset("staffing", "day")
    today = planned.replace({"day.servers": REFERENCE["the day preset"]["expected"]["roster"]})
    assert list(comparison.differing_inputs([planned, today])) == ["Roster"]
    days = comparison.days([qm.solve(planned), qm.solve(today), qm.solve(qm.preset("startup"))])
    assert days["Cost"][:2] == ["12,660 EUR", "12,630 EUR"]
    assert days["Misses its limits in"][:2] == ["0 of 13 periods", "6 of 13 periods"]


def test_people_get_their_words_and_units_and_programs_the_stored_ones():
    solution = qm.solve(qm.preset("staffing", "day"))
    read, stored = plan_columns(solution.scenario, solution.day_plan), solution.day_frame()
    assert read["Agents"] == stored["Servers"].tolist()
    assert read["Mean wait (seconds)"][9] == pytest.approx(60 * stored["Mean wait (minutes)"][9])
    arrivals = zip(read["Arrivals"], read["Service level (% of arrivals)"], strict=True)
    in_time = sum(count * level / 100 for count, level in arrivals if count)
    assert solution.day_plan.overall("service_level") == pytest.approx(
        in_time / sum(read["Arrivals"])
    )
