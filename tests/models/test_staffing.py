"""The staffing model against published values, a full Markov chain and brute force."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import linalg

import queuemodels as qm
from queuemodels.solving import best_reachable, outcome_of, problem_of, solve_briefly
from tests.cases import Dice, assert_agrees, extended_cases, seeds

CASES = [case for case in extended_cases() if case["scenario"]["model"] == "staffing"]


def staffing(arrivals, service=1, servers=None, costs=None, limits=None, **system):
    return qm.Scenario(
        "staffing",
        {"arrival_rate": arrivals, "service_rate": service, **system},
        costs or {"server": 1, "waiting": 1},
        {} if servers is None else {"servers": servers},
        limits or {},
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_case(case):
    found, expected = qm.solve(qm.Scenario.from_dict(case["scenario"])), case["expected"]
    assert found.policy == expected["policy"]
    assert found.cost == pytest.approx(expected["cost"], rel=1e-9)
    for key, value in expected["measures"].items():
        assert found.measures[key] == pytest.approx(value, rel=1e-9, abs=0), key
    for key, text in case.get("printed", {}).items():
        last_digit = 10.0 ** -len(text.partition(".")[2])
        assert {**found.policy, **found.measures}[key] == pytest.approx(float(text), abs=last_digit)


def by_markov_chain(arrivals, service, servers, abandonment, room, time):
    """The stationary law from the generator, and one job's course from another generator."""
    counts = np.arange(servers + room + 1)
    waiting = np.maximum(counts - servers, 0)
    leaving = (counts - waiting) * service + waiting * abandonment
    rates = np.diag(np.full(len(counts) - 1, arrivals), 1) + np.diag(leaving[1:], -1)
    equations = (rates - np.diag(rates.sum(axis=1))).T
    equations[-1] = 1
    p = np.linalg.solve(equations, counts == counts[-1])
    # States: served, gave up, then 0, 1, … ahead in the line.
    moves = np.zeros((room + 2, room + 2))
    for ahead in range(room):
        moves[ahead + 2, ahead + 1 if ahead else 0] = servers * service + ahead * abandonment
        moves[ahead + 2, 1] = abandonment
    after = linalg.expm((moves - np.diag(moves.sum(axis=1))) * time)[2:]
    served, gone = p[servers:-1] @ after[:, :2]
    free = p[:servers].sum()
    measures = {
        "mean_in_system": p @ counts,
        "mean_waiting": p @ waiting,
        "mean_wait": p @ waiting / arrivals / (1 - p[-1]),
        "utilisation": p @ (counts - waiting) / servers,
        "p_wait": p[servers:-1].sum(),
        "p_abandon": p @ waiting * abandonment / arrivals,
        "p_blocked": p[-1],
        "service_level": free + served,
        **{f"p_more_than_{k}": p[k + 1 :].sum() for k in (0, servers - 1, servers, servers + 3)},
    }
    return p, measures, (free + served + gone) / (1 - p[-1])


@pytest.mark.parametrize("gives_up", [False, True])
@pytest.mark.parametrize("has_room", [False, True])
@settings(max_examples=12)
@given(seed=seeds)
def test_every_measure_matches_a_markov_chain(gives_up, has_room, seed):
    dice = Dice(seed)
    servers, service = round(dice.between(1, 40)), dice.between(0.1, 10)
    arrivals = servers * service * dice.between(0.2, 2 if gives_up or has_room else 0.85)
    abandonment = service * dice.between(0.4, 20) if gives_up else 0
    room, time = int(dice.rng.integers(15)) if has_room else 250, dice.between(0.02, 2) / service
    system = {"abandonment_rate": abandonment, "waiting_room": room if has_room else None}
    found = qm.solve(staffing(arrivals, service, servers, target_wait=time, **system))
    p, measures, within = by_markov_chain(arrivals, service, servers, abandonment, room, time)
    assert found.distribution(len(p)) == pytest.approx(p, abs=1e-11)
    for key, value in measures.items():
        assert found.measure(key) == pytest.approx(value, rel=1e-8, abs=1e-10), key
    assert outcome_of(found).state.wait_within(time) == pytest.approx(within, abs=1e-10)


@pytest.mark.parametrize(
    ("arrivals", "servers", "abandonment"),
    [
        *((10_000, servers, 1.7) for servers in (1, 9_000, 9_990, 10_100, 10_700)),
        *((900, 1000, rate) for rate in (1e-12, 1e-6, 0.01, 0.62, 0.63, 1e6)),
        (1e-9, 1, 1e9),
        (1e-3, 3, 0.1),
        (50, 2, 0.02),
    ],
)
def test_closed_forms_match_plain_sums_over_a_room_that_never_fills(arrivals, servers, abandonment):
    scenario = staffing(arrivals, 1, servers, abandonment_rate=abandonment, target_wait=0.02)
    closed, summed = (qm.solve(scenario.replace({"system.waiting_room": k})) for k in (None, 9999))
    tails = [f"p_more_than_{min(k, 10_000)}" for k in (servers // 2, servers + 20)]
    for key in [*closed.measures, "wait_p50", "wait_p99", *tails]:
        if key != "p_blocked":
            assert closed.measure(key) == pytest.approx(summed.measure(key), rel=1e-7, abs=1e-11)
    assert closed.measures["mean_waiting"] == pytest.approx(
        summed.measures["mean_waiting"], rel=1e-7, abs=0
    )
    p = closed.distribution(30_000)
    for key in tails:
        assert closed.measure(key) == pytest.approx(p[int(key[12:]) + 1 :].sum(), abs=1e-8)


@pytest.mark.parametrize(("load", "servers"), [(2, 5), (500, 3), (900, 1000), (3000, 1000)])
def test_erlang_b_in_exact_fractions(load, servers):
    blocked = Fraction(1)
    for count in range(1, servers + 1):
        blocked = load * blocked / (count + load * blocked)
    found = qm.solve(staffing(load, 1, servers, waiting_room=0))
    assert found.measures["p_blocked"] == pytest.approx(float(blocked), rel=1e-11)
    assert (found.measures["mean_wait"], found.measure("wait_p99")) == (0, 0)


def test_one_server_is_the_textbook_queue():
    found = qm.solve(staffing(3, 4, 1))
    assert found.measures["mean_in_system"] == pytest.approx(3)
    assert found.measure("wait_p90") == pytest.approx(np.log(7.5))
    assert found.measure("wait_p20") == 0


def test_giving_up_as_fast_as_service_leaves_a_poisson_number_present():
    for servers in (1, 4_000, 5_000, 5_100):
        found = qm.solve(staffing(5_000, 1, servers, abandonment_rate=1))
        assert found.measures["mean_in_system"] == pytest.approx(5_000, rel=1e-11)


def test_the_roster_rounds_up_but_not_for_rounding_errors():
    rosters = [qm.solve(staffing(1, 1, c, shrinkage=0.3)).measures["rostered"] for c in (21, 22)]
    assert rosters == [30, 32]


@settings(max_examples=150)
@given(seed=seeds)
def test_the_search_matches_brute_force_under_any_limits(seed):
    dice = Dice(seed)
    options = {"abandonment_rate": dice.between(0.05, 30), "waiting_room": dice.rng.integers(30)}
    system = {key: value for key, value in options.items() if dice.rng.random() < 0.6}
    costs = {key: dice.between(0.1, 5) for key in ("server", "waiting", "abandoned", "blocked")}
    scenario = staffing(dice.between(1, 600), costs=costs, target_wait=0.1, **system)
    scenario = scenario.replace({"policy.servers": {"max": 800}})
    every = {"servers": np.arange(1, 801)}
    outcome = problem_of(scenario).outcome(every)
    keys = [*problem_of(scenario).model.measures(), "p_more_than_30"]
    for key in dice.rng.choice(keys, dice.rng.integers(3), replace=False).tolist():
        telling = outcome[key][outcome[key] > 1e-9]
        if len(telling) and (bound := dice.rng.choice(telling) * 0.999):
            scenario = scenario.replace({f"limits.{key}": {dice.rng.choice(["min", "max"]): bound}})
    problem = problem_of(scenario)
    cheapest = problem.feasible_objective(every).min()
    assert (best_reachable(problem, "cost", 1) or np.inf) == pytest.approx(cheapest, rel=1e-12)
    if cheapest < np.inf:
        goal, allowed = dice.rng.choice(keys), np.isfinite(problem.feasible_objective(every))
        highest = outcome[goal][allowed].max()
        assert best_reachable(problem, goal, -1) == pytest.approx(highest, rel=1e-10)


def test_a_sweep_through_no_abandonment_matches_single_solves():
    scenario = staffing(12, target_wait=0.2, abandonment_rate=1)
    vary = {"system.abandonment_rate": [0, 0.5], "policy.servers": [12, 13, 40]}
    keys = ["service_level", "wait_p90", "p_more_than_15", "mean_in_system"]
    rows = qm.sweep(scenario, vary, keys).to_rows()
    assert rows[0]["cost"] is None
    for row in rows[1:]:
        alone = solve_briefly(scenario.replace({key: row[key] for key in vary}))
        assert [row[key] for key in keys] == pytest.approx(list(map(alone.measure, keys)))


@pytest.mark.parametrize(
    ("scenario", "kind", "message"),
    [
        (staffing(10, 2, 5), qm.OverloadError, "nobody leaves.*policy.servers to at least 6"),
        (staffing(0.3, 0.1, {"max": 3}), qm.OverloadError, "servers.max to at least 4"),
        (staffing(9, costs={"server": 0, "waiting": 1}), qm.InputError, "costs.server is 0"),
        (staffing(1e7), qm.InputError, "limit is 100,000.*same time unit"),
        (staffing(9, limits={"p_wait": {"max": 0}}), qm.InfeasibleError, "small value above 0"),
        (
            staffing(9, target_wait=1, limits={"service_level": {"min": 80}}),
            qm.InfeasibleError,
            "0.8 for 80%",
        ),
    ],
    ids=range(6),
)
def test_a_question_without_an_answer_says_why(scenario, kind, message):
    with pytest.raises(kind, match=message) as raised:
        qm.solve(scenario)
    for offer in raised.value.offers:
        qm.solve(scenario.replace(offer.changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"limits.service_level": {"min": 0.8}}, "needs system.target_wait"),
        ({"system.waiting_room": 10**6}, "from 0 to 10,000"),
        ({"policy.servers": 10**6}, "from 1 to 100,000"),
        ({"system.shrinkage": 30}, "from 0 to 0.99"),
    ],
)
def test_bad_input_is_refused_when_the_scenario_is_made(changes, message):
    with pytest.raises(qm.InputError, match=message):
        staffing(5).replace(changes)


def test_an_answer_that_relies_on_losing_jobs_says_so_and_prices_keeping_up():
    found = qm.solve(staffing(20, abandonment_rate=5, target_wait=0.1))
    notes = " ".join(found.notes)
    assert found.policy == {"servers": 1}
    assert "count as missed" in notes
    assert "losing them costs nothing" in notes
    assert qm.solve(found.scenario.replace(found.offers[0].changes)).policy == {"servers": 21}


def test_a_limit_that_binds_says_what_one_server_fewer_would_give():
    found = qm.solve(
        staffing(1, costs={"server": 1, "waiting": 0}, limits={"p_wait": {"max": 0.2}})
    )
    assert "One server fewer would break a limit (have to wait: 33.33%)." in found.notes


def test_an_overloaded_single_server_leads_here():
    scenario = qm.preset("startup").replace({"system.arrival_rate": 5})
    with pytest.raises(qm.OverloadError) as raised:
        qm.solve(scenario)
    offer = next(offer for offer in raised.value.offers if "model" in offer.changes)
    assert qm.solve(scenario.replace(offer.changes)).measures["utilisation"] < 1


@pytest.mark.parametrize(
    "scenario",
    [
        staffing(300, 1, 310, target_wait=0.05),
        staffing(40, 1, 10, abandonment_rate=0.1, target_wait=14),
        staffing(8, 1, 6, waiting_room=0),
    ],
    ids=["large", "overloaded", "no room"],
)
def test_the_simulator_agrees(scenario):
    assert_agrees(scenario)
