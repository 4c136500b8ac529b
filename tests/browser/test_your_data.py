"""From an uploaded file to a policy."""

import io
import os
import re
from http.client import HTTPConnection

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.models import MODELS
from queuemodels.records.samples import sample_file
from queuemodels.scenario.examples import from_example
from queuemodels.scenario.files import opening_preset
from tests.browser.harness import Server
from tests.records.test_files import FOLDER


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
    visitor.press("How sure is the answer?")
    visitor.choose("Resamples", "50")
    visitor.click("button", "Estimate the uncertainty")
    expect(visitor.page.get_by_text("least expected regret")).to_be_visible()
    expect(visitor.page.get_by_role("figure", name="How often each policy")).to_be_visible()


def test_several_files_feed_one_scenario_and_doubts_are_asked(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.click("button", "Event log")
    visitor.upload("repairs.csv", b"repair_hours;who\n1.250;a\n2.125;b\n;c\n")
    visitor.press("“.”: decimal point")
    expect(visitor.page.get_by_text("1 row left out").first).to_be_visible()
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
    staff = planned_staff(visitor)
    assert staff == [period.policy["servers"] for period in day]
    assert max(staff) > 5
    assert not re.search(r"per second|a second|0\.00\d", visitor.answer.inner_text())


def test_from_a_failure_log_to_a_crew(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.click("button", "Failure log")
    visitor.type("Or type the true time", "2023-01-01")
    visitor.type("Or type the true time", "2025-01-01")
    visitor.press("It is replaced, and as good as new")
    log = pd.read_csv(io.BytesIO(sample_file("failure_log")), skiprows=2)
    said = f"12 machines watched for 24 years in all: {len(log)} failures"
    expect(visitor.page.get_by_role("heading", name=said)).to_be_in_viewport()
    expect(visitor.page.get_by_role("button", name="Use in model")).to_be_in_viewport()
    assert_only_labels(visitor)
    visitor.click("button", "Use in model")
    crew = qm.load(visitor.download("Save")).in_time_unit("day")
    right = [12, len(log) / (12 * 731), 24 / log["repair_hours"][log["repair_hours"] > 0].mean()]
    assert (crew.model, "bus" in visitor.answer.inner_text()) == ("repair_crew", False)
    assert [crew.system[key] for key in ("machines", "failure_rate", "repair_rate")] == (
        pytest.approx(right)
    )
    assert {key.split(".")[0] for key in from_example(crew)} == {"costs"}
    expect(visitor.answer).to_contain_text(re.compile(rf"\b{qm.solve(crew).policy['repairers']}\b"))


def test_from_four_weeks_of_intervals_to_a_weeks_plan(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.upload("intervals.csv", sample_file("intervals"))
    said = re.compile(r"Monday to Friday, 08.+ to 18.+: 7\d\d calls a day; Saturday and Sunday")
    expect(visitor.page.get_by_role("heading", name=said)).to_be_in_viewport()
    assert visitor.page.get_by_test_id("stAlertContentWarning").all_inner_texts() == []
    visitor.click("button", "Use in model")
    desk, example = qm.load(visitor.download("Save")), opening_preset("staffing")
    assert (desk.time_unit, desk.words) == (example.time_unit, example.words)
    assert (desk.day["method"], len(desk.day["service_rates"])) == ("exact", 168)
    staff = np.reshape([period.policy["servers"] for period in qm.solve(desk).day], (7, 24))
    assert staff[0, 11] > 2 * staff[6, 11] > staff[0, 3] == 0
    assert planned_staff(visitor) == staff.ravel().tolist()


def planned_staff(visitor):
    plan = pd.read_csv(io.BytesIO(visitor.download("Download data")))
    return plan.filter(regex="^(Servers|Agents)").iloc[:, 0].tolist()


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


def unfold(visitor, title):
    visitor.page.get_by_text(title).first.click()
    visitor.settle()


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
    visitor.type("Or type the true time", "2025-06-30")
    unfold(visitor, "See the fit")
    expect(visitor.page.get_by_text("shape 2.17 (")).to_be_visible()
    visitor.click("button", "Remove", exact=True)
    upload_layout(visitor, "quantity.csv")
    unfold(visitor, "Change how")
    visitor.choose("Count", "none")
    expect(visitor.page.get_by_text("set “Count” to it").first).to_be_visible()
    assert_only_labels(visitor)


def test_a_plain_number_is_never_given_the_models_unit(visitor, server):
    visitor.open(f"{server.url}/your_data")
    upload_layout(visitor, "flag_named_category.csv")
    expect(visitor.page.get_by_role("button", name="Use in model")).to_have_count(0)
    visitor.press("Weeks")
    visitor.click("button", "Use in model")
    life = qm.load(visitor.download("Save")).in_time_unit("week").system["lifetime"]
    assert life.mean == pytest.approx(850, rel=0.1)


def test_the_encoding_and_the_header_row_can_be_set(visitor, server):
    visitor.open(f"{server.url}/your_data")
    visitor.upload("a.csv", "Doba čekání,1\n5,7\n6,8\n9,9\n".encode("cp1250"))
    unfold(visitor, "Change how")
    visitor.choose("Text encoding", "Central European")
    visitor.type("Header row", 1)
    expect(visitor.page.get_by_role("columnheader", name="Doba čekání").first).to_be_visible()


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
