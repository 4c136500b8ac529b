"""Plans and shifts for a day as it unfolds, and the days that have none."""

import itertools
import json
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import optimize

import queuemodels as qm
from queuemodels.solving import problem_of
from queuemodels.solving.day import planning
from queuemodels.solving.day.effort import Effort
from queuemodels.solving.day.scoring import Scorer
from queuemodels.solving.day.shifts import Patterns
from queuemodels.solving.day.stretches import Stretch, stretches_of
from queuemodels.support.progress import silent
from tests.cases import Dice, seeds
from tests.days import AFTER_A_PEAK, REFERENCE, reference_day, servers

EXACT = AFTER_A_PEAK.replace({"day.method": "exact"})


def cases_with(key):
    return [name for name, case in REFERENCE.items() if key in case["expected"]]


def lowest_level(solution):
    """Of the plan's roster, scored by itself."""
    alone = solution.scenario.replace({"day.servers": servers(solution), "day.shifts": None})
    assert qm.solve(alone).day == solution.day
    return min(period.measures["service_level"] for period in solution.day)


def on_duty(plan):
    roster = np.zeros(len(plan.periods), int)
    for shift in plan.shifts:
        first, span = round(shift.start / plan.period), round(shift.length / plan.period)
        roster[np.arange(first, first + span) % len(roster)] += shift.count
    return roster.tolist()


@pytest.mark.parametrize("name", cases_with("a_plan_that_holds"))
def test_the_reference_days_take_no_more_hours_than_the_best_known(name):
    found = qm.solve(reference_day(name))
    assert lowest_level(found) >= 0.8
    assert sum(servers(found)) <= 1.01 * sum(REFERENCE[name]["expected"]["a_plan_that_holds"])
    assert "not a proven optimum" in found.notes[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", cases_with("shifts"))
def test_the_reference_days_in_shifts(name):
    expected = REFERENCE[name]["expected"]
    found = qm.solve(reference_day(name, shifts=expected["shifts"]))
    assert lowest_level(found) >= 0.8
    assert sum(servers(found)) <= 1.01 * expected["periods_of_shifts_that_cover_that_plan"]
    assert on_duty(found.day_plan) == servers(found)
    assert {shift.length for shift in found.day_plan.shifts} <= set(expected["shifts"])


@pytest.mark.parametrize("name", cases_with("shifts"))
def test_a_given_roster_is_covered_by_the_fewest_hours(name):
    expected = REFERENCE[name]["expected"]
    roster = expected["a_plan_that_holds"]
    found = qm.solve(reference_day(name, servers=roster, shifts=expected["shifts"]))
    assert np.all(np.array(on_duty(found.day_plan)) >= roster)
    assert sum(servers(found)) == expected["periods_of_shifts_that_cover_that_plan"]
    stored = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert sum(x["length"] * x["count"] for x in stored["shifts"]) == stored["day_totals"]["cost"]


@given(seed=seeds)
def test_a_covering_is_as_cheap_as_by_the_plain_programme(seed):
    rng = Dice(seed).rng
    needed, spans, repeats = rng.integers(1, 30, 14), rng.integers(1, 15, 2), bool(seed % 2)
    shifts = [
        np.roll(np.arange(14) < span, first)
        for span in spans
        for first in range(14 if repeats else 15 - span)
    ]
    covers = optimize.LinearConstraint(np.transpose(shifts), needed)
    least = optimize.milp(np.sum(shifts, axis=1), integrality=1, constraints=covers).fun
    stretch = Stretch(np.arange(14), needed, needed, 1.0, repeats)
    covered = Patterns(stretch, spans).cover(needed, np.inf)
    assert (covered.sum(), (covered >= needed).all()) == (round(least), True)


@pytest.mark.slow
@settings(max_examples=12)
@given(seed=seeds)
def test_a_small_plan_is_the_cheapest_of_all_rosters(seed):
    dice = Dice(seed)
    limits = [{}, {"service_level": {"min": 0.8}}, {"mean_wait": {"max": 0.4}}][seed % 3]
    day = {"arrival_rates": [dice.between(0.1, 0.6) for _ in range(3)], "repeats": bool(seed % 2)}
    changes = {"limits": limits, "costs.waiting": 0 if limits else 3, "system.waiting_room": 9}
    scenario = EXACT.replace({**changes, "day": day | {"period": 15, "method": "exact"}})
    [stretch] = stretches_of(scenario)
    scorer = Scorer(problem_of(scenario), stretch, Effort(1e11, silent), brief=True)
    scores = (scorer.score(np.array(roster)) for roster in itertools.product(range(1, 8), repeat=3))
    least = min(score.cost(0) for score in scores if not len(score.missed))
    assert qm.solve(scenario).day_plan.cost == pytest.approx(15 * least)


@pytest.mark.slow
@pytest.mark.parametrize(
    "changes",
    [
        {"day.arrival_rates": [0.5] * 12},
        {"day.arrival_rates": [0.5] * 12, "limits": {}, "costs.waiting": 0.02, "day.period": 5},
    ],
    ids=["a long target", "cheap waiting"],
)
def test_a_plan_does_not_saw(changes):
    scenario = reference_day("a target longer than a period", repeats=True).replace(changes)
    roster = servers(qm.solve(scenario))
    assert max(roster) - min(roster) <= 3


@pytest.mark.parametrize(
    "limits",
    [
        {"utilisation": {"max": 0.7}},
        {"wait_p90": {"max": 0.5}},
        {"p_abandon": {"max": 0.02}, "p_more_than_40": {"max": 0.05}},
        {"utilisation": {"min": 0.6}, "p_wait": {"max": 0.3}},
    ],
)
def test_any_limit_is_met_and_no_server_can_be_spared(limits):
    scenario = EXACT.replace({"limits": limits, "system.abandonment_rate": 0.3})
    plan = qm.solve(scenario).day_plan
    assert plan.missed == ()
    for fewer in plan.servers - np.eye(5, dtype=int)[1:4]:
        assert qm.solve(scenario.replace({"day.servers": fewer.tolist()})).day_plan.missed


def test_a_plan_keeps_to_the_range_of_servers():
    assert servers(qm.solve(EXACT.replace({"policy.servers": {"min": 12}})))[:2] == [0, 12]
    assert servers(qm.solve(EXACT.replace({"policy.servers": 40}))) == [0, 40, 40, 40, 0]


ROUND = {"day.arrival_rates": [2, 4], "day.repeats": True}


@pytest.mark.parametrize(
    ("changes", "kind", "message"),
    [
        ({"day.servers": [0, 5, 0, 5, 0]}, qm.InputError, r"nobody on duty in period 3 .*00:30"),
        (ROUND | {"day.servers": [15, 14]}, qm.OverloadError, "brings 90 jobs.*grows for ever"),
        (ROUND | {"day.servers": [15, 15]}, qm.OverloadError, "at most 90. The backlog"),
        (ROUND | {"policy.servers": {"max": 14}}, qm.OverloadError, "policy.servers can serve"),
        ({"policy.servers": {"max": 20}}, qm.InfeasibleError, "service_level in period 3"),
        ({"limits.mean_in_system": {"max": 12}}, qm.InfeasibleError, "mean_in_system in period 3"),
        ({"day.shifts": [60]}, qm.InfeasibleError, "opening from 00:15: it lasts 45 minutes"),
        (
            {"day.arrival_rates": [4, 1, 4], "day.shifts": [30], "policy.servers": {"max": 30}},
            qm.InfeasibleError,
            "more on duty at once",
        ),
        (
            {"day.servers": [0, 9, 9, 9, 0], "day.method": "steady"},
            qm.OverloadError,
            r"period 3 .*day.servers\[2\] = 9",
        ),
    ],
)
def test_a_day_without_an_answer_says_why_and_its_first_offer_works(changes, kind, message):
    scenario = EXACT.replace(changes)
    with pytest.raises(kind, match=message) as refusal:
        qm.solve(scenario)
    assert qm.solve(scenario.replace(refusal.value.offers[0].changes)).day


def test_those_who_stay_to_finish_can_keep_a_backlog_bounded():
    day = {"period": 1, "arrival_rates": [1.3, 1.3], "servers": [11, 1], "repeats": True}
    found = qm.solve(EXACT.replace({"day": day}))
    assert np.mean(
        [p.measures["mean_in_system"] - p.measures["mean_waiting"] for p in found.day]
    ) == (pytest.approx(1.3 / 0.2))


def test_past_the_stated_size_the_offered_load_is_used_and_the_answer_says_so():
    huge = qm.solve(EXACT.replace({"day.arrival_rates": [4000, 15_000, 4000], "day.period": 60}))
    assert (huge.day_plan.planned_by, huge.day_plan.scored_by) == ("offered_load",) * 2
    assert "too large for the exact search" in huge.notes[0]
    assert "estimates from the offered load" in huge.notes[1]
    assert servers(huge)[2] > 4000 * 5 + 4000  # what the peak leaves behind
    with pytest.raises(qm.InputError, match=r"too large.*period 2"):
        qm.solve(huge.scenario.replace({"day.servers": [30_000] * 3}))


@pytest.mark.parametrize(("updates", "planned_by"), [(1e5, "offered_load"), (1.2e7, "exact")])
def test_a_search_that_runs_out_of_effort_still_answers(updates, planned_by, monkeypatch):
    monkeypatch.setattr(planning, "_EFFORT_TO_PLAN", updates)
    plan = qm.solve(reference_day("help desk, 40 minutes a ticket")).day_plan
    assert (plan.planned_by, plan.scored_by) == (planned_by, "exact")
    assert planned_by != "exact" or (plan.was_cut_short, plan.missed) == (True, ())


def test_progress_rises_and_can_stop_the_work():
    shares = []
    qm.solve(reference_day("the day preset", shifts=[480]), shares.append)
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1
    with pytest.raises(ZeroDivisionError):
        qm.solve(EXACT, lambda share: 1 / 0)


def test_without_numba_a_steady_day_works_and_an_exact_one_says_what_is_missing(monkeypatch):
    monkeypatch.setitem(sys.modules, "numba", None)
    for name in "chain", "laps", "scoring", "search", "exchanges", "exact":
        monkeypatch.delitem(sys.modules, f"queuemodels.solving.day.{name}", raising=False)
        monkeypatch.delattr(qm.solving.day, name, raising=False)
    with pytest.raises(qm.InputError, match="needs Numba") as refusal:
        qm.solve(EXACT)
    steady = qm.solve(EXACT.replace(refusal.value.offers[0].changes))
    assert "Judged by its offered load" in steady.notes[0]
