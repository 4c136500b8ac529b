"""Files past a limit are refused before they are unpacked or parsed."""

import io
import json

import pytest

import queuemodels as qm


def test_too_many_scenarios():
    one = json.dumps(qm.preset("startup").to_dict())
    with pytest.raises(qm.InputError, match="over 10,000 scenarios"):
        qm.load_all(f"[{','.join([one] * 10_001)}]".encode())
    with pytest.raises(qm.InputError, match="objects and lists"):
        qm.load_all(b"[" + b"{}," * 2_000_000 + b"{}]")


def test_a_dash_is_standard_input(monkeypatch):
    scenario = qm.preset("startup")
    piped = io.TextIOWrapper(io.BytesIO(json.dumps(scenario.to_dict()).encode("utf-16")))
    monkeypatch.setattr("sys.stdin", piped)
    assert qm.load("-") == scenario
