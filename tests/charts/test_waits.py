import numpy as np
import plotly.graph_objects as go
import pytest

import queuemodels as qm
from queuemodels.analysis.waits import percentile_rows
from queuemodels.charts.simulation import path_chart
from queuemodels.charts.waits import wait_chart
from queuemodels.simulation.framework.results import SamplePath


def names(chart):
    return [trace.name for trace in go.Figure(chart.figure).data]


def test_exact_beside_simulated_with_the_promise():
    solution = qm.solve(qm.preset("startup").replace({"limits.wait_p80": {"max": 8}}))
    run = qm.simulate(solution.scenario)
    rows = percentile_rows(solution, run)
    assert [row.name for row in rows] == ["P50", "P80", "P90", "P95", "P99"]
    assert rows[1].exact == solution.measures["wait_p80"]
    assert rows[0].simulated == run.wait_percentiles["p50"]
    assert [row.simulated for row in rows] == pytest.approx([row.exact for row in rows], rel=0.03)
    chart = wait_chart(solution, run)
    assert names(chart) == ["Exact", "Simulated", "Percentile", "Limit"]
    _, exact, simulated = chart.table.values()
    assert simulated == pytest.approx(exact, abs=0.01)
    assert exact[-1] > 0.99


@pytest.mark.parametrize(
    ("model", "threshold"), [("working_breakdowns", 3), ("batch_vacations", 20_000)]
)
def test_without_an_exact_distribution_only_a_run_is_drawn(model, threshold):
    solution = qm.solve(qm.preset(model).replace({"policy.N": threshold}))
    assert wait_chart(solution) is None
    assert percentile_rows(solution) == []
    run = qm.simulate(solution.scenario, precision=0.05)
    assert names(wait_chart(solution, run)) == ["Simulated", "Percentile"]
    assert {row.exact for row in percentile_rows(solution, run)} == {None}


def test_every_state_of_a_path_has_its_own_look():
    steps = np.arange(21)
    path = SamplePath(1.0 * steps, steps, tuple(map(str, steps)), {"Jobs": steps % 3}, False)
    traces = path_chart(qm.solve(qm.preset("startup")), path).figure["data"]
    assert len({(trace["line"]["color"], trace["line"]["dash"]) for trace in traces}) == 20


def test_percentiles_lie_on_the_curve_when_most_are_served_at_once():
    solution = qm.solve(qm.preset("staffing", "realistic").replace({"policy.servers": 23}))
    curve, marks = wait_chart(solution).figure["data"]
    assert curve["y"][0] > 0.95
    assert marks["text"] == ["P50, P90, P95", "P99"]
    assert marks["y"] == pytest.approx(np.interp(marks["x"], curve["x"], curve["y"]), abs=1e-3)
