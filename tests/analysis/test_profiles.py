"""What the explorer is drawn from: dead ends, profiles, valleys, steady axes and its wording."""

import re

import numpy as np
import pytest

import queuemodels as qm
from queuemodels.analysis.curves import cost_curves, curve_along, try_solve
from queuemodels.analysis.dead_ends import answered, nearest_working
from queuemodels.analysis.profiles import InputProfile
from queuemodels.analysis.regions import special_wins
from queuemodels.charts.base import part_colour
from queuemodels.charts.curves import cost_chart, cost_window
from queuemodels.models import MODELS
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import model_of, parameters
from queuemodels.scenario.files import opening_preset
from tests.cases import KEYS

PAPER, FURNACE = qm.preset("startup"), opening_preset("startup")
RATE = "system.arrival_rate"
DOTTED = re.compile(r"\b(system|costs|policy|limits)\.\w")


@pytest.mark.parametrize("limits", [{}, {"mean_in_system": {"max": 3}}])
@pytest.mark.parametrize("now", [0.3, 1.8])
def test_a_tracks_gaps_are_where_solving_fails(limits, now):
    scenario, values = PAPER.replace({"limits": limits}), np.linspace(0.02, 2, 100)
    expected = [try_solve(scenario, {RATE: value}) is not None for value in values]
    assert answered(scenario, RATE, values, now, bool(limits)).tolist() == expected


@pytest.mark.parametrize("now", [1.0, 3.0, 400.0])
def test_the_nearest_working_value_is_on_the_edge(now):
    found = nearest_working(PAPER.replace({RATE: now}), RATE, now, 0.01)
    assert try_solve(PAPER, {RATE: found})
    assert not try_solve(PAPER, {RATE: found + 0.001})


def test_an_input_that_cannot_help_has_no_nearest_value():
    assert nearest_working(PAPER.replace({RATE: 3}), "costs.setup", 1000, 10) is None


def test_a_profile_equals_single_solves():
    grid = InputProfile(PAPER, RATE, np.linspace(0.1, 1.2, 12)).filled()
    singles = [try_solve(PAPER, {RATE: value}) for value in grid.axes[RATE]]
    assert grid.cost == pytest.approx([s.cost if s else np.nan for s in singles], nan_ok=True)


def test_the_winner_changes_where_the_solver_says():
    rates = np.linspace(0.5, 4, 8)
    expected = [qm.solve(FURNACE.replace({RATE: rate})).policy["N"] == 0 for rate in rates]
    ((label, wins, _),) = special_wins(qm.sweep(FURNACE, {RATE: rates}))
    assert (label, wins.tolist()) == ("Always on", expected)


def test_when_always_on_wins_the_curve_is_the_switched_policy_it_beat():
    solution = qm.solve(FURNACE.replace({RATE: 3}))
    curve = curve_along(solution, "N")
    assert (solution.policy["N"], curve.values[0]) == (0, 1)
    assert curve.cost.min() == pytest.approx(solution.alternatives[0].cost)


def test_axes_hold_still_until_the_optimum_would_leave_them():
    rest = curve_along(qm.solve(PAPER), "N")

    def ranges(holding):
        solution = qm.solve(PAPER.replace({"costs.holding": holding}))
        curve = curve_along(solution, "N", span=rest.span)
        layout = cost_chart(curve, window=cost_window(rest, False)).figure["layout"]
        x, y = layout["xaxis"]["range"], layout["yaxis"]["range"]
        assert x[0] <= solution.policy["N"] <= x[1]
        assert y[0] < solution.cost < y[1]
        return x, y

    assert ranges(5) == ranges(6) != ranges(50) != ranges(0.1)


def test_a_curve_of_one_point_is_not_offered():
    scenario = qm.preset("triadic_repair").replace({"policy": {"Q": 1, "N": 2, "M": 6}})
    assert set(cost_curves(qm.solve(scenario))) == {"N", "M", "repair_probability"}


@pytest.mark.parametrize("model", KEYS)
def test_each_cost_part_is_drawn_in_a_colour_of_its_own(model):
    colours = [part_colour(cost.label) for cost in type(MODELS[model]).costs]
    assert len(set(colours)) == len(colours)
    solution = qm.solve(opening_preset(model))
    chart = cost_chart(next(iter(cost_curves(solution).values())), with_parts=True)
    names = {trace["name"] for trace in chart.figure["data"]}
    assert {c.label.removesuffix(" cost") for c in model_of(solution.scenario).costs} <= names


@pytest.mark.parametrize("model", KEYS)
def test_refusals_are_put_in_the_pages_labels(model):
    scenario = opening_preset(model)
    for key, parameter in parameters(scenario).items():
        with pytest.raises(qm.InputError) as refusal:
            scenario.replace({key: -1})
        worded = in_labels(refusal.value, scenario)
        assert not DOTTED.search(worded)
        assert worded.startswith(f"The {parameter.in_sentence} must be")


def test_limits_and_absent_options_are_named_too():
    message = "limits.wait_p95.max is 1. Give costs.idle, or hold policy.N."
    assert in_labels(message, PAPER) == (
        "The upper limit on “Wait that 95% stay within” is 1. Give the idle cost, or hold the "
        "switch-on threshold N."
    )


@pytest.mark.parametrize("model", ["startup", "repair_crew"])
def test_a_level_lines_label_keeps_clear_of_the_curve(model):
    curve = next(iter(cost_curves(qm.solve(opening_preset(model))).values()))
    traces = cost_chart(curve).figure["data"]
    level = next(trace for trace in traces if trace.get("textposition") == "top left")
    (first, end, last), cost = level["x"], level["y"][0]
    assert curve.cost[-1] > cost  # so at the line's end the label would be crossed
    under_label = np.linspace(end - (last - first) / 3, end, 20)
    assert np.interp(under_label, curve.values, curve.cost).max() <= cost
