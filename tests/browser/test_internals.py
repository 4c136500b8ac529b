"""What the dashboard assumes of Streamlit and Plotly beyond their promises.

That uploads stay in memory is tested in test_your_data.py, and that a newer message ends a run in
test_quick_edits.py.
"""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from streamlit import net_util
from streamlit.web.server import server_util

import queuemodels as qm
from queuemodels import server as launcher
from queuemodels.ui import internals

PAPER = qm.preset("startup")


def test_back_and_forward_bring_their_scenarios(visitor, server):
    visitor.open(server.link(PAPER))
    visitor.type("Holding cost", 20)
    visitor.type("Holding cost", 30)
    for step, cost in (
        (visitor.page.go_back, 20),
        (visitor.page.go_back, 5),
        (visitor.page.go_forward, 20),
    ):
        step()
        expect(visitor.box("Holding cost")).to_have_value(str(cost))
        visitor.settle()
        assert visitor.scenario == PAPER.replace({"costs.holding": cost})
    assert qm.load(visitor.download("Save")) == visitor.scenario


def test_a_foreign_origin_is_judged_by_the_functions_that_are_replaced(monkeypatch):
    asked = []
    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, getattr(net_util, name))
    monkeypatch.setattr(launcher, "_no_address", lambda: asked.append(True))
    launcher.keep_offline()
    assert not server_util.is_url_from_allowed_origins("http://elsewhere.invalid")
    assert len(asked) == 2


def test_scripts_are_served_from_our_folders(visitor, server):
    served = []
    visitor.page.on("response", lambda reply: reply.ok and served.append(reply.url))
    visitor.open(server.link(PAPER))
    names = {url.rsplit("/", 1)[1] for url in served if "/component/" in url}
    assert {"explorer.js", "store.js", "plotly.min.js"} <= names


def test_every_element_that_the_style_sheet_names_exists(visitor, server):
    sheet = Path(internals.__file__).with_suffix(".css").read_text()
    rules = re.sub(r"/\*.*?\*/", "", sheet)
    missing = set(re.findall(r'\[data-testid="\w+"\]|\.[a-z][\w-]+', rules))
    missing.remove('[data-testid="stStatusWidget"]')  # test_reconnecting.py makes it show
    visitor.open(server.link(PAPER))
    for role, name in (("tab", "Explore"), ("tab", "Theory"), ("button", "Queues")):
        visitor.click(role, name)
        missing = {selector for selector in missing if not visitor.page.locator(selector).count()}
    visitor.open(server.link(qm.preset("staffing", "day")))
    assert {selector for selector in missing if not visitor.page.locator(selector).count()} == set()


def internals_address(visitor):
    (address,) = visitor.page.evaluate(
        "performance.getEntriesByType('resource').map(entry => entry.name)"
        ".filter(name => name.endsWith('/internals.js'))"
    )
    return address


def test_plotly_moves_a_trace_alone_and_maps_the_pointer(visitor, server):
    visitor.open(server.link(PAPER))
    found = visitor.chart().evaluate(
        """async (plot, address) => {
          const {moveTraces, pointerOnPlot} = await import(address);
          let redraws = 0;
          plot.on("plotly_afterplot", () => redraws++);
          const index = plot.data.findIndex(trace => trace.meta == "optimum");
          moveTraces(plot, [{x: [15], text: ["moved"]}], [index]);
          const label = [...plot.querySelectorAll("text")].find(t => t.textContent == "moved");
          const box = label.getBoundingClientRect();
          const under = pointerOnPlot(plot, {clientX: box.x + box.width / 2, clientY: box.y});
          return [redraws, under.isInside, under.x];
        }""",
        internals_address(visitor),
    )
    assert found == [0, True, pytest.approx(15, abs=0.2)]


def test_moved_traces_look_as_if_plotly_had_drawn_them_whole(visitor, server):
    visitor.open(f"{server.url}/startup")
    move = visitor.grab("Arrival rate")
    for share in (0.27, 0.46, 0.48):  # the winner changes, and with it the labels
        move(share)
        visitor.settle()
    pairs = visitor.page.locator(".qm-chart").evaluate_all(
        """plots => Promise.all(plots.map(async plot => {
          const parts = () => [...plot.querySelectorAll(".js-fill, .lines, .point, .textpoint")];
          const isSeen = part => part.querySelector(".js-line")?.style.strokeWidth != "0px";
          const look = () => parts().filter(isSeen).map(part => {
            const {x, y, width, height} = part.getBoundingClientRect();
            return [part.textContent, [x, y, width, height]];
          }).filter(([, [, , width, height]]) => width > 0 && height > 0 && height < 1000);
          const moved = look();
          await Plotly.newPlot(plot, plot.data, plot.layout);
          return [moved, look()];
        }))"""
    )
    assert len(pairs) == 3
    for moved, whole in pairs:
        assert len(moved) > 3
        assert moved == [[text, pytest.approx(box, abs=0.6)] for text, box in whole]
