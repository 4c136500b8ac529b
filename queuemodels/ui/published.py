"""The papers' printed numbers beside those computed now."""

import streamlit as st

from queuemodels.models import MODELS
from queuemodels.papers import has_paper, paper_for
from queuemodels.papers.base import Check, PrintedTable, Row, check_row
from queuemodels.quantities.rounding import plain
from queuemodels.scenario.core import holding, model_of
from queuemodels.simulation import simulate
from queuemodels.simulation.framework.verdict import Verdict
from queuemodels.solving import solve
from queuemodels.ui.display import markdown_text, show_table
from queuemodels.ui.drafts import open_scenario
from queuemodels.ui.frame import page
from queuemodels.ui.jobs import run_job
from queuemodels.ui.tabs.simulation import show_comparison

_PRECISION, _SECONDS = 0.0005, 20


@st.cache_resource(max_entries=32, show_spinner="Computing")
def _checks(model: str, title: str) -> list[list[Check]]:
    """The same for every visitor, so it may be shared."""
    table = next(table for table in paper_for(model).tables if table.title == title)
    return [check_row(table, row) for row in table.rows]


def published_page() -> None:
    with page("Published results"):
        st.title("Published results, recomputed", anchor=False)
        st.markdown(
            "Five of the models come from papers. Most of their tables reproduce; where one "
            "does not, you need not take our word: open the row, or simulate it here."
        )
        with st.container(horizontal=True):
            keys = [key for key in MODELS if has_paper(key)]
            model = st.selectbox(
                "Paper",
                keys,
                format_func=lambda key: f"{paper_for(key).authors}: {MODELS[key].guide.title}",
            )
            tables = {table.title: table for table in paper_for(model).tables}
            table = tables[st.selectbox("Table", list(tables), key=f"table-{model}")]
        checks = _checks(model, table.title)
        every = [check for row in checks for check in row]
        agreeing = sum(check.agrees for check in every)
        count = f"{agreeing} of {len(every)} printed numbers agree. "
        (st.success if agreeing == len(every) else st.warning)(
            markdown_text(count + table.explanation if table.reproducible else table.explanation)
        )
        _show_row_actions(table, checks)
        show_table(
            ["Row", "Quantity", "Printed", "Computed now", "Difference", "Verdict"],
            (
                _cells(row, check)
                for row, found in zip(table.rows, checks, strict=True)
                for check in found
            ),
            "published",
            digits=7,
        )
        st.caption(
            "A number agrees if it is at most one off in its last printed digit. "
            f"{MODELS[model].guide.source}"
        )


def _cells(row: Row, check: Check) -> tuple[object, ...]:
    model = model_of(row.scenario)
    names = {decision.key: decision.name for decision in model.decisions}
    label = names.get(check.quantity) or model.measure(check.quantity).label
    computed = None if check.computed is None else f"{check.computed:.{check.decimals}f}"
    difference = None if check.difference is None else round(check.difference, check.decimals)
    return row.label, label, check.printed, computed, difference, check.verdict


def _show_row_actions(table: PrintedTable, checks: list[list[Check]]) -> None:
    disputed = [table.reproducible and not all(check.agrees for check in row) for row in checks]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        index = st.selectbox(
            "Row",
            range(len(table.rows)),
            disputed.index(True) if any(disputed) else 0,
            lambda i: table.rows[i].label + " (differs)" * disputed[i],
            f"row-{table.title}",
            width=360,
        )
        row = table.rows[index]
        if st.button("Open on its model's page"):
            open_scenario(
                row.scenario.replace({"name": f"{table.title.split(':')[0]}, {row.label}"})
            )
        wanted = st.button("Simulate it", disabled=not table.reproducible)
    if not wanted:
        return
    # The printed cost is a claim about the printed policy, so that is the one to simulate.
    printed = {key: float(text) for key, text in row.printed.items()}
    policy = {key: printed.get(key, x) for key, x in solve(row.scenario).policy.items()}
    exact = solve(holding(row.scenario, policy))
    run = run_job(
        "published",
        repr(exact.scenario),
        "Simulating",
        lambda progress: simulate(exact.scenario, 0, _PRECISION, _SECONDS, progress),
    )
    claimed = (
        printed.get("cost") or printed["reduced_cost"] + exact.cost - exact.measures["reduced_cost"]
    )
    inside = [cost in run.cost for cost in (claimed, exact.cost)]
    claim, ours = ("inside" if is_inside else "outside" for is_inside in inside)
    st.info(
        markdown_text(
            f"At {model_of(row.scenario).describe(exact.policy)} the simulated cost is "
            f"{plain(run.cost.mean, 6)} (95%: {plain(run.cost.low, 6)} to "
            f"{plain(run.cost.high, 6)}). "
            f"The paper's figure{'' if 'cost' in printed else ', with the constant terms added'}, "
            f"{plain(claimed, 6)}, is {claim} that interval; ours, {plain(exact.cost, 6)}, is "
            f"{ours}." + " Simulation cannot tell numbers this close apart." * all(inside)
        )
    )
    with st.expander("Every simulated measure"):
        show_comparison(Verdict(exact, (run,)))
