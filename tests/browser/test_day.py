"""A day on the staffing page, from pasted volumes to shifts."""

import io

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

import queuemodels as qm
from tests.browser.harness import THUMB, point_at
from tests.days import reference_day

PRESET = qm.preset("staffing", "day")
NO_DAY = PRESET.replace({"day": None})
FROM, ARRIVALS, ROSTER = 0.15, 0.4, 0.6  # across the table


def paste(visitor, column, text):
    """Into the first row, through the clipboard."""
    visitor.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    table = visitor.page.get_by_test_id("stDataFrame")
    table.locator("canvas").first.wait_for()
    for height in 72, 48:  # a click on the cell that is already selected would open it
        table.click(position={"x": column * table.bounding_box()["width"], "y": height})
    expect(table.locator("canvas :focus").or_(table.locator("canvas:focus"))).to_have_count(1)
    visitor.page.keyboard.press("Control+V")
    visitor.settle()


def open_the_tab(server, visitor, scenario):
    visitor.open(server.link(scenario))
    visitor.click("tab", "Day plan")


def test_from_pasted_volumes_to_shifts_in_a_spreadsheet(server, visitor):
    open_the_tab(server, visitor, NO_DAY)
    calls = [48, 180, 330, 360, 300, 192, 216, 288, 264, 210, 132, 72, 42]
    lines = [f"{hour}:00\t{count}" for hour, count in enumerate(calls, 7)]
    paste(visitor, FROM, "\r\n".join(["Time\tCalls", *lines, ""]))
    expect(visitor.answer).to_contain_text("Staff 422 agent-hours over the day, peaking at 54")
    assert (visitor.scenario.day["start"], visitor.scenario.day["method"]) == ("07:00", "exact")
    visitor.type("Shift lengths", "8 h, 4 h")
    expect(visitor.answer).to_contain_text("shifts, 448 agent-hours")
    book = load_workbook(io.BytesIO(visitor.download("Download the plan as a spreadsheet")))
    plan, shifts = (list(book[name].values)[1:] for name in ("Plan", "Shifts"))
    assert [(row[0], row[1]) for row in plan[:2]] == [("07:00", 48), ("08:00", 180)]
    assert sum(row[2] for row in plan) == sum(row[2] * row[3] for row in shifts) == 448
    visitor.click("tab", "Check")
    expect(visitor.page.get_by_text("The whole day was run")).not_to_contain_text("miss their")


def test_a_pasted_roster_is_scored_and_a_slip_loses_nothing(server, visitor):
    scenario = NO_DAY.replace({"day": {"period": 60, "arrival_rates": [1, 2], "method": "exact"}})
    open_the_tab(server, visitor, scenario)
    paste(visitor, ROSTER, "12\n1o")
    expect(visitor.errors()).to_contain_text("Row 2: the roster must be")
    assert visitor.scenario == scenario
    visitor.click("tab", "Explore")
    visitor.click("tab", "Day plan")
    expect(visitor.page.get_by_test_id("stDataFrame")).to_contain_text("1o")
    paste(visitor, ROSTER, "12\n0")
    expect(visitor.errors()).to_contain_text("nobody on duty in period 2")
    paste(visitor, ROSTER, "12\n17")
    expect(visitor.answer).to_contain_text("This roster takes 29 agent-hours")
    expect(visitor.answer).to_contain_text("misses its limits in 1 of 2 periods")
    visitor.click("button", "Find the cheapest roster")
    assert visitor.scenario == scenario
    visitor.click("button", "Clear the table")
    assert visitor.scenario == NO_DAY


def test_the_arrival_slider_scales_the_day_while_it_is_dragged(server, visitor):
    visitor.open(server.link(PRESET))
    expect(visitor.chart()).to_contain_text("Steady plan")
    expect(visitor.page.locator(".qm-chart:visible")).to_have_count(1)
    slider = visitor.slider("Arrival rate")
    point_at(visitor.page, slider.bounding_box(), slider.evaluate(THUMB))
    visitor.page.mouse.down()
    point_at(visitor.page, slider.bounding_box(), 0.6)
    ratio = float(slider.input_value()) / 6
    rates = [ratio * rate for rate in PRESET.day["arrival_rates"]]
    busier = qm.solve(PRESET.replace({"day.arrival_rates": rates}))
    assert ratio > 1.2
    expect(visitor.answer).to_have_text(str(busier))
    visitor.page.wait_for_function(
        "([chart, peak]) => Math.max(...chart._fullData[0].y) === peak",
        arg=[visitor.chart().element_handle(), max(busier.day_plan.servers)],
    )
    visitor.page.mouse.up()
    visitor.page.get_by_role("heading").first.click()  # off the slider, so that no more frames come
    visitor.click("tab", "Day plan")
    assert visitor.scenario.day["arrival_rates"] == pytest.approx(rates)


def test_a_stored_day_is_offered_the_exact_plan(server, visitor):
    visitor.open(server.link(PRESET.replace({"day.method": None})))
    expect(visitor.answer).to_contain_text("misses its limits in 7 of 13 periods")
    visitor.click("button", "Plan the day as it unfolds")
    assert visitor.scenario == PRESET


def test_a_long_plan_shows_its_progress_and_can_be_stopped(server, visitor):
    slow = reference_day("round the clock, two hours a stay").replace({"system.target_wait": 300})
    visitor.page.goto(
        server.link(slow.replace({"day.arrival_rates": slow.day["arrival_rates"] * 7}))
    )
    expect(visitor.page.get_by_text("Planning the day…")).to_be_visible()
    visitor.page.locator(".st-key-planning").get_by_role("button", name="Stop").click()
    expect(visitor.errors()).to_contain_text("Planning was stopped")
    expect(visitor.page.get_by_role("button", name="Plan again")).to_be_visible()
    visitor.click("button", "Plan as steady")
    expect(visitor.answer).to_contain_text("over the week")
