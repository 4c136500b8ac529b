import csv
import io
import re

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.scenario.files import opening_preset

CAMERA = "plot => plot._fullLayout.scene._scene.getCamera().eye"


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


def test_the_camera_stays_where_it_was_left(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("tab", "Surface")
    visitor.press("3D")
    chart, mouse = visitor.chart(), visitor.page.mouse
    chart.locator("canvas").wait_for()
    chart.scroll_into_view_if_needed()
    start, box = chart.evaluate(CAMERA), chart.bounding_box()
    mouse.move(box["x"] + 400, box["y"] + 250)
    mouse.down()
    mouse.move(box["x"] + 550, box["y"] + 280, steps=8)
    visitor.page.wait_for_timeout(500)
    mouse.up()
    visitor.settle()
    turned, heights = chart.evaluate(CAMERA), chart.evaluate("p => p.data[0].cmin")
    assert turned != pytest.approx(start, abs=0.1)
    assert visitor.scenario == qm.preset("startup"), "a drag is not a click"
    visitor.slide("Holding cost", 10)
    visitor.page.wait_for_function(
        "old => document.querySelector('.st-key-tab .qm-chart').data[0].cmin != old", arg=heights
    )
    assert chart.evaluate(CAMERA) == pytest.approx(turned, abs=1e-3)


def test_a_click_moves_the_inputs_and_the_zoom_stays(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("tab", "Surface")
    chart, mouse = visitor.chart(), visitor.page.mouse
    chart.scroll_into_view_if_needed()
    at = """(p, [x, y]) => { const box = p.getBoundingClientRect(), {xaxis, yaxis} = p._fullLayout;
        return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)]; }"""
    mouse.move(*chart.evaluate(at, [5, 0.8]))
    mouse.down()
    mouse.move(*chart.evaluate(at, [20, 0.2]), steps=5)
    mouse.up()
    visitor.settle()
    mouse.click(*chart.evaluate(at, [15, 0.5]), delay=100)
    expect(visitor.answer).to_contain_text("when 15 jobs")
    visitor.settle()
    assert visitor.scenario.system["arrival_rate"] == pytest.approx(0.5, abs=0.015)
    assert chart.evaluate("p => p._fullLayout.xaxis.range") == pytest.approx([5, 20], abs=0.2)


def test_a_slow_surface_is_refined_and_downloads_as_the_sweep(visitor, server):
    visitor.open(server.link(qm.preset("triadic_repair")))
    visitor.click("tab", "Surface")
    visitor.choose("Across", "Downtime cost")
    visitor.choose("Up", "Repair speed cost")
    visitor.page.get_by_text("Re-optimise", exact=True).click()
    expect(visitor.page.get_by_text("Refining the surface")).to_be_visible()
    visitor.page.wait_for_function(
        "document.querySelector('.st-key-tab .qm-chart').data[0].x.shape == '21'", timeout=180_000
    )
    visitor.settle()
    _, *rows = csv.reader(io.StringIO(visitor.download("Download data").decode("utf-8-sig")))
    holding, speed, cost = map(float, rows[200])
    changes = {"policy": {}, "costs.holding": holding, "costs.repair_speed": speed}
    assert (len(rows), cost) == (
        441,
        pytest.approx(qm.solve(qm.preset("triadic_repair").replace(changes)).cost),
    )
    visitor.type("Points a side", 251)
    expect(visitor.errors()).to_contain_text("250×250")


def test_bad_input_is_explained_and_kept(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.type("Setup cost", 123456)
    visitor.type("Arrival rate", -4)
    expect(visitor.errors()).to_contain_text("The arrival rate λ must be a number above 0, not -4")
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
    visitor.click("tab", "Limits")
    visitor.choose("Add a limit on", "Mean number in system")
    visitor.type("at most", 3)
    expect(visitor.answer).to_contain_text("when 6 jobs")
    visitor.click("tab", "Explore")
    expect(visitor.chart()).to_contain_text("Breaks a limit")
    visitor.click("tab", "Limits")
    visitor.type("at most", 0.1)
    expect(visitor.errors()).to_contain_text("the lowest that can be reached")
    visitor.type("at most", "3,5")
    expect(visitor.errors()).to_contain_text("'3,5'")
    expect(visitor.box("at most")).to_have_value("3,5")
    visitor.type("at least", 1)
    visitor.type("at most", "")
    expect(visitor.errors()).to_have_count(0)
    assert visitor.scenario.limits == {"mean_in_system": {"min": 1}}
    visitor.click("button", "Remove")
    expect(visitor.answer).to_contain_text("when 9 jobs")


def test_a_percentile_is_chosen_by_its_number(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("tab", "Limits")
    visitor.choose("What does it cost to improve", "Wait that")
    visitor.type("Percent of jobs", 80)
    expect(visitor.chart()).to_contain_text("Wait that 80% stay within")
    visitor.choose("Add a limit on", "Wait that")
    visitor.type("Percent of jobs", 90)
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
