"""A server that restarts, a session that expires, and messages that make no sense."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.scenario.files import to_json
from tests.browser.client import connected
from tests.browser.harness import Server, free_port
from tests.browser.test_quick_edits import run

pytestmark = pytest.mark.slow
PAPER = qm.preset("startup")
OWN = PAPER.replace({"name": "Mine", "costs.setup": 777})


def open_file(visitor, scenario):
    visitor.click("button", "Open a file")
    visitor.upload("mine.json", to_json(scenario).encode())
    visitor.page.keyboard.press("Escape")
    expect(visitor.answer).to_have_text(str(qm.solve(scenario)))


def pick_a_preset_then_open_a_file(visitor, server):
    visitor.open(f"{server.url}/startup")
    visitor.choose("Start from", PAPER.name)
    open_file(visitor, OWN)
    visitor.slider("Holding cost").hover()
    visitor.settle()


def await_reconnection(visitor):
    expect(visitor.page.locator(".qm-offline")).to_be_hidden()
    visitor.settle()


def assert_a_drag_gets_frames(visitor, scenario):
    visitor.grab("Holding cost")(0.8)
    value = float(visitor.slider("Holding cost").input_value())
    expect(visitor.answer).to_have_text(str(qm.solve(scenario.replace({"costs.holding": value}))))
    assert visitor.scenario == scenario, "nothing is let go yet"
    visitor.page.mouse.up()


def test_a_restart_replays_nothing_and_keeps_what_was_typed_meanwhile(visitor):
    port = free_port()
    with Server(port=port) as server:
        pick_a_preset_then_open_a_file(visitor, server)
    expect(visitor.page.locator(".qm-offline")).to_be_visible()
    with Server(port=port):
        await_reconnection(visitor)
        assert visitor.scenario == OWN
        visitor.click("tab", "Measures")
    expect(visitor.page.locator(".qm-offline")).to_be_visible()
    visitor.box("Setup cost").fill("555")
    visitor.box("Setup cost").press("Enter")
    with Server(port=port) as server:
        await_reconnection(visitor)
        typed = OWN.replace({"costs.setup": 555})
        expect(visitor.answer).to_have_text(str(qm.solve(typed)))
        assert visitor.scenario == typed
        expect(visitor.page.get_by_role("tab", selected=True).first).to_have_text("Measures")
        assert "Traceback" not in server.output()


def test_a_restart_keeps_a_scenario_too_large_for_a_link_and_a_bad_entry(visitor):
    times = np.random.default_rng(0).exponential(1, 4000).tolist()
    large, port = OWN.replace({"system.service": qm.Empirical(times)}), free_port()
    with Server(port=port) as server:
        visitor.open(f"{server.url}/startup")
        open_file(visitor, large)
        expect(visitor.page.get_by_text("too large for a link")).to_be_visible()
        visitor.type("Setup cost", "lots")
    expect(visitor.page.locator(".qm-offline")).to_be_visible()
    with Server(port=port):
        await_reconnection(visitor)
        expect(visitor.box("Setup cost")).to_have_value("lots")
        visitor.type("Setup cost", 777)
        assert qm.load(visitor.download("Save")) == large


@pytest.mark.parametrize("seconds_kept", [0, 120], ids=["expired", "kept"])
def test_a_lost_connection_loses_nothing(visitor, monkeypatch, seconds_kept):
    monkeypatch.setenv("STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL", str(seconds_kept))
    visitor.page.add_init_script(
        """window.WebSocket = class extends WebSocket {
          constructor(...given) { super(...given); window.socket = this; } }"""
    )
    sessions = set()

    def note_session(frame):
        sessions.update(re.findall(rb'"session": ?"(\w+)"', frame))

    visitor.page.on("websocket", lambda socket: socket.on("framereceived", note_session))
    with Server() as server:
        pick_a_preset_then_open_a_file(visitor, server)
        visitor.context.set_offline(True)
        visitor.page.evaluate("socket.close()")
        expect(visitor.page.locator(".qm-offline")).to_be_visible()
        visitor.box("Setup cost").fill("555")
        visitor.box("Setup cost").press("Enter")
        visitor.context.set_offline(False)
        await_reconnection(visitor)
        assert_a_drag_gets_frames(visitor, OWN.replace({"costs.setup": 555}))
        assert len(sessions) == (1 if seconds_kept else 2)
        assert "Traceback" not in server.output()


def test_a_malformed_message_changes_nothing(server):
    async def converse():
        async with connected(server.port, PAPER) as client:
            session = client.shown["session"]
            for outbox in (7, [{}], {"session": session, "messages": [None, {"id": "1"}]}):
                client.post(outbox)
                await client.rerun()
            client.send("slide", ["costs.holding"], {})
            await client.rerun()
            assert "could not be read" in client.shown["warning"]
            assert (client.scenario, client.faults) == (PAPER, [])
            client.send("slide", "costs.holding", 7)
            await client.rerun()
            assert client.scenario == PAPER.replace({"costs.holding": 7})

    run(converse())
