import numpy as np
import pytest

import queuemodels as qm
from queuemodels.analysis.curves import curve_along
from queuemodels.charts.simulation import checked_curve_chart


def test_simulated_points_are_in_the_units_of_their_curve():
    """The scenario is in minutes, and its cost is shown by the hour."""
    curve = curve_along(qm.solve(qm.preset("staffing", "realistic")), "servers")
    chart = checked_curve_chart(curve, {19: qm.Estimate(10, 9, 12)})
    (points,) = [trace for trace in chart.figure["data"] if "error_y" in trace]
    drawn = points["y"], points["error_y"]["arrayminus"], points["error_y"]["array"]
    assert np.ravel(drawn) == pytest.approx([600, 60, 120])
    assert [x for x in chart.table["95% to"] if x] == pytest.approx([720])
