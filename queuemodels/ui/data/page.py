"""From files to a filled-in model."""

from contextlib import suppress
from functools import partial

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.fitting import FitResult
from queuemodels.fitting.roles import ROLES, by_role
from queuemodels.quantities.time_units import SECONDS_IN
from queuemodels.ui.binding import bound
from queuemodels.ui.data.file_view import Fitted, show_controls, show_fit, show_summary
from queuemodels.ui.data.labels import showing_labelled_errors
from queuemodels.ui.data.model_choice import show_model, show_uncertainty
from queuemodels.ui.data.sources import Source, remove, show_adder, sources
from queuemodels.ui.display import markdown_text
from queuemodels.ui.frame import page


def data_page() -> None:
    with page("From your data"):
        st.title("From your data", anchor=False)
        if not sources():
            st.markdown(
                "Turn your records into a model's inputs. Files stay in memory for your visit only."
            )
        summaries, choice, details = st.container(), st.container(), st.container()
        show_adder()
        if not sources():
            return
        fits: dict[str, FitResult] = {}
        families: dict[str, str] = {}
        for source in sources():
            with summaries, st.container(border=True):
                found, is_refused = _show_file(source, fits, families)
            with details:
                _show_details(source, found, is_refused)
        if fits:
            with choice:
                scenario = show_model(fits, families)
            if scenario:
                with details, st.expander("How sure is the answer?"):
                    show_uncertainty(scenario, fits, families)


def _unit() -> str:
    """The one that suits the first file, until the visitor chooses."""
    with suppress(InputError):
        return st.session_state.get("data-unit") or sources()[0].guess().unit or "hour"
    return "hour"


def _show_file(
    source: Source, fits: dict[str, FitResult], families: dict[str, str]
) -> tuple[Fitted | None, bool]:
    """Adds what the file gives to ``fits`` and ``families``, and says if it was refused."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(markdown_text(source.name), width="stretch")
        drop = partial(remove, source.number)
        st.button("Remove", f"remove-{source.number}", on_click=drop, type="tertiary")
    with showing_labelled_errors():
        if found := show_summary(source, _unit()):
            given = by_role(found.result, found.role)
            if repeated := [ROLES[role].lower() for role in given if role in fits]:
                raise InputError(
                    f"An earlier file already gives the {repeated[0]}, so this one is not used. "
                    "Change what it holds, below."
                )
            fits |= given
            families |= {found.role: found.family} if found.family else {}
        return found, False
    return None, True


def _show_details(source: Source, found: Fitted | None, is_refused: bool) -> None:
    name = markdown_text(source.name)
    # Once it has opened by itself it stays open, or it would close under the hand that mends it.
    source.was_refused |= is_refused
    with st.expander(f"Change how {name} is read", source.was_refused):
        show_controls(source)
        if source is sources()[0]:
            choose = partial(st.session_state.__setitem__, "data-unit")
            look = {"options": list(SECONDS_IN), "format_func": "{}s".format, "width": 215}
            bound(st.selectbox, "Fit all times in", "data-unit", _unit(), choose, **look)
    if found:
        with st.expander(f"See the fit to {name}, and all notes"):
            show_fit(source, found)
