"""From records to the inputs of each model, and on to a day's plan."""

import json

import numpy as np
import pytest

import queuemodels as qm
from queuemodels.cli import main
from queuemodels.fitting.relevance import assumption_notes
from queuemodels.fitting.roles import ROLES, targets
from queuemodels.models import MODELS
from queuemodels.records.samples import CALLS_BY_HOUR, sample_file
from queuemodels.scenario.files import opening_preset


@pytest.fixture(scope="module")
def calls():
    return dict.fromkeys(
        ["arrivals", "service", "patience"], qm.fit(sample_file("call_log"), unit="minute")
    )


def test_a_call_log_gives_the_rates_that_made_it(calls):
    desk = qm.apply_fits(qm.preset("staffing", "day"), calls)
    assert desk.day["period"] == 60
    per_hour = 60 * np.array(desk.day["arrival_rates"])
    assert per_hour == pytest.approx([0] * 8 + CALLS_BY_HOUR + [0] * 6, rel=0.2)
    assert desk.system["arrival_rate"] == max(desk.day["arrival_rates"])
    assert 1 / desk.system["service_rate"] == pytest.approx(4, rel=0.05)
    assert 1 / desk.system["abandonment_rate"] == pytest.approx(3, rel=0.1)
    assert assumption_notes(desk, calls) == []


def test_answered_calls_are_censored_waits():
    log = {"wait": [0, 10, 20, 30, 40], "lost": ["no", "yes", "no", "yes", "no"]}
    fits = {"patience": qm.fit(log, wait="wait", outcome="lost")}
    assert qm.apply_fits(qm.preset("staffing"), fits).system["abandonment_rate"] == 2 / 100


def test_steady_arrivals_leave_no_day_and_other_models_get_the_mean(calls):
    steady = qm.fit({"gap": np.random.default_rng(1).exponential(0.5, 300)})
    assert qm.apply_fits(qm.preset("staffing", "day"), {"arrivals": steady}).day is None
    one_server = qm.apply_fits(qm.preset("startup"), {"arrivals": calls["arrivals"]})
    assert one_server.system["arrival_rate"] == calls["arrivals"].arrivals.rate


def test_too_much_for_one_server_offers_several(calls):
    fits = {role: calls[role] for role in ("arrivals", "service")}
    scenario = qm.apply_fits(qm.preset("startup"), fits)
    with pytest.raises(qm.OverloadError) as refusal:
        qm.solve(scenario)
    offered = [scenario.replace(offer.changes) for offer in refusal.value.offers]
    assert [qm.solve(s).policy["servers"] > 2 for s in offered if s.model == "staffing"] == [True]


def test_regular_service_is_called_out():
    fits = {"service": qm.fit(np.random.default_rng(2).gamma(16, 0.25, 300))}
    assert "CV of 0.2" in assumption_notes(qm.preset("staffing"), fits)[0]


def test_another_unit_is_converted_or_warned_of():
    fits, desk = {"service": qm.fit([100, 200, 300], unit="second")}, qm.preset("staffing", "day")
    converted = qm.apply_fits(desk, fits, convert=True)
    assert (converted.system["target_wait"], converted.day["period"]) == (30, 3600)
    with pytest.warns(UserWarning, match="convert=True"):
        assert qm.apply_fits(desk, fits).system["target_wait"] == 0.5


def test_the_busiest_period_is_resampled(calls):
    spread = qm.bootstrap(qm.preset("staffing"), calls, replicates=40)
    best = qm.solve(spread.scenario)
    assert spread.cost_interval[0] < best.cost < spread.cost_interval[1] < 1.3 * best.cost
    assert "busiest period" in spread.notes[0]


def test_the_command_fills_in_a_scenario(calls, tmp_path, capsys):
    (tmp_path / "calls.csv").write_bytes(sample_file("call_log"))
    qm.save(desk := qm.preset("staffing", "day"), tmp_path / "desk.json")
    assert main(["fit", str(tmp_path / "calls.csv"), "--into", str(tmp_path / "desk.json")]) == 0
    printed, notes = capsys.readouterr()
    assert qm.Scenario.from_dict(json.loads(printed)) == qm.apply_fits(desk, calls)
    assert "3,850 arrivals" in notes


@pytest.mark.parametrize("model", MODELS)
def test_records_like_a_models_own_times_give_it_back(model):
    scenario, fits = opening_preset(model), {}
    shape = np.random.default_rng(3).weibull(2, 200)
    means = {}
    for role in ROLES.keys() - {"arrivals"}:
        for key in targets(scenario, role):
            if (own := scenario.system.get(key)) and getattr(own, "mean", 1):
                means[key] = own.mean if key == role else 1 / own
                fits[role] = qm.fit(shape / shape.mean() * means[key])
    system = qm.apply_fits(scenario, fits).system
    fitted = {key: getattr(system[key], "mean", None) or 1 / system[key] for key in means}
    assert fitted == pytest.approx(means, rel=0.01)
    assert fitted or targets(scenario, "arrivals")
