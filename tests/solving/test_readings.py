import re

import pytest

import queuemodels as qm
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from queuemodels.solving.readings import in_steady_units, measure_figure
from tests.cases import KEYS

CALLS, PART = qm.preset("staffing"), qm.preset("part_replacement")


@pytest.mark.parametrize(
    ("scenario", "key", "value", "text"),
    [
        (CALLS, "mean_wait", 0.09976, "6 seconds"),
        (CALLS, "mean_wait", 1e-9, "under 0.01 seconds"),
        (CALLS, "service_level", 0.99996, "over 99.99% of arrivals"),
        (CALLS, "p_abandon", 3e-7, "under 0.01% of arrivals"),
        (PART, "failure_rate", 0.001167, "one in 2.3 years"),
        (PART, "p_failure", 0.1039, "10% of bearings"),
        (qm.preset("startup"), "switch_on_rate", 0.022907, "0.02291 per time unit"),
    ],
)
def test_figures(scenario, key, value, text):
    assert str(measure_figure(scenario, key, value)) == text


@pytest.mark.parametrize("model", KEYS)
def test_no_opening_page_has_a_tiny_headline(model):
    found = qm.solve(opening_preset(model))
    for key in model_of(found.scenario).headline:
        figure = measure_figure(found.scenario, key, found.measures[key])
        assert float(re.sub(r"one in |[%,]", "", figure.number)) >= 0.01


def test_steady_units_outlast_a_change_of_input():
    steady = in_steady_units(qm.solve(CALLS)).scenario
    assert steady == CALLS
    assert str(measure_figure(CALLS, "mean_wait", 30)) == "30 minutes"
    assert str(measure_figure(steady, "mean_wait", 30)) == "1,800 seconds"
