import csv
import io
import json
import os
import re
import socket
import subprocess
import sys

import pytest

import queuemodels as qm
from queuemodels.cli import main
from queuemodels.records.samples import sample_file
from queuemodels.scenario import presets
from queuemodels.scenario.files import opening_preset
from tests.cases import KEYS, ROOT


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
    assert list(answer)[:5] == ["policy", "cost", "cost_parts", "measures", "notes"]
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


@pytest.mark.parametrize("ends", ["6 min:12 min", "0:06:00:0:12:00", "0.1:1/5"])
def test_vary_takes_quantities(run, tmp_path, ends):
    qm.save(opening_preset("startup"), tmp_path / "furnace.json")
    out = run(
        "sweep", tmp_path / "furnace.json", "--vary", f"system.repair.mean={ends}:2", "--json"
    )[1]
    assert [row["system.repair.mean"] for row in json.loads(out)] == [0.1, 0.2]


def test_vary_takes_a_list(run, tmp_path):
    qm.save(opening_preset("startup"), tmp_path / "furnace.json")
    vary = ["--vary", "system.repair.mean=2, 30 min,0:06:00", "--vary", "policy.N=7"]
    rows = json.loads(run("sweep", tmp_path / "furnace.json", *vary, "--json")[1])
    assert [(row["system.repair.mean"], row["policy.N"]) for row in rows] == [
        (2, 7),
        (0.5, 7),
        (0.1, 7),
    ]


def test_solve_leads_with_what_matters(run, tmp_path):
    qm.save(opening_preset("staffing"), tmp_path / "calls.json")
    brief, full = (run("solve", tmp_path / "calls.json", *more)[1] for more in ([], ["--full"]))
    assert re.search(r"Mean wait +6 seconds", brief)
    assert re.search(r"mean_wait +Mean wait +0\.09975\d{3} +minutes", full)
    assert "mean_in_system" in full
    assert "in system" not in brief


@pytest.mark.parametrize("model", KEYS)
def test_models_and_describe(run, model):
    assert model in [row["model"] for row in json.loads(run("models", "--json")[1])]
    assert re.search(rf"^{model} .*\?", run("models")[1], re.M)
    keys = [row["key"] for row in json.loads(run("describe", model, "--json")[1])]
    assert keys == list(qm.describe(model).index)
    assert all(key in run("describe", model)[1] for key in (keys[0], keys[-1]))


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
        ("example startp", "Did you mean 'startup'"),
        ("example startup papr", "Did you mean 'paper'"),
        ("--port 0", "--port must be"),
    ],
)
def test_bad_input_is_one_line_and_exit_2(run, file, arguments, message):
    code, out, err = run(*(word.replace("FILE", file) for word in arguments.split()))
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def command(*arguments, folder=ROOT, **env):
    env = {**os.environ, "PYTHONPATH": str(ROOT), **env}
    line = [sys.executable, "-m", "queuemodels", *map(str, arguments)]
    return subprocess.run(line, cwd=folder, env=env, capture_output=True)


@pytest.mark.parametrize("model", KEYS)
def test_every_example_goes_through_every_command(run, model, tmp_path):
    path = tmp_path / "example.json"
    assert qm.load(run("example", model)[1].encode()) == opening_preset(model)
    for name, scenario in presets(model).items():
        path.write_text(run("example", model, name)[1])
        assert qm.load(path) == scenario
        best, solved = qm.solve(scenario), run("solve", path)[1]
        assert all(str(x) in solved for x in (best, *(x.label for x in best.alternatives)))
        vary = f"--vary=costs.{next(iter(scenario.costs))}=1:2:2"
        for flags in (["simulate", "--precision=0.2"], ["sweep", vary], ["sweep", vary, "--json"]):
            code, out, err = run(*flags, path)
            assert (code, err) == (0, "")
            assert not {"nan", "inf", "None"} & {*out.replace(",", " ").split()}


def test_simulate_puts_exact_percentiles_beside_simulated_ones(run, file):
    [line] = [line for line in run("simulate", file)[1].splitlines() if line.startswith("P95")]
    exact, simulated = map(float, line.split()[1:])
    assert exact == pytest.approx(qm.solve(qm.load(file)).measure("wait_p95"), rel=1e-6)
    assert simulated == pytest.approx(exact, rel=0.05)


def test_simulate_gives_the_cost_in_the_sentences_unit(run, tmp_path):
    qm.save(qm.preset("staffing").in_time_unit("second"), path := tmp_path / "calls.json")
    sentence, *lines = run("simulate", path, "--precision=0.1")[1].splitlines()
    cost, wait = (next(x for x in lines if x.startswith(row)) for row in ("Cost", "Mean wait"))
    said = float(re.search(r"costs ([\d.]+) EUR an hour", sentence)[1])
    assert float(cost.removeprefix("Cost (EUR per hour)").split()[0]) == pytest.approx(said, abs=1)
    assert wait.startswith("Mean wait (seconds)")


def test_a_plan_shows_its_progress_on_a_terminal_only(run, tmp_path, monkeypatch):
    qm.save(qm.preset("staffing", "day"), path := tmp_path / "day.json")
    _, piped, quiet = run("solve", path)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _, out, err = run("solve", path)
    assert (out, quiet) == (piped, "")
    assert len(set(re.findall(r"Solving: (\d+)%", err))) > 1
    assert err.split("\r")[-2].isspace()


def test_a_days_plan_and_its_check(run, tmp_path):
    qm.save(scenario := qm.preset("staffing", "day"), path := tmp_path / "day.json")
    plan = qm.solve(scenario).day_frame()
    assert plan["Servers"].tolist() == [p.policy["servers"] for p in qm.solve(scenario).day]
    for flags, column in ((["solve"], 2), (["simulate", "--precision=0.1"], 1)):
        lines = run(*flags, path)[1].strip().splitlines()[-len(plan) :]
        assert [int(line.split()[column]) for line in lines] == plan["Servers"].tolist()


def test_sweep_over_a_key_that_the_file_lacks_and_a_measure_without_a_value(run, file):
    flags = ["--vary", "costs.idle=0:500:2", "--measure", "mean_off_period", "--measure=mean_cycle"]
    always_on, switched = json.loads(run("sweep", file, *flags, "--json")[1])
    assert (always_on["policy"], always_on["mean_cycle"]) == ({"N": 0}, None)
    assert switched["mean_off_period"] == pytest.approx(9 / 0.3)
    assert run("sweep", file, *flags)[1].splitlines()[1].endswith(",")


def test_control_characters_do_not_reach_the_terminal(run, tmp_path):
    clear, path = "\x1b[2J\x9b2J\x07", tmp_path / "file"
    path.write_text(f"a{clear},b\n" + f"1,{clear}\n2,x\n" * 9, encoding="utf-8")
    outputs = [run("fit", path, "--time", column) for column in ("b", "c", f"a{clear}")]
    qm.save(qm.preset("startup").replace({"name": clear, "currency": clear}), path)
    outputs += [run("solve", path), run("solve", path, clear), run("report", path, "-o", "-")]
    assert [code for code, _, _ in outputs] == [2, 2, 0, 0, 2, 0]
    assert not {*"\x1b\x9b\x07"} & {*"".join(out + err for _, out, err in outputs)}


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "ascii"])
def test_a_windows_code_page_spells_greek_letters(code_page, tmp_path):
    qm.save(qm.preset("working_breakdowns"), tmp_path / "s.json")
    out = command("solve", tmp_path / "s.json", PYTHONIOENCODING=code_page).stdout
    assert b" mu1 " in out
    assert b"?" not in out


def test_a_dash_is_standard_input(run, monkeypatch):
    for name, expected in [("solve", "That costs 102.89"), ("report", "<!doctype html>")]:
        piped = io.BytesIO(run("example", "startup", "paper")[1].encode())
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
        assert expected in run(name, "-")[1]


def test_version_even_beside_a_file_named_like_one_of_pythons(tmp_path):
    for name in ("queue", "random", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('ran')")
    done = command("--version", folder=tmp_path)
    assert (done.stdout.decode().split(), done.stderr) == (["queuemodels", qm.__version__], b"")


def test_a_port_in_use(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another --port" in run("--port", taken.getsockname()[1])[2]


def test_importing_loads_nothing_heavy():
    code = (
        "import sys, queuemodels; print(*{'streamlit', 'plotly', 'numba', 'pandas'} & "
        "set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b""


@pytest.mark.parametrize(
    ("module", "slow"),
    [
        ("queuemodels.cli", {"numpy"}),
        ("queuemodels.ui.model_page", {"scipy.optimize", "scipy.interpolate", "numba", "pandas"}),
    ],
)
def test_the_first_page_does_not_wait_for_imports_that_it_does_not_need(module, slow):
    code = f"import sys, {module}; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert module in imported
    assert not slow & set(imported)
