"""The compiled simulators' cache, and life without Numba."""

import os
import shutil
import subprocess
import sys

import pytest

import queuemodels as qm
from queuemodels.models import MODELS
from tests.cases import ROOT

HEADER = "from queuemodels.simulation.framework.compiling import compiled\n"


def python(code, folder):
    env = {**os.environ, "PYTHONPATH": str(folder), "NUMBA_DEBUG_CACHE": "1"}
    env.pop("NUMBA_CACHE_DIR", None)
    done = subprocess.run(
        [sys.executable, "-B", "-c", code], cwd=folder, env=env, text=True, capture_output=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_a_changed_helper_is_compiled_into_its_callers_again(tmp_path):
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "queuemodels", tmp_path / "queuemodels", ignore=ignore)
    folder = tmp_path / "queuemodels" / "simulation"
    helper = folder / "framework" / "helper.py"
    helper.write_text(f"{HEADER}@compiled\ndef step(): return 1\n")
    (folder / "caller.py").write_text(
        f"{HEADER}from .framework.helper import step\n@compiled\ndef loop(): return 10 * step()\n"
    )
    code = "from queuemodels.simulation.caller import loop; print(loop())"
    assert python(code, tmp_path).endswith("10\n")
    assert "data saved" not in python(code, tmp_path)
    helper.write_text(helper.read_text().replace("return 1", "return 2"))
    assert python(code, tmp_path).endswith("20\n")
    assert len(list(folder.rglob("caller*.nbc"))) == 1


@pytest.mark.slow
def test_after_a_start_in_the_background_no_simulator_has_anything_to_compile():
    code = """
import contextlib, threading
import queuemodels as qm
from queuemodels.models import MODELS
from queuemodels.scenario import presets
from queuemodels.simulation.framework import precompile
precompile.start(), precompile.start()
for thread in threading.enumerate():
    if thread.name == "precompile":
        thread.join()
print("ready", flush=True)
for model in MODELS:
    for scenario in presets(model).values():
        with contextlib.suppress(qm.InputError):  # too short a run has still been compiled
            qm.simulate(scenario, precision=0.5, max_seconds=0.05)
"""
    after = python(code, ROOT).partition("ready\n")[2]
    assert "data loaded" in after
    assert "data saved" not in after
    again = "from queuemodels.simulation.framework import precompile as p; import sys; p.start()"
    busy = "; print(p.threading.active_count(), 'numba' in sys.modules)"
    assert python(again + busy, ROOT) == "1 False\n"


@pytest.mark.parametrize("model", MODELS)
def test_everything_but_simulation_works_without_numba(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    for name, module in list(sys.modules.items()):
        if name.startswith("queuemodels.simulation.") and hasattr(module, "compiled"):
            monkeypatch.delitem(sys.modules, name)
    assert "<html" in qm.report(qm.solve(qm.preset(model)))
    with pytest.raises(qm.InputError, match="Simulation needs Numba"):
        qm.simulate(qm.preset(model))
