"""HTML tables, shared by the pages and the report. Every cell is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from numbers import Real

from queuemodels.analysis.sensitivity import Effect
from queuemodels.analysis.waits import Run, percentile_rows
from queuemodels.quantities.rounding import plain
from queuemodels.scenario.core import Scenario
from queuemodels.scenario.scales import scale_of, wait_scale
from queuemodels.solving import Solution

TABLE_STYLE = """
.qm-table { overflow: auto; }
.qm-table table { border-collapse: collapse; font-size: 0.9rem; min-width: min(100%, 30rem); }
.qm-table th, .qm-table td {
  text-align: left; padding: 0.3rem 1rem 0.3rem 0; border-bottom: 1px solid rgba(128,128,128,0.3);
}
.qm-table td.number { font-variant-numeric: tabular-nums; white-space: nowrap; }
"""

Rows = Iterable[Sequence[object]]


def _cell(value: object, digits: int) -> str:
    if isinstance(value, Real):
        return f'<td class="number">{plain(float(value), digits)}</td>'
    return f"<td>{'–' if value is None else escape(str(value))}</td>"


def table(header: Sequence[str], rows: Rows, digits: int = 5) -> str:
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in header)
    body = "".join(f"<tr>{''.join(_cell(cell, digits) for cell in row)}</tr>" for row in rows)
    return (
        f'<div class="qm-table" tabindex="0"><table><thead><tr>{head}</tr></thead><tbody>'
        f"{body}</tbody></table></div>"
    )


def effects_table(
    scenario: Scenario, effects: Iterable[Effect]
) -> tuple[list[str], list[Sequence[object]]]:
    rows: list[Sequence[object]] = []
    for effect in effects:
        parameter, slope = effect.parameter, effect.derivative
        scale, cost = scale_of(scenario, parameter.key), scale_of(scenario, "cost")
        slope = None if slope is None else slope * cost.factor / scale.factor
        rows.append(
            (scale.title(parameter.name), scale.shown(parameter.value), slope, effect.elasticity)
        )
    return ["Input", "Value", "Derivative of the cost", "Elasticity"], rows


def percentile_table(
    solution: Solution, run: Run | None = None
) -> tuple[list[str], list[Sequence[object]]]:
    """Exact beside simulated, without a column that is empty."""
    rows = percentile_rows(solution, run)
    if not rows:
        return [], []
    scale = wait_scale(solution.scenario, solution.measures)
    columns: dict[str, list[object]] = {"Percentile of the wait": [row.name for row in rows]}
    for name, waits in (
        ("Exact", [r.exact for r in rows]),
        ("Simulated", [r.simulated for r in rows]),
    ):
        columns[scale.title(name)] = [None if x is None else scale.shown(x) for x in waits]
    kept = {name: cells for name, cells in columns.items() if set(cells) - {None}}
    return list(kept), list(zip(*kept.values(), strict=True))
