"""A day's charts."""

import plotly.graph_objects as go
import pytest

import queuemodels as qm
from queuemodels.charts.day import day_chart, day_check_chart
from tests.days import AFTER_A_PEAK, reference_day, servers


@pytest.mark.parametrize("method", ["steady", "exact"])
@pytest.mark.parametrize("limits", [{}, {"wait_p80": {"max": 1}}, {"mean_wait": {"max": 1}}])
def test_the_charts_are_valid_and_their_tables_whole(limits, method):
    changes = {"limits": limits, "system.shrinkage": 0.2, "day.method": method}
    solution = qm.solve(AFTER_A_PEAK.replace(changes))
    run = qm.simulate(solution, precision=0.05)
    assert solution.plot().data[0].name == "Servers on duty"
    assert "00:45" in solution._repr_html_()
    assert qm.simulate(solution.scenario, precision=0.5).plot().layout.xaxis.ticktext[0] == "00:15"
    for chart in day_chart(solution), day_check_chart(solution, run.day):
        go.Figure(chart.figure)
        chart.to_json()
        assert chart.table["Servers"] == servers(solution)
        assert {len(column) for column in chart.table.values()} == {5}


def test_the_steady_plan_is_drawn_with_the_service_that_it_really_gives():
    figure = day_chart(qm.solve(reference_day("the day preset"))).figure
    staff, service = (trace["y"] for trace in figure["data"] if trace["name"] == "Steady plan")
    assert (sum(staff), service[18]) == (418, pytest.approx(63.7, abs=0.05))
    assert figure["layout"]["xaxis"]["range"] == [7, 20]


def test_axes_hold_still_while_the_answer_fits():
    quiet, busy, far_busier = (
        qm.solve(AFTER_A_PEAK.replace({"day.arrival_rates": [rate, 2 * rate]}))
        for rate in (5, 5.5, 9)
    )
    held = day_chart(quiet)
    assert day_chart(busy, held).figure["layout"]["yaxis"] == held.figure["layout"]["yaxis"]
    assert day_chart(far_busier, held).figure["layout"]["yaxis"]["range"][1] > max(
        servers(far_busier)
    )
