"""A solution as one HTML file that works offline."""

import json
from collections.abc import Iterable
from contextlib import suppress
from html import escape
from pprint import pformat

from queuemodels.analysis.curves import cost_curves, holding_note
from queuemodels.analysis.profiles import InputProfile
from queuemodels.analysis.sensitivity import effects
from queuemodels.analysis.surfaces import SurfaceBuilder, usual_axes
from queuemodels.charts.base import PLOTLY_CONFIG, Chart
from queuemodels.charts.curves import cost_chart
from queuemodels.charts.day import day_chart
from queuemodels.charts.measures import measure_charts, tornado_chart
from queuemodels.charts.profiles import profile_chart
from queuemodels.charts.surfaces import surface_chart
from queuemodels.errors import InputError
from queuemodels.reporting import inputs, markup
from queuemodels.reporting.wording import in_labels
from queuemodels.scenario.core import Scenario, model_of, parameters
from queuemodels.solving import Solution, as_solution
from queuemodels.solving.day.tables import shift_columns
from queuemodels.solving.readings import in_steady_units, spoken_rows

_CHANGE = 0.1
_PROFILE_POINTS = 33
_STEADY_PERIOD = (
    "From here on, the figures are for one endless period at the arrival rate among the inputs, "
    "not for the day."
)
_NO_NETWORK = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: white; }
body { max-width: 680px; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1 { font-size: 1.6rem; } h2 { font-size: 1.2rem; margin-top: 2rem; break-after: avoid; }
.answer { font-size: 1.2rem; border-left: 4px solid #2B83D4; padding-left: 1rem; }
figure { margin: 1rem 0; } figcaption { font-weight: 600; } figure, tr, pre { break-inside: avoid; }
pre { background: #f3f5f7; padding: 1rem; white-space: pre-wrap; font-size: 0.8rem; }
.textpoint text { paint-order: stroke; stroke: white; stroke-width: 4px; stroke-linejoin: round; }
.textpoint text { text-shadow: none !important; }
@page { margin: 15mm; }
@media print { body { margin: 0 auto; } .modebar { display: none !important; } }
"""
_DRAW = """
for (const data of document.querySelectorAll("figure script")) {
  Plotly.newPlot(data.previousElementSibling, {...JSON.parse(data.textContent), config: CONFIG});
}
"""


def python_lines(scenario: Scenario) -> str:
    stored = pformat(scenario.to_dict(), width=78, sort_dicts=False, compact=True)
    return (
        f"import queuemodels as qm\n\nscenario = qm.Scenario.from_dict(\n{stored}\n)\nsolution = "
        "qm.solve(scenario)\nprint(solution)"
    )


def _figures(charts: Iterable[Chart]) -> str:
    return "".join(
        f"<figure><figcaption>{escape(chart.title)}</figcaption><div></div>"
        f'<script type="application/json">{chart.to_json()}</script></figure>'
        for chart in charts
    )


def _items(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines if line)}</ul>"


def opening_charts(solution: Solution) -> list[Chart]:
    """The cost curves, the surface, and the sensitivity to the first input."""
    curves, model = cost_curves(solution), model_of(solution.scenario)
    charts = [cost_chart(curve) for curve in curves.values()]
    with suppress(InputError):  # inputs may leave an axis no room
        axes = usual_axes(solution, model.surface_axes)
        charts.append(surface_chart(SurfaceBuilder(solution, axes).build()))
    first = next(p for p in parameters(solution.scenario).values() if not p.decision)
    with suppress(InputError):
        values = usual_axes(solution, [first.key], _PROFILE_POINTS)[first.key]
        profile = InputProfile(solution.scenario, first.key, values)
        profile.add(first.value or 0, solution)
        grid = profile.filled()
        charts.append(profile_chart(grid, next(iter(curves)), first.value or 0, solution))
    return charts


def _day(solution: Solution) -> str:
    if not (plan := solution.day_plan):
        return ""
    chart = day_chart(solution)
    tables = [shift_columns(solution.scenario, plan), chart.table] if plan.shifts else [chart.table]
    return _figures([chart]) + "".join(
        markup.table(list(columns), zip(*columns.values(), strict=True), digits=4)
        for columns in tables
    )


def report(solution: Solution | Scenario) -> str:
    """The answer and its charts, then the results, inputs, assumptions and sensitivity, as HTML.

    Parameters
    ----------
    solution
        A solution, or a scenario to solve.

    Examples
    --------
    >>> "<html" in qm.report(qm.preset("startup"))
    True
    """
    from plotly.offline import get_plotlyjs

    given = as_solution(solution)
    solution = in_steady_units(given)
    scenario = solution.scenario
    guide, rows = model_of(scenario).guide, spoken_rows(solution)
    title, swings = escape(scenario.name or guide.title), effects(solution, _CHANGE)
    notes = [in_labels(note, scenario) for note in (*solution.notes, holding_note(solution))]
    header, percentiles = markup.percentile_table(solution)

    def results(*groups: str) -> str:
        return markup.table(["Quantity", "Value"], (r[2:] for r in rows if r[0] in groups))

    charts = _figures(opening_charts(solution))
    sections = {
        "Recommendation": f'<p class="answer">{escape(str(solution))}</p>'
        + _items([*inputs.input_notes(scenario), *notes])
        + (_day(solution) or charts),
        "A steady period": f"<p>{_STEADY_PERIOD}</p>{charts}" if solution.day else "",
        "Policy and cost": results("policy", "cost"),
        "Inputs": markup.table(inputs.HEADER, inputs.input_rows(scenario)),
        "Assumptions": _items(guide.assumptions),
        "Performance": _figures(measure_charts(solution))
        + results("measure")
        + (markup.table(header, percentiles, digits=4) if percentiles else ""),
        "Sensitivity": _figures([tornado_chart(solution, swings, _CHANGE)])
        + "<p>An elasticity of 0.5 means that 1% more of the input adds 0.5% to the cost.</p>"
        + markup.table(*markup.effects_table(scenario, swings), digits=4),
        "Source": f"<p>{escape(guide.source)}</p>",
        "Reproduce it in Python": f"<pre>{escape(python_lines(given.scenario))}</pre>",
    }
    body = "".join(
        f"<h2>{heading}</h2>{content}\n" for heading, content in sections.items() if content
    )
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">'
        f"<title>{title}</title><style>{_STYLE}{markup.TABLE_STYLE}</style></head>\n"
        f"<body><h1>{title}</h1>\n{body}<script>{get_plotlyjs()}</script>\n"
        f"<script>{_DRAW.replace('CONFIG', json.dumps(PLOTLY_CONFIG))}</script></body></html>\n"
    )
