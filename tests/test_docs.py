"""The manual's examples run, its links lead somewhere, and it names every public thing."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import queuemodels as qm
from queuemodels.cli import main
from queuemodels.cli.arguments import build_parser
from queuemodels.models import MODELS
from queuemodels.models.framework.measures import Measure
from queuemodels.records.samples import sample_file
from tests.cases import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def read(*names):
    return "\n".join((DOCS / name).read_text(encoding="utf-8") for name in names)


@pytest.fixture
def workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lifetimes.csv").write_bytes(sample_file("lifetimes"))
    (tmp_path / "scenario.json").write_text(
        re.search(r"```json\n(.*?)```", read("scenarios.md"), re.S)[1]
    )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in read(page)], ids=lambda page: page.stem
)
def test_python_examples(page, workspace):
    result = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (result.failed, result.attempted > 0) == (0, True)


@pytest.mark.parametrize("line", re.findall(r"^\$ queuemodels (.*)", read("commands.md"), re.M))
def test_command_examples(line, workspace):
    assert main(shlex.split(line)) == 0


def test_the_notebook_has_its_printed_results_and_is_small():
    text = read("records_to_decision.ipynb")
    assert "Replace the part at an age of" in text
    assert len(text) < 60_000


def test_links():
    for page in PAGES:
        for target, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", read(page)):
            assert (page.parent / target).exists(), (page.name, target)
            if heading:
                assert f"# {heading.replace('-', ' ')}\n" in read(page.parent / target).lower()


@pytest.mark.parametrize("key", MODELS)
def test_every_key_of_a_model_is_explained(key):
    model = MODELS[key]
    text = read(f"models/{key}.md", "scenarios.md")
    if "(startup.md#measures)" in text:
        text += read("models/startup.md")
    declared = type(model)
    names = [item.key for item in (*declared.system, *declared.costs, *declared.decisions)]
    assert [
        name for name in [*names, *model.state.declared(Measure)] if f"`{name}`" not in text
    ] == []


def test_every_flag_and_public_name_is_explained():
    parser, text = build_parser(), read("commands.md", "your-data.md")
    helps = [parser.format_help(), *(p.format_help() for p in parser._actions[-1].choices.values())]
    names = {*re.findall(r"  (--[a-z-]+)", " ".join(helps)), *qm.__all__}
    assert [name for name in names if f"`{name}" not in text] == []


@pytest.mark.slow
def test_the_guides_model_passes_every_test_that_is_run_for_each_model(tmp_path):
    for folder in ("queuemodels", "pages", "tests", ".streamlit"):
        shutil.copytree(
            ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for name in ("app.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    files = re.findall(
        r"^`(\S+/speed\.\w+)`.*?```\w+\n(.*?)```", read("architecture.md"), re.S | re.M
    )
    assert len(files) == 4
    for name, text in files:
        (tmp_path / name).write_text(text, encoding="utf-8")

    def python(*arguments):
        env = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=env, text=True, capture_output=True
        )

    answer = python("-c", "import queuemodels as qm; print(qm.solve(qm.preset('speed')))")
    expected = "Serve 10 an hour. That costs 16.00 EUR an hour. Anything from 9.1 to 11 an hour"
    assert answer.stdout == f"{expected} is within 1%.\n", answer.stderr
    skipped = ["--ignore=tests/browser", "--ignore=tests/test_docs.py"]
    tested = python("-m", "pytest", "-q", "--model=speed", *skipped)
    assert tested.returncode == 0, tested.stdout
    assert int(re.search(r"(\d+) passed", tested.stdout)[1]) > 35
