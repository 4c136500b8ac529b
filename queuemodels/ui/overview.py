"""The first page: what this is, and which model fits my problem."""

from base64 import b64encode
from functools import cache

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from queuemodels.analysis.surfaces import SurfaceBuilder, usual_axes
from queuemodels.charts.thumbnails import thumbnail
from queuemodels.models import MODELS
from queuemodels.models.framework.declarations import Guide
from queuemodels.scenario.core import model_of
from queuemodels.scenario.files import opening_preset
from queuemodels.solving import solve_briefly
from queuemodels.ui.frame import page, page_file
from queuemodels.ui.turns import give_way

_PICTURE_SIDE = 25
_OTHER_WAYS_IN = {
    "your_data": (":material/upload_file:", "**Your data:** start from a log or repair records"),
    "lessons": (":material/school:", "**Lessons:** six ideas, five minutes each"),
}


def overview_page() -> None:
    with page("Overview"):
        _show_introduction()
        st.header("Which of these is your situation?", anchor=False)
        with st.container(key="cards"):
            pictures = {key: _show_card(key, model.guide) for key, model in MODELS.items()}
        st.caption(
            "Each picture is the cost surface of that page's example. The strongest band is within "
            "1% of the cheapest, and the dot is the answer."
        )
        # The words are on the screen by now. Only a server's first visitor waits for the pictures.
        for key, place in pictures.items():
            give_way()
            place.html(_picture(key))


def _show_introduction() -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="introduction"):
        with st.container():
            st.title("queuemodels", anchor=False)
            st.markdown(
                "How many to staff, when to switch a machine on and when to replace it, at least "
                "cost. Enter your own numbers, get an exact answer, and see why it is the cheapest."
            )
        with st.container(width=400, key="ways-in"):
            for key, (icon, label) in _OTHER_WAYS_IN.items():
                st.page_link(page_file(key), label=label, icon=icon, width="stretch")


def _show_card(key: str, guide: Guide) -> DeltaGenerator:
    """Returns the place for its picture."""
    with st.container(border=True, height="stretch", key=f"card-{key}"):
        picture = st.empty()
        picture.html('<div class="qm-thumbnail"></div>')
        st.page_link(page_file(key), label=f"**{guide.title}**")
        st.markdown(f"**{guide.question}** {guide.situation}")
    return picture


@cache
def _picture(key: str) -> str:
    solution = solve_briefly(opening_preset(key))
    axes = usual_axes(solution, model_of(solution.scenario).surface_axes, _PICTURE_SIDE)
    svg = b64encode(thumbnail(SurfaceBuilder(solution, axes).build()).encode()).decode()
    return f'<img class="qm-thumbnail" alt="" src="data:image/svg+xml;base64,{svg}">'
