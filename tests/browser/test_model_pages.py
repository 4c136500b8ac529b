import csv
import io

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from tests.browser.harness import Server, Visitor
from tests.cases import KEYS

CAMERA = "plot => plot._fullLayout.scene._scene.getCamera().eye"


@pytest.mark.parametrize(
    ("model", "label", "key", "steps", "value", "decision"),
    [
        ("startup", "Arrival rate", "system.arrival_rate", 10, 0.4, "N"),
        ("working_breakdowns", "Arrival rate", "system.arrival_rate", 5, 0.45, "fast_rate"),
        ("batch_vacations", "Setup cost", "costs.setup", -20, 800, "N"),
        (
            "triadic_repair",
            "Failure probability",
            "system.failure_probability",
            -10,
            0.08,
            "repair_probability",
        ),
        ("age_replacement", "Planned cost", "costs.planned", 10, 80, "age"),
    ],
)
def test_a_cold_page_follows_its_slider(visitor, model, label, key, steps, value, decision):
    before, after = (qm.solve(qm.preset(model).replace(changes)) for changes in ({}, {key: value}))
    assert before.policy[decision] != after.policy[decision]
    with Server() as fresh:
        visitor.open(f"{fresh.url}/{model}")
        chart = visitor.chart(list(before.policy).index(decision))
        for solution, move in ((before, 0), (after, steps)):
            visitor.slide(label, move)
            expect(visitor.answer).to_have_text(str(solution))
            visitor.settle()
            marker = chart.evaluate(
                "p => p.data.filter(t => t.meta == 'optimum').map(t => [t.x[0], t.y[0]])"
            )
            assert marker == [pytest.approx([solution.policy[decision], solution.cost])]
        assert visitor.scenario == after.scenario


@pytest.mark.parametrize("model", KEYS)
def test_every_tab_draws(visitor, server, model):
    visitor.open(server.link(qm.preset(model, "realistic")))
    for tab in visitor.page.get_by_role("tab").all_inner_texts():
        visitor.click("tab", tab)
        for view in ("One input", "All inputs", "Safe ranges", "Families of curves") * (
            tab == "Sensitivity"
        ):
            visitor.press(view)
            expect(visitor.errors()).to_have_count(0)
        expect(visitor.errors()).to_have_count(0)
        if tab not in ("Figures", "Assumptions"):
            visitor.chart()
    expect(visitor.page.locator(".katex").first).to_be_visible()
    expect(visitor.page.locator(".katex-error")).to_have_count(0)


def test_the_camera_stays_where_it_was_left(visitor, server):
    visitor.open(f"{server.url}/startup")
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
        "old => document.querySelector('.qm-chart').data[0].cmin != old", arg=heights
    )
    assert chart.evaluate(CAMERA) == pytest.approx(turned, abs=1e-3)


def test_a_click_moves_the_inputs_and_the_zoom_stays(visitor, server):
    visitor.open(f"{server.url}/startup")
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
    visitor.open(f"{server.url}/triadic_repair")
    visitor.click("tab", "Surface")
    visitor.choose("Across", "Downtime cost")
    visitor.choose("Up", "Repair speed cost")
    visitor.page.get_by_text("Re-optimise", exact=True).click()
    expect(visitor.page.get_by_text("Refining the surface")).to_be_visible()
    visitor.page.wait_for_function(
        "document.querySelector('.qm-chart').data[0].x.shape == '21'", timeout=180_000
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
    visitor.open(f"{server.url}/startup")
    visitor.type("Setup cost", 123456)
    visitor.type("Arrival rate", -4)
    expect(visitor.errors()).to_contain_text("system.arrival_rate must be a number above 0, not -4")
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
        visitor.choose("Vacation shape", shape)
        expect(visitor.answer).to_be_visible()
    values = visitor.page.get_by_role("textbox", name="Vacation values")
    for text in ("1 0,5", "1, 2.5\n4"):
        values.fill(text)
        values.blur()
        visitor.settle()
        expect(visitor.errors()).to_have_count(int("0,5" in text))
    assert visitor.scenario.system["vacation"] == qm.Empirical([1, 2.5, 4])


def test_holding_and_limits(visitor, server):
    visitor.open(f"{server.url}/startup")
    visitor.press("Hold switch-on threshold N")
    visitor.type("Switch-on threshold", 3)
    expect(visitor.page.locator(".qm-note")).to_contain_text("more than the optimum: N = 9")
    visitor.press("Hold switch-on threshold N")
    visitor.press("Service limits")
    visitor.choose("Add a limit on", "Mean number in system")
    visitor.type("at most", 3)
    expect(visitor.answer).to_contain_text("when 6 jobs")
    expect(visitor.chart()).to_contain_text("Breaks a limit")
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


def test_the_keyboard_stays_on_a_slider_whose_range_grows(visitor, server):
    visitor.open(f"{server.url}/startup")
    slider = visitor.page.get_by_role("slider", name="Holding cost")
    slider.press("End")
    expect(slider).to_have_attribute("max", "20")
    expect(slider).to_be_focused()
    visitor.page.keyboard.press("ArrowRight")
    expect(visitor.box("Holding cost")).to_have_value("10.1")


def test_a_phone_in_the_dark_has_no_sideways_scroll(browser, server):
    with Visitor(browser, viewport={"width": 380, "height": 760}, color_scheme="dark") as phone:
        for address in ("", "working_breakdowns", "published_results"):
            phone.open(f"{server.url}/{address}")
            assert phone.page.get_by_test_id("stMain").evaluate(
                "e => e.scrollWidth <= e.clientWidth"
            )
            expect(phone.page.get_by_role("slider").first).not_to_be_in_viewport()
