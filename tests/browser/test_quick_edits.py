"""Edits that arrive while the page is still working on earlier ones."""

import asyncio
import random
from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import expect

import queuemodels as qm
from tests.browser.client import connected
from tests.browser.harness import PATIENCE

START = qm.preset("startup")


def run(conversation):
    # Playwright keeps an event loop on the main thread.
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, asyncio.wait_for(conversation, 240)).result()


def test_no_edit_in_a_burst_is_lost(server):
    async def converse():
        rng, expected = random.Random(0), START
        async with connected(server.port, START) as client:
            for _ in range(30):
                for name in ("holding", "setup", "busy"):
                    value = round(START.costs[name] * rng.uniform(0.5, 1.5), 3)
                    expected = expected.replace({f"costs.{name}": value})
                    client.send("slide", f"costs.{name}", value)
                    await client.start_run()
                    await asyncio.sleep(rng.choice((0, 0.001, 0.003, 0.01)))
                async with asyncio.timeout(PATIENCE / 1000):
                    await client.read_answer()
                assert (client.scenario, client.faults) == (expected, [])

    run(converse())


def test_a_message_that_is_repeated_is_applied_once(server):
    async def converse():
        async with connected(server.port, START) as client:
            client.send("slide", "costs.holding", 7.5)
            await client.rerun()
            client.set("label-startup-currency", string_value="EUR")
            client.send("preset", "", "paper")
            await client.rerun()
            client.set("label-startup-name", string_value="Mine")
            await client.rerun()
            return client.scenario

    assert run(converse()) == START.replace({"name": "Mine"})


def test_an_edit_that_travels_with_a_request_for_frames_is_applied(server):
    async def converse():
        async with connected(server.port, START) as client:
            client.send("slide", "costs.holding", 7.5)
            await client.request_frames("costs.holding", [7.6], [])
            await asyncio.wait_for(client.read_answer(), PATIENCE / 1000)
            return client.scenario

    assert run(converse()) == START.replace({"costs.holding": 7.5})


def test_quick_edits_followed_by_save_lose_nothing(visitor, server):
    slow = qm.preset("triadic_repair").replace(
        {"system.machines": 150, "system.failure_probability": 0.002, "policy": {}}
    )
    visitor.open(server.link(slow))
    box = visitor.box("Downtime cost")
    box.fill("41")
    box.press("Enter")
    box.fill("42")
    assert qm.load(visitor.download("Save")) == slow.replace({"costs.holding": 42})
    visitor.open(server.link(START))
    visitor.box("Holding cost").fill("43")
    edited = START.replace({"costs.holding": 43})
    assert str(qm.solve(edited)) in visitor.download("Report").decode()
    assert visitor.scenario == edited


def test_an_edit_drops_a_long_job(visitor, server):
    visitor.open(server.link(qm.preset("working_breakdowns")))
    visitor.click("button", "Enlarge the surface")
    visitor.page.get_by_text("Re-optimise", exact=True).click()
    points = visitor.box("Points a side")
    expect(points).to_have_attribute("placeholder", "25")
    points.fill("250")  # most of an hour's work
    points.press("Enter")
    expect(visitor.page.get_by_text("Refining the surface")).to_be_visible()
    visitor.page.get_by_role("slider", name="Arrival rate").press("ArrowRight")
    moved = qm.preset("working_breakdowns").replace({"system.arrival_rate": 0.41})
    expect(visitor.answer).to_have_text(str(qm.solve(moved)))
    visitor.click("tab", "Theory")
    assert visitor.scenario == moved


def test_sliders_moved_without_a_pause_all_count(visitor, server):
    visitor.open(server.link(START))
    for label, presses in (("Arrival rate", 12), ("Holding cost", 8), ("Setup cost", 5)):
        slider = visitor.page.get_by_role("slider", name=label)
        for _ in range(presses):
            slider.press("ArrowRight")
    visitor.page.get_by_role("tab", name="Measures").click()
    changes = {"system.arrival_rate": 0.42, "costs.holding": 5.8, "costs.setup": 1100}
    expect(visitor.answer).to_have_text(str(qm.solve(START.replace(changes))))
    visitor.settle()
    assert visitor.scenario == START.replace(changes)


def test_a_click_that_leaves_a_box_pins_what_was_typed(visitor, server):
    visitor.open(server.link(START))
    visitor.box("Holding cost").fill("21")
    visitor.click("button", "Pin")
    visitor.click("link", "Compare")
    assert qm.load_all(visitor.download("Save")) == [START.replace({"costs.holding": 21})]
