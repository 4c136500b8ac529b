"""Planning a day on the staffing page."""

import csv
import io

import pytest
from playwright.sync_api import expect

import queuemodels as qm

NO_DAY = qm.preset("staffing", "day").replace({"day": None})


def enter(visitor, text):
    visitor.box("Arrivals by period").fill(text)
    visitor.box("Arrivals by period").press("Control+Enter")
    visitor.settle()


def open_the_tab(server, visitor, scenario):
    visitor.open(server.link(scenario))
    visitor.click("tab", "Day plan")


def test_pasted_counts_give_a_plan_and_a_check(server, visitor):
    open_the_tab(server, visitor, NO_DAY)
    enter(visitor, "Time\tCalls\n08:00\t30\n08:30\t120\n09:00\t30")
    assert visitor.scenario.day == {"period": 30, "arrival_rates": [0] * 16 + [1, 4, 1]}
    expect(visitor.box("Length of a period")).to_have_value("30")
    expect(visitor.page.get_by_text("1 period misses its target (from 09:")).to_be_visible()
    saved = visitor.download("Download data").decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(saved)))
    planned = [period.policy["servers"] for period in qm.solve(visitor.scenario).day]
    assert [int(row["Agents"]) for row in rows] == planned
    assert rows[-1]["From"] == "09:00"


def test_a_slip_keeps_the_text_and_the_last_plan(server, visitor):
    scenario = NO_DAY.replace({"day": {"period": 60, "arrival_rates": [1, 2]}})
    open_the_tab(server, visitor, scenario)
    expect(visitor.box("Arrivals by period")).to_have_value("60, 120")
    enter(visitor, "60 12o")
    expect(visitor.errors()).to_contain_text("'12o' is not a number")
    expect(visitor.box("Arrivals by period")).to_have_value("60 12o")
    assert visitor.scenario == scenario
    enter(visitor, "0.5 1.5")
    expect(visitor.errors()).to_have_count(0)
    visitor.choose("The numbers are", "Rates per minute")
    assert visitor.scenario.day["arrival_rates"] == pytest.approx([0.5, 1.5])
    enter(visitor, "")
    assert visitor.scenario == NO_DAY


def test_a_day_that_cannot_be_planned_shows_no_plan_and_can_be_mended(server, visitor):
    open_the_tab(server, visitor, NO_DAY.replace({"policy.servers": 60}))
    enter(visitor, "60 900")
    expect(visitor.errors()).to_contain_text("In period 2 of the day")
    expect(visitor.page.get_by_text("Servers by period")).to_have_count(0)
    enter(visitor, "60 90")
    expect(visitor.page.get_by_text("Every period meets its target")).to_be_visible()
