import json
from html import escape

import pytest

import queuemodels as qm
from queuemodels.cli import main
from queuemodels.scenario.core import parameters
from queuemodels.scenario.files import opening_preset
from tests.cases import KEYS

pytestmark = pytest.mark.parametrize("model", KEYS)


@pytest.fixture
def run(model, tmp_path, capsys):
    """Run a command on the model's opening example, and return what it prints."""
    qm.save(opening_preset(model), tmp_path / "example.json")

    def call(command, *flags):
        code = main([command, str(tmp_path / "example.json"), *flags])
        out, err = capsys.readouterr()
        assert (code, err) == (0, "")
        return json.loads(out) if "--json" in flags else out

    return call


def test_solve(model, run):
    found = qm.solve(opening_preset(model))
    assert run("solve", "--json") == found.to_dict()
    assert str(found) in run("solve")


def test_sweep(model, run):
    scenario = opening_preset(model)
    price = next(p for p in parameters(scenario).values() if p.key.startswith("costs.") and p.value)
    vary = "--vary", f"{price.key}={price.value}:{2 * price.value}:3"
    costs = [row["cost"] for row in run("sweep", *vary, "--json")]
    assert costs[0] == pytest.approx(qm.solve(scenario).cost)
    assert costs == sorted(costs)
    assert len(run("sweep", *vary).splitlines()) == 4


def test_simulate(model, run):
    cost = run("simulate", "--json")["cost"]
    assert cost["mean"] == pytest.approx(qm.solve(opening_preset(model)).cost, rel=0.025)
    assert "simulated" in run("simulate")


def test_report(model, run):
    page = run("report", "--output", "-")
    assert escape(str(qm.solve(opening_preset(model)))) in page
    assert "Sensitivity" in page
