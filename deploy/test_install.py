"""A wheel and a git address, each installed outside the checkout, do all that the checkout does."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from playwright.sync_api import expect

import queuemodels as qm
from queuemodels.models import MODELS
from queuemodels.records.samples import sample_file
from queuemodels.scenario.files import opening_preset
from tests.browser.harness import Server, Visitor, chromium
from tests.cases import ROOT

NOTEBOOK = ROOT / "docs" / "records_to_decision.ipynb"


def call(*command, **options):
    done = subprocess.run(command, text=True, capture_output=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_of_the_checkout(folder):
    listed = call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return folder


def wheel(source):
    call(sys.executable, "-m", "build", "--no-isolation", source)
    return next((source / "dist").glob("*.whl"))


def git_address(source):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Test"]):
        call(*git, *step)
    return f"git+{source.as_uri()}"


class Installation:
    """A fresh environment that borrows this one's libraries, but not its queuemodels."""

    def __init__(self, folder, requirement):
        self.venv, self.desk = folder / "venv", folder / "desk"
        self.env = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "compiled")}
        self.env.pop("PYTHONPATH", None)
        self.python, self.command = self.venv / "bin/python", self.venv / "bin/queuemodels"
        call(sys.executable, "-m", "venv", "--clear", "--without-pip", self.venv)
        [packages] = self.venv.glob("lib/python*/site-packages")
        (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
        shutil.rmtree(self.desk, ignore_errors=True)
        self.desk.mkdir()
        flags = ["--no-deps", "--no-build-isolation", "--ignore-installed"]
        self.run(self.python, "-m", "pip", "install", *flags, requirement)

    def run(self, *command, **options):
        return call(*command, cwd=self.desk, env=self.env, **options)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Both go to one place in turn, so that the simulators are compiled only once."""
    return tmp_path_factory.mktemp("installed")


@pytest.fixture(scope="module", params=[wheel, git_address])
def installed(request, folder, tmp_path_factory):
    source = copy_of_the_checkout(tmp_path_factory.mktemp("source"))
    made = Installation(folder, request.param(source))
    shutil.rmtree(source)
    where = made.run(made.python, "-c", "import queuemodels; print(queuemodels.__file__)")
    assert Path(where).is_relative_to(made.venv)
    return made


def test_the_notebook(installed):
    shutil.copy(NOTEBOOK, installed.desk)
    installed.run(installed.python, "-c", "from nbclient.cli import main; main()", NOTEBOOK.name)
    assert qm.load(installed.desk / "seal.json").name in (installed.desk / "seal.html").read_text()


def test_every_command(installed):
    def run(line, piped=None):
        return installed.run(installed.command, *line.split(), input=piped)

    assert run("--version").split() == ["queuemodels", qm.__version__]
    example, cost = run("example startup"), qm.solve(opening_preset("startup")).cost
    assert json.loads(run("solve - --json", example))["cost"] == pytest.approx(cost)
    simulated = json.loads(run("simulate - --json", example))
    assert simulated["cost"]["mean"] == pytest.approx(cost, rel=0.03)
    assert len(run("sweep - --vary costs.holding=1:2:3", example).splitlines()) == 4
    assert run("report -", example).startswith("<!doctype html>")
    fitted = run("fit - --time age_days --event status --json", sample_file("lifetimes").decode())
    assert json.loads(fitted)["fits"]
    assert "staffing" in run("models")
    assert "costs.holding" in run("describe startup")
    tried = {"models", "describe", "example", "solve", "simulate", "sweep", "report", "fit"}
    assert set(re.findall(r"^    ([a-z]+) ", run("--help"), re.M)) == tried


def test_the_dashboard(installed):
    (installed.desk / "queue.py").write_text("raise SystemExit('The current folder was searched.')")
    server = Server(
        lambda port: [installed.command, "--headless", "--port", str(port)],
        cwd=installed.desk,
        env=installed.env,
    )
    with server, chromium() as browser, Visitor(browser) as visitor:
        for model in MODELS:
            visitor.open(f"{server.url}/{model}")
            expect(visitor.answer).to_contain_text(str(qm.solve(opening_preset(model)))[:25])
            visitor.chart()
        for page in ("", "your_data", "compare"):
            visitor.open(f"{server.url}/{page}")
        visitor.open(f"{server.url}/lessons?lesson=pooling")
        expect(visitor.page.get_by_role("radio")).to_have_count(3)
        assert "Traceback" not in server.output()
    (installed.desk / "queue.py").unlink()
