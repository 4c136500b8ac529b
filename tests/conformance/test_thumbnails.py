from xml.etree import ElementTree

import pytest

import queuemodels as qm
from queuemodels.analysis.surfaces import SurfaceBuilder, usual_axes
from queuemodels.charts.shading import BAND_COLOURS
from queuemodels.charts.thumbnails import thumbnail
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from tests.cases import KEYS


@pytest.mark.parametrize("model", KEYS)
def test_the_dot_lies_within_the_span_of_the_cheapest_band(model):
    solution = qm.solve(opening_preset(model))
    axes = usual_axes(solution, model_of(solution.scenario).surface_axes, 25)
    *_, cheapest, dot = ElementTree.fromstring(thumbnail(SurfaceBuilder(solution, axes).build()))
    assert cheapest.get("fill") == BAND_COLOURS[0]
    numbers = [float(x) for x in cheapest.get("d").replace("M", " ").replace("L", " ").split()]
    for places, centre in (numbers[::2], "cx"), (numbers[1::2], "cy"):
        assert min(places) <= float(dot.get(centre)) <= max(places)
