"""The page while a slider, or the cost curve, is under the hand."""

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.scenario.files import opening_preset
from queuemodels.scenario.scales import scale_of
from queuemodels.solving.readings import in_steady_units
from tests.browser.harness import Visitor
from tests.cases import KEYS

PAPER = qm.preset("startup")
# What is on the screen whenever the cost curve has been drawn.
RECORD = """key => {
  window.seen = [];
  const plot = document.querySelector(".qm-curve .qm-chart");
  plot.addEventListener("qm-drawn", () => seen.push({
    value: document.querySelector(`[data-key="${key}"] .qm-box`).value,
    answer: document.querySelector(".qm-answer")?.textContent,
    optimum: plot.data.find(trace => trace.meta == "optimum").y[0],
    path: [...plot.querySelectorAll(".js-line")].map(line => line.getAttribute("d")).join(),
    axes: JSON.stringify([plot.layout.xaxis.range, plot.layout.yaxis.range]),
  }));
}"""
PIXEL = """(p, x) => { const box = p.getBoundingClientRect(), {xaxis} = p._fullLayout;
  return [box.x + xaxis._offset + xaxis.l2p(x), box.y + box.height / 2]; }"""
MARK = "(p, meta) => p.data.find(trace => trace.meta == meta).x[0]"


def assert_exact(frames, scenario, key, step):
    """Each is the answer for the stop that its box shows, to six digits and in its own unit."""
    scale, cost_scale = scale_of(scenario, key), scale_of(scenario, "cost")
    for frame in frames:
        value = float(f"{round(scale.stored(float(frame['value'])) / step) * step:.12g}")
        solution = qm.solve(scenario.replace({key: value}))
        assert frame["answer"] == str(solution)
        assert frame["optimum"] == pytest.approx(cost_scale.shown(solution.cost))


@pytest.mark.parametrize("model", KEYS)
def test_frames_seen_during_a_drag_equal_single_solves(visitor, server, model):
    scenario = in_steady_units(qm.solve(opening_preset(model))).scenario
    visitor.open(f"{server.url}/{model}")
    row = visitor.page.locator('[data-key^="costs."]').first
    key = row.get_attribute("data-key")
    move = visitor.grab(row.get_by_role("slider").get_attribute("aria-label"))
    visitor.page.evaluate(RECORD, key)
    for share in range(55, 100, 8):
        move(share / 100, 3)
        shown = scale_of(scenario, key).shown(float(row.get_by_role("slider").input_value()))
        expect(row.get_by_role("textbox")).to_have_value(f"{shown:.6g}")
    frames = visitor.page.evaluate("seen")
    assert visitor.scenario == scenario, "nothing is let go yet"
    assert len({frame["path"] for frame in frames}) >= 5
    assert len({frame["axes"] for frame in frames}) <= len(frames) / 2
    assert_exact(frames, scenario, key, float(row.get_by_role("slider").get_attribute("step")))
    value = float(row.get_by_role("slider").input_value())
    visitor.settle()
    assert visitor.chart(2).evaluate(MARK, "now") == pytest.approx(shown)
    visitor.page.mouse.up()
    visitor.settle()
    assert visitor.scenario == scenario.replace({key: value})


def test_the_winner_is_labelled_when_it_changes_during_a_drag(visitor, server):
    visitor.open(f"{server.url}/startup")
    move = visitor.grab("Arrival rate")
    for share in (0.3, 0.6):
        move(share)
        visitor.settle()
    expect(visitor.chart()).to_contain_text("Always on (optimum)")
    expect(visitor.chart(2)).to_contain_text("Always on wins")


def test_a_held_key_is_a_drag_and_keeps_the_focus(visitor, server):
    visitor.open(server.link(PAPER))
    slider = visitor.slider("Holding cost")
    slider.focus()
    for _ in range(6):
        visitor.page.keyboard.down("ArrowRight")
    expect(visitor.answer).to_have_text(str(qm.solve(PAPER.replace({"costs.holding": 5.6}))))
    assert visitor.scenario == PAPER
    visitor.page.keyboard.up("ArrowRight")
    slider.press("End")
    expect(slider).to_have_attribute("max", "20")
    visitor.page.keyboard.press("ArrowRight")
    expect(visitor.box("Holding cost")).to_have_value("10.2")


def test_a_finger_drags_with_the_chart_in_sight(browser, server):
    with Visitor(browser, viewport={"width": 380, "height": 760}, has_touch=True) as phone:
        phone.open(server.link(PAPER))
        box, chart = phone.slider("Arrival rate").bounding_box(), phone.chart().bounding_box()
        assert chart["y"] + chart["height"] < box["y"] < 740
        touch = phone.context.new_cdp_session(phone.page)
        for kind, share in (("touchStart", 0.33), ("touchMove", 0.5), ("touchMove", 0.7)):
            point = {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        phone.settle()
        moved = PAPER.replace({"system.arrival_rate": float(phone.slider("Arrival").input_value())})
        expect(phone.answer).to_have_text(str(qm.solve(moved)))
        assert phone.scenario == PAPER != moved
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        phone.settle()
        assert phone.scenario == moved


def test_the_cost_curve_tries_a_policy(visitor, server):
    visitor.open(server.link(PAPER))
    mouse, chart = visitor.page.mouse, visitor.chart()
    mouse.move(*chart.evaluate(PIXEL, 20))
    mouse.down()
    mouse.move(*chart.evaluate(PIXEL, 4), steps=4)
    expect(visitor.answer).to_have_text(str(qm.solve(PAPER.replace({"policy.N": 4}))))
    expect(visitor.page.locator(".qm-note").first).to_contain_text("more than the optimum: N = 9")
    mouse.up()
    visitor.settle()
    assert visitor.scenario.policy == {"N": 4}
    visitor.click("button", "Back to the optimum")
    assert visitor.scenario == PAPER


def test_an_overload_is_marked_explained_and_left_in_one_click(visitor, server):
    start = PAPER.replace({"system.arrival_rate": 0.7})
    visitor.open(server.link(start))
    expect(visitor.slider("Arrival rate")).to_have_attribute("title", "No answer from 0.99 to 2")
    visitor.grab("Arrival rate")(0.8)
    expect(visitor.errors()).to_contain_text("Bring the arrival rate λ below")
    visitor.page.mouse.up()
    visitor.settle()
    rate = visitor.scenario.system["arrival_rate"]
    assert visitor.chart(2).evaluate(MARK, "now") == rate > 1
    assert visitor.chart(1).evaluate(
        "p => p.data.find(t => t.meta == 'now').y[0]"
    ) == pytest.approx(rate)
    offer = visitor.page.get_by_role("button", name="the nearest value that works").inner_text()
    visitor.click("button", offer)
    nearest = visitor.scenario.system["arrival_rate"]
    assert f"({qm.solve(visitor.scenario).cost:,.2f} per time unit)" in offer
    expect(visitor.answer).to_have_text(str(qm.solve(visitor.scenario)))
    with pytest.raises(qm.OverloadError):
        qm.solve(start.replace({"system.arrival_rate": nearest + 0.001}))


@pytest.mark.parametrize("model", KEYS)
def test_one_screen_holds_the_inputs_and_the_charts(visitor, server, model):
    page = visitor.page
    in_sight = """items => items.filter(item => { const box = item.getBoundingClientRect();
        return box.height > 0 && box.top >= 0 && box.bottom <= innerHeight }).length"""
    visitor.open(f"{server.url}/{model}")
    sliders, charts = page.get_by_role("slider"), page.locator(".qm-chart")
    assert sliders.evaluate_all(in_sight) >= min(sliders.count(), 10)
    assert charts.evaluate_all(in_sight) == 3
    page.set_viewport_size({"width": 1440, "height": 900})
    assert (sliders.evaluate_all(in_sight), charts.evaluate_all(in_sight)) == (sliders.count(), 3)
    names = page.locator(".qm-panel :is(input, select):visible").evaluate_all(
        "all => all.map(x => x.ariaLabel)"
    )
    assert len(set(names)) == len(names)


def test_a_phone_in_the_dark_has_no_sideways_scroll(browser, server):
    with Visitor(browser, viewport={"width": 380, "height": 760}, color_scheme="dark") as phone:
        for address in ("", "working_breakdowns", "published_results"):
            phone.open(f"{server.url}/{address}")
            main = phone.page.get_by_test_id("stMain")
            assert main.evaluate("e => e.scrollWidth <= e.clientWidth")
