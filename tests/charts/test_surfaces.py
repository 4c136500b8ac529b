import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuemodels as qm
from queuemodels.charts.labels import SMALLEST_PLOT, Label, place_labels
from queuemodels.charts.shading import EXCESS_LEVELS
from queuemodels.charts.surfaces import SurfacePicture
from queuemodels.scenario.files import opening_preset
from tests.analysis.test_surfaces import FURNACE, PAPER, RATE, usual_surface
from tests.cases import KEYS


def trace(chart, name):
    return next(t for t in chart.figure["data"] if t.get("name") == name)


def covers(outline, x, y):
    """Whether each point is inside, by counting the edges that a ray to its left crosses."""
    xs, ys = (np.array(outline[axis], float)[:, None, None] for axis in "xy")
    with np.errstate(all="ignore"):
        crossing = xs[:-1] + (y - ys[:-1]) * np.diff(xs, axis=0) / np.diff(ys, axis=0)
    return (((ys[:-1] > y) != (ys[1:] > y)) & (crossing < x)).sum(axis=0) % 2 == 1


def inner_places(picture):
    """Where each grid point is drawn, a hair away from any edge."""
    places = [
        1e-5 * np.mean(axis.ends) + (1 - 1e-5) * np.array([axis.place(v) for v in axis.values])
        for axis in (picture.plane.x, picture.plane.y)
    ]
    return places[0][:, None], places[1]


@pytest.mark.parametrize("model", KEYS)
def test_each_point_is_drawn_in_the_band_of_its_cost(model):
    picture = SurfacePicture(usual_surface(opening_preset(model)))
    chart, excess = picture.chart(), picture.surface.excess()
    for level in EXCESS_LEVELS:
        is_clear = ~np.isclose(excess, level, rtol=0.01)
        drawn = covers(trace(chart, f"Up to {level:.0%}"), *inner_places(picture))
        np.testing.assert_array_equal(drawn[is_clear], (excess <= level)[is_clear])


def test_a_whole_number_has_one_colour_across_its_step():
    picture = SurfacePicture(usual_surface(FURNACE))
    band, (_, y) = trace(picture.chart(), "Up to 5%"), inner_places(picture)
    thresholds = np.arange(1, 25)[:, None]
    left, right = (covers(band, thresholds + side, y) for side in (-0.45, 0.45))
    assert left.any()
    np.testing.assert_array_equal(left, right)


def test_always_on_is_a_strip_beside_the_bowl():
    axis = SurfacePicture(usual_surface(FURNACE)).chart().figure["layout"]["xaxis"]
    assert axis["ticktext"][-1] == "Always<br>on"
    assert axis["range"][0] < axis["tickvals"][-1] < -0.5


def test_what_is_ruled_out_is_shaded_and_named():
    picture = SurfacePicture(usual_surface(PAPER.replace({"limits.mean_wait.max": 12})))
    chart, grid = picture.chart(), picture.grid
    unlimited = qm.sweep(PAPER, grid.axes, "mean_wait")
    shaded = {
        n: covers(trace(chart, n), *inner_places(picture)) for n in ("Breaks a limit", "No value")
    }
    np.testing.assert_array_equal(shaded["No value"], np.isnan(unlimited.cost))
    np.testing.assert_array_equal(shaded["Breaks a limit"], unlimited["mean_wait"] > 12)
    assert {"Breaks a limit", "Unstable"} <= set(trace(chart, "Labels")["text"])


def test_two_inputs_are_a_map_with_its_regions_named():
    chart = SurfacePicture(usual_surface(FURNACE, [RATE, "costs.setup"])).chart()
    names = trace(chart, "Labels")["text"]
    assert "Always on" in names
    assert sum(name.startswith("N = ") for name in names) >= 3


def test_a_sweep_plots_as_the_dashboard_draws_it():
    surface = usual_surface(PAPER)
    figure = qm.sweep(PAPER, {key: x[::-1] for key, x in surface.grid.axes.items()}).plot()
    plotted = next(t for t in figure.data if t.name == "Up to 5%")
    np.testing.assert_array_equal(
        plotted.y, trace(SurfacePicture(surface).chart(), "Up to 5%")["y"]
    )


@pytest.mark.parametrize("model", KEYS)
def test_the_3d_view_opens_with_the_optimum_in_sight(model):
    bowl, *others = (
        figure := SurfacePicture(usual_surface(opening_preset(model))).chart(True).figure
    )["data"]
    scene = figure["layout"]["scene"]
    low, high = np.array([scene[f"{axis}axis"]["range"] for axis in "xyz"]).T
    size = np.array([scene["aspectratio"][axis] for axis in "xyz"])
    eye = (low + high) / 2 + [scene["camera"]["eye"][axis] for axis in "xyz"] / size * (high - low)
    mark = np.array([others[-1][axis][0] for axis in "xyz"])
    sight = mark + np.linspace(0.01, 1, 300)[:, None] * (eye - mark)
    for x, y, z in sight[((low < sight) & (sight < high)).all(axis=1)]:
        ground = bowl["z"][np.abs(bowl["y"] - y).argmin(), np.abs(bowl["x"] - x).argmin()]
        assert not ground > z


PLACES = st.tuples(st.floats(0, 1), st.floats(0, 1))


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(3, 24), PLACES), min_size=1, max_size=6))
def test_labels_cover_neither_each_other_nor_a_marker(marked):
    markers = [at for _, at in marked]
    placed = place_labels([Label("n" * size, [at]) for size, at in marked], markers)
    # Letters are at most 6.5 pixels wide on average, and markers 17 across.
    labels = [(np.multiply(p.centre, SMALLEST_PLOT), [3.25 * len(p.text), 7]) for p in placed]
    points = [(np.multiply(at, SMALLEST_PLOT), [8.5, 8.5]) for at in markers]
    assert placed
    for (a, a_half), (b, b_half) in (
        *itertools.combinations(labels, 2),
        *itertools.product(labels, points),
    ):
        assert (np.abs(a - b) >= np.add(a_half, b_half)).any()
