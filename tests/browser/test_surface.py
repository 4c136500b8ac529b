"""The explorer's surface: trying points on it, its controls, and following a drag."""

import csv
import io
import json

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.charts.shading import BAND_COLOURS, DARK_COLOURS
from queuemodels.scenario.files import opening_preset
from tests.browser.harness import Visitor

PAPER, FURNACE = qm.preset("startup"), opening_preset("startup")
CAMERA = "plot => plot._fullLayout.scene._scene.getCamera().eye"
PIXEL = """(p, [x, y]) => { const box = p.getBoundingClientRect(), {xaxis, yaxis} = p._fullLayout;
    return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)]; }"""
FILLS = "p => [...p.querySelectorAll('.js-fill')].map(fill => fill.getAttribute('d')).join()"
# Their points. The paths differ in form, since a whole drawing leaves out points in a line.
OUTLINES = """p => JSON.stringify(
  p._fullData.filter(trace => trace.fill == "toself").map(({x, y}) => [[...x], [...y]]))"""
# Labels as the browser really laid them out, and the optimum's star.
COVERED = """p => {
  const star = [...p.querySelectorAll(".scatterlayer .point")].at(-1);
  const boxes = [...p.querySelectorAll(".textpoint text"), star]
    .map(part => part.getBoundingClientRect());
  return [boxes.length, boxes.filter((a, i) => boxes.slice(0, i).some(
    b => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length];
}"""


def surface(visitor):
    return visitor.page.locator(".qm-surface .qm-chart")


def test_a_drag_on_the_surface_prices_each_point_and_keeps_the_last(visitor, server):
    visitor.open(f"{server.url}/startup")
    chart, mouse = surface(visitor), visitor.page.mouse
    mouse.move(*chart.evaluate(PIXEL, [20, 6]))
    expect(chart.locator(".hovertext")).to_contain_text("above the cheapest")
    mouse.down()
    mouse.move(*chart.evaluate(PIXEL, [4, 5]), steps=4)
    expect(visitor.answer).to_contain_text("when 4 parts")
    visitor.settle()
    during, label = visitor.answer.inner_text(), chart.get_by_text("Now: +").text_content()
    assert visitor.scenario == FURNACE, "nothing is let go yet"
    count, covered = chart.evaluate(COVERED)
    assert (count >= 4, covered) == (True, 0)
    mouse.up()
    visitor.settle()
    tried = qm.solve(visitor.scenario)
    assert tried.policy == {"N": 4, "service_rate": pytest.approx(5, abs=0.15)}
    assert during == str(tried)
    assert label == f"Now: +{tried.cost / qm.solve(FURNACE).cost - 1:.0%}"


def test_never_is_tried_on_its_strip(visitor, server):
    visitor.open(f"{server.url}/part_replacement")
    chart = surface(visitor)
    strip = chart.evaluate("p => [p.layout.xaxis.tickvals.at(-1), p.layout.yaxis.range[1] / 2]")
    visitor.page.mouse.click(*chart.evaluate(PIXEL, strip))
    visitor.settle()
    assert visitor.scenario.policy == {"age": "never"}


def test_the_bands_follow_a_slider_on_a_scale_that_holds_still(browser, server):
    with Visitor(browser, color_scheme="dark") as visitor:
        visitor.open(server.link(PAPER))
        chart, drawn = surface(visitor), set()
        frame = "p => JSON.stringify([p.layout.xaxis, p.layout.yaxis, p.data.find(t => t.marker)])"
        move, before = visitor.grab("Setup cost"), chart.evaluate(frame)
        for share in (0.3, 0.6, 0.7):
            move(share)
            visitor.settle()
            drawn.add(chart.evaluate(FILLS))
            assert json.loads(chart.evaluate(frame)) == json.loads(before)
        during = chart.evaluate(OUTLINES)
        visitor.page.mouse.up()
        visitor.settle()
        assert (len(drawn), chart.evaluate(OUTLINES)) == (3, during)
        assert len(json.loads(during)) >= len(BAND_COLOURS) - 1
        cheapest = "p => p.data.find(t => t.name == 'Up to 1%').fillcolor"
        assert chart.evaluate(cheapest) == DARK_COLOURS[BAND_COLOURS[0]]
        visitor.page.emulate_media(color_scheme="light")
        is_light = f"p => ({cheapest})(p) == '{BAND_COLOURS[0]}'"
        visitor.page.wait_for_function(is_light, arg=chart.element_handle())


def test_the_camera_stays_where_it_was_left(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("button", "Enlarge the surface")
    visitor.press("3D")
    chart, mouse = surface(visitor), visitor.page.mouse
    chart.locator("canvas").wait_for()
    start, box = chart.evaluate(CAMERA), chart.bounding_box()
    mouse.move(box["x"] + 300, box["y"] + 200)
    mouse.down()
    mouse.move(box["x"] + 450, box["y"] + 230, steps=3)
    visitor.page.wait_for_timeout(500)
    mouse.up()
    visitor.settle()
    heights = "p => p.data[0].z.bdata"
    turned, before = chart.evaluate(CAMERA), chart.evaluate(heights)
    assert turned != pytest.approx(start, abs=0.1)
    assert visitor.scenario == PAPER, "a turn is not a click"
    visitor.type("Holding cost", 9)
    assert chart.evaluate(heights) != before
    assert chart.evaluate(CAMERA) == pytest.approx(turned, abs=1e-3)


def test_a_drag_can_zoom_instead_and_a_click_then_moves_the_inputs(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("button", "Enlarge the surface")
    visitor.press("A drag zooms")
    chart, mouse = surface(visitor), visitor.page.mouse
    mouse.move(*chart.evaluate(PIXEL, [5, 0.8]))
    mouse.down()
    mouse.move(*chart.evaluate(PIXEL, [20, 0.2]), steps=5)
    mouse.up()
    visitor.settle()
    mouse.click(*chart.evaluate(PIXEL, [15, 0.5]), delay=100)
    expect(visitor.answer).to_contain_text("when 15 jobs")
    visitor.settle()
    assert visitor.scenario.system["arrival_rate"] == pytest.approx(0.5, abs=0.015)
    assert chart.evaluate("p => p._fullLayout.xaxis.range") == pytest.approx([5, 20], abs=0.2)


def test_a_map_of_two_inputs_is_refined_and_downloads_as_the_sweep(visitor, server):
    shop = qm.preset("triadic_repair")
    visitor.open(server.link(shop))
    visitor.click("button", "Enlarge the surface")
    visitor.type("Points a side", 251)
    expect(visitor.errors()).to_contain_text("“Points a side” must be")
    visitor.type("Points a side", 11)
    visitor.choose("Across", "Downtime cost")
    visitor.page.get_by_role("combobox", name="Up").select_option("costs.repair_speed")
    expect(visitor.page.get_by_text("Refining the surface")).to_be_visible()
    visitor.settle()
    expect(surface(visitor).locator(".textpoint").first).to_contain_text(" = ")
    text = visitor.download("Download data (CSV) of the surface").decode("utf-8-sig")
    _, *rows = csv.reader(io.StringIO(text))
    holding, speed, cost, *policy = map(float, rows[60])
    best = qm.solve(
        shop.replace({"policy": {}, "costs.holding": holding, "costs.repair_speed": speed})
    )
    assert (len(rows), [cost, *policy]) == (121, pytest.approx([best.cost, *best.policy.values()]))


def test_any_measure_can_be_shown(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.choose("Show", "Chance of more than")
    visitor.type("More than", 12)
    assert "more than 12" in surface(visitor).get_attribute("aria-label")


def test_the_charts_under_measures_follow_a_drag(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.click("tab", "Measures")
    shares = visitor.chart()
    visitor.grab("Arrival rate")(0.7)
    visitor.settle()
    moved = PAPER.replace({"system.arrival_rate": float(visitor.slider("Arrival").input_value())})
    assert visitor.scenario == PAPER != moved
    busy = pytest.approx(qm.solve(moved).measures["p_busy"])
    assert busy in shares.evaluate("p => p.data[0].x")
