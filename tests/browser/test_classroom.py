"""Watch, a lesson, the QR code and Check's verdict, as a class meets them."""

from io import BytesIO

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.lessons.reading import lesson_files
from queuemodels.models import MODELS
from queuemodels.scenario.links import from_token
from queuemodels.simulation.framework.playback import Playback
from tests.browser.harness import Visitor

pytestmark = pytest.mark.slow
FURNACE = qm.preset("startup", "furnace")
FRAMES_ASKED_FOR = """async () => {
  const frame = requestAnimationFrame.bind(window);
  const frames = async (count) => { while (count--) await new Promise(frame); };
  await frames(40);
  let asked = 0;
  window.requestAnimationFrame = (callback) => (asked++, frame(callback));
  await frames(10);
  window.requestAnimationFrame = frame;
  return asked;
}"""


def watch(visitor, server, scenario):
    visitor.open(server.link(scenario))
    visitor.click("tab", "Watch")
    visitor.page.locator(".qm-lane").first.wait_for()
    return visitor.page.locator(".qm-clock")


def number(text):
    return float(text.removeprefix("Bill ").split()[0].replace(",", ""))


def shown(visitor, selector):
    return [number(text) for text in visitor.page.locator(selector).all_inner_texts()]


def test_each_step_shows_the_simulators_next_event_and_bill(browser, server):
    with Visitor(browser, reduced_motion="reduce") as visitor:
        clock = watch(visitor, server, FURNACE)
        expect(clock).to_have_text("0 hours")  # nothing moves until it is asked to
        assert visitor.page.evaluate(FRAMES_ASKED_FOR) == 0
        lanes = Playback.of(FURNACE, qm.solve(FURNACE)).stretch().lanes
        times = sorted({time for lane in lanes for time in lane.path.times[1:].tolist()})
        step, events = visitor.page.get_by_role("button", name="Step"), lanes[0]
        switched_on = int((events.path.states == 1).argmax())
        for _ in range(times.index(events.path.times[switched_on]) + 1):
            step.press("Enter")
        optimum = visitor.page.get_by_role("region", name="Optimum")
        expect(optimum).to_contain_text("Starting up")
        expect(optimum).to_contain_text("Parts waiting 10")
        expect(optimum).to_contain_text("+60.00 setup cost")
        bill, time = events.bill[switched_on], events.path.times[switched_on]
        assert shown(visitor, ".qm-spent")[0] == pytest.approx(bill, abs=0.5)
        assert shown(visitor, ".qm-running")[0] == pytest.approx(bill / time, abs=0.005)


def test_a_long_run_settles_and_a_new_input_starts_again(visitor, server):
    clock = watch(visitor, server, FURNACE)
    visitor.click("button", "Long run")
    expect(visitor.page.get_by_role("button", name="Long run")).to_be_disabled()
    best = qm.solve(FURNACE)
    exact = [best.cost, best.alternatives[0].cost]
    assert shown(visitor, ".qm-running") == pytest.approx(exact, rel=0.005)
    visitor.click("button", "Pause")
    visitor.type("Setup cost", 240)
    expect(clock).to_have_text("0 hours")
    assert shown(visitor, ".qm-running") == [0, 0]


def test_it_plays_past_its_first_stretch_and_rests_out_of_sight(visitor, server):
    clock = watch(visitor, server, FURNACE)
    end = Playback.of(FURNACE, qm.solve(FURNACE)).stretch().end
    visitor.page.get_by_role("combobox", name="Speed").select_option("64")
    is_past = "([clock, end]) => parseFloat(clock.textContent.replaceAll(',', '')) > end"
    visitor.page.wait_for_function(is_past, arg=[clock.element_handle(), 1.2 * end])
    visitor.page.get_by_role("combobox", name="Speed").select_option("0.25")
    visitor.settle()
    assert visitor.page.evaluate(FRAMES_ASKED_FOR) >= 9
    visitor.page.locator(".qm-watch").evaluate("watch => watch.style.translate = '0 200vh'")
    assert visitor.page.evaluate(FRAMES_ASKED_FOR) == 0


def test_an_overloaded_line_is_watched_as_it_grows(visitor, server):
    watch(visitor, server, qm.preset("startup", "paper").replace({"system.arrival_rate": 1.5}))
    visitor.click("button", "Long run")
    expect(visitor.page.get_by_role("region", name="Overloaded")).to_contain_text("grows for ever")
    assert shown(visitor, ".qm-line b")[0] > 10_000


def test_the_first_page_shows_every_way_in_without_scrolling(visitor, server):
    visitor.open(server.url)
    page = visitor.page
    expect(page.locator("h1")).to_have_text("queuemodels")
    for name in ("Your data: start", "Lessons: six", "How many servers", "Part replacement"):
        expect(page.get_by_role("link", name=name)).to_be_in_viewport(ratio=1)
    pictures = page.locator("img.qm-thumbnail")
    expect(pictures).to_have_count(len(MODELS))
    assert all(pictures.evaluate_all("all => all.map(picture => picture.naturalWidth)"))
    box = pictures.first.bounding_box()
    page.mouse.click(box["x"] + 20, box["y"] + 20)
    expect(page.locator("h1")).to_have_text("How many servers")


def test_a_lesson_is_completed_by_keyboard(visitor, server):
    page, keys = visitor.page, visitor.page.keyboard

    def tab_to(target):
        for _ in range(30):
            keys.press("Tab")
            if target.evaluate("target => target === document.activeElement"):
                return
        pytest.fail("Tab never reached it")

    visitor.open(f"{server.url}/lessons")
    tab_to(page.get_by_role("link", name="the furnace stay cold"))
    keys.press("Enter")
    first = page.get_by_role("radio").first
    first.wait_for()
    visitor.settle()
    expect(page.get_by_role("slider")).to_have_count(0)  # no peeking
    tab_to(first)
    keys.press("ArrowDown")
    keys.press("ArrowDown")
    tab_to(page.get_by_role("button", name="Commit"))
    keys.press("Enter")
    expect(page.locator(":focus")).to_contain_text("Not so. The model says: Twice as many.")
    reading = page.locator(".qm-experiment dd").first
    expect(reading).to_have_text("20 parts")
    keys.press("Tab")
    keys.press("End")
    expect(reading).to_have_text("40 parts")
    keys.press("Tab")
    with visitor.context.expect_page() as opened:
        keys.press("Enter")
    expect(opened.value.locator(".qm-answer")).to_contain_text("40 parts")


def test_a_teachers_own_lesson_keeps_its_text_as_text(visitor, server):
    text = lesson_files()["pooling"].read_text(encoding="utf-8")
    visitor.open(f"{server.url}/lessons")
    visitor.upload("mine.toml", text.replace("One pool", "<i>*Mine*</i>").encode())
    expect(visitor.page.locator(".qm-lesson h1")).to_contain_text("<i>*Mine*</i> of 20")
    visitor.upload("mine.toml", text.replace("answer =", "anser =").encode())
    expect(visitor.errors()).to_contain_text("Did you mean 'answer'")


def test_the_qr_code_on_a_dark_screen_opens_the_scenario(browser, server):
    scenario = FURNACE.replace({"costs.setup": 123})
    with Visitor(browser, color_scheme="dark") as visitor:
        visitor.open(server.link(scenario))
        visitor.click("button", "Share")
        expect(visitor.page.get_by_role("dialog")).to_contain_text("only on this computer")
        (code,) = zxingcpp.read_barcodes(Image.open(BytesIO(visitor.page.screenshot())))
    page, token = code.text.split("?s=")
    assert (page, from_token(token)) == (f"{server.url}/startup", scenario)


def test_check_leads_with_its_verdict(visitor, server):
    """With this seed, five of the first six 95% intervals miss."""
    visitor.open(server.link(qm.preset("staffing", "realistic")))
    visitor.click("tab", "Check")
    assert visitor.page.locator(".st-key-tab").inner_text().startswith("The simulation agrees")
    assert "no" not in visitor.page.get_by_role("cell").all_inner_texts()
