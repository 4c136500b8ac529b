"""A day's plan, its simulation, and the text that it is pasted from."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest
from hypothesis import given, settings
from scipy import linalg

import queuemodels as qm
from queuemodels.charts.day import day_chart, day_check_chart
from queuemodels.simulation.framework.reinforcing import reinforce
from queuemodels.solving import solve_briefly
from queuemodels.tables.pasted import read_pasted
from tests.cases import Dice, random_scenario, seeds, with_random_options

AFTER_A_PEAK = qm.Scenario(
    "staffing",
    {"arrival_rate": 2, "service_rate": 0.2, "target_wait": 0.5},
    {"server": 1, "waiting": 0},
    limits={"service_level": {"min": 0.8}},
    time_unit="minute",
    day={"period": 15, "arrival_rates": [0, 1, 5, 1, 0]},
)


def servers(solution):
    return [period.policy["servers"] for period in solution.day]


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


def by_forward_equations(solution, size=30):
    """Each period's mean numbers present and waiting, from a chain on (in service, waiting)."""
    system, length = solution.scenario.system, solution.scenario.day["period"]
    room = system["waiting_room"]
    states = [(busy, line) for busy in range(size) for line in range(room + 1)]
    index = {state: at for at, state in enumerate(states)}
    busy_of, line_of = np.array(states).T
    p, found = np.eye(len(states))[0], []
    for period, count in zip(solution.day, servers(solution), strict=True):

        def seated(busy, line, count=count):
            starting = min(max(count - busy, 0), line)
            return index[busy + starting, line - starting]

        # A second block of the generator adds up the time spent in each state.
        rates, start = np.zeros((2 * len(states),) * 2), np.zeros(2 * len(states))
        for at, (busy, line) in enumerate(states):
            start[seated(busy, line)] += p[at]
            if busy < count or line < room:
                rates[at, seated(busy, line + 1)] += period.arrival_rate
            if busy:
                rates[at, seated(busy - 1, line)] += busy * system["service_rate"]
            if line:
                rates[at, seated(busy, line - 1)] += line * system["abandonment_rate"]
            rates[at, at] -= rates[at].sum()
            rates[at, len(states) + at] = 1 / length
        p, shares = np.split(start @ linalg.expm(rates * length), 2)
        found.append(
            {
                "mean_in_system": shares @ (busy_of + line_of),
                "mean_waiting": shares @ line_of,
                "p_at_once": shares @ (busy_of < count),
                "p_blocked": shares @ ((busy_of >= count) & (line_of == room)),
                "p_more_than_9": shares @ (busy_of + line_of > 9),
            }
        )
    return found


def test_the_simulated_day_follows_the_forward_equations():
    scenario = qm.Scenario(
        "staffing",
        {"arrival_rate": 1, "service_rate": 1, "abandonment_rate": 0.3, "waiting_room": 4},
        {"server": 1, "waiting": 1, "blocked": 2, "abandoned": 2},
        limits={"p_more_than_9": {"max": 0.9}},
        day={"period": 1.5, "arrival_rates": [3, 9, 2, 0, 6, 1]},
    )
    solution = qm.solve(scenario)
    run, exact = qm.simulate(solution), by_forward_equations(solution, max(servers(solution)) + 1)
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


def test_the_period_after_a_peak_is_flagged_and_more_servers_mend_it():
    solution = qm.solve(AFTER_A_PEAK)
    run = qm.simulate(AFTER_A_PEAK, precision=0.02)
    assert run.day == qm.simulate(solution, precision=0.02).day
    assert [period["misses_target"] for period in run.to_dict()["day"]] == [0, 0, 0, 1, 0]
    assert "1 period misses its target (from 00:45)" in run.notes[-1]
    better = reinforce(solution, precision=0.02)
    assert not any(period.misses for period in better.run)
    assert np.flatnonzero(np.subtract(servers(better.solution), servers(solution))).tolist() == [3]
    assert better.solution.day[3].cost == servers(better.solution)[3]
    capped = qm.solve(AFTER_A_PEAK.replace({"day.period": 2, "policy.servers": {"max": 30}}))
    assert max(servers(reinforce(capped, precision=0.1).solution)) == 30


def test_a_day_too_long_for_the_time_cap_is_left_out_with_a_note():
    run = qm.simulate(AFTER_A_PEAK.replace({"day.period": 1e12}), max_seconds=2)
    assert (run.day, run.time_cap_hit) == ((), True)
    assert "too few to check" in run.notes[-1]


@pytest.mark.parametrize("limits", [{}, {"wait_p80": {"max": 1}}, {"mean_wait": {"max": 1}}])
def test_the_charts_are_valid_and_their_tables_whole(limits):
    solution = qm.solve(AFTER_A_PEAK.replace({"limits": limits, "system.shrinkage": 0.2}))
    run = qm.simulate(solution, precision=0.05)
    assert solution.plot().data[0].name == "Servers on duty"
    assert "00:45" in solution._repr_html_()
    assert qm.simulate(solution.scenario, precision=0.5).plot().layout.xaxis.type == "category"
    for chart in day_chart(solution), day_check_chart(solution, run.day):
        go.Figure(chart.figure)
        chart.to_json()
        assert chart.table["Servers"] == servers(solution)
        assert {len(column) for column in chart.table.values()} == {5}


@pytest.mark.parametrize(
    ("text", "numbers", "minutes"),
    [
        ("", [], None),
        ("0 1.5\t3;4", [0, 1.5, 3, 4], None),
        ("[1, 2, 3]", [1, 2, 3], None),
        ("1,2,3", [1, 2, 3], None),
        ("Calls\r\n10\r\n20\r\n", [10, 20], None),
        ("Time,Calls\n01:00,10\n01:30,20", [0, 0, 10, 20], 30),
        ("12:00 AM\t5\n12:00 PM\t7", [5, 7], 720),
        ("02:00-04:00 5\n04:00-06:00 7", [0, 5, 7], 120),
    ],
)
def test_pasted_text(text, numbers, minutes):
    assert read_pasted(text) == (numbers, minutes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5\n2,5", "comma"),
        ("1,200 1,300", "comma"),
        ("8 10\n9 20\n10 30", "two columns"),
        ("1 two", "'two' is not a number"),
        ("1 -2", "0 or more"),
        ("1 nan", "not a number"),
        ("08:00 1\n09:00 2\n11:00 3", "evenly spaced"),
        ("08:00 1\n2", "each with a time"),
        ("10\n\n20\n30", "Line 2 is empty"),
        ("10\t\t20", "empty cell"),
    ],
)
def test_pasted_text_that_cannot_be_trusted_is_refused(text, message):
    with pytest.raises(qm.InputError, match=message):
        read_pasted(text)
