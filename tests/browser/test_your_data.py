"""From an uploaded file to a policy."""

import io
import os
import re
from http.client import HTTPConnection

import pandas as pd
import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.models import MODELS
from queuemodels.records.samples import sample_file
from queuemodels.scenario.files import opening_preset
from tests.browser.harness import Server
from tests.records.test_layouts import FOLDER


def test_from_lifetimes_to_a_replacement_age_and_its_uncertainty(visitor, server):
    data = sample_file("lifetimes").decode().replace(",", ";").replace(".", ",").encode("utf-16")
    visitor.open(f"{server.url}/your_data")
    visitor.upload("pumps.csv", data)
    visitor.click("button", "Use in model")
    assert "/part_replacement" in visitor.page.url
    fit = qm.fit(sample_file("lifetimes"), "age_days", "status", "entry_days", unit="day")
    part = qm.apply_fits(opening_preset("part_replacement"), {"lifetime": fit}, convert=True)
    assert 30 < qm.solve(part).policy["age"] < 200
    expect(visitor.answer).to_have_text(str(qm.solve(part)))
    visitor.click("link", "Your data")
    visitor.choose("Resamples", "50")
    visitor.click("button", "Estimate the uncertainty")
    expect(visitor.page.get_by_text("least expected regret")).to_be_visible()
    expect(visitor.page.get_by_role("figure", name="How often each policy")).to_be_visible()


def test_several_files_feed_one_scenario_and_doubts_are_asked(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.click("button", "Event log")
    visitor.upload("repairs.csv", b"repair_hours;who\n1.250;a\n2.125;b\n;c\n")
    visitor.press("“.”: decimal point")
    expect(visitor.page.get_by_text("1 row left out")).to_be_visible()
    visitor.click("button", "Use in model")
    system = qm.load(visitor.download("Save")).system
    assert (system["arrival_rate"], system["service"].mean) == pytest.approx((18, 0.025), rel=0.06)
    assert system["repair"].mean == pytest.approx(1.6875, rel=0.02)


def test_from_a_call_log_to_a_days_plan(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.upload("calls.csv", sample_file("call_log"))
    expect(visitor.page.get_by_text("Mean patience")).to_be_visible()
    assert_only_labels(visitor)
    visitor.click("button", "Use in model")
    fits = dict.fromkeys(["arrivals", "service", "patience"], qm.fit(sample_file("call_log")))
    day = qm.solve(qm.apply_fits(opening_preset("staffing"), fits, convert=True)).day
    plan = pd.read_csv(io.BytesIO(visitor.download("Download data")))
    assert plan["Servers"].tolist() == [period.policy["servers"] for period in day]
    assert plan["Servers"].max() > 5


def test_too_much_for_one_server_offers_several(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.click("button", "Call log")
    visitor.choose(re.compile(r"\bModel\b"), MODELS["startup"].guide.title)
    assert_only_labels(visitor)
    visitor.click("button", re.compile("servers"))
    assert "/staffing" in visitor.page.url


def assert_only_labels(visitor):
    text = visitor.page.get_by_test_id("stMain").inner_text()
    assert re.findall(r"--[a-z]+|`|\b(?:system|costs)\.\w+", text) == []
    assert visitor.errors().all_inner_texts() == []


def upload_layout(visitor, name):
    visitor.upload(name, (FOLDER / name).read_bytes())
    assert_only_labels(visitor)


def test_questions_are_not_errors(visitor, server):
    visitor.open(f"{server.url}/your_data")
    upload_layout(visitor, "two_failure_modes.csv")
    visitor.press("seal (11 rows)")
    visitor.press("bearing (12 rows)")
    visitor.click("button", "Use the ticked values")
    expect(visitor.page.get_by_text("60 units: 23 failed, 37 still running.")).to_be_visible()
    visitor.click("button", "Remove", exact=True)
    upload_layout(visitor, "install_and_failure_dates.csv")
    visitor.type("Records taken on", "2025-06-30")
    expect(visitor.page.get_by_text("shape 2.17 (")).to_be_visible()
    visitor.click("button", "Remove", exact=True)
    upload_layout(visitor, "quantity.csv")
    visitor.choose("Count", "none")
    expect(visitor.page.get_by_text("set “Count” to it")).to_be_visible()
    assert_only_labels(visitor)


def test_the_encoding_and_the_header_row_can_be_set(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.upload("a.csv", "Doba čekání,1\n5,7\n6,8\n9,9\n".encode("cp1250"))
    visitor.page.get_by_text("Set the encoding or the header row").click()
    visitor.choose("Text encoding", "Central European")
    visitor.type("Header row", 1)
    expect(visitor.page.get_by_role("columnheader", name="Doba čekání")).to_be_visible()


def uploaded_bytes(server):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.request("GET", "/_stcore/metrics?families=cache_memory_bytes")
    metrics = connection.getresponse().read().decode()
    connection.close()
    assert "cache_memory_bytes" in metrics
    return sum(map(int, re.findall(r"UploadedFileManager.*} (\d+)", metrics)))


def test_the_server_keeps_no_copy_of_a_removed_upload(visitor, server):
    visitor.open(f"{server.url}/your_data")
    upload_layout(visitor, "quantity.csv")
    visitor.click("button", "Remove", exact=True)
    assert uploaded_bytes(server) == 0


def test_a_large_upload_never_reaches_the_disk(visitor, tmp_path):
    # Every temporary file is announced to Python's audit hooks, however briefly it exists.
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "def watch(event, args):\n"
        "    if event == 'open' and args[2] & os.O_RDWR and 'pycache' not in str(args[0]):\n"
        "        print('WROTE', args[0], flush=True)\n"
        "sys.addaudithook(watch)\n"
        "print('WATCHING', flush=True)\n"
    )
    with Server(env={**os.environ, "PYTHONPATH": str(tmp_path)}) as watched:
        visitor.open(f"{watched.url}/your_data")
        before = watched.output()
        visitor.upload("long.csv", b"minutes\n" + b"1.25\n2.5\n4\n" * 200_000)
        expect(visitor.page.get_by_text("600,000 rows used")).to_be_visible()
        assert "WATCHING" in before
        assert watched.output().count("WROTE") == before.count("WROTE")
