"""The models against Markov chains, textbook results and each other."""

import numpy as np
import pytest
from hypothesis import given
from scipy import integrate, stats
from scipy.optimize import elementwise

import queuemodels as qm
from queuemodels.numerics.roots import unit_root
from tests import chains
from tests.cases import SHAPES, random_scenario, seeds

NONE = qm.Deterministic(0)
RELIABLE = {"system.breakdown_rate": 0, "system.startup": NONE, "policy.N": 1}


def solved(model, changes):
    return qm.solve(qm.preset(model).replace(changes))


@pytest.mark.parametrize("load", [0.3, 0.999])
def test_mm1(load):
    found = solved("startup", {**RELIABLE, "system.arrival_rate": load})
    assert found.measures["mean_in_system"] == pytest.approx(load / (1 - load))
    assert found.measures["mean_wait"] == pytest.approx(load / (1 - load))
    assert found.measures["mean_busy_period"] == pytest.approx(1 / (1 - load))
    assert found.distribution(3000) == pytest.approx(
        (1 - load) * load ** np.arange(3000), abs=1e-10
    )


@pytest.mark.parametrize("name", SHAPES)
def test_pollaczek_khinchine(name):
    service = SHAPES[name].with_mean(1.0)
    expected = 0.6 + 0.36 * service.second_moment / 0.8
    common = {"system.arrival_rate": 0.6, "system.service": service}
    rates = {"policy": {"N": 1, "fast_rate": 1, "slow_rate": 0.5}, "system.breakdown_rate": 0}
    for found in solved("startup", common | RELIABLE), solved("working_breakdowns", common | rates):
        assert found.measures["mean_in_system"] == pytest.approx(expected, rel=1e-9)


@given(seeds)
def test_single_arrivals_without_vacations_are_the_startup_model(seed):
    single = random_scenario("startup", seed).replace({"costs.off": 0})
    system = {**single.system, "batch": qm.FixedBatch(1), "vacation": NONE}
    costs = {key: value for key, value in single.costs.items() if key != "off"}
    first, second = qm.solve(single), qm.solve(qm.Scenario("batch_vacations", system, costs))
    assert first.policy == second.policy
    assert first.cost == pytest.approx(second.cost, rel=1e-10)


@pytest.mark.parametrize(
    ("sizes", "vacation"), [((1,), 0), ((0.5, 0.2, 0.3), 0), ((0.2, 0.8), 0.4)]
)
def test_batches_match_their_markov_chain(sizes, vacation):
    chain = chains.batch_chain(0.3, sizes, 1.2, 0.2, 0.8, vacation, 0.5, 5)
    system = {
        "arrival_rate": 0.3,
        "batch": qm.TableBatch(sizes),
        "service": qm.Exponential(1 / 1.2),
        "breakdown_rate": 0.2,
        "repair": qm.Exponential(1 / 0.8),
        "vacation": qm.Exponential(1 / vacation) if vacation else NONE,
        "startup": qm.Exponential(2),
    }
    found = solved("batch_vacations", {"system": system, "policy.N": 5})
    assert found.distribution(60) == pytest.approx(chains.marginal(chain, 1, 60), abs=1e-10)
    for mode in ("off", "startup", "busy", "broken"):
        assert found.measures[f"p_{mode}"] == pytest.approx(chains.share(chain, mode))
    assert found.measures["switch_on_rate"] == pytest.approx(chain["busy", 1] * 1.2)
    at_switch_on = found.measures["mean_off_period"] * 0.3 * system["batch"].mean
    assert found.measures["mean_at_switch_on"] == pytest.approx(at_switch_on)


@pytest.mark.parametrize(
    "rules",
    [
        (1.0, 0.2, 0.3, 3, 2.5, 2.0),
        (1.0, 0.2, 0.9, 7, 2.5, 0.0),
        (1.0, 2.0, 0.3, 2, 0.0, 3.0),
        (1.0, 1e-6, 0.5, 1, 2.0, 0.4),
        (1.0, 1e-5, 1e-5, 4, 2.0, 1.6),
        (1.0, 30.0, 50.0, 4, 9.0, 12.0),
    ],
)
def test_working_breakdowns_match_their_markov_chain(rules):
    chain = chains.working_chain(*rules)
    names = ["system.arrival_rate", "system.breakdown_rate", "system.repair_rate"]
    names += ["policy.N", "policy.fast_rate", "policy.slow_rate"]
    found = solved("working_breakdowns", dict(zip(names, rules, strict=True)))
    assert found.distribution(50) == pytest.approx(chains.marginal(chain, 1, 50), abs=1e-9)
    for mode in ("off", "busy", "broken"):
        jobs = sum(p * state[1] for state, p in chain.items() if state[0] == mode)
        assert found.measures[f"p_{mode}"] == pytest.approx(chains.share(chain, mode), abs=1e-9)
        assert found.measures[f"mean_while_{mode}"] == pytest.approx(jobs, abs=1e-8)
    waiting = sum(p * max(jobs - (mode != "off"), 0) for (mode, jobs, _), p in chain.items())
    assert found.measures["mean_waiting"] == pytest.approx(waiting)


@given(seeds)
def test_triadic_matches_its_markov_chain(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(3, 16))
    q, n, m = sorted(rng.choice(np.arange(1, size + 1), 3, replace=False).tolist())
    lam, mu = (
        rng.choice([1, rng.uniform(0.05, 1)]) / size,
        rng.choice([1, *rng.uniform(0.05, 1, 5)]),
    )
    chain = chains.triadic_chain(size, lam, q, n, m, mu)
    system = {"machines": size, "failure_probability": lam}
    policy = {"Q": q, "N": n, "M": m, "repair_probability": mu}
    found = solved("triadic_repair", {"system": system, "policy": policy})
    assert found.distribution() == pytest.approx(chains.marginal(chain, 1, size + 1), abs=1e-10)
    for crew, name in enumerate(("off", "one", "two")):
        down = sum(p * state[1] for state, p in chain.items() if state[0] == crew)
        assert found.measures[f"p_{name}"] == pytest.approx(chains.share(chain, crew), abs=1e-10)
        assert found.measures[f"mean_while_{name}"] == pytest.approx(down, abs=1e-9)
    moves = chains.triadic_moves(size, lam, q, n, m, mu)
    calls = sum(p * c for at, p in chain.items() for to, c in moves(at) if to[0] > at[0])
    assert found.measures["switch_on_rate"] == pytest.approx(calls, abs=1e-10)


@pytest.mark.parametrize(("lam", "mu"), [(0.001, 0.01), (0.001, 0.45), (1e-6, 0.9), (0.0009, 0.6)])
def test_a_thousand_machines_balance_failures_and_repairs(lam, mu):
    system = {"machines": 1000, "failure_probability": lam}
    policy = {"Q": 100, "N": 400, "M": 900, "repair_probability": mu}
    found = solved("triadic_repair", {"system": system, "policy": policy}).measures
    assert lam * (1000 - found["mean_in_system"]) == pytest.approx(
        mu * found["mean_busy"], rel=1e-8
    )


def test_running_to_failure_is_the_two_machine_birth_death_chain():
    found = solved("age_replacement", {"system.lifetime": qm.Exponential(5), "policy.age": "never"})
    weights = np.array([1, 2 * 0.1, 2 * 0.1**2])
    assert found.distribution() == pytest.approx(weights / weights.sum())
    assert found.measures["planned_rate"] == 0


def test_five_states_match_the_integrals_of_their_densities():
    life, mu, t = stats.gamma(3, scale=2), 0.7, 4.0
    changes = {"system.lifetime": qm.Erlang(6, 3), "system.repair_rate": mu, "policy.age": t}
    found = solved("age_replacement", changes).measures
    m = integrate.quad(life.sf, 0, t)[0]
    s = integrate.quad(lambda u: mu * np.exp(-mu * u) * life.sf(t + u), 0, np.inf)[0]
    weight = 2 / (2 / mu**2 + 2 * m / mu + m**2) / mu

    def total(density):
        pieces = [(0, t), (t, 200)]
        return weight * sum(
            integrate.quad(lambda u: density(u) * life.sf(u), *p)[0] for p in pieces
        )

    planned = total(lambda u: life.sf(t) * np.expm1(mu * min(u, t)) * np.exp(-mu * u))
    assert found["p_one_planned"] == pytest.approx(planned)
    assert found["p_one_overdue"] == pytest.approx(total(lambda u: s * np.exp(-mu * u)))


@pytest.mark.parametrize(
    ("alpha", "beta"), [(1e8, 1e8), (1e8, 1e12), (1e-3, 1e12), (5e-10, 5e-10), (0, 1e-9)]
)
def test_equal_exponential_speeds_are_mm1_up_to_the_stated_ratios(alpha, beta):
    shape = qm.Exponential(1)
    system = {
        "arrival_rate": 1,
        "breakdown_rate": alpha,
        "repair_rate": beta,
        "service": shape,
        "slow_service": shape,
    }
    found = solved(
        "working_breakdowns",
        {"system": system, "policy": {"N": 1, "fast_rate": 1.7, "slow_rate": 1.7}},
    )
    assert found.measures["mean_in_system"] == pytest.approx(1 / 0.7, rel=1e-6)
    with pytest.raises(qm.InputError, match="same time unit"):
        qm.solve(found.scenario.replace({"system.arrival_rate": 0.1 if beta > 1 else 1.5}))


def test_unit_root_agrees_with_scipy():
    roots = np.geomspace(1e-12, 0.99, 40)

    def equation(w, root=roots):
        return (w - root) * (1.001 - w) * (0.01 + w)

    with np.errstate(all="ignore"):
        ours = unit_root(equation, equation(0.0), equation(1.0))
    assert ours == pytest.approx(
        elementwise.find_root(equation, (0, 1), args=(roots,)).x, rel=1e-11
    )
