"""Scenarios that are given as people speak."""

from datetime import timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.quantities.time_units import SECONDS_IN
from queuemodels.scenario.core import model_of
from queuemodels.scenario.examples import as_example, from_example
from queuemodels.scenario.files import to_json
from queuemodels.scenario.links import from_token, to_token
from tests.cases import KEYS, random_scenario, seeds, with_random_options

CALLS = qm.Scenario(
    "staffing",
    {
        "arrival_rate": "400 per 30 min",
        "service_rate": "257 s",
        "target_wait": timedelta(seconds=20),
        "shrinkage": "30%",
    },
    {"server": "28 EUR an hour"},
    limits={"service_level": {"min": "80%"}},
    time_unit="minute",
    currency="EUR",
    words={"server": "agent", "job": "call"},
)


def test_the_commonest_staffing_question():
    best = qm.solve(CALLS)
    assert (best.policy["servers"], best.measures["rostered"]) == (64, 92)
    eased = qm.solve(CALLS.replace({"limits.utilisation.max": "85%"}))
    assert (eased.policy["servers"], eased.measures["rostered"]) == (68, 98)
    assert str(eased).startswith("Have 68 agents on duty. That costs 1,904 EUR an hour")


def test_plain_numbers_are_stored_and_the_units_beside_them():
    assert CALLS.system["arrival_rate"] == pytest.approx(400 / 30, rel=1e-14)
    assert CALLS.limits == {"service_level": {"min": 0.8}}
    assert CALLS.display["units"] == {
        "system.arrival_rate": "per 30 minutes",
        "system.service_rate": "seconds",
        "costs.server": "per hour",
    }
    for again in qm.load(to_json(CALLS).encode()), from_token(to_token(CALLS)):
        assert again.to_dict() == CALLS.to_dict()


def test_distributions_decisions_and_days_take_quantities():
    part = qm.preset("part_replacement").replace(
        {
            "system.lifetime": {"family": "empirical", "values": ["2 weeks", 20, "36 h"]},
            "policy.age": {"max": "1 year"},
        }
    )
    assert sorted(part.system["lifetime"].values) == [1.5, 14, 20]
    assert part.policy["age"] == {"max": 365.25}
    oven = qm.preset("startup", "realistic").replace({"system.service.mean": "90 s"})
    assert oven.system["service"].mean == 0.025
    day = CALLS.replace({"day": {"period": "1 h", "arrival_rates": ["60/h", "2 per min"]}}).day
    assert day == {"period": 60, "arrival_rates": [1, 2]}


def test_replacing_the_time_unit_only_relabels():
    hours = CALLS.replace({"time_unit": "hour"})
    assert (hours.system, hours.display) == (CALLS.system, {})


CONVERTIBLE = [key for key in KEYS if key != "triadic_repair"]
units = st.sampled_from(list(SECONDS_IN))


@pytest.mark.parametrize("model", CONVERTIBLE)
@settings(max_examples=8)
@given(seed=seeds, old=units, new=units)
def test_a_change_of_time_unit_never_changes_the_decision(model, seed, old, new):
    scenario = with_random_options(random_scenario(model, seed), seed).replace({"time_unit": old})
    ratio, declared = SECONDS_IN[old] / SECONDS_IN[new], model_of(scenario)
    free = qm.solve(scenario)
    if seed % 2:  # a limit that binds or not, on a measure that may have a dimension
        key = declared.headline[seed % len(declared.headline)]
        if value := free.measures.get(key):
            scenario = scenario.replace({f"limits.{key}.max": 1.05 * value})
    before, after = qm.solve(scenario), qm.solve(scenario.in_time_unit(new))
    assert after.cost * ratio == pytest.approx(before.cost, rel=1e-7)
    for decision in declared.decisions:
        value = before.policy[decision.key]
        if isinstance(value, float):
            value = pytest.approx(value * ratio**decision.dimension.time_power, rel=1e-3)
        assert after.policy[decision.key] == value


def test_a_day_is_converted():
    day = qm.preset("staffing", "day").replace({"day.shifts": ["8 h"]})
    hours = day.in_time_unit("hour")
    assert (hours.day["period"], hours.day["shifts"]) == (1, [8])
    assert max(hours.day["arrival_rates"]) == 60 * max(day.day["arrival_rates"])


@pytest.mark.parametrize(
    ("scenario", "unit", "message"),
    [
        (qm.preset("triadic_repair", "looms"), "day", "length of one step"),
        (qm.preset("startup"), "day", "time_unit is not set"),
        (CALLS, "fortnight", "unknown time unit 'fortnight'"),
    ],
)
def test_what_cannot_be_converted(scenario, unit, message):
    with pytest.raises(qm.InputError, match=message):
        scenario.in_time_unit(unit)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"words": {"machine": "loom"}}, "unknown key 'machine'.*Valid: server, job"),
        ({"limits": 3, "limits.mean_wait.max": 3}, "limits must be an object"),
        ({"words.job": ""}, "words.job must be a noun"),
        ({"words.job": ["a", "b", "c"]}, "words.job must be a noun"),
        ({"display": {"units": {"cost": "weekly"}}}, "display.units.cost must be a unit"),
        ({"display": {"units": {"costs.sever": "per day"}}}, "Did you mean 'costs.server'"),
        ({"system.shrinkage": "120%"}, "from 0 to 0.99, not 1.2. That is what '120%' comes to"),
    ],
)
def test_messages(changes, message):
    with pytest.raises(qm.InputError, match=message):
        CALLS.replace(changes)


def test_a_value_is_the_examples_until_it_is_set():
    example = as_example(qm.preset("part_replacement"))
    own = example.replace({"system.lifetime.mean": "18 months", "costs.planned": 1400})
    assert from_example(own) == ["system.lifetime.shape", "costs.failure"]
    assert from_example(own.in_time_unit("hour")) == from_example(own)
    assert from_example(own.replace({"system.lifetime": qm.Gamma(9, 1)})) == ["costs.failure"]
    assert from_example(CALLS) == []


def test_a_sweep_takes_quantities():
    vary = {
        "system.service_rate": ["4 min", timedelta(minutes=5)],
        "limits.service_level.min": ["95%"],
    }
    each = [
        CALLS.replace({"system.service_rate": x, "limits.service_level.min": 0.95})
        for x in (0.25, 0.2)
    ]
    assert qm.sweep(CALLS, vary).cost.ravel().tolist() == [qm.solve(one).cost for one in each]


def test_a_distribution_by_itself_has_no_time_unit():
    with pytest.raises(qm.InputError, match=r'file form: \{"family": "weibull", "mean"'):
        qm.Weibull("18 months", 2.6)
