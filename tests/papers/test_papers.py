import numpy as np
import pytest
from hypothesis import assume, given

import queuemodels as qm
from queuemodels.analysis.curves import family
from queuemodels.models.startup import square_root_term
from queuemodels.papers import has_paper, paper_for
from queuemodels.papers.base import check_row, judge
from queuemodels.papers.startup import threshold_slopes
from queuemodels.scenario.core import find_parameter
from tests.cases import KEYS, random_scenario, reference_cases, seeds

PUBLISHED = [key for key in KEYS if has_paper(key)]


def run(model, scenario=None, which=0, **options):
    method = paper_for(model).methods[which]
    rival = method.rival(qm.solve(scenario or qm.preset(model)))
    trace = method.run(rival, {number.key: x for number, x in method.options(rival)} | options)
    return trace, judge(rival, trace)


@pytest.mark.parametrize(
    ("model", "rows_that_differ"),
    [
        ("startup", [0, 7, 8, 0, 0]),
        ("working_breakdowns", [10, 7]),
        ("batch_vacations", [6, 6]),
        ("triadic_repair", [0, 0, 15]),
        ("age_replacement", [0, 1, 1]),
    ],
)
def test_verdicts(model, rows_that_differ):
    found = [
        sum(not all(check.agrees for check in check_row(table, row)) for row in table.rows)
        for table in paper_for(model).tables
    ]
    assert found == rows_that_differ


def test_every_printed_reference_number_is_stored_with_its_inputs():
    stored = [row for key in PUBLISHED for table in paper_for(key).tables for row in table.rows]
    for case in (case for case in reference_cases() if "printed" in case):
        printed = case["printed"].items()
        rows = [
            row
            for row in stored
            if printed <= {k: float(x) for k, x in row.printed.items()}.items()
        ]
        expected = pytest.approx(case["expected"]["cost"], rel=1e-6)
        assert any(qm.solve(row.scenario).cost == expected for row in rows), case["name"]


@pytest.mark.parametrize("table", [1, 2])
def test_wangs_slips_give_the_printed_digits(table):
    for row in paper_for("startup").tables[table].rows:
        system, n = row.scenario.system, int(row.printed["N"])
        lam, spare = system["arrival_rate"], 1 - qm.solve(row.scenario).measures["load"]
        slip = lam * (system["repair"].mean if table == 1 else 1 / 3)
        top = 2.5 * n**2 - (5 * (0.5 - slip) - 60 * spare) * n + (1000 * lam + 100 * slip) * spare
        top += 2.5 * lam**2 * system["startup"].second_moment
        assert f"{top / (n + slip):.4f}" == row.printed["reduced_cost"]


@given(seeds)
def test_threshold_derivatives_match_finite_differences(seed):
    scenario = random_scenario("startup", seed)
    assume(square_root_term(scenario.system, scenario.costs) > 0.5)

    def threshold(changes):
        moved = scenario.replace(changes)
        system = moved.system
        return (
            np.sqrt(square_root_term(system, moved.costs))
            - system["arrival_rate"] * system["startup"].mean
        )

    for key, slope in threshold_slopes(scenario).items():
        value = find_parameter(scenario, key).value
        change = threshold({key: value * (1 + 1e-6)}) - threshold({key: value * (1 - 1e-6)})
        assert slope * value == pytest.approx(change / 2e-6, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("model", PUBLISHED)
def test_each_method_finds_its_own_examples_optimum(model):
    assert run(model)[1][0]


@pytest.mark.parametrize("model", ["startup", "batch_vacations"])
@given(seed=seeds)
def test_the_threshold_methods_are_always_right(model, seed):
    assert run(model, random_scenario(model, seed))[1][0]


def test_quadratic_fit_reaches_the_papers_value():
    assert run("triadic_repair")[0].answer["repair_probability"] == pytest.approx(0.2692, abs=5e-5)


def test_a_local_method_that_misses_says_so():
    scenario = qm.preset("triadic_repair").replace({"policy": {"Q": 3, "N": 4, "M": 9}})
    is_optimal, verdict = run("triadic_repair", scenario, low=0.5, middle=0.55, high=0.6)[1]
    assert not is_optimal
    assert "misses the global optimum" in verdict


@pytest.mark.slow
def test_annealing_follows_its_seed():
    first, again, other = (run("triadic_repair", which=1, seed=seed)[0] for seed in (1, 1, 2))
    assert first == again != other
    assert first.answer["repair_probability"] == pytest.approx(0.2692, abs=0.01)


def test_the_zone_shrinks_around_the_optimum():
    trace, _ = run("age_replacement", epsilon=0.01)
    assert trace.steps[-1]["gap (%)"] <= 0.01 < trace.steps[-2]["gap (%)"]
    for step in trace.steps:
        assert step["lower bound"] <= 82.48431867 <= step["cost"] + 1e-8
        assert any(a <= 4.4175 <= b for number, a, b in trace.zones if number == step["round"])


def test_yens_slopes_have_the_signs_that_the_paper_reports():
    for figure, sign in zip(
        paper_for("working_breakdowns").figures[2:], (1, -1, -1, 1, -1), strict=True
    ):
        assert (sign * family(figure.scenario, figure.vary, figure.quantities)["slope"] > 0).all()
