import pytest

import queuemodels as qm
from queuemodels.analysis.curves import curve_along
from queuemodels.charts.curves import overlay_chart


def test_compared_curves_are_in_the_unit_of_the_answer():
    solution = qm.solve(qm.preset("staffing").in_time_unit("second"))
    chart = overlay_chart({"now": curve_along(solution, "servers")}, {"now": "blue"})
    assert chart.figure["layout"]["yaxis"]["title"]["text"] == "Cost (EUR per hour)"
    assert chart.figure["data"][1]["y"][0] == pytest.approx(3600 * solution.cost)
