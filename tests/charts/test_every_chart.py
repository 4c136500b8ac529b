"""Charts are valid Plotly, carry their data, and keep users' words as text."""

import csv
import html
import io
import json
import re

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import queuemodels as qm
from queuemodels.analysis.curves import curve_along, family
from queuemodels.analysis.sensitivity import effects
from queuemodels.analysis.surfaces import Surface, SurfaceBuilder, usual_axes
from queuemodels.charts import curves, measures, methods, simulation, surfaces, waits
from queuemodels.charts.families import family_chart
from queuemodels.papers import has_paper, paper_for
from queuemodels.reporting.reports import opening_charts
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from queuemodels.simulation import sample_path
from queuemodels.support.export import to_csv
from tests.cases import KEYS

HOSTILE = "</script><a href=x>%{y}"


def check(chart):
    go.Figure(chart.figure)
    text = json.dumps(json.loads(chart.to_json()))
    assert "<a href" not in text
    assert len(pd.DataFrame(chart.table)) > 0


def default_surface(solution):
    vary = usual_axes(solution, model_of(solution.scenario).surface_axes, 30)
    return SurfaceBuilder(solution, vary).build()


@pytest.mark.parametrize("model", KEYS)
def test_every_chart_of_a_model(model):
    solution = qm.solve(opening_preset(model).replace({"time_unit": HOSTILE}))
    lines = [curve_along(solution, key) for key in solution.policy]
    run, paper = qm.simulate(solution.scenario), paper_for(model) if has_paper(model) else None
    charts = [
        *map(curves.cost_chart, lines),
        curves.overlay_chart({HOSTILE: lines[0]}, {HOSTILE: "red"}),
        curves.trade_off_chart([solution], model_of(solution.scenario).headline[0], solution),
        *measures.measure_charts(solution),
        *opening_charts(solution),
        curves.cost_chart(lines[0], with_parts=True),
        measures.tornado_chart(solution, effects(solution), 0.1),
        measures.parts_chart({HOSTILE: solution}),
        *(surfaces.surface_chart(default_surface(solution), in_3d) for in_3d in (False, True)),
        simulation.path_chart(solution, sample_path(solution)),
        *filter(None, [waits.wait_chart(solution, run)]),
        simulation.checked_curve_chart(lines[0], {lines[0].values[0]: run.cost}),
    ]
    for method in paper.methods if paper else ():
        rival = method.rival(solution)
        trace = method.run(rival, {number.key: x for number, x in method.options(rival)})
        charts += [
            methods.method_chart(rival, trace),
            *(methods.zones_chart(rival, trace) for _ in trace.zones[:1]),
        ]
    for figure in paper.figures if paper else ():
        grid = family(figure.scenario, figure.vary, figure.quantities)
        assert np.isfinite(grid[figure.quantities[0]]).any()
        charts.append(
            surfaces.surface_chart(Surface(grid, figure.quantities[0], ""))
            if figure.is_surface
            else family_chart(grid, figure.quantities)
        )
    for chart in charts:
        check(chart)


def test_a_curve_of_one_point_says_why():
    scenario = qm.preset("triadic_repair").replace({"policy": {"Q": 1, "N": 2, "M": 6}})
    lone, usual = (curves.cost_chart(curve_along(qm.solve(scenario), key)) for key in "QN")
    assert lone.title.endswith("(only 1 is possible)")
    assert "only" not in usual.title


def test_text_cannot_become_a_formula_in_a_csv():
    frame = pd.DataFrame(
        {"=name": ["=1+1", " @x", "-2+3", "a;=1", "fine"], "value": [-1.5, 2, 3, 4, 5]}
    )
    text = to_csv(frame)
    rows = list(csv.reader(io.StringIO(text)))
    assert [row[0] for row in rows] == ["'=name", "'=1+1", "' @x", "'-2+3", "a;=1", "fine"]
    assert rows[1][1] == "-1.5"
    assert '"a;=1"' in text


@pytest.mark.parametrize("model", KEYS)
def test_a_reports_python_lines_reproduce_it(model, capsys):
    solution = qm.solve(qm.preset(model).replace({"name": HOSTILE + "'\"", "currency": HOSTILE}))
    page = qm.report(solution)
    assert HOSTILE not in page
    exec(html.unescape(re.search(r"<pre>(.*?)</pre>", page, re.S)[1]), {})
    assert capsys.readouterr().out.strip() == str(solution)
