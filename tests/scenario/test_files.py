"""Files and links, and the frozen examples that every release must open."""

import base64
import json
import zlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import to_json
from queuemodels.scenario.links import from_token, to_token
from tests.cases import DATA, KEYS, random_scenario, seeds, with_random_options

FROZEN = [
    example
    for path in sorted(DATA.glob("version_1*.json"))
    for example in json.loads(path.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("model", KEYS)
@given(
    seed=seeds, name=st.text(max_size=200), unit=st.text(max_size=40), bound=st.floats(1e-9, 1e9)
)
def test_round_trips_are_exact(model, seed, name, unit, bound):
    scenario = with_random_options(random_scenario(model, seed), seed)
    limited = model_of(scenario).measure_keys(scenario.system, {})[:6]
    limits = {key: {"max": bound} for key in limited}
    scenario = scenario.replace({"name": name, "time_unit": unit, "limits": limits})
    assert from_token(to_token(scenario)) == scenario
    assert qm.load(to_json(scenario).encode()) == scenario


@pytest.mark.parametrize("example", FROZEN, ids=range(len(FROZEN)))
def test_version_1_opens_whole(example):
    for scenario in qm.load(json.dumps(example["file"]).encode()), from_token(example["link"]):
        assert scenario.to_dict() == example["file"]
        assert qm.solve(scenario).cost == pytest.approx(example["cost"], rel=1e-7)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_json_as_windows_editors_save_it(encoding):
    scenario = qm.preset("startup").replace({"name": "Öfen für Lötpaste", "currency": "€"})
    assert qm.load(to_json(scenario).replace("\n", "\r\n").encode(encoding)) == scenario


def test_a_list_round_trips(tmp_path):
    scenarios = [qm.preset(key) for key in KEYS]
    qm.save(scenarios, tmp_path / "all.json")
    assert qm.load_all(tmp_path / "all.json") == scenarios


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"", "empty"),
        (b'{"version": 1,}', "line 1, column 1[45]"),
        (b'{"version": 1, "version": 1}', "twice"),
        (b'{"version": 2, "new": 1}', "Update queuemodels"),
        (b'{"model": "startup"}', "version is missing"),
        (b"[" * 100_000, "nested too deeply"),
        (b"3", "must be an object"),
    ],
    ids=range(7),
)
def test_a_broken_file_says_why(text, message):
    with pytest.raises(qm.InputError, match=message):
        qm.load(text)


def test_a_broken_link_says_why():
    token = to_token(qm.preset("startup"))
    bomb = base64.urlsafe_b64encode(zlib.compress(b" " * 10**7)).decode()
    for broken in ("", "x", "1.", "1.é", token[:-9], token[:40] + "AAAA" + token[44:], f"1.{bomb}"):
        with pytest.raises(qm.InputError, match="cut short or damaged"):
            from_token(broken)
    with pytest.raises(qm.InputError, match="version is 2"):
        from_token("2" + token[1:])


def test_a_long_sample_has_a_file_but_no_link():
    sample = qm.Empirical(np.random.default_rng(0).random(5000))
    scenario = qm.preset("startup").replace({"system.service": sample})
    assert to_token(scenario) is None
    assert qm.load(to_json(scenario).encode()) == scenario


def test_changing_a_copy_leaves_the_preset_alone():
    qm.preset("startup").costs["holding"] = 0
    assert qm.preset("startup").costs["holding"] == 5
