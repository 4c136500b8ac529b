"""From an uploaded file to a policy."""

import os

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.fitting.samples import sample_file
from tests.browser.harness import Server


def test_from_an_upload_to_a_policy_and_its_uncertainty(visitor, server):
    data = sample_file("lifetimes").decode().replace(",", ";").replace(".", ",").encode("utf-16")
    visitor.open(f"{server.url}/your_data")
    visitor.upload("pumps.csv", data)
    visitor.click("button", "Use in model")
    fit = qm.fit(sample_file("lifetimes"), "age_days", "status", "entry_days", unit="day")
    expected = qm.solve(qm.apply_fits(qm.preset("age_replacement"), {"lifetime": fit}))
    expect(visitor.answer).to_have_text(str(expected))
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
