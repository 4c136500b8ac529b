"""Questions typed into their pages as they are asked."""

import re

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.scenario.files import opening_preset
from tests.browser.harness import Visitor
from tests.browser.test_journeys import HOSTILE


def row(visitor, label):
    return visitor.page.locator(".qm-row", has=visitor.box(label))


def lines(visitor):
    """Each line as it reads: its name, its unit and its box."""
    return visitor.page.locator(".qm-row").evaluate_all(
        """rows => rows.map(row => [".qm-label", ".qm-unit > span", ".qm-box"].map(part => {
             const found = row.querySelector(part); return found.value ?? found.textContent; }))"""
    )


def test_the_staffing_question_and_how_it_reopens(browser, visitor, server):
    visitor.open(f"{server.url}/staffing")
    visitor.type("Arrival rate", "400 calls per 30 min")
    visitor.type("Handling time", "257 s each")
    visitor.click("checkbox", "Service level")
    visitor.type("Service level at least", "80% within 20 s")
    visitor.click("checkbox", "Allow for shrinkage")
    visitor.type("Shrinkage", "30% shrinkage")
    visitor.type("Agent cost", "28 EUR an hour")
    expect(visitor.page.get_by_role("combobox", name="Start from")).to_contain_text(
        "Your values, and 3 of the example's"
    )
    assert "still the example&#x27;s: patience" in visitor.download("Report").decode()
    visitor.click("button", "Leave out the optional ones")
    expect(visitor.answer).to_contain_text("Have 64 agents on duty")
    expect(visitor.page.locator(".qm-notes")).to_contain_text("roster 92")
    expect(visitor.page.locator(".qm-example")).to_have_count(0)
    visitor.click("checkbox", "Occupancy")
    visitor.type("Occupancy at most", "at most 85%")
    expect(visitor.answer).to_contain_text("Have 68 agents on duty. That costs 1,904 EUR an hour")
    expect(visitor.page.locator(".qm-notes")).to_contain_text("roster 98")
    expect(visitor.chart()).to_contain_text("Breaks a limit")
    typed = lines(visitor)
    assert typed[:2] == [
        ["Arrival rate λ", "calls per 30 minutes", "400"],
        ["Handling time", "seconds", "257"],
    ]
    with Visitor(browser) as other:
        other.open(visitor.page.url)
        assert lines(other) == typed
        other.choose("Start from", "Car wash")
        other.click("button", "Open a file")
        other.upload("calls.json", visitor.download("Save"))
        assert lines(other) == typed


def test_the_part_question(visitor, server):
    visitor.open(f"{server.url}/part_replacement")
    visitor.type("Mean lifetime", "18 months")
    visitor.type("Lifetime shape", "2.6")
    visitor.type("Failure cost", "9,500 a failure")
    expect(row(visitor, "Failure cost")).to_contain_text("may mark thousands or decimals")
    visitor.click("button", "9500 a failure")
    visitor.type("Planned cost", "1,400 planned")  # it is asked only once
    visitor.click("checkbox", "Discount future costs")
    visitor.type("Discount rate", "8% a year")
    expect(visitor.answer).to_contain_text("266 days, or when it fails. That costs 8.57 EUR a day")


def test_the_crew_question_and_a_change_of_time_unit(visitor, server):
    visitor.open(f"{server.url}/repair_crew")
    visitor.type("needed", "40 machines")
    visitor.type("Time between failures", "every 900 hours")
    visitor.type("Repair time", "36 h a repair")
    visitor.type("Downtime cost", "45 an hour")
    visitor.type("Mechanic cost", "70,000 a year")
    visitor.click("button", "70000 a year")
    visitor.type("Spare cost", "2,000 a month")
    expect(visitor.answer).to_contain_text(
        "3 mechanics and keep 5 spares. That costs 988 EUR a day"
    )
    expect(visitor.page.locator(".qm-footnotes")).to_contain_text("A day is 24 hours")
    visitor.choose("Show the total cost", "per year")
    answer, typed = visitor.answer.inner_text(), lines(visitor)
    assert re.search(r"That costs 36\d,\d{3} EUR a year", answer)
    visitor.click("button", "Name and units")
    visitor.type("Time unit", "hour")
    assert visitor.scenario.system["failure_rate"] == pytest.approx(1 / 900)
    expect(visitor.answer).to_have_text(answer)
    assert [line[::2] for line in lines(visitor)] == [line[::2] for line in typed]


def test_a_bad_box_keeps_its_text_and_the_answer(visitor, server):
    visitor.open(f"{server.url}/staffing")
    answer = visitor.answer.inner_text()
    for label, text, message in (
        ("Agent cost", "5 min", "such as 30 per hour"),
        ("Handling time", "3 fortnights", "'fortnights' is not a unit"),
        ("Target wait", "-2 s", "must be 0 or more"),
    ):
        visitor.type(label, text)
        expect(row(visitor, label).get_by_role("alert")).to_contain_text(message)
        expect(visitor.box(label)).to_have_value(text)
        expect(visitor.answer).to_have_text(answer)
    expect(visitor.errors()).to_have_count(3)
    visitor.open(server.link(qm.preset("startup")))
    visitor.type("Arrival rate", "3 a day")
    expect(visitor.errors()).to_contain_text("set the time unit to one such as")


def test_a_unit_is_picked_and_holds_still_while_a_promise_is_dragged(visitor, server):
    visitor.open(f"{server.url}/staffing")
    visitor.choose("Unit of Handling time", "per hour")
    assert lines(visitor)[1] == ["Service rate μ", "per hour", "12"]
    visitor.click("checkbox", "Service level")
    move, wait = visitor.grab("Service level at least"), visitor.page.locator(".qm-headline dd")
    move(0.99, 5)
    expect(visitor.box("Service level at least")).to_have_value("99")
    promised = opening_preset("staffing").replace({"limits.service_level.min": 0.99})
    expect(visitor.answer).to_have_text(str(qm.solve(promised)))
    expect(wait.nth(1)).to_contain_text("seconds")
    assert visitor.scenario.limits == {"service_level": {"min": 0.8}}  # not let go yet
    visitor.page.mouse.up()
    visitor.settle()
    assert visitor.scenario == promised


def test_a_textbook_queue_shows_four_numbers(visitor, server):
    system = {"arrival_rate": 3, "service": qm.Exponential(rate=4)}
    visitor.open(server.link(qm.Scenario("startup", system, {"holding": 2, "setup": 75})))
    assert [line[2] for line in lines(visitor)] == ["3", "4", "2", "75", "8"]
    visitor.choose("Unit of Service rate", "time units")
    assert lines(visitor)[1] == ["Service time", "time units", "0.25"]
    visitor.click("checkbox", "Breakdowns")
    expect(visitor.page.locator(".qm-example")).to_have_count(2)
    expect(visitor.answer).to_be_visible()


def test_the_busiest_page_fits_one_screen_with_a_promise(visitor, server):
    visitor.open(f"{server.url}/batch_vacations")
    visitor.click("checkbox", "95% start in time")
    visitor.type("Wait that 95%", "90% within 4 h")
    assert visitor.scenario.limits == {"wait_p90": {"max": 4}}
    last = visitor.page.locator(".qm-row").last.bounding_box()
    assert last["y"] + last["height"] <= 720


@pytest.mark.parametrize("model", ["startup", "repair_crew"])
def test_a_users_words_stay_text_on_every_tab(visitor, server, model):
    nouns = qm.models.MODELS[model].nouns
    scenario = opening_preset(model).replace({"words": dict.fromkeys(nouns, HOSTILE)})
    visitor.open(server.link(scenario))
    expect(visitor.answer).to_contain_text(HOSTILE)
    injected = visitor.page.locator("img[src=x], a[href='x.y'], strong:text-is('b')")
    views = {"Sensitivity": ("All inputs", "Safe ranges", "Families of curves")}
    for tab in visitor.page.get_by_role("tab").all_inner_texts():
        visitor.click("tab", tab)
        expect(injected).to_have_count(0)
        for view in views.get(tab, ()):
            visitor.press(view)
            expect(injected).to_have_count(0)
    assert "<img src=x>" not in visitor.download("Report").decode()


def test_a_value_typed_as_it_stood_becomes_the_users_and_uncovers_its_slider(visitor, server):
    visitor.open(f"{server.url}/triadic_repair")
    box, slider = visitor.box("Downtime cost"), visitor.slider("Downtime cost")
    visitor.type("Downtime cost", box.input_value())
    expect(row(visitor, "Downtime cost")).not_to_contain_class("qm-example")
    track = slider.bounding_box()
    assert box.bounding_box()["x"] >= track["x"] + track["width"]
