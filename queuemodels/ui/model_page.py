"""The page of any one model."""

from collections.abc import Callable
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from queuemodels.analysis.curves import holding_note
from queuemodels.errors import InputError
from queuemodels.models import find_model
from queuemodels.papers import has_paper
from queuemodels.scenario.core import model_of, units_of
from queuemodels.solving import Solution
from queuemodels.support.text import percent, plain
from queuemodels.ui.actions import show_actions
from queuemodels.ui.display import literal, showing_errors
from queuemodels.ui.drafts import Draft, draft_for, read_address, write_address
from queuemodels.ui.frame import page, page_file
from queuemodels.ui.jobs import pause, solved
from queuemodels.ui.sidebar import show_sidebar
from queuemodels.ui.tabs import basics, paper, sensitivity, simulation, surface

_TABS: dict[str, Callable[[Solution], None]] = {
    "Cost": basics.show_cost,
    "Measures": basics.show_measures,
    "Sensitivity": sensitivity.show_sensitivity,
    "Surface": surface.show_surface,
    "Trade-off": basics.show_trade_off,
    "Simulation": simulation.show_simulation,
    "Method": paper.show_method,
    "Figures": paper.show_figures,
    "Assumptions": basics.show_assumptions,
}
_FIRST_TAB = next(iter(_TABS))
# A browser that gets the charts and the controls together renders every control before it draws.
_DRAWING_SECONDS = 0.15


def model_page(key: str) -> None:
    model = find_model(key)
    with page(model.guide.title):
        if (target := st.session_state.pop("go-to", key)) != key:
            st.switch_page(page_file(target))
        draft = draft_for(key)
        read_address(draft)
        fits_in_link = write_address(draft)
        # Every part keeps its place whatever is in it, so that charts are updated, not rebuilt.
        heading = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
        answer, body = st.container(), st.container()
        with answer:
            solution = _show_answer(draft, fits_in_link)
        # The first tab is quick, so it is sent before the controls. Others must not hold them up.
        is_quick = st.session_state.get("tab", _FIRST_TAB) == _FIRST_TAB
        if is_quick:
            _show_tabs(body, key, solution)
            if draft.was_slid:
                pause(_DRAWING_SECONDS)
        draft.was_slid = False
        with heading:
            st.title(model.guide.title, anchor=False, width="stretch")
            show_actions(draft, solution)
        with st.sidebar.container(key="inputs"):
            show_sidebar(draft)
        if not is_quick:
            _show_tabs(body, key, solution)


def _show_answer(draft: Draft, fits_in_link: bool) -> Solution | None:
    for message in filter(None, [draft.load_error, *(why for _, why in draft.rejected.values())]):
        st.error(literal(message))
    if not fits_in_link:
        st.info("This scenario is too large for a link. Use Save to keep or share it as a file.")
    if draft.rejected:
        return None
    try:
        solution = solved(draft.scenario)
    except InputError as error:
        st.error(literal(error))
        return None
    draft.last_results = {**solution.measures, **solution.policy}
    notes = [*solution.notes, holding_note(solution, lambda free: solved(free, "optimum"))]
    st.html(
        f'<p class="qm-answer" role="status">{escape(str(solution))}</p>'
        + "".join(f'<p class="qm-note">{escape(note)}</p>' for note in notes if note)
        + _headline(solution)
    )
    return solution


def _headline(solution: Solution) -> str:
    model, units, items = model_of(solution.scenario), units_of(solution.scenario), []
    for measure in map(model.measure, model.headline):
        value, is_share = solution.measures[measure.key], measure.unit.startswith("share")
        shown = percent(value, 4) if is_share else plain(value)
        unit = units(measure.unit).removeprefix("share ")
        items.append(
            f"<div><dt>{measure.label}</dt><dd>{shown} <small>{escape(unit)}</small></dd></div>"
        )
    return f'<dl class="qm-headline">{"".join(items)}</dl>'


def _show_tabs(place: DeltaGenerator, model: str, solution: Solution | None) -> None:
    names = [name for name in _TABS if has_paper(model) or name not in ("Method", "Figures")]
    for name, tab in zip(names, place.tabs(names, key="tab", on_change="rerun"), strict=True):
        if tab.open:
            with tab, showing_errors():
                if solution:
                    _TABS[name](solution)
                else:
                    st.caption("Your inputs are kept. Mend the problem above to see the results.")
