"""From files to a filled-in model."""

from contextlib import suppress
from functools import partial

import streamlit as st

from queuemodels.errors import InputError
from queuemodels.fitting import FitResult
from queuemodels.fitting.roles import ROLES, by_role
from queuemodels.records.options import SECONDS_IN
from queuemodels.ui.binding import bound
from queuemodels.ui.data.file_view import show_file
from queuemodels.ui.data.labels import showing_labelled_errors
from queuemodels.ui.data.model_choice import show_model
from queuemodels.ui.data.sources import remove, show_adder, sources
from queuemodels.ui.display import markdown_text
from queuemodels.ui.frame import page


def data_page() -> None:
    with page("From your data"):
        st.title("From your data", anchor=False)
        st.markdown(
            "Turn your records into a model's inputs. Files stay in memory for your visit only."
        )
        st.header("1. Add files", anchor=False)
        show_adder()
        if not sources():
            return
        st.header("2. Check how they are read", anchor=False)
        unit = _choose_unit()
        fits, families = _show_files(unit)
        if fits:
            st.header("3. Use them in a model", anchor=False)
            show_model(fits, families, unit)


def _choose_unit() -> str:
    """The one that suits the first file, until the visitor chooses."""
    unit = st.session_state.get("data-unit")
    with suppress(InputError):
        unit = unit or sources()[0].guess().unit
    unit = unit or "hour"
    choose = partial(st.session_state.__setitem__, "data-unit")
    label = "Time unit for the model"
    bound(st.selectbox, label, "data-unit", unit, choose, options=list(SECONDS_IN), width=260)
    return unit


def _show_files(unit: str) -> tuple[dict[str, FitResult], dict[str, str]]:
    fits: dict[str, FitResult] = {}
    families: dict[str, str] = {}
    for source in sources():
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.subheader(markdown_text(source.name), anchor=False, width="stretch")
                st.button(
                    "Remove", f"remove-{source.number}", on_click=partial(remove, source.number)
                )
            with showing_labelled_errors():
                if not (found := show_file(source, unit)):
                    continue
                given = by_role(found.result, found.role)
                if repeated := [ROLES[role].lower() for role in given if role in fits]:
                    raise InputError(
                        f"An earlier file already gives the {repeated[0]}, so this one is not "
                        "used. Change what it holds."
                    )
                fits |= given
                families |= {found.role: found.family} if found.family else {}
    return fits, families
