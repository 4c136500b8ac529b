"""HTML tables, shared by the pages and the report. Every cell is escaped."""

from collections.abc import Iterable, Sequence
from html import escape
from numbers import Real

from queuemodels.analysis.sensitivity import Effect
from queuemodels.analysis.waits import Run, percentile_rows
from queuemodels.scenario.core import Scenario, units_of
from queuemodels.solving import Solution
from queuemodels.support.text import plain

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
    units = units_of(scenario)
    return ["Input", "Value", "Derivative of the cost", "Elasticity"], [
        (
            units.title(e.parameter.name, e.parameter.unit),
            e.parameter.value,
            e.derivative,
            e.elasticity,
        )
        for e in effects
    ]


def percentile_table(
    solution: Solution, run: Run | None = None
) -> tuple[list[str], list[Sequence[object]]]:
    """Exact beside simulated, without a column that is empty."""
    rows, units = percentile_rows(solution, run), units_of(solution.scenario)
    columns: dict[str, list[object]] = {
        "Percentile of the wait": [row.name for row in rows],
        units.title("Exact", "{times}"): [row.exact for row in rows],
        units.title("Simulated", "{times}"): [row.simulated for row in rows],
    }
    kept = {name: cells for name, cells in columns.items() if set(cells) - {None}}
    return list(kept), list(zip(*kept.values(), strict=True))
