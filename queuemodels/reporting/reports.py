"""A solution as one HTML file that works offline."""

import json
from collections.abc import Iterable
from html import escape
from pprint import pformat

from queuemodels.analysis.comparison import described_inputs
from queuemodels.analysis.curves import cost_curve, holding_note
from queuemodels.analysis.sensitivity import effects
from queuemodels.charts.base import PLOTLY_CONFIG, Chart
from queuemodels.charts.curves import cost_chart
from queuemodels.charts.measures import measure_charts, tornado_chart
from queuemodels.reporting import markup
from queuemodels.scenario.core import Scenario, model_of
from queuemodels.solving import Solution, solution_rows

_CHANGE = 0.1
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


def report(solution: Solution) -> str:
    """The recommendation, inputs, assumptions, charts and sensitivity, as HTML."""
    from plotly.offline import get_plotlyjs

    scenario = solution.scenario
    guide, rows = model_of(scenario).guide, solution_rows(solution)
    title, swings = escape(scenario.name or guide.title), effects(solution, _CHANGE)

    def results(*groups: str) -> str:
        return markup.table(["Quantity", "Value", "Unit"], (r[2:] for r in rows if r[0] in groups))

    sections = {
        "Recommendation": f'<p class="answer">{escape(str(solution))}</p>'
        + _items([*solution.notes, holding_note(solution)])
        + results("policy", "cost"),
        "Inputs": markup.table(["Input", "Value"], described_inputs(scenario).items()),
        "Assumptions": _items(guide.assumptions),
        "Cost": _figures(cost_chart(cost_curve(solution, key)) for key in solution.policy),
        "Performance": _figures(measure_charts(solution)) + results("measure"),
        "Sensitivity": _figures([tornado_chart(solution, swings, _CHANGE)])
        + "<p>An elasticity of 0.5 means that 1% more of the input adds 0.5% to the cost.</p>"
        + markup.table(*markup.effects_table(scenario, swings), digits=4),
        "Source": f"<p>{escape(guide.source)}</p>",
        "Reproduce it in Python": f"<pre>{escape(python_lines(scenario))}</pre>",
    }
    body = "".join(f"<h2>{heading}</h2>{content}\n" for heading, content in sections.items())
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_NO_NETWORK}">'
        f"<title>{title}</title><style>{_STYLE}{markup.TABLE_STYLE}</style></head>\n"
        f"<body><h1>{title}</h1>\n{body}<script>{get_plotlyjs()}</script>\n"
        f"<script>{_DRAW.replace('CONFIG', json.dumps(PLOTLY_CONFIG))}</script></body></html>\n"
    )
