import re

from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.scenario.files import opening_preset

PAPER = qm.preset("startup")


def test_every_tab_draws_in_the_pages_own_words(visitor, server):
    visitor.open(f"{server.url}/startup")
    assert visitor.scenario == opening_preset("startup")
    tabs = visitor.page.get_by_role("tab").all_inner_texts()
    assert len(tabs) <= 7
    for tab in tabs:
        visitor.click("tab", tab)
        expect(visitor.errors()).to_have_count(0)
        assert not re.search(
            r"\b(system|costs|policy|limits)\.\w| --\w", visitor.page.inner_text("body")
        )
        if tab == "Theory":
            expect(visitor.page.locator(".katex").first).to_be_visible()
            expect(visitor.page.locator(".katex-error")).to_have_count(0)
        elif tab == "Watch":
            expect(visitor.page.locator(".qm-lane")).to_have_count(2)
        else:
            visitor.chart()


def test_every_view_of_a_tab_draws(visitor, server):
    visitor.open(f"{server.url}/startup")
    for tab, views in (
        ("Sensitivity", ("All inputs", "Safe ranges", "Families of curves")),
        ("Theory", ("The paper's method", "The paper's figures")),
    ):
        visitor.click("tab", tab)
        for view in views:
            visitor.press(view)
            expect(visitor.errors()).to_have_count(0)
            expect(visitor.page.locator(".st-key-tab :is(.main-svg, table)").first).to_be_visible()


def test_bad_input_is_explained_and_kept(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.type("Setup cost", 123456)
    visitor.type("Arrival rate", -4)
    expect(visitor.errors()).to_contain_text("The arrival rate λ must be above 0, not '-4'")
    expect(visitor.box("Arrival rate")).to_have_value("-4")
    visitor.type("Arrival rate", 400)
    expect(visitor.errors()).to_contain_text("overloaded")
    visitor.type("Service rate", 1000)
    visitor.type("Breakdown rate", 0.0002)
    changes = {"costs.setup": 123456, "system.arrival_rate": 400, "system.service.rate": 1000}
    expected = qm.preset("startup").replace({**changes, "system.breakdown_rate": 0.0002})
    expect(visitor.answer).to_have_text(str(qm.solve(expected)))
    visitor.slide("Breakdown rate", 2)
    assert visitor.scenario.system["breakdown_rate"] == 0.00021


def test_every_shape_can_be_chosen_and_edited(visitor, server):
    visitor.open(f"{server.url}/batch_vacations")
    visitor.click("button", "About Mean vacation time")
    for shape in (
        "None",
        "Always the same",
        "Gamma",
        "Lognormal",
        "Weibull",
        "Uniform",
        "Hyperexp",
        "Phase",
        "Observed",
    ):
        visitor.choose("Vacation distribution", shape)
        expect(visitor.answer).to_be_visible()
    values = visitor.page.get_by_role("textbox", name="Vacation values")
    for text in ("1 0,5", "1, 2.5\n4"):
        values.fill(text)
        values.blur()
        visitor.settle()
        expect(visitor.errors()).to_have_count(int("0,5" in text))
    assert visitor.scenario.system["vacation"] == qm.Empirical([1, 2.5, 4])


def test_holding_and_limits(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("checkbox", "Hold switch-on threshold N")
    assert visitor.scenario.policy == {"N": 9}
    visitor.type("Switch-on threshold", 3)
    expect(visitor.page.locator(".qm-note").first).to_contain_text("more than the optimum: N = 9")
    visitor.click("checkbox", "Hold switch-on threshold N")
    visitor.choose("Add a limit", "Mean number in system")
    visitor.type("at most", 3)
    expect(visitor.answer).to_contain_text("when 6 jobs")
    expect(visitor.chart()).to_contain_text("Breaks a limit")
    visitor.type("at most", 0.1)
    expect(visitor.errors()).to_contain_text("the lowest that can be reached")
    visitor.type("at most", "3,5")
    visitor.choose("Add a limit", "Mean number in system at least")
    visitor.type("at least", 1)
    assert visitor.scenario.limits == {"mean_in_system": {"min": 1, "max": 3.5}}
    for _ in range(2):
        visitor.click("checkbox", "Keep the promise")
    expect(visitor.answer).to_contain_text("when 9 jobs")


def test_a_search_range_takes_quantities(visitor, server):
    visitor.open(f"{server.url}/part_replacement")
    visitor.click("tab", "Limits")
    visitor.type("t at most", "3 per week")
    expect(visitor.errors()).to_contain_text("must be a time")
    expect(visitor.box("t at most")).to_have_value("3 per week")
    visitor.type("t at most", "20 weeks")
    expect(visitor.answer).to_contain_text("at an age of 140 days")
    visitor.type("t at most", "")
    assert visitor.scenario.policy == {}


def test_a_percentile_is_chosen_by_its_number(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("tab", "Limits")
    visitor.choose("What does it cost to improve", "Wait that")
    visitor.type("Percent of jobs", 80)
    expect(visitor.chart()).to_contain_text("Wait that 80% stay within")
    visitor.click("tab", "Explore")
    visitor.click("checkbox", "95% start in time")
    visitor.click("button", "About Wait that 95%")
    visitor.box("Percent of jobs").fill("90")
    visitor.box("Percent of jobs").blur()
    visitor.settle()
    assert list(visitor.scenario.limits) == ["wait_p90"]


def test_options_and_offers_take_one_click(visitor, server):
    oven = qm.preset("startup", "realistic")
    (offer,) = qm.solve(oven).offers
    visitor.open(server.link(oven))
    visitor.click("button", offer.label, exact=True)
    assert visitor.scenario == oven.replace(offer.changes)
    expect(visitor.chart()).to_contain_text("Always on (optimum)")
    visitor.click("checkbox", "Choose the speed too")
    expect(visitor.chart(1)).to_contain_text("μ* =")
    for label in ("Choose the speed too", "Allow leaving it on"):
        visitor.click("checkbox", label)
    assert visitor.scenario.costs == oven.costs
