"""Links, files, comparison, reports and published results."""

import re
from functools import partial

import numpy as np
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.scenario.files import to_json
from tests.browser.harness import Server, Visitor, launch, script

HOSTILE = "<img src=x> **b** [l](x.y) :smile: $x$"


def test_a_link_works_in_a_new_browser_on_a_restarted_server(browser, visitor):
    with Server() as first:
        visitor.open(f"{first.url}/working_breakdowns")
        visitor.choose("Start from", "Storage cluster")
        visitor.type("Arrival rate", 123.456789012)
        link, answer = visitor.page.url, visitor.answer.inner_text()
    expected = qm.preset("working_breakdowns", "realistic").replace(
        {"system.arrival_rate": 123.456789012}
    )
    assert answer == str(qm.solve(expected))
    with Server(port=first.port), Visitor(launch(browser.browser_type)) as other:
        other.open(link)
        expect(other.answer).to_have_text(answer)
        assert qm.load(other.download("Save")) == expected
        visitor.page.reload()
        expect(visitor.answer).to_have_text(answer)


def test_a_broken_link_or_file_says_so_and_keeps_the_inputs(visitor, server):
    link = server.link(qm.preset("startup", "realistic"))
    visitor.open(link[:-12])
    expect(visitor.errors()).to_contain_text("cut short or damaged")
    visitor.open(link)
    answer = visitor.answer.inner_text()
    visitor.click("button", "Open a file")
    visitor.upload("bad.json", b'{"version": 1, "modle": 2}')
    expect(visitor.errors()).to_contain_text("Did you mean 'model'")
    expect(visitor.answer).to_have_text(answer)
    other = qm.preset("age_replacement", "realistic")
    visitor.upload("good.json", to_json(other).encode("utf-16"))
    expect(visitor.answer).to_have_text(str(qm.solve(other)))


def test_a_scenario_too_large_for_a_link(visitor, server):
    sample = qm.Empirical(np.random.default_rng(0).random(5000))
    visitor.open(f"{server.url}/startup")
    visitor.click("button", "Open a file")
    visitor.upload(
        "long.json", to_json(qm.preset("startup").replace({"system.service": sample})).encode()
    )
    expect(visitor.page.get_by_text("too large for a link")).to_be_visible()
    visitor.page.reload()
    expect(visitor.errors()).to_contain_text("too large for a link")


def test_pins_survive_pages_and_stay_text(browser, visitor, server):
    first = qm.preset("startup").replace({"name": HOSTILE, "time_unit": HOSTILE})
    visitor.open(server.link(first))
    expect(visitor.answer).to_contain_text(HOSTILE)
    expect(visitor.page.locator(".qm-row").first).to_contain_text(HOSTILE)
    expect(visitor.chart(2).locator(".xtitle")).to_contain_text(HOSTILE)
    visitor.click("button", "Pin")
    visitor.type("Holding cost", 20)
    visitor.click("button", "Pin")
    for title in ("Batch", "Startup"):
        visitor.click("button", "Queues")
        visitor.click("link", title)
    expect(visitor.box("Holding cost")).to_have_value("20")
    visitor.click("link", "Compare")
    differing = visitor.page.locator("table").first
    expect(differing.locator("tbody tr")).to_have_count(1)
    expect(differing.locator("th").nth(1)).to_have_text(HOSTILE)
    expect(visitor.page.locator("img[src=x], a[href='x.y']")).to_have_count(0)
    saved = visitor.download("Save all")
    assert qm.load_all(saved) == [first, first.replace({"costs.holding": 20})]
    with Visitor(browser) as other:
        other.open(f"{server.url}/compare")
        expect(other.page.get_by_text("Nothing is pinned")).to_be_visible()
        other.click("button", "Add from a file")
        other.upload("pins.json", saved)
        assert other.chart().evaluate("p => p.data.length") == 4


def test_text_that_starts_like_a_list_stays_text(visitor, tmp_path):
    texts = ["1. a", "12. a", "2024) plan", "3.", "1.5 h", "- a", "+ a", "* a"]
    (tmp_path / "page.py").write_text(
        "import streamlit as st\n"
        "from queuemodels.ui.display import markdown_text\n"
        f"for text in {texts}:\n"
        "    st.error(markdown_text(text))\n"
    )
    with Server(partial(script, tmp_path / "page.py")) as plain:
        visitor.page.goto(plain.url)
        expect(visitor.errors()).to_have_text(texts)


def test_the_report_works_offline(browser, visitor, server, tmp_path):
    scenario = qm.preset("triadic_repair", "realistic").replace({"name": HOSTILE})
    visitor.open(server.link(scenario))
    (tmp_path / "report.html").write_bytes(visitor.download("Report"))
    with Visitor(browser, offline=True) as reader:
        reader.page.goto((tmp_path / "report.html").as_uri())
        expect(reader.page.locator("h1")).to_have_text(HOSTILE)
        expect(reader.page.locator(".answer")).to_have_text(str(qm.solve(scenario)))
        figures = reader.page.locator("figure")
        expect(figures.locator(".cartesianlayer")).to_have_count(figures.count())
        order = reader.page.locator("figcaption, table").all_inner_texts()
        surface = next(i for i, text in enumerate(order) if text.startswith("Cost above"))
        assert all(text.startswith("Cost against") for text in order[:surface])
        assert order[surface + 1].startswith("Sensitivity to")


def test_a_disputed_row_is_simulated_and_opened(visitor, server):
    visitor.open(f"{server.url}/published_results")
    visitor.choose("Paper", "Ke (2004)")
    expect(
        visitor.page.get_by_role("row", name=re.compile(r"59\.982 92\.910 .* Differs"))
    ).to_be_visible()
    visitor.click("button", "Simulate it")
    expect(visitor.page.get_by_text("59.982, is outside that interval")).to_be_visible()
    visitor.click("button", "Open on its model's page")
    expect(visitor.answer).to_contain_text("27 jobs are waiting. That costs 92.91")
