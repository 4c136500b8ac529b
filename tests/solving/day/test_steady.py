"""A day planned as steady, which is what one without a method means."""

import json

import pytest
from hypothesis import given, settings

import queuemodels as qm
from queuemodels.solving import solve_briefly
from tests.cases import Dice, random_scenario, seeds, with_random_options
from tests.days import AFTER_A_PEAK, reference_day, servers


@settings(max_examples=25)
@given(seed=seeds)
def test_each_period_is_what_solving_it_alone_gives(seed):
    dice, scenario = Dice(seed), with_random_options(random_scenario("staffing", seed), seed)
    rates = [scenario.system["arrival_rate"] * dice.between(0.01, 30) for _ in range(4)]
    limit = [{}, {"p_wait": {"max": 0.1}}, {"wait_p90": {"max": 0.01}}][seed % 3]
    day = {"period": 1, "arrival_rates": [*rates, rates[0]]}
    found = qm.solve(scenario.replace({"limits": limit, "day": day}))
    assert [period.arrival_rate for period in found.day] == day["arrival_rates"]
    for period in found.day:
        alone = solve_briefly(found.scenario.replace({"system.arrival_rate": period.arrival_rate}))
        assert (period.policy, period.cost) == (alone.policy, pytest.approx(alone.cost))
        assert period.measures == pytest.approx(alone.measures)


def test_the_json_has_a_day_only_when_the_scenario_does():
    day = json.loads(json.dumps(qm.solve(AFTER_A_PEAK).to_dict(), allow_nan=False))["day"]
    assert [list(period) for period in day] == [["arrival_rate", "policy", "cost", "measures"]] * 5
    assert (day[0]["policy"], day[0]["cost"]) == ({"servers": 0}, 0)
    without = AFTER_A_PEAK.replace({"day": None})
    assert "day" not in {*without.to_dict(), *qm.solve(without).to_dict()}
    assert "day" not in qm.simulate(without).to_dict()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"day": {}}, "day.period is missing"),
        ({"day": [1, 2]}, "must be an object"),
        ({"day.arrival_rates": []}, "1 to 2,016 entries"),
        ({"day.arrival_rates": [1] * 2017}, "1 to 2,016 entries"),
        ({"day.arrival_rates": [0, 0]}, "all 0"),
        ({"day.arrival_rates": [1, -2]}, r"arrival_rates\[1\] must be a number of 0 or more"),
        ({"day.period": -5}, "day.period must be a number above 0"),
        ({"day.periods": 5}, "Did you mean 'period'"),
        ({"day.arrival_rates": [1, 1e9]}, r"period 2 .*00:15.*limit is 100,000"),
        ({"policy.servers": 20}, r"period 3 .*00:30.*overloaded.*at least 26"),
        ({"policy.servers": {"max": 26}}, r"period 3 .*No policy meets"),
    ],
)
def test_a_bad_day_says_why(changes, message):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(AFTER_A_PEAK.replace(changes))


def test_another_model_refuses_a_day():
    with pytest.raises(qm.InputError, match="set model to staffing"):
        qm.preset("startup").replace({"day": AFTER_A_PEAK.day})


def test_a_stored_day_keeps_its_plan_and_is_told_what_it_misses():
    stored = qm.solve(reference_day("the day preset", method=None))
    assert sum(servers(stored)) == 418
    assert min(period.measures["service_level"] for period in stored.day) >= 0.8
    assert "As the day unfolds, it misses its limits in 7 of 13 periods" in stored.notes[0]
    assert "from 18:00 (service level: 63.7%)" in str(stored)
    [offer] = stored.offers
    assert qm.solve(stored.scenario.replace(offer.changes)).day_plan.missed == ()


def test_a_large_steady_day_is_judged_by_its_offered_load():
    large = AFTER_A_PEAK.replace({"day.arrival_rates": [1000, 5000, 1000]})
    assert "Judged by its offered load, it misses its limits in 1 of 3" in qm.solve(large).notes[0]


def test_a_roster_and_handling_times_are_taken_as_steady_too():
    day = {"period": 15, "arrival_rates": [2, 0, 2], "servers": [14, 3, 14], "method": "steady"}
    found = qm.solve(AFTER_A_PEAK.replace({"day": day | {"service_rates": [0.2, 1, 0.4]}})).day
    for at, rate in (0, 0.2), (2, 0.4):
        changes = {"system.service_rate": rate, "policy.servers": 14}
        assert found[at].measures == pytest.approx(
            solve_briefly(AFTER_A_PEAK.replace(changes)).measures
        )
    assert (found[1].cost, found[1].measures["rostered"]) == (3, 3)
