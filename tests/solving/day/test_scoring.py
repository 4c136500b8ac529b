"""A roster's true measures."""

import numpy as np
import pytest
from hypothesis import given
from scipy import stats

import queuemodels as qm
from queuemodels.solving import problem_of, solve_briefly
from queuemodels.solving.day import scoring
from queuemodels.solving.day.effort import Effort
from queuemodels.solving.day.stretches import offered_load, stretches_of
from queuemodels.support.progress import silent
from tests.cases import seeds
from tests.days import AFTER_A_PEAK, REFERENCE, by_forward_equations, random_roster, reference_day


def measure(solution, key):
    return [period.measures[key] for period in solution.day]


@pytest.mark.parametrize("name", REFERENCE)
def test_the_reference_rosters(name):
    expected = REFERENCE[name]["expected"]
    found = qm.solve(reference_day(name, servers=expected["roster"]))
    assert found.day_plan.servers == expected["roster"]
    assert measure(found, "service_level") == pytest.approx(
        expected["roster_service_levels"], abs=1e-5
    )
    below = np.flatnonzero(np.less(expected["roster_service_levels"], 0.8))
    assert found.day_plan.missed == tuple(below)


@given(seed=seeds)
def test_means_over_time_follow_the_forward_equations(seed):
    scenario = random_roster(seed, room=4).replace({"day.repeats": False})
    roster = np.maximum(scenario.day["servers"], 1).tolist()
    solution = qm.solve(scenario.replace({"day.servers": roster}))
    for period, values in zip(solution.day, by_forward_equations(solution), strict=True):
        for key in values if period.arrival_rate else ["mean_in_system", "mean_waiting"]:
            assert period.measures[key] == pytest.approx(values[key], abs=1e-7), key


@pytest.mark.parametrize("day", [{"period": 7, "repeats": True}, {"period": 1e7}])
@pytest.mark.parametrize(
    "system",
    [
        {},
        {"abandonment_rate": 0.3},
        {"waiting_room": 0},
        {"abandonment_rate": 2, "waiting_room": 3},
    ],
    ids=["Erlang C", "Erlang A", "Erlang B", "both losses"],
)
def test_a_constant_day_is_the_steady_state(day, system):
    changes = {f"system.{key}": value for key, value in system.items()}
    changes |= {"limits": {"wait_p90": {"max": 99}}, "policy.servers": 12, "costs.waiting": 2}
    scenario = AFTER_A_PEAK.replace(changes | {"costs.abandoned": 3, "system.shrinkage": 0.2})
    steady = solve_briefly(scenario)
    day = day | {"arrival_rates": [2] * 3, "servers": [12] * 3}
    period = qm.solve(scenario.replace({"day": day})).day[1]
    assert period.measures == pytest.approx(steady.measures, rel=2e-5, abs=1e-9)
    assert period.cost == pytest.approx(steady.cost, rel=2e-5)


def test_with_servers_to_spare_the_offered_load_is_in_service_and_is_the_overtime():
    for repeats in True, False:
        keys = {"servers": [90] * 6, "repeats": repeats}
        scenario = reference_day("handling time by period", **keys)
        [stretch], found = stretches_of(scenario), qm.solve(scenario)
        assert measure(found, "mean_in_system") == pytest.approx(offered_load(stretch), rel=1e-7)
    at_closing = 7 * 5 / 3 + (14 - 7 * 5 / 3) * np.exp(-60 / 7)
    assert (found.day_plan.closings, found.day_plan.overtime) == (1, pytest.approx(7 * at_closing))
    assert "closing takes 1.4 server-hours of overtime" in " ".join(found.notes)


def test_waits_and_their_cost_go_on_after_the_closing():
    """One server, so slow that it finishes nothing before the closing."""
    day = {"period": 1, "arrival_rates": [3], "servers": [1]}
    changes = {"system.service_rate": 1e-7, "system.arrival_rate": 1e-7, "costs.waiting": 1}
    found = qm.solve(AFTER_A_PEAK.replace({**changes, "day": day}))
    waited = stats.poisson(3).expect(lambda n: n * (n - 1) / 2) * 1e7
    assert found.day[0].measures["mean_wait"] == pytest.approx(waited / 3, rel=1e-5)
    assert found.day_plan.cost == pytest.approx(waited, rel=1e-5)
    assert found.day_plan.overtime == pytest.approx(3e7, rel=1e-5)


def test_a_week_with_closed_nights_is_seven_separate_days():
    roster = REFERENCE["the day preset"]["expected"]["roster"]
    one = reference_day("the day preset", servers=roster)
    week = one.replace(
        {"day.arrival_rates": one.day["arrival_rates"] * 7, "day.servers": roster * 7}
    )
    day, whole = qm.solve(one), qm.solve(week)
    assert whole.day == day.day * 7
    assert whole.day_plan.overtime == pytest.approx(7 * day.day_plan.overtime)
    assert "over the week, peaking at 55 servers from Mon 10:00" in str(whole)


def test_an_opening_runs_past_the_end_of_a_repeating_day():
    def levels(rates, roster, repeats):
        day = {"period": 15, "arrival_rates": rates, "servers": roster, "repeats": repeats}
        return measure(qm.solve(AFTER_A_PEAK.replace({"day": day})), "service_level")

    assert (
        levels([1, 0, 5], [8, 0, 25], True)
        == levels([5, 1, 0], [25, 8, 0], False)[1:] + levels([5, 1], [25, 8], False)[:1]
    )


@given(seed=seeds)
def test_a_change_is_followed_as_far_as_it_matters(seed):
    scenario = random_roster(seed).replace({"limits.mean_wait": {"max": 1}})
    stretch = stretches_of(scenario, scenario.day["servers"])[0]
    scorer = scoring.Scorer(problem_of(scenario), stretch, Effort(1e10, silent), brief=True)
    before = np.array(scenario.day["servers"])[stretch.periods]
    after = before + np.eye(len(before), dtype=int)[seed % len(before)]
    followed, fresh = scorer.rescore(scorer.score(before), after), scorer.score(after)
    assert followed.slack == pytest.approx(fresh.slack, abs=1e-6)
    whole = scoring.Scorer(scorer.problem, stretch, scorer.effort, brief=False).score(after)
    assert followed.cost(1) == pytest.approx(whole.cost(1), rel=1e-6)


@pytest.mark.parametrize("wait", [5, 40, 60, 150])
def test_the_quadrature_has_enough_nodes_under_a_long_backlog(wait, monkeypatch):
    day = {"period": 60, "arrival_rates": [12, 20, 3, 10], "servers": [40, 30, 90, 35]}
    scenario = AFTER_A_PEAK.replace({"day": day, "system.target_wait": wait})
    usual, rule = measure(qm.solve(scenario), "service_level"), scoring._rule
    monkeypatch.setattr(scoring, "_rule", lambda period, wait, nodes: rule(period, wait, 3 * nodes))
    assert usual == pytest.approx(measure(qm.solve(scenario), "service_level"), abs=1e-5)
