"""One part, against closed forms, quadrature and simulation."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import integrate, linalg, stats

import queuemodels as qm
from queuemodels.models.part_replacement import renewal
from queuemodels.scenario.core import model_of
from queuemodels.solving import problem_of, solve_briefly
from tests.cases import DATA, SHAPES, Dice, assert_agrees, seeds

RULES = ["age", "block", "minimal_repair"]


def part(life, rule="age", discount=None, age=None, failure=5, planned=1):
    system = {"lifetime": life, "rule": rule}
    system |= {} if discount is None else {"discount_rate": discount}
    policy = {} if age is None else {"age": age}
    return qm.Scenario("part_replacement", system, {"failure": failure, "planned": planned}, policy)


def at(scenario, ages, key="cost"):
    return problem_of(scenario).outcome({"age": np.asarray(ages, float)})[key]


def failures_by(life, rule, times):
    return at(part(life, rule), times, "failure_rate") * times


TIMES = np.geomspace(1e-4, 300, 200)


@pytest.mark.parametrize("k", [2, 3, 10, 100, 2500, 10**6])
def test_erlang_renewal_function(k):
    terms = np.arange(1, 400)[:, None]
    at_waves = np.outer(np.arange(1, 11), 1 + np.linspace(-1, 1, 9) / np.sqrt(k))
    times = np.append(TIMES[max(2048 / np.sqrt(k), 11) > TIMES], at_waves)
    exact = stats.gamma.cdf(times, terms * k, scale=1 / k).sum(axis=0)
    found = failures_by(qm.Erlang(1, k), "block", times)
    assert found == pytest.approx(exact, rel=1e-6, abs=1e-10)


@pytest.mark.parametrize("cv", [0.7, 0.79, 0.81, 0.95, 1.0, 1.5, 5, 20])
def test_gamma_renewal_function(cv):
    terms = np.arange(1, 4000)[:, None]
    exact = stats.gamma.cdf(TIMES, terms / cv**2, scale=cv**2).sum(axis=0)
    assert failures_by(qm.Gamma(1, cv), "block", TIMES) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    "life", [qm.Weibull(1, 1.27), qm.Weibull(1, 1.6), qm.Lognormal(1, 0.79)], ids=repr
)
def test_the_two_methods_of_renewal_agree_where_they_meet(life):
    with np.errstate(all="ignore"):
        inverted = renewal._Inverted(life)(TIMES)
    assert failures_by(life, "block", TIMES) == pytest.approx(inverted, rel=2e-6)


def test_uniform_renewal_function():
    times = np.linspace(0.01, 4, 300)
    exact = np.exp(times / 2) - 1 - np.maximum(times / 2 - 1, 0) * np.exp(times / 2 - 1)
    assert failures_by(qm.Uniform(0, 2), "block", times) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize("width", [1e-2, 1e-4, 1e-7, 1e-13])
def test_nearly_fixed_lives_fail_once_in_each_mean_life(width):
    life, times = qm.Uniform(1 - width, 1 + width), np.array([0.2, 0.9, 1.5, 2.9, 7.2])
    assert failures_by(life, "block", times) == pytest.approx(times // 1, rel=1e-6, abs=1e-12)
    found = qm.solve(part(life, "block", failure=1.1))
    assert found.cost == pytest.approx(1 / (1 - width), rel=1e-6)


@pytest.mark.parametrize(
    "life",
    [SHAPES["phase_type"], qm.PhaseType([1, 0, 0], [[-2, 2, 0], [0, -3, 3], [0, 0, -6]])],
)
@pytest.mark.parametrize("discount", [0, 0.3])
def test_block_cost_against_the_markov_chain_of_phases(life, discount):
    rates, start = np.array(life.generator), np.array(life.initial)
    exits, size = -rates.sum(axis=1), len(start)
    chain = np.zeros((size + 1, size + 1))  # the last state adds up discounted failures
    chain[:size, :size] = rates + np.outer(exits, start) - discount * np.eye(size)
    chain[:size, size] = exits
    times = np.geomspace(0.01, 50, 30)
    failures = linalg.expm(times[:, None, None] * chain)[:, :size, size] @ start
    length = -np.expm1(-discount * times) / discount if discount else times
    exact = (5 * failures + np.exp(-discount * times)) / length
    assert at(part(life, "block", discount), times) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    "values", [[3], [2, 3, 3, 7], [0, 1.5, 2.25], [1, 2**0.5, np.pi], [0.1, 0.2, 0.7]]
)
def test_renewal_function_of_exact_values(values):
    zeros, lives = values.count(0), [value for value in values if value]

    def failures(left):
        later = sum(1 + failures(left - life) for life in lives if life <= left + 1e-12)
        return (zeros + later) / len(lives)

    sums = [a + b for a in lives for b in (0, *lives)]
    times = np.array([*sums, *np.multiply(sums, 1 - 1e-9), 3.3 * np.mean(values)])
    exact = list(map(failures, times))
    assert failures_by(qm.Empirical(values), "block", times) == pytest.approx(exact, abs=1e-8)


def test_a_large_sample_renews_like_its_source():
    source = qm.Weibull(1, 2.5)
    sample = qm.Empirical(source.to_scipy().ppf((np.arange(20_000) + 0.5) / 20_000)).with_mean(1)
    times = np.linspace(0.3, 20, 50)
    assert failures_by(sample, "block", times) == pytest.approx(
        failures_by(source, "block", times), rel=1e-5, abs=3e-5
    )


@pytest.mark.parametrize("shape", [1.05, 1.5, 4, 30])
@pytest.mark.parametrize("ratio", [1e-4, 0.2, 500])
def test_weibull_minimal_repair(shape, ratio):
    found = qm.solve(part(qm.Weibull(scale=7, shape=shape), "minimal_repair", None, None, 1, ratio))
    age = 7 * (ratio / (shape - 1)) ** (1 / shape)
    assert found.policy["age"] == pytest.approx(age, rel=1e-6)
    assert found.cost == pytest.approx(ratio * shape / (shape - 1) / age, rel=1e-10)


SMOOTH = [
    *(life for name, life in SHAPES.items() if name not in ("deterministic", "empirical")),
    *(qm.Weibull(1, 0.5), qm.Weibull(1, 40), qm.Lognormal(1, 0.02), qm.Lognormal(1, 5)),
]


@pytest.mark.parametrize("life", SMOOTH, ids=repr)
@pytest.mark.parametrize("discount", [0, 1e-9, 0.4, 30])
def test_age_and_minimal_repair_against_quadrature(life, discount):
    age, frozen = 1.02, life.to_scipy()

    def integral(function):
        def discounted(x):
            return np.exp(-discount * x) * function(x)

        cuts = np.array([0, 0.1, 0.4, 0.9, age])
        return integrate.tanhsinh(discounted, cuts[:-1], cuts[1:], atol=1e-30).integral.sum()

    decay = np.exp(-discount * age)
    by_age = (5 * integral(frozen.pdf) + decay * frozen.sf(age)) / integral(frozen.sf)
    hazard = integral(lambda x: frozen.pdf(x) / frozen.sf(x))
    patched = (5 * hazard + decay) / integral(np.ones_like)
    assert at(part(life, "age", discount), age) == pytest.approx(by_age, rel=1e-8)
    assert at(part(life, "minimal_repair", discount), age) == pytest.approx(patched, rel=1e-8)


@pytest.mark.parametrize(
    "life",
    [*SHAPES.values(), qm.Gamma(1, 0.002), qm.Weibull(1, 0.2), qm.Lognormal(1, 100)],
    ids=repr,
)
@pytest.mark.parametrize("rule", ["age", "block"])
def test_running_to_failure_against_the_transform(life, rule):
    for discount in (0, 1e-6, 0.01, 0.5):
        exact = 5 * (1 / life.excess_transform(discount) / life.mean - discount)
        assert at(part(life, rule, discount), np.inf) == pytest.approx(exact, rel=1e-6)


@pytest.mark.parametrize(
    ("life", "hazard"),
    [
        (qm.Exponential(2), 0.5),
        (qm.Gamma(2, 0.5), 2),
        (qm.Hyperexponential([0.5, 0.5, 0], [1, 3, 0.1]), 1),
        (qm.PhaseType([1, 0, 0], [[-2, 2, 0], [0, -2, 0], [0, 0, -0.1]]), 2),
    ],
)
def test_a_patched_part_settles_at_its_limiting_hazard(life, hazard):
    rates = at(part(life, "minimal_repair"), [1e9, np.inf], "failure_rate")
    assert rates == pytest.approx(hazard, rel=1e-6)


def test_far_hazard_of_an_erlang_lifetime_in_both_forms():
    times = np.geomspace(1e-6, 1e8, 50)
    exact = np.where(times < 1e-3, times**2 / 2 - times**3 / 3, times - np.log1p(times))
    for life in qm.Erlang(2, 2), qm.PhaseType([1, 0], [[-1, 1], [0, -1]]):
        assert failures_by(life, "minimal_repair", times) == pytest.approx(exact, rel=1e-6, abs=0)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("rule", RULES)
def test_every_family_and_rule_against_simulation(name, rule):
    age = {"age": 0.9, "block": 2.5, "minimal_repair": 0.9 if name == "deterministic" else 1.5}
    assert_agrees(part(SHAPES[name], rule, 0.4, age[rule]))


@pytest.mark.parametrize(
    "scenario",
    [
        part(qm.Weibull(1, 2), "minimal_repair", 0.5, "never"),
        part(qm.Weibull(1, 3), "minimal_repair", None, 4),
        part(SHAPES["phase_type"], "minimal_repair", 0.2, "never"),
        part(qm.Empirical([0.1, 0.2, 0.7]), "block", None, 0.3),
        part(qm.Empirical([0, 1, 2]), "minimal_repair", None, 1),
        part(qm.Lognormal(1, 2), "block", 0.1, "never"),
    ],
)
def test_edges_against_simulation(scenario):
    assert_agrees(scenario)


def test_failures_too_rare_to_see_widen_the_interval():
    scenario = part(qm.Weibull(1, 8), age=0.08, failure=1000)
    run = qm.simulate(scenario)
    assert run.measures["failure_rate"].mean == 0
    assert qm.solve(scenario).cost in run.cost


def test_the_block_cost_can_dip_and_lose_to_never():
    scenario = part(qm.Gamma(1, 0.2), "block", failure=1.4)
    costs = at(scenario, [0.5, 0.75, 1.1])
    assert costs[0] > costs[1] < costs[2]
    assert qm.solve(scenario).policy == {"age": "never"}
    assert qm.solve(scenario).alternatives[1].cost < 1.4


@pytest.mark.parametrize("rule", RULES)
def test_a_fixed_life_is_replaced_just_before_it_ends(rule):
    found = qm.solve(part(qm.Deterministic(90), rule))
    assert found.cost == pytest.approx(1 / 90, rel=1e-9)
    assert model_of(found.scenario).describe(found.policy) == "t = just before 90"
    assert "just before" in str(found)
    assert "mean_time_between_failures" not in found.measures


def test_by_the_calendar_the_best_time_can_be_just_before_a_sum_of_lives():
    scenario = part(qm.Empirical([0.7, 1.1]), "block", age={"min": 1.2, "max": 1.6})
    found, model = qm.solve(scenario), model_of(scenario)
    assert model.describe(found.policy) == "t = just before 1.4"
    assert model.describe({"age": 1.4}) == "t = 1.4"
    assert found.cost == pytest.approx(6 / 1.4)


@pytest.mark.parametrize("name", ["realistic", "transformer", "lamps"])
def test_the_other_rule_is_priced_at_its_own_best(name):
    scenario = qm.preset("part_replacement", name)
    for changes in ({}, {"policy.age": 3}, {"limits.p_failure": {"max": 0.01}}):
        found = qm.solve(scenario.replace(changes))
        never, other = found.alternatives
        switched = qm.solve(found.scenario.replace(other.offer.changes))
        assert (other.cost, other.policy) == (pytest.approx(switched.cost), switched.policy)
        held = solve_briefly(scenario.replace({"policy.age": "never"}))
        assert never.cost == pytest.approx(held.cost)


def test_an_endless_cost_is_said_in_words():
    found = qm.solve(qm.preset("part_replacement", "gearbox"))
    assert "patching for ever has no bound" in str(found)
    assert json.loads(json.dumps(found.to_dict()))["alternatives"][0]["cost"] is None


def fault(name):
    return qm.load(DATA / "faults" / f"{name}.json")


@pytest.mark.parametrize(
    "changes", [{}, {"limits.p_failure.max": 1}, {"system.discount_rate": 1e-6}]
)
def test_a_far_tail_does_not_make_patching_free(changes):
    scenario = fault("patching_costs_nothing").replace(changes)
    found = qm.solve(scenario)
    assert found.policy["age"] == pytest.approx(13.47, abs=0.005)
    assert found.cost == pytest.approx(177.54, abs=0.005)
    assert found.cost == pytest.approx(at(scenario, np.linspace(6, 20, 5000)).min())
    assert "limit of 0" in found.notes[0]
    assert qm.sweep(scenario, {"costs.planned": [2000, 2001]}).cost[0] == pytest.approx(found.cost)


@pytest.mark.parametrize("life", [qm.Weibull(1, 0.7), qm.Lognormal(1, 2)], ids=repr)
def test_a_part_that_only_improves_is_priced_over_a_real_span(life):
    scenario = part(life, "minimal_repair", failure=8)
    found = qm.solve(scenario)
    assert found.policy == {"age": "never"}
    cost = 8 * -life.to_scipy().logsf(10) / 10
    assert f"That costs {cost:.2f} per time unit over its first 10 time units" in str(found)


@pytest.mark.parametrize("limits", [{}, {"p_failure": {"max": 1}}])
@pytest.mark.parametrize(("name", "cost"), [("age_of_1e16", 7.71768), ("age_of_4e9", 0.602410)])
def test_a_huge_age_is_never(name, cost, limits):
    found = qm.solve(fault(name).replace({"limits": limits}))
    assert (found.policy, found.cost) == ({"age": "never"}, pytest.approx(cost, rel=1e-6))


@settings(max_examples=40)
@given(seeds)
def test_no_answer_is_a_huge_age_that_saves_nothing(seed):
    dice = Dice(seed)
    rule = str(dice.rng.choice(["age", "block", "minimal_repair"]))
    discount = dice.between(1e-4, 1) if seed % 2 else None
    found = qm.solve(part(dice.time(1, 1), rule, discount, failure=dice.between(0.03, 3)))
    if found.policy["age"] != "never" and found.policy["age"] > 100:
        assert found.cost < np.fmin(at(found.scenario, [np.inf])[0], np.inf) * (1 - 1e-4)


@pytest.mark.parametrize("rule", ["age", "block", "minimal_repair"])
def test_rounding_does_not_meet_a_limit(rule):
    scenario = fault("limit_met_by_rounding").replace({"system.rule": rule})
    with pytest.raises(qm.InfeasibleError, match=r"lowest that can be reached is 0\.2"):
        qm.solve(scenario)
    with pytest.raises(qm.InfeasibleError, match="can fail at any age"):
        qm.solve(part(qm.Weibull(1, 40), rule).replace({"limits.p_failure.max": 0}))


@pytest.mark.parametrize("life", SHAPES.values(), ids=SHAPES)
def test_early_failures_keep_their_digits(life):
    ages = np.geomspace(1e-18, 1e-9, 10)
    by_age = failures_by(life, "age", ages)
    assert failures_by(life, "block", ages) == pytest.approx(by_age, rel=1e-3, abs=0)
    assert at(part(life), ages, "p_failure") == pytest.approx(by_age, rel=1e-3, abs=0)


def test_a_sweep_crosses_from_never_to_an_age():
    vary = {"costs.failure": [0.5, 1.2, 8], "system.lifetime.shape": [0.8, 3]}
    grid = qm.sweep(part(qm.Weibull(1, 2), "block", 0.1), vary)
    assert np.isfinite(grid.cost).all()
    assert np.isfinite(grid["policy.age"]).tolist() == [[False] * 2, [False] * 2, [False, True]]


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (part(qm.Weibull(1, 2), planned=0), "costs.planned at 0"),
        (part(qm.Lognormal(1, 0.2), "block", planned=0), "costs.planned at 0"),
        (part(qm.Weibull(1, 2), "minimal_repair", failure=0), "costs.failure at 0"),
        (part(qm.Weibull(1, 2), "minimal_repair", age="never"), "has no bound"),
        (part(qm.Uniform(1, 2), "minimal_repair", 0.1, 2), "No part outlives an age of 2"),
        (part(qm.Deterministic(3), "minimal_repair", 0.1, "never"), "No part outlives"),
        (part(qm.Weibull(1e4, 2), discount=500), "with its unit"),
    ],
)
def test_refusals(scenario, message):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(scenario)


@pytest.mark.parametrize("rule", RULES)
def test_free_replacement_has_an_answer_where_sooner_gains_nothing(rule):
    assert qm.solve(part(qm.Uniform(2, 3), rule, planned=0)).policy["age"] == pytest.approx(2)
    assert qm.solve(part(qm.Exponential(2), rule, planned=0)).policy["age"] == "never"


def test_patching_for_ever_needs_discounting_to_be_simulated():
    with pytest.raises(qm.InputError, match="never starts afresh"):
        qm.simulate(part(qm.Exponential(1), "minimal_repair"))
