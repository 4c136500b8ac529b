from collections import Counter
from dataclasses import replace

import pytest

import queuemodels as qm
from queuemodels.scenario import presets
from queuemodels.scenario.files import opening_preset
from queuemodels.simulation.framework.verdict import Finding, Verdict, check, compare
from tests.cases import KEYS


def solved(scenario):
    return qm.solve(scenario.replace({"day": None}))


@pytest.mark.slow
def test_a_right_answer_is_called_wrong_in_under_one_run_in_a_hundred():
    """None in 300 puts the rate under 1%, with 95% confidence."""
    solutions = [solved(one) for model in KEYS for one in presets(model).values()]
    verdicts = [check(solutions[seed % len(solutions)], seed) for seed in range(300)]
    found = Counter(verdict.finding for verdict in verdicts)
    assert found[Finding.DIFFERS] == 0
    assert found[Finding.AGREES] >= 297
    assert any(len(verdict.runs) > 1 for verdict in verdicts)


@pytest.mark.parametrize("factor", [0.97, 1.03])
@pytest.mark.parametrize("model", KEYS)
def test_a_cost_that_is_three_per_cent_wrong_is_caught(model, factor):
    right = solved(opening_preset(model))
    verdict = check(replace(right, cost=factor * right.cost), seed=round(100 * factor))
    assert (verdict.finding, verdict.disproved) == (Finding.DIFFERS, {"cost"})
    assert "disagrees" in str(verdict)


def test_a_wrong_measure_is_named():
    right = qm.solve(qm.preset("startup"))
    wrong = replace(right, measures={**right.measures, "p_busy": 1.05 * right.measures["p_busy"]})
    assert "on: busy." in str(check(wrong))


@pytest.mark.slow
def test_a_miss_by_chance_is_followed_by_a_longer_run():
    solution = solved(opening_preset("staffing"))
    verdict = next(v for seed in range(200) if len((v := check(solution, seed)).runs) > 1)
    first, second, *_ = verdict.runs
    assert Verdict(solution, (first,)).finding is Finding.UNDECIDED
    assert second.customers >= 4 * first.customers
    assert verdict.finding is Finding.AGREES


def test_the_ranges_widen_with_the_number_of_rows():
    solution = qm.solve(qm.preset("startup"))
    run = qm.simulate(solution)
    alone = compare(solution, replace(run, measures={}))[0].estimate
    assert alone.precision == pytest.approx(run.cost.precision)
    nine = dict(list(run.measures.items())[:9])
    among_ten = compare(solution, replace(run, measures=nine))[0].estimate
    assert among_ten.precision == pytest.approx(run.cost.precision * 2.807 / 1.960, rel=1e-3)


def test_what_is_too_rare_to_be_seen_is_no_disagreement():
    verdict = check(qm.solve(qm.preset("repair_crew").replace({"policy.spares": 60})))
    assert verdict.finding is Finding.AGREES
    assert "p_short" in [row.key for row in verdict.rows if row.is_too_rare]


def test_a_run_that_has_not_settled_decides_nothing():
    solution = qm.solve(qm.preset("startup"))
    run = replace(qm.simulate(solution), intervals_in_doubt=True)
    for claim in solution, replace(solution, cost=2 * solution.cost):
        assert Verdict(claim, (run, run)).finding is Finding.UNDECIDED
