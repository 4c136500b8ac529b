import csv
import io
import json
import socket
import subprocess
import sys

import pytest

import queuemodels as qm
from queuemodels.cli import main
from queuemodels.fitting.samples import sample_file
from tests.cases import ROOT


@pytest.fixture
def file(tmp_path):
    qm.save(qm.preset("startup"), tmp_path / "oven.json")
    return str(tmp_path / "oven.json")


@pytest.fixture
def run(capsys):
    def call(*arguments):
        code = main(list(map(str, arguments)))
        return code, *capsys.readouterr()

    return call


def test_solve(run, file):
    code, out, err = run("solve", file, "--json")
    answer = json.loads(out)
    assert (code, err) == (0, "")
    assert list(answer) == ["policy", "cost", "cost_parts", "measures", "notes"]
    assert answer["policy"] == {"N": 9}
    assert answer["measures"]["reduced_cost"] == pytest.approx(85.1964, abs=5e-5)
    assert "when 9 jobs are waiting. That costs 102.89" in run("solve", file)[1]


def test_a_bad_entry_does_not_stop_a_list(run, tmp_path):
    entries = [
        qm.preset("age_replacement").to_dict(),
        {"version": 1},
        qm.preset("startup").to_dict(),
    ]
    (tmp_path / "list.json").write_text(json.dumps(entries))
    code, out, err = run("solve", tmp_path / "list.json", "--json")
    first, second, third = json.loads(out)
    assert (code, err.count("\n")) == (2, 1)
    assert first["optimality_gap"] <= 1e-6
    assert list(second) == ["error"]
    assert third["policy"] == {"N": 9}


def test_sweep(run, file):
    vary = ["--vary", "system.arrival_rate=0.3:1.2:2", "--vary", "policy.N=8:9:5"]
    rows = json.loads(run("sweep", file, *vary, "--json")[1])
    assert [row["policy.N"] for row in rows] == [8, 9, 8, 9]
    assert rows[1]["cost"] == pytest.approx(qm.solve(qm.load(file)).cost)
    assert rows[3] == {"system.arrival_rate": 1.2, "policy.N": 9, "cost": None, "policy": None}
    table = list(csv.DictReader(io.StringIO(run("sweep", file, *vary[:2])[1])))
    assert [row["policy.N"] for row in table] == ["9", ""]
    assert float(table[0]["cost"]) == rows[1]["cost"]


def test_simulate(run, file):
    answer = json.loads(run("simulate", file, "--seed", 3, "--precision", 0.002, "--json")[1])
    assert {"policy", "cost", "measures", "customers", "seconds"} <= answer.keys()
    assert answer["cost"] == vars(qm.simulate(qm.load(file), 3, 0.002).cost)
    assert list(answer["measures"]["mean_in_system"]) == ["mean", "low", "high"]
    assert "P99" in run("simulate", file)[1]


def test_fit(run, tmp_path):
    (tmp_path / "lives.csv").write_bytes(sample_file("lifetimes"))
    flags = ["--time", "age_days", "--event", "status", "--entry", "entry_days"]
    answer = json.loads(run("fit", tmp_path / "lives.csv", *flags, "--json")[1])
    scenario = qm.preset("age_replacement").replace(
        {"system.lifetime": answer["fits"][0]["distribution"]}
    )
    assert scenario.system["lifetime"].shape == pytest.approx(2.8, rel=0.15)
    assert f"{answer['rows_used']} rows used" in run("fit", tmp_path / "lives.csv", *flags)[1]


def test_report(run, file, tmp_path):
    assert run("report", file)[0] == 0
    assert "That costs 102.89" in (tmp_path / "oven.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve missing.json", "Cannot read 'missing.json'"),
        ("solv FILE", "invalid choice"),
        ("sweep FILE --vary costs.holding=5:1:3", "reversed"),
        ("sweep FILE --vary costs.holding=1:1:3", "empty"),
        ("sweep FILE --vary costs.holding=1:2:0", "empty"),
        ("sweep FILE --vary costs.holding=1:2", "KEY=LOW:HIGH:COUNT"),
        ("sweep FILE --vary costs.holdin=1:2:2", "Did you mean 'costs.holding'"),
        ("sweep FILE --vary costs.holding=nan:2:2", "costs.holding must be"),
        ("sweep FILE --vary costs.holding=1:2:10000000000000", "250×250"),
        ("sweep FILE --vary costs.holding=1:2:251 --vary costs.off=1:2:251", "250×250"),
        ("simulate FILE --precision 0", "precision must be"),
        ("simulate FILE --seed -1", "seed must be"),
        ("fit FILE", "--time"),
        ("report FILE -o FILE", "overwrite"),
        ("--port 0", "--port must be"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(run, file, arguments, message):
    code, out, err = run(*(word.replace("FILE", file) for word in arguments.split()))
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_port_in_use(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another --port" in run("--port", taken.getsockname()[1])[2]


def test_importing_loads_nothing_heavy():
    code = (
        "import sys, queuemodels; print(*{'streamlit', 'plotly', 'numba', 'pandas'} & "
        "set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b""
