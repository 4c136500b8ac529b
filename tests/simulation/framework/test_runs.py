import numpy as np
import pytest

import queuemodels as qm
from queuemodels.simulation import sample_path
from tests.cases import SHAPES, assert_agrees

MM1 = {"system.breakdown_rate": 0, "system.startup": qm.Deterministic(0), "policy.N": 1}


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(
    ("model", "key"),
    [
        ("startup", "service"),
        ("working_breakdowns", "service"),
        ("batch_vacations", "vacation"),
        ("age_replacement", "lifetime"),
    ],
)
def test_every_family(model, key, name):
    assert_agrees(qm.preset(model).replace({f"system.{key}": SHAPES[name].with_mean(2.0)}))


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        ("startup", {"policy.N": 20_000}),
        ("working_breakdowns", {"policy": {"N": 3, "fast_rate": 2, "slow_rate": 0}}),
        ("working_breakdowns", {"policy": {"N": 3, "fast_rate": 0, "slow_rate": 3}}),
        ("batch_vacations", {"system.vacation": qm.Deterministic(0)}),
        ("triadic_repair", {"policy": {"Q": 1, "N": 2, "M": 3, "repair_probability": 0.8}}),
        (
            "triadic_repair",
            {
                "system": {"machines": 60, "failure_probability": 0.016},
                "policy": {"Q": 5, "N": 9, "M": 20, "repair_probability": 0.1},
            },
        ),
        ("age_replacement", {"policy.age": "never"}),
        ("age_replacement", {"policy.age": 0}),
    ],
)
def test_corners(model, changes):
    assert_agrees(qm.preset(model).replace(changes))


@pytest.mark.slow
def test_a_cost_that_hides_the_queue_does_not_end_a_busy_run_early():
    scenario = qm.preset("startup").replace(
        {**MM1, "system.arrival_rate": 0.99, "costs.holding": 1e-3}
    )
    queue = qm.simulate(scenario, max_seconds=120).measures["mean_in_system"]
    assert queue.precision <= 0.05
    assert queue.mean == pytest.approx(99, rel=0.1)


@pytest.mark.slow
def test_waiting_percentiles_of_mm1():
    run = qm.simulate(
        qm.preset("startup").replace({**MM1, "system.arrival_rate": 0.7}), precision=0.001
    )
    for name, wait in run.wait_percentiles.items():
        assert wait == pytest.approx(np.log(0.7 / (1 - int(name[1:]) / 100)) / 0.3, rel=0.03)


def test_the_seed_decides_the_result():
    first, again, other = (qm.simulate(qm.preset("batch_vacations"), seed) for seed in (1, 1, 2))
    assert first.measures == again.measures != other.measures


def test_the_time_cap_is_reported():
    run = qm.simulate(qm.preset("startup"), precision=1e-6, max_seconds=1)
    assert run.time_cap_hit
    assert "time cap of 1 s" in run.notes[0]


@pytest.mark.slow
def test_a_capped_run_that_has_not_settled_doubts_its_intervals():
    changes = {"system.arrival_rate": 0.999, "system.breakdown_rate": 0, "policy.N": 1}
    run = qm.simulate(qm.preset("startup").replace(changes), seed=1, max_seconds=3)
    assert run.intervals_in_doubt
    assert "may be too narrow" in run.notes[-1]


@pytest.mark.parametrize(
    ("model", "changes", "cause"),
    [
        ("batch_vacations", {"system.vacation.mean": 1e-12}, "0 whole cycles"),
        ("startup", {"system.breakdown_rate": 1e-10, "system.repair.mean": 1e5}, "breakdowns"),
        (
            "triadic_repair",
            {
                "system": {"machines": 1000, "failure_probability": 0.001},
                "policy": {"Q": 5, "N": 9, "M": 990, "repair_probability": 0.35},
            },
            "changes of crew",
        ),
    ],
)
def test_no_interval_is_given_where_none_would_be_honest(model, changes, cause):
    with pytest.raises(qm.InputError, match=f"time cap.*{cause}"):
        qm.simulate(qm.preset(model).replace(changes), max_seconds=1)


def test_progress_can_abandon_even_an_endless_cycle():
    def give_up(share):
        raise TimeoutError

    endless = qm.preset("batch_vacations").replace({"system.vacation.mean": 1e-12})
    with pytest.raises(TimeoutError):
        qm.simulate(endless, max_seconds=3600, progress=give_up)


def test_mean_stays_of_age_replacement_match_a_long_path():
    solution = qm.solve(
        qm.preset("age_replacement").replace({"system.repair_rate": 0.5, "policy.age": 4})
    )
    path = sample_path(solution, events=200_000)
    for state, name in enumerate(
        ["both_up", "one_failed", "one_planned", "one_overdue", "both_down"]
    ):
        stay = np.diff(path.times)[path.states[:-1] == state].mean()
        assert solution.measures[f"mean_{name}_period"] == pytest.approx(stay, rel=0.03)


def test_the_path_switches_on_at_the_threshold():
    path = sample_path(qm.solve(qm.preset("startup")))
    jobs = path.levels["Jobs in the system"]
    assert set(jobs[1:][(path.states[:-1] == 0) & (path.states[1:] == 1)]) == {9}
    assert (np.diff(path.times) >= 0).all()
