"""Whole days, simulated."""

import pytest

import queuemodels as qm
from tests.days import AFTER_A_PEAK, by_forward_equations, random_roster, reference_day


def test_the_simulated_day_follows_the_forward_equations():
    scenario = qm.Scenario(
        "staffing",
        {"arrival_rate": 1, "service_rate": 1, "abandonment_rate": 0.3, "waiting_room": 4},
        {"server": 1, "waiting": 1, "blocked": 2, "abandoned": 2},
        limits={"p_more_than_5": {"max": 0.99}},
        day={"period": 1.5, "arrival_rates": [3, 9, 2, 0, 6, 1]},
    )
    solution = qm.solve(scenario)
    run, exact = qm.simulate(solution), by_forward_equations(solution)
    for period, values in zip(run.day, exact, strict=True):
        assert "mean_waiting" in period.measures
        for key in values.keys() & period.measures.keys():
            seen = period.measures[key]
            assert abs(seen.mean - values[key]) <= 1.15 * (seen.high - seen.low) + 1e-4, key


def test_a_level_day_settles_to_the_steady_state():
    changes = {"system.abandonment_rate": 0.3, "limits.wait_p90": {"max": 1}}
    solution = qm.solve(
        AFTER_A_PEAK.replace({**changes, "day": {"period": 90, "arrival_rates": [2] * 3}})
    )
    within = qm.solving.outcome_of(solution).state.wait_within(1)
    exact = {**solution.measures, "within_wait_p90_limit": within}
    for key, seen in qm.simulate(solution).day[1].measures.items():
        assert abs(seen.mean - exact[key]) <= 1.15 * (seen.high - seen.low), key


def test_the_period_after_a_peak_is_flagged():
    solution = qm.solve(AFTER_A_PEAK)
    run = qm.simulate(AFTER_A_PEAK, precision=0.02)
    assert run.day == qm.simulate(solution, precision=0.02).day
    assert [period["misses_target"] for period in run.to_dict()["day"]] == [0, 0, 0, 1, 0]
    assert "1 period misses its target (from 00:45)" in run.notes[-1]


def test_a_day_too_long_for_the_time_cap_is_left_out_with_a_note():
    run = qm.simulate(AFTER_A_PEAK.replace({"day.period": 1e12}), max_seconds=2)
    assert (run.day, run.time_cap_hit) == ((), True)
    assert "too few to check" in run.notes[-1]


@pytest.mark.parametrize("seed", range(24))
def test_random_days_agree_with_the_exact_values(seed):
    solution = qm.solve(random_roster(seed))
    run = qm.simulate(solution, seed, precision=0.01)
    for exact, period in zip(solution.day, run.day, strict=True):
        assert exact.arrival_rate == 0 or "service_level" in period.measures
        for key in exact.measures.keys() & period.measures.keys():
            seen = period.measures[key]
            # What was never seen in a few hundred jobs has no interval, and must merely be rare.
            allowed = 1.15 * (seen.high - seen.low) + 1e-3 if seen.high else 0.02
            assert abs(seen.mean - exact.measures[key]) <= allowed, key


def test_a_steady_plan_round_the_clock_is_not_started_empty():
    clock = reference_day("round the clock, two hours a stay", method="steady", repeats=None)
    night = qm.simulate(clock, precision=0.02).day[2]
    true = qm.solve(clock).day_plan.steady.periods[2].measures["service_level"]
    assert night.misses == ("service_level",)
    assert night.measures["service_level"].mean == pytest.approx(true, abs=0.04)
    assert qm.simulate(clock.replace({"day.repeats": False}), precision=0.02).day[2].misses == ()
